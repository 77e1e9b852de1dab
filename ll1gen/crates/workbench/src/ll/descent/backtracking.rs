//! The recogniser that saves its position, tries an alternative, and restores it for the next.
//!
//! To stop at the first alternative that matches would lose sentences: with `A -> a | a b`, only
//! what follows `A` can tell. So a function reports every position at which its rule can end.

use proc_macro2::TokenStream;
use quote::quote;

use super::Writer;
use ll1gen_emit::one_line;
use ll1gen_grammar::{RuleId, Symbol};

/// That of a statement in a method of the generated module.
const INDENT: &str = "            ";

pub(super) fn parser(writer: &Writer<'_>, rules: impl Iterator<Item = RuleId>) -> TokenStream {
    let gap = writer.printer.gap();
    let methods = rules.map(|rule| writer.method(rule, body(writer, rule)));
    quote! {
        #gap
        struct Parser {
            input: Input,
            /// Each position that the alternative being tried can have reached; none if it failed.
            positions: Vec<usize>,
            /// Where each function, called at a position, can end.
            known: BTreeMap<(usize, usize), Vec<usize>>,
            depth: u32,
        }

        #gap
        /// Where a rule began, and where the alternatives tried so far can end.
        struct Saved { position: usize, ends: Vec<usize> }

        #gap
        type Rule = fn(&mut Parser) -> Result<(), Stop>;

        #gap
        /// One function for each nonterminal.
        impl Parser { #(#methods)* }

        #gap
        impl Parser {
            fn new(text: &str) -> Self {
                Self { input: Input::new(text), positions: vec![0], known: BTreeMap::new(), depth: 0 }
            }

            #gap
            fn run(&mut self, start: Rule) -> Result<(), Stop> {
                self.call(start)?;
                self.expect(T::EndOfInput);
                if self.positions.is_empty() { Err(Stop::Mismatch) } else { Ok(()) }
            }

            #gap
            fn save(&mut self) -> Saved {
                Saved { position: self.positions.remove(0), ends: Vec::new() }
            }

            #gap
            /// Keeps what the last alternative reached, and steps back for the next.
            fn restore(&mut self, saved: &mut Saved) {
                saved.ends.append(&mut self.positions);
                self.positions.push(saved.position);
            }

            #gap
            /// Goes on from wherever an alternative ended.
            fn finish(&mut self, saved: &mut Saved) -> Result<(), Stop> {
                self.positions.append(&mut saved.ends);
                Ok(())
            }

            #gap
            fn expect(&mut self, kind: T) {
                self.positions.retain_mut(|position| {
                    self.input.note(*position, &[kind]);
                    let is_next = self.input.tokens[*position].kind == kind;
                    *position += 1;
                    is_next
                });
            }

            #gap
            /// The grammar's declarations rule the alternative out before these tokens.
            fn unless(&mut self, kinds: &[T]) {
                self.positions.retain(|&position| !kinds.contains(&self.input.tokens[position].kind));
            }

            #gap
            /// Runs a rule's function from each position, but never twice from the same.
            fn call(&mut self, rule: Rule) -> Result<(), Stop> {
                let starts = core::mem::take(&mut self.positions);
                for &start in &starts {
                    if !self.known.contains_key(&(rule as usize, start)) {
                        self.enter(start)?;
                        rule(self)?;
                        self.leave(rule, start);
                    }
                }
                self.recall(rule, &starts);
                Ok(())
            }

            #gap
            fn enter(&mut self, start: usize) -> Result<(), Stop> {
                if self.depth == MAX_DEPTH {
                    return Err(Stop::TooDeep);
                }
                self.depth += 1;
                self.positions.push(start);
                Ok(())
            }

            #gap
            fn leave(&mut self, rule: Rule, start: usize) {
                self.depth -= 1;
                self.known.insert((rule as usize, start), core::mem::take(&mut self.positions));
            }

            #gap
            fn recall(&mut self, rule: Rule, starts: &[usize]) {
                for &start in starts {
                    self.positions.extend(&self.known[&(rule as usize, start)]);
                }
                self.positions.sort();
                self.positions.dedup();
            }
        }
    }
}

fn body(writer: &Writer<'_>, rule: RuleId) -> TokenStream {
    let grammar = writer.grammar;
    let alternatives = grammar.productions_of(rule).map(|production| {
        // The printer can set no comment above a plain statement, so the two go in as one piece.
        let comment = one_line(&grammar.production_text(production));
        let start = format!("// {comment}\n{INDENT}self.restore(saved)");
        let start = writer.printer.code(vec![(start, None)]);
        let guard = (!production.unless.is_empty()).then(|| {
            let tokens = production.unless.iter().map(|next| writer.token(next));
            quote!(self.unless(&[#(#tokens),*]);)
        });
        let calls = production.symbols().map(|symbol| match symbol {
            Symbol::Terminal(terminal) => {
                let token = writer.token(terminal);
                quote!(self.expect(#token);)
            }
            Symbol::Rule(rule) => {
                let method = &writer.methods[rule];
                quote!(self.call(Self::#method)?;)
            }
            Symbol::Reduce(_) => TokenStream::new(),
        });
        quote!(#start; #guard #(#calls)*)
    });
    quote! {
        let saved = &mut self.save();
        #(#alternatives)*
        self.finish(saved)
    }
}
