//! Builds tables line by line, and refuses to define anything twice.

use std::collections::BTreeMap;

use crate::{Problem, Table, Value};

/// The parser limits nested brackets, but a dotted key nests tables without any. Dropping a value
/// recurses, so this limits both together.
pub const MAX_DEPTH: usize = 128;

/// The parts of a dotted key.
pub type Key = Vec<String>;

#[derive(Default)]
pub struct Document {
    root: Section,
    header: Key,
}

/// A table that later lines may add to.
#[derive(Default)]
struct Section(BTreeMap<String, Entry>);

enum Entry {
    /// Complete, even if it is an inline table.
    Value(Value),
    Table(Origin, Section),
    /// An array of tables. Only the last is still open.
    Tables(Vec<Section>, Section),
}

#[derive(Clone, Copy, PartialEq)]
enum Origin {
    /// `[a]`
    Header,
    /// `a` in `[a.b]`. It may still get a header of its own.
    Implied,
    /// `a` in `a.b = 1`.
    Dotted,
}

impl Document {
    /// `key = value`
    pub fn insert(&mut self, key: Key, value: Value) -> Result<(), Problem> {
        let section = self.root.descend(&self.header, Origin::Implied)?;
        section.insert(&key, value)
    }

    /// `[key]`
    pub fn open_table(&mut self, key: Key) -> Result<(), Problem> {
        let (parent, name) = self.root.parent_of(&key, Origin::Implied)?;
        match parent.entry_or_table(name, Origin::Implied) {
            Entry::Table(origin @ Origin::Implied, _) => *origin = Origin::Header,
            _ => return Err(duplicate(&key)),
        }
        self.header = key;
        Ok(())
    }

    /// `[[key]]`
    pub fn append_table(&mut self, key: Key) -> Result<(), Problem> {
        let (parent, name) = self.root.parent_of(&key, Origin::Implied)?;
        match parent.0.get_mut(name) {
            Some(Entry::Tables(earlier, last)) => earlier.push(std::mem::take(last)),
            Some(_) => return Err(duplicate(&key)),
            None => {
                let tables = Entry::Tables(Vec::new(), Section::default());
                parent.0.insert(name.to_owned(), tables);
            }
        }
        self.header = key;
        Ok(())
    }

    pub fn finish(self) -> Table {
        self.root.finish()
    }
}

pub fn inline_table(pairs: Vec<(Key, Value)>) -> Result<Table, Problem> {
    let mut section = Section::default();
    for (key, value) in pairs {
        section.insert(&key, value)?;
    }
    Ok(section.finish())
}

impl Section {
    fn insert(&mut self, key: &[String], value: Value) -> Result<(), Problem> {
        if key.len() + value.depth() > MAX_DEPTH {
            return Err(Problem::TooDeep);
        }
        let (parent, name) = self.parent_of(key, Origin::Dotted)?;
        match parent.0.insert(name.to_owned(), Entry::Value(value)) {
            Some(_) => Err(duplicate(key)),
            None => Ok(()),
        }
    }

    /// The table that holds the key's last part, and that part.
    fn parent_of<'key>(
        &mut self,
        key: &'key [String],
        way: Origin,
    ) -> Result<(&mut Self, &'key str), Problem> {
        if key.len() > MAX_DEPTH {
            return Err(Problem::TooDeep);
        }
        let (name, path) = key.split_last().expect("the grammar has no empty key");
        Ok((self.descend(path, way)?, name))
    }

    /// A header passes through any open table; a dotted key only through those that have no header.
    fn descend(&mut self, path: &[String], way: Origin) -> Result<&mut Self, Problem> {
        let mut section = self;
        for (index, name) in path.iter().enumerate() {
            section = match (section.entry_or_table(name, way), way) {
                (Entry::Table(Origin::Dotted | Origin::Implied, inner), _)
                | (Entry::Table(_, inner) | Entry::Tables(_, inner), Origin::Implied) => inner,
                _ => return Err(duplicate(&path[..=index])),
            };
        }
        Ok(section)
    }

    fn entry_or_table(&mut self, name: &str, origin: Origin) -> &mut Entry {
        let entry = self.0.entry(name.to_owned());
        entry.or_insert_with(|| Entry::Table(origin, Self::default()))
    }

    fn finish(self) -> Table {
        let table = |section: Self| Value::Table(section.finish());
        let entries = self.0.into_iter().map(|(name, entry)| match entry {
            Entry::Value(value) => (name, value),
            Entry::Table(_, section) => (name, table(section)),
            Entry::Tables(earlier, last) => {
                let tables = earlier.into_iter().chain([last]).map(table);
                (name, Value::Array(tables.collect()))
            }
        });
        entries.collect()
    }
}

fn duplicate(key: &[String]) -> Problem {
    Problem::DuplicateKey(key.join("."))
}
