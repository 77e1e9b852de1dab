//! The lexer's DFA compiled to nested matches, with a loop for each cycle and a labelled block to
//! break out of for each state that several paths lead to.
//!
//! It never backs up. Where it would have to, and for tokens that scan, change the mode or need a
//! character's class, it gives `None` and the table reads the token again.

use proc_macro2::{Literal, Span, TokenStream};
use quote::{format_ident, quote};
use syn::Lifetime;

use super::Emitter;
use super::lexer_table::{Edge, number, parameter, patterns};
use super::walk::names_in;
use ll1gen_grammar::analysis::graph::{self, Graph};
use ll1gen_grammar::ordered::Map;
use ll1gen_grammar::{Id, IdVec, ModeId, TerminalId, TerminalKind, TerminalSet};
use ll1gen_lexer::{Lexer, StateId, TokenRuleId};

/// The states furthest from the start are left to the table, and so is deeper nesting.
const MAX_STATES: usize = 1500;
const MAX_NESTING: usize = 32;
/// A run with more ranges is quicker byte by byte.
const MAX_RUN_RANGES: usize = 5;
/// So many are quicker to compare with than to look up.
const MAX_FIRST_BYTES: usize = 3;

/// A state that code can jump to from where it stands.
struct Target {
    state: StateId,
    is_loop: bool,
    is_used: bool,
}

struct Compiler<'a> {
    emitter: &'a Emitter<'a>,
    edges: &'a IdVec<StateId, Map<StateId, Edge>>,
    /// For each state, those that it alone leads to, by several paths; the furthest first.
    joins: IdVec<StateId, Vec<StateId>>,
    has_one_way_in: IdVec<StateId, bool>,
    is_loop_head: IdVec<StateId, bool>,
    /// Whether some token that code can read may come of the state.
    leads_to_token: IdVec<StateId, bool>,
    /// Joins that have turned out to leave every token to the table.
    dead_ends: Vec<StateId>,
    targets: Vec<Target>,
    size: usize,
}

