//! Characters that no pattern tells apart form one class.
//!
//! The ends of all ranges cut the characters into runs, and each set splits the groups of runs that it
//! meets. `[a-z]` and `x` give three classes: `x`, the other letters, and all the rest.

use std::collections::HashMap;

use super::TooLarge;
use super::nfa::{CharSet, CharSetId};
use ll1gen_grammar::ordered::Sort;
use ll1gen_grammar::{Id, IdVec, id_type};

id_type!(ClassId);

const MAX_CLASSES: usize = 4000;
const MAX_WORK: usize = 20_000_000;

#[derive(Clone, Debug)]
pub struct Alphabet {
    /// Where each run of characters starts, and its class. The first starts at zero.
    runs: Vec<(char, ClassId)>,
    len: usize,
}

impl Alphabet {
    /// Also returns the classes that make up each set.
    pub(super) fn new(
        sets: &IdVec<CharSetId, CharSet>,
    ) -> Result<(Self, IdVec<CharSetId, Vec<ClassId>>), TooLarge> {
        let bounds =
            sets.iter().flatten().flat_map(|&(low, high)| [Some(low), (high..=char::MAX).nth(1)]);
        let mut starts: Vec<char> = bounds.flatten().chain(['\0']).collect();
        starts.order();
        starts.dedup();
        let runs_of = |&(low, high): &(char, char)| {
            starts.partition_point(|&start| start < low)
                ..starts.partition_point(|&start| start <= high)
        };
        let too_many = TooLarge("4,000 kinds of character that patterns tell apart");
        if sets.iter().flatten().map(|range| runs_of(range).len()).sum::<usize>() > MAX_WORK {
            return Err(too_many);
        }
        // Each set splits the groups that it meets.
        let mut groups = vec![0; starts.len()];
        let mut unused = 1;
        for set in sets.iter() {
            let mut split = HashMap::new();
            for run in set.iter().flat_map(runs_of) {
                let fresh = unused + split.len();
                groups[run] = *split.entry(groups[run]).or_insert(fresh);
            }
            unused += split.len();
        }
        let alphabet = Self::numbered(starts.iter().copied().zip(groups));
        if alphabet.len > MAX_CLASSES {
            return Err(too_many);
        }
        let members = sets.iter().map(|set| {
            let runs = set.iter().flat_map(runs_of);
            let mut classes: Vec<_> = runs.map(|run| alphabet.class_of(starts[run])).collect();
            classes.order();
            classes.dedup();
            classes
        });
        let members = members.collect();
        Ok((alphabet, members))
    }

    /// Numbers the groups in the order of their first characters.
    pub(super) fn numbered(runs: impl Iterator<Item = (char, usize)>) -> Self {
        let mut classes = HashMap::new();
        let mut runs: Vec<_> = runs
            .map(|(start, group)| {
                let fresh = ClassId::new(classes.len());
                (start, *classes.entry(group).or_insert(fresh))
            })
            .collect();
        runs.dedup_by_key(|run| run.1);
        Self { runs, len: classes.len() }
    }

    #[expect(clippy::len_without_is_empty, reason = "every character has a class")]
    pub fn len(&self) -> usize {
        self.len
    }

    pub fn class_of(&self, letter: char) -> ClassId {
        self.runs[self.runs.partition_point(|run| run.0 <= letter) - 1].1
    }

    /// Every character once, as inclusive ranges in order.
    pub fn ranges(&self) -> impl Iterator<Item = (char, char, ClassId)> + '_ {
        self.runs.iter().enumerate().map(|(index, &(start, class))| {
            let next = self.runs.get(index + 1);
            (start, next.and_then(|next| (start..next.0).next_back()).unwrap_or(char::MAX), class)
        })
    }

    /// A member of the class, printable if possible.
    pub fn example(&self, class: ClassId) -> char {
        let ranges = self.ranges().filter(|range| range.2 == class);
        let mut members = ranges.flat_map(|(low, high, _)| low..=high);
        let printable = ('a'..='z').chain('!'..='~').find(|&letter| self.class_of(letter) == class);
        printable.or_else(|| members.next()).unwrap_or_default()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_letter_inside_a_range_gets_a_class_of_its_own() {
        let sets = vec![vec![('a', 'z')], vec![('x', 'x')]].into();
        let (alphabet, members) = Alphabet::new(&sets).unwrap();
        assert_eq!(
            ['0', 'a', 'x', 'z', 'é'].map(|it| alphabet.class_of(it).index()),
            [0, 1, 2, 1, 0]
        );
        assert_eq!(Vec::from_iter(members.iter().map(Vec::len)), [2, 1]);
    }
}
