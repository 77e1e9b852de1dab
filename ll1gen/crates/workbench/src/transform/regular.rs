//! From a regular expression to its minimal DFA, and from that to a right-linear grammar.
//!
//! Each state is a rule and each edge an alternative: `ab*` gives `S -> a A` and `A -> b A | ε`.

use std::collections::BTreeMap;
use std::convert::Infallible;
use std::fmt::Write;
use std::ops::Range;

use regex_syntax::ast::{self, AssertionKind, Ast};

use super::worksheet::Worksheet;
use super::write;
use crate::format::{Block, Cell, Fit, dot};
use ll1gen_grammar::IdVec;
use ll1gen_grammar::diagnostic::Source;
use ll1gen_lexer::{ClassId, Dfa, StateId};

/// The most alternatives that the grammar may have.
pub const ALTERNATIVES: usize = 10_000;

/// A class with more characters becomes a `%token`, rather than one alternative for each.
const LISTED_CHARACTERS: usize = 10;

/// The pattern without what means something only to a search: anchors at its ends, and laziness.
pub fn as_language(pattern: &str) -> String {
    let Ok(ast) = ast::parse::Parser::new().parse(pattern) else {
        return pattern.to_owned();
    };
    let Ok(mut idle) = ast::visit(&ast, LazyMarks(Vec::new()));
    let branches = match &ast {
        Ast::Alternation(alternation) => &alternation.asts[..],
        whole => std::slice::from_ref(whole),
    };
    for branch in branches {
        let parts = match branch {
            Ast::Concat(concat) => &concat.asts[..],
            whole => std::slice::from_ref(whole),
        };
        let first = parts.iter().find(|part| !matches!(part, Ast::Flags(_)));
        let ends = [(first, AssertionKind::StartLine), (parts.last(), AssertionKind::EndLine)];
        for (part, kind) in ends {
            if let Some(Ast::Assertion(anchor)) = part
                && anchor.kind == kind
            {
                idle.push(anchor.span.start.offset..anchor.span.end.offset);
            }
        }
    }
    idle.sort_by_key(|range| range.start);
    let mut pattern = pattern.to_owned();
    for range in idle.into_iter().rev() {
        pattern.replace_range(range, "");
    }
    pattern
}

/// Collects the last `?` of each lazy repetition.
struct LazyMarks(Vec<Range<usize>>);

impl ast::Visitor for LazyMarks {
    type Output = Vec<Range<usize>>;
    type Err = Infallible;

    fn finish(self) -> Result<Self::Output, Infallible> {
        Ok(self.0)
    }

    fn visit_pre(&mut self, ast: &Ast) -> Result<(), Infallible> {
        if let Ast::Repetition(repetition) = ast
            && !repetition.greedy
        {
            let end = repetition.op.span.end.offset;
            self.0.push(end - 1..end);
        }
        Ok(())
    }
}

/// A DFA whose states are named as rules.
pub struct NamedDfa<'a> {
    dfa: &'a Dfa,
    /// Breadth first, from the start state.
    order: Vec<StateId>,
    names: IdVec<StateId, String>,
    /// The characters of each class that some edge takes.
    classes: BTreeMap<ClassId, Vec<(char, char)>>,
}

impl<'a> NamedDfa<'a> {
    pub fn new(dfa: &'a Dfa) -> Self {
        let mut letters = ('A'..='Z').filter(|&letter| letter != 'S');
        let has_letters = dfa.states.len() <= 26;
        let mut order = vec![dfa.starts[0]];
        let mut names = IdVec::filled(String::new(), dfa.states.len());
        names[order[0]] = "S".to_owned();
        let mut classes: BTreeMap<_, Vec<_>> = BTreeMap::new();
        let mut done = 0;
        while let Some(&state) = order.get(done) {
            for &(class, next) in &dfa.states[state].edges {
                classes.entry(class).or_default();
                if names[next].is_empty() {
                    let letter = letters.next().filter(|_| has_letters);
                    names[next] = letter.map_or_else(|| format!("Q{}", order.len()), String::from);
                    order.push(next);
                }
            }
            done += 1;
        }
        for (low, high, class) in dfa.alphabet.ranges() {
            classes.entry(class).and_modify(|all| all.push((low, high)));
        }
        Self { dfa, order, names, classes }
    }

    fn accepts(&self, state: StateId) -> bool {
        self.dfa.states[state].accepts.is_some()
    }