impl Emitter<'_> {
    /// Also returns how many states were written.
    pub fn lexer_code(&self) -> (TokenStream, usize) {
        let states = self.lexer.dfa.states.ids().take(MAX_STATES);
        let mut edges: IdVec<StateId, _> = states.map(|state| self.edges(state)).collect();
        let blanks = self.for_each_mode(|start| {
            let Some(blank) = self.blank(&edges, start) else {
                return quote!(None);
            };
            let first = patterns(&edges[start][&blank].ascii, byte);
            let rest = self.code_from(&edges, start, blank).0;
            // One comparison rules out most tokens.
            let last = edges[start][&blank].ascii.last().map(|range| byte(range.1));
            quote! {
                let Some(..=#last) = bytes.get(at) else { return None };
                let Some(#first) = bytes.get(at) else { return None };
                at += 1;
                #rest
            }
        });
        for start in self.grammar.modes.ids().map(|mode| self.lexer.start(mode)) {
            if let Some(blank) = self.blank(&edges, start) {
                edges[start].retain(|&next, _| next != blank);
            }
        }
        let mut size = 0;
        let tokens = self.for_each_mode(|start| {
            let (body, states) = self.code_from(&edges, start, start);
            size += states;
            body
        });
        // With modes, the end of input may be an error, which the table finds.
        let end = quote! { if at >= bytes.len() { return Some((T::EndOfInput, at)); } };
        let tokens = if self.features.modes { tokens } else { quote!(#end #tokens) };
        let [blank, quick_token] = [("blank", blanks), ("quick_token", tokens)].map(|(name, body)| {
            let (name, text, names) = (format_ident!("{name}"), body.to_string(), names_in(body.clone()));
            let mentions = |name: &str| names.iter().any(|it| it == name);
            let at = match text.contains("at +=") || text.contains("at = ") {
                true => Some(quote!(let mut at = start;)),
                false => mentions("at").then(|| quote!(let at = start;)),
            };
            let start = parameter("start", at.is_some());
            let [mode, bytes] = ["mode", "bytes"].map(|it| parameter(it, mentions(it)));
            quote! {
                #[cfg_attr(not(debug_assertions), inline(always))]
                pub fn #name(&self, #mode: Mode, #bytes: &[u8], #start: usize) -> Option<(T, usize)> { #at #body }
            }
        });
        let code = quote! {
            use super::runs::{run_until, run_while, seldom};

            /// The same automaton as code. `None` leaves the token to the table.
            impl Tables { #blank #quick_token }
        };
        (code, size)
    }

    /// The code of `state` in the mode of `start`, and how many states it has. A dead end shows only
    /// once the jumps to it are written, so that takes another round.
    fn code_from(
        &self,
        edges: &IdVec<StateId, Map<StateId, Edge>>,
        start: StateId,
        state: StateId,
    ) -> (TokenStream, usize) {
        let mut dead_ends = Vec::new();
        loop {
            let mut compiler = Compiler::new(self, edges, start);
            dead_ends.iter().for_each(|&it| compiler.leads_to_token[it] = false);
            let code = compiler.state(state);
            if compiler.dead_ends.is_empty() {
                return (code, compiler.size);
            }
            dead_ends.append(&mut compiler.dead_ends);
        }
    }

    /// The token that ends in `state`, if nothing after it can make it another.
    fn settled_token(&self, state: StateId) -> Option<TerminalId> {
        let (lexer, state) = (self.lexer, &self.lexer.dfa.states[state]);
        let is_settled = |&rule: &TokenRuleId| {
            state.edges.is_empty()
                && is_plain(lexer, rule)
                && !lexer.keywords.contains_key(&rule)
                && lexer.rivals().all(|it| it.rule != rule)
        };
        state.accepts.filter(is_settled).map(|rule| lexer.rules[rule].terminal)
    }

    /// The bytes that start these tokens, if they are few, each with its `Fit`.
    pub fn few_first_bytes(&self, tokens: &TerminalSet) -> Option<TokenStream> {
        let lexer = self.lexer;
        let is_keyword = |it| {
            lexer.keywords.values().flatten().any(|keyword| lexer.rules[keyword.1].terminal == it)
        };
        if tokens.len() > MAX_FIRST_BYTES
            || self.features.modes
            || tokens.iter().any(|it| it == TerminalId::END || is_keyword(it))
        {
            return None;
        }
        let (graph, mut bytes) = (lexer.dfa.graph(), Map::new());
        for (&next, edge) in self.edges(lexer.start(ModeId::MAIN)).iter() {
            let reached = graph::reach(&graph, [next]);
            let mut rules = lexer
                .dfa
                .states
                .enumerate()
                .filter(|it| reached[it.0])
                .filter_map(|it| it.1.accepts);
            if rules.any(|it| tokens.contains(lexer.rules[it].terminal)) {
                let token = self.settled_token(next).map(|it| self.token(it));
                let fit = token.map_or(quote!(ll1::Starts), |it| quote!(ll1::Is(#it)));
                for first in edge.ascii.iter().flat_map(|it| it.0..=it.1) {
                    bytes.insert(first, fit.clone());
                }
            }
        }
        let are_few = (1..=MAX_FIRST_BYTES).contains(&bytes.len());
        let (bytes, fits) = (bytes.keys().map(|&it| byte(it)), bytes.values());
        are_few.then(|| quote!(#(#bytes => #fits),*))
    }

    /// `body` gives the code for a mode's first state.
    fn for_each_mode(&self, body: impl FnMut(StateId) -> TokenStream) -> TokenStream {
        let starts = self.grammar.modes.ids().map(|mode| self.lexer.start(mode));
        let mut bodies: Vec<_> = starts.map(body).collect();
        let modes = self.names.modes.iter();
        match bodies.len() {
            1 => bodies.remove(0),
            _ => quote!(match mode { #(Mode::#modes => { #bodies })* }),
        }
    }

    /// The state after `start` of a skipped token that is just a run, as whitespace is. Reading it
    /// apart spares the other tokens a second turn through the automaton.
    fn blank(&self, edges: &IdVec<StateId, Map<StateId, Edge>>, start: StateId) -> Option<StateId> {
        let is_blank = |state: StateId| {
            let is_skip = |rule| {
                self.grammar.terminals[self.lexer.rules[rule].terminal].kind == TerminalKind::Skip
                    && !self.lexer.keywords.contains_key(&rule)
                    && self.lexer.rules[rule].unless_before.is_none()
                    && is_plain(self.lexer, rule)
            };
            self.lexer.dfa.states[state].accepts.is_some_and(is_skip)
                && state.index() < edges.len()
                && edges[state].keys().all(|&next| next == state)
        };
        let starts_with_space =
            |edge: &Edge| edge.ascii.iter().any(|&(low, high)| (low..=high).contains(&' '));
        let (&next, _) = edges[start].iter().find(|(_, edge)| starts_with_space(edge))?;
        is_blank(next).then_some(next)
    }
}

fn is_plain(lexer: &Lexer, rule: TokenRuleId) -> bool {
    lexer.rules[rule].scan.is_none() && lexer.rules[rule].change.is_none()
}

fn gives_up(statements: &TokenStream) -> bool {
    statements.clone().into_iter().take(4).map(|it| it.to_string()).eq(["return", "None", ";"])
}

fn byte(letter: char) -> Literal {
    Literal::byte_character(letter as u8)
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

impl Target {
    fn label(&self) -> Lifetime {
        let word = if self.is_loop { "state" } else { "to" };
        Lifetime::new(&format!("'{word}_{}", self.state.index()), Span::call_site())
    }
}

impl<'a> Compiler<'a> {
    fn new(
        emitter: &'a Emitter<'a>,
        edges: &'a IdVec<StateId, Map<StateId, Edge>>,
        start: StateId,
    ) -> Self {
        // An edge with ASCII and wide characters is written as two arms.
        let successors = |edges_out: &Map<StateId, Edge>| {
            let compiled = edges_out.iter().filter(|(next, _)| next.index() < edges.len());
            let arms = |edge: &Edge| {
                usize::from(!edge.ascii.is_empty()) + usize::from(edge.takes_all_wide())
            };
            compiled.flat_map(|(&next, edge)| std::iter::repeat_n(next, arms(edge))).collect()
        };
        let graph: Graph<StateId> = edges.iter().map(successors).collect();
        let order = graph::reverse_post_order(&graph, start);
        let mut rank = IdVec::filled(0, graph.len());
        order.iter().enumerate().for_each(|(index, &state)| rank[state] = index);
        // Dominators, over the edges that go forward.
        let mut dominator = IdVec::filled(start, graph.len());
        let mut ways_in = IdVec::filled(0, graph.len());
        let mut is_loop_head = IdVec::filled(false, graph.len());
        for &state in &order {
            graph[state].iter().for_each(|&next| is_loop_head[next] |= rank[next] <= rank[state]);
            for &next in graph[state].iter().filter(|&&next| rank[next] > rank[state]) {
                let (mut ours, mut theirs) =
                    (state, if ways_in[next] == 0 { state } else { dominator[next] });
                while ours != theirs {
                    let later = if rank[ours] > rank[theirs] { &mut ours } else { &mut theirs };
                    *later = dominator[*later];
                }
                dominator[next] = ours;
                ways_in[next] += 1;
            }
        }
        let mut joins = IdVec::filled(Vec::new(), graph.len());
        for &state in
            order.iter().rev().filter(|&&state| ways_in[state] > 1 && !edges[state].is_empty())
        {
            joins[dominator[state]].push(state);
        }
        let has_one_way_in = ways_in.iter().map(|&ways| ways == 1).collect();
        let (lexer, states) = (emitter.lexer, &emitter.lexer.dfa.states);
        let plain =
            states.ids().filter(|&it| states[it].accepts.is_some_and(|it| is_plain(lexer, it)));
        let leads_to_token = graph::reach(&graph::reversed(&lexer.dfa.graph()), plain);
        Self {
            emitter,
            edges,
            joins,
            has_one_way_in,
            is_loop_head,
            leads_to_token,
            dead_ends: Vec::new(),
            targets: Vec::new(),
            size: 0,
        }
    }

    /// Statements for having reached `state`, with `at` past the bytes read. They return or jump.
    fn state(&mut self, state: StateId) -> TokenStream {
        self.size += 1;
        self.has_one_way_in[state] = false;
        self.targets.push(Target { state, is_loop: true, is_used: false });
        let lexer = self.emitter.lexer;
        let kind = lexer.dfa.states[state]
            .accepts
            .map(|rule| self.emitter.grammar.terminals[lexer.rules[rule].terminal].kind);
        let run = self.edges[state].get(&state).and_then(|edge| {
            let (run, patterns) = (run_over(edge)?, patterns(&edge.ascii, byte));
            // Whitespace is mostly one space, which a predicted branch passes quicker than a word, or
            // else indentation.
            let is_mostly_empty = kind == Some(TerminalKind::Skip) && !edge.takes_all_wide();
            let guarded = match edge.ascii.iter().any(|it| (it.0..=it.1).contains(&' ')) {
                true => quote! {
                    if let Some(#patterns) = bytes.get(at) {
                        at = run_while(bytes, at + 1, [b" - "]);
                        if let Some(#patterns) = bytes.get(at) { seldom(); #run }
                    }
                },
                false => quote!(if let Some(#patterns) = bytes.get(at) { #run }),
            };
            Some(if is_mostly_empty { guarded } else { run })
        });
        let room = MAX_NESTING.saturating_sub(self.targets.len());
        let joins: Vec<_> =
            std::mem::take(&mut self.joins[state]).into_iter().take(room / 2).collect();
        let target = |&state: &StateId| Target { state, is_loop: false, is_used: false };
        self.targets.extend(joins.iter().map(target));
        let mut code = self.choice(state, run.is_some());
        for _ in &joins {
            if let Some(join) = self.targets.pop().filter(|join| join.is_used) {
                let (label, after) = (join.label(), self.state(join.state));
                self.dead_ends.extend(gives_up(&after).then_some(join.state));
                code = quote!(#label: { #code } #after);
            }
        }
        match self.targets.pop().filter(|own| own.is_used).map(|own| own.label()) {
            Some(label) => quote!(#label: loop { #run #code }),
            None if gives_up(&code) => code,
            None => quote!(#run #code),
        }
    }

    fn choice(&mut self, state: StateId, has_run: bool) -> TokenStream {
        let edges = &self.edges[state];
        let mut arms = Vec::new();
        for (&next, edge) in edges.iter().filter(|(next, _)| **next != state || !has_run) {
            if !edge.ascii.is_empty() {
                arms.push((patterns(&edge.ascii, byte), self.go(next, quote!(1))));
            }
            if edge.takes_all_wide() {
                arms.push(match self.emitter.features.bytes {
                    true => (quote!(0x80..), self.go(next, quote!(1))),
                    false => match self.go(next, quote!(first.leading_ones() as usize)) {
                        body if gives_up(&body) => (quote!(0x80..), body),
                        body => (quote!(first @ 0x80..), body),
                    },
                });
            }
        }
        let accepts = self.emitter.lexer.dfa.states[state].accepts.is_some();
        if accepts && edges.values().any(|edge| !edge.wide.is_empty() && !edge.takes_all_wide()) {
            arms.push((quote!(0x80..), quote!(return None;)));
        }
        let otherwise = self.accept(state, quote!(at));
        if gives_up(&otherwise) {
            arms.retain(|(_, body)| !gives_up(body));
        }
        match &arms[..] {
            [] => otherwise,
            [(pattern, body)] => {
                quote!(let Some(#pattern) = bytes.get(at) else { #otherwise }; #body)
            }
            _ => {
                let arms = arms.iter().map(|(pattern, body)| quote!(Some(#pattern) => { #body }));
                quote!(match bytes.get(at) { #(#arms)* _ => { #otherwise } })
            }
        }
    }

    /// Statements that read `width` bytes and go on in `next`.
    fn go(&mut self, next: StateId, width: TokenStream) -> TokenStream {
        if !self.leads_to_token[next] {
            return quote!(return None;);
        } else if self.emitter.lexer.dfa.states[next].edges.is_empty() {
            return self.accept(next, quote!(at + #width));
        }
        if let Some(target) = self.targets.iter_mut().rfind(|target| target.state == next) {
            target.is_used = true;
            let (label, jump) =
                (target.label(), if target.is_loop { quote!(continue) } else { quote!(break) });
            return quote!(at += #width; #jump #label;);
        }
        if next.index() < self.edges.len()
            && self.has_one_way_in[next]
            && self.targets.len() < MAX_NESTING
        {
            let (word, next) = self.only_way_on(next);
            let rest = (!word.is_empty()).then(|| {
                let (word, len) = (Literal::byte_string(&word), number(word.len()));
                quote!(bytes.get(at..)?.strip_prefix(#word)?; at += #len;)
            });
            let body = self.state(next);
            return if gives_up(&body) { body } else { quote!(at += #width; #rest #body) };
        }
        quote!(return None;)
    }

    /// The bytes that must come after `state`, as in the rest of a keyword, and where they lead.
    fn only_way_on(&self, mut state: StateId) -> (Vec<u8>, StateId) {
        let mut word = Vec::new();
        while let [(&next, edge)] = Vec::from_iter(self.edges[state].iter())[..]
            && let ([(low, high)], []) = (&edge.ascii[..], &edge.wide[..])
            && low == high
            && self.emitter.lexer.dfa.states[state].accepts.is_none()
            && next.index() < self.edges.len()
            && self.has_one_way_in[next]
            && !self.is_loop_head[state]
            && self.leads_to_token[next]
        {
            word.push(*low as u8);
            state = next;
        }
        (word, state)
    }

    fn accept(&self, state: StateId, end: TokenStream) -> TokenStream {
        let lexer = self.emitter.lexer;
        let Some(rule) = lexer.dfa.states[state].accepts.filter(|&it| is_plain(lexer, it)) else {
            return quote!(return None;);
        };
        let kind = self.emitter.kind_of_match(rule, quote!(&bytes[start..#end]));
        let trailing = lexer
            .rivals()
            .filter(|it| it.rule == rule)
            .filter_map(|it| it.unless_before(&lexer.dfa));
        let doubts = self.emitter.first_bytes(trailing).into_iter();
        quote!(#(if let Some(#doubts) = bytes.get(#end) { return None; })* return Some((#kind, #end));)
    }
}

/// A statement that passes over all that a state's edge to itself takes.
fn run_over(edge: &Edge) -> Option<TokenStream> {
    let (function, ranges) = match edge.takes_all_wide() {
        true => (quote!(run_until), ascii_complement(&edge.ascii)),
        false => (quote!(run_while), edge.ascii.clone()),
    };
    let pairs =
        ranges.iter().map(|&(low, high)| Literal::byte_string(&[low as u8, b'-', high as u8]));
    (!edge.ascii.is_empty() && ranges.len() <= MAX_RUN_RANGES)
        .then(|| quote!(at = #function(bytes, at, [#(#pairs),*]);))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_inside_of_a_string_is_a_run_until_what_ends_it() {
        let mut edge = Edge::default();
        edge.ascii = vec![('\0', '!'), ('#', '\x7F')];
        edge.wide = vec![('\u{80}', char::MAX)];
        let wanted = quote!(at = run_until(bytes, at, [b"\"-\""]););
        assert_eq!(run_over(&edge).unwrap().to_string(), wanted.to_string());
    }
}
