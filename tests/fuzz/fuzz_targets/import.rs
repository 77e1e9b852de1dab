//! Any text, in any notation, gives a grammar or an error that renders. A form feed starts a lexer's file.

#![no_main]

use ll1gen_grammar::diagnostic::{Source, render_all};
use ll1gen_import::Notation::{Abnf, Antlr, Ebnf, Lalrpop, W3c, Yacc};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let (grammar, lexer) = text.split_once('\x0C').map_or((text, None), |it| (it.0, Some(it.1)));
    let (grammar, lexer) = (Source::new("g", grammar), lexer.map(|it| Source::new("lexer", it)));
    ll1gen_import::candidates("", text);
    for notation in [Yacc, Lalrpop, Antlr, Ebnf, W3c, Abnf] {
        let imported = ll1gen_import::import(&grammar, notation, lexer.as_ref(), &mut |_| None);
        let rendered = render_all(&imported.diagnostics, &imported.source, false);
        assert_eq!(
            imported.text.is_none(),
            imported.diagnostics.iter().any(|it| it.is_error()),
            "{rendered}"
        );
    }
});
