//! The lexer's DFA as a table, for errors and for the tokens that the compiled lexer leaves.

use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};

use super::Emitter;
use ll1gen_grammar::ordered::{Map, Set};
use ll1gen_grammar::{Case, Id, ModeChange};
use ll1gen_lexer::{ClassId, StateId, TokenRuleId};

/// An edge with more ranges beyond ASCII than this looks its characters up in the table of classes.
const MAX_WIDE_RANGES: usize = 6;
const FIRST_WIDE: char = '\u{80}';

pub(super) fn number(value: usize) -> Literal {
    Literal::usize_unsuffixed(value)
}

fn any_state(states: impl IntoIterator<Item = StateId>) -> TokenStream {
    let numbers = states.into_iter().map(|state| number(state.index()));
    quote!(#(#numbers)|*)
}

/// A pattern for any of the ranges, such as `'_' | 'a'..='z'`.
pub(super) fn patterns<'a>(
    ranges: impl IntoIterator<Item = &'a (char, char)>,
    literal: fn(char) -> Literal,
) -> TokenStream {
    let patterns = ranges.into_iter().map(|&(low, high)| {
        let (first, last) = (literal(low), literal(high));
        if low == high { quote!(#first) } else { quote!(#first..=#last) }
    });
    quote!(#(#patterns)|*)
}

/// The characters that lead to one state.
#[derive(Default)]
pub(super) struct Edge {
    pub ascii: Vec<(char, char)>,
    pub wide: Vec<(char, char)>,
    wide_classes: Set<ClassId>,
}

fn extend(ranges: &mut Vec<(char, char)>, low: char, high: char) {
    match ranges.last_mut() {
        Some(last) if (last.1..=low).nth(1) == Some(low) => last.1 = high,
        _ => ranges.push((low, high)),
    }
}

impl Edge {
    pub fn takes_all_wide(&self) -> bool {
        self.wide == [(FIRST_WIDE, char::MAX)]
    }
}

impl Emitter<'_> {
    pub fn edges(&self, state: StateId) -> Map<StateId, Edge> {
        let dfa = &self.lexer.dfa;
        let mut edges: Map<StateId, Edge> = Map::new();
        for (low, high, class) in dfa.alphabet.ranges() {
            let Some(next) = dfa.states[state].next(class) else {
                continue;
            };
            let edge = edges.get_or_default(next);
            if low < FIRST_WIDE {
                extend(&mut edge.ascii, low, high.min('\x7F'));
            }
            if high >= FIRST_WIDE {
                extend(&mut edge.wide, low.max(FIRST_WIDE), high);
                edge.wide_classes.insert(class);
            }
        }
        edges
    }

    pub fn lexer_table(&self) -> TokenStream {
        let dfa = &self.lexer.dfa;
        let modes: Vec<_> = self.names.modes.iter().collect();
        let starts = self.grammar.modes.ids().map(|mode| number(self.lexer.start(mode).index()));
        let mut needs_classes = false;
        let mut rows = Vec::new();
        for state in dfa.states.ids() {
            for (next, edge) in self.edges(state) {
                let (state, next) = (number(state.index()), number(next.index()));
                let is_listed = edge.wide.len() <= MAX_WIDE_RANGES;
                let listed = edge.ascii.iter().chain(edge.wide.iter().filter(|_| is_listed));
                let patterns = patterns(listed, Literal::character);
                rows.extend((!patterns.is_empty()).then(|| quote!((#state, #patterns) => #next,)));
                if !is_listed {
                    needs_classes = true;
                    let classes = edge.wide_classes.iter().map(|class| number(class.index()));
                    rows.push(quote!((#state, '\u{80}'..) if matches!(class_of(letter), #(#classes)|*) => #next,));
                }
            }
        }
        let next_state = match rows.is_empty() {
            true => quote!(let _ = (state, letter); None),
            false => {
                quote!(let next = match (state, letter) { #(#rows)* _ => return None, }; Some(next))
            }
        };
        let text = parameter("text", !self.lexer.keywords.is_empty());
        let classes = needs_classes.then(|| self.class_table());
        let (accepts, lexeme, inside) = (self.accepts(), self.lexemes(), self.insides());
        let compared =
            (self.features.context && self.features.modes).then(|| quote!(, PartialEq, Eq));
        let contests = self.contests();
        let (scanners, keywords) = (self.scanners(), self.keyword_lookups());
        quote! {
            pub type LexState = u16;

            #[derive(Clone, Copy #compared)]
            pub enum Mode { #(#modes,)* }

            /// The lexer's automaton.
            impl Tables {
                pub fn first_state(&self, mode: Mode) -> LexState {
                    match mode { #(Mode::#modes => #starts,)* }
                }

                pub fn next_state(&self, state: LexState, letter: char) -> Option<LexState> {
                    #next_state
                }

                pub fn accepts(&self, state: LexState) -> bool { #accepts }

                pub fn lexeme(&self, state: LexState, #text: &Text) -> super::lexer::Lexeme { #lexeme }

                /// The token under way in a state that loops without accepting.
                pub fn inside(&self, state: LexState) -> Option<T> { #inside }
            }

            #contests
            #scanners
            #keywords
            #classes
        }
    }

    fn class_table(&self) -> TokenStream {
        let runs: Vec<_> =
            self.lexer.dfa.alphabet.ranges().filter(|run| run.1 >= FIRST_WIDE).collect();
        let starts = runs.iter().map(|run| number(run.0 as usize));
        let (classes, len) = (runs.iter().map(|run| number(run.2.index())), number(runs.len()));
        quote! {
            /// Characters beyond ASCII that no pattern tells apart have the same class.
            fn class_of(letter: char) -> u16 {
                static STARTS: [u32; #len] = [#(#starts),*];
                static CLASSES: [u16; #len] = [#(#classes),*];
                CLASSES[STARTS.partition_point(|&start| start <= u32::from(letter)) - 1]
            }
        }
    }

    fn states_by(
        &self,
        rule_of: impl Fn(StateId) -> Option<TokenRuleId>,
    ) -> Map<TokenRuleId, Vec<StateId>> {
        let mut states: Map<_, Vec<_>> = Map::new();
        for state in self.lexer.dfa.states.ids() {
            if let Some(rule) = rule_of(state) {
                states.get_or_default(rule).push(state);
            }
        }
        states
    }

    fn accepts(&self) -> TokenStream {
        let states = &self.lexer.dfa.states;
        let others = any_state(states.ids().filter(|&state| states[state].accepts.is_none()));
        quote!(!matches!(state, #others))
    }

    fn insides(&self) -> TokenStream {
        let inside = self.states_by(|state| self.lexer.inside[state]);
        let tokens = inside.keys().map(|&rule| self.token(self.lexer.rules[rule].terminal));
        let states = inside.values().map(|states| any_state(states.iter().copied()));
        quote!(match state { #(#states => Some(#tokens),)* _ => None, })
    }

    fn lexemes(&self) -> TokenStream {
        let accepting = self.states_by(|state| self.lexer.dfa.states[state].accepts);
        let lookup = |value: &dyn Fn(TokenRuleId) -> Option<TokenStream>,
                      otherwise: TokenStream| {
            let arms = accepting.iter().filter_map(|(&rule, states)| {
                let (value, states) = (value(rule)?, any_state(states.iter().copied()));
                Some(quote!(#states => #value,))
            });
            quote!(match state { #(#arms)* _ => #otherwise, })
        };
        let kind = lookup(
            &|rule| Some(self.kind_of_match(rule, quote!(text.as_bytes()))),
            quote!(T::Invalid),
        );
        let change = |rule: TokenRuleId| {
            let (change, mode) = match self.lexer.rules[rule].change? {
                ModeChange::Push(mode) => (quote!(Push), Some(mode)),
                ModeChange::Switch(mode) => (quote!(Switch), Some(mode)),
                ModeChange::Pop => (quote!(Pop), None),
            };
            let mode = mode.map(|mode| &self.names.modes[mode]).into_iter();
            Some(quote!(Some(super::lexer::ModeChange::#change #((Mode::#mode))*)))
        };
        let scan = |rule: TokenRuleId| {
            let name = self.lexer.rules[rule].scan.as_ref().map(|_| self.scan_function(rule))?;
            Some(quote!(Some(super::prelude::Actions::#name)))
        };
        let change = self.features.modes.then(|| lookup(&change, quote!(None))).into_iter();
        let scan = self.features.scan.then(|| lookup(&scan, quote!(None))).into_iter();
        quote!(super::lexer::Lexeme { kind: #kind, #(change: #change,)* #(scan: #scan,)* })
    }

    fn scanners(&self) -> Option<TokenStream> {
        self.features.scan.then(|| quote! {
            pub type Scanner = fn(&Text) -> Option<usize>;

            impl Tables {
                pub fn scan(&self, scanner: Scanner, rest: &Text) -> Option<usize> { scanner(rest) }
            }
        })
    }

    fn rule_function(&self, verb: &str, rule: TokenRuleId) -> Ident {
        let token = self.names.tokens[self.lexer.rules[rule].terminal].to_string();
        format_ident!("{verb}_{}_{}", super::names::snake_case(&token), rule.index())
    }

    pub fn scan_function(&self, rule: TokenRuleId) -> Ident {
        self.rule_function("scan", rule)
    }

    /// The kind of the bytes `word`, which `rule` has matched.
    pub fn kind_of_match(&self, rule: TokenRuleId, word: TokenStream) -> TokenStream {
        if !self.lexer.keywords.contains_key(&rule) {
            return self.token(self.lexer.rules[rule].terminal);
        }
        let function = self.rule_function("keyword_or", rule);
        quote!(#function(#word))
    }

    fn keyword_lookups(&self) -> TokenStream {
        let lookups = self.lexer.keywords.keys().map(|&host| {
            let function = self.rule_function("keyword_or", host);
            let host_token = self.token(self.lexer.rules[host].terminal);
            let choose = |case: Case, word: TokenStream, otherwise: TokenStream| {
                let arms = self.lexer.keywords_of(host, case).map(|(keyword, terminal)| {
                    let (keyword, token) =
                        (Literal::byte_string(keyword.as_bytes()), self.token(terminal));
                    quote!(#keyword => #token,)
                });
                match &Vec::from_iter(arms)[..] {
                    [] => otherwise,
                    arms => quote!(match #word { #(#arms)* _ => #otherwise, }),
                }
            };
            let mut otherwise = host_token.clone();
            if let Some(longest) =
                self.lexer.keywords_of(host, Case::Ignored).map(|it| it.0.len()).max()
            {
                let (longest, any_case) =
                    (number(longest), choose(Case::Ignored, quote!(&*lower), otherwise));
                otherwise = quote!({
                    let mut buffer = [0; #longest];
                    let Some(lower) = buffer.get_mut(..word.len()) else { return #host_token };
                    lower.copy_from_slice(word);
                    lower.make_ascii_lowercase();
                    #any_case
                });
            }
            let body = choose(Case::Exact, quote!(word), otherwise);
            quote!(#[inline] fn #function(word: &[u8]) -> T { #body })
        });
        quote!(#(#lookups)*)
    }
}

pub(super) fn parameter(name: &str, is_used: bool) -> Ident {
    format_ident!("{}", if is_used { name } else { "_" })
}
