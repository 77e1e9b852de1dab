//! The sets, the LL(1) table and its conflicts.

use std::fmt::Write;

use super::html;
use crate::Spelling;
use crate::format::{counted, width};
use crate::spelling::{columns, live_rules, number};
use ll1gen_grammar::analysis::{Analysis, Conflict, ConflictKind};
use ll1gen_grammar::{Condition, Grammar, Id, ProductionId, RuleId, TerminalId, TerminalSet};

/// A browser struggles with a larger table, so the page leaves it out.
const MOST_CELLS: usize = 250_000;
const MOST_CONFLICTS_EXPLAINED: usize = 200;
/// With more columns or wider productions than these, cells hold numbers.
const MOST_COLUMNS_OF_PRODUCTIONS: usize = 14;
const WIDEST_PRODUCTION_IN_CELL: usize = 28;

/// One of the page's two grammars: as written, or as rewritten.
pub(super) struct Exhibit<'a> {
    /// Starts the id of each of its elements.
    pub prefix: &'static str,
    pub spelling: Spelling<'a>,
    pub analysis: &'a Analysis,
}

impl<'a> Exhibit<'a> {
    pub fn new(prefix: &'static str, grammar: &'a Grammar, analysis: &'a Analysis) -> Self {
        Self { prefix, spelling: Spelling::text(grammar), analysis }
    }

    pub fn table_id(&self) -> String {
        format!("{}-table", self.prefix)
    }

    /// What stands in for a table with too many cells.
    fn omission(&self) -> Option<String> {
        let grammar = self.spelling.grammar;
        let limit = counted(MOST_CELLS, "cell");
        (live_rules(grammar).count() * columns(grammar).len() > MOST_CELLS).then(|| {
            html::aside(&format!(
                "Left out: the table has more than {limit}. <code>ll1gen sets</code> and <code>ll1gen table</code> print it all."
            ))
        })
    }

