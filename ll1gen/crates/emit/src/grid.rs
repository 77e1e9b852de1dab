//! The table as a course prints it, for a comment: numbered productions, and a grid of the numbers.
//!
//! A grid grows with rules times tokens, so a large table is instead a list of each rule's
//! productions with the tokens that choose them.

use ll1gen_grammar::{Grammar, IdVec, Origin, ProductionId, TerminalId, TerminalSet};

const MAX_WIDTH: usize = 116;
const MAX_ROWS: usize = 40;
const MAX_LISTED: usize = 3;
pub(super) const MAX_PRODUCTIONS: usize = 500;

pub(super) const PACKED: &str =
    "It is large, and so packed as numbers. `ll1gen table --rewritten` shows it.";

pub(super) fn lines(grammar: &Grammar, predict: &IdVec<ProductionId, TerminalSet>) -> Vec<String> {
    let rules = Vec::from_iter(grammar.rules.iter().filter(|rule| !rule.productions.is_empty()));
    let mut columns = Vec::from_iter(grammar.terminals.ids());
    columns.retain(|&token| predict.iter().any(|set| set.contains(token)));
    columns.sort_by_key(|&token| token == TerminalId::END);
    let name = |token| grammar.terminal_text(token);

    let (mut numbered, mut list) = (Vec::new(), Vec::new());
    let mut grid =
        vec![Vec::from_iter([String::new()].into_iter().chain(columns.iter().map(|&it| name(it))))];
    for rule in &rules {
        let first = numbered.len() + 1;
        list.push(rule.name.clone());
        for (number, &id) in (first..).zip(&rule.productions) {
            let production = &grammar.productions[id];
            numbered.push(format!("{number:>2}  {}", grammar.production_text(production)));
            let mut tokens = Vec::from_iter(predict[id].iter().take(MAX_LISTED).map(name));
            tokens.extend((predict[id].len() > MAX_LISTED).then(|| "…".to_owned()));
            let symbols = grammar.sequence_text(production.symbols());
            list.push(format!("  {number}  {symbols}   on {}", tokens.join(" ")));
        }
        let cell = |&token: &TerminalId| {
            let chosen = rule.productions.iter().position(|&id| predict[id].contains(token));
            chosen.map_or(".".to_owned(), |at| (first + at).to_string())
        };
        if rules.len() <= MAX_ROWS {
            grid.push([rule.name.clone()].into_iter().chain(columns.iter().map(cell)).collect());
        }
    }
    let grid = aligned(&grid);
    if rules.len() > MAX_ROWS || grid[0].chars().count() > MAX_WIDTH {
        list.insert(
            0,
            "Too large for a grid. `ll1gen table --rewritten` has all the tokens of each.".into(),
        );
        return list;
    }
    [numbered, vec![String::new()], grid].concat()
}

/// Only the items of each state's row, as the rest is in the code.
pub(super) fn outcome_rows(grammar: &Grammar) -> Vec<String> {
    let intro = "A row stands for a place in the rules. `ll1gen table --rewritten` shows them all.";
    let states = grammar
        .rules
        .iter()
        .filter(|rule| matches!(rule.origin, Origin::State { .. }) && !rule.productions.is_empty());
    let lines = states.take(MAX_ROWS).flat_map(|rule| {
        let items = rule.doc.iter().take(MAX_LISTED).map(|item| format!("  {item}"));
        [rule.name.clone()]
            .into_iter()
            .chain(items)
            .chain((rule.doc.len() > MAX_LISTED).then(|| "  …".into()))
    });
    [intro.to_owned()].into_iter().chain(lines).collect()
}

fn aligned(rows: &[Vec<String>]) -> Vec<String> {
    let width = |column: usize| rows.iter().map(|row| row[column].chars().count()).max();
    let widths = Vec::from_iter((0..rows[0].len()).filter_map(width));
    let pad = |(cell, width): (&String, &usize)| {
        cell.clone() + &" ".repeat(width + 2 - cell.chars().count())
    };
    rows.iter().map(|row| row.iter().zip(&widths).map(pad).collect()).collect()
}

#[cfg(test)]
mod tests {
    use ll1gen_grammar::analysis::Analysis;
    use ll1gen_grammar::diagnostic::Source;

    fn table(text: &str) -> Vec<String> {
        let grammar = ll1gen_syntax::read(&Source::new("g.ll1", text)).0.unwrap();
        let lines = super::lines(&grammar, &Analysis::new(&grammar).table.predict);
        lines.iter().map(|line| line.trim_end().to_owned()).collect()
    }

    #[test]
    fn a_small_table_is_a_grid() {
        let wanted = [" 1  S -> ( S ) S", " 2  S -> ε", "", "   (  )  $", "S  1  2  2"];
        assert_eq!(table("S -> ( S ) S | ε"), wanted);
    }

    #[test]
    fn a_wide_table_is_a_list() {
        let words = Vec::from_iter((0..30).map(|number| format!("w{number}")));
        let lines = table(&format!("S -> W S | ε\nW -> {}", words.join(" | ")));
        let wanted = ["S", "  1  W S   on w0 w1 w2 …", "  2  ε   on $", "W", "  3  w0   on w0"];
        assert_eq!(lines[1..6], wanted);
    }
}
