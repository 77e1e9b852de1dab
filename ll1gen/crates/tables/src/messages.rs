//! Why no parser can be made of a well-formed grammar.

use ll1gen_grammar::diagnostic::{Diagnostic, Fix, Span};

use crate::inline::MAX_SIZE;
use crate::states::{MAX_STATES, MAX_TOKENS};

const MAX_TOKENS_NAMED: usize = 8;

/// A choice that the parser cannot make.
#[derive(Clone)]
pub struct ConflictReport {
    pub rule: String,
    /// Ready to print; the example's comes first.
    pub tokens: Vec<String>,
    pub kind: String,
    pub candidates: [Candidate; 2],
    pub evidence: Evidence,
    pub advice: Advice,
    /// A test that would do as well.
    pub test: Option<Advice>,
    /// A sentence that settling the choice one way for good would turn into an error.
    pub lost: Option<String>,
    pub fix: Option<Fix>,
}

/// An alternative as written.
#[derive(Clone)]
pub struct Candidate {
    pub place: Span,
    pub text: String,
}

#[derive(Clone)]
pub enum Evidence {
    Ambiguous { sentence: String, trees: [String; 2] },
    TwoSentences([String; 2]),
    None,
}

#[derive(Clone)]
pub enum Advice {
    /// The operators around `operand` that have no level.
    Precedence {
        operand: String,
        infix: Vec<String>,
        prefix: Vec<String>,
        without_token: bool,
    },
    Greedy {
        token: String,
        place: Span,
    },
    GreedyPhrase {
        phrase: String,
        place: Span,
    },
    Test {
        test: String,
        place: Span,
    },
    /// `token` must be free to follow the `phrase` in `outer`, and so `rival` cannot end that.
    Restrict {
        token: String,
        phrase: String,
        outer: String,
        rival: String,
    },
    /// Both ways lie within one alternative.
    Separate,
    /// The operator has a level, which does not reach here.
    OneOperandRule,
    /// The token's level is a `%precedence` line, and is the alternative's too.
    Associativity(String),
    Merge([String; 2]),
    RemoveDuplicate,
    BreakCycle(String),
    EmptyRepetition,
    Distinguish,
}

impl Advice {
    fn text(&self) -> String {
        match self {
            Self::Precedence {
                operand,
                infix,
                prefix,
                without_token,
            } => {
                let declare = |directive: &str, tokens: &[String]| {
                    (!tokens.is_empty()).then(|| format!("`{directive} {}`", tokens.join(" ")))
                };
                let juxtaposed = without_token.then(|| {
                    format!("`%left APPLY` with `%prec APPLY` after `{operand} {operand}`")
                });
                let lines = [
                    declare("%left", infix),
                    declare("%right", prefix),
                    juxtaposed,
                ];
                format!(
                    "declare how tightly the operators bind: {}\n\
                     give each level a line of its own, loosest first: `%left`, `%right` or `%nonassoc`",
                    lines
                        .into_iter()
                        .flatten()
                        .collect::<Vec<_>>()
                        .join(" and "),
                )
            }
            Self::Greedy { token, .. } => format!(
                "if the inner phrase should always take it, write `%greedy {token}`; \
                 otherwise end that phrase with a token of its own"
            ),
            Self::GreedyPhrase { phrase, .. } => format!(
                "if `{phrase}` should take every token that it can, write `%greedy {phrase}`; \
                 otherwise end it with a token of its own"
            ),
            Self::Test { test, .. } => format!("or let a test choose: start the marked alternative with `{test}`"),
            Self::Restrict {
                phrase,
                outer,
                rival,
                ..
            } => format!(
                "in {outer}, use a form of `{phrase}` that has {rival} only inside brackets\n\
                 a rule with parameters gives both forms: see \"Expressions with restrictions\" in the cookbook"
            ),
            Self::Associativity(token) => format!(
                "`%precedence` settles nothing within one level: declare `{token}` with `%left`, `%right` or `%nonassoc`"
            ),
            Self::Separate => "two parts of this alternative can match the same text: \
                 keep one of them, or put a token between them"
                .to_owned(),
            Self::Merge([first, second]) => format!(
                "merge `{first}` and `{second}` into one rule and tell them apart in an action, \
                 or start one with a token of its own"
            ),
            Self::OneOperandRule => "levels settle an operator between operands of one rule: use one rule on both sides, or write a rule for each level".to_owned(),
            Self::RemoveDuplicate => "these alternatives are the same: remove one".to_owned(),
            Self::BreakCycle(rule) => format!(
                "`{rule}` can derive just `{rule}` again, any number of times: make that \
                 alternative take a token, or write a list as `item*` with an item that cannot be empty"
            ),
            Self::EmptyRepetition => {
                "what is repeated here can be empty: make it take a token".to_owned()
            }
            Self::Distinguish => {
                "merge the alternatives into one and tell them apart in an action, \
                or start one with a token of its own"
                    .to_owned()
            }
        }
    }
}

