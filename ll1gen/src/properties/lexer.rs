//! Random competing tokens, against `regex-automata`'s anchored longest match.

use fastrand::Rng;
use ll1gen_tests::proof::{Batch, seeds};
use regex_automata::nfa::thompson::pikevm::{Cache, PikeVM};
use regex_automata::{Anchored, Input, MatchKind};

use super::read;
use crate::interpret;
use crate::lexer::Lexer;

const LETTERS: [char; 14] = [
    'a', 'a', 'b', 'b', 'c', 'A', 'B', '0', '_', '"', ' ', 'é', '世', '😀',
];
const ATOMS: [&str; 20] = [
    "a",
    "a",
    "b",
    "c",
    "0",
    "\"",
    " ",
    "é",
    "世",
    "😀",
    "[ab]",
    "[a-c]",
    "[^a]",
    "[^\"b]",
    "[a-zA-Z0-9_]",
    "[b-世]",
    ".",
    "[\\p{Han}\\p{Greek}a]",
    "(?i:b)",
    "[[:upper:]]",
];

const PROBE: &str = r#"
fn probe(input: &str) -> String {
    tokenize(input).map(|token| format!("{:?} {:?}\n", token.kind, token.span)).collect()
}"#;

fn pattern(rng: &mut Rng, depth: usize) -> String {
    let choice = rng.u8(..if depth == 0 { 1 } else { 9 });
    let atom = ATOMS[rng.usize(..ATOMS.len())];
    let repeat = ["*", "+", "+", "?", "{2}", "{1,3}", "{2,}"][rng.usize(..7)];
    let mut inner = || pattern(rng, depth - 1);
    match choice {
        0 => atom.to_owned(),
        1..=3 => inner() + &inner(),
        4 => format!("({}|{})", inner(), inner()),
        5 => format!("({}){repeat}", inner()),
        6 => format!("{}{atom}*{}", inner(), inner()),
        _ => format!("{atom}{repeat}"),
    }
}

struct Rule {
    name: String,
    declaration: String,
    regex: PikeVM,
    cache: Cache,
    /// It ends at its first match.
    is_lazy: bool,
}

impl Rule {
    fn new(index: usize, written: String, regex: &str) -> Self {
        let config = PikeVM::config().match_kind(MatchKind::All);
        let is_lazy = regex.contains("*?");
        let regex = PikeVM::builder()
            .configure(config)
            .build(regex)
            .expect("a valid regex");
        let name = format!("T{index}");
        Self {
            declaration: format!("%token {name} {written}\n"),
            name,
            cache: regex.create_cache(),
            regex,
            is_lazy,
        }
    }

    fn match_len(&mut self, text: &str) -> Option<usize> {
        let input = Input::new(text)
            .anchored(Anchored::Yes)
            .earliest(self.is_lazy);
        Some(self.regex.find(&mut self.cache, input)?.end())
    }
}

/// In the order in which they win a tie.
struct Rules(Vec<Rule>);

impl Rules {
    fn random(rng: &mut Rng) -> Self {
        let mut words: Vec<String> = (0..rng.usize(..5))
            .map(|_| {
                (0..rng.usize(1..=3))
                    .map(|_| ['a', 'b', 'c', 'a', 'b', '0', 'é', ' '][rng.usize(..8)])
                    .collect()
            })
            .collect();
        words.sort();
        words.dedup();
        let exact = rng.usize(..=words.len());
        let mut rules = Vec::new();
        for (index, word) in words.iter().enumerate() {
            rules.push(match index < exact {
                true => Rule::new(index, format!("\"{word}\""), word),
                false => Rule::new(index, format!("\"{word}\"i"), &format!("(?i){word}")),
            });
        }
        let count = rules.len() + rng.usize(1..=4);
        while rules.len() < count {
            let regex = match rng.u8(..10) {
                0..=1 => "[a-zA-Z_][a-zA-Z0-9_]*".to_owned(),
                2 => format!(
                    "\"{}*?{}",
                    ATOMS[rng.usize(10..ATOMS.len())],
                    pattern(rng, 0)
                ),
                _ => pattern(rng, 3),
            };
            let mut rule = Rule::new(rules.len(), format!("/{regex}/"), &regex);
            if rule.match_len("").is_none() {
                rules.push(rule);
            }
        }
        Self(rules)
    }

