//! Bounds with a trail of their own.

use bnc_engine::{BoundChange, Side};

/// Bounds outside the search tree that can be taken back, for dives and probing.
#[derive(Clone, Debug)]
pub struct TrialBounds {
    pub(super) lower: Vec<f64>,
    pub(super) upper: Vec<f64>,
    /// Each change with the bound that it replaced.
    trail: Vec<(BoundChange, f64)>,
}

impl TrialBounds {
    /// Starts from these bounds.
    pub fn new(lower: Vec<f64>, upper: Vec<f64>) -> Self {
        Self { lower, upper, trail: Vec::new() }
    }

    /// The lower and upper bound of a variable.
    pub fn of(&self, variable: usize) -> (f64, f64) {
        (self.lower[variable], self.upper[variable])
    }

    /// The number of changes so far.
    pub fn mark(&self) -> usize {
        self.trail.len()
    }

    /// The changes made after a [mark](Self::mark), oldest first.
    pub fn changes_since(&self, mark: usize) -> impl Iterator<Item = BoundChange> + '_ {
        self.trail[mark..].iter().map(|&(change, _)| change)
    }

    /// Takes back the changes made after a [mark](Self::mark).
    pub fn undo_to(&mut self, mark: usize) {
        for (change, old) in self.trail.drain(mark..).rev() {
            let bounds = if change.side == Side::Lower { &mut self.lower } else { &mut self.upper };
            bounds[change.variable] = old;
        }
    }

    /// Applies a change unless it is weaker than the current bound. Returns whether the variable still has a value.
    pub fn tighten(&mut self, change: BoundChange) -> bool {
        let (bound, sign) = match change.side {
            Side::Lower => (&mut self.lower[change.variable], 1.0),
            Side::Upper => (&mut self.upper[change.variable], -1.0),
        };
        if sign * change.value > sign * *bound {
            self.trail.push((change, std::mem::replace(bound, change.value)));
        }
        self.lower[change.variable] <= self.upper[change.variable]
    }
}
