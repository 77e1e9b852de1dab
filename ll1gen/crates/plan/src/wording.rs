//! What the errors of a generated parser call tokens and rules.

use ll1gen_grammar::analysis::{Firsts, graph, left_corners};
use ll1gen_grammar::{Grammar, IdVec, Origin, RuleId, TerminalId, TerminalKind, TerminalSet};

/// A name such as `E` says less than this many tokens do.
const CLEARER_AS_A_LIST: usize = 6;

/// Words for the tokens that can start `starts_like`.
#[derive(Clone)]
pub struct Phrase {
    pub words: String,
    pub starts_like: RuleId,
}

/// What errors call some of the tokens that start a rule.
#[derive(Clone)]
pub struct Named {
    pub tokens: TerminalSet,
    pub words: Vec<String>,
}

pub fn token_name(grammar: &Grammar, id: TerminalId) -> String {
    let terminal = &grammar.terminals[id];
    let spell = |letter: char| match letter {
        _ if letter.is_control() || ll1gen_grammar::diagnostic::is_hazard(letter) => {
            letter.escape_default().collect()
        }
        _ => letter.to_string(),
    };
    match (&terminal.description, &terminal.literal, terminal.kind) {
        (Some(words), ..) => words.clone(),
        (_, _, TerminalKind::End) => "end of input".to_owned(),
        (_, _, TerminalKind::Invalid) => "invalid text".to_owned(),
        (_, Some(literal), _) => {
            format!("`{}`", literal.text.chars().map(spell).collect::<String>())
        }
        _ if id == TerminalId::SKIPPED => "skipped text".to_owned(),
        _ => terminal.name.clone(),
    }
}

/// A token's fixed text. One from a custom lexer has none, unless its `as` words are in backticks.
pub fn spelling(grammar: &Grammar, id: TerminalId) -> Option<&str> {
    let terminal = &grammar.terminals[id];
    let quoted = || terminal.description.as_ref()?.strip_prefix('`')?.strip_suffix('`');
    let literal = terminal.literal.as_ref().map(|it| it.text.as_str());
    literal.or_else(|| quoted().filter(|text| !text.is_empty() && !text.contains('`')))
}

/// The bracket that closes what this token opens, as `}` does `${`.
pub fn closer(grammar: &Grammar, id: TerminalId) -> Option<TerminalId> {
    let text_of = |id| spelling(grammar, id);
    let mirror = |letter| match letter {
        '(' => ')',
        '[' => ']',
        '{' => '}',
        other => other,
    };
    let opener = text_of(id)
        .filter(|text| text.contains(['(', '[', '{']) && !text.contains([')', ']', '}']))?;
    let mirrored: String = opener.chars().rev().map(mirror).collect();
    let find = |text: &str| grammar.parser_terminals().find(|&other| text_of(other) == Some(text));
    find(&mirrored).or_else(|| find(mirrored.get(..1).filter(|first| ")]}".contains(first))?))
}

/// For the tokens that `named` leaves out.
pub(super) fn phrases(
    [written, grammar]: [&Grammar; 2],
    firsts: &Firsts,
    named: &IdVec<RuleId, Vec<Named>>,
) -> IdVec<RuleId, Option<Phrase>> {
    let corners = left_corners(grammar, firsts);
    let mut phrases: IdVec<RuleId, Option<Phrase>> = IdVec::filled(None, grammar.rules.len());
    let written_firsts = Firsts::new(written);
    // An instance has no name fit for a message, unless a rule such as `expr = list(x)` gives it one.
    let mut alias: IdVec<RuleId, RuleId> = written.rules.ids().collect();
    for production in written.productions.iter() {
        if let Some(inner) = written.wrapped_rule(production.lhs)
            && matches!(written.rules[inner].origin, Origin::Instance { .. })
            && written.rules[production.lhs].origin == Origin::Written
        {
            alias[inner] = production.lhs;
        }
    }
    let starters = |rule: RuleId| &firsts.rules[rule].terminals;
    for rule in graph::components(&corners).concat() {
        let name = |id| {
            let symbol = || symbol(written, &written_firsts, id).filter(|_| named[rule].is_empty());
            noun(written, &written_firsts, id).or_else(symbol)
        };
        let words = match grammar.rules[rule].origin {
            Origin::OperatorLoop { .. } => Some("an operator".to_owned()),
            Origin::Written | Origin::Instance { .. } => name(alias[rule]),
            Origin::Rewritten { from }
                if *starters(rule) == written_firsts.rules[from].terminals
                    && written.rules[from].description.is_none() =>
            {
                name(alias[from])
            }
            _ => None,
        };
        let inner = corners[rule].iter().filter_map(|&corner| phrases[corner].as_ref());
        let widest = inner.max_by_key(|phrase| starters(phrase.starts_like).len()).cloned();
        let phrase = words.map(|words| Phrase { words, starts_like: rule }).or(widest);
        phrases[rule] = phrase.filter(|phrase| starters(phrase.starts_like).len() > 1);
    }
    phrases
}

