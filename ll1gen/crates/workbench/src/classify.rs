//! Which classes a grammar is in, and what keeps it out of the others.
//!
//! A table without conflicts proves a grammar unambiguous. Failing one, the sentences are searched,
//! shortest first, for one with two trees: `a + a + a` under `E -> E + E | a`.

use std::fmt::{self, Write};

use serde_json::{Value, json};

use crate::format::{Block, Fit, counted, write_json_list};
use crate::general::{Stopped, all_parses, shortest_ambiguous};
use crate::lr::{self, Kind};
use crate::parse::{Derivation, Ending, Lexeme, ParseTree, distinct_trees};
use crate::spelling::{cell_name, live_rules, spaced};
use crate::variant::{declared, has_declarations, starting_at};
use crate::{Limit, Progress, Spelling};
use ll1gen_grammar::analysis::{
    Analysis, Shortest, cyclic_rules, left_recursive_groups, reachable,
};
use ll1gen_grammar::{Grammar, Origin, RuleId, TerminalId};

struct Verdict {
    class: String,
    key: &'static str,
    /// `None` if a limit left it open.
    holds: Option<bool>,
    why: String,
    /// Whether it holds with no help from declarations.
    is_proof: bool,
}

/// A sentence with two trees.
struct Witness {
    /// The one that the derivations belong to.
    grammar: Grammar,
    sentence: Vec<TerminalId>,
    derivations: Vec<Derivation>,
}

enum Ambiguity {
    /// With the reason.
    Disproved(String),
    Shown(Box<Witness>),
    Open(Stopped),
}

