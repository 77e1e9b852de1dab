//! Writes the one loop for all the levels of a precedence table.
//!
//! Operators that differ only in a constant share their statements, with a `match` for just that part.
//! The compiler makes a look-up of it, and so an operator costs no jump of its own.

use proc_macro2::{TokenStream, TokenTree};
use quote::quote;

use super::ParserEmitter;
use super::lexer_table::number;
use super::walk::{Backend, Place};
use ll1gen_grammar::ordered::Map;
use ll1gen_plan::machine::{Arm, Block, Climb, StateId};

/// Patterns and their code.
type Cases = Vec<(TokenStream, TokenStream)>;

impl ParserEmitter<'_> {
    /// An arm for all the states of `climb`.
    pub(super) fn climb<B: Backend>(
        &self,
        climb: &Climb,
        place: Place<'_>,
        backend: &mut B,
    ) -> TokenStream {
        let rule = self.machine.states[climb.levels[0].state].rule;
        let state = |id: StateId| {
            let name = &self.states[id];
            quote!(S::#name)
        };
        let constant = |value: usize| TokenStream::from(TokenTree::from(number(value)));
        let powers = climb.powers.iter().enumerate().filter(|it| !it.1.is_empty());
        let powers = powers.map(|(power, tokens)| (self.lookaheads(tokens, rule), constant(power)));
        let power = matched(quote!(kind), powers.collect(), Some(quote!(fail!())));
        let floor = matched(
            quote!(state),
            climb.levels.iter().map(|it| (state(it.state), constant(it.floor))).collect(),
            None,
        );
        let errors = climb.levels.iter().filter(|it| !it.errors.is_empty()).map(|it| {
            let (level, tokens) = (state(it.state), self.any_token(it.errors.iter()));
            quote!((#level, #tokens))
        });
        let errors = Vec::from_iter(errors);
        let errors = (!errors.is_empty()).then(|| {
            quote!(if matches!((state, kind), #(#errors)|*) {
                fail!()
            })
        });

        let mut code = |block: &Block| self.block(block, place, backend, Default::default());
        let endings = Map::from_iter(climb.binaries.iter().map(|it| (it.ending, &it.reducing)));
        let reducing = shared(
            quote!(state),
            endings.iter().map(|(&id, block)| (state(id), code(block))).collect(),
        );
        let taking = shared(
            quote!(kind),
            climb.binaries.iter().map(|it| (self.token(it.token), code(&it.taking))).collect(),
        );
        let mut arm = |arm: &Arm| {
            let text = || {
                self.printer.comment(
                    &self.grammar.production_text(&self.grammar.productions[arm.production]),
                )
            };
            let (comment, kinds, body) = (
                B::HAS_COMMENTS.then(text),
                self.lookaheads(&arm.lookaheads, rule),
                code(&arm.block),
            );
            quote!(#comment #kinds => { #body })
        };
        let [others, leaves] = [&climb.others, &climb.leaves]
            .map(|arms| TokenStream::from_iter(arms.iter().map(&mut arm)));
        let binaries = climb.binaries.iter().map(|it| {
            let (token, ending, right) = (self.token(it.token), state(it.ending), state(it.right));
            quote!(#token => (#ending, #right),)
        });
        let (levels, endings) = (
            climb.levels.iter().map(|it| state(it.state)),
            Vec::from_iter(endings.keys().map(|&it| state(it))),
        );
        let operand = state(climb.operand);
        let operand = match leaves.is_empty() {
            true => quote!(break returns.call(#operand, state);),
            false => {
                quote!(match kind { #leaves _ => break returns.call(#operand, state), } advance!();)
            }
        };
        let comment = B::HAS_COMMENTS.then(|| {
            self.printer
                .comment("A level takes the operators above its floor, and ends at any other.")
        });
        quote! {
            #comment
            #(#levels)|* | #(#endings)|* => 'climb: loop {
                let power: u32 = #power;
                loop {
                    let floor = #floor;
                    if power > floor { break; }
                    #errors
                    state = returns.back();
                    if !matches!(state, #(#endings)|*) { break 'climb state; }
                    #reducing
                    state = returns.back();
                }
                returns.push(state);
                let (ending, right) = match kind { #(#binaries)* #others _ => fail!(), };
                returns.push(ending);
                state = right;
                #taking
                advance!();
                #operand
            },
        }
    }
}

/// The cases with equal code become one. With no `otherwise`, the last takes what is left.
fn matched(subject: TokenStream, cases: Cases, otherwise: Option<TokenStream>) -> TokenStream {
    let mut groups = Vec::<(Vec<TokenStream>, TokenStream)>::new();
    let mut places = Map::new();
    for (pattern, code) in cases {
        let at = *places.get_or(code.to_string(), || groups.len());
        groups.extend((at == groups.len()).then(|| (Vec::new(), code)));
        groups[at].0.push(pattern);
    }
    let otherwise = otherwise.or_else(|| groups.pop().map(|it| it.1));
    let arms = groups.iter().map(|(patterns, code)| quote!(#(#patterns)|* => { #code }));
    if groups.is_empty() {
        quote!(#otherwise)
    } else {
        quote!(match #subject { #(#arms)* _ => { #otherwise } })
    }
}

/// Statements that do what the case for `subject` does, with those that all cases have written once.
fn shared(subject: TokenStream, cases: Cases) -> TokenStream {
    let ends = |it: &TokenTree| matches!(it, TokenTree::Punct(mark) if mark.as_char() == ';');
    let statements = |code: &TokenStream| {
        Vec::from_iter(Vec::from_iter(code.clone()).split_inclusive(ends).map(<[_]>::to_vec))
    };
    let all = Vec::from_iter(cases.iter().map(|it| statements(&it.1)));
    let text = |tokens: &[TokenTree]| TokenStream::from_iter(tokens.to_vec()).to_string();
    let differs =
        |&at: &usize| all.iter().any(|it| it.get(at).map(|it| text(it)) != Some(text(&all[0][at])));
    let different = Vec::from_iter((0..all[0].len()).filter(differs));
    // `let value = ..;` with the same name in all.
    let is_binding = |at: usize| {
        all.iter().all(|it| {
            it[at].len() > 4
                && text(&it[at][..3]) == text(&all[0][at][..3])
                && text(&it[at][2..3]) == "="
        })
    };
    match different[..] {
        [at] if all.iter().all(|it| it.len() == all[0].len()) && is_binding(at) => {
            let value = |it: &Vec<Vec<TokenTree>>| {
                TokenStream::from_iter(it[at][3..it[at].len() - 1].to_vec())
            };
            let value = matched(
                subject,
                cases.into_iter().map(|it| it.0).zip(all.iter().map(value)).collect(),
                None,
            );
            let (before, head, after) =
                (all[0][..at].concat(), &all[0][at][..3], all[0][at + 1..].concat());
            quote!(#(#before)* #(#head)* #value; #(#after)*)
        }
        _ => matched(subject, cases, None),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_action_is_chosen() {
        let case =
            |name: TokenStream| (name.clone(), quote!(let a = pop(); let b = #name(a); push(b);));
        let code = shared(quote!(state), vec![case(quote!(add)), case(quote!(sub))]);
        let wanted = quote!(let a = pop(); let b = match state { add => { add(a) } _ => { sub(a) } }; push(b););
        assert_eq!(code.to_string(), wanted.to_string());
    }
}
