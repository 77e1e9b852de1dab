//! Turns a grammar of another tool, or of a standard, into a `.ll1` file. A part of ll1gen, and not
//! an interface.
//!
//! | Pass | Modules | Result |
//! | --- | --- | --- |
//! | Read | `readers`, from the `.ll1` file beside each notation | Its declarations, and each rule as an `expr` |
//! | Translate | `yacc`, `lalrpop`, `antlr`, `standards` | A `draft` |
//! | Prune | `prune` | The draft less what can match nothing |
//! | Print | `print` | Text, with the comments in their places |
//! | Settle | `settle` | A mark wherever the other tool chooses by default |
//!
//! `ll1gen_editor::format` then gives it its layout.
//!
//! # Invariants
//!
//! - Whatever is lost gets a located warning, and a comment where it stood.
//! - Any text gives a grammar or a located error. Nesting and size are bounded.
//!
//! # Example
//!
//! ```
//! use ll1gen_import::{Notation, import};
//! use ll1gen_grammar::diagnostic::Source;
//!
//! let source = Source::new("list.y", "%%\nlist: list ',' 'x' | 'x' ;");
//! let imported = import(&source, Notation::Yacc, None, &mut |_| None);
//! assert!(imported.text.unwrap().ends_with("pub list = list \",\" \"x\" | \"x\" ;\n"));
//! ```

mod antlr;
mod code;
mod detect;
mod draft;
mod expr;
mod lalrpop;
mod messages;
mod pattern;
mod print;
mod prune;
mod readers;
mod settle;
mod standards;
mod yacc;

pub use detect::candidates;

use draft::Draft;
use ll1gen_grammar::diagnostic::{Diagnostic, Source};
use ll1gen_grammar::ordered::Sort;

/// For a chain of as many rules as a grammar may have.
const STACK_BYTES: usize = 256 << 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Notation {
    Yacc,
    Lalrpop,
    Antlr,
    Ebnf,
    W3c,
    Abnf,
}

pub struct Imported {
    /// `None` if a diagnostic is an error.
    pub text: Option<String>,
    /// With all the files that were read.
    pub source: Source,
    pub diagnostics: Vec<Diagnostic>,
}

/// Finds another grammar by its name, as ANTLR's `import` and `tokenVocab` do.
pub type Siblings<'a> = &'a mut (dyn FnMut(&str) -> Option<Source> + Send);

type Done<T = ()> = Result<T, Box<Diagnostic>>;

/// `lexer` is a lex file for yacc, or a lexer grammar for ANTLR.
pub fn import(
    source: &Source,
    notation: Notation,
    lexer: Option<&Source>,
    siblings: Siblings<'_>,
) -> Imported {
    let mut work = || {
        let mut draft = Draft::new(source);
        let translated = match notation {
            Notation::Yacc => yacc::translate(&mut draft, lexer),
            Notation::Lalrpop => lalrpop::translate(&mut draft),
            Notation::Antlr => antlr::translate(&mut draft, lexer, siblings),
            _ => standards::translate(&mut draft, notation),
        };
        let text = translated.and_then(|()| {
            prune::prune(&mut draft)?;
            let printed = print::print(&mut draft)?;
            let text = settle::settle(printed, notation, &mut draft);
            // What is no grammar has had its warning.
            Ok(ll1gen_editor::format(&text).unwrap_or(text))
        });
        let Draft { source, mut diagnostics, .. } = draft;
        diagnostics.order_by_key(|it| it.primary.span.start());
        diagnostics.dedup();
        match text {
            Ok(text) => Imported { text: Some(text), source, diagnostics },
            Err(error) => Imported { text: None, source, diagnostics: vec![*error] },
        }
    };
    std::thread::scope(|scope| {
        let thread =
            std::thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, &mut work);
        thread
            .expect("a thread can start")
            .join()
            .unwrap_or_else(|it| std::panic::resume_unwind(it))
    })
}
