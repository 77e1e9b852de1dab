//! What both kinds of recogniser share: the entry functions, errors and the depth limit.

use proc_macro2::{Ident, Literal, TokenStream};
use quote::quote;

use super::Writer;
use ll1gen_emit::in_backticks;
use ll1gen_grammar::Depth;

/// So many calls fit a spawned thread's stack, even unoptimised.
const DEFAULT_DEPTH: u32 = 4000;

/// `parser` defines `Parser`, with `new`, `run` and a field `input`.
pub(super) fn around(writer: &Writer<'_>, entries: &[Ident], parser: TokenStream) -> TokenStream {
    let (grammar, gap) = (writer.grammar, writer.printer.gap());
    let depth = Literal::u32_unsuffixed(match grammar.code.depth {
        Depth::Default => DEFAULT_DEPTH,
        Depth::Limit(limit) => limit,
        Depth::Unlimited => u32::MAX,
    });
    let functions = grammar.entries.iter().zip(entries).map(|(&rule, name)| {
        let rule_name = in_backticks(&grammar.rules[rule].name);
        let summary = format!("Whether all of `input` is one {rule_name}.");
        let (doc, method) = (writer.printer.doc(&[], &summary), &writer.methods[rule]);
        quote! {
            #gap #doc
            pub fn #name(input: &str) -> Result<(), Error> {
                let mut parser = Parser::new(input);
                parser.run(Parser::#method).map_err(|stop| parser.input.error(stop))
            }
        }
    });
    let errors = errors(writer);
    quote! {
        extern crate alloc;
        use self::alloc::{collections::BTreeMap, vec, vec::Vec};
        use super::ll1::{Token, TokenKind as T, tokenize};

        #gap
        /// How many calls may be open at once.
        const MAX_DEPTH: u32 = #depth;

        #(#functions)*
        #parser
        #errors
    }
}

fn errors(writer: &Writer<'_>) -> TokenStream {
    let gap = writer.printer.gap();
    quote! {
        #gap
        /// Why a function gave up.
        enum Stop { Mismatch, TooDeep }

        #gap
        /// The tokens, and the furthest of them at which something else was wanted.
        struct Input { tokens: Vec<Token>, furthest: usize, expected: Vec<T> }

        #gap
        impl Input {
            fn new(text: &str) -> Self {
                let mut tokens: Vec<_> = tokenize(text).filter(|token| !token.kind.is_skipped()).collect();
                tokens.push(Token { kind: T::EndOfInput, span: text.len()..text.len() });
                Self { tokens, furthest: 0, expected: Vec::new() }
            }

            #gap
            fn note(&mut self, position: usize, expected: &[T]) {
                if position > self.furthest {
                    self.furthest = position;
                    self.expected.clear();
                }
                for kind in expected {
                    if position == self.furthest && !self.expected.contains(kind) {
                        self.expected.push(*kind);
                    }
                }
            }

            #gap
            fn error(self, stop: Stop) -> Error {
                let Token { kind: found, span } = self.tokens[self.furthest].clone();
                match stop {
                    Stop::Mismatch => Error::Unexpected { span, found, expected: self.expected },
                    Stop::TooDeep => Error::TooDeep { span },
                }
            }
        }

        #gap
        /// Why a text was rejected.
        #[derive(Clone, Debug, PartialEq, Eq)]
        pub enum Error {
            /// The text is not a sentence.
            Unexpected {
                /// Where the parse ended, in bytes.
                span: core::ops::Range<usize>,
                /// The token there.
                found: T,
                /// What the parser was looking for.
                expected: Vec<T>,
            },
            /// The text needs more nested calls than the limit allows.
            TooDeep {
                /// Where the parse ended, in bytes.
                span: core::ops::Range<usize>,
            },
        }

        #gap
        impl core::fmt::Display for Error {
            fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
                match self {
                    Self::TooDeep { span } => {
                        write!(f, "too deep at byte {}: the depth limit is {MAX_DEPTH} calls", span.start)
                    }
                    Self::Unexpected { span, found, expected } => {
                        write!(f, "at byte {}: found {found}", span.start)?;
                        for (index, kind) in expected.iter().enumerate() {
                            write!(f, "{} {kind}", if index == 0 { ", expected" } else { " or" })?;
                        }
                        Ok(())
                    }
                }
            }
        }

        #gap
        impl core::error::Error for Error {}
    }
}