pub struct Classification<'g> {
    grammar: &'g Grammar,
    verdicts: Vec<Verdict>,
    /// Of the LR(0) and LR(1) automata.
    state_counts: [Option<usize>; 2],
    /// Each with its JSON key.
    findings: [(&'static str, Vec<RuleId>); 4],
    ambiguity: Ambiguity,
}

/// The first conflict, and how many follow.
fn first_of(first: String, count: usize) -> String {
    match count - 1 {
        0 => first,
        more => format!("{first}; {}", counted(more, "more conflict")),
    }
}

fn ll1_verdict(spelling: &Spelling<'_>, analysis: &Analysis) -> Verdict {
    let conflicts = &analysis.table.conflicts;
    let why = conflicts.first().map(|conflict| {
        let cell = cell_name(spelling, conflict.rule, conflict.terminal);
        let entries = conflict.productions.iter().take(2).map(|&id| spelling.production(id));
        let entries = entries.collect::<Vec<_>>().join(", or ");
        first_of(format!("{cell} ({}): {entries}", conflict.kind), conflicts.len())
    });
    let (class, holds, why) = ("LL(1)".to_owned(), why.is_none(), why.unwrap_or_default());
    Verdict { class, key: "ll1", holds: Some(holds), why, is_proof: holds }
}

fn rewriting_verdict(grammar: &Grammar, is_ll1: bool) -> Verdict {
    let (holds, why) = if is_ll1 {
        (true, "needs no rewriting".to_owned())
    } else {
        match ll1gen_tables::table(grammar).map(|it| it.grammar.has_outcome_rows()) {
            Some(false) => (true, "`table --rewritten` shows it".to_owned()),
            Some(true) => {
                (false, "its parser has outcome rows; `table --rewritten` shows them".to_owned())
            }
            None => (false, format!("{}; `check` explains it", what_remains(grammar))),
        }
    };
    let (class, is_proof) = ("rewrites to LL(1)".to_owned(), holds && !has_declarations(grammar));
    Verdict { class, key: "rewrites_to_ll1", holds: Some(holds), why, is_proof }
}

fn what_remains(grammar: &Grammar) -> String {
    let rewritten = ll1gen_tables::rewritten(grammar).grammar;
    let Some(conflict) = Analysis::new(&rewritten).table.conflicts.into_iter().next() else {
        return "a conflict remains".to_owned();
    };
    let rule = &grammar.rules[rewritten.written_rule(conflict.rule)].name;
    format!("a conflict remains in {rule} on {}", grammar.terminal_text(conflict.terminal))
}

fn lr_verdict(
    spelling: &Spelling<'_>,
    kind: Kind,
    key: &'static str,
    table: &Result<lr::Table, Limit>,
) -> Verdict {
    let why = match table {
        Err(limit) => format!("stopped at {limit}"),
        Ok(table) => match table.conflict_lines(spelling).next() {
            Some(first) => first_of(first, table.conflict_count()),
            None => table.summary(),
        },
    };
    let table = table.as_ref().ok();
    Verdict {
        class: kind.to_string(),
        key,
        holds: table.map(|table| table.conflict_count() == 0),
        why,
        is_proof: table.is_some_and(|table| table.conflict_count() + table.settled == 0),
    }
}

fn findings(grammar: &Grammar, analysis: &Analysis) -> [(&'static str, Vec<RuleId>); 4] {
    let mut left_recursive = left_recursive_groups(grammar, &analysis.firsts).concat();
    left_recursive.sort();
    let (reached, shortest) = (reachable(grammar), Shortest::new(grammar));
    // A useless helper is the fault of a rule that the user wrote.
    let is_named = |rule: &RuleId| !matches!(grammar.rules[*rule].origin, Origin::Helper { .. });
    let named = || live_rules(grammar).filter(is_named);
    [
        ("left_recursive", left_recursive),
        ("cyclic", cyclic_rules(grammar, &analysis.firsts)),
        ("unreachable", named().filter(|&rule| !reached[rule]).collect()),
        ("unproductive", named().filter(|&rule| shortest.len(rule).is_none()).collect()),
    ]
}

fn witness(grammar: Grammar, entries: usize, progress: &dyn Progress) -> Result<Witness, Stopped> {
    let sentence = shortest_ambiguous(&grammar, entries, progress)?;
    let tokens = Lexeme::of_sentence(&grammar, &sentence);
    match all_parses(&grammar, &tokens, 2, progress) {
        Ok(derivations) => Ok(Witness { grammar, sentence, derivations }),
        Err(Ending::Stopped(limit)) => Err(Stopped { limit, length: sentence.len() }),
        Err(_) => unreachable!("the search found the sentence with the same chart"),
    }
}

/// Searches from each entry rule, among the trees that the declarations allow.
fn search_ambiguity(grammar: &Grammar, progress: &dyn Progress) -> Ambiguity {
    let declared = declared(grammar);
    let search = |&entry| witness(starting_at(&declared, entry), grammar.entries.len(), progress);
    let results = grammar.entries.iter().map(search);
    let best = results.min_by_key(|result| match result {
        Ok(witness) => (0, witness.sentence.len()),
        Err(stopped) => (1, stopped.length),
    });
    match best.expect("a grammar has an entry") {
        Ok(witness) => Ambiguity::Shown(Box::new(witness)),
        Err(stopped) => Ambiguity::Open(stopped),
    }
}

impl<'g> Classification<'g> {
    pub fn new(grammar: &'g Grammar, progress: &dyn Progress) -> Self {
        let (spelling, analysis) = (Spelling::text(grammar), Analysis::new(grammar));
        let mut verdicts = vec![ll1_verdict(&spelling, &analysis)];
        let mut state_counts = [None; 2];
        for (kind, key) in
            [(Kind::Lr0, "lr0"), (Kind::Slr, "slr"), (Kind::Lalr, "lalr"), (Kind::Lr1, "lr1")]
        {
            let table = lr::Table::new(grammar, kind, progress);
            let mut verdict = lr_verdict(&spelling, kind, key, &table);
            let smaller =
                verdicts.last().filter(|smaller| kind != Kind::Lr0 && smaller.holds == Some(true));
            if let (None, Some(smaller)) = (verdict.holds, smaller) {
                verdict.holds = Some(true);
                verdict.why = format!("it is {}; the table {}", smaller.class, verdict.why);
            }
            verdicts.push(verdict);
            state_counts[usize::from(kind == Kind::Lr1)] =
                table.ok().map(|table| table.state_count());
        }
        let rewriting = rewriting_verdict(grammar, verdicts[0].is_proof);
        let rewrites = rewriting.holds == Some(true);
        verdicts.push(rewriting);
        let ambiguity = match verdicts.iter().find(|verdict| verdict.is_proof) {
            Some(proof) if proof.key != "rewrites_to_ll1" => {
                Ambiguity::Disproved(format!("since it is {}", proof.class))
            }
            Some(_) => Ambiguity::Disproved("since it rewrites to LL(1)".to_owned()),
            None if rewrites => Ambiguity::Disproved(
                "with its declarations, since it then rewrites to LL(1)".to_owned(),
            ),
            None => search_ambiguity(grammar, progress),
        };
        Self { grammar, verdicts, state_counts, findings: findings(grammar, &analysis), ambiguity }
    }

    fn names(&self, rules: &[RuleId]) -> Vec<&str> {
        rules.iter().map(|&rule| self.grammar.rules[rule].name.as_str()).collect()
    }

    /// Empty unless the grammar was shown to be ambiguous.
    pub fn trees(&self) -> Vec<ParseTree<'_>> {
        let Ambiguity::Shown(witness) = &self.ambiguity else {
            return Vec::new();
        };
        let tokens = Lexeme::of_sentence(self.grammar, &witness.sentence);
        distinct_trees(&witness.grammar, &witness.derivations, &tokens)
    }

    pub fn blocks(&self, spelling: &Spelling<'_>) -> Vec<Block<'_>> {
        let rows = self.verdicts.iter().map(|verdict| {
            let answer = verdict.holds.map_or("unknown", |holds| if holds { "yes" } else { "no" });
            vec![verdict.class.as_str().into(), answer.into(), verdict.why.as_str().into()]
        });
        let findings = self.findings.iter().map(|(key, rules)| {
            let names = self.names(rules).join(", ");
            format!("{}: {}", key.replace('_', "-"), if rules.is_empty() { "none" } else { &names })
        });
        let ambiguity = match &self.ambiguity {
            Ambiguity::Disproved(reason) => format!("The grammar is unambiguous, {reason}."),
            Ambiguity::Shown(witness) => {
                let sentence = spaced(spelling.sentence(&witness.sentence));
                format!("The grammar is ambiguous. A shortest sentence with two trees: {sentence}")
            }
            Ambiguity::Open(Stopped { limit, length }) => format!(
                "No sentence of fewer than {} has two trees. The search stopped at {limit}, so a longer one may.",
                counted(*length, "token")
            ),
        };
        vec![
            Block::table("", ["class", "verdict", "why"], rows, Fit::Wrap),
            Block::List("Rules".to_owned(), findings.collect()),
            Block::Note(ambiguity),
        ]
    }

    pub fn write_json(&self, out: &mut dyn Write) -> fmt::Result {
        let spelling = Spelling::json(self.grammar);
        let verdicts = self.verdicts.iter().map(|verdict| (verdict.key, json!(verdict.holds)));
        let findings = self.findings.iter().map(|(key, rules)| (*key, json!(self.names(rules))));
        let reasons = self.verdicts.iter().map(|verdict| (verdict.key, verdict.why.as_str()));
        let searched = match &self.ambiguity {
            Ambiguity::Open(stopped) => {
                json!({"shorter_than": stopped.length, "limit": stopped.limit.to_string()})
            }
            _ => Value::Null,
        };
        let more = [
            ("lr0_states", json!(self.state_counts[0])),
            ("lr1_states", json!(self.state_counts[1])),
            ("why", reasons.collect()),
            ("unambiguous", json!(matches!(self.ambiguity, Ambiguity::Disproved(_)))),
            ("searched", searched),
        ];
        out.write_char('{')?;
        for (key, value) in verdicts.chain(findings).chain(more) {
            write!(out, r#""{key}":{value},"#)?;
        }
        let Ambiguity::Shown(witness) = &self.ambiguity else {
            return writeln!(out, r#""ambiguous":null}}"#);
        };
        let sentence = Value::from(spelling.sentence(&witness.sentence));
        write!(out, r#""ambiguous":{{"sentence":{sentence},"trees":"#)?;
        write_json_list(self.trees(), out, |tree, out| tree.write_json(&spelling, out))?;
        writeln!(out, "}}}}")
    }
}
