//! Writes the machine as a loop. A backend says what taking a token and reducing mean.

use std::collections::HashSet;

use proc_macro2::{Delimiter, Ident, TokenStream, TokenTree};
use quote::{format_ident, quote};

use super::ParserEmitter;
use super::lexer_table::number;
use super::names::{Names, Numbered};
use ll1gen_grammar::{Id, IdVec, MarkerId, Origin, Question, RuleId, Symbol, TerminalId};
use ll1gen_plan::machine::{Block, EmptyAt, Exit, Instruction, Machine, StackSymbol, StateId};

/// Up to these, the lexer is copied to each place that reads a token. The optimiser's time grows much
/// faster than the copies do.
const MAX_LEXER_COPIES: usize = 12;
const MAX_COPIED_LEXER_STATES: usize = 500;

pub(super) trait Backend {
    /// What a block knows that is not yet in the loop's variables.
    type Pending: Clone + Default;
    /// Both loops have the same states and arms, so one explains them for both.
    const HAS_COMMENTS: bool;

    /// Whether the reduction needs no code.
    fn is_idle(&self, marker: MarkerId, empty_at: EmptyAt) -> bool;
    fn advance(&mut self, _pending: &mut Self::Pending) {}
    fn take(&mut self, terminal: TerminalId, pending: &mut Self::Pending) -> TokenStream;
    fn reduce(
        &mut self,
        marker: MarkerId,
        empty_at: EmptyAt,
        pending: &mut Self::Pending,
    ) -> TokenStream;
    /// Runs before each token is read. It is asked for last.
    fn on_advance(&self) -> Option<TokenStream> {
        None
    }
    /// The code for an instruction that only actions need.
    fn upkeep(&mut self, _instruction: &Instruction) -> Option<TokenStream> {
        None
    }
    /// Before the block is left.
    fn flush(&mut self, _pending: Self::Pending) -> TokenStream {
        TokenStream::new()
    }
}

/// The state that a block belongs to.
#[derive(Clone, Copy)]
pub(super) struct Place<'a> {
    /// For each state, the first after it that does anything in this loop; `None` if it just returns.
    pub shortcuts: &'a IdVec<StateId, Option<StateId>>,
    pub state: StateId,
    /// It is written as a loop that reads a token after each turn.
    pub is_loop: bool,
}

pub(super) fn state_names(machine: &Machine, names: &Names) -> IdVec<StateId, Ident> {
    let mut taken = Numbered::default();
    taken.next("Accept");
    let name = |steps: &[StackSymbol], rule| match steps {
        [StackSymbol::Call(_)] => names.rules[rule].to_string(),
        [StackSymbol::Call(_), ..] => format!("{}Then", names.rules[rule]),
        [] => format!("{}Alone", names.rules[rule]),
        _ => format!("In{}", names.rules[rule]),
    };
    machine.states.iter().map(|state| taken.next(&name(&state.symbols, state.rule))).collect()
}

