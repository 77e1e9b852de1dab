//! The fenced blocks of a Markdown page.

use std::ops::Range;
use std::path::{Path, PathBuf};

use ll1gen_tests::workspace_root;

pub struct Page {
    pub path: PathBuf,
    /// The path from the root of the repository.
    pub name: String,
    pub lines: Vec<String>,
    pub blocks: Vec<Block>,
}

pub struct Block {
    pub kind: Kind,
    /// The lines between the fences, counted from 0.
    pub lines: Range<usize>,
    pub indent: usize,
    pub text: String,
}

#[derive(PartialEq, Eq)]
pub enum Kind {
    /// A language and then a file name: a file for the page's commands and Rust.
    File(String),
    /// `ll1` alone: it must pass `ll1gen check`.
    Grammar,
    Console,
    Rust,
    /// `ll1 fragment`, `rust ignore` and other languages.
    Prose,
}

impl Page {
    /// The READMEs and everything in `docs`.
    pub fn all() -> Vec<Self> {
        let root = workspace_root();
        let docs = std::fs::read_dir(root.join("docs")).unwrap();
        let mut paths: Vec<_> = docs.map(|entry| entry.unwrap().path()).collect();
        paths.retain(|path| path.extension() == Some("md".as_ref()));
        paths.extend(
            ["", "ll1gen", "ll1gen-build"].map(|folder| root.join(folder).join("README.md")),
        );
        paths.retain(|path| path.exists());
        paths.sort();
        paths.iter().map(|path| Self::read(path)).collect()
    }

    fn read(path: &Path) -> Self {
        let name = path.strip_prefix(workspace_root()).unwrap().display().to_string();
        let text = std::fs::read_to_string(path).unwrap();
        let lines: Vec<String> = text.lines().map(str::to_owned).collect();
        let mut blocks = Vec::new();
        let mut next = 0;
        while let Some(line) = lines.get(next) {
            next += 1;
            let opener = line.trim_start();
            let info = opener.trim_start_matches('`');
            let fence = &opener[..opener.len() - info.len()];
            if fence.len() < 3 || info.contains('`') {
                continue;
            }
            let place = format!("{name}:{next}");
            let length = lines[next..].iter().position(|line| line.trim() == fence);
            let inside = next..next + length.unwrap_or_else(|| panic!("{place}: unclosed fence"));
            let indent = line.len() - opener.len();
            next = inside.end + 1;
            blocks.push(Block {
                kind: Kind::of(info).unwrap_or_else(|| panic!("{place}: unknown fence `{info}`")),
                text: lines[inside.clone()]
                    .iter()
                    .map(|line| format!("{}\n", line.get(indent..).unwrap_or("")))
                    .collect(),
                lines: inside,
                indent,
            });
        }
        Self { path: path.to_owned(), name, lines, blocks }
    }

    pub fn place(&self, block: &Block) -> String {
        format!("{}:{}", self.name, block.lines.start)
    }

    /// The files as `block` sees them, to be written in this order: the nearest version above it
    /// wins, else the first below.
    pub fn files_for(&self, block: &Block) -> impl Iterator<Item = (&str, &str)> {
        let split = self.blocks.partition_point(|other| other.lines.start < block.lines.start);
        let (above, below) = self.blocks.split_at(split);
        below.iter().rev().chain(above).filter_map(|block| match &block.kind {
            Kind::File(name) => Some((name.as_str(), block.text.as_str())),
            _ => None,
        })
    }
}

impl Kind {
    fn of(info: &str) -> Option<Self> {
        Some(match info.split_whitespace().collect::<Vec<_>>()[..] {
            ["ll1"] => Self::Grammar,
            ["console"] => Self::Console,
            ["rust"] => Self::Rust,
            [_, name] if name.contains('.') => Self::File(name.to_owned()),
            [] | [_] | ["ll1", "fragment"] | ["rust", "ignore"] => Self::Prose,
            _ => return None,
        })
    }
}
