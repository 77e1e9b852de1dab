//! Fills in the runtime's tables.

use ll1gen_grammar::{
    Case, Condition, Grammar, Id, ModeChange, Origin, Question, RuleId, Symbol, TerminalId,
    TerminalKind,
};
use ll1gen_lexer::{Lexer, StateId};
use ll1gen_plan::{self as plan, Closing, Parser, Width};
use ll1gen_runtime::host::{
    LexState, LexemeData, Mode, NodeKind, Reduction, Rule, RuleData, Scanner, StateData, Tables,
    TokenData, TokenKind,
};
use ll1gen_runtime::step::{self, Operand, Step};
use ll1gen_runtime::tokens as runtime;

/// The limit on tokens keeps them within the type.
fn kind(terminal: TerminalId) -> TokenKind {
    TokenKind(terminal.index() as u16)
}

pub(super) fn rule(rule: RuleId) -> Rule {
    Rule(rule.index() as u32)
}

/// The limit on lexer states keeps them within the type.
fn state(state: StateId) -> LexState {
    state.index() as LexState
}

pub(super) fn for_lexer(grammar: &Grammar, lexer: &Lexer) -> Tables {
    let tokens = grammar.terminals.enumerate().map(|(id, terminal)| TokenData {
        name: plan::token_name(grammar, id),
        literal: plan::spelling(grammar, id).map(str::to_owned),
        is_skipped: terminal.kind == TerminalKind::Skip,
        closer: plan::closer(grammar, id).map(kind),
        stands_for: terminal.stands_for.map(kind),
    });
    let states = lexer.dfa.states.enumerate().map(|(id, data)| StateData {
        edges: data.edges.iter().map(|&(class, next)| (class.index(), state(next))).collect(),
        accepts: data.accepts.map(Id::index),
        inside: lexer.inside[id].map(|rule| kind(lexer.rules[rule].terminal)),
    });
    let lexemes = lexer.rules.enumerate().map(|(id, rule)| {
        let keywords = |case: Case| {
            lexer.keywords_of(id, case).map(|(word, keyword)| (word, kind(keyword))).collect()
        };
        LexemeData {
            kind: kind(rule.terminal),
            change: rule.change.map(|change| match change {
                ModeChange::Push(mode) => runtime::ModeChange::Push(Mode(mode.index())),
                ModeChange::Switch(mode) => runtime::ModeChange::Switch(Mode(mode.index())),
                ModeChange::Pop => runtime::ModeChange::Pop,
            }),
            scan: rule.scan.as_ref().map(|_| Scanner(kind(rule.terminal))),
            exact_keywords: keywords(Case::Exact),
            caseless_keywords: keywords(Case::Ignored),
        }
    });
    let contests = lexer.contests.iter().map(|contest| {
        let rivals = contest.rivals.iter().map(|rival| {
            let terminal = lexer.rules[rival.rule].terminal;
            runtime::Rival {
                kind: kind(terminal),
                start: state(rival.start(&lexer.dfa)),
                is_contextual: grammar.terminals[terminal].is_contextual,
                unless_before: rival.unless_before(&lexer.dfa).map(state),
            }
        });
        let ranks = contest.ranks.iter().copied().map(kind);
        (state(contest.others(&lexer.dfa)), rivals.collect(), ranks.collect())
    });
    Tables {
        kinds: grammar.terminals.ids().map(kind).collect(),
        tokens: tokens.collect(),
        classes: lexer
            .dfa
            .alphabet
            .ranges()
            .map(|(start, _, class)| (start, class.index()))
            .collect(),
        contests: contests.collect(),
        first_states: lexer.dfa.starts.iter().copied().map(state).collect(),
        states: states.collect(),
        lexemes: lexemes.collect(),
        ..Tables::default()
    }
}

pub(super) fn for_parser(parser: &Parser) -> Tables {
    let Parser { grammar, shapes, .. } = parser;
    let rules = grammar.rules.enumerate().map(|(id, definition)| {
        let (mut row, mut arms, mut otherwise, mut question) = (Vec::new(), Vec::new(), None, None);
        for &production in &definition.productions {
            let index = production.index();
            match &grammar.productions[production].condition {
                Condition::Outcomes(all) => arms.extend(all.iter().map(|&it| (rule(it), index))),
                Condition::Answer(asked) => {
                    let asked = match *asked {
                        Question::Phrase(sought) => step::Question::Phrase(rule(sought)),
                        Question::Newline => step::Question::Newline,
                        Question::Adjacent => step::Question::Adjacent,
                        Question::Rust(test) => step::Question::Rust(test.index() as u32),
                        Question::End => unreachable!("the lookahead tells that"),
                    };
                    question = Some((asked, index));
                }
                Condition::Otherwise { errors } => {
                    otherwise = Some((index, errors.iter().map(kind).collect()));
                }
                _ => row.extend(
                    parser.analysis.table.predict[production].iter().map(|it| (kind(it), index)),
                ),
            }
        }
        row.sort_by_key(|cell| cell.0.0);
        let words = parser.rule_words[id].iter();
        let words = words.map(|it| (it.tokens.iter().map(kind).collect(), it.words.clone()));
        RuleData {
            row,
            otherwise,
            arms,
            question,
            is_outcome: matches!(definition.origin, Origin::Outcome { .. }),
            words: words.collect(),
            shortest: parser.completions[id].map_or(0, Id::index),
            phrase: parser.phrases[id]
                .clone()
                .map(|phrase| (phrase.words, rule(phrase.starts_like))),
        }
    });
    let productions = grammar.productions.iter().map(|production| {
        let steps = production.rhs.iter().map(|it| match it.symbol {
            Symbol::Terminal(terminal) => Step::Take(kind(terminal)),
            Symbol::Rule(inner) => Step::Expand(rule(inner)),
            Symbol::Reduce(marker) => Step::Reduce(Reduction(marker.index() as u32)),
        });
        steps.collect()
    });
    let operand = |(width, field)| match width {
        Width::Token => Operand::Token(field),
        Width::One => Operand::One(field),
        Width::Many => Operand::Many(field),
    };
    let markers = grammar.markers.iter().map(|marker| {
        let reduction = &grammar.reductions[marker.reduction];
        // The limit on alternatives keeps them within the type.
        let node = NodeKind::Phrase(marker.reduction.index() as u16);
        let outcome = match shapes.closing(reduction) {
            Closing::Node(_, Width::Many) => step::Closing::NodeInMany(node),
            Closing::Node(..) => step::Closing::Node(node),
            Closing::Gather => step::Closing::Gather,
            Closing::Keep => step::Closing::Keep,
            Closing::Rename(name) => step::Closing::Rename(kind(name)),
        };
        let later = marker.past.iter().map(|&slot| operand((shapes.width(slot), 0)));
        (outcome, shapes.operands(reduction).map(operand).collect(), later.collect())
    });
    Tables {
        rules: rules.collect(),
        has_context: grammar.needs_context(),
        asks_rust: grammar.asks_rust(),
        has_outcomes: grammar.has_outcome_rows(),
        productions: productions.collect(),
        shapes: markers.collect(),
        ..for_lexer(grammar, &parser.lexer)
    }
}
