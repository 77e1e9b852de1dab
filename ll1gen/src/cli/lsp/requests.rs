//! The answers that need only the text, and the last analysis for quick fixes.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use lsp_server::{ErrorCode, Request};
use lsp_types::request::{self as asked, Request as _};
use lsp_types::{
    self as lsp, CompletionItemKind, Location, Position, Range, SymbolKind,
    TextDocumentPositionParams, TextEdit,
};

use super::analysis::{Analysed, shown};
use super::program::Program;
use super::wire::{Answer, Refusal, call};
use super::workspace::path_of;
use super::{Server, colours};
use ll1gen_editor::{Definition, Kind, Name, format, saved_like};
use ll1gen_grammar::diagnostic::{Fix, Source, Span};

const INNER_KEYWORDS: [&str; 6] = ["%empty", "%greedy", "%prec", "%newline", "%adjacent", "%end"];

pub fn answer(server: &Server, request: Request) -> Answer {
    macro_rules! route {
        ($($kind:ident => $handler:expr,)*) => {
            match request.method.as_str() {
                $(asked::$kind::METHOD => call::<asked::$kind>(request, $handler),)*
                other => Err(Refusal::new(ErrorCode::MethodNotFound, format!("there is no `{other}`"))),
            }
        };
    }
    route! {
        HoverRequest => |it| Ok(server.hover(&it.text_document_position_params)),
        GotoDefinition => |it| Ok(server.definition(&it.text_document_position_params).map(Into::into)),
        References => |it| Ok(server.references(&it)),
        DocumentHighlightRequest => |it| Ok(server.highlights(&it.text_document_position_params)),
        PrepareRenameRequest => |it| Ok(server.renameable(&it).map(lsp::PrepareRenameResponse::Range)),
        Rename => |it| server.rename(&it),
        DocumentSymbolRequest => |it| Ok(server.symbols(&it.text_document.uri)),
        Completion => |it| Ok(server.completions(&it.text_document_position).map(Into::into)),
        Formatting => |it| Ok(server.formatted(&it.text_document.uri)),
        CodeActionRequest => |it| Ok(Some(server.quick_fixes(&it))),
        SemanticTokensFullRequest => |it| {
            let data = server.program(&it.text_document.uri).map(|(program, path)| colours::tokens(&program, &path));
            Ok(data.map(|data| lsp::SemanticTokens { result_id: None, data }.into()))
        },
    }
}

impl Server {
    fn program(&self, uri: &lsp::Uri) -> Option<(Program, PathBuf)> {
        let path = path_of(uri);
        Some((self.workspace.programs_with(&path).into_iter().next()?, path))
    }

    fn name_at(&self, place: &TextDocumentPositionParams) -> Option<(Program, Name, Span)> {
        let (program, path) = self.program(&place.text_document.uri)?;
        let lexeme = program.outline().lexeme_at(program.offset(&path, place.position))?;
        let name = program.outline().name(lexeme)?;
        Some((program, name, lexeme.span))
    }

    fn location(&self, program: &Program, span: Span) -> Option<Location> {
        let (path, range) = program.range(span);
        Some(Location::new(self.workspace.uri(path)?, range))
    }

    fn hover(&self, place: &TextDocumentPositionParams) -> Option<lsp::Hover> {
        let (program, name, span) = self.name_at(place)?;
        let value =
            program.outline().hover(&name, ll1gen_syntax::read(&program.source).0.as_ref())?;
        let contents = lsp::HoverContents::Markup(lsp::MarkupContent {
            kind: lsp::MarkupKind::Markdown,
            value,
        });
        Some(lsp::Hover { contents, range: Some(program.range(span).1) })
    }

    fn definition(&self, place: &TextDocumentPositionParams) -> Option<Location> {
        let (program, name, _) = self.name_at(place)?;
        self.location(&program, program.outline().definition(&name)?)
    }

    /// The name, in each grammar that shares its definition or the place.
    fn users(&self, place: &TextDocumentPositionParams) -> Option<(Vec<Program>, Name)> {
        let (program, name, span) = self.name_at(place)?;
        if matches!(name, Name::Parameter(..)) {
            return Some((vec![program], name));
        }
        let homes = [program.outline().definition(&name), Some(span)].into_iter().flatten();
        Some((
            homes.flat_map(|it| self.workspace.programs_with(program.range(it).0)).collect(),
            name,
        ))
    }

    fn references(&self, params: &lsp::ReferenceParams) -> Option<Vec<Location>> {
        let (programs, name) = self.users(&params.text_document_position)?;
        let mut all = Vec::new();
        for program in &programs {
            let left_out =
                program.outline().definition(&name).filter(|_| !params.context.include_declaration);
            let spans =
                program.outline().mentions(&name).into_iter().filter(|&it| Some(it) != left_out);
            all.extend(spans.filter_map(|it| self.location(program, it)));
        }
        all.sort_by_key(|it| (it.uri.clone(), it.range.start));
        all.dedup();
        Some(all)
    }

