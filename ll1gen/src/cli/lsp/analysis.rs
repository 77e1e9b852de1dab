//! Diagnostics, worked out on a thread of their own. Each edit cancels the analysis before it.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Sender};

use lsp_types::notification::PublishDiagnostics;
use lsp_types::{self as lsp, DiagnosticSeverity, Location};

use super::program::Program;
use super::workspace::Workspace;
use super::{Event, wire};
use crate::cli::Fallible;
use crate::generate::read;
use crate::pipeline::{Rewriting, compile};
use ll1gen_grammar::cancel::unless_cancelled;
use ll1gen_grammar::diagnostic::{Diagnostic, Label, Severity, Span};

/// What the main thread has, which the passes are written for.
const STACK_BYTES: usize = 8 << 20;

type Flag = Arc<AtomicBool>;

pub struct Report {
    is_outdated: Flag,
    /// Those of all the open files.
    roots: BTreeSet<PathBuf>,
    analysed: Option<Analysed>,
}

pub struct Analysed {
    pub program: Program,
    pub diagnostics: Vec<Diagnostic>,
}

pub struct Analyser {
    jobs: Sender<(Workspace, Flag)>,
    is_outdated: Flag,
    by_root: BTreeMap<PathBuf, Analysed>,
    /// What the client has for each file, and for which version.
    published: BTreeMap<PathBuf, (Option<i32>, Vec<lsp::Diagnostic>)>,
}

impl Analyser {
    pub fn start(events: Sender<Event>) -> Self {
        let (jobs, waiting) = mpsc::channel::<(Workspace, Flag)>();
        let work = move || {
            let mut known = BTreeMap::<PathBuf, (String, Vec<Diagnostic>)>::new();
            for (workspace, is_outdated) in
                waiting.iter().filter(|it| !it.1.load(Ordering::Relaxed))
            {
                let programs = workspace.programs();
                let roots = BTreeSet::from_iter(programs.iter().map(|it| it.root.clone()));
                known.retain(|root, _| roots.contains(root));
                let report = |analysed| {
                    _ = events.send(Event::Analysed(Box::new(Report {
                        is_outdated: is_outdated.clone(),
                        roots: roots.clone(),
                        analysed,
                    })))
                };
                for program in programs {
                    let old = known
                        .get(&program.root)
                        .filter(|it| it.0 == program.source.text && program.remarks.is_empty());
                    let Some(diagnostics) =
                        old.map(|it| it.1.clone()).or_else(|| analyse(&program, &is_outdated))
                    else {
                        break;
                    };
                    if program.remarks.is_empty() {
                        known.insert(
                            program.root.clone(),
                            (program.source.text.clone(), diagnostics.clone()),
                        );
                    }
                    report(Some(Analysed { program, diagnostics }));
                }
                report(None);
            }
        };
        std::thread::Builder::new()
            .stack_size(STACK_BYTES)
            .spawn(work)
            .expect("a thread can start");
        Self {
            jobs,
            is_outdated: Flag::default(),
            by_root: BTreeMap::new(),
            published: BTreeMap::new(),
        }
    }

    pub fn restart(&mut self, workspace: &Workspace) {
        std::mem::take(&mut self.is_outdated).store(true, Ordering::Relaxed);
        self.by_root.clear();
        let _ = self.jobs.send((workspace.clone(), self.is_outdated.clone()));
    }

    /// Those of the text as it is now.
    pub fn results(&self) -> impl Iterator<Item = &Analysed> {
        self.by_root.values()
    }

    /// A file's diagnostics go out once the first of its grammars is analysed, and again if another adds any.
    pub fn publish(&mut self, report: Report, workspace: &Workspace) -> Fallible {
        if report.is_outdated.load(Ordering::Relaxed) {
            return Ok(());
        }
        self.by_root.extend(report.analysed.map(|it| (it.program.root.clone(), it)));
        let mut all = BTreeMap::<&Path, Vec<_>>::new();
        for Analysed { program, diagnostics } in self.by_root.values() {
            all.entry(&program.root).or_default();
            for diagnostic in diagnostics {
                let (own, shown) = (
                    all.entry(program.range(diagnostic.primary.span).0).or_default(),
                    shown(diagnostic, program, workspace),
                );
                own.extend((!own.contains(&shown)).then_some(shown));
            }
        }
        let is_complete = self.by_root.len() == report.roots.len();
        let known = self.published.keys().chain(workspace.open_files());
        let settled = known
            .filter(|path| is_complete || self.by_root.values().any(|it| it.program.has(path)));
        for path in BTreeSet::from_iter(settled.cloned().chain(all.keys().map(|&it| it.to_owned())))
        {
            let new = (
                workspace.document(&path).map(|it| it.version),
                all.remove(&*path).unwrap_or_default(),
            );
            let uri = workspace.uri(&path).filter(|_| self.published.get(&path) != Some(&new));
            if let Some(uri) = uri {
                wire::notify::<PublishDiagnostics>(lsp::PublishDiagnosticsParams::new(
                    uri,
                    new.1.clone(),
                    new.0,
                ))?;
            }
            self.published.insert(path, new);
        }
        Ok(())
    }
}

/// What `ll1gen check` says. `None` if it is cancelled.
fn analyse(program: &Program, is_outdated: &Flag) -> Option<Vec<Diagnostic>> {
    let work = || {
        let (source, grammar, mut diagnostics) =
            read((program.source.clone(), program.remarks.clone()));
        if let Some((parser, more)) = grammar.map(|it| compile(&source, &it, Rewriting::Automatic))
        {
            diagnostics.extend(more.into_iter().chain(parser.iter().flat_map(ll1gen_emit::faults)));
        }
        diagnostics
    };
    let result = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| {
        unless_cancelled(is_outdated, work)
    }));
    result.unwrap_or_else(|_| {
        Some(vec![Diagnostic::error(
            "E0801",
            Span::default(),
            "ll1gen has a bug with this grammar",
        )])
    })
}

pub fn shown(diagnostic: &Diagnostic, program: &Program, workspace: &Workspace) -> lsp::Diagnostic {
    let Diagnostic { severity, code, message, primary, secondary, notes, help, .. } = diagnostic;
    let help = help.as_ref().map(|it| format!("help: {it}"));
    let lines =
        [message, &primary.text].into_iter().chain(notes).chain(&help).filter(|it| !it.is_empty());
    let related = |Label { span, text }: &Label| {
        let (path, range) = program.range(*span);
        Some(lsp::DiagnosticRelatedInformation {
            location: Location::new(workspace.uri(path)?, range),
            message: text.clone(),
        })
    };
    lsp::Diagnostic {
        range: program.range(primary.span).1,
        severity: Some(match severity {
            Severity::Error => DiagnosticSeverity::ERROR,
            Severity::Warning => DiagnosticSeverity::WARNING,
            _ => DiagnosticSeverity::INFORMATION,
        }),
        code: Some(lsp::NumberOrString::String((*code).to_owned())),
        source: Some("ll1gen".to_owned()),
        message: Vec::from_iter(lines.map(String::as_str)).join("\n"),
        related_information: (!secondary.is_empty())
            .then(|| secondary.iter().filter_map(related).collect()),
        ..Default::default()
    }
}
