//! Whatever Bison takes, ll1gen takes and parses alike.

mod grammar;
mod tables;

use fastrand::Rng;
use ll1gen::pipeline::{self, Rewriting};
use ll1gen_grammar::diagnostic::{Source, render_all};
use ll1gen_import::{Notation, import};
use ll1gen_plan::Parser;
use ll1gen_runtime::host::NodeKind;
use ll1gen_tests::{Batch, Folder, seeds};
use ll1gen_workbench::interpret::{self, Interpreter, Node, Tree};

use grammar::Grammar;
use tables::{END, Tables, Verdict};

include!("../../support/batch/included/structure.rs");

fn compiled(text: &str) -> Result<Parser, String> {
    let source = Source::new("g.ll1", text);
    let (written, diagnostics) = ll1gen_syntax::read(&source);
    let written = written.ok_or_else(|| render_all(&diagnostics, &source, false))?;
    let (parser, diagnostics) = pipeline::compile(&source, &written, Rewriting::Automatic);
    parser.ok_or_else(|| render_all(&diagnostics, &source, false))
}

fn verdict(parser: &Parser, tree: &Tree<'_>) -> Verdict {
    if let Some(error) = tree.errors().first() {
        let letter = |&kind| ll1gen_plan::spelling(&parser.grammar, interpret::terminal(kind));
        let mut expected = Vec::from_iter(
            error.expected().iter().map(|it| letter(it).map_or(END.into(), String::from)),
        );
        expected.sort();
        return Verdict::Error(error.span().start, expected.concat());
    }
    let (mut reductions, mut pending) = (Vec::new(), vec![tree.root()]);
    while let Some(node) = pending.pop() {
        if let NodeKind::Phrase(index) = node.kind() {
            reductions.push(usize::from(index));
        }
        pending.extend(node.children());
    }
    reductions.reverse();
    Verdict::Reductions(reductions)
}

#[derive(Debug, Default)]
struct Tally {
    grammars: usize,
    with_outcomes: usize,
    sentences: usize,
    errors: usize,
}

fn compare(count: u64, has_levels: bool) -> Tally {
    let (folder, mut tally) = (Folder::new(), Tally::default());
    for seed in seeds(count) {
        let rng = &mut Rng::with_seed(seed);
        let grammar = Grammar::random(rng, has_levels);
        let Some(bison) = Tables::new(&grammar, &folder) else { continue };
        let shown = format!("seed {seed}\n{}", grammar.ll1());
        let parser = std::panic::catch_unwind(|| compiled(&grammar.ll1())).expect(&shown);
        let parser = parser.unwrap_or_else(|errors| panic!("{shown}{errors}"));
        let interpreter = Interpreter::new(&parser);
        tally.grammars += 1;
        tally.with_outcomes += usize::from(parser.grammar.has_outcome_rows());
        for text in grammar.texts(rng, 40) {
            let tree = interpreter.parse(parser.grammar.entries[0], &text).unwrap();
            check_structure(&tree, &text);
            let theirs = bison.parse(&text);
            assert_eq!(verdict(&parser, &tree), theirs, "on {text:?}, {shown}");
            match theirs {
                Verdict::Reductions(_) => tally.sentences += 1,
                Verdict::Error(..) => tally.errors += 1,
            }
        }
    }
    println!("{tally:?}");
    tally
}

#[test]
fn every_lr1_grammar_parses_as_in_bison() {
    let tally = compare(4000, false);
    assert!(tally.grammars > 1000 && tally.with_outcomes > 50, "{tally:?}");
    assert!(tally.sentences > 5000 && tally.errors > 5000, "{tally:?}");
}

#[test]
fn levels_settle_what_they_settle_in_bison() {
    let tally = compare(4000, true);
    assert!(tally.grammars > 1000 && tally.with_outcomes > 200, "{tally:?}");
}

/// Most of these have conflicts. One whose import needs an edit or a check must say so.
#[test]
fn an_import_settles_conflicts_as_bison_does() {
    let (folder, mut settled, mut left) = (Folder::new(), 0, 0);
    let mut to_check = Vec::new();
    for seed in seeds(400) {
        let rng = &mut Rng::with_seed(seed);
        let grammar = Grammar::random(rng, seed % 2 == 0);
        let bison = Tables::with_defaults(&grammar, &folder);
        let imported =
            import(&Source::new("g.y", &grammar.yacc()), Notation::Yacc, None, &mut |_| None);
        let text = imported.text.unwrap();
        let shown = format!("seed {seed}\n{}\n{text}", grammar.yacc());
        if imported.diagnostics.iter().any(|it| it.code == "W0704") {
            assert!(bison.had_conflicts, "{shown}");
            left += 1;
            continue;
        }
        let parser = compiled(&text).unwrap_or_else(|errors| panic!("{shown}{errors}"));
        settled += usize::from(bison.had_conflicts);
        let interpreter = Interpreter::new(&parser);
        let differs = |text: &String| {
            let ours =
                verdict(&parser, &interpreter.parse(parser.grammar.entries[0], text).unwrap());
            match (ours, bison.parse(text)) {
                (Verdict::Error(..), Verdict::Error(..)) => false,
                (ours, theirs) => ours != theirs,
            }
        };
        let different = grammar.texts(rng, 30).into_iter().find(differs);
        let asks_for_a_check = imported.diagnostics.iter().any(|it| it.code == "W0703");
        assert!(asks_for_a_check || different.is_none(), "on {different:?}, {shown}");
        to_check.extend(asks_for_a_check.then_some(different.is_some()));
    }
    let (all, inexact) = (to_check.len(), to_check.iter().filter(|it| **it).count());
    println!("{settled} with conflicts are settled, and {left} need an edit");
    println!("{inexact} of {all} with reduce/reduce conflicts differ");
    assert!(settled > 2 * left && 4 * inexact < all);
}

/// Each action notes its alternative's number. The tree must agree on the verdict.
#[test]
fn compiled_parsers_with_outcome_rows_run_their_actions_in_bisons_order() {
    const PROBE: &str = r#"fn probe(input: &str) -> String {
        let (tree, mut log) = (parse_a_tree(input), Vec::new());
        check_structure(&tree, input);
        let result = parse_a(input, &mut log);
        assert_eq!(result.is_ok(), tree.errors().is_empty());
        result.map_or(String::from("error"), |()| format!("{log:?}"))
    }"#;
    let (folder, mut batch) = (Folder::new(), Batch::default());
    let mut wanted = seeds(16).count();
    for seed in 0.. {
        let rng = &mut Rng::with_seed(seed);
        let grammar = Grammar::random(rng, seed % 2 == 0);
        let Some(bison) = Tables::new(&grammar, &folder) else { continue };
        let table = compiled(&grammar.ll1()).unwrap().grammar;
        if !table.rules.ids().any(|rule| table.is_branch(rule)) {
            continue;
        }
        let mut text = String::from("%param log: &mut Vec<usize>\n");
        let mut numbers = 0..;
        for word in grammar.ll1().split_inclusive([' ', '\n']) {
            if word.starts_with(['|', ';']) {
                text += &format!("{{ log.push({}) }} ", numbers.next().unwrap());
            }
            text += word;
        }
        batch.add(&text, &format!("{PROBE}{}", Batch::TREE_CHECKS));
        for text in grammar.texts(rng, 100) {
            match bison.parse(&text) {
                Verdict::Reductions(all) => batch.expect(&text, &format!("{all:?}")),
                Verdict::Error(..) => batch.expect(&text, "error"),
            }
        }
        wanted -= 1;
        if wanted == 0 {
            break;
        }
    }
    batch.build();
}
