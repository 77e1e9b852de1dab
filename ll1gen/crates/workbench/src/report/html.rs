//! Markup for symbols, productions and sets. The grammar's own text always passes through
//! [`escape`].

use super::diagram;
use crate::Spelling;
use crate::format::visible;
use ll1gen_grammar::{ProductionId, RuleId, Symbol, TerminalId, TerminalSet};

pub(super) const EMPTY: &str = r#"<span class="e">ε</span>"#;

/// Safe between tags and in a quoted attribute.
pub(super) fn escape(text: &str) -> String {
    railroad::svg::encode_minimal(text).into_owned()
}

fn coloured(class: &str, text: &str) -> String {
    format!(r#"<span class="{class}">{}</span>"#, escape(&visible(text)))
}

pub(super) fn terminal(spelling: &Spelling<'_>, terminal: TerminalId) -> String {
    coloured("t", spelling.terminal(terminal))
}

pub(super) fn rule(spelling: &Spelling<'_>, rule: RuleId) -> String {
    coloured("r", &spelling.grammar.rules[rule].name)
}

/// A row of a table, up to its first cell. Its heading links to the diagram of the written rule.
pub(super) fn row_start(spelling: &Spelling<'_>, id: RuleId) -> String {
    let name = escape(&spelling.grammar.rules[id].name);
    format!(
        r##"<tr data-rule="{}" data-name="{name}"><th scope="row" title="{name}"><a href="#{}" tabindex="-1">{}</a></th>"##,
        ll1gen_grammar::Id::index(id),
        diagram::anchor(spelling.grammar.written_rule(id)),
        rule(spelling, id)
    )
}

pub(super) fn right_side(spelling: &Spelling<'_>, id: ProductionId) -> String {
    let symbols = spelling.grammar.productions[id].symbols();
    let words = symbols.map(|symbol| match symbol {
        Symbol::Rule(id) => rule(spelling, id),
        _ => coloured("t", spelling.symbol(symbol)),
    });
    match words.collect::<Vec<_>>().join(" ") {
        words if words.is_empty() => EMPTY.to_owned(),
        words => words,
    }
}

pub(super) fn production(spelling: &Spelling<'_>, id: ProductionId) -> String {
    let lhs = rule(spelling, spelling.grammar.productions[id].lhs);
    format!("{lhs} → {}", right_side(spelling, id))
}

pub(super) fn members(spelling: &Spelling<'_>, set: &TerminalSet) -> String {
    let members = spelling.members(set).into_iter();
    let members: Vec<_> = members.map(|member| coloured("t", member)).collect();
    members.join(" ")
}

/// A card that scrolls, and that the keyboard can reach to do so.
pub(super) fn scrolling(label: &str, content: &str) -> String {
    format!(
        "<div class=\"card scroll\" tabindex=\"0\" role=\"group\" aria-label=\"{label}\">{content}</div>\n"
    )
}

pub(super) fn aside(markup: &str) -> String {
    format!("<p class=\"aside\">{markup}</p>\n")
}

pub(super) fn preformatted(text: &str) -> String {
    format!("<pre class=\"card\" tabindex=\"0\">{}</pre>\n", escape(text))
}

pub(super) fn folded(summary: &str, content: &str) -> String {
    format!("<details><summary>{summary}</summary>\n{content}</details>\n")
}
