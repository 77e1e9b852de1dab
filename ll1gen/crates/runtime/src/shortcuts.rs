//! Remembers where long walks down the stack ended.
//!
//! After a million `^`, a `)` passes a million steps before one takes it, and each error must not
//! walk them again. A walk leaves shortcuts at its 2nd, 4th, 8th .. landmark, so whoever has popped
//! `n` steps since then finds one within `n` more.

use super::alloc::vec::Vec;
use super::host::Rule;

/// Each height that is a multiple of this is a landmark.
const SPACING: usize = 32;

/// A height of the stack, and the outcome with which a walk gets there.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Place {
    pub height: usize,
    pub outcome: Option<Rule>,
}

/// From where to where, in order of height.
#[derive(Clone, Default)]
pub struct Shortcuts(Vec<(Place, Place)>);

#[derive(Default)]
pub struct Walk {
    landmarks: usize,
    marked: Vec<Place>,
    last: Option<Place>,
}

impl Shortcuts {
    /// Where the walk takes its next step from the stack.
    pub fn follow(&self, walk: &mut Walk, from: Place) -> Place {
        let mut to = from;
        if from.height / SPACING * SPACING == from.height {
            let above = &self.0[self.0.partition_point(|it| it.0.height < from.height)..];
            let mut level = above.iter().take_while(|it| it.0.height == from.height);
            walk.landmarks += 1;
            match level.find(|it| it.0 == from) {
                Some(shortcut) => to = shortcut.1,
                None if walk.landmarks > 1 && walk.landmarks.is_power_of_two() => {
                    walk.marked.push(from);
                }
                None => {}
            }
        }
        walk.last = Some(to);
        to
    }

    pub fn remember(&mut self, walk: Walk) {
        for &from in walk.marked.iter().rev() {
            let at = self.0.partition_point(|it| it.0.height <= from.height);
            self.0.insert(at, (from, walk.last.unwrap_or(from)));
        }
    }

    pub fn forget_above(&mut self, height: usize) {
        self.0.truncate(self.0.partition_point(|it| it.0.height <= height));
    }
}
