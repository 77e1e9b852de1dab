//! Where yacc would settle a conflict by default, for a grammar that is being imported.

use ll1gen_grammar::analysis::Shortest;
use ll1gen_grammar::diagnostic::Span;
use ll1gen_grammar::{Grammar, Symbol, TerminalId};

use crate::states::{Action, Decisive, PeekBudget, States};

const SENTENCES_TRIED: usize = 600;
const MAX_EXPANSIONS: usize = 5000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Looking {
    OneToken,
    /// As far as ll1gen does by itself.
    Further,
}

#[derive(Default)]
pub struct Choices {
    /// The tokens that are shifted rather than reduce.
    pub shifts: Vec<Span>,
    /// The alternatives that are reduced rather than a later one.
    pub reductions: Vec<Span>,
    /// The alternatives whose level has settled something, but is not that of their last token.
    pub borrowed_levels: Vec<Span>,
    pub is_settled: bool,
}

/// `None` if the states cannot be built. Calls that share their `steps` share one limit.
pub fn default_choices(written: &Grammar, looking: Looking, steps: &mut usize) -> Option<Choices> {
    crate::faults(written).is_empty().then_some(())?;
    let in_place = crate::top_down::inlined(written).ok()?.0;
    let mut states = States::with_decisive(&in_place, Decisive::new(), steps).ok()?;
    if looking == Looking::Further {
        states.look_further(PeekBudget::FULL);
    }
    let (bnf, mut choices) =
        (&states.bnf, Choices { is_settled: states.conflicts.is_empty(), ..Choices::default() });
    let alternative = |production| bnf.reduction(production).map(|it| &bnf.grammar.reductions[it]);
    for conflict in &states.conflicts {
        let shifting =
            states.shifting(conflict.state, conflict.token).filter_map(|it| bnf.next(it));
        let reduced = conflict
            .actions
            .iter()
            .filter_map(|it| if let Action::Reduce(it) = it { alternative(*it) } else { None });
        match conflict.actions.contains(&Action::Shift) {
            true => choices.shifts.extend(shifting.map(|it| it.span)),
            false => {
                let is_written =
                    |rule| bnf.grammar.rules[rule].origin == ll1gen_grammar::Origin::Written;
                let places = Vec::from_iter(reduced.map(|it| (it.span, is_written(it.rule))));
                // No mark on an alternative can choose between two ways through it.
                let has_rival = |span| places.iter().any(|it| it.0 != span);
                choices.reductions.extend(
                    places.iter().filter(|it| it.1 && has_rival(it.0)).map(|it| it.0).min(),
                );
            }
        }
    }
    for production in states.decisions.iter().map(|it| it.complete) {
        let last = bnf.symbols(production).iter().rev().find_map(|it| it.terminal());
        if bnf.grammar.productions[production].level.is_none()
            && last.is_some_and(|it| bnf.grammar.terminals[it].level.is_none())
        {
            choices.borrowed_levels.extend(alternative(production).map(|it| it.span));
        }
    }
    Some(choices)
}

/// A sentence of `written` that its table refuses. Ever longer ones are derived, the same on every run.
pub fn lost_sentence(written: &Grammar) -> Option<Vec<TerminalId>> {
    written.productions.iter().flat_map(|it| &it.rhs).find(|it| it.reading.greedy)?;
    let table = crate::table(written)?;
    let (shortest, mut seed) = (Shortest::new(written), 1u64);
    let mut below = |count: usize| {
        seed = seed.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (seed >> 33) as usize % count
    };
    let mut sentence = |free_choices: usize| {
        let entry = written.entries[below(written.entries.len())];
        let (mut pending, mut tokens, mut expansions) = (vec![Symbol::Rule(entry)], Vec::new(), 0);
        while let Some(symbol) = pending.pop() {
            if let Symbol::Terminal(token) = symbol {
                tokens.push(token);
            }
            let Symbol::Rule(rule) = symbol else { continue };
            let all = &written.rules[rule].productions;
            let chosen = match expansions {
                MAX_EXPANSIONS => return None,
                _ if expansions < free_choices => all[below(all.len())],
                _ => shortest.production(rule)?,
            };
            expansions += 1;
            pending.extend(written.productions[chosen].symbols().rev());
        }
        Some(tokens)
    };
    (0..SENTENCES_TRIED).filter_map(|it| sentence(it / 4)).find(|it| !table.accepts(it))
}
