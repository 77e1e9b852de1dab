//! The directives that a transformed grammar carries over.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;

use super::worksheet::{Declarations, Worksheet};
use super::write::Lettering;
use crate::spelling::quoted;
use ll1gen_grammar::{
    Associativity, Grammar, Level, ModeChange, ModeId, Notation, Pattern, TerminalId, TerminalKind,
    TokenRule,
};

pub(super) fn directives(sheet: &Worksheet, lettering: &Lettering) -> String {
    let mut text = tokens(sheet);
    if sheet.declarations == Declarations::Kept {
        text += &levels(sheet, lettering);
    }
    let is_contextual = |it: &TerminalId| sheet.written.terminals[*it].is_contextual;
    for token in used_terminals(sheet).into_iter().filter(is_contextual) {
        let _ = writeln!(text, "%contextual {}", lettering.terminals[token]);
    }
    // The first rule is the start symbol unless the file says otherwise.
    if sheet.entries.len() > 1 {
        for &entry in &sheet.entries {
            let _ = writeln!(text, "%start {}", sheet.name(entry));
        }
    }
    text
}

fn tokens(sheet: &Worksheet) -> String {
    let grammar = sheet.written;
    let mut text = String::new();
    if grammar.code.input == ll1gen_grammar::Input::Bytes {
        text += "%input bytes\n";
    }
    let rules = || grammar.modes.iter().flat_map(|mode| &mode.rules);
    if rules().any(|rule| rule.scan.is_some()) {
        for item in &grammar.code.items {
            let _ = writeln!(text, "%{{{}%}}", item.text);
        }
    }
    let skips_whitespace = |rule: &TokenRule| {
        grammar.terminals[rule.terminal].kind == TerminalKind::Skip && rule.span.is_none()
    };
    if grammar.notation == Notation::Full || !rules().any(skips_whitespace) {
        text += "%skip none\n";
    }
    let mut declared = BTreeSet::new();
    for (id, mode) in grammar.modes.enumerate() {
        let lines = (mode.rules.iter())
            .filter(|rule| !skips_whitespace(rule))
            .filter(|rule| grammar.terminals[rule.terminal].kind != TerminalKind::Literal)
            .map(|rule| {
                declared.insert(rule.terminal);
                token_line(grammar, rule)
            });
        if id == ModeId::MAIN {
            text.extend(lines.map(|line| line + "\n"));
        } else {
            let lines: String = lines.map(|line| format!("    {line}\n")).collect();
            let _ = writeln!(text, "%mode {} {{\n{lines}}}", mode.name);
        }
    }
    for (id, terminal) in grammar.terminals.enumerate() {
        if terminal.kind == TerminalKind::Named && !declared.contains(&id) {
            let _ = writeln!(text, "%token {}{}", terminal.name, described(grammar, id));
        }
    }
    text + &dropped_keywords(sheet)
}

/// A literal that no rule uses any more must stay a token, or a pattern would take its text.
fn dropped_keywords(sheet: &Worksheet) -> String {
    let grammar = sheet.written;
    let has_pattern = grammar.modes[ModeId::MAIN].rules.iter().any(|rule| {
        grammar.terminals[rule.terminal].kind == TerminalKind::Named
            && matches!(rule.pattern, Pattern::Regex { .. })
    });
    let used = used_terminals(sheet);
    let mut names = sheet.names.clone();
    let mut text = String::new();
    for (id, terminal) in grammar.terminals.enumerate() {
        let is_dropped = terminal.kind == TerminalKind::Literal && !used.contains(&id);
        let is_lexed = || (grammar.modes[ModeId::MAIN].rules.iter()).any(|r| r.terminal == id);
        if let Some(literal) = &terminal.literal
            && has_pattern
            && is_dropped
            && is_lexed()
        {
            let name = names.numbered("RESERVED");
            let _ = writeln!(text, "%token {name} {}", quoted(literal));
        }
    }
    text
}

fn used_terminals(sheet: &Worksheet) -> BTreeSet<TerminalId> {
    let alternatives = sheet.rules.iter().flat_map(|rule| &rule.alternatives);
    alternatives.flat_map(|it| &it.rhs).filter_map(|it| it.terminal()).collect()
}

fn described(grammar: &Grammar, terminal: TerminalId) -> String {
    let description = grammar.terminals[terminal].description.as_ref();
    description.map_or(String::new(), |words| format!(" as {words:?}"))
}

fn pattern_text(pattern: &Pattern) -> String {
    match pattern {
        Pattern::Literal(literal) => quoted(literal),
        Pattern::Regex { source, .. } => format!("/{source}/"),
    }
}

fn token_line(grammar: &Grammar, rule: &TokenRule) -> String {
    let terminal = &grammar.terminals[rule.terminal];
    let mut line = match terminal.kind {
        _ if rule.terminal == TerminalId::SKIPPED => "%skip ".to_owned(),
        TerminalKind::Skip => format!("%skip {} ", terminal.name),
        _ => format!("%token {} ", terminal.name),
    };
    line += &pattern_text(&rule.pattern);
    line += &described(grammar, rule.terminal);
    if let Some(pattern) = &rule.unless_before {
        let _ = write!(line, " unless_before({})", pattern_text(pattern));
    }
    if let Some(scan) = &rule.scan {
        let _ = write!(line, " scan({})", scan.text);
    }
    line + &match rule.change {
        Some(ModeChange::Push(mode)) => format!(" push({})", grammar.modes[mode].name),
        Some(ModeChange::Switch(mode)) => format!(" switch({})", grammar.modes[mode].name),
        Some(ModeChange::Pop) => " pop".to_owned(),
        None => String::new(),
    }
}

fn levels(sheet: &Worksheet, lettering: &Lettering) -> String {
    let mut members: BTreeMap<Level, Vec<&str>> = BTreeMap::new();
    for terminal in used_terminals(sheet) {
        if let Some(level) = sheet.written.terminals[terminal].level {
            (members.entry(level).or_default()).push(&lettering.terminals[terminal]);
        }
    }
    for level in BTreeSet::from_iter(
        sheet.rules.iter().flat_map(|it| &it.alternatives).filter_map(|a| a.level),
    ) {
        (members.entry(level).or_default()).push(&lettering.levels[&level]);
    }
    let lines = members.iter().map(|(level, members)| {
        let directive = match level.associativity {
            Associativity::Left => "%left",
            Associativity::Right => "%right",
            Associativity::None => "%nonassoc",
            Associativity::Unspecified => "%precedence",
        };
        format!("{directive} {}\n", members.join(" "))
    });
    lines.collect()
}
