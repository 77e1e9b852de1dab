//! The text as a row of lexemes. The tree says where names, Rust, patterns and quotes stand, as only
//! the reader can tell. What lies between them is comments, keywords and marks.

use ll1gen_grammar::diagnostic::Span;
use ll1gen_syntax::tree::{File, Form, Island, ModeChange, Name, Notation, Rule, Word};
use ll1gen_syntax::{block_comment_len, is_blank, leading_name};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    Comment,
    /// With or without a `%`.
    Keyword,
    /// A rule, a token or a level.
    Symbol,
    /// Of a rule.
    Parameter,
    Mode,
    /// A name that Rust sees.
    Binding,
    Label,
    Literal,
    Regex,
    Rust,
    /// The arrow or the bar before a textbook alternative.
    Opener,
    Mark,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Lexeme {
    pub span: Span,
    pub kind: Kind,
}

pub fn lexemes(text: &str, file: &File) -> Vec<Lexeme> {
    let mut known = known(file);
    known.sort_by_key(|it| (it.0.start(), std::cmp::Reverse(it.0.end())));
    let (mut known, mut parts) = (known.into_iter().peekable(), file.parts.iter().peekable());
    let (mut all, mut at) = (Vec::new(), 0);
    loop {
        while known.next_if(|it| it.0.start() < at || it.0.range().is_empty()).is_some() {}
        let next = known.peek().map_or(text.len(), |it| it.0.start());
        at = next - text[at..next].trim_start_matches(|it| it == '\n' || is_blank(it)).len();
        while parts.next_if(|it| it.end() <= at).is_some() {}
        let is_in_rule = parts.peek().is_some_and(|it| !text[it.range()].starts_with('%'));
        let (span, kind) = match known.next_if(|it| it.0.start() == at) {
            Some(known) => known,
            None if at == text.len() => return all,
            None => {
                let (len, kind) = scan(&text[at..next]);
                let is_keyword =
                    !is_in_rule || ["pub", "as", "mut", "_"].contains(&&text[at..at + len]);
                let kind = match kind {
                    Kind::Symbol if is_in_rule && file.notation == Notation::Textbook => Kind::Mark,
                    Kind::Symbol if is_keyword => Kind::Keyword,
                    other => other,
                };
                (Span::new(at, at + len), kind)
            }
        };
        all.push(Lexeme { span, kind });
        at = span.end();
    }
}

fn scan(rest: &str) -> (usize, Kind) {
    let word = leading_name(rest.strip_prefix('%').unwrap_or(rest)).len();
    match rest.as_bytes() {
        [b'/', b'/', ..] => {
            (rest.split('\n').next().unwrap_or(rest).trim_end().len(), Kind::Comment)
        }
        [b'/', b'*', ..] => (block_comment_len(rest).unwrap_or(rest.len()), Kind::Comment),
        [b'%', b'{' | b'}', ..] => (2, Kind::Keyword),
        [b'%', ..] if word > 0 => (word + 1, Kind::Keyword),
        [b'r', b'#', ..] => (2, Kind::Binding),
        [b'*', b'*', ..] | [b'+', b'+', ..] => (2, Kind::Mark),
        [b'0'..=b'9', ..] => (
            rest.find(|it: char| !it.is_ascii_digit() && it != '_').unwrap_or(rest.len()),
            Kind::Mark,
        ),
        _ if word > 0 => (word, Kind::Symbol),
        _ => (rest.chars().next().map_or(0, char::len_utf8), Kind::Mark),
    }
}

/// All that the tree has a place for. Some lie within others.
fn known(file: &File) -> Vec<(Span, Kind)> {
    let mut all = Vec::from_iter(file.islands.iter().map(|&(span, island)| match island {
        Island::Rust => (span, Kind::Rust),
        Island::Regex => (span, Kind::Regex),
        Island::Quoted => (span, Kind::Literal),
        Island::Opener => (span, Kind::Opener),
    }));
    let names = (file.starts.iter().chain(&file.inline).chain(&file.prefixes))
        .chain(file.recoveries.iter().map(|it| &it.0))
        .chain(file.soft.iter().map(|it| &it.token))
        .chain(file.tokens.iter().flat_map(|it| &it.name))
        .chain(file.rules.iter().map(|it| &it.name));
    all.extend(names.map(|it| (it.span, Kind::Symbol)));
    let words = (file.levels.iter().flat_map(|it| &it.members).chain(&file.contextual))
        .chain(file.soft.iter().flat_map(|it| &it.keywords))
        .chain(file.rules.iter().flat_map(|it| &it.alternatives).flat_map(|it| &it.level));
    let is_name = |word: &Word| {
        let is_declared =
            || file.tokens.iter().flat_map(|it| &it.name).any(|it| it.text == word.text());
        matches!(word, Word::Bare(_)) && (file.notation == Notation::Full || is_declared())
    };
    all.extend(words.map(|it| (it.span(), if is_name(it) { Kind::Symbol } else { Kind::Literal })));
    let targets = file.tokens.iter().filter_map(|it| match it.change.as_ref()? {
        ModeChange::Push(mode) | ModeChange::Switch(mode) => Some(mode),
        ModeChange::Pop => None,
    });
    all.extend(targets.chain(&file.modes).map(|it| (it.span, Kind::Mode)));
    all.extend(file.params.iter().map(|it| (it.name.span, Kind::Binding)));
    file.rules.iter().for_each(|it| add_rule(it, &mut all));
    all
}

fn add_rule(rule: &Rule, all: &mut Vec<(Span, Kind)>) {
    all.extend(rule.params.iter().map(|it| (it.span, Kind::Parameter)));
    for alternative in &rule.alternatives {
        all.extend(alternative.label.iter().map(|it| (it.span, Kind::Label)));
        all.extend(
            alternative
                .elements
                .iter()
                .flat_map(|it| &it.binding)
                .map(|it| (it.name.span, Kind::Binding)),
        );
    }
    let kind = |name: &str| {
        if rule.params.iter().any(|it| it.text == name) { Kind::Parameter } else { Kind::Symbol }
    };
    all.extend(rule.symbols().filter_map(|symbol| match &symbol.form {
        Form::Name(name) => Some((symbol.span, kind(name))),
        Form::Use { name: Name { text, span }, .. } => Some((*span, kind(text))),
        Form::Literal(_) => Some((symbol.span, Kind::Literal)),
        _ => None,
    }));
}
