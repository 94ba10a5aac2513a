//! Triangular sweeps over a work vector. With `SPARSE` they visit only the slots marked in a bit set.

use std::ops::Range;

use crate::lists::Lists;
use crate::vector::{SparseVector, TINY};

/// All zero between solves.
#[derive(Clone, Debug, Default)]
pub(super) struct Workspace {
    values: Vec<f64>,
    marks: Vec<u64>,
}

impl Workspace {
    /// Moves `vector` in, entry `i` to slot `slot_of[i]`, and returns the first slot used.
    pub(super) fn load<const SPARSE: bool>(
        &mut self,
        vector: &mut SparseVector,
        slot_of: &[u32],
        slots: usize,
    ) -> usize {
        self.values.resize(slots, 0.0);
        self.marks.resize(slots.div_ceil(64), 0);
        let mut first = slots;
        for index in vector.pattern.drain(..) {
            let slot = slot_of[index as usize] as usize;
            self.add::<SPARSE>(slot, std::mem::take(&mut vector.values[index as usize]));
            first = first.min(slot);
        }
        first
    }

    /// Ends a solve whose last sweep took every value out.
    pub(super) fn finish<const SPARSE: bool>(&mut self) {
        if SPARSE {
            self.marks.fill(0);
        }
    }

    #[inline]
    pub(super) fn values(&self) -> &[f64] {
        &self.values
    }

    #[inline]
    pub(super) fn take(&mut self, slot: usize) -> f64 {
        std::mem::take(&mut self.values[slot])
    }

    #[inline]
    pub(super) fn add<const SPARSE: bool>(&mut self, slot: usize, value: f64) {
        self.values[slot] += value;
        if SPARSE {
            self.marks[slot / 64] |= 1 << (slot % 64);
        }
    }

    /// Subtracts `factor` times one of `lists`.
    #[inline(always)]
    pub(super) fn subtract<const SPARSE: bool>(&mut self, lists: &Lists, list: usize, factor: f64) {
        let (values, marks) = (self.values.as_mut_slice(), self.marks.as_mut_slice());
        for (slot, value) in lists.entries(list) {
            values[slot] -= factor * value;
            if SPARSE {
                marks[slot / 64] |= 1 << (slot % 64);
            }
        }
    }

    /// Lists the marked nonzeros.
    pub(super) fn collect(&self, target: &mut Vec<(u32, f64)>) {
        target.clear();
        for (word, &marks) in self.marks.iter().enumerate() {
            let mut bits = marks;
            while bits != 0 {
                let slot = 64 * word + bits.trailing_zeros() as usize;
                bits &= bits - 1;
                if self.values[slot].abs() > TINY {
                    target.push((slot as u32, self.values[slot]));
                }
            }
        }
    }

    /// Settles one slot: `visit` turns its value into the multiple of its list to subtract.
    #[inline(always)]
    fn eliminate<const SPARSE: bool>(
        &mut self,
        slot: usize,
        lists: &Lists,
        visit: &mut impl FnMut(usize, &mut f64) -> f64,
    ) {
        let value = &mut self.values[slot];
        if value.abs() > TINY {
            let factor = visit(slot, value);
            self.subtract::<SPARSE>(lists, slot, factor);
        } else {
            *value = 0.0;
        }
    }

    /// Eliminates the nonzero slots of `range` in ascending order. Each list may only reach later slots.
    #[inline]
    pub(super) fn ascend<const SPARSE: bool>(
        &mut self,
        range: Range<usize>,
        lists: &Lists,
        mut visit: impl FnMut(usize, &mut f64) -> f64,
    ) {
        if !SPARSE {
            return range.for_each(|slot| self.eliminate::<false>(slot, lists, &mut visit));
        }
        for word in range.start / 64..range.end.div_ceil(64) {
            let mut pending = mask(word, &range);
            while self.marks[word] & pending != 0 {
                let bit = (self.marks[word] & pending).trailing_zeros() as usize;
                pending &= !(1 << bit);
                self.eliminate::<true>(64 * word + bit, lists, &mut visit);
            }
        }
    }

    /// Eliminates the nonzero slots of `range` in descending order. Each list may only reach earlier slots.
    #[inline]
    pub(super) fn descend<const SPARSE: bool>(
        &mut self,
        range: Range<usize>,
        lists: &Lists,
        mut visit: impl FnMut(usize, &mut f64) -> f64,
    ) {
        if !SPARSE {
            return range.rev().for_each(|slot| self.eliminate::<false>(slot, lists, &mut visit));
        }
        for word in (range.start / 64..range.end.div_ceil(64)).rev() {
            let mut pending = mask(word, &range);
            while self.marks[word] & pending != 0 {
                let bit = (self.marks[word] & pending).ilog2() as usize;
                pending &= !(1 << bit);
                self.eliminate::<true>(64 * word + bit, lists, &mut visit);
            }
        }
    }
}

/// The bits of `word` whose slots lie in `range`.
#[inline]
fn mask(word: usize, range: &Range<usize>) -> u64 {
    let from = |slot: usize| u64::MAX.checked_shl(slot.saturating_sub(64 * word).min(64) as u32).unwrap_or(0);
    from(range.start) & !from(range.end)
}