    pub fn sets(&self) -> String {
        if let Some(omission) = self.omission() {
            return omission;
        }
        let mut table = "<table class=\"sets\"><thead><tr>".to_owned();
        for heading in ["Rule", "Nullable", "FIRST", "FOLLOW"] {
            let _ = write!(table, r#"<th scope="col">{heading}</th>"#);
        }
        table += "</tr></thead><tbody>\n";
        for rule in live_rules(self.spelling.grammar) {
            let first = &self.analysis.firsts.rules[rule];
            let (nullable, empty) = match first.is_nullable() {
                true => ("yes", html::EMPTY),
                false => (r#"<span class="n">no</span>"#, ""),
            };
            let _ = writeln!(
                table,
                r#"{}<td>{nullable}</td><td class="chips">{} {empty}</td><td class="chips">{}</td></tr>"#,
                html::row_start(&self.spelling, rule),
                html::members(&self.spelling, &first.terminals),
                html::members(&self.spelling, &self.analysis.follow[rule]),
            );
        }
        html::scrolling("Sets", &(table + "</tbody></table>"))
    }

    pub fn productions(&self) -> String {
        let grammar = self.spelling.grammar;
        let mut list = "<ol class=\"productions\">\n".to_owned();
        for (id, production) in grammar.productions.enumerate() {
            let _ = write!(
                list,
                r#"<li id="{}-{number}" value="{number}" data-name="{}">{}"#,
                self.prefix,
                html::escape(&grammar.rules[production.lhs].name),
                html::production(&self.spelling, id),
                number = number(id),
            );
            if !production.unless.is_empty() {
                let tokens = html::members(&self.spelling, &production.unless);
                let _ = write!(list, r#" <i class="n">unless next comes</i> {tokens}"#);
            }
            if production.condition != Condition::Predicted {
                let condition = html::escape(&grammar.condition_text(production));
                let _ = write!(list, r#" <i class="n">{condition}</i>"#);
            }
            list += "</li>\n";
        }
        html::scrolling("Productions", &(list + "</ol>"))
    }

    pub fn table(&self) -> String {
        if let Some(omission) = self.omission() {
            return omission;
        }
        let grammar = self.spelling.grammar;
        let columns = columns(grammar);
        let is_wide = |id| width(&self.spelling.production(id)) > WIDEST_PRODUCTION_IN_CELL;
        let is_numbered =
            columns.len() > MOST_COLUMNS_OF_PRODUCTIONS || grammar.productions.ids().any(is_wide);
        let entry = |id: ProductionId| match is_numbered {
            true => format!(
                r##"<a href="#{}-{number}" title="{}" tabindex="-1">{number}</a>"##,
                self.prefix,
                html::escape(&self.spelling.production(id)),
                number = number(id),
            ),
            false => format!("<div>{}</div>", html::production(&self.spelling, id)),
        };
        let mut table = format!(
            r#"<table id="{}" class="ll1{}"><thead><tr><th scope="col" class="n">M</th>"#,
            self.table_id(),
            if is_numbered { " numbered" } else { "" }
        );
        for &terminal in &columns {
            let (index, name) = (terminal.index(), html::terminal(&self.spelling, terminal));
            let _ = write!(table, r#"<th scope="col" data-terminal="{index}">{name}</th>"#);
        }
        table += "</tr></thead><tbody>\n";
        for rule in live_rules(grammar) {
            table += &html::row_start(&self.spelling, rule);
            for &terminal in &columns {
                let cell = self.analysis.table.cell(grammar, rule, terminal);
                let entries: Vec<_> = cell.map(entry).collect();
                let class = if entries.len() > 1 { r#" class="clash""# } else { "" };
                let _ = write!(table, "<td{class}>{}</td>", entries.concat());
            }
            table += "</tr>\n";
        }
        html::scrolling("LL(1) table", &(table + "</tbody></table>"))
    }

    /// One card for the cells of a row that hold the same productions.
    pub fn conflicts(&self) -> String {
        let conflicts = &self.analysis.table.conflicts;
        let mut groups =
            conflicts.chunk_by(|a, b| (&a.productions, a.kind) == (&b.productions, b.kind));
        let explained = groups.by_ref().take(MOST_CONFLICTS_EXPLAINED);
        let mut cards: String = explained.map(|alike| self.conflict(alike)).collect();
        if groups.next().is_some() {
            cards += &html::aside(&format!(
                "The page stops after {MOST_CONFLICTS_EXPLAINED}; <code>ll1gen table</code> lists them all."
            ));
        }
        cards
    }

    fn conflict(&self, alike: &[Conflict]) -> String {
        let Conflict { rule, terminal, kind, ref productions } = alike[0];
        let name = html::rule(&self.spelling, rule);
        let terminals: TerminalSet = alike.iter().map(|conflict| conflict.terminal).collect();
        let reasons = productions.iter().map(|&id| {
            let production = html::production(&self.spelling, id);
            let reason = self.reason(rule, id, terminal);
            format!("<li><code>{production}</code> {reason}</li>")
        });
        let advice = match kind {
            ConflictKind::LeftRecursion => {
                "The rule can start with itself, so a top-down parser cannot tell how often to expand it. Remove the left recursion."
            }
            ConflictKind::FirstFirst => {
                "The alternatives look alike from their first token. Factor out what they share, so that the choice comes later."
            }
            ConflictKind::FirstFollow => {
                "The token may belong to this rule or to what follows it. If this rule should always take it, mark it <code>%greedy</code>."
            }
        };
        format!(
            r#"<div class="card conflict" data-name="{}"><p><strong>{kind}</strong> in row <code>{name}</code>, under <code class="chips">{}</code></p><ul>{}</ul><p class="aside">{advice}</p></div>"#,
            html::escape(&self.spelling.grammar.rules[rule].name),
            html::members(&self.spelling, &terminals),
            reasons.collect::<String>(),
        ) + "\n"
    }

    /// Why the production is in the cell.
    fn reason(&self, rule: RuleId, id: ProductionId, terminal: TerminalId) -> String {
        let production = &self.spelling.grammar.productions[id];
        let first = self.analysis.firsts.of_production(production);
        let token = html::terminal(&self.spelling, terminal);
        if first.terminals.contains(terminal) {
            return format!("can start with <code>{token}</code>");
        }
        let rule = html::rule(&self.spelling, rule);
        format!("can be empty, and <code>{token}</code> is in <code>FOLLOW({rule})</code>")
    }
}
