//! The edits that settle a conflict with a greedy phrase, or with a test.

use ll1gen_grammar::analysis::Firsts;
use ll1gen_grammar::diagnostic::{Source, Span};
use ll1gen_grammar::{Grammar, Notation, Occurrence, Production, ReductionId, Slot};

use super::example::Example;
use super::fix::Fix;
use super::trees::Trees;
use crate::messages::Advice;

/// Of the phrases that end, and of those that start.
const MAX_PHRASES: usize = 3;

/// The alternative as written, and its symbols.
fn alternative(written: &Grammar, id: ReductionId) -> Option<(&Production, Vec<&Occurrence>)> {
    let is_own =
        |it: &Occurrence| it.marker().is_some_and(|it| written.markers[it].reduction == id);
    let production = written.productions.iter().find(|it| it.rhs.iter().any(is_own))?;
    let symbols =
        production.rhs.iter().take_while(|it| !is_own(it)).filter(|it| written.slot(it).is_some());
    Some((production, symbols.collect()))
}

/// For an ambiguity: a phrase that one way ends at the point of doubt, or that the other starts there.
pub(super) fn greedy_phrases(written: &Grammar, source: &Source, trees: &Trees<'_>) -> Vec<Fix> {
    let side = trees.taking_side();
    let (mut ending, starting) =
        (trees.phrases_at_point(1 - side, false), trees.phrases_at_point(side, true));
    // Between two that matter may lie a tower of `sum = product`.
    if ending.len() > 2 * MAX_PHRASES {
        let going_on = trees.taker(side).map(|it| Slot::Rule(written.reductions[it].rule));
        ending.retain(|&(id, _)| match &written.reductions[id].operands[..] {
            [only] => Some(only.slot) == going_on,
            _ => true,
        });
    }
    // The innermost are mostly too small to go on.
    ending.truncate(2 * MAX_PHRASES);
    ending.reverse();
    let fix = |(id, position): (ReductionId, usize)| {
        let symbols = alternative(written, id)?.1;
        // A list's own slot is not among its symbols.
        let missing = written.reductions[id].operands.len() - symbols.len();
        let place =
            symbols.get(position.checked_sub(missing)?).filter(|it| !it.reading.greedy)?.span;
        let phrase = source.text.get(place.range())?.to_owned();
        let insertions = vec![(place.start(), " %greedy ".to_owned())];
        Some(Fix { advice: Advice::GreedyPhrase { phrase, place }, insertions })
    };
    ending.into_iter().chain(starting.into_iter().take(MAX_PHRASES)).filter_map(fix).collect()
}

/// For two sentences: a `&` for what tells them apart. For one: a `!` that leaves its first token to
/// the alternative that starts with nothing else.
pub(super) fn tests(
    written: &Grammar,
    source: &Source,
    example: &Example,
    trees: &Trees<'_>,
) -> Vec<Fix> {
    let Some(rivals) = trees.rival_alternatives().filter(|_| written.notation == Notation::Full)
    else {
        return Vec::new();
    };
    let firsts = Firsts::new(written);
    let fix = |side: usize| {
        let ((id, token, telling), other) = (rivals[side], rivals[1 - side].0);
        let ((production, symbols), (rival, _)) =
            (alternative(written, id)?, alternative(written, other)?);
        let starters = |it: &Production| firsts.of_production(it).terminals.len();
        let texts = symbols.iter().take(telling).map(|it| source.text.get(it.span.range()));
        let test = match &texts.collect::<Option<Vec<_>>>()?[..] {
            _ if example.ambiguous && starters(production) > 1 && starters(rival) == 1 => {
                format!("!{}", written.terminal_text(token))
            }
            [] => return None,
            [only] => format!("&{only}"),
            several => format!("&({})", several.join(" ")),
        };
        let place = Span::new(production.span.start(), symbols.first()?.span.end());
        let insertions = vec![(place.start(), format!(" {test} "))];
        Some(Fix { advice: Advice::Test { test, place }, insertions })
    };
    // The alternative with more symbols to its test is the particular one, and the other the default.
    let first = usize::from(rivals[1].2 > rivals[0].2);
    [first, 1 - first].into_iter().filter_map(fix).collect()
}
