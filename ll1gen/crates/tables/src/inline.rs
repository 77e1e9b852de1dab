//! Writes rules out where they are used, with their reduce markers.
//!
//! With `b -> x @1 | @2`, the production `a -> b y @3` becomes `x @1 y @3 | @2 y @3`. That leaves
//! the choice between `@1` and `@2` where it was. So the markers are then *delayed* past the symbols
//! after them, and run just before `@3`, when all of the production has been read.

use ll1gen_grammar::analysis::{graph, uses};
use ll1gen_grammar::ordered::Set;
use ll1gen_grammar::{
    Grammar, IdVec, Marker, MarkerId, Occurrence, Production, RuleId, Slot, Symbol,
};
use rustc_hash::FxHashMap;

/// In symbols, markers included.
pub const MAX_SIZE: usize = 1_000_000;

/// The grammar outgrew [`MAX_SIZE`] in this rule.
pub struct TooLarge(pub RuleId);

/// None of `rules` leads back to itself through them alone. They are left with no productions.
pub fn write_out(grammar: &Grammar, rules: &Set<RuleId>) -> Result<Grammar, TooLarge> {
    let mut inner = uses(grammar);
    inner.iter_mut().for_each(|used| used.retain(|it| rules.contains(it)));
    let mut bodies: IdVec<RuleId, Vec<Production>> = IdVec::filled(Vec::new(), grammar.rules.len());
    let mut size = 0;
    for rule in graph::components(&inner).concat() {
        for production in grammar.productions_of(rule) {
            let mut copies = vec![Production { rhs: Vec::new(), ..production.clone() }];
            for occurrence in &production.rhs {
                let Some(used) = occurrence.rule().filter(|it| rules.contains(it)) else {
                    size += copies.len();
                    copies.iter_mut().for_each(|copy| copy.rhs.push(*occurrence));
                    continue;
                };
                for copy in std::mem::take(&mut copies) {
                    for body in &bodies[used] {
                        size += copy.rhs.len() + body.rhs.len();
                        if size > MAX_SIZE {
                            return Err(TooLarge(rule));
                        }
                        let level = production.level.or(body.level).or(copy.level);
                        copies.push(Production {
                            rhs: [&copy.rhs[..], &body.rhs].concat(),
                            level,
                            ..production.clone()
                        });
                    }
                }
            }
            bodies[rule].extend(copies);
        }
    }
    let kept = bodies.iter().flatten().filter(|it| !rules.contains(&it.lhs));
    Ok(grammar.with_productions(kept.cloned()))
}

/// Gives out the markers that have been moved past later symbols, each once.
#[derive(Clone, Default)]
pub struct LateMarkers(FxHashMap<Marker, MarkerId>);

impl LateMarkers {
    /// The marker as it must be to stand after `slots` instead of before them.
    pub fn delay(
        &mut self,
        grammar: &mut Grammar,
        marker: Occurrence,
        slots: impl IntoIterator<Item = Slot>,
    ) -> Occurrence {
        let Some(id) = marker.marker() else { return marker };
        let mut late = grammar.markers[id].clone();
        late.past.extend(slots);
        if late == grammar.markers[id] {
            return marker;
        }
        let id = *self.0.entry(late).or_insert_with_key(|new| grammar.markers.push(new.clone()));
        Occurrence::new(Symbol::Reduce(id), marker.span)
    }
}

/// Moves the markers of each rule for which `waits` holds up to the next marker that is not one.
pub fn delay_markers(grammar: &Grammar, waits: impl Fn(RuleId) -> bool) -> Grammar {
    let (mut delayed, mut late) = (grammar.clone(), LateMarkers::default());
    let stays =
        |it: &Occurrence| it.marker().is_some_and(|id| !waits(grammar.reduction_of(id).rule));
    for (id, production) in grammar.productions.enumerate() {
        let mut rhs = Vec::new();
        for run in production.rhs.split_inclusive(stays) {
            rhs.extend(run.iter().filter(|it| !it.is_marker()));
            for (at, &marker) in run.iter().enumerate().filter(|it| it.1.is_marker()) {
                rhs.push(late.delay(
                    &mut delayed,
                    marker,
                    run[at..].iter().filter_map(|it| grammar.slot(it)),
                ));
            }
        }
        delayed.productions[id].rhs = rhs;
    }
    delayed
}
