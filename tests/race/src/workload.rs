//! A job, its inputs, and the parsers that race at it.

use anyhow::{Context, Result, bail, ensure};
use serde::Serialize;

use crate::report::Figure;
use crate::speed::Standings;

pub struct Workload {
    /// What the command line and the JSON call it.
    pub name: &'static str,
    pub title: &'static str,
    /// ll1gen comes first.
    pub contestants: &'static [Contestant],
    pub inputs: fn(Size) -> Result<Vec<Input>>,
    /// Texts that every contestant must refuse, so that none gains by checking less.
    pub invalid: &'static [&'static str],
    /// The comparisons that head the report.
    pub ratios: fn(&Standings) -> Vec<Figure>,
}

pub struct Contestant {
    pub name: &'static str,
    pub role: Role,
    /// What is timed: parsing a text and dropping the result.
    pub run: fn(&str),
    /// The result in a form that the whole workload shares, or `None` if the text is refused.
    pub answer: fn(&str) -> Option<String>,
}

#[derive(Clone, Copy, PartialEq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Role {
    Ll1gen,
    HandWritten,
    /// Another parser generator, or a combinator library.
    Generator,
    /// A parser for this one language.
    Library,
}

/// A `Contestant` from `parse: fn(&str) -> Option<T>` and `answer: fn(&T) -> String`.
macro_rules! contestant {
    ($name:literal, $role:ident, $parse:path, $answer:path) => {
        $crate::workload::Contestant {
            name: $name,
            role: $crate::workload::Role::$role,
            run: |text| _ = std::hint::black_box($parse(std::hint::black_box(text))),
            answer: |text| $parse(text).as_ref().map($answer),
        }
    };
}
pub(crate) use contestant;

/// How much input to make.
#[derive(Clone, Copy)]
pub enum Size {
    /// Enough to check agreement, and quick in a debug build.
    Small,
    Full,
}

impl Size {
    pub fn bytes(self) -> usize {
        match self {
            Size::Small => 20_000,
            Size::Full => 1_000_000,
        }
    }
}

/// Documents that are parsed one after another, and timed as a whole.
pub struct Input {
    pub name: String,
    pub documents: Vec<String>,
}

impl Input {
    pub fn single(name: &str, document: String) -> Input {
        Input { name: name.to_owned(), documents: vec![document] }
    }

    /// As many documents as make up `size`.
    pub fn many(name: &str, size: Size, mut document: impl FnMut() -> String) -> Input {
        let (mut documents, mut bytes) = (Vec::new(), 0);
        while bytes < size.bytes() {
            let next = document();
            bytes += next.len();
            documents.push(next);
        }
        Input { name: name.to_owned(), documents }
    }

    pub fn bytes(&self) -> usize {
        self.documents.iter().map(String::len).sum()
    }
}

impl Contestant {
    /// Never inlined, so that a profiler can be told to count this call alone.
    #[inline(never)]
    pub fn parse_all(&self, input: &Input) {
        for document in &input.documents {
            (self.run)(document);
        }
    }
}

impl Workload {
    /// Fails unless all contestants give one answer for each document and refuse the invalid texts.
    pub fn check(&self, inputs: &[Input]) -> Result<()> {
        for input in inputs {
            for (index, document) in input.documents.iter().enumerate() {
                self.check_document(document).with_context(|| {
                    format!("{}, input {}, document {index}", self.name, input.name)
                })?;
            }
        }
        for contestant in self.contestants {
            for text in self.invalid {
                let is_refused = (contestant.answer)(text).is_none();
                ensure!(is_refused, "{}: {} accepts {text:?}", self.name, contestant.name);
            }
        }
        Ok(())
    }

    fn check_document(&self, document: &str) -> Result<()> {
        let mut agreed = None;
        for Contestant { name, answer, .. } in self.contestants {
            let Some(answer) = answer(document) else {
                bail!("{name} refuses it");
            };
            let expected = agreed.get_or_insert_with(|| answer.clone());
            ensure!(answer == *expected, "{name} and ll1gen give different results");
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const RIGHT: Contestant = contestant!("right", Ll1gen, digit, u8::to_string);

    fn digit(text: &str) -> Option<u8> {
        text.parse().ok()
    }

    fn complaint(contestants: &'static [Contestant]) -> String {
        let workload = Workload { contestants, invalid: &["x"], ..crate::expressions::WORKLOAD };
        let error = workload.check(&[Input::single("one", "1".into())]).unwrap_err();
        error.root_cause().to_string()
    }

    #[test]
    fn the_check_catches_each_way_to_be_wrong() {
        const WRONG: Contestant = Contestant { answer: |_| Some("2".into()), ..RIGHT };
        const STRICT: Contestant = Contestant { answer: |_| None, ..RIGHT };
        const LAX: Contestant = Contestant { answer: |_| Some("1".into()), ..RIGHT };
        assert!(complaint(&[RIGHT, WRONG]).contains("different results"));
        assert!(complaint(&[RIGHT, STRICT]).contains("refuses"));
        assert!(complaint(&[RIGHT, LAX]).contains("accepts \"x\""));
    }
}
