//! An LR table as text, JSON and a graph.

use std::fmt::{self, Write};

use serde_json::{Value, json};

use super::Table;
use super::automaton::StateId;
use super::table::Action;
use crate::Spelling;
use crate::format::{Block, Cell, Fit, counted, dot, write_json_list};
use crate::spelling::{braced, columns, live_rules, number, numbered, productions_json};
use ll1gen_grammar::{Id, ProductionId, Slot, TerminalId};

impl Action {
    pub(super) fn text(self, spelling: &Spelling<'_>) -> String {
        match self {
            Self::Shift(state) => format!("shift {}", state.index()),
            Self::Reduce(production) => format!("reduce {}", spelling.production(production)),
            Self::Accept => "accept".to_owned(),
        }
    }

    fn code(self, number: fn(ProductionId) -> usize) -> String {
        match self {
            Self::Shift(state) => format!("s{}", state.index()),
            Self::Reduce(production) => format!("r{}", number(production)),
            Self::Accept => "acc".to_owned(),
        }
    }
}

impl Table {
    pub(super) fn cell_name(
        spelling: &Spelling<'_>,
        state: StateId,
        terminal: TerminalId,
    ) -> String {
        format!("ACTION[{}, {}]", state.index(), spelling.terminal(terminal))
    }

    fn items(&self, spelling: &Spelling<'_>, state: StateId) -> Vec<String> {
        let automaton = &self.automaton;
        let items = automaton.closure(state).into_iter().map(|item| {
            let text = automaton.augmented.dot_text(item.dot, spelling);
            if !automaton.has_lookaheads() {
                return text;
            }
            format!("{text}, {}", braced(spelling.members(&item.lookaheads)))
        });
        items.collect()
    }

