//! One measured number, beside its target.

use serde::Serialize;

#[derive(Serialize)]
pub struct Figure {
    measure: String,
    value: f64,
    unit: Unit,
    target: Option<Bound>,
    /// What we would like, beyond the target.
    aim: Option<f64>,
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

#[derive(Clone, Copy, Serialize)]
#[serde(rename_all = "kebab-case")]
enum Bound {
    AtLeast(f64),
    AtMost(f64),
}

impl Figure {
    pub const HEADINGS: [&str; 4] = ["Measure", "Result", "Target", "Aim"];

    pub fn new(measure: impl Into<String>, value: f64, unit: Unit) -> Figure {
        Figure { measure: measure.into(), value, unit, target: None, aim: None }
    }

    pub fn at_least(self, limit: f64) -> Figure {
        Figure { target: Some(Bound::AtLeast(limit)), ..self }
    }

    pub fn at_most(self, limit: f64) -> Figure {
        Figure { target: Some(Bound::AtMost(limit)), ..self }
    }

    pub fn aim(self, aim: f64) -> Figure {
        Figure { aim: Some(aim), ..self }
    }

    pub fn cells(&self) -> Vec<String> {
        let unit = self.unit.suffix();
        let (target, is_met) = match self.target {
            Some(Bound::AtLeast(limit)) => (format!("≥ {limit}{unit}"), self.value >= limit),
            Some(Bound::AtMost(limit)) => (format!("≤ {limit}{unit}"), self.value <= limit),
            None => (String::new(), true),
        };
        vec![
            self.measure.clone(),
            format!("{}{unit}", rounded(self.value)),
            if is_met { target } else { format!("{target}, **missed**") },
            self.aim.map(|aim| format!("{aim}{unit}")).unwrap_or_default(),
        ]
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
    fn a_missed_target_is_marked() {
        let figure = || Figure::new("speed", 1.2345, Unit::Times);
        assert_eq!(figure().at_least(1.2).aim(2.0).cells(), ["speed", "1.23×", "≥ 1.2×", "2×"]);
        assert_eq!(figure().at_least(1.5).cells()[2], "≥ 1.5×, **missed**");
        assert_eq!(figure().at_most(1.2).cells()[2], "≤ 1.2×, **missed**");
    }
}
