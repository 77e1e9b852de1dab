//! The tables for tests, and for tokens that do not always compete.

use proc_macro2::{Literal, TokenStream};
use quote::quote;

use super::lexer_table::{number, patterns};
use super::{Emitter, ParserEmitter};
use ll1gen_grammar::ordered::Map;
use ll1gen_grammar::{Id, Question, TerminalId};
use ll1gen_lexer::StateId;
use ll1gen_plan::machine::StackSymbol;

impl Emitter<'_> {
    /// A pattern for the first byte of any text that leads on from one of the states.
    pub fn first_bytes(&self, states: impl Iterator<Item = StateId>) -> Option<TokenStream> {
        let edges = Vec::from_iter(states.flat_map(|it| self.edges(it).into_values()));
        let is_first = |letter: &char| {
            edges.iter().flat_map(|it| &it.ascii).any(|it| (it.0..=it.1).contains(letter))
        };
        let letters = Vec::from_iter(('\0'..='\x7F').filter(is_first));
        let runs = letters.chunk_by(|&a, &b| a as u8 + 1 == b as u8);
        let ranges = Vec::from_iter(runs.map(|run| (run[0], run[run.len() - 1])));
        let ascii =
            (!ranges.is_empty()).then(|| patterns(&ranges, |it| Literal::byte_character(it as u8)));
        let wide = edges.iter().any(|it| !it.wide.is_empty()).then(|| quote!(0x80..));
        let all = Vec::from_iter(ascii.into_iter().chain(wide));
        (!all.is_empty()).then(|| quote!(#(#all)|*))
    }

    pub fn contests(&self) -> Option<TokenStream> {
        let (lexer, dfa) = (self.lexer, &self.lexer.dfa);
        let terminal = |rival: &ll1gen_lexer::Rival| lexer.rules[rival.rule].terminal;
        let is_contextual = |it: TerminalId| self.grammar.terminals[it].is_contextual;
        let modes = lexer.contests.enumerate().map(|(mode, contest)| {
            let (mode, others) = (&self.names.modes[mode], number(contest.others(dfa).index()));
            let rivals = contest.rivals.iter().map(|rival| {
                let (kind, start) = (self.token(terminal(rival)), number(rival.start(dfa).index()));
                let is_contextual = is_contextual(terminal(rival));
                let pattern = rival.unless_before(dfa).map(|it| number(it.index()));
                let pattern = pattern.map_or(quote!(None), |it| quote!(Some(#it)));
                quote!(Rival { kind: #kind, start: #start, is_contextual: #is_contextual, unless_before: #pattern })
            });
            let ranks = contest.ranks.iter().map(|&it| self.token(it));
            match contest.rivals.is_empty() {
                true => quote!(Mode::#mode => None,),
                false => quote!(Mode::#mode => Some((#others, &[#(#rivals),*], &[#(#ranks),*])),),
            }
        });
        let contested = self.features.contextual.then(|| {
            let starts =
                lexer.rivals().filter(|it| is_contextual(terminal(it))).map(|it| it.start(dfa));
            let body = self
                .first_bytes(starts)
                .map_or(quote!(byte > 0xF7), |it| quote!(matches!(byte, #it)));
            quote! {
                /// Whether a contextual token can start with it.
                #[inline(always)]
                pub fn is_contested(&self, byte: u8) -> bool { #body }
            }
        });
        self.features.rivals.then(|| quote! {
            use super::tokens::Rival;

            impl Tables {
                /// The start for the tokens that always compete, the other tokens, and who wins a tie.
                pub fn contest(&self, mode: Mode) -> Option<(LexState, &'static [Rival], &'static [T])> {
                    match mode { #(#modes)* }
                }

                #contested
            }
        })
    }
}

impl ParserEmitter<'_> {
    /// After `Question::`.
    pub fn question(&self, question: Question) -> TokenStream {
        match question {
            Question::Phrase(rule) => {
                let rule = self.rule(rule);
                quote!(Phrase(#rule))
            }
            Question::Rust(test) => {
                let test = number(test.index());
                quote!(Rust(#test))
            }
            Question::Newline => quote!(Newline),
            Question::Adjacent => quote!(Adjacent),
            Question::End => unreachable!("the lookahead tells that"),
        }
    }

    /// That of the built-in lexer, and that of the custom stream `tokens`.
    pub fn sources(&self) -> [TokenStream; 2] {
        let [text, stream] = match self.features.context {
            true => [quote!(InContext::text), quote!(InContext::stream)],
            false => [quote!(Lexer::new), quote!(Stream::new)],
        };
        [quote!(ll1::#text(&ll1::Tables)), quote!(ll1::#stream(&ll1::Tables, input, tokens))]
    }

    pub fn context_tables(&self) -> Option<TokenStream> {
        let rust = self
            .features
            .rust
            .then(|| quote!(impl Tables { pub fn asks_rust(&self) -> bool { true } }));
        if self.features.packed {
            return self.features.context.then(|| quote!(use super::step::Question; #rust));
        }
        let questions = self.grammar.productions.enumerate().filter_map(|(id, production)| {
            let question = self.question(production.question()?);
            let (rule, steps) = (self.rule(production.lhs), self.steps(id));
            Some(quote!(#rule => Some((Question::#question, #steps)),))
        });
        let states = self.features.contextual.then(|| self.steps_of_states());
        self.features.context.then(|| {
            quote! {
                use super::step::Question;

                impl Rule {
                    pub fn index(self) -> usize { self as usize }
                }

                impl Tables {
                    pub fn has_context(&self) -> bool { true }

                    /// What a row asks, and its steps if the answer is yes.
                    pub fn question(&self, rule: Rule) -> Option<(Question, &'static [Step])> {
                        match rule { #(#questions)* _ => None, }
                    }

                    #states
                }

                #rust
            }
        })
    }

    fn steps_of_states(&self) -> TokenStream {
        let mut alike: Map<String, (TokenStream, Vec<_>)> = Map::new();
        let probed = self.machine.probed_states();
        for (id, state) in self.machine.states.enumerate().filter(|it| probed[it.0]) {
            // No probe gets past a token.
            let mut parts = state.symbols.split_inclusive(|it| matches!(it, StackSymbol::Take(_)));
            let steps = parts.next().unwrap_or_default().iter().filter_map(|symbol| {
                let (step, argument) = match *symbol {
                    StackSymbol::Take(token) => (quote!(Take), self.token(token)),
                    StackSymbol::Call(rule) | StackSymbol::Return(rule) => {
                        (quote!(Expand), self.rule(rule))
                    }
                    _ => return None,
                };
                Some(quote!(#step(#argument)))
            });
            let steps = quote!(&[#(#steps),*]);
            alike.get_or(steps.to_string(), || (steps, Vec::new())).1.push(&self.states[id]);
        }
        let arms = alike.values().map(|(steps, states)| quote!(#(State::#states)|* => #steps,));
        quote! {
            /// What a state that reads or is returned to has yet to do, up to its next token.
            pub fn steps(&self, state: State) -> &'static [Step] {
                match state { #(#arms)* _ => &[Take(T::EndOfInput)], }
            }
        }
    }
}
