//! Runs the actions for a table that is run as data: one `match` on what the table does next.

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::ParserEmitter;
use super::actions::{Block, test_function};
use super::lexer_table::number;
use super::values::Values;
use super::walk::{Backend, names_in, without_unused_locals};
use ll1gen_grammar::ordered::{Map, Set};
use ll1gen_grammar::{Id, RustTestId};
use ll1gen_plan::layout::Failure;
use ll1gen_plan::machine::{Chore, EmptyAt, Instruction, Listed};

/// The patterns of each arm, by its code.
#[derive(Default)]
pub(super) struct Arms(Map<String, usize>, Vec<(Vec<TokenStream>, TokenStream)>);

impl Arms {
    pub fn add(&mut self, pattern: TokenStream, code: TokenStream) {
        if !code.is_empty() {
            let at = *self.0.get_or(code.to_string(), || self.1.len());
            self.1.extend((at == self.1.len()).then(|| (Vec::new(), code)));
            self.1[at].0.push(pattern);
        }
    }

    pub fn written(self) -> impl Iterator<Item = TokenStream> {
        self.1.into_iter().map(|(patterns, code)| quote!(#(#patterns)|* => { #code }))
    }
}

impl ParserEmitter<'_> {
    pub fn chores(&self) -> Set<Chore> {
        let listed = self.machine.listing.iter().flatten();
        let listed = listed
            .filter_map(|it| if let Listed::Do(chore) = it { Some(chore.clone()) } else { None });
        // The compiled loops name a marker as it is.
        listed.chain(self.markers.keys().map(|&it| Chore::Reduce(it, EmptyAt::LastToken))).collect()
    }

    /// One of the chores for each of their names.
    pub fn named_chores(&self) -> Vec<(TokenStream, Chore)> {
        let mut seen = Set::new();
        let named = self.chores().into_iter().filter_map(|it| Some((self.chore(&it)?, it)));
        named.filter(|it| seen.insert(it.0.to_string())).collect()
    }

    /// What each chore does to the values, in all the loops.
    pub fn effects(&self) -> Vec<(Chore, TokenStream)> {
        let failures =
            [Failure::Stops].into_iter().chain(self.features.recovery.then_some(Failure::Spoils));
        let mut all = Vec::from_iter(failures.map(|it| Values::new(self, it)));
        let effects = |chore: Chore| {
            let effects = all.iter_mut().map(|values| self.effect(&chore, values)).collect();
            (chore, effects)
        };
        self.chores().into_iter().map(effects).collect()
    }

    pub fn test_call(&self, test: RustTestId) -> TokenStream {
        self.call(
            &test_function(test),
            &[],
            Some(Block::Test(&self.grammar.code.tests[test])),
            None,
        )
    }

    fn effect(&self, chore: &Chore, values: &mut Values<'_>) -> TokenStream {
        let mut upkeep = |instruction| values.upkeep(&instruction).unwrap_or_default();
        match chore {
            Chore::Nest => upkeep(Instruction::Nest),
            Chore::Unnest => upkeep(Instruction::Unnest),
            Chore::Anchor(tokens) => {
                let (kinds, anchor) =
                    (self.any_token(tokens.iter()), upkeep(Instruction::Anchor(None)));
                quote!(if matches!(kind, #kinds) { #anchor })
            }
            &Chore::Reduce(marker, empty_at) if values.is_idle(marker, empty_at) => quote!(),
            &Chore::Reduce(marker, empty_at) => {
                let mut pending = Default::default();
                let code = values.reduce(marker, empty_at, &mut pending);
                without_unused_locals(code, values.flush(pending))
            }
        }
    }

    /// A closure for the runtime's `Event`s.
    pub fn event_handler(&self, values: &mut Values<'_>) -> TokenStream {
        let (mut takes, mut chores) = (Arms::default(), Arms::default());
        let take = if values.is_repaired { quote!(E::Take | E::Invent) } else { quote!(E::Take) };
        for token in self.grammar.parser_terminals() {
            let mut pending = Default::default();
            let code = values.take(token, &mut pending);
            let name = self.token(token);
            takes.add(quote!((#take, #name)), without_unused_locals(code, values.flush(pending)));
        }
        for (name, chore) in self.named_chores() {
            chores.add(quote!((E::Reduce(#name), _)), self.effect(&chore, values));
        }
        let tests = self.grammar.code.tests.ids().filter(|_| self.features.rust).map(|test| {
            let (number, call) = (number(test.index()), self.test_call(test));
            quote!((E::Ask(#number), _) => return ll1::Ok(#call),)
        });
        let arms = TokenStream::from_iter(takes.written().chain(chores.written()).chain(tests));
        let after = values.on_advance().map(|it| quote!(if let #take = event { #it }));
        let read = names_in(quote!(#arms #after));
        let [start, end] = ["start", "end"].map(|it| -> Ident {
            format_ident!("{}", if read.contains(&format_ident!("{it}")) { it } else { "_" })
        });
        self.aliases.apply(quote!(|_, event, (kind, #start, #end)| {
            use ll1::{Event as E, Reduction as A, TokenKind as T};
            match (event, kind) { #arms _ => {} }
            #after
            ll1::Ok(false)
        }))
    }
}
