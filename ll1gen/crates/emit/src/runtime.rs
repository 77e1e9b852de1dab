//! Pastes the runtime into a generated file, comments and all, less what the grammar does not need.

use super::print::Module;
use ll1gen_grammar::Grammar;
use ll1gen_lexer::Lexer;

/// A part of the runtime that is marked `#[cfg(not(without = ".."))]`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Feature {
    Modes,
    Scan,
    Overrun,
    Soft,
    Trees,
    Words,
}

const FEATURES: [(&str, Feature); 6] = [
    ("modes", Feature::Modes),
    ("scan", Feature::Scan),
    ("overrun", Feature::Overrun),
    ("soft", Feature::Soft),
    ("trees", Feature::Trees),
    ("words", Feature::Words),
];

pub(super) use ll1gen_runtime::{LEXING, PARSING, TREES};

pub(super) struct Features(Vec<Feature>);

impl Features {
    pub fn of(grammar: &Grammar, lexer: &Lexer) -> Self {
        let is_used = |&feature: &Feature| match feature {
            Feature::Modes => lexer.rules.iter().any(|rule| rule.change.is_some()),
            Feature::Scan => lexer.rules.iter().any(|rule| rule.scan.is_some()),
            Feature::Overrun => lexer.can_overrun(),
            Feature::Soft => grammar.has_soft_keywords(),
            Feature::Trees => !grammar.code.omit_trees,
            Feature::Words => grammar.rules.iter().any(|rule| rule.description.is_some()),
        };
        Self(FEATURES.iter().map(|entry| entry.1).filter(is_used).collect())
    }

    pub fn has(&self, feature: Feature) -> bool {
        self.0.contains(&feature)
    }

    pub fn paste(&self, files: &[(&str, &str)], module: &mut Module) {
        for (name, text) in files {
            module.open("", name);
            let mut lines = text.lines();
            while let Some(line) = lines.next() {
                let marked = line.trim_start().strip_prefix("#[cfg(not(without = \"");
                match FEATURES
                    .iter()
                    .find(|entry| marked.is_some_and(|rest| rest.starts_with(entry.0)))
                {
                    Some(&(_, feature)) if self.has(feature) => {}
                    Some(_) => skip_item(indent_of(line), &mut lines),
                    None => module.push_line("", line),
                }
            }
            module.close(name);
        }
    }
}

fn indent_of(line: &str) -> usize {
    line.len() - line.trim_start().len()
}

/// The runtime is formatted by rustfmt, so an item, field or statement ends where its indentation does.
fn skip_item(indent: usize, lines: &mut std::str::Lines<'_>) {
    while let Some(line) = lines.next() {
        let text = line.trim_start();
        let may_end = !text.starts_with(['/', '#']) && text.ends_with([';', ',', '}']);
        let goes_on = lines.clone().find(|next| !next.is_empty()).is_some_and(|next| {
            let closes = indent_of(line) > indent && next.trim_start().starts_with(['}', ')', ']']);
            indent_of(next) > indent || (indent_of(next) == indent && closes)
        });
        if may_end && !goes_on {
            return;
        }
    }
}
