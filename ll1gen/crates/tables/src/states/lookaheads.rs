//! Sets of lookaheads, each stored once. A large grammar has millions of items but few such sets.

use rustc_hash::FxHashMap;

use ll1gen_grammar::{IdVec, TerminalSet, id_type};

id_type!(SetId);

#[derive(Default)]
pub(super) struct Lookaheads {
    sets: IdVec<SetId, TerminalSet>,
    ids: FxHashMap<TerminalSet, SetId>,
    unions: FxHashMap<(SetId, SetId), SetId>,
}

impl Lookaheads {
    pub fn intern(&mut self, set: &TerminalSet) -> SetId {
        if let Some(&id) = self.ids.get(set) {
            return id;
        }
        let id = self.sets.push(set.clone());
        self.ids.insert(set.clone(), id);
        id
    }

    pub fn union(&mut self, a: SetId, b: SetId) -> SetId {
        if a == b {
            return a;
        } else if let Some(&known) = self.unions.get(&(a, b)) {
            return known;
        }
        let mut both = self.sets[a].clone();
        both.insert_all(&self.sets[b]);
        let id = self.intern(&both);
        self.unions.insert((a, b), id);
        id
    }

    /// Roughly the memory in use, in words.
    pub fn size(&self) -> usize {
        let words = self.sets.iter().next_back().map_or(0, TerminalSet::words);
        2 * self.sets.len() * (words + 4) + 2 * self.unions.len()
    }
}

impl std::ops::Index<SetId> for Lookaheads {
    type Output = TerminalSet;

    fn index(&self, id: SetId) -> &TerminalSet {
        &self.sets[id]
    }
}
