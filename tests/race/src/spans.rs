//! What trees of different shapes are compared by: the places of the phrases that they all have.

use std::ops::Range;

pub fn answer(spans: impl IntoIterator<Item = Range<usize>>) -> String {
    let mut spans: Vec<_> = spans.into_iter().map(|span| (span.start, span.end)).collect();
    spans.sort_unstable();
    format!("{spans:?}")
}
