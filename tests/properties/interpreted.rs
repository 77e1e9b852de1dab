//! Accepted grammars, on the table driver.

use ll1gen_tests::seeds;

use super::Case;
use ll1gen_grammar::Grammar;
use ll1gen_grammar::analysis::Analysis;
use ll1gen_tables::only_greedy;

#[test]
fn a_parser_takes_the_written_language_and_builds_its_derivations() {
    let (mut rewritten, mut delayed) = (0, 0);
    for case in seeds(800).filter_map(|seed| Case::accepted(seed, |_| true)) {
        let texts = case.oracle.texts(case.seed);
        for (text, transcript) in texts.iter().zip(case.interpret(&texts)) {
            let mut verdict = case.oracle.judge_tree(text, &transcript);
            if case.keeps_language() {
                verdict = verdict.and(case.oracle.judge_language(text, &transcript));
            }
            assert_eq!(verdict, Ok(()), "on {text:?}\n{transcript}");
        }
        rewritten += usize::from(case.is_rewritten());
        delayed += usize::from(case.has_delayed_marker());
    }
    assert!(rewritten >= 40 && delayed >= 6, "too few hard cases: {rewritten}, {delayed}");
}

#[test]
fn an_ll1_grammar_is_left_alone() {
    let productions = |grammar: &Grammar| {
        let all = grammar.rules.ids().flat_map(|rule| grammar.productions_of(rule));
        Vec::from_iter(all.map(|it| (it.lhs, it.rhs.clone(), it.unless.len())))
    };
    let mut count = 0;
    let is_ll1 = |it: &Grammar| Analysis::new(&only_greedy(it).grammar).table.conflicts.is_empty();
    for case in seeds(400).filter_map(|seed| Case::if_written(seed, is_ll1)) {
        let parser = case.parser.as_ref().expect("an LL(1) grammar is accepted");
        assert_eq!(productions(&parser.grammar), productions(&case.written));
        count += 1;
    }
    assert!(count >= 30, "only {count} grammars were LL(1)");
}

#[test]
fn a_greedy_mark_never_gets_a_grammar_refused() {
    let mut marked = 0;
    for case in seeds(600).filter_map(|seed| Case::accepted(seed, |_| true)) {
        let uses = case.written.productions.iter().flat_map(|it| &it.rhs);
        let tokens =
            Vec::from_iter(uses.filter(|it| it.terminal().is_some() && !it.reading.greedy));
        let Some(token) = fastrand::Rng::with_seed(case.seed).choice(tokens) else { continue };
        let mut text = case.source.text.clone();
        text.insert_str(token.span.start(), "%greedy ");
        let generated = ll1gen::generate("g.ll1", &text);
        // A separator, say, cannot be marked.
        let is_misplaced =
            generated.diagnostics().any(|it| ("E0100".."E0300").contains(&it.code()));
        assert!(
            generated.code().is_some() || is_misplaced,
            "{text}{}",
            generated.render_diagnostics()
        );
        marked += usize::from(!is_misplaced);
    }
    assert!(marked >= 50, "only {marked} grammars were marked");
}