    fn highlights(
        &self,
        place: &TextDocumentPositionParams,
    ) -> Option<Vec<lsp::DocumentHighlight>> {
        let ((program, name, _), path) = (self.name_at(place)?, path_of(&place.text_document.uri));
        let places = program.outline().mentions(&name).into_iter().map(|it| program.range(it));
        Some(
            places
                .filter(|it| it.0 == path)
                .map(|it| lsp::DocumentHighlight { range: it.1, kind: None })
                .collect(),
        )
    }

    fn renameable(&self, place: &TextDocumentPositionParams) -> Option<Range> {
        let (program, name, span) = self.name_at(place)?;
        program
            .outline()
            .definition(&name)
            .filter(|_| !matches!(name, Name::Literal(_)))
            .map(|_| program.range(span).1)
    }

    fn rename(&self, params: &lsp::RenameParams) -> Answer<Option<lsp::WorkspaceEdit>> {
        let place = &params.text_document_position;
        let Some((programs, name)) = self.renameable(place).and_then(|_| self.users(place)) else {
            return Ok(None);
        };
        let mut edits = Vec::new();
        for program in &programs {
            let spans = program
                .outline()
                .rename(&name, &params.new_name)
                .map_err(|it| Refusal::new(ErrorCode::RequestFailed, it))?;
            edits.extend(spans.into_iter().map(|it| (program.range(it), params.new_name.clone())));
        }
        Ok(Some(self.edit(edits)))
    }

    fn edit(&self, edits: Vec<((&Path, Range), String)>) -> lsp::WorkspaceEdit {
        let mut by_file = BTreeMap::<_, Vec<_>>::new();
        edits.into_iter().for_each(|((path, range), text)| {
            by_file.entry(path).or_default().push(TextEdit::new(range, text))
        });
        let changes = by_file.into_iter().filter_map(|(path, mut edits)| {
            edits.sort_by_key(|it| it.range.start);
            edits.dedup();
            edits.iter_mut().for_each(|it| it.new_text = self.with_line_ends(path, &it.new_text));
            Some((self.workspace.uri(path)?, edits))
        });
        lsp::WorkspaceEdit::new(changes.collect())
    }

    fn with_line_ends(&self, path: &Path, text: &str) -> String {
        let is_crlf = self.workspace.document(path).is_some_and(|it| it.text.contains("\r\n"));
        text.replace('\n', if is_crlf { "\r\n" } else { "\n" })
    }

    #[allow(deprecated, reason = "the struct has no other way to be made")]
    fn symbols(&self, uri: &lsp::Uri) -> Option<lsp::DocumentSymbolResponse> {
        let (program, path) = self.program(uri)?;
        let outline = program.outline();
        let own = outline.definitions().into_iter().filter(|it| program.range(it.0.span).0 == path);
        let symbols = own.map(|(name, definition)| {
            let kind = match definition {
                Definition::Rule => SymbolKind::FUNCTION,
                Definition::Token => SymbolKind::CONSTANT,
                Definition::Level => SymbolKind::OPERATOR,
                Definition::Mode => SymbolKind::NAMESPACE,
            };
            let whole = outline.part_at(name.span.start()).map_or(name.span, |it| it.to(name.span));
            (name.text.clone(), kind, program.range(whole).1, program.range(name.span).1)
        });
        let support = self
            .client
            .text_document
            .as_ref()
            .and_then(|it| it.document_symbol.as_ref()?.hierarchical_document_symbol_support);
        Some(match support {
            Some(true) => Vec::from_iter(symbols.map(|(name, kind, range, selection_range)| {
                lsp::DocumentSymbol {
                    name,
                    kind,
                    range,
                    selection_range,
                    detail: None,
                    tags: None,
                    deprecated: None,
                    children: None,
                }
            }))
            .into(),
            _ => Vec::from_iter(symbols.map(|(name, kind, range, _)| {
                let location = Location::new(uri.clone(), range);
                lsp::SymbolInformation {
                    name,
                    kind,
                    location,
                    tags: None,
                    deprecated: None,
                    container_name: None,
                }
            }))
            .into(),
        })
    }

