//! The moves of one parse, as the data that `stepper.js` replays.

use std::collections::BTreeMap;

use serde_json::{Value, json};

use super::html;
use super::tables::Exhibit;
use crate::format::{counted, visible};
use crate::interpret::Move;
use crate::ll::predict;
use crate::parse::{Derivation, Ending, Lexeme, View};
use crate::{Progress, Spelling};
use ll1gen_grammar::{Id, Symbol, TerminalId};

/// The tree is redrawn at every step, which is slow with more.
const MOST_MOVES: usize = 10_000;

/// The parse to show.
pub struct Stepping<'a> {
    pub tokens: Vec<Lexeme<'a>>,
    /// The driver's, where the table alone does not tell them.
    pub moves: Option<Vec<Move>>,
}

pub(super) fn markup(
    tables: &Exhibit<'_>,
    Stepping { tokens, moves }: Stepping<'_>,
    progress: &dyn Progress,
) -> String {
    let spelling = &tables.spelling;
    let start = spelling.grammar.entries[0];
    let tokens = &tokens[..];
    let (moves, ending) = match moves {
        None => predict(spelling, &tables.analysis.table, start, tokens, progress),
        Some(moves) if moves.last() == Some(&Move::Accept) => {
            (moves, Ending::Accepted(Derivation(Vec::new())))
        }
        Some(moves) => {
            let taken = moves.iter().filter(|&&it| it == Move::Match).count();
            (moves, Ending::Stuck(taken))
        }
    };
    let mut productions = BTreeMap::new();
    let steps = moves.iter().take(MOST_MOVES).map_while(|step| match *step {
        Move::Expand(id) => {
            let symbols = spelling.grammar.productions[id].symbols();
            (productions.entry(id.index()))
                .or_insert_with(|| Value::from_iter(symbols.map(|s| symbol(spelling, s))));
            let (mut step, production) = (
                json!({"kind": "expand", "production": id.index()}),
                &spelling.grammar.productions[id],
            );
            if spelling.grammar.is_branch(production.lhs)
                || spelling.grammar.is_asking(production.lhs)
            {
                step["when"] = spelling.grammar.condition_text(production).into();
            }
            Some(step)
        }
        Move::Match => Some(json!({"kind": "match"})),
        _ => None,
    });
    let mut steps: Vec<_> = steps.collect();
    steps.push(last_step(View { spelling, tokens }, steps.len(), &ending));

    let end = (TerminalId::END, "$");
    let tokens = tokens.iter().map(|token| (token.terminal, token.text));
    let tokens = tokens.chain([end]).take(MOST_MOVES + 1).map(|(terminal, text)| {
        let name = spelling.terminal(terminal);
        json!({"text": visible(text), "terminal": name, "column": terminal.index()})
    });
    let data = json!({
        "table": tables.table_id(),
        "start": symbol(spelling, Symbol::Rule(start)),
        "productions": productions,
        "tokens": Value::from_iter(tokens),
        "moves": steps,
    });
    // Nothing in a script element may look like a tag or a comment.
    let data = data.to_string().replace('<', "\\u003c");
    format!(
        "{}<script id=\"trace\" type=\"application/json\">{data}</script>\n<script>\n{}</script>\n{}",
        include_str!("stepper.html"),
        include_str!("stepper.js"),
        html::aside("<kbd>←</kbd> <kbd>→</kbd> step, and <kbd>Home</kbd> <kbd>End</kbd> jump."),
    )
}

fn symbol(spelling: &Spelling<'_>, symbol: Symbol) -> Value {
    let text = spelling.symbol(symbol);
    match symbol {
        Symbol::Rule(rule) => json!({"kind": "r", "text": text, "rule": rule.index()}),
        _ => json!({"kind": "t", "text": text}),
    }
}

fn last_step(view: View<'_>, moves_shown: usize, ending: &Ending) -> Value {
    let message = match (moves_shown < MOST_MOVES).then_some(ending) {
        Some(Ending::Accepted(_)) => {
            let message = "Accept: the stack and the input ran out together.";
            return json!({"kind": "accept", "message": message});
        }
        Some(Ending::Stuck(position)) => {
            let found = match view.tokens.get(*position) {
                Some(token) if token.terminal == TerminalId::INVALID => {
                    format!("“{}” is no token", visible(view.token(*position)))
                }
                Some(_) => format!("{} cannot come here", view.token(*position)),
                None => "the input ends too soon".to_owned(),
            };
            format!("Error: {found}.")
        }
        Some(Ending::Conflict { cell, entries, .. }) => {
            format!("Conflict: {cell} holds {}.", entries.join(" and "))
        }
        _ => format!("The page stops after {}.", counted(MOST_MOVES, "move")),
    };
    json!({"kind": "stop", "message": message})
}
