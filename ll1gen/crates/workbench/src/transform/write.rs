//! Printing a draft as a `.ll1` file in textbook notation.

use std::collections::{BTreeMap, HashSet};
use std::fmt::Write;

use super::declarations::directives;
use super::draft::{Alternative, Declarations, Draft};
use super::names::EMPTY_WORDS;
use ll1gen_grammar::diagnostic::Source;
use ll1gen_grammar::{
    self, Case, IdVec, Level, Literal, Occurrence, RuleId, Symbol, TerminalId, TerminalKind,
};

/// A rule that is wider than this gets one line for each alternative.
const LINE_WIDTH: usize = 100;

/// A step shows this many alternatives of each rule.
const SHOWN_ALTERNATIVES: usize = 40;

/// Whether the file starts with comments that show each step.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Steps {
    Shown,
    Hidden,
}

/// Which literals go without quotes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Bare {
    WordsAndSigns,
    LowercaseWords,
    Nothing,
}

pub(super) struct Spelling {
    pub terminals: IdVec<TerminalId, String>,
    /// A name for each level that `%prec` refers to.
    pub levels: BTreeMap<Level, String>,
}

pub(super) fn quoted(literal: &Literal) -> String {
    match literal.case {
        Case::Exact => format!("{:?}", literal.text),
        Case::Ignored => format!("{:?}i", literal.text),
    }
}

impl Bare {
    fn allows(self, text: &str) -> bool {
        let is_sign = match text.len() {
            1 => "()[]{},+-*/^=<>!?:;&~.@#".contains(text),
            _ => ["==", "!=", "<=", ">=", ":=", "&&", "++", "**"].contains(&text),
        };
        let is_word = text.chars().all(|c| c.is_alphanumeric() || c == '_');
        match self {
            _ if EMPTY_WORDS.contains(&text) => false,
            Self::WordsAndSigns => is_word || is_sign,
            Self::LowercaseWords => text.chars().all(|c| c.is_ascii_lowercase()),
            Self::Nothing => false,
        }
    }
}

impl Spelling {
    pub fn new(draft: &Draft) -> Self {
        Self::with(draft, Bare::WordsAndSigns)
    }

    fn with(draft: &Draft, bare: Bare) -> Self {
        let terminals = || draft.written.terminals.iter();
        let declared = terminals().filter(|terminal| terminal.kind != TerminalKind::Literal);
        let names: HashSet<_> = (declared.map(|terminal| &terminal.name))
            .chain(draft.rules.iter().map(|rule| &rule.name))
            .collect();
        let terminals = terminals().map(|terminal| match &terminal.literal {
            Some(literal) if terminal.kind == TerminalKind::Literal => {
                let is_bare = literal.case == Case::Exact
                    && bare.allows(&literal.text)
                    && !names.contains(&literal.text);
                match is_bare {
                    true => literal.text.clone(),
                    false => quoted(literal),
                }
            }
            _ => terminal.name.clone(),
        });
        let mut levels = BTreeMap::new();
        let mut names = draft.names.clone();
        let productions = draft.written.productions.iter();
        for level in productions.filter_map(|production| production.level) {
            (levels.entry(level)).or_insert_with(|| names.numbered("LEVEL"));
        }
        Self { terminals: terminals.collect(), levels }
    }

    pub fn sequence(&self, draft: &Draft, items: &[Occurrence]) -> String {
        if items.is_empty() {
            return "ε".to_owned();
        }
        let mut words = Vec::new();
        for item in items {
            words.extend(item.reading.greedy.then_some("%greedy"));
            match item.symbol {
                Symbol::Terminal(terminal) => words.push(&self.terminals[terminal]),
                Symbol::Rule(rule) => words.push(draft.name(rule)),
                Symbol::Reduce(_) => {}
            }
        }
        words.join(" ")
    }

    fn alternative(&self, draft: &Draft, alternative: &Alternative) -> String {
        let text = self.sequence(draft, &alternative.items);
        match (alternative.level, draft.declarations) {
            (Some(level), Declarations::Kept) => format!("{text} %prec {}", self.levels[&level]),
            _ => text,
        }
    }

    fn rule(&self, draft: &Draft, rule: RuleId, alternatives: &[Alternative]) -> String {
        let name = draft.name(rule);
        let alternatives = alternatives.iter().map(|a| self.alternative(draft, a));
        let alternatives: Vec<_> = alternatives.collect();
        let line = format!("{name} -> {}", alternatives.join(" | "));
        if line.chars().count() <= LINE_WIDTH {
            return line;
        }
        let separator = format!("\n{}  | ", " ".repeat(name.chars().count()));
        format!("{name} -> {}", alternatives.join(&separator))
    }
}

/// The plainest spelling that the reader takes as meant.
pub(super) fn file(draft: &Draft, steps: Steps) -> String {
    const SPACED: &str = "%notation spaced\n";
    let plainer =
        [("", Bare::WordsAndSigns), (SPACED, Bare::WordsAndSigns), (SPACED, Bare::LowercaseWords)];
    let spelled = |(notation, bare): (&str, Bare)| {
        let spelling = Spelling::with(draft, bare);
        let mut text = format!("{notation}{}", directives(draft, &spelling));
        if !text.is_empty() {
            text.push('\n');
        }
        for rule in draft.order() {
            text += &spelling.rule(draft, rule, draft.alternatives(rule));
            text.push('\n');
        }
        text
    };
    let safest = spelled((SPACED, Bare::Nothing));
    let meant = reading(&safest);
    let text = (plainer.into_iter().map(spelled))
        .find(|text| meant.is_some() && reading(text) == meant)
        .unwrap_or(safest);
    match steps {
        Steps::Shown => working(draft) + &text,
        Steps::Hidden => text,
    }
}

/// What the reader makes of a file: its productions, and the codes of its remarks.
fn reading(text: &str) -> Option<(Vec<String>, Vec<&'static str>)> {
    let (grammar, remarks) = ll1gen_syntax::read(&Source::new("", text));
    let mut grammar = grammar?;
    // Full notation quotes every literal, so that none passes for a name.
    grammar.notation = ll1gen_grammar::Notation::Full;
    let productions = grammar.productions.iter();
    Some((
        productions.map(|p| grammar.production_text(p)).collect(),
        remarks.iter().map(|remark| remark.code).collect(),
    ))
}

/// The steps as comments, each rule before (`-`) and after (`+`).
fn working(draft: &Draft) -> String {
    let spelling = Spelling::new(draft);
    let mut text = String::new();
    for (number, step) in (1..).zip(&draft.steps) {
        let _ = writeln!(text, "// {number}. {}", step.reason);
        let before = step.changes.iter().map(|c| ('-', c.rule, &c.before));
        let after = step.changes.iter().map(|c| ('+', c.rule, &c.after));
        for (sign, rule, alternatives) in before.chain(after) {
            let (shown, rest) = alternatives.split_at(alternatives.len().min(SHOWN_ALTERNATIVES));
            if !shown.is_empty() {
                for line in spelling.rule(draft, rule, shown).lines() {
                    let _ = writeln!(text, "//    {sign} {line}");
                }
            }
            if !rest.is_empty() {
                let _ = writeln!(text, "//    {sign} and {} more alternatives", rest.len());
            }
        }
    }
    if draft.steps.is_empty() {
        text += "// No step applies.\n";
    }
    text + "\n"
}
