//! Lays sparse rows over one another, so that the cells of one fill the gaps of the others.
//!
//! ```text
//! a . b .        base 0
//! . . c d        base 1        a . b c d
//! ```
//!
//! No two rows have the same base, so a cell's key says whether it belongs to the row in hand.

use std::collections::{HashMap, HashSet};

/// A row that fits at none of so many places goes at the end, which keeps packing linear.
const PLACES_TRIED: usize = 200;

/// Keys in order, each with its value.
pub type Cells = Vec<(usize, usize)>;

#[derive(Default)]
pub struct Comb {
    /// A key and its value.
    pub cells: Vec<Option<(usize, usize)>>,
    bases: HashMap<Cells, usize>,
    taken: HashSet<usize>,
}

impl Comb {
    /// Returns the row's base. Equal rows share one.
    pub fn add(&mut self, row: Cells) -> usize {
        if let Some(&base) = self.bases.get(&row) {
            return base;
        }
        let reach = row.last().map_or(0, |it| it.0);
        let is_free = |base: &usize| {
            row.iter().all(|it| self.cells.get(base + it.0).is_none_or(Option::is_none))
                && !self.taken.contains(base)
        };
        let first = row.first().map_or(0, |it| it.0);
        let start = self.cells.len().saturating_sub(reach + PLACES_TRIED / 2);
        let mut bases =
            (start..start + PLACES_TRIED).chain(self.cells.len().saturating_sub(first)..);
        let base = bases.find(is_free).expect("there is room at the end");
        self.cells.resize(self.cells.len().max(base + reach + 1), None);
        row.iter().for_each(|&cell| self.cells[base + cell.0] = Some(cell));
        self.taken.insert(base);
        self.bases.insert(row, base);
        base
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_row_finds_its_own_cells_and_no_others() {
        let row = |seed: usize| {
            Vec::from_iter(
                (0..40)
                    .filter(|key: &usize| (key * key + seed).is_multiple_of(seed + 3))
                    .map(|key| (key, seed)),
            )
        };
        let mut comb = Comb::default();
        let bases = Vec::from_iter((0..60).map(|seed| comb.add(row(seed))));
        for (seed, base) in bases.into_iter().enumerate() {
            let cell =
                |key: usize| comb.cells.get(base + key).copied().flatten().filter(|it| it.0 == key);
            assert_eq!(Vec::from_iter((0..40).filter_map(cell)), row(seed));
        }
        assert!(comb.cells.len() < 60 * 40 / 4);
    }
}
