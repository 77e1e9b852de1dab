//! `ll1gen import`

use std::path::{Path, PathBuf};

use clap::ValueEnum;

use super::io::{display_name, is_standard_stream, read_source};
use super::{Console, Failure, Fallible, write_output};
use crate::files::shown;
use ll1gen_grammar::diagnostic::{Diagnostic, Source};
use ll1gen_import::{Notation, candidates, import};

#[derive(Clone, Copy, ValueEnum)]
enum From {
    /// Bison, Berkeley yacc or grmtools
    Yacc,
    Lalrpop,
    /// Version 4
    Antlr,
    /// ISO 14977, or Wirth's
    Ebnf,
    /// As in the XML standard
    W3c,
    /// RFC 5234 and RFC 7405
    Abnf,
}

/// Write a grammar of another tool, or of a standard, as a .ll1 file
#[derive(clap::Args)]
pub(super) struct Args {
    /// The grammar, or - for standard input
    file: PathBuf,
    /// Its notation [default: by its extension and its content]
    #[arg(long, value_enum, value_name = "NOTATION")]
    from: Option<From>,
    /// A lex file for yacc's tokens, or the lexer grammar for ANTLR's
    #[arg(long, value_name = "FILE")]
    lexer: Option<PathBuf>,
    /// Write to this file, which must not exist, instead of standard output
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    /// Overwrite the output
    #[arg(long, requires = "output")]
    force: bool,
}

pub(super) fn run(args: Args, console: &mut Console) -> Fallible {
    let output = args.output.as_deref().unwrap_or(Path::new("-"));
    if !args.force
        && !is_standard_stream(output)
        && output.symlink_metadata().is_ok_and(|it| it.is_file() || it.is_symlink())
    {
        return Err(Failure::usage(format!(
            "`{}` exists; choose another name, or add `--force`",
            shown(output)
        )));
    }
    let source = read(&args.file, console)?;
    let notation = notation(&args, &source)?;
    if args.lexer.is_some() && !matches!(notation, Notation::Yacc | Notation::Antlr) {
        return Err(Failure::usage("--lexer is for yacc and ANTLR"));
    }
    let lexer = args.lexer.as_deref().map(|it| read(it, console)).transpose()?;
    let mut sibling = |name: &str| {
        let path = args.file.with_file_name(format!("{name}.g4"));
        path.is_file().then(|| read_source(&path).ok()).flatten().map(|it| it.0)
    };
    let imported = import(&source, notation, lexer.as_ref(), &mut sibling);
    console.diagnostics(&imported.source, &imported.diagnostics);
    write_output(output, &imported.text.ok_or(Failure::Rejected)?, console)
}

fn read(path: &Path, console: &mut Console) -> Fallible<Source> {
    let (source, diagnostics) = read_source(path)?;
    console.diagnostics(&source, &diagnostics);
    if diagnostics.iter().any(Diagnostic::is_error) { Err(Failure::Rejected) } else { Ok(source) }
}

fn notation(args: &Args, source: &Source) -> Fallible<Notation> {
    let extension = args.file.extension().unwrap_or_default().to_string_lossy();
    Ok(match args.from {
        Some(From::Yacc) => Notation::Yacc,
        Some(From::Lalrpop) => Notation::Lalrpop,
        Some(From::Antlr) => Notation::Antlr,
        Some(From::Ebnf) => Notation::Ebnf,
        Some(From::W3c) => Notation::W3c,
        Some(From::Abnf) => Notation::Abnf,
        None => match candidates(&extension, &source.text)[..] {
            [only] => only,
            ref several => {
                let names =
                    Vec::from_iter(several.iter().map(|it| format!("{it:?}").to_lowercase()));
                let names = if names.is_empty() {
                    "yacc|lalrpop|antlr|ebnf|w3c|abnf".to_owned()
                } else {
                    names.join("|")
                };
                let name = display_name(&args.file);
                return Err(Failure::usage(format!(
                    "which notation is `{name}` in? Say so with `--from {names}`"
                )));
            }
        },
    })
}
