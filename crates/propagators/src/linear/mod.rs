//! Bound propagation on linear rows.
//!
//! In a row `Σ aⱼxⱼ ≤ b`, each term is at least its value at one of its variable's bounds. What those least values
//! leave of `b` is all that any one term can add, which bounds its variable; if they exceed `b`, nothing is feasible.

#[cfg(test)]
mod tests;
mod trial;

use std::collections::VecDeque;
use std::sync::Arc;

use bnc_engine::{
    BoundChange, Component, FEASIBILITY_TOLERANCE, Kind, Model, Propagation, PropagationContext, Propagator, Row, Side,
};

pub use trial::TrialBounds;

/// The component of [`LinearBounds`].
pub const LINEAR_BOUNDS: Component =
    Component::new("linear-bounds", Kind::Propagator, "Tightens bounds by the activities of the model's rows");

/// The relative error allowed for in an activity, whose bounds may themselves have been computed.
const ACTIVITY_ERROR: f64 = 1e-9;

/// A continuous bound changes only if that removes this share of the range, so that bounds do not creep.
const WORTHWHILE_SHARE: f64 = 0.05;

/// A bound derived from numbers this much larger than its coefficient is too inaccurate, or too large, to be of use.
const LARGEST_MAGNITUDE: f64 = 1e7;

/// Cycles of rows can push wide bounds a step at a time, so a call visits at most this many times the model's rows.
const MOST_SWEEPS: usize = 20;

/// Bounds that can be tightened.
trait Bounds {
    fn get(&self) -> (&[f64], &[f64]);

    /// Applies a change that follows from `row`, and returns whether the variable still has a value.
    fn apply(&mut self, change: BoundChange, row: &Row) -> bool;
}

impl Bounds for PropagationContext<'_, '_> {
    fn get(&self) -> (&[f64], &[f64]) {
        (self.lower(), self.upper())
    }

    fn apply(&mut self, change: BoundChange, row: &Row) -> bool {
        self.tighten_because(change, row.reason())
    }
}

impl Bounds for TrialBounds {
    fn get(&self) -> (&[f64], &[f64]) {
        (&self.lower, &self.upper)
    }

    fn apply(&mut self, change: BoundChange, _: &Row) -> bool {
        self.tighten(change)
    }
}

/// Propagates the rows of the search's model. It removes only points that violate a row by more than the tolerance,
/// or that are fractional.
#[derive(Clone, Debug, Default)]
pub struct LinearBounds {
    /// By variable and then by [`Side`]: the rows whose slack that bound can reduce.
    watchers: Arc<Vec<[Vec<u32>; 2]>>,
    queue: VecDeque<u32>,
    is_queued: Vec<bool>,
    /// The node's changes at the end of the last call, and the prefixes of them after which nothing more followed.
    seen: Vec<BoundChange>,
    settled: Vec<usize>,
    visited_entries: u64,
}

impl LinearBounds {
    /// A propagator that reads the model at its first call.
    pub fn new() -> Self {
        Self::default()
    }

    /// Draws the consequences of the changes made to `bounds` after `mark`, or without a mark, of every row. Returns
    /// false if no feasible point is left. Every call must pass the same model.
    pub fn propagate_trial(&mut self, model: &Model, bounds: &mut TrialBounds, mark: Option<usize>) -> bool {
        self.prepare(model);
        match mark {
            Some(mark) => bounds.changes_since(mark).for_each(|change| self.wake(change)),
            None => (0..model.rows().len() as u32).for_each(|row| self.enqueue(row)),
        }
        self.drain(model, bounds)
    }

    /// The row entries read so far: a measure of effort that does not depend on the clock.
    pub fn effort(&self) -> u64 {
        self.visited_entries
    }

    fn prepare(&mut self, model: &Model) {
        if self.watchers.len() == model.variables().len() && self.is_queued.len() == model.rows().len() {
            return;
        }
        let mut watchers = vec![[Vec::new(), Vec::new()]; model.variables().len()];
        for (index, row) in (0..).zip(model.rows()) {
            for &(variable, coefficient) in row.entries() {
                for (side, rises) in [(row.upper(), true), (row.lower(), false)] {
                    if side.is_finite() {
                        let bound = if (coefficient > 0.0) == rises { Side::Lower } else { Side::Upper };
                        watchers[variable][bound as usize].push(index);
                    }
                }
            }
        }
        self.watchers = Arc::new(watchers);
        self.is_queued = vec![false; model.rows().len()];
    }

    fn enqueue(&mut self, row: u32) {
        if !std::mem::replace(&mut self.is_queued[row as usize], true) {
            self.queue.push_back(row);
        }
    }

    fn wake(&mut self, change: BoundChange) {
        for place in 0..self.watchers[change.variable][change.side as usize].len() {
            self.enqueue(self.watchers[change.variable][change.side as usize][place]);
        }
    }

