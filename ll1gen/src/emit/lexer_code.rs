//! The lexer's DFA compiled to nested matches.
//!
//! It never backs up. Where it would have to, and for tokens that scan, change the mode or need a
//! character's class, it gives `None` and the table reads the token again.

use proc_macro2::{Literal, Span, TokenStream};
use quote::quote;
use syn::Lifetime;

use super::Emitter;
use super::lexer_table::Edge;
use crate::grammar::{Id, IdVec};
use crate::lexer::StateId;
use std::collections::BTreeMap;

/// A state that several paths reach is written out for each, so branches are cut to a size.
const DEPTHS: [usize; 7] = [24, 12, 8, 6, 4, 2, 1];
const STATES_IN_ALL: usize = 2000;
const STATES_IN_ANY_BRANCH: usize = 40;
/// A run with more ranges is quicker byte by byte.
const MAX_RUN_RANGES: usize = 5;

/// A state on the way to the one being written, and whether anything jumps back to it.
struct Enclosing {
    state: StateId,
    is_loop: bool,
}

struct Compiler<'a> {
    emitter: &'a Emitter<'a>,
    edges: IdVec<StateId, Option<std::rc::Rc<BTreeMap<StateId, Edge>>>>,
    path: Vec<Enclosing>,
    max_depth: usize,
    states_left: usize,
    size: usize,
}