    /// `S' -> S` for each entry.
    fn added_productions(&self) -> impl Iterator<Item = String> + '_ {
        let grammar = &self.automaton.augmented.grammar;
        let added = grammar.entries.iter().flat_map(|&start| grammar.productions_of(start));
        added.map(|production| grammar.production_text(production))
    }

    /// Each conflict: the cell, its kind and the actions in it.
    pub(crate) fn conflict_lines<'a>(
        &'a self,
        spelling: &'a Spelling<'_>,
    ) -> impl Iterator<Item = String> + 'a {
        self.conflicts.iter().map(|&(state, terminal)| {
            let actions = self.actions(state, terminal);
            let kind = match actions[0] {
                Action::Shift(_) => "shift/reduce",
                Action::Accept | Action::Reduce(_) => "reduce/reduce",
            };
            let actions: Vec<_> = actions.iter().map(|action| action.text(spelling)).collect();
            let cell = Self::cell_name(spelling, state, terminal);
            format!("{cell} ({kind}): {}", actions.join(", or "))
        })
    }

    pub fn augmented_grammar(&self, spelling: &Spelling<'_>) -> Block<'static> {
        let added = self.added_productions().map(|text| format!("(0) {text}"));
        let own = spelling.grammar.productions.ids().map(|id| numbered(spelling, id));
        Block::List("Augmented grammar".to_owned(), added.chain(own).collect())
    }

    pub fn item_sets<'a>(&'a self, spelling: &'a Spelling<'_>) -> Block<'a> {
        let rows = self.automaton.states.enumerate().map(|(id, state)| {
            let edges = state.edges.iter().map(|&(symbol, to)| {
                format!("on {} to I{}", spelling.symbol(symbol.into()), to.index())
            });
            vec![
                format!("I{}", id.index()).into(),
                Cell::of_lines(self.items(spelling, id)),
                Cell::of_lines(edges.collect()),
            ]
        });
        Block::table("Item sets", ["state", "items", "goes"], rows, Fit::Wrap)
    }

    pub fn action_and_goto<'a>(&'a self, spelling: &'a Spelling<'_>) -> Block<'a> {
        let grammar = spelling.grammar;
        let terminals = columns(grammar);
        let mut header = vec!["state"];
        header.extend(spelling.sentence(&terminals));
        header.extend(live_rules(grammar).map(|rule| grammar.rules[rule].name.as_str()));
        let rows = self.automaton.states.ids().map(move |state| {
            let actions = terminals.iter().map(|&terminal| {
                let actions = self.actions(state, terminal).into_iter();
                Cell::of_entries(actions.map(|action| action.code(number)).collect())
            });
            let gotos = live_rules(grammar).map(|rule| {
                let target = self.target(state, Slot::Rule(rule));
                target.map_or_else(Cell::default, |to| to.index().to_string().into())
            });
            let name = state.index().to_string().into();
            std::iter::once(name).chain(actions).chain(gotos).collect()
        });
        let title = format!("{} table: ACTION, then GOTO", self.automaton.kind);
        Block::table(&title, header, rows, Fit::Split)
    }

    /// `12 states`, and what the declarations did.
    pub(crate) fn summary(&self) -> String {
        let states = counted(self.state_count(), "state");
        match self.settled {
            0 => states,
            settled => format!("{states}; declarations settle {}", counted(settled, "conflict")),
        }
    }

    pub fn verdict(&self, spelling: &Spelling<'_>) -> Block<'static> {
        let (kind, summary) = (self.automaton.kind, self.summary());
        if !self.has_conflicts() {
            return Block::Note(format!("No conflicts: the grammar is {kind} ({summary})."));
        }
        let count = counted(self.conflicts.len(), "conflict");
        let title = format!("{count}: the grammar is not {kind} ({summary})");
        Block::List(title, self.conflict_lines(spelling).collect())
    }

    /// One state at a time, as a large table would fill the memory as one value.
    pub fn write_json(&self, spelling: &Spelling<'_>, out: &mut dyn Write) -> fmt::Result {
        let productions = Value::from(productions_json(spelling));
        let added: Value = self.added_productions().collect();
        write!(out, r#"{{"productions":{productions},"augmented":{added},"states":"#)?;
        let terminals = columns(spelling.grammar);
        write_json_list(self.automaton.states.enumerate(), out, |(id, state), out| {
            let actions = terminals.iter().filter_map(|&terminal| {
                let actions = self.actions(id, terminal);
                let codes: Value = actions.iter().map(|action| action.code(Id::index)).collect();
                (!actions.is_empty()).then_some((spelling.terminal(terminal), codes))
            });
            let gotos = state.edges.iter().filter(|edge| matches!(edge.0, Slot::Rule(_)));
            let gotos = gotos.map(|&(symbol, to)| (spelling.symbol(symbol.into()), to.index()));
            let state = json!({
                "items": self.items(spelling, id),
                "action": actions.collect::<Value>(),
                "goto": gotos.collect::<Value>(),
            });
            write!(out, "{state}")
        })?;
        let (conflicts, settled) = (self.conflicts.len(), self.settled);
        writeln!(out, r#","conflicts":{conflicts},"settled":{settled}}}"#)
    }

    pub fn write_dot(&self, spelling: &Spelling<'_>, out: &mut dyn Write) -> fmt::Result {
        writeln!(out, "digraph automaton {{\n  rankdir=LR;\n  node [shape=box];")?;
        for (id, state) in self.automaton.states.enumerate() {
            let from = id.index();
            let mut lines = self.items(spelling, id);
            lines.insert(0, format!("I{from}"));
            let conflict = self.conflicts.binary_search_by_key(&id, |conflict| conflict.0);
            let style = conflict.map_or("", |_| ", color=red, penwidth=2");
            writeln!(out, "  s{from} [label={}{style}];", dot::lines_label(&lines))?;
            for &(symbol, to) in &state.edges {
                let label = dot::label(spelling.symbol(symbol.into()));
                writeln!(out, "  s{from} -> s{} [label={label}];", to.index())?;
            }
        }
        writeln!(out, "}}")
    }
}
