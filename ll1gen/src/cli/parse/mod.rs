//! `ll1gen parse`

mod show;

pub(super) use show::needs_scan;

use std::path::PathBuf;

use super::io::{display_name, is_standard_stream};
use super::output::{Form, FormArgs};
use super::progress::with_progress;
use super::subject::{Start, note_context, note_rust_tests};
use super::table::lr_table;
use super::{Console, Failure, Fallible, load_grammar, read_input};
use crate::pipeline::{self, Rewriting};
use ll1gen_grammar::analysis::{Analysis, reachable};
use ll1gen_grammar::diagnostic::{Diagnostic, Encoding, Source, decode};
use ll1gen_grammar::{Grammar, Input as Reads};
use ll1gen_lexer::Lexer;
use ll1gen_workbench::format::{Block, counted};
use ll1gen_workbench::general::all_parses;
use ll1gen_workbench::input::{self, Input, Parse};
use ll1gen_workbench::interpret::{Interpreter, Move, NeedsScan};
use ll1gen_workbench::ll::{self, Showing};
use ll1gen_workbench::parse::{Ending, Side, View, distinct_trees};
use ll1gen_workbench::variant::{declared, has_declarations};
use ll1gen_workbench::{Spelling, lr};

const STEPS_SHOWN_AT_LIMIT: usize = 200;

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Method {
    /// The LL(1) table, with repair
    Table,
    /// The calls of a recursive-descent parser
    Descent,
    /// Each alternative in turn, stepping back after a failure
    Backtrack,
    Lr0,
    Slr,
    Lalr,
    Lr1,
}

/// Parse a text, and print its tree or its errors
#[derive(clap::Args)]
pub(super) struct Args {
    /// The grammar file, or `-` for standard input
    grammar: PathBuf,
    /// The file to parse [default: standard input]
    file: Option<PathBuf>,
    /// Parse this text
    #[arg(short = 'e', long, conflicts_with = "file", allow_hyphen_values = true)]
    text: Option<String>,
    #[command(flatten)]
    start: Start,
    /// Show the stack, the input and the output at each step
    #[arg(long)]
    trace: bool,
    /// How to parse; all but `table` show their steps
    #[arg(long, value_enum, default_value = "table")]
    method: Method,
    /// Show the leftmost or rightmost derivation instead of the tree
    #[arg(long, value_enum, value_name = "SIDE")]
    derivation: Option<Side>,
    /// Show the different trees, under any grammar
    #[arg(long, conflicts_with_all = ["trace", "method"])]
    all: bool,
    /// The most trees that --all shows
    #[arg(long, value_name = "N", default_value = "10", requires = "all")]
    limit: std::num::NonZeroUsize,
    #[command(flatten)]
    output: FormArgs,
}

impl Args {
    fn shows_steps(&self) -> bool {
        let is_implied = match self.output.form() {
            Form::Json | Form::Dot => false,
            // CSV has no way to show a tree.
            Form::Csv => true,
            Form::Text | Form::Markdown | Form::Latex => self.method != Method::Table,
        };
        self.trace || (is_implied && self.derivation.is_none())
    }

    /// What messages call the input, and its text.
    fn read_text(&self, reads: Reads, console: &mut Console) -> Fallible<(String, String)> {
        let as_letters = |bytes: &[u8]| ll1gen_workbench::interpret::shown(bytes).into_owned();
        if let Some(text) = &self.text {
            return Ok((
                String::new(),
                if reads == Reads::Bytes { as_letters(text.as_bytes()) } else { text.clone() },
            ));
        }
        let path = self.file.clone().unwrap_or_else(|| "-".into());
        let bytes = read_input(&path)?;
        if reads == Reads::Bytes {
            return Ok((display_name(&path), as_letters(&bytes)));
        }
        let (name, mut decoded) = (display_name(&path), decode(&bytes));
        // The lexer decides what a byte-order mark is, as in a generated parser.
        if let [0xEF, 0xBB, 0xBF, ..]
        | [0xFF, 0xFE, ..]
        | [0xFE, 0xFF, ..]
        | [0, 0, 0xFE, 0xFF, ..] = bytes[..]
        {
            decoded.text.insert(0, '\u{FEFF}');
        }
        match decoded.encoding {
            Encoding::Unicode => {}
            Encoding::Windows1252 { .. } => {
                console.note(format_args!("`{name}` is not UTF-8, so it was read as Windows-1252"));
            }
            Encoding::Damaged { .. } => {
                console.note(format_args!("`{name}` has invalid bytes, which were read as U+FFFD"));
            }
        }
        Ok((name, decoded.text))
    }
}

