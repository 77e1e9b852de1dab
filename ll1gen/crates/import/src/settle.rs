//! Writes down what the other tool settles by default, as ll1gen settles nothing so.
//!
//! yacc shifts rather than reduce, and reduces by the earlier rule. ANTLR repeats for as long as it
//! can and takes the earlier alternative, which comes near that. A standard settles nothing, so there a
//! mark is written only if it loses no sentence, as in `ws ws`.

use crate::draft::Draft;
use crate::print::Printed;
use crate::{Notation, messages};
use ll1gen_grammar::Grammar;
use ll1gen_grammar::diagnostic::{Diagnostic, Source, Span};
use ll1gen_grammar::ordered::{Set, Sort};
use ll1gen_tables::{Choices, Looking, Rewriting, Text, default_choices, lost_sentence};

/// A mark tells a group from its twins, which then need their own.
const MAX_ROUNDS: usize = 9;
const LEVELS: [&str; 4] = ["%left ", "%right ", "%nonassoc ", "%precedence "];
const CONFLICT: &str = "a conflict is left";

impl Printed {
    fn origin(&self, offset: usize) -> Span {
        self.origins[..self.origins.partition_point(|it| it.0 <= offset)]
            .last()
            .map_or(Span::default(), |it| it.1)
    }

    fn edit(&mut self, mut edits: Vec<(Span, String)>) {
        edits.order_by_key(|it| std::cmp::Reverse(it.0));
        edits.dedup();
        for (span, text) in edits {
            self.text.replace_range(span.range(), &text);
            let later = self.origins.iter_mut().filter(|it| it.0 > span.start());
            later.for_each(|it| it.0 = it.0 + text.len() - span.range().len());
        }
    }
}

pub fn settle(mut printed: Printed, notation: Notation, draft: &mut Draft) -> String {
    let mut settler = Settler {
        first: draft.names.fresh("first"),
        lowest: draft.names.fresh("LOWEST"),
        warnings: Vec::new(),
        steps: 0,
        without_tests: None,
    };
    let mut fault = None;
    for _ in 0..MAX_ROUNDS {
        let source = Source::new("", &printed.text);
        let (grammar, diagnostics) = ll1gen_syntax::read(&source);
        let (edits, mut errors) = match (&grammar, notation) {
            (None, _) => (Vec::new(), diagnostics),
            (Some(grammar), _) if notation != Notation::Antlr && marks_need_states(grammar) => {
                let line = "%rewrite off  // So that `%greedy` chooses as late as it can.\n\n";
                let place = first_line(&printed.text, &["%", "pub "]).unwrap_or(0);
                (vec![(before(place), line.to_owned())], Vec::new())
            }
            (Some(grammar), Notation::Yacc | Notation::Antlr) => {
                settler.by_default(grammar, &printed, notation)
            }
            (Some(grammar), _) => settler.harmlessly(grammar, &source, &printed, notation),
        };
        if edits.is_empty() {
            errors.extend(grammar.iter().flat_map(|it| ll1gen_lexer::Lexer::new(it).1));
        }
        fault = errors
            .into_iter()
            .find(Diagnostic::is_error)
            .map(|it| (printed.origin(it.primary.span.start()), it.message));
        if edits.is_empty() {
            break;
        }
        printed.edit(edits);
    }
    // Tests that do not mend the grammar would only blur its conflicts.
    if let Some((text, warnings)) = settler.without_tests.filter(|_| fault.is_some()) {
        printed.text = text;
        settler.warnings.truncate(warnings);
        fault = Some((Span::default(), CONFLICT.to_owned()));
    }
    draft.diagnostics.extend(settler.warnings);
    draft.diagnostics.extend(fault.map(|(span, message)| messages::unfinished(span, &message)));
    printed.text
}

type Round = (Vec<(Span, String)>, Vec<Diagnostic>);

struct Settler {
    /// The names of a rule that is always empty, and of a level below all others.
    first: String,
    lowest: String,
    warnings: Vec<Diagnostic>,
    steps: usize,
    /// The text and the number of warnings before the first test was added.
    without_tests: Option<(String, usize)>,
}

fn before(offset: usize) -> Span {
    Span::new(offset, offset)
}

fn first_symbol(text: &str) -> &str {
    let mut is_escaped = false;
    let mut ends = |letter| match text.starts_with('"') {
        true => {
            let is_end = letter == '"' && !is_escaped;
            is_escaped = letter == '\\' && !is_escaped;
            is_end
        }
        false => letter != '_' && !char::is_alphanumeric(letter),
    };
    let end = text.char_indices().skip(1).find(|it| ends(it.1));
    &text[..end.map_or(text.len(), |it| it.0 + usize::from(it.1 == '"'))]
}

