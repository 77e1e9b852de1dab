//! What can be told from Rust's tokens, which unlike its syntax tree reach inside macro calls.
//! All but [`excess`] recurse, and so run only on tokens that it has passed.

use proc_macro2::{Delimiter, Span, TokenStream, TokenTree};

use crate::limits;
use ll1gen_grammar::is_keyword;
use ll1gen_grammar::ordered::Set;

/// Macros of the standard library that never return from their caller.
const PLAIN_MACROS: &str = "assert assert_eq assert_ne cfg column concat dbg debug_assert \
    debug_assert_eq debug_assert_ne env eprint eprintln file format format_args include_bytes \
    include_str line matches module_path option_env panic print println stringify todo \
    unimplemented unreachable vec write writeln";

/// One level of tokens, with a look to either side.
pub(super) struct Row(pub Vec<TokenTree>);

impl Row {
    pub fn new(tokens: &TokenStream) -> Self {
        Self(tokens.clone().into_iter().collect())
    }

    /// Whether the tokens from `index + offset` on spell `marks`.
    pub fn has(&self, index: usize, offset: isize, marks: &str) -> bool {
        (offset..).zip(marks.chars()).all(|(offset, mark)| {
            matches!(self.get(index, offset), Some(TokenTree::Punct(punct)) if punct.as_char() == mark)
        })
    }

    pub fn has_word(&self, index: usize, offset: isize, words: &[&str]) -> bool {
        matches!(self.get(index, offset), Some(TokenTree::Ident(name)) if words.iter().any(|word| name == word))
    }

    pub fn get(&self, index: usize, offset: isize) -> Option<&TokenTree> {
        self.0.get(index.checked_add_signed(offset)?)
    }
}

/// Where the tokens nest or chain deeper than `syn` can follow, with the limit and its unit.
///
/// `syn` takes at most one level of stack for each token of an expression that is still open, so
/// this counts those tokens, and starts again wherever an expression must have ended.
pub(super) fn excess(tokens: &TokenStream) -> Option<(Span, usize, &'static str)> {
    let mut pending = vec![(Row::new(tokens), 0, 0)];
    while let Some((row, nesting, outer)) = pending.pop() {
        // A comma may stand in `<..>` or `|..|`, where it ends nothing that came before.
        let (mut chain, mut after_comma, mut angles, mut bars) = (outer, outer, 0_usize, false);
        for (index, token) in row.0.iter().enumerate() {
            let is_attribute = row.has(index, 0, "#") || row.has(index, -1, "#");
            let after_block = matches!(row.get(index, -1), Some(TokenTree::Group(group)) if group.delimiter() == Delimiter::Brace);
            let starts_item = after_block
                && (row.has(index, 0, "#") || matches!(token, TokenTree::Ident(_)))
                && !row.has_word(index, 0, &["else", "as", "in"]);
            if starts_item || row.has(index, 0, ";") || row.has(index, -1, "=>") {
                (chain, after_comma, angles, bars) = (outer, outer, 0, false);
            } else if row.has(index, 0, ",") {
                chain = if angles > 0 || bars { after_comma } else { outer };
            } else if row.has(index, 0, "<") {
                (after_comma, angles) = (chain + 1, angles + 1);
            } else if row.has(index, 0, "|") {
                (after_comma, bars) = (chain + 1, true);
            } else if row.has(index, 0, ">") && !row.has(index, -1, "-") {
                angles = angles.saturating_sub(1);
            }
            chain += usize::from(!is_attribute);
            if chain > limits::RUST_CHAIN {
                return Some((token.span(), limits::RUST_CHAIN, "tokens in one Rust expression"));
            }
            if let TokenTree::Group(group) = token {
                if nesting == limits::RUST_NESTING {
                    let unit = "nested brackets in Rust";
                    return Some((group.span_open(), limits::RUST_NESTING, unit));
                }
                pending.push((Row::new(&group.stream()), nesting + 1, chain));
            }
        }
    }
    None
}

/// The names that may be variables from outside, in format strings too.
pub(super) fn variables(tokens: &TokenStream, found: &mut Set<String>) {
    let row = Row::new(tokens);
    for (index, token) in row.0.iter().enumerate() {
        match token {
            TokenTree::Group(group) => variables(&group.stream(), found),
            TokenTree::Literal(literal) => {
                let text = literal.to_string();
                let is_mark = |letter: char| !unicode_ident::is_xid_continue(letter);
                let captured = text.split('{').skip(1).filter_map(|it| it.split(is_mark).next());
                let widths = text.rsplit('$').skip(1).filter_map(|it| it.rsplit(is_mark).next());
                // A width may follow its flags with no gap, as in `{:0width$}`.
                let widths = widths.map(|it| it.trim_start_matches(|it: char| it.is_ascii_digit()));
                found.extend(captured.chain(widths).map(str::to_owned));
            }
            TokenTree::Ident(name) => {
                let is_field = row.has(index, -1, ".") && !row.has(index, -2, "..");
                if !is_field {
                    found.insert(name.to_string().trim_start_matches("r#").to_owned());
                }
            }
            TokenTree::Punct(_) => {}
        }
    }
}

