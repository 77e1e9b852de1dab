//! Sets of terminals, as bits.

use super::{Id, TerminalId};

/// Has no trailing zero word, so equal sets compare and hash alike.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct TerminalSet {
    words: Vec<u64>,
}

impl TerminalSet {
    pub fn new() -> Self {
        Self::default()
    }

    pub fn of(terminal: TerminalId) -> Self {
        Self::from_iter([terminal])
    }

    pub fn is_empty(&self) -> bool {
        self.words.is_empty()
    }

    pub fn len(&self) -> usize {
        self.words.iter().map(|word| word.count_ones() as usize).sum()
    }

    pub fn contains(&self, terminal: TerminalId) -> bool {
        let index = terminal.index();
        self.words.get(index / 64).is_some_and(|word| word >> (index % 64) & 1 == 1)
    }

    /// Returns whether the set grew.
    pub fn insert(&mut self, terminal: TerminalId) -> bool {
        let grew = !self.contains(terminal);
        let index = terminal.index();
        if self.words.len() <= index / 64 {
            self.words.resize(index / 64 + 1, 0);
        }
        self.words[index / 64] |= 1 << (index % 64);
        grew
    }

    /// Returns whether the set grew.
    pub fn insert_all(&mut self, other: &Self) -> bool {
        if self.words.len() < other.words.len() {
            self.words.resize(other.words.len(), 0);
        }
        let mut grew = false;
        for (word, more) in self.words.iter_mut().zip(&other.words) {
            grew |= more & !*word != 0;
            *word |= more;
        }
        grew
    }

    pub fn remove(&mut self, terminal: TerminalId) {
        if self.contains(terminal) {
            self.words[terminal.index() / 64] &= !(1 << (terminal.index() % 64));
            *self = Self::trimmed(std::mem::take(&mut self.words));
        }
    }

    pub fn clear(&mut self) {
        self.words.clear();
    }

    /// The memory that it takes.
    pub fn words(&self) -> usize {
        self.words.len()
    }

    pub fn intersects(&self, other: &Self) -> bool {
        self.words.iter().zip(&other.words).any(|(ours, theirs)| ours & theirs != 0)
    }

    pub fn is_subset(&self, other: &Self) -> bool {
        self.words.len() <= other.words.len()
            && self.words.iter().zip(&other.words).all(|(ours, theirs)| ours & !theirs == 0)
    }

    pub fn intersection(&self, other: &Self) -> Self {
        Self::trimmed(self.words.iter().zip(&other.words).map(|(a, b)| a & b).collect())
    }

    pub fn difference(&self, other: &Self) -> Self {
        let theirs = other.words.iter().chain(std::iter::repeat(&0));
        Self::trimmed(self.words.iter().zip(theirs).map(|(a, b)| a & !b).collect())
    }

    /// In the order of the ids.
    pub fn iter(&self) -> impl Iterator<Item = TerminalId> + Clone + '_ {
        self.words.iter().enumerate().flat_map(|(index, &word)| {
            let nonzero = |bits: u64| (bits != 0).then_some(bits);
            std::iter::successors(nonzero(word), move |bits| nonzero(bits & (bits - 1)))
                .map(move |bits| TerminalId::new(index * 64 + bits.trailing_zeros() as usize))
        })
    }

    fn trimmed(mut words: Vec<u64>) -> Self {
        while words.last() == Some(&0) {
            words.pop();
        }
        Self { words }
    }
}

impl FromIterator<TerminalId> for TerminalSet {
    fn from_iter<I: IntoIterator<Item = TerminalId>>(terminals: I) -> Self {
        let mut set = Self::new();
        for terminal in terminals {
            set.insert(terminal);
        }
        set
    }
}
