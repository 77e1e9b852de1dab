//! Whatever is typed, reading ends with a sound grammar or a located error that can be shown.

use super::cases;
use crate::read;
use ll1gen_grammar::diagnostic::Source;
use ll1gen_grammar::{Grammar, Slot, Symbol, TerminalKind};

const PIECES: &str = "\" ' / \\ ( ) { } [ ] < > | ; : = * + ? # % $ , . \n \t \u{A0} é 日 ε ’ “ → -> ::= \
    /* */ // %{ %} %greedy %prec %empty %token %mode %soft %left %start pub mut S E' a 1 ₂ r#\" \u{202E} \u{301}";

#[test]
fn random_edits_never_panic() {
    let (cases, pieces) = (cases(), PIECES.split(' ').chain([" "]).collect::<Vec<_>>());
    let rounds = std::env::var("ROUNDS").map_or(1_500, |rounds| rounds.parse().unwrap());
    let mut accepted = 0;
    for seed in 0..rounds {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut text: Vec<_> = random.choice(&cases).unwrap().1.chars().collect();
        for _ in 0..random.usize(1..6) {
            let start = random.usize(..=text.len());
            let reach = random.choice([0, 1, 3, 30, 3_000]).unwrap();
            let end = text.len().min(start + random.usize(..=reach));
            let piece = random.choice(&pieces).filter(|_| random.bool());
            text.splice(start..end, piece.unwrap_or(&"").chars());
        }
        let source = Source::new("g", &String::from_iter(text));
        let result = std::panic::catch_unwind(|| {
            let (grammar, diagnostics) = read(&source);
            assert_eq!(grammar.is_none(), diagnostics.iter().any(|it| it.is_error()));
            for diagnostic in &diagnostics {
                let mut labels = diagnostic.secondary.iter().chain([&diagnostic.primary]);
                assert!(labels.all(|label| source.text.get(label.span.range()).is_some()));
                assert!(diagnostic.render(&source, false).contains(diagnostic.code));
            }
            grammar.inspect(assert_sound).is_some()
        });
        accepted += usize::from(result.unwrap_or_else(|_| panic!("seed {seed}:\n{}", source.text)));
    }
    assert!(accepted > 20, "only {accepted} edited grammars were accepted");
}

fn assert_sound(grammar: &Grammar) {
    assert!(!grammar.entries.is_empty());
    assert!(grammar.rules.iter().all(|rule| !rule.productions.is_empty()));
    let names: std::collections::HashSet<_> = grammar.rules.iter().map(|rule| &rule.name).collect();
    assert_eq!(names.len(), grammar.rules.len());
    for production in grammar.productions.iter() {
        let mut slots = Vec::new();
        for item in &production.rhs {
            match item.symbol {
                Symbol::Terminal(terminal) => {
                    let kind = grammar.terminals[terminal].kind;
                    assert!(matches!(kind, TerminalKind::Named | TerminalKind::Literal));
                    slots.push(Slot::Terminal(terminal));
                }
                Symbol::Rule(rule) => slots.push(Slot::Rule(rule)),
                Symbol::Reduce(marker) => {
                    let operands = grammar.reduction_of(marker).operands.iter();
                    assert!(
                        operands.map(|operand| operand.slot).collect::<Vec<_>>().ends_with(&slots)
                    );
                }
            }
        }
    }
}
