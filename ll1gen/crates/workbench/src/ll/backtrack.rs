//! Top-down parsing that tries the alternatives in order, and can step back into any earlier
//! choice.
//!
//! Under `S -> a | a b`, on `a b`: try `S -> a`, match `a`, fail at `b` where the input should end,
//! step back, and try `S -> a b`.

use crate::format::{Block, Cell};
use crate::parse::{Derivation, Ending, Lexeme, View};
use crate::{Budget, Progress};
use ll1gen_grammar::analysis::{Firsts, left_recursive_groups, reachable};
use ll1gen_grammar::{Grammar, IdVec, ProductionId, RuleId, Symbol, TerminalId, id_type};

const STEPS: usize = 5_000_000;

/// Productions that lead from a reachable rule back to itself before any token.
pub fn left_recursion(grammar: &Grammar) -> Option<Vec<ProductionId>> {
    let (firsts, reached) = (Firsts::new(grammar), reachable(grammar));
    let groups = left_recursive_groups(grammar, &firsts);
    let group = groups.iter().filter(|group| reached[group[0]]).min()?;
    // Each rule of the group can start with another, so a walk must come round.
    let (mut rule, mut walk) = (group[0], Vec::new());
    let mut left_at = IdVec::filled(None, grammar.rules.len());
    while left_at[rule].is_none() {
        left_at[rule] = Some(walk.len());
        let (production, corner) = grammar.rules[rule].productions.iter().find_map(|&id| {
            let leading = firsts.leading(&grammar.productions[id].rhs);
            let mut corners = leading.iter().filter_map(|it| it.rule());
            Some((id, corners.find(|corner| group.binary_search(corner).is_ok())?))
        })?;
        walk.push(production);
        rule = corner;
    }
    Some(walk.split_off(left_at[rule]?))
}

id_type!(FrameId);

/// Stacks share their lower parts, so saving one costs nothing.
#[derive(Clone, Copy)]
struct Frame {
    symbol: Symbol,
    below: Option<FrameId>,
}

#[derive(Clone, Copy)]
struct Configuration {
    top: Option<FrameId>,
    position: usize,
}

#[derive(Clone, Copy)]
enum Event {
    Try(ProductionId),
    Match,
    Fail,
    /// Gives up this production.
    Back(ProductionId),
    Accept,
}

/// A rule that was expanded, and how.
struct Choice {
    state: Configuration,
    production: ProductionId,
    /// The index of the first alternative that is still untried.
    untried: usize,
}

#[derive(Default)]
pub struct Search {
    frames: IdVec<FrameId, Frame>,
    events: Vec<(Configuration, Event)>,
}

impl Search {
    /// The grammar must not be left-recursive.
    pub fn run(
        &mut self,
        grammar: &Grammar,
        tokens: &[Lexeme<'_>],
        progress: &dyn Progress,
    ) -> Ending {
        let mut budget = Budget::new("backtracking", STEPS, progress);
        let mut state =
            Configuration { top: self.push(None, Symbol::Rule(grammar.entries[0])), position: 0 };
        let mut choices: Vec<Choice> = Vec::new();
        let (mut furthest, mut untried) = (0, 0);
        // The first alternative from `untried` on that declarations allow before the next token.
        let alternative = |rule: RuleId, untried: usize, position: usize| {
            let next = Lexeme::terminal_at(tokens, position);
            let mut productions = grammar.rules[rule].productions.iter().enumerate().skip(untried);
            productions.find(|&(_, &id)| !grammar.productions[id].unless.contains(next))
        };
        loop {
            if let Err(limit) = budget.spend(1) {
                return Ending::Stopped(limit);
            }
            furthest = furthest.max(state.position);
            let next = Lexeme::terminal_at(tokens, state.position);
            let frame = state.top.map(|top| self.frames[top]);
            let below = frame.and_then(|frame| frame.below);
            match frame.map(|frame| frame.symbol) {
                None if next == TerminalId::END => {
                    self.events.push((state, Event::Accept));
                    let productions = choices.iter().map(|choice| choice.production);
                    return Ending::Accepted(Derivation(productions.collect()));
                }
                Some(Symbol::Terminal(terminal)) if terminal == next => {
                    self.events.push((state, Event::Match));
                    (state.top, state.position) = (below, state.position + 1);
                    continue;
                }
                Some(Symbol::Rule(rule)) => {
                    let from = std::mem::take(&mut untried);
                    if let Some((index, &production)) = alternative(rule, from, state.position) {
                        self.events.push((state, Event::Try(production)));
                        choices.push(Choice { state, production, untried: index + 1 });
                        let symbols = grammar.productions[production].symbols().rev();
                        state.top = symbols.fold(below, |below, symbol| self.push(below, symbol));
                        continue;
                    }
                }
                _ => {}
            }
            self.events.push((state, Event::Fail));
            let has_more = |choice: &Choice| {
                let rule = grammar.productions[choice.production].lhs;
                alternative(rule, choice.untried, choice.state.position).is_some()
            };
            let Some(choice) = std::iter::from_fn(|| choices.pop()).find(has_more) else {
                return Ending::Stuck(furthest);
            };
            (state, untried) = (choice.state, choice.untried);
            self.events.push((state, Event::Back(choice.production)));
        }
    }

    fn push(&mut self, below: Option<FrameId>, symbol: Symbol) -> Option<FrameId> {
        Some(self.frames.push(Frame { symbol, below }))
    }

    pub fn trace<'a>(&'a self, view: View<'a>) -> Block<'a> {
        let spelling = view.spelling;
        let rows = self.events.iter().map(move |&(state, event)| {
            let frames = std::iter::successors(state.top, |&frame| self.frames[frame].below);
            let symbols = frames.map(|frame| self.frames[frame].symbol);
            let wanted = state.top.map_or("$", |top| spelling.symbol(self.frames[top].symbol));
            let output: Cell = match event {
                Event::Try(id) => format!("try {}", spelling.production(id)).into(),
                Event::Match => format!("match {wanted}").into(),
                Event::Fail => {
                    let found = view.token(state.position);
                    Cell::marked(format!("fail: expected {wanted}, found {found}"))
                }
                Event::Back(id) => format!("step back from {}", spelling.production(id)).into(),
                Event::Accept => "accept".into(),
            };
            vec![view.symbol_stack(symbols), view.input(state.position), output]
        });
        View::table(["stack", "input", "output"], rows)
    }
}
