//! Many generated parsers in one program, built by one call of `rustc`.
//!
//! A test writes a *probe*, a function from an input to a string, which is compiled beside a parser.
//! The files in `included/` are source for such programs, and no modules of this crate.

use std::process::Command;

use crate::{Folder, run, run_with_input};

const SEPARATOR: &str = "\u{1e}";

#[derive(Default)]
pub struct Batch {
    folder: Folder,
    /// What to show of each parser if it fails.
    modules: Vec<String>,
    /// A parser, an input, and what the answer must hold.
    expected: Vec<(usize, String, String)>,
}

/// A built [`Batch`].
pub struct Probes(Folder);

impl Batch {
    /// The source of `check_structure(&tree, input)`, for a probe to include.
    pub const TREE_CHECKS: &str = include_str!("included/structure.rs");

    /// `probe` stands beside the parser and has `fn probe(input: &str) -> String`. Returns the
    /// parser's number.
    #[track_caller]
    pub fn add(&mut self, grammar: &str, probe: &str) -> usize {
        let generated = ll1gen::generate("g.ll1", grammar);
        let Some(code) = generated.code() else {
            panic!("{grammar}\n{}", generated.render_diagnostics());
        };
        self.push(grammar, code, |file| format!("include!({file:?});\n{probe}"))
    }

    /// Adds what `generate --descent` wrote, which must compile without a warning. It answers with
    /// the result of `function`.
    pub fn add_recogniser(&mut self, code: &str, function: &str) -> usize {
        self.push(code, code, |file| {
            format!(
                "#[deny(warnings, dead_code)] #[path = {file:?}] mod parser;
                fn probe(input: &str) -> String {{
                    format!(\"{{:?}}\", parser::{function}(input).map_err(|it| it.to_string()))
                }}"
            )
        })
    }

    fn push(&mut self, shown: &str, code: &str, probe: impl Fn(&str) -> String) -> usize {
        let number = self.modules.len();
        let file = format!("g{number}.rs");
        let answer = "pub fn answer(input: &str) -> String { probe(input) }";
        self.folder.write(&file, code);
        self.folder.write(&format!("p{number}.rs"), format!("{}\n{answer}", probe(&file)));
        self.modules.push(shown.to_owned());
        number
    }

    /// Has [`Self::build`] assert that the latest parser's answer to `input` holds `answer`.
    pub fn expect(&mut self, input: &str, answer: &str) {
        self.expected.push((self.modules.len() - 1, input.to_owned(), answer.to_owned()));
    }

    /// Without optimisation, so that overflow is checked and stack frames are at their largest.
    #[track_caller]
    pub fn build(self) -> Probes {
        let numbers = || 0..self.modules.len();
        let modules: String = numbers().map(|it| format!("mod p{it};\n")).collect();
        let probes: String = numbers().map(|it| format!("p{it}::answer, ")).collect();
        let main = include_str!("included/main.rs");
        self.folder.write(
            "main.rs",
            format!("{modules}const PROBES: &[fn(&str) -> String] = &[{probes}];\n{main}"),
        );
        let rustc = std::env::var_os("RUSTC").unwrap_or("rustc".into());
        let built = run(Command::new(rustc).current_dir(self.folder.root()).args([
            "--edition=2024",
            "-Adead_code",
            "-Dunused_assignments",
            "-Dunused_labels",
            "main.rs",
        ]));
        let blamed = numbers().find(|it| built.stderr.contains(&format!("g{it}.rs")));
        let grammar = blamed.map_or("", |number| &self.modules[number]);
        assert_eq!(built.status, Some(0), "{grammar}\n{:.6000}", built.stderr);
        let probes = Probes(self.folder);
        for cases in self.expected.chunk_by(|a, b| a.0 == b.0) {
            let inputs: Vec<_> = cases.iter().map(|case| &case.1).collect();
            for ((parser, input, wanted), answer) in
                cases.iter().zip(probes.ask(cases[0].0, &inputs))
            {
                assert!(
                    answer.contains(wanted),
                    "{input:.80}: {answer}\n{}",
                    self.modules[*parser]
                );
            }
        }
        probes
    }
}

impl Probes {
    /// The probe's answer to each input, worked out on a 2 MiB stack.
    #[track_caller]
    pub fn ask(&self, parser: usize, inputs: &[impl AsRef<str>]) -> Vec<String> {
        let request: String =
            (inputs.iter()).flat_map(|input| [input.as_ref(), SEPARATOR]).collect();
        let program = self.0.path(&format!("main{}", std::env::consts::EXE_SUFFIX));
        let output = run_with_input(Command::new(program).arg(parser.to_string()), request);
        let answers: Vec<_> =
            (output.stdout.split_terminator(SEPARATOR)).map(String::from).collect();
        if let Some(input) = inputs.get(answers.len()) {
            let input = input.as_ref();
            panic!("parser {parser} failed on {input:.300}\n{:.3000}", output.stderr);
        }
        answers
    }

    #[track_caller]
    pub fn ask_one(&self, parser: usize, input: &str) -> String {
        self.ask(parser, &[input]).remove(0)
    }
}
