//! Rust names for the grammar's. The public ones never depend on the order of the file.

use std::collections::{HashMap, HashSet};

use proc_macro2::{Ident, Span};

use ll1gen_grammar::ordered::{Map, Sort};
use ll1gen_grammar::{Case, Grammar, IdVec, ModeId, RuleId, Terminal, TerminalId, TerminalKind};
use ll1gen_grammar::{is_keyword, words};

const MAX_PRIVATE_NAME: usize = 40;

pub struct Names {
    pub tokens: IdVec<TerminalId, Ident>,
    pub modes: IdVec<ModeId, Ident>,
    pub rules: IdVec<RuleId, Ident>,
    /// By `Reduction::node`.
    pub nodes: Map<String, Ident>,
}

impl Names {
    pub fn new(grammar: &Grammar) -> Self {
        let builtin = ["EndOfInput", "Invalid", "Skipped"];
        let declared = grammar.terminals.iter().skip(builtin.len()).map(token_spellings).collect();
        let tokens = builtin.into_iter().map(ident).chain(distinct(declared, &builtin));
        let mut kinds: Vec<_> =
            grammar.reductions.iter().filter_map(|it| it.node.clone()).collect();
        kinds.order();
        kinds.dedup();
        let nodes =
            distinct(kinds.iter().map(|kind| spellings(kind)).collect(), &["Token", "Error"]);
        let (mut modes, mut rules) = (Numbered::default(), Numbered::default());
        // Rules in use go first, so that they get the plain names.
        let mut ids: Vec<_> = grammar.rules.ids().collect();
        ids.order_by_key(|&id| grammar.rules[id].productions.is_empty());
        let named: Map<_, _> =
            ids.iter().map(|&id| (id, rules.next(&private(&grammar.rules[id].name)))).collect();
        Self {
            tokens: tokens.collect(),
            modes: grammar.modes.iter().map(|mode| modes.next(&private(&mode.name))).collect(),
            rules: named.into_values().collect(),
            nodes: kinds.into_iter().zip(nodes).collect(),
        }
    }
}

/// Private names, told apart by a number.
#[derive(Default)]
pub(super) struct Numbered {
    taken: HashSet<String>,
    counts: HashMap<String, usize>,
}

impl Numbered {
    pub fn next(&mut self, base: &str) -> Ident {
        let count = self.counts.entry(base.to_owned()).or_insert(1);
        let mut name = ident(base);
        while !self.taken.insert(name.to_string()) {
            *count += 1;
            let gap = if base.starts_with(char::is_uppercase) { "" } else { "_" };
            name = ident(&format!("{base}{gap}{count}"));
        }
        name
    }
}

/// Makes an identifier of letters, digits and underscores, be it a keyword.
pub fn ident(name: &str) -> Ident {
    match name {
        "" | "_" | "self" | "Self" | "super" | "crate" => {
            Ident::new(&format!("{name}__")[..2.max(name.len() + 1)], Span::call_site())
        }
        _ if !name.starts_with(|first| first == '_' || unicode_ident::is_xid_start(first)) => {
            ident(&format!("_{name}"))
        }
        _ if is_keyword(name) => Ident::new_raw(name, Span::call_site()),
        _ => Ident::new(name, Span::call_site()),
    }
}

/// The usual name, the name in its own letter case, and what makes it itself.
pub(super) type Spellings = [String; 3];

pub(super) fn spellings(name: &str) -> Spellings {
    let own_case = spell_out(name, str::to_owned);
    [camel_case(name), own_case, name.to_owned()]
}

/// All that share a spelling move on to their next, so none is favoured for coming first.
pub(super) fn distinct(all: Vec<Spellings>, reserved: &[&str]) -> Vec<Ident> {
    let mut chosen: Vec<_> = all.iter().map(|spellings| ident(&spellings[0])).collect();
    for round in 1.. {
        let mut counts: HashMap<String, usize> =
            reserved.iter().map(|&name| (name.to_owned(), 1)).collect();
        chosen.iter().for_each(|name| *counts.entry(name.to_string()).or_default() += 1);
        if counts.len() == chosen.len() + reserved.len() {
            break;
        }
        for (name, [_, own_case, identity]) in chosen.iter_mut().zip(&all) {
            if counts[&name.to_string()] > 1 {
                let hash = identity.bytes().fold(round, |hash: u32, byte| {
                    (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193)
                });
                let suffix = if round == 1 { String::new() } else { format!("_{hash:08x}") };
                *name = ident(&format!("{own_case}{suffix}"));
            }
        }
    }
    chosen
}