pub(super) fn run(args: Args, console: &mut Console) -> Fallible {
    let reads_standard_input =
        args.text.is_none() && args.file.as_deref().is_none_or(is_standard_stream);
    if reads_standard_input && is_standard_stream(&args.grammar) {
        let message = "the grammar comes from standard input, so give a FILE or `-e TEXT` to parse";
        return Err(Failure::usage(message));
    }
    let loaded = load_grammar(&args.grammar, console)?;
    let grammar = args.start.apply(&loaded.grammar)?;
    let (name, text) = args.read_text(grammar.code.input, console)?;
    note_rust_tests(&grammar, console);
    let lexer = loaded.lexer(console)?;
    let text = input::without_end_mark(&text, &loaded.grammar, &lexer);

    let job = Job {
        args: &args,
        source: &loaded.source,
        grammar: &grammar,
        lexer: &lexer,
        input: Input { text, tokens: &[] },
        name: &name,
    };
    if args.all || !matches!(args.method, Method::Table | Method::Descent) {
        note_context(&grammar, console);
    }
    let kind = match args.method {
        _ if args.all => return job.with_tokens(|job| job.find_all(console)),
        Method::Table | Method::Descent => return job.predict(console),
        Method::Backtrack => return job.with_tokens(|job| job.backtrack(console)),
        Method::Lr0 => lr::Kind::Lr0,
        Method::Slr => lr::Kind::Slr,
        Method::Lalr => lr::Kind::Lalr,
        Method::Lr1 => lr::Kind::Lr1,
    };
    job.with_tokens(|job| job.shift_and_reduce(kind, console))
}

struct Job<'a> {
    args: &'a Args,
    source: &'a Source,
    /// As written, with one entry.
    grammar: &'a Grammar,
    lexer: &'a Lexer,
    /// Has its tokens only within `with_tokens`. They take much memory, and a tree needs none.
    input: Input<'a>,
    /// Of the input.
    name: &'a str,
}

impl<'a> Job<'a> {
    fn with_tokens(&self, work: impl FnOnce(&Job<'_>) -> Fallible) -> Fallible {
        let text = self.input.text;
        let tokens =
            with_progress("reading tokens", |_| input::lexemes(self.grammar, self.lexer, text));
        let tokens = &tokens.map_err(|needs| self.needs_scan(&needs))?;
        work(&Job { input: Input { text, tokens }, ..*self })
    }

    fn needs_scan(&self, needs: &NeedsScan) -> Failure {
        needs_scan(needs, self.grammar, self.name, self.input.text)
    }

    fn view(&self, spelling: &'a Spelling<'a>) -> View<'a> {
        View { spelling, tokens: self.input.tokens }
    }

