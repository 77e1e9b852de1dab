//! Everything about a grammar as one HTML page, which loads nothing else.

mod diagram;
mod html;
mod stepper;
mod tables;

pub use stepper::Stepping;

use std::fmt::Write;

use crate::Progress;
use crate::format::counted;
use crate::spelling::columns;
use crate::transform::Transformed;
use ll1gen_grammar::Grammar;
use ll1gen_grammar::analysis::Analysis;
use ll1gen_grammar::diagnostic::{Diagnostic, Source, render_all};
use ll1gen_plan::Parser;
use tables::Exhibit;

/// The browser itself holds the page to loading nothing.
const POLICY: &str =
    "default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'unsafe-inline'";

/// With `stepping`, the page starts with a stepper for that parse.
pub fn page(
    source: &Source,
    grammar: &Grammar,
    (parser, diagnostics): (Option<Parser>, Vec<Diagnostic>),
    stepping: Option<Stepping<'_>>,
    progress: &dyn Progress,
) -> String {
    let analysis = Analysis::new(grammar);
    let written = Exhibit::new("written", grammar, &analysis);
    let conflicts = analysis.table.conflicts.len();
    let rewritten = (parser.as_ref().filter(|it| conflicts > 0 || it.grammar.has_outcome_rows()))
        .map(|parser| Exhibit::new("rewritten", &parser.grammar, &parser.analysis));

    let mut sections = Vec::new();
    let mut add = |id, title, body| sections.push((id, title, body));
    if let Some(stepping) = stepping {
        let mut body = stepper::markup(rewritten.as_ref().unwrap_or(&written), stepping, progress);
        if rewritten.is_some() {
            body += &html::aside(
                r##"The parser runs the <a class="r" href="#rewritten">rewritten grammar</a>."##,
            );
        }
        add("parse", "Parse", body);
    }
    let text = html::folded("The file", &html::preformatted(&source.text));
    add("diagrams", "Grammar", diagrams(grammar) + &text);
    add("sets", "Sets", written.sets());
    let productions = html::folded("Productions", &written.productions());
    add("table", "Table", written.table() + &productions);
    if conflicts > 0 || !diagnostics.is_empty() {
        let mut body = written.conflicts();
        if !diagnostics.is_empty() {
            body += "<h3>What <code>ll1gen check</code> says</h3>\n";
            body += &html::preformatted(&render_all(&diagnostics, source, false));
        }
        add("conflicts", if conflicts > 0 { "Conflicts" } else { "Remarks" }, body);
    }
    let body = match conflicts {
        0 => html::aside("The grammar needs no rewriting."),
        _ => rewriting(grammar, rewritten.as_ref()),
    };
    add("rewritten", "Rewritten", body);

    let (mood, verdict) = match (conflicts, &parser) {
        (0, Some(_)) => ("good", "LL(1) as written"),
        (_, Some(it)) if it.grammar.has_outcome_rows() => ("good", "Top-down with outcome rows"),
        (_, Some(_)) => ("good", "LL(1) once rewritten"),
        (0, None) => ("bad", "No conflicts, but no parser"),
        (_, None) => ("bad", "Not LL(1)"),
    };
    let drawn = grammar.rules.ids().filter(|&rule| diagram::has_diagram(grammar, rule));
    let summary = format!(
        r#"<span class="verdict {mood}">{verdict}</span><span class="aside">{} · {} · {} as written</span>"#,
        counted(drawn.count(), "rule"),
        counted(columns(grammar).len() - 1, "token"),
        counted(conflicts, "conflict"),
    );
    frame(&source.name, &summary, &sections)
}

fn diagrams(grammar: &Grammar) -> String {
    let mut cards = "<div class=\"diagrams\">\n".to_owned();
    for (id, rule) in grammar.rules.enumerate() {
        if !diagram::has_diagram(grammar, id) {
            continue;
        }
        let name = html::escape(&rule.name);
        let badge = if grammar.entries.contains(&id) { "<small>start</small>" } else { "" };
        let doc = match rule.doc.is_empty() {
            true => String::new(),
            false => html::aside(&html::escape(&rule.doc.join(" "))),
        };
        let _ = writeln!(
            cards,
            r#"<div class="card diagram" id="{}" data-name="{name}"><h3><span class="r">{name}</span>{badge}</h3>{doc}{}</div>"#,
            diagram::anchor(id),
            diagram::svg(grammar, id),
        );
    }
    cards + "</div>\n"
}

fn rewriting(grammar: &Grammar, rewritten: Option<&Exhibit<'_>>) -> String {
    let transformed = Transformed::towards_ll1(grammar);
    let by_hand = html::preformatted(&(transformed.working() + &transformed.file()));
    let Some(tables) = rewritten else {
        let intro = "The generator makes no parser of this grammar. <code>ll1gen transform</code> gets this far:";
        return html::aside(intro) + &by_hand;
    };
    [
        html::aside(
            "The generated parser runs this grammar, and still builds the tree of the written one.",
        ),
        tables.productions(),
        "<h3>Its table</h3>\n".to_owned(),
        tables.table(),
        html::folded("Its sets", &tables.sets()),
        html::folded("The textbook's way, step by step", &by_hand),
    ]
    .concat()
}

/// Each section is its id, its title and its body.
fn frame(path: &str, summary: &str, sections: &[(&str, &str, String)]) -> String {
    let name = html::escape(path.rsplit(['/', '\\']).next().unwrap_or(path));
    let (mut links, mut bodies) = (String::new(), String::new());
    for (id, title, body) in sections {
        let _ = write!(links, r##"<a href="#{id}">{title}</a>"##);
        let _ = writeln!(bodies, "<section id=\"{id}\">\n<h2>{title}</h2>\n{body}</section>");
    }
    format!(
        include_str!("page.html"),
        policy = POLICY,
        name = name,
        summary = summary,
        links = links,
        sections = bodies,
        style = include_str!("page.css"),
        script = include_str!("page.js"),
    )
}
