//! One measured number.

use serde::Serialize;

#[derive(Serialize)]
pub struct Figure {
    measure: String,
    value: f64,
    unit: Unit,
}

#[derive(Clone, Copy, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Unit {
    Times,
    Seconds,
    Bytes,
    Kilobytes,
    Megabytes,
}

impl Figure {
    pub const HEADINGS: [&str; 2] = ["Measure", "Result"];

    pub fn new(measure: impl Into<String>, value: f64, unit: Unit) -> Figure {
        Figure { measure: measure.into(), value, unit }
    }

    pub fn cells(&self) -> Vec<String> {
        vec![self.measure.clone(), format!("{}{}", rounded(self.value), self.unit.suffix())]
    }
}

impl Unit {
    fn suffix(self) -> &'static str {
        match self {
            Unit::Times => "×",
            Unit::Seconds => " s",
            Unit::Bytes => " B",
            Unit::Kilobytes => " KB",
            Unit::Megabytes => " MB",
        }
    }
}

/// About three digits: the rest is noise.
pub fn rounded(value: f64) -> String {
    let decimals = match value.abs() {
        0.0 | 100.0.. => 0,
        10.0.. => 1,
        0.1.. => 2,
        _ => 3,
    };
    format!("{value:.decimals$}")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_result_has_about_three_digits_and_its_unit() {
        assert_eq!(Figure::new("speed", 1.2345, Unit::Times).cells(), ["speed", "1.23×"]);
        assert_eq!(Figure::new("size", 398.7, Unit::Kilobytes).cells(), ["size", "399 KB"]);
    }
}