impl ConflictReport {
    pub fn is_ambiguous(&self) -> bool {
        matches!(self.evidence, Evidence::Ambiguous { .. })
    }

    fn with_advice(&self, error: Diagnostic) -> Diagnostic {
        let error = match (&self.lost, &self.advice) {
            (None, _) => error,
            (Some(lost), Advice::Restrict { token, .. }) => error.note(format!(
                "always taking `{token}` is no fix, as it would refuse this valid input\n    {lost}"
            )),
            (Some(lost), _) => error.note(format!(
                "the fix below also refuses some input that is valid now, such as\n    {lost}"
            )),
        };
        let all = || [Some(&self.advice), self.test.as_ref()].into_iter().flatten();
        let error = all().fold(error, |error, advice| match *advice {
            Advice::Greedy { place, .. } | Advice::GreedyPhrase { place, .. } => {
                error.also(place, "`%greedy` would go here")
            }
            Advice::Test { place, .. } => error.also(place, "the test would go here"),
            _ => error,
        });
        error.help(Vec::from_iter(all().map(Advice::text)).join("\n"))
    }

    fn token_list(&self) -> String {
        let named = self.tokens[..self.tokens.len().min(MAX_TOKENS_NAMED)].join(", ");
        match self.tokens.len().saturating_sub(MAX_TOKENS_NAMED) {
            0 => named,
            more => format!("{named} and {more} more"),
        }
    }

    fn with_evidence(&self, error: Diagnostic) -> Diagnostic {
        let [first, second] = &self.candidates;
        let indented = |tree: &str| format!("    {}", tree.replace('\n', "\n    "));
        match &self.evidence {
            Evidence::Ambiguous { sentence, trees } => error
                .note(format!("this input has two trees, which part at •\n    {sentence}"))
                .note(format!("one way, with {}\n{}", first.text, indented(&trees[0])))
                .note(format!("the other way, with {}\n{}", second.text, indented(&trees[1]))),
            Evidence::TwoSentences(sentences) => error
                .note("the parser must choose at •, and the next token is the same both ways")
                .note(format!("one way, with {}\n    {}", first.text, sentences[0]))
                .note(format!("the other way, with {}\n    {}", second.text, sentences[1])),
            Evidence::None => {
                error.note(format!("the choice is between {} and {}", first.text, second.text))
            }
        }
    }
}

pub fn unsettled(report: ConflictReport) -> Diagnostic {
    let ConflictReport { rule, kind, candidates: [first, second], .. } = &report;
    let token = report.tokens.first().map_or("its end", String::as_str);
    let mut error = match report.evidence {
        Evidence::Ambiguous { .. } => {
            Diagnostic::error("E0401", first.place, format!("`{rule}` is ambiguous at {token}"))
        }
        _ => {
            let choice = match &report.advice {
                Advice::Merge([one, other]) => format!("between `{one}` and `{other}`"),
                _ => format!("how `{rule}` goes on"),
            };
            let title = format!("one token of lookahead cannot decide {choice} at {token}");
            Diagnostic::error("E0402", first.place, title)
        }
    };
    error = match first.place == second.place {
        true => error.label("both ways use this alternative"),
        false => error.label("one way").also(second.place, "the other way"),
    };
    let on = if report.tokens.is_empty() {
        String::new()
    } else {
        format!(" on {}", report.token_list())
    };
    let unhelped = if report.is_ambiguous() {
        String::new()
    } else {
        format!(", which {} more tokens do not settle", MAX_TOKENS - 1)
    };
    let error = error.note(format!("{kind} conflict{on}{unhelped}"));
    Diagnostic {
        fixes: Vec::from_iter(report.fix.clone()),
        ..report.with_advice(report.with_evidence(error))
    }
}

/// `alternatives` are those in the cell.
pub fn not_ll1(report: ConflictReport, alternatives: Vec<Candidate>) -> Diagnostic {
    let title = format!(
        "`{}` is not LL(1) as written: {} conflict on {}",
        report.rule,
        report.kind,
        report.token_list()
    );
    let error =
        Diagnostic::error("E0403", alternatives[0].place, title).label(&alternatives[0].text);
    let others = alternatives.iter().skip(1).take(MAX_TOKENS_NAMED);
    let error = others.fold(error, |error, candidate| error.also(candidate.place, &candidate.text));
    let help = "without `--as-written`, ll1gen removes left recursion and factors shared prefixes \
                itself; `ll1gen transform --steps` shows how";
    match report.evidence {
        Evidence::None => error.help(help),
        Evidence::TwoSentences(_) => report.with_evidence(error).help(help),
        Evidence::Ambiguous { .. } => report.with_advice(report.with_evidence(error)),
    }
}

