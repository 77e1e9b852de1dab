//! The recogniser that chooses each alternative by the next token.
//!
//! `L -> a L | b` becomes a loop that matches on the lookahead: take `a` and go round, or take `b`
//! and leave.

use proc_macro2::TokenStream;
use quote::quote;

use super::Writer;
use ll1gen_grammar::analysis::Table;
use ll1gen_grammar::{Condition, Origin, RuleId, Symbol, TerminalSet};

pub(super) fn parser(
    writer: &Writer<'_>,
    table: &Table,
    rules: impl Iterator<Item = RuleId>,
) -> TokenStream {
    let gap = writer.printer.gap();
    let (outcomes, rules): (Vec<_>, Vec<_>) = rules.partition(|&it| is_outcome(writer, it));
    let methods = rules.into_iter().map(|rule| writer.method(rule, body(writer, table, rule)));
    let outcomes = Vec::from_iter(outcomes.into_iter().map(|it| &writer.outcomes[it]));
    let kinds = outcomes.first().map(|_| {
        quote! {
            #gap
            /// Which phrase a function has found.
            #[derive(Clone, Copy)]
            enum Outcome { #(#outcomes,)* }
        }
    });
    let field = outcomes.first().map(|_| quote!(outcome: Outcome));
    let first = outcomes.first().map(|first| quote!(outcome: Outcome::#first));
    quote! {
        #kinds
        #gap
        struct Parser { input: Input, position: usize, depth: u32, #field }

        #gap
        /// One function for each nonterminal.
        impl Parser { #(#methods)* }

        #gap
        impl Parser {
            fn new(text: &str) -> Self {
                Self { input: Input::new(text), position: 0, depth: 0, #first }
            }

            #gap
            fn run(&mut self, start: fn(&mut Self) -> Result<(), Stop>) -> Result<(), Stop> {
                start(self)?;
                self.expect(T::EndOfInput)
            }

            #gap
            fn lookahead(&self) -> T {
                self.input.tokens[self.position].kind
            }

            #gap
            fn expect(&mut self, kind: T) -> Result<(), Stop> {
                if self.lookahead() != kind {
                    return self.fail(&[kind]);
                }
                self.position += 1;
                Ok(())
            }

            #gap
            fn fail(&mut self, expected: &[T]) -> Result<(), Stop> {
                self.input.note(self.position, expected);
                Err(Stop::Mismatch)
            }

            #gap
            fn enter(&mut self) -> Result<(), Stop> {
                if self.depth == MAX_DEPTH {
                    self.input.note(self.position, &[]);
                    return Err(Stop::TooDeep);
                }
                self.depth += 1;
                Ok(())
            }

            #gap
            fn leave(&mut self) -> Result<(), Stop> {
                self.depth -= 1;
                Ok(())
            }
        }
    }
}

fn is_outcome(writer: &Writer<'_>, rule: RuleId) -> bool {
    matches!(writer.grammar.rules[rule].origin, Origin::Outcome { .. })
}

/// A rule that ends in itself becomes a loop, so that a long list costs no depth.
fn body(writer: &Writer<'_>, table: &Table, rule: RuleId) -> TokenStream {
    let grammar = writer.grammar;
    let itself = Symbol::Rule(rule);
    let is_loop = (grammar.productions_of(rule)).any(|p| p.symbols().next_back() == Some(itself));
    let mut expected = TerminalSet::new();
    let mut arms = Vec::new();
    let productions = grammar.rules[rule].productions.iter();
    let is_branch = grammar.is_branch(rule);
    for &id in productions.filter(|&&id| is_branch || !table.predict[id].is_empty()) {
        let production = &grammar.productions[id];
        let mut symbols: Vec<_> = production.symbols().collect();
        let repeats = symbols.pop_if(|last| *last == itself).is_some();
        let calls = symbols.iter().map(|&symbol| match symbol {
            Symbol::Terminal(terminal) => {
                let token = writer.token(terminal);
                quote!(self.expect(#token)?;)
            }
            Symbol::Rule(rule) if is_outcome(writer, rule) => {
                let outcome = &writer.outcomes[rule];
                quote!(self.outcome = Outcome::#outcome;)
            }
            Symbol::Rule(rule) => {
                let method = &writer.methods[rule];
                quote!(self.#method()?;)
            }
            Symbol::Reduce(_) => TokenStream::new(),
        });
        let exit = (is_loop && !repeats).then(|| quote!(break;));
        let comment = writer.printer.comment(&grammar.production_text(production));
        let lookaheads = match &production.condition {
            Condition::Outcomes(_) if Some(&id) == grammar.rules[rule].productions.last() => {
                vec![quote!(_)]
            }
            Condition::Outcomes(all) => {
                all.iter().map(|&it| &writer.outcomes[it]).map(|it| quote!(Outcome::#it)).collect()
            }
            _ => table.predict[id].iter().map(|next| writer.token(next)).collect(),
        };
        arms.push(quote!(#comment #(#lookaheads)|* => { #(#calls)* #exit }));
        expected.insert_all(&table.predict[id]);
    }
    let expected = expected.iter().map(|terminal| writer.token(terminal));
    let mut choice = quote! {
        match self.lookahead() {
            #(#arms)*
            _ => return self.fail(&[#(#expected),*]),
        }
    };
    if is_branch {
        choice = quote!(match self.outcome { #(#arms)* });
    }
    if is_loop {
        choice = quote!(loop { #choice });
    }
    quote! {
        self.enter()?;
        #choice
        self.leave()
    }
}