    fn rows(&self, spelling: &'a Spelling<'a>, moves: &'a [Move]) -> Block<'a> {
        let showing =
            if self.args.method == Method::Descent { Showing::Calls } else { Showing::Stack };
        ll::trace(self.view(spelling), self.grammar.entries[0], moves, showing)
    }

    fn predict(&self, console: &mut Console) -> Fallible {
        let (parser, mut diagnostics) = with_progress("building the parser", |_| {
            pipeline::compile(self.source, self.grammar, Rewriting::Automatic)
        });
        let Some(parser) = parser else {
            if self.args.trace || self.args.method == Method::Descent {
                return self.with_tokens(|job| job.predict_as_written(console));
            }
            diagnostics.retain(Diagnostic::is_error);
            console.diagnostics(self.source, &diagnostics);
            console.note(
                "`--all` parses under any grammar, and `--trace` runs until it meets a conflict",
            );
            return Err(Failure::Rejected);
        };
        let parsed = with_progress("parsing", |_| {
            // First, as it needs the most room for a while.
            let trace =
                || Interpreter::new(&parser).trace(self.grammar.entries[0], self.input.text);
            let trace = self.args.shows_steps().then(trace).transpose()?;
            Ok((trace, input::repaired_parse(&parser, self.input.text)?))
        });
        let (trace, parse) = parsed.map_err(|needs| self.needs_scan(&needs))?;
        if trace.is_none() && self.args.derivation.is_none() {
            return self.show(None, &parse, console);
        }
        let reached = reachable(self.grammar);
        let conflicts = Analysis::new(self.grammar).table.conflicts;
        if trace.is_some() && conflicts.iter().any(|conflict| reached[conflict.rule]) {
            console.note("the grammar is not LL(1) as written, so these are the steps of the rewritten one; `table --rewritten` shows it");
        }
        let tokens =
            with_progress("reading tokens", |_| input::parsed_lexemes(&parser, self.input.text));
        let tokens = &tokens.map_err(|needs| self.needs_scan(&needs))?;
        let job = Job { input: Input { tokens, ..self.input }, ..*self };
        let moves = trace.map(|trace| input::repaired_moves(trace, job.input, &parse.errors));
        let spelling = Spelling::text(&parser.grammar);
        let steps = moves.as_ref().map(|moves| job.rows(&spelling, moves));
        job.show(steps, &parse, console)
    }

    fn predict_as_written(&self, console: &mut Console) -> Fallible {
        console.note(
            "no parser can be generated (`check` says why), so this runs the table as written",
        );
        let (spelling, table) = (Spelling::text(self.grammar), Analysis::new(self.grammar).table);
        let (moves, ending) = with_progress("parsing", |progress| {
            ll::predict(&spelling, &table, self.grammar.entries[0], self.input.tokens, progress)
        });
        self.conclude(self.rows(&spelling, &moves), ending, self.grammar, console)
    }

    fn backtrack(&self, console: &mut Console) -> Fallible {
        super::descent::refuse_left_recursion(self.grammar, console)?;
        if self.args.shows_steps() && has_declarations(self.grammar) {
            console
                .note("to keep to its declarations, these are the steps of the rewritten grammar");
        }
        let grammar = declared(self.grammar);
        let mut search = ll::Search::default();
        let ending = with_progress("backtracking", |progress| {
            search.run(&grammar, self.input.tokens, progress)
        });
        let spelling = Spelling::text(&grammar);
        self.conclude(search.trace(self.view(&spelling)), ending, &grammar, console)
    }

    fn shift_and_reduce(&self, kind: lr::Kind, console: &mut Console) -> Fallible {
        let table = lr_table(self.grammar, kind, console)?;
        let spelling = Spelling::text(self.grammar);
        let view = self.view(&spelling);
        let (steps, ending) = with_progress("parsing", |progress| table.run(view, progress));
        self.conclude(table.trace(view, steps), ending, self.grammar, console)
    }

    fn find_all(&self, console: &mut Console) -> Fallible {
        let (grammar, limit) = (declared(self.grammar), self.args.limit.get());
        let tokens = self.input.tokens;
        let parse = with_progress("parsing", |progress| {
            match all_parses(&grammar, tokens, limit.saturating_add(1), progress) {
                Ok(found) => {
                    let trees = distinct_trees(&grammar, &found[..found.len().min(limit)], tokens);
                    Parse { trees, errors: Vec::new(), has_more: found.len() > limit }
                }
                Err(ending) => self.input.parse_of(ending, [self.grammar, &grammar], progress),
            }
        });
        self.show(None, &parse, console)?;
        if parse.has_more {
            let limit = counted(limit, "tree");
            console.note(format_args!(
                "stopped at the limit of {limit}; there are more, and `--limit` shows them"
            ));
        }
        Ok(())
    }

    /// Shows the end of a method that does not repair. `grammar` is the one that it ran.
    fn conclude(
        &self,
        mut steps: Block<'_>,
        ending: Ending,
        grammar: &Grammar,
        console: &mut Console,
    ) -> Fallible {
        if matches!(ending, Ending::Stopped(_)) {
            steps = steps.cut_after(STEPS_SHOWN_AT_LIMIT).0;
        }
        let parse = with_progress("building the tree", |progress| {
            self.input.parse_of(ending, [self.grammar, grammar], progress)
        });
        self.show(self.args.shows_steps().then_some(steps), &parse, console)
    }
}
