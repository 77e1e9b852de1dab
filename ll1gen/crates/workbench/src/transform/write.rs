//! Printing a worksheet as a `.ll1` file in textbook notation.

use std::collections::{BTreeMap, HashSet};
use std::fmt::Write;

use super::declarations::directives;
use super::names::EMPTY_WORDS;
use super::worksheet::{Alternative, Declarations, Worksheet};
use crate::spelling::quoted;
use ll1gen_grammar::diagnostic::Source;
use ll1gen_grammar::{Case, IdVec, Level, Occurrence, RuleId, Symbol, TerminalId, TerminalKind};

/// A rule that is wider than this gets one line for each alternative.
const LINE_WIDTH: usize = 100;

/// A step shows this many alternatives of each rule.
const SHOWN_ALTERNATIVES: usize = 40;

/// Which literals go without quotes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Bare {
    WordsAndSigns,
    LowercaseWords,
    Nothing,
}

pub(super) struct Lettering {
    pub terminals: IdVec<TerminalId, String>,
    /// A name for each level that `%prec` refers to.
    pub levels: BTreeMap<Level, String>,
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

impl Lettering {
    pub fn new(sheet: &Worksheet) -> Self {
        Self::with(sheet, Bare::WordsAndSigns)
    }

    fn with(sheet: &Worksheet, bare: Bare) -> Self {
        let terminals = || sheet.written.terminals.iter();
        let declared = terminals().filter(|terminal| terminal.kind != TerminalKind::Literal);
        let names: HashSet<_> = (declared.map(|terminal| &terminal.name))
            .chain(sheet.rules.iter().map(|rule| &rule.name))
            .collect();
        let terminals = terminals().map(|terminal| match &terminal.literal {
            Some(literal) if terminal.kind == TerminalKind::Literal => {
                let is_bare = literal.case == Case::Exact
                    && bare.allows(&literal.text)
                    && !names.contains(&literal.text);
                if is_bare { literal.text.clone() } else { quoted(literal) }
            }
            _ => terminal.name.clone(),
        });
        let mut levels = BTreeMap::new();
        let mut names = sheet.names.clone();
        let productions = sheet.written.productions.iter();
        for level in productions.filter_map(|production| production.level) {
            (levels.entry(level)).or_insert_with(|| names.numbered("LEVEL"));
        }
        Self { terminals: terminals.collect(), levels }
    }

    pub fn sequence(&self, sheet: &Worksheet, rhs: &[Occurrence]) -> String {
        if rhs.is_empty() {
            return "ε".to_owned();
        }
        let mut words = Vec::new();
        for occurrence in rhs {
            words.extend(occurrence.reading.greedy.then_some("%greedy"));
            match occurrence.symbol {
                Symbol::Terminal(terminal) => words.push(&self.terminals[terminal]),
                Symbol::Rule(rule) => words.push(sheet.name(rule)),
                Symbol::Reduce(_) => {}
            }
        }
        words.join(" ")
    }

    fn alternative(&self, sheet: &Worksheet, alternative: &Alternative) -> String {
        let text = self.sequence(sheet, &alternative.rhs);
        match (alternative.level, sheet.declarations) {
            (Some(level), Declarations::Kept) => format!("{text} %prec {}", self.levels[&level]),
            _ => text,
        }
    }

    fn rule(&self, sheet: &Worksheet, rule: RuleId, alternatives: &[Alternative]) -> String {
        let name = sheet.name(rule);
        let alternatives = alternatives.iter().map(|a| self.alternative(sheet, a));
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
pub(super) fn file(sheet: &Worksheet) -> String {
    const SPACED: &str = "%notation spaced\n";
    let plainer =
        [("", Bare::WordsAndSigns), (SPACED, Bare::WordsAndSigns), (SPACED, Bare::LowercaseWords)];
    let spelled = |(notation, bare): (&str, Bare)| {
        let lettering = Lettering::with(sheet, bare);
        let mut text = format!("{notation}{}", directives(sheet, &lettering));
        if !text.is_empty() {
            text.push('\n');
        }
        for rule in sheet.order() {
            text += &lettering.rule(sheet, rule, sheet.alternatives(rule));
            text.push('\n');
        }
        text
    };
    let safest = spelled((SPACED, Bare::Nothing));
    let meant = reading(&safest);
    let mut texts = plainer.into_iter().map(spelled);
    texts.find(|text| meant.is_some() && reading(text) == meant).unwrap_or(safest)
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
pub(super) fn working(sheet: &Worksheet) -> String {
    let lettering = Lettering::new(sheet);
    let mut text = String::new();
    for (number, revision) in (1..).zip(&sheet.revisions) {
        let _ = writeln!(text, "// {number}. {}", revision.reason);
        let before = revision.changes.iter().map(|c| ('-', c.rule, &c.before));
        let after = revision.changes.iter().map(|c| ('+', c.rule, &c.after));
        for (sign, rule, alternatives) in before.chain(after) {
            let (shown, rest) = alternatives.split_at(alternatives.len().min(SHOWN_ALTERNATIVES));
            if !shown.is_empty() {
                for line in lettering.rule(sheet, rule, shown).lines() {
                    let _ = writeln!(text, "//    {sign} {line}");
                }
            }
            if !rest.is_empty() {
                let _ = writeln!(text, "//    {sign} and {} more alternatives", rest.len());
            }
        }
    }
    if sheet.revisions.is_empty() {
        text += "// No step applies.\n";
    }
    text + "\n"
}
