//! Railroad diagrams of the rules as written, with groups and repetitions drawn in place.

use railroad::{
    Choice, Diagram, Empty, Link, MultiChoice, Node, NonTerminal, Optional, Repeat, Sequence,
    SimpleEnd, SimpleStart, Stack, Terminal,
};

use ll1gen_grammar::{Grammar, Id, Origin, RuleId, Symbol};

type Track = Box<dyn Node>;

/// A sequence that is wider than this many pixels goes on in a new row.
const ROW_WIDTH: i64 = 1000;
/// A choice among more single symbols than this is set in columns.
const COLUMN_HEIGHT: usize = 7;
/// Groups nested deeper than this appear by name. Drawing recurses, and slows with depth.
const DEEPEST_GROUP: usize = 12;

pub(super) fn has_diagram(grammar: &Grammar, rule: RuleId) -> bool {
    !matches!(grammar.rules[rule].origin, Origin::Helper { .. })
}

pub(super) fn anchor(rule: RuleId) -> String {
    format!("rule-{}", rule.index())
}

pub(super) fn svg(grammar: &Grammar, rule: RuleId) -> String {
    let body = choice(grammar, &alternatives(grammar, rule), 0);
    let parts: Vec<Track> = vec![Box::new(SimpleStart), body, Box::new(SimpleEnd)];
    let mut diagram = Diagram::new(Sequence::new(parts));
    let width = diagram.compute_geometry().width;
    diagram.attr("width".to_owned()).or_insert(width.to_string());
    diagram.to_string()
}

fn alternatives(grammar: &Grammar, rule: RuleId) -> Vec<Vec<Symbol>> {
    let productions = grammar.productions_of(rule);
    productions.map(|p| p.symbols().collect()).collect()
}

fn choice(grammar: &Grammar, alternatives: &[Vec<Symbol>], depth: usize) -> Track {
    let solid = alternatives.iter().filter(|symbols| !symbols.is_empty());
    let mut tracks: Vec<_> = solid.map(|s| sequence(grammar, s, depth)).collect();
    let is_optional = tracks.len() < alternatives.len();
    let track: Track = match tracks.len() {
        0 => return Box::new(Empty),
        1 => tracks.remove(0),
        count if count > COLUMN_HEIGHT && alternatives.iter().all(|s| s.len() <= 1) => {
            let height = count.div_ceil(count.div_ceil(COLUMN_HEIGHT).min(4));
            let mut tracks = tracks.into_iter();
            let columns = (0..count.div_ceil(height))
                .map(|_| tracks.by_ref().take(height).collect::<Vec<_>>());
            Box::new(MultiChoice::from_iter(columns))
        }
        _ => Box::new(Choice::new(tracks)),
    };
    if is_optional { Box::new(Optional::new(track)) } else { track }
}

fn sequence(grammar: &Grammar, symbols: &[Symbol], depth: usize) -> Track {
    if let [element, Symbol::Rule(more)] = *symbols
        && let Some(separator) = separator(grammar, element, more)
    {
        let back = sequence(grammar, &separator, depth);
        return Box::new(Repeat::new(symbol(grammar, element, depth), back));
    }
    let mut rows: Vec<Vec<Track>> = Vec::new();
    let mut width = 0;
    for &next in symbols {
        let track = symbol(grammar, next, depth);
        let more = track.compute_geometry().width + 10;
        width += more;
        match rows.last_mut() {
            Some(row) if width <= ROW_WIDTH => row.push(track),
            _ => {
                rows.push(vec![track]);
                width = more;
            }
        }
    }
    match rows.len() {
        0 => Box::new(Empty),
        1 if symbols.len() == 1 => rows.remove(0).remove(0),
        1 => Box::new(Sequence::new(rows.remove(0))),
        _ => Box::new(Stack::from_iter(rows.into_iter().map(Sequence::new))),
    }
}

/// What stands between the elements, if `more` is the helper `more -> separator element more | ε`.
fn separator(grammar: &Grammar, element: Symbol, more: RuleId) -> Option<Vec<Symbol>> {
    if has_diagram(grammar, more) {
        return None;
    }
    let ending = [element, Symbol::Rule(more)];
    let mut alternatives = alternatives(grammar, more).into_iter();
    alternatives.find_map(|symbols| Some(symbols.strip_suffix(&ending)?.to_vec()))
}

fn symbol(grammar: &Grammar, symbol: Symbol, depth: usize) -> Track {
    let label = grammar.symbol_text(symbol);
    let Symbol::Rule(rule) = symbol else {
        return Box::new(Terminal::new(label));
    };
    if has_diagram(grammar, rule) {
        let target = format!("#{}", anchor(rule));
        Box::new(Link::new(NonTerminal::new(label), target))
    } else if depth < DEEPEST_GROUP {
        choice(grammar, &alternatives(grammar, rule), depth + 1)
    } else {
        Box::new(NonTerminal::new(label))
    }
}
