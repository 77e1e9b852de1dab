//! The sets and the LL(1) table, as a textbook prints them.

use serde_json::{Map, Value, json};

use crate::Spelling;
use crate::format::{Block, Cell, Fit, counted, width};
use crate::spelling::{braced, cell_name, columns, live_rules, number, numbered, productions_json};
use ll1gen_grammar::analysis::{Analysis, First};
use ll1gen_grammar::{Condition, Grammar, Id, IdVec, Origin, ProductionId, RuleId, TerminalSet};

/// If any production is wider, cells hold numbers.
const WIDEST_PRODUCTION_IN_CELL: usize = 28;

pub fn first_text(spelling: &Spelling<'_>, first: &First) -> String {
    let mut members = spelling.members(&first.terminals);
    members.extend(first.is_nullable().then_some("ε"));
    braced(members)
}

pub fn sets<'a>(spelling: &'a Spelling<'_>, analysis: &'a Analysis) -> Block<'a> {
    let rows = live_rules(spelling.grammar).map(|rule| {
        let first = &analysis.firsts.rules[rule];
        vec![
            spelling.grammar.rules[rule].name.as_str().into(),
            if first.is_nullable() { "yes" } else { "no" }.into(),
            first_text(spelling, first).into(),
            braced(spelling.members(&analysis.follow[rule])).into(),
        ]
    });
    Block::table("", ["rule", "nullable", "FIRST", "FOLLOW"], rows, Fit::Wrap)
}

fn by_rule(grammar: &Grammar, value: impl Fn(RuleId) -> Value) -> Map<String, Value> {
    let entry = |rule: RuleId| (grammar.rules[rule].name.clone(), value(rule));
    live_rules(grammar).map(entry).collect()
}

pub fn sets_json(grammar: &Grammar, analysis: &Analysis) -> Value {
    let spelling = Spelling::json(grammar);
    let firsts = &analysis.firsts.rules;
    let nullable = live_rules(grammar).filter(|&rule| firsts[rule].is_nullable());
    json!({
        "nullable": nullable.map(|rule| &grammar.rules[rule].name).collect::<Vec<_>>(),
        "first": by_rule(grammar, |rule| spelling.members(&firsts[rule].terminals).into()),
        "follow": by_rule(grammar, |rule| spelling.members(&analysis.follow[rule]).into()),
    })
}

pub fn productions(spelling: &Spelling<'_>, analysis: &Analysis) -> Block<'static> {
    let lines = spelling.grammar.productions.enumerate().map(|(id, production)| {
        let first = analysis.firsts.of_production(production);
        if production.unless.is_empty() || first.is_nullable() {
            return numbered(spelling, id);
        }
        // What a guard leaves says more than what it rules out.
        let (text, tokens) = (spelling.production(id), first_text(spelling, &first));
        format!("({}) {text}   if the next token is in {tokens}", number(id))
    });
    Block::List("Productions".to_owned(), lines.collect())
}

/// A table with outcome rows, each under the items of its state. A grid would hide the branches.
pub fn rows(grammar: &Grammar) -> Block<'static> {
    let mut lines = Vec::new();
    let own = |rule| grammar.productions_of(rule).filter(|it| it.condition != Condition::Repair);
    let is_outcome = |rule: RuleId| matches!(grammar.rules[rule].origin, Origin::Outcome { .. });
    for rule in grammar.rules.ids().filter(|&it| own(it).next().is_some() && !is_outcome(it)) {
        lines.extend((!lines.is_empty()).then(String::new));
        if matches!(grammar.rules[rule].origin, Origin::State { .. }) {
            lines.extend(grammar.rules[rule].doc.iter().map(|item| format!("// {item}")));
        }
        let texts = Vec::from_iter(own(rule).map(|it| grammar.production_text(it)));
        let widest = texts.iter().map(|it| width(it)).max().unwrap_or(0);
        for (text, production) in texts.iter().zip(own(rule)) {
            let condition = grammar.condition_text(production);
            lines.push(match (texts.len(), &*condition) {
                (1, "otherwise") => text.clone(),
                _ => format!("{text}{}   {condition}", " ".repeat(widest - width(text))),
            });
        }
    }
    Block::List("Rows".to_owned(), lines)
}