/// As [`variables`], for one name, and less where it is a lifetime, a function or part of a path.
pub(super) fn uses_variable(tokens: &TokenStream, name: &str) -> bool {
    let row = Row::new(tokens);
    row.0.iter().enumerate().any(|(index, token)| match token {
        TokenTree::Group(group) => uses_variable(&group.stream(), name),
        TokenTree::Literal(literal) => ["}", ":"].iter().any(|end| literal.to_string().contains(&format!("{{{name}{end}"))),
        _ => {
            let is_field = row.has(index, -1, ".") && !row.has(index, -2, "..");
            let is_called = matches!(row.get(index, 1), Some(TokenTree::Group(it)) if it.delimiter() == Delimiter::Parenthesis);
            let is_in_path = row.has(index, -2, "::") || row.has(index, 1, "::");
            row.has_word(index, 0, &[name]) && !(is_field || is_called || is_in_path || row.has(index, -1, "'"))
        }
    })
}

/// Whether a statement of the block itself is a `return`, so that it never has a value.
pub(super) fn always_returns(block: &TokenStream) -> bool {
    let Some(TokenTree::Group(inside)) = block.clone().into_iter().next() else {
        return false;
    };
    let row = Row::new(&inside.stream());
    (0..row.0.len()).any(|at| row.has_word(at, 0, &["return"]) && (at == 0 || row.has(at, -1, ";")))
}

pub(super) fn may_return(tokens: &TokenStream) -> bool {
    let row = Row::new(tokens);
    row.0.iter().enumerate().any(|(index, token)| match token {
        TokenTree::Group(group) => may_return(&group.stream()),
        TokenTree::Ident(name) => {
            let name = name.to_string();
            let is_macro = row.has(index, 1, "!")
                && matches!(row.get(index, 2), Some(TokenTree::Group(_)))
                && !is_keyword(&name);
            let is_standard = || {
                let has_path = row.has(index, -2, "::");
                PLAIN_MACROS.split(' ').any(|plain| plain == name)
                    && (!has_path || row.has_word(index, -3, &["std", "core", "alloc"]))
            };
            name == "return" || is_macro && !is_standard()
        }
        _ => row.has(index, 0, "?"),
    })
}

/// The offset of the first `super` of each path that leaves the module which holds `tokens`.
pub(super) fn supers(tokens: &TokenStream) -> Vec<usize> {
    let mut offsets = Vec::new();
    collect_supers(tokens, 0, &mut offsets);
    offsets
}

/// `depth` is the number of `super`s that stay within the user's own code.
fn collect_supers(tokens: &TokenStream, depth: usize, offsets: &mut Vec<usize>) {
    let row = Row::new(tokens);
    // How many more `super`s the current path may take, and its first, while it has nothing else.
    let mut climb: Option<(usize, Option<usize>)> = None;
    for (index, token) in row.0.iter().enumerate() {
        let continues_path = row.has(index, -2, "::");
        match token {
            TokenTree::Ident(name) => {
                if !continues_path {
                    climb = Some((depth, None));
                }
                climb = climb.filter(|_| name == "self" || name == "super");
                if let Some((left, first)) = climb.filter(|_| name == "super") {
                    let first = first.unwrap_or(name.span().byte_range().start);
                    climb = left.checked_sub(1).map(|left| (left, Some(first)));
                    offsets.extend(climb.is_none().then_some(first));
                }
            }
            TokenTree::Group(group) => {
                let is_braced = group.delimiter() == Delimiter::Brace;
                let inner =
                    if row.has_word(index, -1, &["pub"]) && group.stream().to_string() == "super" {
                        continue;
                    } else if is_braced && continues_path {
                        let Some((left, _)) = climb else { continue };
                        left
                    } else {
                        depth + usize::from(is_braced && row.has_word(index, -2, &["mod"]))
                    };
                collect_supers(&group.stream(), inner, offsets);
            }
            TokenTree::Punct(_) | TokenTree::Literal(_) => {}
        }
    }
}
