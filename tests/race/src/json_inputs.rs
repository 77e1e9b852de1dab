//! JSON texts of several shapes, the same in every run.

use fastrand::Rng;

use crate::workload::{Input, Size};

const WORDS: &[&str] = &[
    "the",
    "of",
    "and",
    "to",
    "a",
    "river",
    "window",
    "signal",
    "harbour",
    "morning",
    "copper",
    "between",
    "lantern",
    "quietly",
    "station",
    "afternoon",
    "temperature",
    "neighbourhood",
];
const NON_ASCII: &[&str] = &["naïve", "Größe", "привет", "καλημέρα", "東京の天気", "안녕", "🙂"];
const ESCAPED: &[&str] = &[r"\n", r"\t", r#"\"so\""#, r"a\\b", r"\/", r"\u00e9", r"\ud83d\ude00"];

pub fn all(size: Size) -> Vec<Input> {
    let mut random = Rng::with_seed(2);
    vec![
        Input::single("numbers", array(size.bytes(), shape)),
        Input::single("strings", array(size.bytes(), sentence)),
        Input::single("indented", array(size.bytes(), indented_record)),
        Input::single("compact", compact(size.bytes())),
        Input::many("tiny", size, || message(&mut random)),
    ]
}

/// About `bytes` of small objects, with no space between tokens.
pub fn compact(bytes: usize) -> String {
    array(bytes, |random| record(random).replace(['\n', ' '], ""))
}

fn array(bytes: usize, item: fn(&mut Rng) -> String) -> String {
    let mut random = Rng::with_seed(1);
    // Never regrown, so that making it does not count towards a later peak of memory.
    let mut text = String::with_capacity(bytes + 10_000);
    while text.len() < bytes {
        text.push(if text.is_empty() { '[' } else { ',' });
        text += &item(&mut random);
    }
    text + "]"
}

/// A line on a map: coordinates, then whole numbers, then a reading with an exponent.
fn shape(random: &mut Rng) -> String {
    let points = list(random, 5..30, ",", |random| {
        let digits = random.usize(4..15);
        let (x, y) = (random.f64() * 360.0 - 180.0, random.f64() * 180.0 - 90.0);
        format!("[{x:.digits$},{y:.digits$}]")
    });
    let heights = list(random, 5..30, ",", |random| random.i32(-400..9000).to_string());
    format!("[[{points}],[{heights}],{:.4e}]", random.f64() / 1000.0)
}

/// A third of the sentences have words outside ASCII, and a third have escapes.
fn sentence(random: &mut Rng) -> String {
    let seasoning = pick(random, &[WORDS, NON_ASCII, ESCAPED]);
    let words = list(random, 1..40, " ", |random| {
        let source = if random.u8(..5) == 0 { seasoning } else { WORDS };
        pick(random, source).to_owned()
    });
    format!("\"{words}\"")
}

fn indented_record(random: &mut Rng) -> String {
    format!("\n{}", record(random)).replace('\n', "\n    ")
}

fn record(random: &mut Rng) -> String {
    let (id, is_active) = (random.u32(..10_000_000), random.bool());
    let (name, city) = (pick(random, WORDS), pick(random, WORDS));
    let (floor, price) = (random.u8(..40), random.f64() * 500.0);
    let tags = list(random, 0..4, ",", |random| format!("\n        \"{}\"", pick(random, WORDS)));
    format!(
        r#"{{
    "id": {id},
    "name": "{name}",
    "active": {is_active},
    "price": {price:.2},
    "parent": null,
    "address": {{
        "city": "{city}",
        "floor": {floor}
    }},
    "tags": [{tags}
    ]
}}"#
    )
}

/// A remote call of about 50 bytes: here the cost of starting a parse shows.
fn message(random: &mut Rng) -> String {
    let (id, method) = (random.u16(..), pick(random, WORDS));
    let parameters = list(random, 0..3, ", ", |random| random.u8(..).to_string());
    format!(r#"{{"id": {id}, "method": "{method}", "params": [{parameters}]}}"#)
}

fn list(
    random: &mut Rng,
    length: std::ops::Range<usize>,
    separator: &str,
    item: impl Fn(&mut Rng) -> String,
) -> String {
    let items: Vec<_> = (0..random.usize(length)).map(|_| item(random)).collect();
    items.join(separator)
}

pub fn pick<T: Copy>(random: &mut Rng, items: &[T]) -> T {
    items[random.usize(..items.len())]
}
