//! Labels for Graphviz.

use super::visible;

fn escaped(text: &str) -> String {
    // Graphviz reads entities in plain labels too.
    visible(text).replace('\\', r"\\").replace('"', "\\\"").replace('&', "&amp;")
}

/// In quotes.
pub fn label(text: &str) -> String {
    format!("\"{}\"", escaped(text))
}

/// In quotes, with the lines set to the left. Each is a string of its own, as Graphviz limits their length.
pub fn lines_label(lines: &[String]) -> String {
    let lines = lines.iter().map(|line| format!("\"{}\\l\"", escaped(line)));
    lines.collect::<Vec<_>>().join(" + ")
}
