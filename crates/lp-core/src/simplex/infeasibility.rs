//! The values of the basic variables, and the dual method's choice among those that violate a bound.
//!
//! The violated positions are kept in a list, so an iteration that changes few values does not scan all rows.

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
        self.add(position, 0.0);
    }

    #[inline]
    pub(super) fn add(&mut self, position: usize, change: f64) {
        let entry = &mut self.entries[position];
        entry.value += change;
        let is_new = (entry.violation() > self.tolerance) & !self.is_suspect[position];
        self.suspects[self.count] = position as u32;
        self.count += usize::from(is_new);
        self.is_suspect[position] |= is_new;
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
