//! From tokens to text. `prettyplease` drops comments and would reformat the user's Rust, so both
//! go through it as placeholders.

use std::cell::RefCell;
use std::ops::Range;

use proc_macro2::TokenStream;
use quote::{format_ident, quote};
use syn::{ImplItem, Item};

use super::doc::without_doctests;
use super::tidy::tidy;
use ll1gen_grammar::diagnostic::{Source, Span, is_hazard};
use ll1gen_grammar::{Grammar, RustCode};

const MAX_COMMENT: usize = 200;

/// Generated source, and where the parts that came from the grammar stand in it.
#[derive(Debug, Default)]
pub struct Module {
    pub text: String,
    /// In order. A range as long as its span is a verbatim copy.
    pub origins: Vec<(Range<usize>, Span)>,
}

/// Pieces of text, each with its place in the grammar if it has one.
pub(super) type Pieces = Vec<(String, Option<Span>)>;

enum Paste {
    /// Whole lines, which take the indentation of their place.
    Lines(Vec<String>),
    Code(Pieces),
}

pub struct Printer {
    /// Starts each placeholder, and no text of the grammar.
    prefix: String,
    pastes: RefCell<Vec<Paste>>,
}

/// Text that is safe in a comment and stays on its line.
pub fn one_line(text: &str) -> String {
    let escape = |letter: char| match letter {
        _ if letter.is_control() || is_hazard(letter) => letter.escape_default().collect(),
        _ => letter.to_string(),
    };
    text.chars().map(escape).collect()
}

fn shortened(text: &str) -> String {
    match text.char_indices().nth(MAX_COMMENT) {
        Some((end, _)) => one_line(&text[..end]) + " …",
        None => one_line(text),
    }
}

/// `text` as code in a doc comment, whatever backticks it holds.
pub fn in_backticks(text: &str) -> String {
    let text = shortened(text);
    let longest = text.split(|letter| letter != '`').map(str::len).max().unwrap_or(0);
    let (fence, pad) = ("`".repeat(longest + 1), if longest > 0 { " " } else { "" });
    format!("{fence}{pad}{text}{pad}{fence}")
}

impl Printer {
    pub fn new(grammar: &Grammar, source: &Source) -> Self {
        let tokens = grammar.terminals.iter().flat_map(|terminal| {
            [
                Some(&terminal.name),
                terminal.description.as_ref(),
                terminal.literal.as_ref().map(|it| &it.text),
            ]
        });
        let texts: Vec<_> = tokens
            .flatten()
            .chain(grammar.rules.iter().flat_map(|rule| &rule.description))
            .chain([&source.text])
            .map(|text| text.to_lowercase())
            .collect();
        let mut prefix = "__q".to_owned();
        while texts.iter().any(|text| text.contains(&prefix)) {
            prefix.push('q');
        }
        Self { prefix, pastes: RefCell::default() }
    }

    fn placeholder(&self, paste: Paste) -> proc_macro2::Ident {
        let mut pastes = self.pastes.borrow_mut();
        pastes.push(paste);
        format_ident!("{}{}_", self.prefix, pastes.len() - 1)
    }