/// What a cell shows of each production.
#[derive(Clone, Copy)]
pub enum Entries {
    Productions,
    /// Numbers, if productions would make the table too wide.
    ToFit,
}

pub fn table<'a>(
    spelling: &'a Spelling<'_>,
    analysis: &'a Analysis,
    entries: Entries,
) -> Block<'a> {
    let grammar = spelling.grammar;
    let ids = grammar.productions.ids();
    let mut texts: IdVec<ProductionId, _> = ids.clone().map(|id| spelling.production(id)).collect();
    let is_wide = |text: &String| width(text) > WIDEST_PRODUCTION_IN_CELL;
    if matches!(entries, Entries::ToFit) && texts.iter().any(is_wide) {
        texts = ids.map(|id| number(id).to_string()).collect();
    }
    let columns = columns(grammar);
    let mut header = spelling.sentence(&columns);
    header.insert(0, "");
    let rows = live_rules(grammar).map(move |rule| {
        let cells = columns.iter().map(|&terminal| {
            let chosen = analysis.table.cell(grammar, rule, terminal);
            Cell::of_entries(chosen.map(|id| texts[id].clone()).collect())
        });
        let name = grammar.rules[rule].name.as_str().into();
        std::iter::once(name).chain(cells).collect()
    });
    Block::table("LL(1) table", header, rows, Fit::Split)
}

/// The verdict, and each conflict. Cells of a row that hold the same productions are listed together.
pub fn verdict(spelling: &Spelling<'_>, analysis: &Analysis) -> Block<'static> {
    let conflicts = &analysis.table.conflicts;
    if spelling.grammar.has_outcome_rows() {
        let note = "No conflicts. The table is not plain LL(1): it has outcome rows. `⇒x` says that an `x` is complete, and `after ⇒x` chooses by that.";
        return Block::Note(note.to_owned());
    } else if conflicts.is_empty() {
        return Block::Note("No conflicts: the grammar is LL(1).".to_owned());
    }
    let mut lines = Vec::new();
    for alike in conflicts.chunk_by(|a, b| (&a.productions, a.kind) == (&b.productions, b.kind)) {
        let cells: Vec<_> =
            alike.iter().map(|cell| cell_name(spelling, cell.rule, cell.terminal)).collect();
        lines.push(format!("{}: {}", cells.join(", "), alike[0].kind));
        let productions = alike[0].productions.iter();
        lines.extend(productions.map(|&id| format!("  {}", numbered(spelling, id))));
    }
    let count = counted(conflicts.len(), "conflict");
    Block::List(format!("{count}: the grammar is not LL(1)"), lines)
}

pub fn table_json(grammar: &Grammar, analysis: &Analysis) -> Value {
    let spelling = Spelling::json(grammar);
    let table = &analysis.table;
    let row = |rule: RuleId| {
        let productions = grammar.rules[rule].productions.iter();
        let filled: TerminalSet = productions.flat_map(|&id| table.predict[id].iter()).collect();
        let cells = filled.iter().map(|terminal| {
            let chosen = table.cell(grammar, rule, terminal).map(Id::index);
            (spelling.terminal(terminal), chosen.collect::<Value>())
        });
        cells.collect()
    };
    let cells = table.conflicts.iter().map(|conflict| {
        json!({
            "rule": grammar.rules[conflict.rule].name,
            "token": spelling.terminal(conflict.terminal),
            "kind": conflict.kind.to_string(),
        })
    });
    let mut all = json!({
        "productions": productions_json(&spelling),
        "table": by_rule(grammar, row),
        "conflicts": table.conflicts.len(),
        "conflict_cells": cells.collect::<Value>(),
    });
    if grammar.has_outcome_rows() {
        all["outcome_rows"] = true.into();
    }
    all
}
