//! LR tables and the rewriter against Bison.

use std::process::Command;

use ll1gen_tests::random::{Grammar, spaced};
use ll1gen_tests::{Folder, ll1gen_with_input, run};

struct Automaton {
    states: usize,
    has_conflicts: bool,
}

fn bison(grammar: &Grammar, lr_type: &str, folder: &Folder) -> Automaton {
    let mut source = format!("%define lr.type {lr_type}\n%token a b c d\n%%\n");
    for (lhs, rhs) in &grammar.productions {
        source += &format!("{lhs}: {} ;\n", spaced(rhs));
    }
    folder.write("g.y", source);

    let args = ["--report=state", "--report-file=report", "-o", "g.c", "g.y"];
    // Without m4, Bison stops after the report.
    let settings = [("LC_ALL", "C"), ("M4", "true")];
    run(Command::new("bison").args(args).envs(settings).current_dir(folder.root()));
    let report = folder.read("report");
    folder.remove("report");
    let headings: Vec<_> = report.lines().filter(|line| line.starts_with("State ")).collect();
    let (conflicts, states): (Vec<_>, Vec<_>) =
        headings.into_iter().partition(|line| line.contains("conflicts:"));
    Automaton {
        // Bison shifts the end of input, which takes one more state.
        states: states.len() - 1,
        has_conflicts: !conflicts.is_empty(),
    }
}

/// `Grammar::reduced` has many tiny grammars, and repeats them.
fn different_grammars() -> impl Iterator<Item = Grammar> {
    let mut seen = std::collections::HashSet::new();
    Grammar::reduced()
        .filter(move |grammar| grammar.productions.len() >= 4 && seen.insert(grammar.to_string()))
}

#[test]
fn verdicts_and_state_counts_are_bisons() {
    let folder = Folder::new();
    let mut without_conflicts = 0;
    for grammar in different_grammars().take(300) {
        for (kind, lr_type) in [("lalr", "lalr"), ("lr1", "canonical-lr")] {
            let theirs = bison(&grammar, lr_type, &folder);
            let args = ["table", "-", "--kind", kind, "--json"];
            let ours = ll1gen_with_input(&args, grammar.to_string()).succeeds().json();
            assert_eq!(
                ours["states"].as_array().unwrap().len(),
                theirs.states,
                "{kind}\n{grammar}"
            );
            assert_eq!(ours["conflicts"] != 0, theirs.has_conflicts, "{kind}\n{grammar}");
            without_conflicts += usize::from(!theirs.has_conflicts);
        }
    }
    assert!((100..500).contains(&without_conflicts), "{without_conflicts}");
}

#[test]
fn every_lr1_grammar_in_textbook_notation_is_accepted() {
    const COUNT: usize = 100;
    let folder = Folder::new();
    let lr1 = different_grammars()
        .filter(|grammar| !bison(grammar, "canonical-lr", &folder).has_conflicts);
    let (mut as_written, mut refused) = (0, Vec::new());
    for grammar in lr1.take(COUNT).map(|grammar| grammar.to_string()) {
        let passes = |args: &[&str]| ll1gen_with_input(args, &grammar).status == Some(0);
        as_written += usize::from(passes(&["check", "-", "--as-written"]));
        if !passes(&["check", "-"]) {
            refused.push(grammar);
        }
    }
    let accepted = COUNT - refused.len();
    let summary = format!(
        "{accepted} of {COUNT} accepted, {as_written} as written; refused:\n{}",
        refused.join("\n")
    );
    println!("{summary}");
    assert!(refused.is_empty() && as_written * 10 < COUNT * 6, "{summary}");
}
