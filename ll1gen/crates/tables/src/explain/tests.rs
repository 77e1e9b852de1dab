//! What the search finds for the classic conflicts.

use ll1gen_grammar::analysis::Analysis;
use ll1gen_grammar::diagnostic::Source;

use crate::messages::Evidence;
use crate::rewrite::rewrite;

fn evidence(text: &str) -> Evidence {
    let written = ll1gen_syntax::read(&Source::new("g.ll1", text)).0.expect("a grammar");
    let rewritten = rewrite(&written);
    let analysis = Analysis::new(&rewritten.grammar);
    super::unsettled(&written, &rewritten, &analysis).remove(0).report.evidence
}

#[test]
fn an_ambiguity_gets_its_shortest_sentence() {
    for (grammar, shortest) in
        [("E -> E - E | n", "n - n • - n"), ("S -> i S | i S e S | x", "i i x • e x")]
    {
        assert!(
            matches!(evidence(grammar), Evidence::Ambiguous { sentence, .. } if sentence == shortest)
        );
    }
}

#[test]
fn a_choice_that_comes_too_early_gets_a_sentence_for_each_side() {
    let Evidence::TwoSentences(sentences) =
        evidence("S -> A : | B =\nA -> T | A T\nB -> V | B V\nT -> n\nV -> n")
    else {
        panic!("the grammar is not ambiguous");
    };
    assert!(sentences[0].ends_with(':') && sentences[1].ends_with('='), "{sentences:?}");
}