    fn completions(&self, place: &TextDocumentPositionParams) -> Option<Vec<lsp::CompletionItem>> {
        let (program, path) = self.program(&place.text_document.uri)?;
        let (outline, offset) = (program.outline(), program.offset(&path, place.position));
        let inside =
            outline.lexemes.iter().find(|it| it.span.start() < offset && offset <= it.span.end());
        if inside.is_some_and(|it| {
            it.kind == Kind::Comment
                || (offset < it.span.end()
                    && matches!(it.kind, Kind::Rust | Kind::Literal | Kind::Regex))
        }) {
            return None;
        }
        let before =
            outline.text[..offset].trim_end_matches(|it: char| it.is_alphanumeric() || it == '_');
        let item = |label: &str, kind| lsp::CompletionItem {
            label: label.to_owned(),
            kind: Some(kind),
            ..Default::default()
        };
        if let Some(before) = before.strip_suffix('%') {
            let range = program.range(Span::new(before.len(), offset)).1;
            let starts_line = before.rsplit('\n').next().is_some_and(|it| it.trim().is_empty());
            let directives = ll1gen_syntax::DIRECTIVES.split(", ").filter(|_| starts_line);
            let edit = |word: &str| Some(TextEdit::new(range, word.to_owned()).into());
            return Some(
                directives
                    .chain(INNER_KEYWORDS)
                    .map(|it| lsp::CompletionItem {
                        text_edit: edit(it),
                        ..item(it, CompletionItemKind::KEYWORD)
                    })
                    .collect(),
            );
        }
        let wants_mode = before.ends_with("push(") || before.ends_with("switch(");
        let names =
            outline.definitions().into_iter().filter(|it| (it.1 == Definition::Mode) == wants_mode);
        let names = names.map(|(name, definition)| match definition {
            Definition::Rule => item(&name.text, CompletionItemKind::FUNCTION),
            Definition::Mode => item(&name.text, CompletionItemKind::MODULE),
            Definition::Token | Definition::Level => item(&name.text, CompletionItemKind::CONSTANT),
        });
        Some(
            names
                .chain(
                    outline
                        .parameters_at(offset)
                        .iter()
                        .map(|it| item(&it.text, CompletionItemKind::TYPE_PARAMETER)),
                )
                .collect(),
        )
    }

    fn formatted(&self, uri: &lsp::Uri) -> Option<Vec<TextEdit>> {
        let old = &self.workspace.document(&path_of(uri))?.text;
        let source = Source::new("", old.trim_start_matches('\u{FEFF}'));
        let new =
            String::from_utf8(saved_like(old.as_bytes(), &format(&source.text).ok()?)?).ok()?;
        let last_line = old.rsplit(['\n', '\r']).next()?;
        let end = Position::new(
            source.text.matches('\n').count() as u32,
            self.workspace.encoding.width(last_line),
        );
        Some(Vec::from_iter(
            (new != **old).then(|| TextEdit::new(Range::new(Position::default(), end), new)),
        ))
    }

    /// For each diagnostic with a place on one of the lines.
    fn quick_fixes(&self, params: &lsp::CodeActionParams) -> Vec<lsp::CodeActionOrCommand> {
        let (path, mut all) = (path_of(&params.text_document.uri), Vec::new());
        let is_wanted = params
            .context
            .only
            .as_ref()
            .is_none_or(|it| it.contains(&lsp::CodeActionKind::QUICKFIX));
        for Analysed { program, diagnostics } in self.analyser.results().filter(|_| is_wanted) {
            let is_here = |(file, range): (&Path, Range)| {
                file == path
                    && range.start.line <= params.range.end.line
                    && params.range.start.line <= range.end.line
            };
            for diagnostic in diagnostics.iter().filter(|it| {
                it.secondary.iter().chain([&it.primary]).any(|it| is_here(program.range(it.span)))
            }) {
                for (index, fix) in diagnostic.fixes.iter().enumerate() {
                    let action = lsp::CodeAction {
                        title: fix.title.clone(),
                        kind: Some(lsp::CodeActionKind::QUICKFIX),
                        diagnostics: Some(vec![shown(diagnostic, program, &self.workspace)]),
                        edit: Some(self.edit(edits(fix, program))),
                        is_preferred: Some(index == 0 && !fix.may_lose),
                        ..Default::default()
                    };
                    all.extend(Some(action.into()).filter(|it| !all.contains(it)));
                }
            }
        }
        all
    }
}

/// With no more space than each needs where it goes.
fn edits<'a>(fix: &Fix, program: &'a Program) -> Vec<((&'a Path, Range), String)> {
    let text = &program.source.text;
    let edit = |(span, new): &(Span, String)| {
        let new = match text.get(..span.start()) {
            Some(before) if before.ends_with([' ', '\n', '(', ':']) => {
                new.trim_start_matches(' ').to_owned()
            }
            Some(_) => new.clone(),
            None => format!("\n{}\n", new.trim()),
        };
        (program.range(*span), new)
    };
    fix.edits.iter().map(edit).collect()
}
