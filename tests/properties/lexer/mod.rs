//! Random competing tokens, against `regex-automata`.

mod examples;
mod pattern;

use std::rc::Rc;

use fastrand::Rng;
use ll1gen_tests::{Batch, seeds};

use super::read;
use ll1gen_lexer::Lexer;
use ll1gen_workbench::interpret;
use pattern::{Letters, Oracle, Part};

const TEXT_LETTERS: &str = "aaaabbbcAB0_\" \né世😀sSſkK\u{212A}ßẞσςΣÉ";
const WORD_LETTERS: &str = "aabbc0é sskKſßςΣ";

const PROBE: &str = r#"
fn probe(input: &str) -> String {
    tokenize(input).map(|token| format!("{:?} {:?}\n", token.kind, token.span)).collect()
}"#;

fn letter(rng: &mut Rng, letters: &str) -> char {
    rng.choice(Vec::from_iter(letters.chars())).expect("a letter")
}

struct Rule {
    name: String,
    declaration: String,
    part: Rc<Part>,
}

impl Rule {
    fn new(index: usize, written: &str, part: Rc<Part>) -> Self {
        let name = format!("T{index}");
        Self { declaration: format!("%token {name} {written}\n"), name, part }
    }
}

#[derive(Default)]
struct Rules {
    /// In the order in which they win a tie.
    rules: Vec<Rule>,
    words: Vec<String>,
    oracle: Oracle,
}

impl Rules {
    fn add(&mut self, written: &str, part: Rc<Part>) {
        self.rules.push(Rule::new(self.rules.len(), written, part));
    }

    fn random(rng: &mut Rng) -> Self {
        let mut this = Self::default();
        let mut words: Vec<String> = (0..rng.usize(..5))
            .map(|_| (0..rng.usize(1..=3)).map(|_| letter(rng, WORD_LETTERS)).collect())
            .collect();
        words.sort();
        words.dedup();
        rng.shuffle(&mut words);
        let exact = rng.usize(..=words.len());
        for (index, word) in words.iter().enumerate() {
            let flag = if index < exact { "" } else { "i" };
            let part = Part::Atom(format!("(?{flag}:{word})"));
            this.add(&format!("\"{word}\"{flag}"), Rc::new(part));
        }
        let count = words.len() + rng.usize(1..=4);
        this.words = words;
        while this.rules.len() < count {
            let name = |regex: &str| (regex.to_owned(), Rc::new(Part::Atom(regex.to_owned())));
            let (written, part) = match rng.u8(..10) {
                0 => name("[a-zA-Z_][a-zA-Z0-9_]*"),
                1 => name("[^\" \\n]+"),
                2..=4 => Part::random(rng, Letters::Few, 3, ""),
                _ => Part::random(rng, Letters::Many, 3, ""),
            };
            if this.oracle.longest(&part, "").is_none() && this.oracle.knows(&part) {
                this.add(&format!("/{written}/"), part);
            }
        }
        this
    }

