//! The tree functions, and the loop that builds trees.

use proc_macro2::TokenStream;
use quote::quote;

use super::ParserEmitter;
use super::entries::{Entry, tree_functions};
use super::print::in_backticks;
use super::walk::Backend;
use ll1gen_grammar::{Grammar, MarkerId, Meaning, TerminalId, Type};
use ll1gen_plan::machine::{EmptyAt, Instruction, Machine};

/// A larger machine calls one function for all reductions, which compiles much faster.
const MAX_SIZE_FOR_INLINE_REDUCTIONS: usize = 600;

/// A large grammar with no values has no use for a second loop.
pub(super) fn shares_loop(grammar: &Grammar, machine: &Machine) -> bool {
    let code = &grammar.code;
    machine.size > MAX_SIZE_FOR_INLINE_REDUCTIONS
        && !(code.omit_trees || code.has_generic_error || grammar.asks_rust())
        && code.recoveries.is_empty()
        && grammar.entries.iter().all(|&it| grammar.rules[it].ty == Type::Unit)
        && !grammar.reductions.iter().any(|it| matches!(it.meaning, Meaning::Action(_)))
}

impl ParserEmitter<'_> {
    pub fn tree_entries(&self) -> TokenStream {
        let ([text, stream], input) = (self.sources(), self.text_type());
        let functions = self.entries().map(|Entry { id: entry, rule, state }| {
            let [plain, from] = tree_functions(self.grammar, entry);
            let name = in_backticks(&self.grammar.rules[entry].name);
            let doc = self.printer.doc(&[], &format!("The tree of {name}, for any input: it repairs errors and runs no action."));
            let from_doc = self.printer.doc(&[], &format!("As [`{plain}`], over tokens from any lexer."));
            // Inline, so that a library compiles the loop only for those who call it.
            quote! {
                #doc
                #[inline]
                pub fn #plain(input: &#input) -> Tree<'_> {
                    tree(#rule, #state, input, #text)
                }

                #from_doc
                pub fn #from(input: &#input, tokens: impl IntoIterator<Item = ll1::Token>) -> Tree<'_> {
                    tree(#rule, #state, input, #stream)
                }
            }
        });
        let mut follow = None;
        let (start, body) = match !self.features.loops {
            true => (
                quote!(ll1::Rule),
                quote! {
                    let outcome = ll1::PACKED.run::<_, ()>(entry, (input, tokens), tree, |tree, event, (kind, start, end)| {
                        if let ll1::Event::Reduce(reduction) = event { tree.reduce(reduction); } else { tree.token(kind, start, end); }
                        Ok(false)
                    });
                    outcome.is_ok()
                },
            ),
            false if self.features.one_loop => {
                let fail = quote!(Err(ll1::Stop::Syntax(start)));
                let body = self.compiled_loop(&mut Trees(self), quote!(tree), fail);
                let start = self.start_parameter();
                follow = Some(quote! {
                    /// The table compiled to a loop.
                    pub fn follow(#start, input: &#input, tokens: &mut impl ll1::Source, tree: &mut impl super::builder::Follower) -> Result<(), ll1::Stop> {
                        #body Ok(())
                    }
                });
                (quote!(ll1::State), quote!(follow(state, input, tokens, tree).is_ok()))
            }
            false => {
                let body = self.compiled_loop(&mut Trees(self), quote!(tree), quote!(false));
                (quote!(ll1::State), quote!(#body true))
            }
        };
        let parameter = self.passed_start();
        quote! {
            use super::builder::{Builder, parse_tree};
            use super::prelude as ll1;
            use super::tree::Tree;

            #(#functions)*

            fn tree(rule: ll1::Rule, state: #start, input: &#input, tokens: impl ll1::Source) -> Tree<'_> {
                parse_tree(&ll1::Tables, rule, input, tokens, |tokens, tree| run(state, input, tokens, tree))
            }

            /// The same loop as `ll1_run`, building the tree. Gives up at the first error.
            fn run(#parameter, input: &#input, tokens: &mut impl ll1::Source, tree: &mut Builder<'_>) -> bool {
                #body
            }

            #follow
        }
    }
}

struct Trees<'a>(&'a ParserEmitter<'a>);

impl Backend for Trees<'_> {
    type Pending = ();
    const HAS_COMMENTS: bool = false;

    fn is_idle(&self, marker: MarkerId, _: EmptyAt) -> bool {
        self.0.shape(&self.0.grammar.markers[marker]).is_none()
    }

    fn upkeep(&mut self, instruction: &Instruction) -> Option<TokenStream> {
        match instruction {
            Instruction::Nest if self.0.features.one_loop => Some(quote!(tree.enter(start..end)?;)),
            Instruction::Unnest if self.0.features.one_loop => Some(quote!(tree.leave();)),
            _ => None,
        }
    }

    fn take(&mut self, _: TerminalId, (): &mut ()) -> TokenStream {
        quote!(tree.token(kind, start, end);)
    }

    fn reduce(&mut self, marker: MarkerId, _: EmptyAt, (): &mut ()) -> TokenStream {
        let Self(emitter) = self;
        let is_small = emitter.machine.size <= MAX_SIZE_FOR_INLINE_REDUCTIONS;
        let method = if is_small { quote!(close) } else { quote!(reduce) };
        let marker = emitter.marker(marker);
        quote!(tree.#method(#marker);)
    }
}