pub fn beyond_ll1(span: Span) -> Diagnostic {
    Diagnostic::error(
        "E0403",
        span,
        "a grammar with a test or a greedy phrase is not LL(1) as written",
    )
    .label("the textbook's table has no place for this")
    .help("check it without `--as-written`")
}

pub fn overruled_level(span: Span, operator: &[String], rival: Span) -> Diagnostic {
    let (whole, first) = (operator.join(" "), &operator[0]);
    let warning = Diagnostic::warning(
        "W0412",
        span,
        format!("a level for `{whole}` cannot apply on its left, as `{first}` decides first"),
    )
    .label(format!("the operand before this ends, or not, by the level of `{first}`"));
    match rival == span {
        true => warning,
        false => warning.also(rival, "so this groups with it by that level"),
    }
    .help(format!("make the operator one token; if the level of `{first}` is meant, say so with `%prec {first}`"))
}

pub fn hidden_left_recursion(rule: &str, recursion: Span, nullable: (Span, String)) -> Diagnostic {
    let (place, nullable) = nullable;
    Diagnostic::error("E0404", recursion, format!("`{rule}` has left recursion behind `{nullable}`, which can be empty"))
        .label(format!("this leads back to `{rule}` before any token is read"))
        .also(place, "this can be empty")
        .note(format!("one token of lookahead cannot decide how many empty `{nullable}` come before it"))
        .help(format!("write the alternative twice: once without `{nullable}`, and once with a form of it that cannot be empty"))
}

pub fn cycle(span: Span, rule: &str, advice: &Advice) -> Diagnostic {
    Diagnostic::error("E0405", span, format!("`{rule}` is ambiguous: it has a cycle"))
        .label("left recursion that reads no token")
        .help(advice.text())
}

pub fn too_many_states(span: Span, rule: &str) -> Diagnostic {
    Diagnostic::error("E0406", span, format!("the parser for `{rule}` would need too many states"))
        .note(format!("the limit is {MAX_STATES} states, and a fixed number of steps and amount of memory to build them"))
        .help("many rules that can all go on with the same tokens multiply the states: share one rule among them")
}

pub fn too_much_inlined(span: Span, rule: &str) -> Diagnostic {
    Diagnostic::error("E0413", span, format!("`{rule}` is too large with its `%inline` rules written out"))
        .note(format!("the limit is {MAX_SIZE} symbols in all; each use of such a rule multiplies the alternatives"))
        .help("take some rules out of `%inline`")
}

pub fn no_sentence(span: Span, rule: &str) -> Diagnostic {
    Diagnostic::error("E0407", span, format!("`{rule}` derives no sentence"))
        .label("every alternative leads back to a rule that never ends")
        .help("add an alternative that ends the recursion")
}

pub fn sentence_too_long(span: Span, rule: &str, limit: usize) -> Diagnostic {
    Diagnostic::error("E0408", span, format!("even the shortest sentence of `{rule}` is too large"))
        .note(format!(
            "the limit is {limit} tokens and phrases, as repair must be able to complete any rule"
        ))
        .help("use a repetition, and check the count in an action")
}

pub fn idle_greedy(span: Span) -> Diagnostic {
    Diagnostic::warning("W0409", span, "this `%greedy` settles nothing")
        .label("no phrase could end here and leave this token to what follows")
        .help("remove `%greedy`")
}

pub fn keyword_wins(span: Span, keyword: &str, name: &str) -> Diagnostic {
    Diagnostic::remark(
        "N0410",
        span,
        format!("the soft keyword `{keyword}` wins here, where it could also be `{name}`"),
    )
    .label("no rewrite tells the two readings apart, so where both fit it is the keyword")
}

pub fn keyword_wins_by_next_token(span: Span, keyword: &str, name: &str) -> Diagnostic {
    keyword_wins(span, keyword, name)
        .note(format!("before a token that cannot follow the keyword, it is still `{name}`"))
}

pub fn circular_test(span: Span) -> Diagnostic {
    Diagnostic::error("E0414", span, "this test needs its own answer")
        .label("what it looks for can start with this same test")
        .help("test for something that starts with a token, or move the test behind one")
}

pub fn idle_test(span: Span) -> Diagnostic {
    Diagnostic::warning("W0415", span, "this test settles no conflict and closes no way")
        .label("it holds wherever what follows it can match")
        .help("remove it")
}

pub fn hides_tokens(span: Span, token: &str, hidden: &str) -> Diagnostic {
    let title = format!("the contextual token `{token}` hides `{hidden}`, which would fit too");
    Diagnostic::remark("N0416", span, title)
        .label(format!("next to this, text that matches `{token}` is always read as that"))
        .help(format!("if it should not be, close that way with `!{token}`"))
}