    fn drain(&mut self, model: &Model, bounds: &mut dyn Bounds) -> bool {
        let (mut visits_left, mut is_feasible) = (MOST_SWEEPS * model.rows().len(), true);
        while let Some(index) = self.queue.pop_front() {
            self.is_queued[index as usize] = false;
            if is_feasible && visits_left > 0 {
                visits_left -= 1;
                let row = &model.rows()[index as usize];
                is_feasible =
                    self.propagate_side(model, row, 1.0, bounds) && self.propagate_side(model, row, -1.0, bounds);
            }
        }
        is_feasible
    }

    /// Propagates `sign * row ≤ side`, and returns whether it can be met.
    fn propagate_side(&mut self, model: &Model, row: &Row, sign: f64, bounds: &mut dyn Bounds) -> bool {
        let side = if sign > 0.0 { row.upper() } else { -row.lower() };
        if side == f64::INFINITY {
            return true;
        }
        self.visited_entries += row.entries().len() as u64;
        let (lower, upper) = bounds.get();
        let (mut slack, mut magnitude, mut widest, mut unbounded) = (side, side.abs(), 0.0_f64, None);
        for &(variable, coefficient) in row.entries() {
            let (at_lower, at_upper) = (sign * coefficient * lower[variable], sign * coefficient * upper[variable]);
            let least = if at_lower < at_upper { at_lower } else { at_upper };
            widest = widest.max((at_upper - at_lower).abs());
            if least.is_finite() {
                (slack, magnitude) = (slack - least, magnitude + least.abs());
            } else if unbounded.replace(variable).is_some() {
                return true;
            }
        }
        let tolerance = FEASIBILITY_TOLERANCE * side.abs().max(1.0) + ACTIVITY_ERROR * magnitude;
        if unbounded.is_none() && slack < -tolerance {
            return refute(row, bounds);
        }
        if widest <= slack {
            return true;
        }
        // With one unbounded term, the slack is that of the others, and only that term's variable is bounded by it.
        for &(variable, coefficient) in
            row.entries().iter().filter(|entry| unbounded.is_none_or(|only| only == entry.0))
        {
            let (lower, upper) = bounds.get();
            let (size, direction) = (coefficient.abs(), (sign * coefficient).signum());
            let (near, far) =
                if direction > 0.0 { (lower[variable], upper[variable]) } else { (-upper[variable], -lower[variable]) };
            let start = if unbounded.is_some() { 0.0 } else { near };
            let (limit, needed_gain) = if model.variables()[variable].integer {
                ((start + (slack + tolerance) / size).floor(), 0.5)
            } else if magnitude <= LARGEST_MAGNITUDE * size {
                let range = if near.is_finite() { far - near } else { far.abs() };
                // A rounding error must not exclude zero, which cardinality constraints tell from every other value.
                let limit = start + slack / size;
                let limit = if (-FEASIBILITY_TOLERANCE..0.0).contains(&limit) { 0.0 } else { limit };
                (limit.max(near), if far.is_finite() { WORTHWHILE_SHARE * range.max(1e-3) } else { 0.0 })
            } else {
                continue;
            };
            if limit < far - needed_gain && limit.abs() <= LARGEST_MAGNITUDE {
                let change = match direction > 0.0 {
                    true => BoundChange::at_most(variable, limit),
                    false => BoundChange::at_least(variable, 0.0 - limit),
                };
                if !bounds.apply(change, row) {
                    return false;
                }
                self.wake(change);
            }
        }
        true
    }
}

/// Empties the bounds in the name of a row that cannot be met, so that observers learn which row it was.
fn refute(row: &Row, bounds: &mut dyn Bounds) -> bool {
    if let Some(&(variable, _)) = row.entries().first() {
        let (lower, upper) = (bounds.get().0[variable], bounds.get().1[variable]);
        let change = match lower.is_finite() {
            true => BoundChange::at_most(variable, lower - 1.0 - lower.abs()),
            false => BoundChange::at_least(variable, upper + 1.0 + upper.abs()),
        };
        bounds.apply(change, row);
    }
    false
}

impl Propagator for LinearBounds {
    fn propagate(&mut self, context: &mut PropagationContext) -> Propagation {
        let model = context.model();
        self.prepare(model);
        let shared = self.seen.iter().zip(context.changes()).take_while(|(seen, change)| seen == change).count();
        self.settled.retain(|&length| length <= shared);
        match self.settled.last() {
            None if context.depth() == 0 => (0..model.rows().len() as u32).for_each(|row| self.enqueue(row)),
            last => context.changes()[last.copied().unwrap_or(0)..].iter().for_each(|&change| self.wake(change)),
        }
        if !self.drain(model, context) {
            return Propagation::Prune;
        }
        self.seen.truncate(shared);
        self.seen.extend_from_slice(&context.changes()[shared..]);
        if self.settled.last() != Some(&self.seen.len()) {
            self.settled.push(self.seen.len());
        }
        Propagation::Continue
    }
}
