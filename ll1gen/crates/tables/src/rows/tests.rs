//! The rows of the module's example.

use ll1gen_grammar::Condition;
use ll1gen_grammar::diagnostic::Source;

#[test]
fn only_the_rows_within_a_shared_bracket_set_an_outcome() {
    let source = Source::new("g.ll1", "C -> S < S | ( C )\nS -> n | ( S )");
    let grammar = crate::table(&ll1gen_syntax::read(&source).0.unwrap()).unwrap().grammar;
    let run = grammar.productions.iter().filter(|it| it.condition != Condition::Repair);
    let rows = Vec::from_iter(
        run.map(|it| format!("{}, {}", grammar.production_text(it), grammar.condition_text(it))),
    );
    let with = |part: &str| Vec::from_iter(rows.iter().filter(|it| it.contains(part)));
    assert_eq!(with("S -> ("), ["S -> ( S ), on ("]);
    assert_eq!(with(") ⇒"), ["C'3 -> ) ⇒C, otherwise", "S'3 -> ) ⇒S, on )"]);
    assert_eq!(with("after").len(), 4);
}