fn token_spellings(terminal: &Terminal) -> Spellings {
    let Some(literal) =
        terminal.literal.as_ref().filter(|_| terminal.kind == TerminalKind::Literal)
    else {
        return spellings(&terminal.name);
    };
    let text = &literal.text;
    let is_word = |letter: char| letter.is_ascii_alphanumeric() || letter == '_';
    let prefix = match text.chars().next() {
        Some(first) if first.is_ascii_digit() => "Digit",
        _ if text.chars().all(is_word) && text.contains(char::is_alphanumeric) => "Kw",
        _ => "",
    };
    let spell = |word_style: fn(&str) -> String| {
        let mut spelt = prefix.to_owned();
        let mut rest = text.as_str();
        while let Some(first) = rest.chars().next() {
            let word = &rest[..rest.find(|letter| !is_word(letter)).unwrap_or(rest.len())];
            let is_mark = !word.contains(char::is_alphanumeric);
            spelt += &if is_mark { mark_name(first) } else { word_style(word) };
            rest = &rest[if is_mark { first.len_utf8() } else { word.len() }..];
        }
        spelt
    };
    let any_case = if literal.case == Case::Ignored { "AnyCase" } else { "" };
    [spell(camel_case), spell(str::to_owned) + any_case, format!("{text:?}{any_case}")]
}

fn mark_name(mark: char) -> String {
    const NAMES: &str = "!Bang \"Quote #Hash $Dollar %Percent &Amp 'Apostrophe (LParen )RParen *Star +Plus ,Comma \
        -Minus .Dot /Slash :Colon ;Semi <Lt =Eq >Gt ?Question @At [LBracket \\Backslash ]RBracket ^Caret \
        _Underscore `Backtick {LBrace |Pipe }RBrace ~Tilde \nNewline \rReturn \tTab";
    match NAMES.split(' ').find_map(|entry| entry.strip_prefix(mark)) {
        Some(name) => name.to_owned(),
        None if mark == ' ' => "Space".to_owned(),
        None => format!("U{:04X}", u32::from(mark)),
    }
}

/// Writes primes and subscripts out, and keeps to what an identifier may hold.
fn spell_out(name: &str, style: fn(&str) -> String) -> String {
    let plain = name.trim_matches(['<', '>']).chars().map(|letter| match letter {
        '₀'..='₉' => (u32::from(letter) - u32::from('₀')).to_string(),
        '\'' => "_Prime".to_owned(),
        _ if letter.is_alphanumeric() && unicode_ident::is_xid_continue(letter) => {
            letter.to_string()
        }
        _ if letter.is_ascii() => "_".to_owned(),
        _ => format!("U{:04X}", u32::from(letter)),
    });
    style(&plain.collect::<String>()).replace(|it| !unicode_ident::is_xid_continue(it), "")
}

fn capitalised(word: &str) -> String {
    let mut letters = word.chars();
    let first = letters.next().into_iter().flat_map(char::to_uppercase);
    first.chain(letters.flat_map(char::to_lowercase)).collect()
}

pub fn camel_case(name: &str) -> String {
    spell_out(name, |name| words(name).into_iter().map(capitalised).collect())
}

pub fn snake_case(name: &str) -> String {
    spell_out(name, |name| words(name).join("_").to_lowercase())
}

/// For a helper or a rewritten rule, whose name may be any piece of grammar.
pub(super) fn private(name: &str) -> String {
    let name = &name.replace('⇒', "Found ");
    let mut marks = name.replace("**", " List ").replace("++", " Items ").replace('\'', " Rest ");
    let (base, level) = name.split_once('[').filter(|_| !name.contains('"')).unwrap_or_default();
    if let Some((level, rest)) = level.rsplit_once(']') {
        let spell = |c: char| match c.is_alphanumeric() {
            true => c.to_string(),
            false => format!(" {} ", mark_name(c)),
        };
        let level = String::from_iter(level.chars().map(spell));
        marks = format!("{base} {level} {}", rest.replace('\'', " Rest "));
    }
    let spelt =
        camel_case(&marks.replace('*', " List ").replace('+', " Items ").replace('?', " Opt "));
    let spelt =
        if name.starts_with('(') || spelt.is_empty() { format!("Group{spelt}") } else { spelt };
    spelt.chars().take(MAX_PRIVATE_NAME).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_that_would_clash_both_keep_their_own_case() {
        let names = distinct(["http", "HTTP", "a_rule"].map(spellings).into(), &[]);
        assert_eq!(names, ["http", "HTTP", "ARule"]);
    }

    #[test]
    fn a_helper_is_named_after_its_piece_of_grammar() {
        assert_eq!(["sum'", "item*", "item?"].map(private), ["SumRest", "ItemList", "ItemOpt"]);
    }
}
