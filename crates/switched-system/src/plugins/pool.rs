//! Conflicts as rows of bits, with the scans that the conflict search spends its time in.

use fixedbitset::{Block, FixedBitSet};

/// The pool is halved when it holds this many words.
const CAPACITY: usize = 1 << 19;

#[derive(Clone)]
pub(super) struct Pool {
    words: usize,
    bits: Vec<Block>,
}

/// What the unmet conflicts say about a node.
pub(super) struct Survey {
    /// The conflict with the fewest free switches.
    pub(super) smallest: u32,
    /// So many conflicts have no free switch in common, so a solution needs at least so many more switches.
    pub(super) disjoint: usize,
}

impl Pool {
    pub(super) fn new(switches: usize) -> Self {
        Self { words: FixedBitSet::with_capacity(switches).as_slice().len().max(1), bits: Vec::new() }
    }

    pub(super) fn len(&self) -> u32 {
        (self.bits.len() / self.words) as u32
    }

    pub(super) fn words(&self) -> usize {
        self.words
    }

    #[inline]
    fn get(&self, conflict: u32) -> &[Block] {
        &self.bits[conflict as usize * self.words..][..self.words]
    }

    #[inline]
    pub(super) fn contains(&self, conflict: u32, switch: usize) -> bool {
        let width = Block::BITS as usize;
        self.bits[conflict as usize * self.words + switch / width] >> (switch % width) & 1 == 1
    }

    pub(super) fn push(&mut self, conflict: &FixedBitSet) -> u32 {
        let start = self.bits.len();
        self.bits.extend_from_slice(conflict.as_slice());
        self.bits.resize(start + self.words, 0);
        self.len() - 1
    }

    /// Forgets the older half if the pool is full. That renumbers the conflicts.
    pub(super) fn make_room(&mut self) {
        if self.bits.len() > CAPACITY {
            self.bits.drain(..self.len() as usize / 2 * self.words);
        }
    }

    /// The conflicts that have no switch of `on`.
    pub(super) fn unmet(&self, on: &FixedBitSet) -> Vec<u32> {
        (0..self.len())
            .filter(|&conflict| self.get(conflict).iter().zip(on.as_slice()).all(|(a, b)| a & b == 0))
            .collect()
    }

    pub(super) fn members(&self, conflict: u32, free: &FixedBitSet) -> Vec<usize> {
        free.ones().filter(|&switch| self.contains(conflict, switch)).collect()
    }

    /// `unmet` must not be empty.
    pub(super) fn survey(&self, unmet: &[u32], free: &FixedBitSet, taken: &mut Vec<Block>) -> Survey {
        let size = |conflict: u32| -> u32 {
            self.get(conflict).iter().zip(free.as_slice()).map(|(a, b)| (a & b).count_ones()).sum()
        };
        let smallest = unmet.iter().copied().min_by_key(|&conflict| size(conflict)).expect("a conflict is unmet");
        taken.clear();
        taken.extend(self.get(smallest).iter().zip(free.as_slice()).map(|(a, b)| a & b));
        let mut disjoint = 1;
        if 2 * size(smallest) as usize <= free.count_ones(..) {
            for &conflict in unmet.iter().filter(|&&conflict| conflict != smallest) {
                if self.get(conflict).iter().zip(&*taken).all(|(a, b)| a & b == 0) {
                    taken.iter_mut().zip(self.get(conflict)).zip(free.as_slice()).for_each(|((t, a), b)| *t |= a & b);
                    disjoint += 1;
                }
            }
        }
        Survey { smallest, disjoint }
    }

    /// Whether `switch` and one more free switch can meet all of `unmet`. Adds the conflicts looked at to `effort`.
    pub(super) fn is_met_by_pair(
        &self,
        unmet: &[u32],
        switch: usize,
        free: &FixedBitSet,
        common: &mut Vec<Block>,
        effort: &mut u64,
    ) -> bool {
        common.clear();
        common.extend_from_slice(free.as_slice());
        // The newest conflicts were found nearest to this node, so they end the scan soonest.
        for (looked_at, &conflict) in unmet.iter().rev().enumerate() {
            let excused = Block::from(self.contains(conflict, switch)).wrapping_neg();
            let mut any = excused;
            for (kept, word) in common.iter_mut().zip(self.get(conflict)) {
                *kept &= word | excused;
                any |= *kept;
            }
            if any == 0 {
                *effort += looked_at as u64;
                return false;
            }
        }
        *effort += unmet.len() as u64;
        true
    }
}