    /// The regexes are declared first, as a literal wins a tie wherever it stands.
    fn grammar(&self) -> String {
        let mut rules: Vec<_> = self.0.iter().collect();
        rules.sort_by_key(|rule| !rule.declaration.ends_with("/\n"));
        let declarations: String = rules.iter().map(|rule| &*rule.declaration).collect();
        let names = Vec::from_iter(rules.iter().map(|rule| &*rule.name)).join(" | ");
        format!("%trees off\n{declarations}s = ({names})* ;\n")
    }

    /// How far an invalid token reaches is the lexer's choice; every other must be the longest match.
    fn check(&mut self, text: &str, tokens: &str) {
        let mut at = 0;
        for line in tokens.lines() {
            let (name, span) = line.split_once(' ').expect("a kind and a span");
            let end = span.strip_prefix(&format!("{at}..")).expect("no gap");
            let end: usize = end.parse().expect("an offset");
            let matches = self
                .0
                .iter_mut()
                .rev()
                .filter_map(|rule| Some((rule.match_len(&text[at..])?, rule.name.clone())));
            let wanted = matches
                .max_by_key(|it| it.0)
                .unwrap_or(((end - at).max(1), "Invalid".to_owned()));
            assert_eq!(
                (end - at, name.to_owned()),
                wanted,
                "at {at} of {text:?} in\n{}",
                self.grammar()
            );
            at = end;
        }
        assert_eq!(at, text.len());
    }
}

/// With runs, which the compiled lexer passes a word at a time.
fn texts(rng: &mut Rng, count: usize) -> Vec<String> {
    let mut text = || {
        let runs = (0..rng.usize(..16)).map(|_| {
            let len = if rng.u8(..8) == 0 { rng.usize(..20) } else { 1 };
            LETTERS[rng.usize(..LETTERS.len())].to_string().repeat(len)
        });
        runs.collect()
    };
    (0..count).map(|_| text()).collect()
}

fn interpret_all(grammar: &str, texts: &[String]) -> Vec<String> {
    let grammar = read(grammar).1;
    let lexer = Lexer::new(&grammar).0.expect("valid patterns");
    let lex = |text: &String| {
        let tokens = interpret::tokens(&grammar, &lexer, text).expect("no token needs `scan`");
        let lines = tokens.into_iter().map(|token| {
            let name = &grammar.terminals[interpret::terminal(token.kind)].name;
            format!(
                "{} {:?}\n",
                if name.starts_with('T') {
                    name
                } else {
                    "Invalid"
                },
                token.span
            )
        });
        lines.collect()
    };
    texts.iter().map(lex).collect()
}

#[test]
fn the_table_finds_the_longest_match() {
    for mut rng in seeds(200).map(Rng::with_seed) {
        let (mut rules, texts) = (Rules::random(&mut rng), texts(&mut rng, 12));
        for (text, tokens) in texts.iter().zip(interpret_all(&rules.grammar(), &texts)) {
            rules.check(text, &tokens);
        }
    }
}

#[test]
fn the_compiled_lexer_finds_the_same() {
    let mut batch = Batch::default();
    let add = |mut rng| {
        let rules = Rules::random(&mut rng);
        (
            batch.add(&rules.grammar(), PROBE),
            rules,
            texts(&mut rng, 150),
        )
    };
    let cases: Vec<_> = seeds(20).map(Rng::with_seed).map(add).collect();
    let probes = batch.build();
    for (number, mut rules, texts) in cases {
        let interpreted = interpret_all(&rules.grammar(), &texts);
        for ((text, tokens), interpreted) in texts
            .iter()
            .zip(probes.ask(number, &texts))
            .zip(interpreted)
        {
            rules.check(text, &tokens);
            assert_eq!(tokens, interpreted, "on {text:?} in\n{}", rules.grammar());
        }
    }
}
