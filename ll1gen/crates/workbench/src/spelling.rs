//! How symbols are written in results, worked out once for a grammar.

use std::collections::HashMap;

use serde_json::{Value, json};

use ll1gen_grammar::{
    Case, Condition, Grammar, Id, IdVec, Literal, Production, ProductionId, RuleId, Symbol,
    TerminalId, TerminalKind, TerminalSet,
};

pub struct Spelling<'g> {
    pub grammar: &'g Grammar,
    terminals: IdVec<TerminalId, String>,
}

impl<'g> Spelling<'g> {
    /// As the grammar file spells them.
    pub fn text(grammar: &'g Grammar) -> Self {
        let terminals = grammar.terminals.ids().map(|id| grammar.terminal_text(id));
        Self { grammar, terminals: terminals.collect() }
    }

    /// Without quotes, but for a literal that would look like another symbol.
    pub fn json(grammar: &'g Grammar) -> Self {
        let mut bearers: HashMap<&str, usize> = HashMap::new();
        let terminals = grammar.terminals.iter();
        let names = terminals
            .filter(|terminal| terminal.kind != TerminalKind::Invalid)
            .map(|terminal| &terminal.name)
            .chain(grammar.rules.iter().map(|rule| &rule.name));
        names.for_each(|name| *bearers.entry(name).or_default() += 1);
        let terminals = grammar.terminals.iter().map(|terminal| {
            let is_bare_literal = terminal.kind == TerminalKind::Literal;
            match &terminal.literal {
                Some(literal) if is_bare_literal && bearers[terminal.name.as_str()] > 1 => {
                    quoted(literal)
                }
                _ => terminal.name.clone(),
            }
        });
        Self { grammar, terminals: terminals.collect() }
    }

    pub fn terminal(&self, terminal: TerminalId) -> &str {
        &self.terminals[terminal]
    }

    /// A marker has no spelling.
    pub fn symbol(&self, symbol: Symbol) -> &str {
        match symbol {
            Symbol::Terminal(terminal) => self.terminal(terminal),
            Symbol::Rule(rule) => &self.grammar.rules[rule].name,
            Symbol::Reduce(_) => "",
        }
    }

    pub fn rhs(&self, production: &Production) -> Vec<&str> {
        let symbols = production.symbols();
        symbols.map(|symbol| self.symbol(symbol)).collect()
    }

    /// `E -> T E'`
    pub fn production(&self, id: ProductionId) -> String {
        let production = &self.grammar.productions[id];
        let lhs = &self.grammar.rules[production.lhs].name;
        format!("{lhs} -> {}", spaced(self.rhs(production)))
    }

    pub fn sentence(&self, sentence: &[TerminalId]) -> Vec<&str> {
        sentence.iter().map(|&token| self.terminal(token)).collect()
    }

    /// In the order of the file, with the end of input last.
    pub fn members(&self, set: &TerminalSet) -> Vec<&str> {
        end_last(set).map(|member| self.terminal(member)).collect()
    }
}

pub fn end_last(set: &TerminalSet) -> impl Iterator<Item = TerminalId> + '_ {
    let end = set.contains(TerminalId::END).then_some(TerminalId::END);
    set.iter().filter(|&id| id != TerminalId::END).chain(end)
}

/// The columns of a table: the terminals that productions use, then the end of input.
pub fn columns(grammar: &Grammar) -> Vec<TerminalId> {
    let used = grammar.productions.iter().flat_map(|p| &p.rhs).filter_map(|it| it.terminal());
    end_last(&used.chain([TerminalId::END]).collect()).collect()
}

/// The words with spaces between them, or `ε`.
pub fn spaced(words: Vec<&str>) -> String {
    if words.is_empty() { "ε".to_owned() } else { words.join(" ") }
}

/// `{ a, b }`
pub fn braced(members: Vec<&str>) -> String {
    if members.is_empty() {
        return "{ }".to_owned();
    }
    // A bare comma would vanish among the separators.
    let members = members.into_iter().map(|m| if m == "," { "','" } else { m });
    format!("{{ {} }}", members.collect::<Vec<_>>().join(", "))
}

/// Rewriting leaves the others without productions.
pub fn live_rules(grammar: &Grammar) -> impl Iterator<Item = RuleId> + '_ {
    let is_live = |&rule: &RuleId| !grammar.rules[rule].productions.is_empty();
    grammar.rules.ids().filter(is_live)
}

/// As text output counts.
pub fn number(production: ProductionId) -> usize {
    production.index() + 1
}

/// `(3) E' -> ε`, and the lookaheads on which declarations rule it out.
pub fn numbered(spelling: &Spelling<'_>, id: ProductionId) -> String {
    let text = format!("({}) {}", number(id), spelling.production(id));
    let unless = &spelling.grammar.productions[id].unless;
    if unless.is_empty() {
        return text;
    }
    let tokens = braced(spelling.members(unless));
    format!("{text}   unless the next token is in {tokens}")
}

pub fn productions_json(spelling: &Spelling<'_>) -> Vec<Value> {
    let grammar = spelling.grammar;
    let productions = grammar.productions.iter().map(|production| {
        let lhs = &grammar.rules[production.lhs].name;
        let mut value = json!({"lhs": lhs, "rhs": spelling.rhs(production)});
        if !production.unless.is_empty() {
            value["unless"] = spelling.members(&production.unless).into();
        }
        if production.condition != Condition::Predicted {
            value["when"] = grammar.condition_text(production).into();
        }
        value
    });
    productions.collect()
}

/// `M[E, id]`
pub fn cell_name(spelling: &Spelling<'_>, rule: RuleId, terminal: TerminalId) -> String {
    let rule = &spelling.grammar.rules[rule].name;
    format!("M[{rule}, {}]", spelling.terminal(terminal))
}

/// As a grammar file writes it.
pub fn quoted(literal: &Literal) -> String {
    match literal.case {
        Case::Exact => format!("{:?}", literal.text),
        Case::Ignored => format!("{:?}i", literal.text),
    }
}
