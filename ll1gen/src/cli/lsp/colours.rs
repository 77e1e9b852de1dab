//! Semantic tokens. Rust is left to the editor.

use std::collections::HashMap;
use std::path::Path;

use lsp_types::{self as lsp, Position, SemanticToken, SemanticTokenType as Type};

use super::program::Program;
use ll1gen_editor::{Definition, Kind, Name};
use ll1gen_grammar::diagnostic::Span;

const TYPES: [Type; 11] = [
    Type::COMMENT,
    Type::KEYWORD,
    Type::FUNCTION,
    Type::ENUM_MEMBER,
    Type::TYPE_PARAMETER,
    Type::NAMESPACE,
    Type::VARIABLE,
    Type::PROPERTY,
    Type::STRING,
    Type::REGEXP,
    Type::OPERATOR,
];

pub fn options() -> lsp::SemanticTokensOptions {
    lsp::SemanticTokensOptions {
        legend: lsp::SemanticTokensLegend {
            token_types: TYPES.into(),
            token_modifiers: vec![lsp::SemanticTokenModifier::DECLARATION],
        },
        full: Some(lsp::SemanticTokensFullOptions::Bool(true)),
        ..Default::default()
    }
}

pub fn tokens(program: &Program, path: &Path) -> Vec<SemanticToken> {
    let outline = program.outline();
    let symbols = outline.definitions().into_iter().filter(|it| it.1 != Definition::Mode);
    let symbols =
        HashMap::<_, _>::from_iter(symbols.map(|(name, kind)| (&name.text, (kind, name.span))));
    let (mut all, mut last) = (Vec::new(), Position::default());
    for &lexeme in &outline.lexemes {
        let defined = if let Some(Name::Symbol(name)) = outline.name(lexeme) {
            symbols.get(&name)
        } else {
            None
        };
        let ty = match (lexeme.kind, defined) {
            (Kind::Rust, _) | (Kind::Symbol, None) => continue,
            (Kind::Symbol, Some((Definition::Rule, _))) => Type::FUNCTION,
            (Kind::Symbol, _) => Type::ENUM_MEMBER,
            (Kind::Comment, _) => Type::COMMENT,
            (Kind::Keyword, _) => Type::KEYWORD,
            (Kind::Parameter, _) => Type::TYPE_PARAMETER,
            (Kind::Mode, _) => Type::NAMESPACE,
            (Kind::Binding, _) => Type::VARIABLE,
            (Kind::Label, _) => Type::PROPERTY,
            (Kind::Literal, _) => Type::STRING,
            (Kind::Regex, _) => Type::REGEXP,
            (Kind::Opener | Kind::Mark, _) => Type::OPERATOR,
        };
        // Not every client takes a token of several lines.
        let mut start = lexeme.span.start();
        for line in outline.text[lexeme.span.range()].split('\n') {
            let (file, range) = program.range(Span::new(start, start + line.len()));
            start += line.len() + 1;
            if file == path && !line.is_empty() {
                let delta_line = range.start.line - last.line;
                all.push(SemanticToken {
                    delta_line,
                    delta_start: range.start.character
                        - if delta_line == 0 { last.character } else { 0 },
                    length: range.end.character - range.start.character,
                    token_type: TYPES.iter().position(|it| *it == ty).unwrap_or(0) as u32,
                    token_modifiers_bitset: defined.is_some_and(|it| it.1 == lexeme.span).into(),
                });
                last = range.start;
            }
        }
    }
    all
}
