//! A grammar as text, without its spans.

use crate::lower::spelled;
use ll1gen_grammar::{
    Grammar, Level, Meaning, ModeChange, Occurrence, Pattern, Production, Reduction, Symbol,
};

/// `E -> T E'; E' -> ε`, with every terminal in quotes.
pub(super) fn productions(grammar: &Grammar) -> String {
    let rules = grammar.rules.enumerate().map(|(id, rule)| {
        let alternatives = grammar.productions_of(id).map(|production| {
            let words = production.symbols().map(|symbol| match symbol {
                Symbol::Terminal(terminal) => format!("`{}`", grammar.terminals[terminal].name),
                _ => grammar.symbol_text(symbol),
            });
            words.reduce(|text, word| text + " " + &word).unwrap_or("ε".to_owned())
        });
        format!("{} -> {}", rule.name, alternatives.collect::<Vec<_>>().join(" | "))
    });
    rules.collect::<Vec<_>>().join("; ")
}

pub(super) fn whole(grammar: &Grammar) -> String {
    let mut lines = Vec::new();
    for (id, terminal) in grammar.terminals.enumerate().skip(3) {
        let mut words = vec![format!("{:?} {}", terminal.kind, grammar.terminal_text(id))];
        words.extend(terminal.description.as_ref().map(|words| format!("as {words:?}")));
        words.extend(
            terminal.stands_for.map(|name| format!("soft {}", grammar.terminal_text(name))),
        );
        words.extend(terminal.level.map(level));
        words.extend(terminal.doc.iter().map(|line| format!("///{line}")));
        lines.push(words.join(" "));
    }
    for mode in grammar.modes.iter() {
        lines.push(format!("\nmode {}", mode.name));
        for rule in &mode.rules {
            let pattern = match &rule.pattern {
                Pattern::Literal(literal) => format!("{:?}", literal.text),
                Pattern::Regex { source, .. } => format!("/{source}/"),
            };
            let mut words = vec![grammar.terminal_text(rule.terminal), pattern];
            words.extend(rule.scan.as_ref().map(|path| format!("scan({})", path.text)));
            words.extend(rule.change.map(|change| match change {
                ModeChange::Push(mode) => format!("push({})", grammar.modes[mode].name),
                ModeChange::Switch(mode) => format!("switch({})", grammar.modes[mode].name),
                ModeChange::Pop => "pop".to_owned(),
            }));
            lines.push(format!("    {}", words.join(" ")));
        }
    }
    lines.push(String::new());
    for (id, rule) in grammar.rules.enumerate() {
        lines.extend(rule.doc.iter().map(|line| format!("///{line}")));
        let entry = if grammar.entries.contains(&id) { "pub " } else { "" };
        lines.push(format!("{entry}{}: {}", rule.name, spelled(&rule.ty)));
        lines.extend(grammar.productions_of(id).map(|it| production(grammar, it)));
    }
    let code = &grammar.code;
    lines.extend(code.items.iter().map(|items| format!("%{{{}%}}", items.text)));
    lines.extend(code.params.iter().map(|it| format!("%param {}: {}", it.name, it.ty.text)));
    lines.extend(code.lifetimes.iter().map(|name| format!("lifetime '{name}")));
    lines.extend(code.error.iter().map(|ty| format!("%error {}", ty.text)));
    lines.push(format!("depth {:?}, trees {}", code.depth, !code.omit_trees));
    lines.join("\n")
}

fn level(level: Level) -> String {
    format!("{:?}({})", level.associativity, level.rank)
}

fn production(grammar: &Grammar, production: &Production) -> String {
    let item = |item: &Occurrence| match item.symbol {
        Symbol::Reduce(marker) => reduction(grammar, grammar.reduction_of(marker)),
        symbol => {
            let greedy = if item.reading.greedy { "%greedy " } else { "" };
            let as_name = if item.reading.as_name { "~" } else { "" };
            format!("{greedy}{as_name}{}", grammar.symbol_text(symbol))
        }
    };
    let words = production.rhs.iter().map(item).chain(production.level.map(level));
    words.fold("    |".to_owned(), |line, word| line + " " + &word)
}

fn reduction(grammar: &Grammar, reduction: &Reduction) -> String {
    let mut words = vec![match &reduction.meaning {
        Meaning::Action(action) => action.block.text.clone(),
        Meaning::SoftName(name) => format!("SoftName({})", grammar.terminal_text(*name)),
        other => format!("{other:?}"),
    }];
    for (index, operand) in reduction.operands.iter().enumerate() {
        words.extend(operand.binding.as_ref().map(|binding| {
            let mutable = if binding.mutable { "mut " } else { "" };
            format!("{mutable}{}={index}", binding.name)
        }));
    }
    let label = if reduction.labelled { "#" } else { "" };
    words.extend(reduction.node.as_ref().map(|node| format!("node {label}{node}")));
    format!("@[{}]", words.join(", "))
}
