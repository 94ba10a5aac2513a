//! The columns that circuits are grown from.
//!
//! Once every circuit through a column is known, so is every circuit through its orbit, and the whole orbit can be
//! excluded from later starts.

use std::cmp::Reverse;
use std::ops::Range;

use symmetry::Group;

use crate::kernel::{Pattern, Walk};

/// The orbits of a group in the order of the search. Each starts from its first column.
#[derive(Clone, Debug)]
pub(crate) struct Starts {
    pub(crate) group: Group,
    orbits: Vec<Vec<u32>>,
    /// A hash of the orbits in their order, which ties a saved task to them.
    pub(crate) fingerprint: u64,
}

impl Starts {
    /// The first starts have the most columns to grow into, so they go to the columns with the most rows, whose bound
    /// rises fastest. Among those, large orbits come first, since they exclude more.
    pub(crate) fn new(pattern: &Pattern, group: Group) -> Self {
        let narrow = |orbit: Vec<usize>| orbit.into_iter().map(|column| column as u32).collect();
        let mut orbits: Vec<Vec<u32>> = group.orbits().into_iter().map(narrow).collect();
        orbits.sort_by_key(|orbit| Reverse((pattern.column(orbit[0]).len(), orbit.len())));
        let words = orbits.iter().flat_map(|orbit| orbit.iter().copied().chain([u32::MAX]));
        let fingerprint = words.fold(0u64, |hash, word| (hash ^ u64::from(word)).wrapping_mul(0x0100_0000_01b3) >> 1);
        Self { group, orbits, fingerprint }
    }

    pub(crate) fn len(&self) -> usize {
        self.orbits.len()
    }

    pub(crate) fn column(&self, start: usize) -> u32 {
        self.orbits[start][0]
    }

    /// Excludes the orbits of these starts.
    pub(crate) fn exclude(&self, starts: Range<usize>, walk: &mut Walk) {
        self.orbits[starts].iter().flatten().for_each(|&column| walk.exclude(column));
    }

    /// Whether the group maps this set of columns to itself.
    pub(crate) fn keeps(&self, is_member: impl Fn(u32) -> bool) -> bool {
        self.orbits.iter().all(|orbit| orbit.iter().all(|&column| is_member(column) == is_member(orbit[0])))
    }
}