    /// One rule for each state; `None` if that takes more than [`ALTERNATIVES`].
    pub fn grammar(&self) -> Option<String> {
        let mut text = "%notation spaced\n%skip none\n".to_owned();
        let mut terminals = BTreeMap::new();
        let mut tokens = 0;
        for (&class, ranges) in &self.classes {
            let members = ranges.iter().flat_map(|&(low, high)| low..=high);
            let members = members.map(|member| format!("{:?}", member.to_string()));
            let mut members: Vec<_> = members.take(LISTED_CHARACTERS + 1).collect();
            if members.len() > LISTED_CHARACTERS {
                tokens += 1;
                let _ = writeln!(text, "%token class{tokens} /{}/", bracketed(ranges));
                members = vec![format!("class{tokens}")];
            }
            terminals.insert(class, members);
        }
        let mut room = ALTERNATIVES;
        for &state in &self.order {
            let mut alternatives = Vec::new();
            for (class, next) in &self.dfa.states[state].edges {
                let on = |terminal| format!("{terminal} {}", self.names[*next]);
                alternatives.extend(terminals[class].iter().map(on));
            }
            alternatives.extend(self.accepts(state).then(|| "ε".to_owned()));
            if alternatives.is_empty() {
                // The pattern matches nothing.
                alternatives.push("a S".to_owned());
            }
            room = room.checked_sub(alternatives.len())?;
            let _ = writeln!(text, "{} -> {}", self.names[state], alternatives.join(" | "));
        }
        let (grammar, _) = ll1gen_syntax::read(&Source::new("", &text));
        Some(write::file(&Worksheet::new(&grammar?)))
    }

    /// The transition table, with `->` at the start state and `*` at those that accept.
    pub fn table(&self) -> Block<'_> {
        let header = self.classes.values().map(|ranges| label(ranges));
        let rows = self.order.iter().map(|&state| {
            let start = if state == self.order[0] { "->" } else { "" };
            let accepts = if self.accepts(state) { "*" } else { "" };
            let cells = self.classes.keys().map(|&class| {
                let next = self.dfa.states[state].next(class);
                next.map_or_else(Cell::default, |next| self.names[next].as_str().into())
            });
            let name = format!("{start}{accepts}{}", self.names[state]);
            std::iter::once(name.into()).chain(cells).collect()
        });
        let header = std::iter::once("state".to_owned()).chain(header);
        Block::table("Minimal DFA", header, rows, Fit::Split)
    }

    pub fn dot(&self) -> String {
        let mut text = "digraph dfa {\n  rankdir=LR;\n  start [shape=point];\n".to_owned();
        text += "  start -> S;\n";
        for &state in &self.order {
            let name = &self.names[state];
            let double = if self.accepts(state) { "double" } else { "" };
            let _ = writeln!(text, "  {name} [shape={double}circle];");
            let mut labels: BTreeMap<_, Vec<_>> = BTreeMap::new();
            for (class, next) in &self.dfa.states[state].edges {
                let target = labels.entry(&self.names[*next]).or_default();
                target.push(label(&self.classes[class]));
            }
            for (next, labels) in labels {
                let label = dot::label(&labels.join(", "));
                let _ = writeln!(text, "  {name} -> {next} [label={label}];");
            }
        }
        text + "}\n"
    }
}

/// A class for people: the character itself, or its first few ranges.
fn label(ranges: &[(char, char)]) -> String {
    const SHOWN_RANGES: usize = 6;
    match *ranges {
        [(low, high)] if low == high && (low.is_ascii_graphic() || low.is_alphanumeric()) => {
            low.to_string()
        }
        _ if ranges.len() > SHOWN_RANGES => format!("{}…", bracketed(&ranges[..SHOWN_RANGES])),
        _ => bracketed(ranges),
    }
}

/// `[a-z_]`, or `[^"]` for a class that runs to the last character.
fn bracketed(ranges: &[(char, char)]) -> String {
    use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange};
    let range = |&(low, high): &(char, char)| ClassUnicodeRange::new(low, high);
    let mut class = ClassUnicode::new(ranges.iter().map(range));
    let mut text = "[".to_owned();
    if matches!(ranges, [.., (low, char::MAX)] if *low != '\0') {
        class.negate();
        text.push('^');
    }
    let escaped = |member: char| match member {
        '/' | '\\' | '[' | ']' | '^' | '-' | '&' | '~' => format!("\\{member}"),
        '\n' | '\r' | '\t' => member.escape_default().to_string(),
        ' '..='~' => member.to_string(),
        _ => member.escape_unicode().to_string(),
    };
    for range in class.iter() {
        text += &escaped(range.start());
        if range.end() != range.start() {
            let _ = write!(text, "-{}", escaped(range.end()));
        }
    }
    text + "]"
}
