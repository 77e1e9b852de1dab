//! How symbols and productions are spelled for people.

use super::{
    Case, Condition, Grammar, Notation, Origin, Production, Reduction, RuleId, Slot, Symbol,
    TerminalId, TerminalKind, TerminalSet,
};

/// Starts the name of the helper that stands for a token and its soft keywords.
pub const SOFT_NAME: &str = "(soft ";

impl Grammar {
    /// A terminal as the grammar file spells it: literals have quotes in full notation.
    pub fn terminal_text(&self, id: TerminalId) -> String {
        let terminal = &self.terminals[id];
        let Some(literal) =
            terminal.literal.as_ref().filter(|_| terminal.kind == TerminalKind::Literal)
        else {
            return terminal.name.clone();
        };
        let is_plain = || {
            !literal.text.contains(|c: char| c.is_whitespace() || c.is_control())
                && !["$", "|", "->", "ε"].contains(&literal.text.as_str())
                && !self.rules.iter().any(|rule| rule.name == literal.text)
        };
        match (literal.case, self.notation) {
            (Case::Exact, Notation::Textbook) if is_plain() => literal.text.clone(),
            (Case::Exact, _) => format!("{:?}", literal.text),
            (Case::Ignored, _) => format!("{:?}i", literal.text),
        }
    }

    pub fn symbol_text(&self, symbol: Symbol) -> String {
        match symbol {
            Symbol::Terminal(terminal) => self.terminal_text(terminal),
            Symbol::Rule(rule) => self.rules[rule].name.clone(),
            Symbol::Reduce(marker) => {
                format!("@{}", self.rules[self.reduction_of(marker).rule].name)
            }
        }
    }

    /// The symbols with spaces between them, or `ε`.
    pub fn sequence_text(&self, symbols: impl IntoIterator<Item = Symbol>) -> String {
        spaced(symbols.into_iter().map(|symbol| self.symbol_text(symbol)))
    }

    /// `E -> T E'`, without markers.
    pub fn production_text(&self, production: &Production) -> String {
        format!(
            "{} -> {}",
            self.rules[production.lhs].name,
            self.sequence_text(production.symbols())
        )
    }

    /// When a row of a state takes the production; empty for any other.
    pub fn condition_text(&self, production: &Production) -> String {
        let tokens = |set: &TerminalSet| spaced(set.iter().map(|it| self.terminal_text(it)));
        match &production.condition {
            Condition::Predicted => String::new(),
            Condition::Tokens(set) => format!("on {}", tokens(set)),
            Condition::Otherwise { errors } if errors.is_empty() => "otherwise".to_owned(),
            Condition::Otherwise { errors } => format!("otherwise, but not on {}", tokens(errors)),
            Condition::Outcomes(outcomes) => {
                format!("after {}", spaced(outcomes.iter().map(|&it| self.rules[it].name.clone())))
            }
            Condition::Answer(question) => format!("if {}", self.question_text(*question)),
            Condition::Repair => "in repair".to_owned(),
        }
    }

    /// A symbol as it is written: a name with soft keywords is just that name.
    pub fn slot_text(&self, slot: Slot) -> String {
        let text = self.symbol_text(slot.into());
        let soft_name = text.strip_prefix(SOFT_NAME).and_then(|rest| rest.strip_suffix(')'));
        soft_name.map_or(text.clone(), str::to_owned)
    }

    /// The alternative as written, such as `E -> E + T`.
    pub fn reduction_text(&self, reduction: &Reduction) -> String {
        let words = reduction.operands.iter().map(|operand| self.slot_text(operand.slot));
        format!("{} -> {}", self.rules[reduction.rule].name, spaced(words))
    }

    /// The rule that the user would call this one: itself, or the one that it came from.
    pub fn written_rule(&self, mut rule: RuleId) -> RuleId {
        loop {
            rule = match self.rules[rule].origin {
                Origin::Written | Origin::Instance { .. } => return rule,
                Origin::Helper { owner } => owner,
                Origin::OperatorLoop { from }
                | Origin::Rewritten { from }
                | Origin::State { from, .. }
                | Origin::Branch { from }
                | Origin::Outcome { from } => from,
            };
        }
    }
}

fn spaced(words: impl Iterator<Item = String>) -> String {
    let words: Vec<_> = words.collect();
    if words.is_empty() { "ε".to_owned() } else { words.join(" ") }
}

/// The words of a name in any case style: `left_paren`, `LEFT_PAREN`, `leftParen`, `<left paren>`.
pub fn words(name: &str) -> Vec<&str> {
    let mut words = Vec::new();
    for part in name.split(|letter: char| !letter.is_alphanumeric()) {
        let letters: Vec<_> = part.char_indices().collect();
        let mut start = 0;
        for (index, &(at, letter)) in letters.iter().enumerate().skip(1) {
            let before_lower = letters.get(index + 1).is_some_and(|next| next.1.is_lowercase());
            if letter.is_uppercase() && (letters[index - 1].1.is_lowercase() || before_lower) {
                words.push(&part[start..at]);
                start = at;
            }
        }
        words.extend(Some(&part[start..]).filter(|word| !word.is_empty()));
    }
    words
}
