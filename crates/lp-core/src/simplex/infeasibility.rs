//! The values of the basic variables, and the dual method's choice among those that violate a bound.
//!
//! The violated positions are kept in a list, so an iteration that changes few values does not scan all rows.

use crate::vector::SparseVector;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct BasicValue {
    pub(super) value: f64,
    pub(super) lower: f64,
    pub(super) upper: f64,
}

impl BasicValue {
    /// The distance beyond the bounds; not positive within them.
    #[inline]
    pub(super) fn violation(&self) -> f64 {
        let (below, above) = (self.lower - self.value, self.value - self.upper);
        if below > above { below } else { above }
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Infeasibilities {
    pub(super) tolerance: f64,
    entries: Vec<BasicValue>,
    /// Its first `count` items include every violated position. One spare item lets it grow without a branch.
    suspects: Vec<u32>,
    count: usize,
    is_suspect: Vec<bool>,
}

impl Infeasibilities {
    pub(super) fn reset(&mut self, positions: usize) {
        self.entries.resize(positions, BasicValue::default());
        self.suspects.resize(positions + 1, 0);
        self.count = 0;
        self.is_suspect.clear();
        self.is_suspect.resize(positions, false);
    }

    #[inline]
    pub(super) fn get(&self, position: usize) -> BasicValue {
        self.entries[position]
    }

    #[inline]
    pub(super) fn set(&mut self, position: usize, entry: BasicValue) {
        self.entries[position] = entry;
        self.add(std::iter::once((position, 0.0)));
    }

    pub(super) fn add_multiple(&mut self, factor: f64, vector: &SparseVector) {
        self.add(vector.entries().map(|(position, value)| (position, factor * value)));
    }

    #[inline]
    fn add(&mut self, changes: impl Iterator<Item = (usize, f64)>) {
        let (entries, suspects, is_suspect) = (&mut self.entries[..], &mut self.suspects[..], &mut self.is_suspect[..]);
        let (mut count, tolerance) = (self.count, self.tolerance);
        for (position, change) in changes {
            let entry = &mut entries[position];
            entry.value += change;
            let is_new = (entry.violation() > tolerance) & !is_suspect[position];
            suspects[count] = position as u32;
            count += usize::from(is_new);
            is_suspect[position] |= is_new;
        }
        self.count = count;
    }

    /// Passes over a position until its value next changes.
    pub(super) fn ignore(&mut self, position: usize) {
        if let Some(place) = self.suspects[..self.count].iter().position(|&other| other as usize == position) {
            self.count -= 1;
            self.suspects[place] = self.suspects[self.count];
            self.is_suspect[position] = false;
        }
    }

    pub(super) fn largest_violation(&self) -> f64 {
        let violations = self.suspects[..self.count].iter().map(|&position| self.get(position as usize).violation());
        violations.fold(0.0, f64::max)
    }

    /// The position with the largest squared violation per weight: the steepest edge of the dual.
    pub(super) fn steepest(&mut self, weight: impl Fn(usize) -> f64) -> Option<usize> {
        let (mut best, mut best_merit, mut kept) = (None, -1.0, 0);
        for place in 0..self.count {
            let position = self.suspects[place] as usize;
            let violation = self.entries[position].violation();
            let is_violated = violation > self.tolerance;
            self.suspects[kept] = position as u32;
            kept += usize::from(is_violated);
            self.is_suspect[position] = is_violated;
            if is_violated & (violation * violation > best_merit * weight(position)) {
                (best, best_merit) = (Some(position), violation * violation / weight(position));
            }
        }
        self.count = kept;
        best
    }
}