    /// The regexes are declared first, as a literal wins a tie wherever it stands.
    fn grammar(&self) -> String {
        let mut rules: Vec<_> = self.rules.iter().collect();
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
            let matches = self.rules.iter().rev().filter_map(|rule| {
                Some((self.oracle.match_len(&rule.part, &text[at..])?, rule.name.clone()))
            });
            let wanted =
                matches.max_by_key(|it| it.0).unwrap_or(((end - at).max(1), "Invalid".to_owned()));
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

    /// With the words in all cases, and runs, which the compiled lexer passes a word at a time.
    fn texts(&self, rng: &mut Rng, count: usize) -> Vec<String> {
        let piece = |rng: &mut Rng| match (rng.u8(..16), rng.choice(&self.words)) {
            (0..2, _) => letter(rng, TEXT_LETTERS).to_string().repeat(rng.usize(..20)),
            (2..5, Some(word)) => word.chars().map(|it| respell(rng, it)).chain([' ']).collect(),
            _ => letter(rng, TEXT_LETTERS).to_string(),
        };
        let mut text = || (0..rng.usize(..16)).map(|_| piece(rng)).collect();
        (0..count).map(|_| text()).collect()
    }
}

fn respell(rng: &mut Rng, original: char) -> char {
    let cases = ["aA", "bB", "éÉ", "sSſ", "kK\u{212A}", "ßẞ", "σςΣ"];
    let cases = cases.iter().find(|cases| cases.contains(original));
    cases.map_or(original, |cases| letter(rng, cases))
}

fn interpret_all(grammar: &str, texts: &[String]) -> Vec<String> {
    let grammar = read(grammar).1;
    let lexer = Lexer::new(&grammar).0.expect("valid patterns");
    let lex = |text: &String| {
        let tokens = interpret::tokens(&grammar, &lexer, text).expect("no token needs `scan`");
        let lines = tokens.into_iter().map(|token| {
            let name = &grammar.terminals[interpret::terminal(token.kind)].name;
            format!("{} {:?}\n", if name.starts_with('T') { name } else { "Invalid" }, token.span)
        });
        lines.collect()
    };
    texts.iter().map(lex).collect()
}

#[test]
fn the_table_finds_the_longest_match() {
    for mut rng in seeds(200).map(Rng::with_seed) {
        let mut rules = Rules::random(&mut rng);
        let texts = rules.texts(&mut rng, 12);
        for (text, tokens) in texts.iter().zip(interpret_all(&rules.grammar(), &texts)) {
            rules.check(text, &tokens);
        }
    }
}

/// Alone, a pattern has no rival to hide its faults.
#[test]
fn one_pattern_takes_what_its_lazy_parts_leave() {
    for mut rng in seeds(600).map(Rng::with_seed) {
        let (written, part) = Part::random(&mut rng, Letters::Few, 4, "");
        let (mut oracle, grammar) =
            (Oracle::default(), format!("%token T /(?:{written})/\ns = T ;"));
        let (lexer, diagnostics) = Lexer::new(&read(&grammar).1);
        let is_refused = diagnostics.iter().any(|it| it.code == "E0302");
        assert_eq!(is_refused, oracle.longest(&part, "").is_some(), "{written}");
        if is_refused {
            continue;
        }
        let dfa = lexer.expect(&written).dfa;
        for _ in 0..30 {
            let text: String = (0..rng.usize(..10)).map(|_| letter(&mut rng, "aaabbc")).collect();
            let states = text.chars().scan(dfa.starts[0], |state, letter| {
                *state = dfa.states[*state].next(dfa.alphabet.class_of(letter))?;
                Some(&dfa.states[*state])
            });
            let ends = (1..).zip(states).filter(|(_, it)| it.accepts.is_some());
            let found = ends.last().map(|(end, _)| end);
            let wanted = match oracle.knows(&part) {
                true => oracle.match_len(&part, &text),
                // There must still be a match if there can be, and one that the pattern can spell.
                false => oracle.longest(&part, &text[..found.unwrap_or(text.len())]),
            };
            assert_eq!(found, wanted, "/{written}/ on {text}");
        }
    }
}

#[test]
fn the_compiled_lexer_finds_the_same() {
    let mut batch = Batch::default();
    let add = |mut rng| {
        let rules = Rules::random(&mut rng);
        let texts = rules.texts(&mut rng, 150);
        (batch.add(&rules.grammar(), PROBE), rules, texts)
    };
    let cases: Vec<_> = seeds(20).map(Rng::with_seed).map(add).collect();
    let probes = batch.build();
    for (number, mut rules, texts) in cases {
        let interpreted = interpret_all(&rules.grammar(), &texts);
        for ((text, tokens), interpreted) in
            texts.iter().zip(probes.ask(number, &texts)).zip(interpreted)
        {
            rules.check(text, &tokens);
            assert_eq!(tokens, interpreted, "on {text:?} in\n{}", rules.grammar());
        }
    }
}