impl Emitter<'_> {
    /// Also returns how many states were written.
    pub fn lexer_code(&self) -> (TokenStream, usize) {
        let edges = IdVec::filled(None, self.lexer.dfa.states.len());
        let mut compiler = Compiler {
            emitter: self,
            edges,
            path: Vec::new(),
            max_depth: 0,
            states_left: 0,
            size: 0,
        };
        let mut bodies: Vec<_> = self
            .grammar
            .modes
            .ids()
            .map(|mode| compiler.start(self.lexer.start(mode)))
            .collect();
        let modes = self.names.modes.iter();
        let body = if bodies.len() == 1 {
            bodies.remove(0)
        } else {
            quote!(match mode { #(Mode::#modes => #bodies,)* })
        };
        let gap = self.printer.gap();
        let code = quote! {
            #gap
            /// The same automaton as code. `None` leaves the token to the table.
            impl Tables {
                #[cfg_attr(not(debug_assertions), inline(always))]
                pub fn quick_token(&self, mode: Mode, input: &str, start: usize) -> Option<(T, usize)> {
                    use super::lexer::run_end;
                    let bytes = input.as_bytes();
                    let mut at = start + 1;
                    #body
                }
            }
        };
        (code, compiler.size)
    }
}

fn byte(letter: char) -> Literal {
    Literal::byte_character(letter as u8)
}

fn byte_patterns(ranges: &[(char, char)]) -> TokenStream {
    let patterns = ranges.iter().map(|&(low, high)| {
        let (first, last) = (byte(low), byte(high));
        if low == high {
            quote!(#first)
        } else {
            quote!(#first..=#last)
        }
    });
    quote!(#(#patterns)|*)
}

fn ascii_complement(ranges: &[(char, char)]) -> Vec<(char, char)> {
    let starts = std::iter::once(0).chain(ranges.iter().map(|range| range.1 as u8 + 1));
    let ends = ranges.iter().map(|range| range.0 as u8).chain([0x80]);
    starts
        .zip(ends)
        .filter(|(start, end)| start < end)
        .map(|(start, end)| (start.into(), (end - 1).into()))
        .collect()
}

fn label(state: StateId) -> Lifetime {
    Lifetime::new(&format!("'state_{}", state.index()), Span::call_site())
}

impl Compiler<'_> {
    fn edges(&mut self, state: StateId) -> std::rc::Rc<BTreeMap<StateId, Edge>> {
        self.edges[state]
            .get_or_insert_with(|| self.emitter.edges(state).into())
            .clone()
    }

    fn start(&mut self, state: StateId) -> TokenStream {
        let edges = self.edges(state);
        let allowed = STATES_IN_ANY_BRANCH
            .max(STATES_IN_ALL / edges.len().max(1) / self.emitter.grammar.modes.len());
        let mut arms = Vec::new();
        for (&next, edge) in edges
            .iter()
            .filter(|(_, edge)| !edge.ascii.is_empty() || edge.takes_all_wide())
        {
            let body = DEPTHS.into_iter().find_map(|depth| {
                (self.max_depth, self.states_left) = (depth, allowed.min(STATES_IN_ALL / 8));
                self.path.clear();
                let before = self.states_left;
                self.state(next)
                    .inspect(|_| self.size += before - self.states_left)
            });
            let Some(body) = body else { continue };
            let patterns = byte_patterns(&edge.ascii);
            arms.extend((!edge.ascii.is_empty()).then(|| quote!(#patterns => { #body })));
            if edge.takes_all_wide() {
                arms.push(
                    quote!(first @ 0x80.. => { at = start + first.leading_ones() as usize; #body }),
                );
            }
        }
        quote!(match *bytes.get(start)? { #(#arms)* _ => None, })
    }

    /// Statements for having reached `state`, with `at` past the bytes read. `None` if too large.
    fn state(&mut self, state: StateId) -> Option<TokenStream> {
        if let Some(enclosing) = self
            .path
            .iter_mut()
            .find(|enclosing| enclosing.state == state)
        {
            enclosing.is_loop = true;
            let label = label(state);
            return Some(quote!(continue #label;));
        }
        if self.path.len() == self.max_depth {
            return Some(quote!(None));
        }
        self.states_left = self.states_left.checked_sub(1)?;
        self.path.push(Enclosing {
            state,
            is_loop: false,
        });
        let edges = self.edges(state);
        let run = edges.get(&state).and_then(run_over);
        let mut arms = Vec::new();
        for (&next, edge) in edges
            .iter()
            .filter(|(next, _)| **next != state || run.is_none())
        {
            if !edge.ascii.is_empty() {
                let (patterns, body) = (byte_patterns(&edge.ascii), self.state(next)?);
                arms.push(match self.is_final(next) {
                    true => {
                        let token = self.accept(next, quote!(at + 1));
                        quote!(Some(#patterns) => #token,)
                    }
                    false => quote!(Some(#patterns) => { at += 1; #body }),
                });
            }
            if edge.takes_all_wide() {
                let body = self.state(next)?;
                arms.push(
                    quote!(Some(first @ 0x80..) => { at += first.leading_ones() as usize; #body }),
                );
            }
        }
        let accepts = self.emitter.lexer.dfa.states[state].accepts.is_some();
        if accepts
            && edges
                .values()
                .any(|edge| !edge.wide.is_empty() && !edge.takes_all_wide())
        {
            arms.push(quote!(Some(0x80..) => None,));
        }
        let token = self.accept(state, quote!(at));
        let choice = if arms.is_empty() {
            token
        } else {
            quote!(match bytes.get(at) { #(#arms)* _ => #token, })
        };
        let label = label(state);
        Some(match self.path.pop()?.is_loop {
            true => quote!(#label: loop { #run break #choice; }),
            false => quote!(#run #choice),
        })
    }

    fn is_final(&self, state: StateId) -> bool {
        self.emitter.lexer.dfa.states[state].edges.is_empty()
    }

    fn accept(&self, state: StateId, end: TokenStream) -> TokenStream {
        let lexer = self.emitter.lexer;
        let is_plain =
            |&rule: &_| lexer.rules[rule].scan.is_none() && lexer.rules[rule].change.is_none();
        let Some(rule) = lexer.dfa.states[state].accepts.filter(is_plain) else {
            return quote!(None);
        };
        let kind = self
            .emitter
            .kind_of_match(rule, quote!(&bytes[start..#end]));
        quote!(Some((#kind, #end)))
    }
}

/// A statement that passes over all that a state's edge to itself takes.
fn run_over(edge: &Edge) -> Option<TokenStream> {
    let until = edge.takes_all_wide();
    let ranges = if until {
        ascii_complement(&edge.ascii)
    } else {
        edge.ascii.clone()
    };
    let pairs = ranges.iter().map(|&(low, high)| {
        let (low, high) = (byte(low), byte(high));
        quote!((#low, #high))
    });
    (!edge.ascii.is_empty() && ranges.len() <= MAX_RUN_RANGES)
        .then(|| quote!(at = run_end(bytes, at, [#(#pairs),*], #until);))
}
