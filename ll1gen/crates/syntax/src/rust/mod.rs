//! The user's Rust: finding its end, checking it with `syn`, and noting what generated code must
//! know about it.

mod extent;
mod tokens;
mod types;

use proc_macro2::TokenStream;
use syn::parse::Parse;

use super::reader::{Read, Reader, is_name};
use super::tree::{Action, Generic, RustCode, RustType};
use crate::messages::rust as messages;
use crate::messages::syntax::unclosed;
use crate::tree::Island;
pub(super) use extent::{TypeEnd, block_len, items_len, type_len};
use ll1gen_grammar::diagnostic::Span;
use ll1gen_grammar::diagnostic::file::past_limit;

/// The types that `items` declare without `pub`.
pub fn private_types(items: &RustCode) -> Vec<String> {
    let mut names = Vec::new();
    for item in syn::parse_file(&items.text).map_or(Vec::new(), |file| file.items) {
        if let syn::Item::Enum(syn::ItemEnum { vis, ident, .. })
        | syn::Item::Struct(syn::ItemStruct { vis, ident, .. }) = item
            && matches!(vis, syn::Visibility::Inherited)
        {
            names.push(ident.to_string());
        }
    }
    names
}

/// Whether `items` define or import a value of that name.
pub fn defines(items: &RustCode, name: &str) -> bool {
    fn imports(tree: &syn::UseTree, name: &str) -> bool {
        match tree {
            syn::UseTree::Path(path) => imports(&path.tree, name),
            syn::UseTree::Name(last) => last.ident == name,
            syn::UseTree::Rename(last) => last.rename == name,
            syn::UseTree::Group(group) => group.items.iter().any(|it| imports(it, name)),
            _ => false,
        }
    }
    let is_named = |item: &syn::Item| match item {
        syn::Item::Fn(item) => item.sig.ident == name,
        syn::Item::Const(syn::ItemConst { ident, .. })
        | syn::Item::Static(syn::ItemStatic { ident, .. })
        | syn::Item::Struct(syn::ItemStruct { ident, .. }) => ident == name,
        syn::Item::Use(item) => imports(&item.tree, name),
        _ => false,
    };
    items.text.contains(name)
        && syn::parse_file(&items.text).is_ok_and(|it| it.items.iter().any(is_named))
}

/// A file of Rust without inner attributes.
struct Items;

impl Parse for Items {
    fn parse(input: syn::parse::ParseStream) -> syn::Result<Self> {
        let attributes = input.parse::<syn::File>()?.attrs;
        attributes
            .first()
            .map_or(Ok(Self), |it| Err(syn::Error::new_spanned(it, messages::INNER_ATTRIBUTE)))
    }
}

impl Reader<'_> {
    /// Reads an action, from its `{`.
    pub(super) fn action(&mut self) -> Read<Action> {
        let Some(len) = block_len(self.rest()) else {
            let opener = self.ahead(1);
            self.skip_block();
            return self.fail(unclosed(opener, "{", "}"));
        };
        let span = self.ahead(len);
        self.at += len;
        let (block, tokens) = self.check::<syn::Block>(span, "action")?;
        let mut variables = ll1gen_grammar::ordered::Set::new();
        tokens::variables(&tokens, &mut variables);
        Ok(Action {
            block,
            uses_span: variables.contains(&"span".to_owned()),
            uses_input: tokens::uses_variable(&tokens, "input"),
            variables,
            always_returns: tokens::always_returns(&tokens),
            fallible: tokens::may_return(&tokens),
        })
    }

    pub(super) fn check_items(&mut self, span: Span) -> Read<RustCode> {
        Ok(self.check::<Items>(span, "`%{ %}` block")?.0)
    }

    pub(super) fn rust_type(&mut self, end: TypeEnd) -> Read<RustType> {
        match end {
            TypeEnd::Equals => self.skip_trivia(),
            _ => self.skip_blanks(),
        }
        let span = self.ahead(type_len(self.rest(), end));
        if span.range().is_empty() {
            return self.expected("a Rust type", "for example, `Vec<&'input str>`");
        }
        self.at = span.end();
        let (code, tokens) = self.check::<syn::Type>(span, "type")?;
        Ok(types::describe(code, &tokens))
    }

    /// What follows `%generic`: `T`, `T: Bounds`, `T::Err: Bounds`, `'a: 'b` or `const N: usize`.
    pub(super) fn generic(&mut self) -> Read<()> {
        let line = self.rest_of_line();
        let text = line.split_once("//").map_or(line, |it| it.0).trim_end();
        let span = self.ahead(text.len());
        if text.is_empty() {
            return self.expected("a type parameter", "for example, `%generic T: Clone`");
        }
        self.at = span.end();
        let head =
            text.split_once(':').filter(|it| !it.1.starts_with(':')).map_or(text, |it| it.0).trim();
        let (code, tokens) = match head.strip_prefix("const ") {
            Some(name) => {
                let (code, _) = self.check::<syn::ConstParam>(span, "generic")?;
                self.file.generics.push(Generic::Constant { name: name.trim().to_owned(), code });
                return Ok(());
            }
            None if is_name(head.trim_start_matches('\'')) && head == text => {
                self.check::<syn::GenericParam>(span, "generic")?
            }
            None => self.check::<syn::WherePredicate>(span, "generic")?,
        };
        let is_new = is_name(head) && self.file.generics.iter().all(|it| it.name() != Some(head));
        self.file.generics.extend(is_new.then(|| Generic::Type(head.to_owned())));
        self.file.generics.extend((head != text).then(|| Generic::Bound(code.clone())));
        self.file.lifetimes.extend(types::describe(code, &tokens).lifetimes);
        Ok(())
    }

    pub(super) fn rust_path(&mut self) -> Read<RustCode> {
        let span = self.ahead(type_len(self.rest(), TypeEnd::Parenthesis));
        if span.range().is_empty() {
            return self.expected("the path of a function", "for example, `scan(long_string)`");
        }
        self.at = span.end();
        Ok(self.check::<syn::ExprPath>(span, "path")?.0)
    }

    fn check<T: Parse>(&mut self, span: Span, what: &str) -> Read<(RustCode, TokenStream)> {
        self.file.islands.push((span, Island::Rust));
        let text = extent::with_plain_spaces(&self.text[span.range()]);
        let tokens = match text.parse::<TokenStream>() {
            Ok(tokens) => tokens,
            Err(error) => {
                let rest = text.get(error.span().byte_range().start..).unwrap_or("");
                let start = span.end() - rest.len();
                let next = rest.chars().next();
                let at = Span::new(start, start + next.map_or(0, char::len_utf8));
                return self.fail(messages::bad_token(at, what, next));
            }
        };
        if let Some((at, limit, unit)) = tokens::excess(&tokens) {
            return self.fail(past_limit(locate(at, span), limit, unit));
        }
        if let Err(error) = syn::parse2::<T>(tokens.clone()) {
            let at = match locate(error.span(), span) {
                at if at.range().is_empty() => Span::new(span.end(), span.end()),
                at => at,
            };
            let found = &self.text[at.range()];
            return self.fail(messages::invalid(at, what, &error.to_string(), found));
        }
        let supers = tokens::supers(&tokens);
        Ok((RustCode { text, span, supers }, tokens))
    }
}

/// The place in the grammar of a token of the Rust at `code`.
fn locate(token: proc_macro2::Span, code: Span) -> Span {
    let range = token.byte_range();
    Span::new(code.start() + range.start, code.start() + range.end)
}
