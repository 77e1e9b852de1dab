//! The names and lifetimes in a Rust type.

use proc_macro2::{TokenStream, TokenTree};

use super::locate;
use super::tokens::Row;
use crate::tree::{Name, RustCode, RustType};

const FUNCTIONS: [&str; 7] =
    ["fn", "Fn", "FnMut", "FnOnce", "AsyncFn", "AsyncFnMut", "AsyncFnOnce"];

pub(super) fn describe(code: RustCode, tokens: &TokenStream) -> RustType {
    let (names, lifetimes, elided, inferred) = Default::default();
    let mut ty = RustType { code, names, lifetimes, elided, inferred };
    walk(tokens, Elision::Forbidden, &mut Vec::new(), &mut ty);
    ty
}

/// Inside a function's signature, Rust fills in lifetimes itself.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Elision {
    Allowed,
    Forbidden,
}

fn walk(tokens: &TokenStream, outer: Elision, bound: &mut Vec<String>, ty: &mut RustType) {
    let row = Row::new(tokens);
    let (mut angles, mut in_binder) = (0_usize, false);
    // The angle depth at which the current function signature began.
    let mut signature = None;
    for (index, token) in row.0.iter().enumerate() {
        let span = locate(token.span(), ty.code.span);
        let elision = signature.map_or(outer, |_| Elision::Allowed);
        let mut elide = |span| ty.elided.extend((elision == Elision::Forbidden).then_some(span));
        match token {
            TokenTree::Group(_) if row.has(index, -1, "!") => {}
            TokenTree::Group(group) => walk(&group.stream(), elision, bound, ty),
            TokenTree::Ident(name) if row.has(index, -1, "'") => {
                let span = locate(row.0[index - 1].span(), ty.code.span).to(span);
                let text = name.to_string();
                if text == "_" {
                    elide(span);
                } else if in_binder {
                    bound.push(text);
                } else if !bound.contains(&text) {
                    ty.lifetimes.push(Name { text, span });
                }
            }
            TokenTree::Ident(name) if name == "for" => in_binder = true,
            TokenTree::Ident(name) if name == "impl" || name == "_" => ty.inferred.push(span),
            TokenTree::Ident(_) if row.has_word(index, 0, &FUNCTIONS) => {
                signature = signature.or(Some(angles));
            }
            TokenTree::Ident(name) => {
                let goes_on = [":", "<", "=", "!"].iter().any(|mark| row.has(index, 1, mark));
                if !goes_on && !row.has(index, -2, "::") {
                    let text = name.to_string();
                    ty.names.push(Name { text, span });
                }
            }
            TokenTree::Punct(mark) => match mark.as_char() {
                '&' if !row.has(index, 1, "'") => elide(span),
                '<' => angles += 1,
                '>' if !row.has(index, -1, "-") => {
                    (angles, in_binder) = (angles.saturating_sub(1), false);
                    signature = signature.filter(|&depth| depth <= angles);
                }
                ',' => signature = signature.filter(|&depth| depth < angles),
                // An array's length is no type.
                ';' => return,
                _ => {}
            },
            TokenTree::Literal(_) => {}
        }
    }
}
