//! The best solutions so far, and the cutoff that follows from them.

use std::collections::HashSet;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex};

use crate::lock;

/// A bound this little above an integer is not rounded up to the next.
const ROUNDING_SLACK: f64 = 1e-6;

/// A feasible point and its objective.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Solution {
    /// The objective.
    pub objective: f64,
    /// One value per variable.
    pub values: Vec<f64>,
}

impl Solution {
    /// The variables that are not zero, ascending.
    pub fn support(&self) -> Vec<usize> {
        (0..self.values.len()).filter(|&variable| self.values[variable] != 0.0).collect()
    }
}

/// What became of a submitted solution.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Submission {
    /// It is feasible, and the new incumbent or a new tie.
    Accepted,
    /// Its objective is of no use, or it is known. It may not have been checked.
    NotBetter,
    /// It is not feasible.
    Rejected,
}

/// How objective values are compared.
#[derive(Clone, Copy)]
pub(crate) struct Comparison {
    /// The offset, if every objective is the offset plus an integer.
    pub(crate) integral_from: Option<f64>,
    pub(crate) relative_gap: f64,
    pub(crate) absolute_gap: f64,
    /// Only solutions below this are wanted.
    pub(crate) ceiling: f64,
    /// How many solutions of equal objective to keep.
    pub(crate) ties: usize,
    /// Solutions that agree on this many leading variables are the same.
    pub(crate) telling_variables: usize,
}

impl Comparison {
    /// No solution lies between two integers, so a bound on an integral objective is rounded up.
    pub(crate) fn round(&self, bound: f64) -> f64 {
        self.integral_from.map_or(bound, |offset| (bound - offset - ROUNDING_SLACK).ceil() + offset + 0.0)
    }

    /// Objectives this close to `objective` count as equal to it.
    fn tolerance(&self, objective: f64) -> f64 {
        if self.integral_from.is_some() { 0.5 } else { (self.relative_gap * objective.abs()).max(self.absolute_gap) }
    }

    /// A safe bound stays a little below the value that it proves, so it could never close a node whose optimum
    /// equals a continuous ceiling. That ceiling therefore has the same tolerance as an incumbent.
    fn ceiling_cutoff(&self) -> f64 {
        let is_exact = self.integral_from.is_some() || self.ceiling.is_infinite();
        if is_exact { self.round(self.ceiling) } else { self.ceiling - self.tolerance(self.ceiling) }
    }

    pub(crate) fn cutoff(&self, best: &[Arc<Solution>]) -> f64 {
        let Some(objective) = best.first().map(|solution| solution.objective) else { return self.ceiling_cutoff() };
        let wants_ties = best.len() < self.ties;
        let cutoff = match (self.integral_from.is_some(), wants_ties) {
            (true, true) => self.round(objective + 0.5),
            (true, false) => self.round(objective - 0.5),
            (false, true) => (objective + self.tolerance(objective)).next_up(),
            (false, false) => objective - self.tolerance(objective),
        };
        cutoff.min(self.ceiling_cutoff())
    }
}

#[derive(Default)]
struct Best {
    solutions: Vec<Arc<Solution>>,
    keys: HashSet<Vec<(usize, u64)>>,
}

pub(crate) struct Incumbent {
    pub(crate) comparison: Comparison,
    best: Mutex<Best>,
    cutoff: AtomicU64,
}

impl Incumbent {
    pub(crate) fn new(comparison: Comparison) -> Self {
        Self { comparison, best: Mutex::default(), cutoff: AtomicU64::new(comparison.cutoff(&[]).to_bits()) }
    }

    pub(crate) fn cutoff(&self) -> f64 {
        f64::from_bits(self.cutoff.load(Relaxed))
    }

    pub(crate) fn best(&self) -> Option<Arc<Solution>> {
        lock(&self.best).solutions.first().cloned()
    }

    /// The incumbent, then its ties.
    pub(crate) fn all(&self) -> Vec<Arc<Solution>> {
        lock(&self.best).solutions.clone()
    }

    /// Whether a feasible solution of this objective might be kept.
    pub(crate) fn wants(&self, objective: f64) -> bool {
        self.comparison.round(objective) < self.cutoff()
            || self.comparison.integral_from.is_none() && self.best().is_some_and(|best| objective < best.objective)
    }

    fn key(&self, solution: &Solution) -> Vec<(usize, u64)> {
        let telling = solution.values.iter().take(self.comparison.telling_variables).enumerate();
        telling.filter(|(_, value)| **value != 0.0).map(|(index, value)| (index, value.to_bits())).collect()
    }

    /// Whether this solution is among the ties.
    pub(crate) fn holds(&self, solution: &Solution) -> bool {
        self.comparison.ties > 1 && lock(&self.best).keys.contains(&self.key(solution))
    }

    /// Keeps a feasible solution if it is better than the incumbent, or a new tie that is wanted.
    pub(crate) fn offer(&self, solution: &Arc<Solution>) -> bool {
        let Comparison { ties, ceiling, .. } = self.comparison;
        let best = &mut *lock(&self.best);
        let gain = best.solutions.first().map_or(f64::INFINITY, |old| old.objective - solution.objective);
        let tolerance = self.comparison.tolerance(solution.objective);
        if solution.objective >= ceiling || gain < -tolerance {
            return false;
        }
        if gain > tolerance || (ties <= 1 && gain > 0.0) {
            *best = Best::default();
        }
        if best.solutions.len() >= ties || !best.keys.insert(self.key(solution)) {
            return false;
        }
        best.solutions.push(solution.clone());
        self.cutoff.store(self.comparison.cutoff(&best.solutions).to_bits(), Relaxed);
        true
    }
}