/// Not where what the rule starts with is the better thing to name, as for a list.
fn is_worth_naming(written: &Grammar, firsts: &Firsts, id: RuleId) -> bool {
    let rule = &written.rules[id];
    let is_helper = |rule: RuleId| matches!(written.rules[rule].origin, Origin::Helper { .. });
    // The helper of a `%greedy` phrase is only a mark on what it wraps.
    let is_marked = written.productions_of(id).any(|it| it.rhs.iter().any(|it| it.reading.greedy));
    let wrapped = written.wrapped_rule(id);
    let wrapped = if is_marked { wrapped.and_then(|it| written.wrapped_rule(it)) } else { wrapped };
    rule.origin == Origin::Written
        && !rule.name.starts_with('_')
        && !firsts.rules[id].is_nullable()
        && !wrapped.is_some_and(is_helper)
}

fn is_mere_symbol(name: &str) -> bool {
    name.trim_end_matches('\'').chars().count() <= 2
}

/// A name such as `E`, for want of words.
fn symbol(written: &Grammar, firsts: &Firsts, id: RuleId) -> Option<String> {
    let name = &written.rules[id].name;
    let is_clearer = firsts.rules[id].terminals.len() > CLEARER_AS_A_LIST;
    (is_mere_symbol(name) && is_clearer && is_worth_naming(written, firsts, id))
        .then(|| format!("`{name}`"))
}

/// The rule's `as` words, or else words made from its name.
pub(super) fn noun(written: &Grammar, firsts: &Firsts, id: RuleId) -> Option<String> {
    let rule = &written.rules[id];
    if rule.description.is_some() {
        return rule.description.clone();
    } else if is_mere_symbol(&rule.name) || !is_worth_naming(written, firsts, id) {
        return None;
    }
    let words = ll1gen_grammar::words(&rule.name);
    let words: Vec<_> = words.iter().map(|word| word.to_lowercase()).collect();
    let words: Vec<_> = words.iter().map(|word| spelt_out(word)).collect();
    let text = words.join(" ");
    if text.is_empty() || text.ends_with("list") {
        return None;
    }
    let is_plural =
        text.ends_with('s') && !["ss", "us", "is", "alias"].iter().any(|end| text.ends_with(end));
    let sounds_like_vowel = text.starts_with(['a', 'e', 'i', 'o', 'u'])
        && !["una", "uni", "use", "eu"].iter().any(|start| text.starts_with(start));
    Some(format!(
        "{}{text}",
        if is_plural {
            ""
        } else if sounds_like_vowel {
            "an "
        } else {
            "a "
        }
    ))
}

fn spelt_out(word: &str) -> &str {
    match word {
        "arg" => "argument",
        "args" => "arguments",
        "decl" => "declaration",
        "def" => "definition",
        "exp" | "expr" => "expression",
        "ident" => "identifier",
        "lit" => "literal",
        "op" => "operator",
        "param" => "parameter",
        "params" => "parameters",
        "pat" => "pattern",
        "stat" | "stmt" => "statement",
        "ty" => "type",
        "val" => "value",
        "var" => "variable",
        other => other,
    }
}
