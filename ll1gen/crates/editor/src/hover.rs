//! What a name means, as Markdown. The user's text goes in fenced blocks, but for its docs.

use crate::outline::{Name, Outline};
use ll1gen_grammar::analysis::{Firsts, Shortest, follow_sets};
use ll1gen_grammar::diagnostic::Span;
use ll1gen_grammar::{Grammar, Origin, RuleId, Symbol, TerminalSet};

const MAX_TOKENS: usize = 60;

impl Outline {
    /// The sets need `grammar`, which a file with errors does not have.
    pub fn hover(&self, name: &Name, grammar: Option<&Grammar>) -> Option<String> {
        let (Name::Symbol(text) | Name::Literal(text)) = name else { return None };
        let definition = self.definition(name);
        let mut sections = Vec::new();
        if let Some(rule) = self.file.rules.iter().find(|it| Some(it.name.span) == definition) {
            let params = Vec::from_iter(rule.params.iter().map(|it| &*it.text)).join(", ");
            let params = if params.is_empty() { params } else { format!("({params})") };
            let ty = rule.ty.as_ref().map_or(String::new(), |it| format!(": {}", it.code.text));
            sections.push(fenced(
                "ll1",
                &format!("{}{text}{params}{ty}", if rule.public { "pub " } else { "" }),
            ));
            sections.push(docs(&rule.doc));
            let is_it = |it: &(RuleId, &ll1gen_grammar::Rule)| {
                it.1.name == *text && it.1.origin == Origin::Written
            };
            sections.extend(grammar.and_then(|it| {
                Some(fenced("text", &facts(it, it.rules.enumerate().find(is_it)?.0)))
            }));
        } else {
            let token = self
                .file
                .tokens
                .iter()
                .find(|it| it.name.as_ref().is_some_and(|it| Some(it.span) == definition));
            let declared = token.and_then(|it| it.name.as_ref()).map(|it| it.text.as_str());
            let literal = token.and_then(|it| {
                if let Some(ll1gen_grammar::Pattern::Literal(it)) = &it.pattern {
                    Some(&*it.text)
                } else {
                    None
                }
            });
            let levels = self.file.levels.iter().enumerate();
            let mut members =
                levels.flat_map(|(rank, level)| level.members.iter().map(move |it| (rank, it)));
            let level =
                members.find(|it| [Some(&**text), declared, literal].contains(&Some(it.1.text())));
            let head = token
                .map(|it| self.line(it.span))
                .or(matches!(name, Name::Literal(_)).then(|| format!("{text:?}")));
            let lines =
                Vec::from_iter(head.into_iter().chain(level.map(|it| self.line(it.1.span()))));
            sections.push(fenced("ll1", &Some(lines).filter(|it| !it.is_empty())?.join("\n")));
            sections.extend(token.map(|it| docs(&it.doc)));
            sections.extend(level.map(|it| {
                format!(
                    "Level {} of {}; a higher one binds tighter.",
                    it.0 + 1,
                    self.file.levels.len()
                )
            }));
        }
        sections.retain(|it| !it.is_empty());
        Some(sections.join("\n\n"))
    }

    fn line(&self, within: Span) -> String {
        let start = self.text[..within.start()].rfind('\n').map_or(0, |it| it + 1);
        self.text[start..].lines().next().unwrap_or_default().trim().to_owned()
    }
}

fn docs(lines: &[String]) -> String {
    Vec::from_iter(lines.iter().map(|it| it.strip_prefix(' ').unwrap_or(it))).join("\n")
}

fn fenced(language: &str, text: &str) -> String {
    let longest = text.split(|it| it != '`').map(str::len).max().unwrap_or(0);
    let fence = "`".repeat(longest.max(2) + 1);
    format!("{fence}{language}\n{text}\n{fence}")
}

fn facts(grammar: &Grammar, rule: RuleId) -> String {
    let firsts = Firsts::new(grammar);
    let first =
        firsts.of_sequence(&[ll1gen_grammar::Occurrence::new(Symbol::Rule(rule), Span::default())]);
    let set =
        |tokens: &TerminalSet| listed(tokens.iter().map(|it| grammar.terminal_text(it)), "none");
    format!(
        "Can be empty: {}\nFIRST:   {}\nFOLLOW:  {}\nExample: {}",
        if first.is_nullable() { "yes" } else { "no" },
        set(&first.terminals),
        set(&follow_sets(grammar, &firsts)[rule]),
        example(grammar, rule),
    )
}

fn example(grammar: &Grammar, rule: RuleId) -> String {
    let (shortest, mut pending) = (Shortest::new(grammar), vec![Symbol::Rule(rule)]);
    let words = std::iter::from_fn(|| {
        loop {
            match pending.pop()? {
                Symbol::Rule(rule) if shortest.len(rule) == Some(0) => {}
                Symbol::Rule(rule) => {
                    pending.extend(grammar.productions[shortest.production(rule)?].symbols().rev())
                }
                token => return Some(grammar.symbol_text(token)),
            }
        }
    });
    listed(words, if shortest.len(rule).is_some() { "ε" } else { "none" })
}

fn listed(words: impl Iterator<Item = String>, nothing: &str) -> String {
    let mut words = Vec::from_iter(words.take(MAX_TOKENS + 1));
    words.iter_mut().skip(MAX_TOKENS).for_each(|it| *it = "…".to_owned());
    if words.is_empty() { nothing.to_owned() } else { words.join(" ") }
}
