//! Bison's tables, read from its report, and a driver for them.

use std::collections::HashMap;
use std::process::Command;

use ll1gen_tests::{Folder, run};

use super::grammar::Grammar;

pub const END: char = '$';
const DEFAULT: char = '*';
/// Levels can make a parser reduce empty rules for ever.
const MOST_REDUCTIONS: usize = 2000;

#[derive(Clone, Copy)]
enum Action {
    Go(usize),
    /// Counts from 0.
    Reduce(usize),
    Error,
}

pub struct Tables<'a> {
    grammar: &'a Grammar,
    rows: Vec<HashMap<char, Action>>,
    pub had_conflicts: bool,
}

#[derive(Debug, PartialEq)]
pub enum Verdict {
    Reductions(Vec<usize>),
    /// The index of the first token that does not fit, and all that would.
    Error(usize, String),
}

impl<'a> Tables<'a> {
    /// `None` if Bison finds a conflict.
    pub fn new(grammar: &'a Grammar, folder: &Folder) -> Option<Self> {
        Some(Self::with_defaults(grammar, folder)).filter(|it| !it.had_conflicts)
    }

    pub fn with_defaults(grammar: &'a Grammar, folder: &Folder) -> Self {
        folder.write("g.y", grammar.yacc());
        let args = [
            "-Dlr.type=canonical-lr",
            "--report=state",
            "--report-file=report",
            "-o",
            "g.c",
            "g.y",
        ];
        // Writing C takes most of Bison's time, and comes after the report. Without m4 it stops there.
        let settings = [("LC_ALL", "C"), ("M4", "true")];
        let bison = run(Command::new("bison").args(args).envs(settings).current_dir(folder.root()));
        let report = folder.read("report");
        folder.remove("report");
        assert!(!bison.stderr.contains("useless in grammar"), "{}", grammar.yacc());
        let action = |line: &str| {
            let words = Vec::from_iter(line.split_whitespace());
            let action = match *words.get(1..)? {
                [.., "go", "to", "state", next] => Action::Go(next.parse().unwrap()),
                ["reduce", "using", "rule", rule, _] => {
                    Action::Reduce(rule.parse::<usize>().unwrap() - 1)
                }
                ["error", "(nonassociative)"] => Action::Error,
                _ => return None,
            };
            let symbol = if words[0] == "$default" {
                Some(DEFAULT)
            } else {
                words[0].chars().find(|&it| it != '\'')
            };
            Some((symbol?, action))
        };
        let rows = report
            .split("\nState ")
            .skip(1)
            .filter(|state| !state.lines().next().is_some_and(|it| it.contains("conflicts:")))
            .map(|state| state.lines().filter_map(action).collect());
        Self {
            grammar,
            rows: rows.collect(),
            had_conflicts: bison.stderr.contains("reduce conflict"),
        }
    }

    fn shift(&self, stack: &mut Vec<usize>, token: char, reductions: &mut Vec<usize>) -> bool {
        for _ in 0..MOST_REDUCTIONS {
            let row = &self.rows[stack[stack.len() - 1]];
            match row.get(&token).or(row.get(&DEFAULT)) {
                Some(&Action::Go(next)) => {
                    stack.push(next);
                    return true;
                }
                Some(&Action::Reduce(rule)) => {
                    let alternative = &self.grammar.alternatives[rule];
                    stack.truncate(stack.len() - alternative.rhs.len());
                    reductions.push(rule);
                    assert!(self.shift(stack, alternative.lhs, reductions));
                }
                Some(Action::Error) | None => break,
            }
        }
        false
    }

    pub fn parse(&self, text: &str) -> Verdict {
        let (mut stack, mut reductions) = (vec![0], Vec::new());
        for (index, token) in text.chars().chain([END]).enumerate() {
            let before = stack.clone();
            if !self.shift(&mut stack, token, &mut reductions) {
                let all = [END].into_iter().chain(self.grammar.tokens.iter().copied());
                let fitting =
                    all.filter(|&it| self.shift(&mut before.clone(), it, &mut Vec::new()));
                return Verdict::Error(index, fitting.collect());
            }
        }
        Verdict::Reductions(reductions)
    }
}