impl ParserEmitter<'_> {
    pub fn state_enum(&self) -> TokenStream {
        let states = self.states.iter();
        quote! {
            /// The states of the compiled loops.
            #[derive(Clone, Copy)]
            pub enum State { #(#states,)* Accept }
        }
    }

    /// Statements that need `input`, `tokens` and `state`, and end when the input is accepted.
    /// `skips` is told of skipped tokens.
    pub fn compiled_loop<B: Backend>(
        &self,
        backend: &mut B,
        skips: TokenStream,
        fail: TokenStream,
    ) -> TokenStream {
        let gap = self.printer.gap();
        let outcome = self.machine.first_outcome();
        let read = if self.copies_lexer() { quote!(next) } else { quote!(fetch) };
        let first_read = match outcome.map_or(quote!(ll1::None), |_| quote!(ll1::Some(*outcome))) {
            outcome if self.features.contextual => {
                quote!(tokens.next_for((state, #outcome, &mut returns), input, end, #skips))
            }
            _ => quote!(tokens.next(input, end, #skips)),
        };
        let shortcuts = self.shortcuts(backend);
        // Only the loop's head can read a contextual token.
        let repeats = |block, id| !self.features.contextual && repeats(block, id);
        let own_blocks =
            self.machine.blocks.enumerate().filter(|it| !matches!(it.1.exit, Exit::Shared));
        let arms = own_blocks.map(|(id, block)| {
            if let Exit::Climb(climb) = &block.exit {
                return self.climb(
                    climb,
                    Place { shortcuts: &shortcuts, state: id, is_loop: true },
                    backend,
                );
            }
            let symbols = self.machine.states[id].symbols.iter().filter_map(|step| match *step {
                StackSymbol::Take(terminal) => Some(Symbol::Terminal(terminal)),
                StackSymbol::Call(rule) | StackSymbol::Return(rule) => Some(Symbol::Rule(rule)),
                StackSymbol::Reduce(marker, _) => Some(Symbol::Reduce(marker)),
                StackSymbol::Anchor(..) | StackSymbol::Nest | StackSymbol::Unnest => None,
            });
            let is_rule = matches!(self.machine.states[id].symbols[..], [StackSymbol::Call(_)]);
            // The rows of states have made-up names, and their items say more.
            let comment = match self.features.outcomes {
                _ if !B::HAS_COMMENTS => None,
                true => self.first_item(self.machine.states[id].rule).filter(|_| is_rule),
                false => (!is_rule).then(|| self.grammar.sequence_text(symbols)),
            };
            let comment = comment.map(|it| self.printer.comment(&it));
            let place = Place { shortcuts: &shortcuts, state: id, is_loop: repeats(block, id) };
            let name = &self.states[id];
            let body = self.block(block, place, backend, Default::default());
            match place.is_loop {
                true => {
                    let advance = self.advance(block, 0);
                    quote!(#comment S::#name => loop { #body #advance },)
                }
                false => quote!(#comment S::#name => { #body }),
            }
        });
        let arms: Vec<_> = arms.collect();
        let on_advance = backend.on_advance();
        let blocks = || self.machine.blocks.enumerate();
        let reads_on = self.machine.advances > 0 || blocks().any(|(id, block)| repeats(block, id));
        let among = names_in(quote!(#(#arms)*)).contains(&format_ident!("among")).then(|| quote! {
            (among $($fits:tt)+) => { #on_advance (kind, start, end) = tokens.next_among(|it| match it { $($fits)+, _ => ll1::Fit::Not }, input, end, #skips); };
        });
        let plainly = quote!(#(#arms)*).to_string().contains("advance ! () ;");
        let plainly = plainly.then(|| quote!(() => { #on_advance (kind, start, end) = tokens.#read(input, end, #skips); };));
        let reads_on = reads_on.then(|| quote!(#plainly #among));
        let exits = |is_unread: bool| {
            blocks().any(|(id, block)| {
                let stays = |end: &Block| {
                    repeats(block, id) && matches!(end.exit, Exit::Jump(to) if to == id)
                };
                block.ends().iter().any(|end| end.leaves_unread == is_unread && !stays(end))
            })
        };
        let reads_first =
            exits(true).then(|| quote!(($then:expr) => {{ state = $then; continue 'read }};));
        let mutable = reads_on.as_ref().map(|_| quote!(mut));
        let advances = reads_on.is_some() || reads_first.is_some();
        let advance = advances.then(|| quote! { macro_rules! advance { #reads_on #reads_first } });
        // A grammar of empty rules reads one token, and never where that ends.
        let takes_nothing = advance.is_none().then(|| quote!(let _ = (start, end);));
        let states = quote! {
            match state {
                #(#arms)*
                S::Accept => {
                    expect!(T::EndOfInput);
                    break 'read;
                }
            }
        };
        let states = if exits(false) { quote!(loop { state = #states; }) } else { states };
        // Behind a reference, as not every outcome that is set is read.
        let rules = (outcome.is_some() || self.features.context).then(|| {
            quote!(
                use ll1::Rule as R;
            )
        });
        let outcome =
            outcome.map(|first| self.rule(first)).map(|first| quote!(let outcome = &mut #first;));
        self.aliases.apply(quote! {
            #rules
            #outcome
            let mut returns = ll1::Returns::new();
            let mut end = 0;
            #gap
            'read: loop {
                use ll1::{Err, Reduction as A, Source as _, State as S, TokenKind as T, sets::*};
                #on_advance
                let (#mutable kind, #mutable start);
                (kind, start, end) = #first_read;
                #takes_nothing
                #advance
                macro_rules! fail { () => { return #fail } }
                macro_rules! expect { ($kinds:pat) => { if !matches!(kind, $kinds) { fail!() } } }
                #states
            }
        })
    }

    fn copies_lexer(&self) -> bool {
        let copies = self.machine.advances;
        copies <= MAX_LEXER_COPIES && copies * self.lexer_size <= MAX_COPIED_LEXER_STATES
    }

    /// Reads the token that the block goes on with from this instruction.
    fn advance(&self, block: &Block, next: usize) -> TokenStream {
        let tokens = match (block.instructions.get(next), &block.exit) {
            _ if !self.copies_lexer() || self.features.context => None,
            (Some(Instruction::Expect(tokens)), _) => Some(tokens.clone()),
            (None, Exit::Choose { arms, otherwise: None }) => {
                Some(arms.iter().flat_map(|it| it.lookaheads.iter()).collect())
            }
            _ => None,
        };
        let bytes = tokens.and_then(|it| self.few_first_bytes(&it));
        bytes.map_or(quote!(advance!();), |it| quote!(advance!(among #it);))
    }

    fn shortcuts(&self, backend: &impl Backend) -> IdVec<StateId, Option<StateId>> {
        let is_idle = |block: &Block| {
            let is_idle = |it: &Instruction| matches!(*it, Instruction::Reduce(marker, at) if backend.is_idle(marker, at));
            // A probe knows only the states that the machine pushes.
            !self.features.contextual
                && !block.leaves_unread
                && block.instructions.iter().all(is_idle)
        };
        let shortcut = |mut state: StateId| loop {
            match &self.machine.blocks[state] {
                block @ Block { exit: Exit::Jump(next), .. } if is_idle(block) => state = *next,
                block @ Block { exit: Exit::Return, .. } if is_idle(block) => return None,
                _ => return Some(state),
            }
        };
        self.machine.blocks.ids().map(shortcut).collect()
    }

    fn first_item(&self, row: RuleId) -> Option<String> {
        let row = &self.grammar.rules[row];
        row.doc.first().filter(|_| matches!(row.origin, Origin::State { .. })).cloned()
    }

    /// Statements that end in the next state.
    pub(super) fn block<B: Backend>(
        &self,
        block: &Block,
        own: Place<'_>,
        backend: &mut B,
        mut pending: B::Pending,
    ) -> TokenStream {
        let mut code = TokenStream::new();
        for (next, op) in (1..).zip(&block.instructions) {
            code.extend(match op {
                Instruction::Advance => {
                    backend.advance(&mut pending);
                    Some(self.advance(block, next))
                }
                Instruction::Expect(lookaheads) => {
                    let kinds = self.lookaheads(lookaheads, self.machine.states[own.state].rule);
                    Some(quote!(expect!(#kinds);))
                }
                Instruction::Push(then) => own.shortcuts[*then].map(|then| {
                    let then = &self.states[then];
                    quote!(returns.push(S::#then);)
                }),
                Instruction::Reduce(marker, empty_at) if backend.is_idle(*marker, *empty_at) => {
                    None
                }
                Instruction::SetOutcome(outcome) => {
                    let outcome = self.rule(*outcome);
                    Some(quote!(*outcome = #outcome;))
                }
                Instruction::Take(terminal) => Some(backend.take(*terminal, &mut pending)),
                Instruction::Reduce(marker, empty_at) => {
                    Some(backend.reduce(*marker, *empty_at, &mut pending))
                }
                Instruction::Anchor(Some(lookaheads)) => backend.upkeep(op).map(|anchor| {
                    let kinds = self.lookaheads(lookaheads, self.machine.states[own.state].rule);
                    quote!(if matches!(kind, #kinds) { #anchor })
                }),
                Instruction::Anchor(None) | Instruction::Nest | Instruction::Unnest => {
                    backend.upkeep(op)
                }
            });
        }
        without_unused_locals(code, self.exit(block, own, backend, pending))
    }

    fn exit<B: Backend>(
        &self,
        block: &Block,
        own: Place<'_>,
        backend: &mut B,
        pending: B::Pending,
    ) -> TokenStream {
        let next = match &block.exit {
            Exit::Choose { arms, otherwise } => {
                let mut written = Vec::new();
                for arm in arms {
                    let production = &self.grammar.productions[arm.production];
                    let comment = (B::HAS_COMMENTS && !self.features.outcomes)
                        .then(|| self.printer.comment(&self.grammar.production_text(production)));
                    let kinds = self.lookaheads(&arm.lookaheads, production.lhs);
                    let body = self.block(&arm.block, own, backend, pending.clone());
                    written.push(quote!(#comment #kinds => { #body }));
                }
                let otherwise = otherwise
                    .as_ref()
                    .map_or(quote!(fail!()), |block| self.block(block, own, backend, pending));
                return quote!(match kind { #(#written)* _ => { #otherwise } });
            }
            Exit::Branch(arms) => {
                if let Some(question) = self.grammar.productions[arms[0].production].question() {
                    let answer = match question {
                        Question::Rust(test) => {
                            let (number, call) = (number(test.index()), self.test_call(test));
                            quote!(tokens.answer(#number, start, || #call))
                        }
                        _ => {
                            let question = self.question(question);
                            quote!(tokens.ask(ll1::Question::#question, input, kind, start..end))
                        }
                    };
                    let [yes, no] =
                        [0, 1].map(|it| self.block(&arms[it].block, own, backend, pending.clone()));
                    return quote!(if #answer { #yes } else { #no });
                }
                let written = (1..).zip(arms).map(|(number, arm)| {
                    let production = &self.grammar.productions[arm.production];
                    let outcomes = self.outcomes(production, number == arms.len());
                    let body = self.block(&arm.block, own, backend, pending.clone());
                    quote!(#outcomes => { #body })
                });
                return quote!(match *outcome { #(#written)* });
            }
            Exit::Jump(state) if *state == own.state && own.is_loop => {
                let (flush, skip_read) =
                    (backend.flush(pending), (!block.leaves_unread).then(|| quote!(continue)));
                return quote!(#flush #skip_read);
            }
            Exit::Jump(state) => {
                let state = &self.states[*state];
                quote!(S::#state)
            }
            Exit::Call { callee, then } => {
                let (callee, then) =
                    (&self.states[*callee], own.shortcuts[*then].map(|it| &self.states[it]));
                then.map_or(quote!(S::#callee), |then| quote!(returns.call(S::#callee, S::#then)))
            }
            Exit::Return => quote!(returns.back()),
            Exit::Climb(_) | Exit::Shared | Exit::Onward => return backend.flush(pending),
        };
        let flush = backend.flush(pending);
        match (block.leaves_unread, own.is_loop) {
            (true, _) => quote!(#flush advance!(#next)),
            (false, true) => quote!(#flush break #next),
            (false, false) => quote!(#flush #next),
        }
    }
}

/// Whether the state can read a token and come back to itself.
fn repeats(block: &Block, state: StateId) -> bool {
    let comes_back = |end: &Block| matches!(end.exit, Exit::Jump(to) if to == state);
    block.ends().into_iter().any(|end| end.leaves_unread && comes_back(end))
}

/// `statements` and then `tail`. A slot has the same parts wherever it stands, and a local for one
/// that nothing here reads is dropped or, if it holds a value, marked as unused.
pub(super) fn without_unused_locals(statements: TokenStream, tail: TokenStream) -> TokenStream {
    let tokens = Vec::from_iter(statements);
    let is_let = |token: &TokenTree| matches!(token, TokenTree::Ident(word) if word == "let");
    if !tokens.iter().any(is_let) {
        return tokens.into_iter().chain(tail).collect();
    }
    let (mut read, mut kept) = (names_in(tail.clone()), Vec::new());
    let ends = |token: &TokenTree| matches!(token, TokenTree::Punct(mark) if mark.as_char() == ';');
    for mut statement in tokens.split_inclusive(ends).rev().map(<[_]>::to_vec) {
        let at = statement.iter().position(is_let).map(|at| at + 1);
        if let Some(at) = at
            && let TokenTree::Ident(local) = &statement[at]
            && !read.contains(local)
        {
            let calls = |it: &TokenTree| matches!(it, TokenTree::Group(it) if it.delimiter() == Delimiter::Parenthesis);
            if at == 1 && !statement.iter().any(calls) {
                continue;
            }
            statement[at] = format_ident!("_{local}").into();
        }
        read.extend(names_in(statement.iter().cloned().collect()));
        kept.push(statement);
    }
    kept.into_iter().rev().flatten().chain(tail).collect()
}

pub(super) fn names_in(code: TokenStream) -> HashSet<Ident> {
    let (mut names, mut pending) = (HashSet::new(), vec![code]);
    while let Some(code) = pending.pop() {
        for token in code {
            match token {
                TokenTree::Group(group) => pending.push(group.stream()),
                TokenTree::Ident(name) => _ = names.insert(name),
                _ => {}
            }
        }
    }
    names
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_unread_offset_goes_and_an_unread_value_is_marked() {
        let statements = quote!(let start_1 = start; let value_2 = f(); let value_3 = g(););
        let code = without_unused_locals(statements, quote!(h(value_3)));
        let wanted = quote!(let _value_2 = f(); let value_3 = g(); h(value_3));
        assert_eq!(code.to_string(), wanted.to_string());
    }
}