    /// Stands wherever an attribute may.
    fn lines(&self, lines: Vec<String>) -> TokenStream {
        let placeholder = self.placeholder(Paste::Lines(lines));
        quote!(#[#placeholder])
    }

    pub fn comment(&self, text: &str) -> TokenStream {
        self.lines(vec![format!("// {}", shortened(text))])
    }

    /// A blank line, to part one item from the last.
    pub fn gap(&self) -> TokenStream {
        self.lines(vec![String::new()])
    }

    /// The user's doc comment, or else `fallback`.
    pub fn doc(&self, written: &[String], fallback: &str) -> TokenStream {
        let line = |text: &str| format!("/// {}", one_line(text)).trim_end().to_owned();
        match written {
            [] => self.lines(vec![line(fallback)]),
            _ => self.lines(without_doctests(written).iter().map(|text| line(text)).collect()),
        }
    }

    /// Part of the user's Rust, for a place `depth` modules below the parser's own.
    pub fn pieces(code: &RustCode, range: Range<usize>, depth: usize) -> Pieces {
        let verbatim = |range: Range<usize>| {
            let span = Span::new(code.span.start() + range.start, code.span.start() + range.end);
            (code.text[range].to_owned(), Some(span))
        };
        let (mut pieces, mut start) = (Vec::new(), range.start);
        for &at in code.supers.iter().filter(|at| range.contains(at)) {
            pieces.extend([verbatim(start..at), ("super::".repeat(depth), None)]);
            start = at;
        }
        pieces.push(verbatim(start..range.end));
        pieces
    }

    /// Stands for a type or an expression.
    pub fn code(&self, pieces: Pieces) -> TokenStream {
        let placeholder = self.placeholder(Paste::Code(pieces));
        quote!(#placeholder)
    }

    /// Makes `code` stand for a whole predicate of a `where` clause.
    pub fn predicate(&self, code: TokenStream) -> TokenStream {
        let nothing = self.code(Vec::new());
        quote!(#code: #nothing)
    }

    /// Stands for items.
    pub fn items(&self, pieces: Pieces) -> TokenStream {
        let placeholder = self.code(pieces);
        quote!(#placeholder! {})
    }

    /// Puts a gap before each definition and method.
    fn part_items(&self, file: &mut syn::File) {
        let gap = self.gap();
        let part = |attributes: &mut Vec<_>| attributes.insert(0, syn::parse_quote!(#gap));
        for item in &mut file.items {
            match item {
                Item::Enum(item) => part(&mut item.attrs),
                Item::Fn(item) => part(&mut item.attrs),
                Item::Struct(item) => part(&mut item.attrs),
                Item::Type(item) => part(&mut item.attrs),
                Item::Impl(item) => {
                    part(&mut item.attrs);
                    for item in &mut item.items {
                        let ImplItem::Fn(method) = item else { continue };
                        part(&mut method.attrs);
                    }
                }
                _ => {}
            }
        }
    }

    pub fn print(&self, items: TokenStream, module: &mut Module) -> syn::Result<()> {
        self.print_with(4, items, module)
    }

    /// With so many spaces for each level of indentation.
    pub fn print_with(
        &self,
        spaces: usize,
        items: TokenStream,
        module: &mut Module,
    ) -> syn::Result<()> {
        let mut file = syn::parse2(items)?;
        self.part_items(&mut file);
        let (pastes, printed) = (self.pastes.borrow(), prettyplease::unparse(&file));
        for line in tidy(&printed) {
            let mut rest = &*line.text;
            let indent = " ".repeat(line.indent * spaces / 4);
            if let Some(attribute) =
                rest.strip_prefix("#[").filter(|inner| inner.starts_with(&self.prefix))
            {
                rest = attribute.strip_suffix(']').unwrap_or(attribute);
            }
            if rest.starts_with(&self.prefix) {
                rest = rest.strip_suffix("! {}").unwrap_or(rest);
            }
            let mut is_started = false;
            while let Some((before, after)) = rest.split_once(&self.prefix) {
                let (number, after) = after.split_once('_').unwrap_or_default();
                let paste = number.parse().ok().and_then(|index: usize| pastes.get(index));
                match paste.ok_or_else(|| syn::Error::new_spanned(number, "unknown placeholder"))? {
                    Paste::Lines(lines) => {
                        lines.iter().for_each(|it| module.push_line(&indent, it))
                    }
                    // The rest of a predicate.
                    Paste::Code(pieces) if pieces.is_empty() && before == ": " => {}
                    Paste::Code(pieces) => {
                        module.text += if is_started { "" } else { &indent };
                        module.text += before;
                        is_started = true;
                        pieces.iter().for_each(|(text, span)| module.push_piece(text, *span));
                    }
                }
                rest = after;
            }
            match rest {
                _ if is_started => module.text += &format!("{rest}\n"),
                "" => {}
                _ => module.push_line(&indent, rest),
            }
        }
        Ok(())
    }
}

impl Module {
    /// Modules are not indented, which would add a tenth to the file. `prefix` goes before `mod`.
    pub fn open(&mut self, prefix: &str, name: &str) {
        self.push_line("", "");
        self.text += &format!("{prefix}mod {name} {{\n");
    }

    /// A heading, and lines of comment under it.
    pub(super) fn section(&mut self, title: &str, lines: impl IntoIterator<Item = String>) {
        self.push_line("", "");
        self.text += &format!("// {:-<97}\n\n", format!("---- {title} "));
        for line in lines {
            self.push_line("", format!("// {}", shortened(line.trim_end())).trim_end());
        }
        self.push_line("", "");
    }

    pub fn close(&mut self, name: &str) {
        self.text.truncate(self.text.trim_end_matches('\n').len());
        self.text += &format!("\n}} // mod {name}\n");
    }

    pub fn push_line(&mut self, indent: &str, line: &str) {
        if !line.is_empty() {
            self.text += indent;
            self.text += line;
        } else if self.text.ends_with("{\n") || self.text.ends_with("\n\n") {
            return;
        }
        self.text.push('\n');
    }

    fn push_piece(&mut self, text: &str, span: Option<Span>) {
        let start = self.text.len();
        self.text += text;
        self.origins
            .extend(span.filter(|_| !text.is_empty()).map(|span| (start..self.text.len(), span)));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_cannot_leave_its_comment() {
        assert_eq!(one_line("a\nfn b() {}"), r"a\nfn b() {}");
        assert_eq!(in_backticks("`a`"), "`` `a` ``");
    }
}