impl Settler {
    fn by_default(&mut self, grammar: &Grammar, printed: &Printed, notation: Notation) -> Round {
        let (text, is_yacc) = (&printed.text, notation == Notation::Yacc);
        let looking = if is_yacc { Looking::OneToken } else { Looking::Further };
        // yacc's own rounds are few, and each may need the whole limit.
        self.steps *= usize::from(!is_yacc);
        let Some(Choices { shifts, reductions, borrowed_levels, is_settled }) =
            default_choices(grammar, looking, &mut self.steps)
        else {
            let fault = Diagnostic::error("", Span::default(), "no table can be built for it");
            return (Vec::new(), vec![fault]);
        };
        let (why, mut edits) = (
            if is_yacc { "as yacc does by default" } else { "where ANTLR looks further ahead" },
            Vec::new(),
        );
        // In yacc only the last token gives its level, and with none the parser shifts.
        if let Some(levels) =
            first_line(text, &LEVELS).filter(|_| is_yacc && !borrowed_levels.is_empty())
        {
            let line = format!(
                "%precedence {}  // For alternatives to which yacc gives no level.\n",
                self.lowest
            );
            edits.extend((!text.contains(&line)).then_some((before(levels), line)));
            edits.extend(
                borrowed_levels
                    .iter()
                    .map(|it| (before(it.end()), format!(" %prec {}", self.lowest))),
            );
            return (edits, Vec::new());
        }
        for span in
            Set::from_iter(shifts.into_iter().filter(|it| !text[it.range()].starts_with('%')))
        {
            self.warnings.push(messages::made_greedy(
                printed.origin(span.start()),
                &text[span.range()],
                why,
            ));
            edits.push((before(span.start()), "%greedy ".to_owned()));
        }
        let test = format!("&{}", self.first);
        // A mark may be all that it takes.
        let reductions = if edits.is_empty() { reductions } else { Vec::new() };
        for span in Set::from_iter(reductions) {
            self.without_tests.get_or_insert_with(|| (text.clone(), self.warnings.len()));
            let symbols = text[span.range()].split(" %prec ").next().unwrap_or_default();
            let end = span.start() + symbols.len();
            if !symbols.ends_with(&test) {
                self.warnings.push(messages::made_first(printed.origin(span.start()), why));
                edits.push(if symbols == "%empty" {
                    (Span::new(span.start(), end), test.clone())
                } else {
                    (before(end), format!(" {test}"))
                });
                let rule = format!(
                    "\n// Always holds, so an alternative with `{test}` wins a conflict.\n{} = %empty ;\n",
                    self.first
                );
                edits.extend((!text.contains(&rule)).then_some((before(text.len()), rule)));
            }
        }
        let is_refused =
            !is_settled && (!edits.is_empty() || ll1gen_tables::table(grammar).is_none());
        (
            edits,
            Vec::from_iter(is_refused.then(|| Diagnostic::error("", Span::default(), CONFLICT))),
        )
    }

    fn harmlessly(
        &mut self,
        grammar: &Grammar,
        source: &Source,
        printed: &Printed,
        notation: Notation,
    ) -> Round {
        let text = Text { source, read: |it| ll1gen_syntax::read(it).0 };
        let (table, mut diagnostics) = ll1gen_tables::build(text, grammar, Rewriting::Automatic);
        if let Some(lost) = table.and_then(|_| lost_sentence(grammar)) {
            let words = Vec::from_iter(lost.iter().map(|&it| grammar.terminal_text(it))).join(" ");
            let message = format!("a `%greedy` refuses valid input, such as {words}");
            diagnostics.push(Diagnostic::error("", Span::default(), message));
        }
        let fixes = diagnostics
            .iter()
            .flat_map(|it| &it.fixes)
            .filter(|it| !it.may_lose && notation != Notation::Lalrpop);
        let marks = fixes.flat_map(|it| &it.edits).filter(|it| it.1.trim() == "%greedy");
        let edits = Set::from_iter(marks.map(|it| it.0)).into_iter().map(|span| {
            let next = first_symbol(&printed.text[span.start()..]);
            self.warnings.push(messages::made_greedy(
                printed.origin(span.start()),
                next,
                "which the standard leaves open",
            ));
            (span, "%greedy ".to_owned())
        });
        (edits.collect(), diagnostics)
    }
}

/// Where the first line with one of these beginnings starts.
fn first_line(text: &str, beginnings: &[&str]) -> Option<usize> {
    let mut starts = [0].into_iter().chain(text.match_indices('\n').map(|it| it.0 + 1));
    starts.find(|&at| beginnings.iter().any(|it| text[at..].starts_with(it)))
}

/// An LL(1) table must choose between two uses of a token before taking it, where yacc takes it for
/// both. A token that is used only in the middle of one alternative, like `else`, leaves no such choice.
fn marks_need_states(grammar: &Grammar) -> bool {
    let uses = || grammar.productions.iter().flat_map(|it| it.rhs.iter().enumerate());
    let has_twin = |symbol| uses().filter(|it| it.1.symbol == symbol).count() > 1;
    !grammar.omit_rewriting
        && uses().any(|(at, it)| it.reading.greedy && (at == 0 || has_twin(it.symbol)))
}
