//! The reductions that change or drop rows. Each keeps the integer feasible points as they are.

use std::collections::HashMap;
use std::collections::hash_map::Entry;

use bnc_engine::{FEASIBILITY_TOLERANCE, Row, Run};

use super::Reductions;
use crate::problem::{Problem, Variable};

/// Arithmetic on numbers this much larger than the result would lose digits that the tolerances rely on.
const LARGEST_MAGNITUDE: f64 = 1e7;

/// Whole numbers below this are added without error.
const LARGEST_EXACT: f64 = 1e14;

/// A row being edited.
struct Draft {
    entries: Vec<(usize, f64)>,
    lower: f64,
    upper: f64,
}

/// At a stop, the remaining rows stay as they are.
pub(super) fn simplify(problem: &mut Problem, run: &Run) -> Reductions {
    let mut changed = 0;
    let mut drafts: Vec<Draft> = Vec::new();
    let mut directions = HashMap::new();
    let mut rows = std::mem::take(&mut problem.rows).into_iter();
    while !run.should_stop()
        && let Some(row) = rows.next()
    {
        let mut draft = Draft { entries: row.entries().to_vec(), lower: row.lower(), upper: row.upper() };
        draft.remove_fixed(&problem.variables);
        draft.divide_by_common_factor(&problem.variables)?;
        if draft.absorb_into_bounds(&mut problem.variables)? || draft.drop_redundant_sides(&problem.variables) {
            changed += 1;
            continue;
        }
        draft.tighten_coefficients(&problem.variables);
        changed += u64::from(draft.entries != row.entries());
        let first = draft.entries[0].1;
        let direction: Vec<_> =
            draft.entries.iter().map(|&(index, value)| (index, (value / first).to_bits())).collect();
        match directions.entry(direction) {
            Entry::Occupied(twin) => {
                let twin: &mut Draft = &mut drafts[*twin.get()];
                let (lower, upper) = draft.sides_times(twin.entries[0].1 / first);
                (twin.lower, twin.upper) = intersect((twin.lower, twin.upper), (lower, upper))?;
                changed += 1;
            }
            Entry::Vacant(place) => {
                place.insert(drafts.len());
                drafts.push(draft);
            }
        }
    }
    let simplified = drafts.into_iter().map(|draft| Row::between(draft.lower, draft.entries, draft.upper));
    problem.rows = simplified.chain(rows).collect();
    Some(changed)
}

/// The intersection of two ranges. If they miss each other within the tolerance, it is the nearest end of the first.
fn intersect(first: (f64, f64), second: (f64, f64)) -> Option<(f64, f64)> {
    let (lower, upper) = (first.0.max(second.0), first.1.min(second.1));
    let is_near = lower - upper <= FEASIBILITY_TOLERANCE * lower.abs().max(1.0);
    is_near.then_some((lower.min(first.1), upper.max(first.0)))
}

fn is_whole(value: f64) -> bool {
    value.fract() == 0.0 && value.abs() < LARGEST_EXACT
}

fn greatest_common_divisor(a: f64, b: f64) -> f64 {
    if b == 0.0 { a } else { greatest_common_divisor(b, a % b) }
}

impl Draft {
    fn sides_times(&self, factor: f64) -> (f64, f64) {
        let (first, second) = (self.lower * factor, self.upper * factor);
        (first.min(second), first.max(second))
    }

    /// The largest value of `sign` times the row over the bounds, and the sum of its absolute terms.
    fn largest_activity(&self, sign: f64, variables: &[Variable]) -> (f64, f64) {
        self.entries.iter().fold((0.0, 0.0), |(sum, magnitude), &(index, value)| {
            let term = (sign * value * variables[index].lower).max(sign * value * variables[index].upper);
            (sum + term, magnitude + term.abs())
        })
    }

    /// Moves the terms of fixed variables to the sides.
    fn remove_fixed(&mut self, variables: &[Variable]) {
        self.entries.retain(|&(index, value)| {
            let term = value * variables[index].lower;
            let is_moved = variables[index].lower == variables[index].upper && term.abs() <= LARGEST_MAGNITUDE;
            if is_moved {
                (self.lower, self.upper) = (self.lower - term, self.upper - term);
            }
            !is_moved
        });
    }

    /// Whole coefficients on integer variables give a multiple of their common factor, so the sides round inwards.
    fn divide_by_common_factor(&mut self, variables: &[Variable]) -> Option<()> {
        if self.entries.is_empty() || !self.entries.iter().all(|entry| variables[entry.0].integer && is_whole(entry.1))
        {
            return Some(());
        }
        let factor = self.entries.iter().fold(0.0, |factor, entry| greatest_common_divisor(entry.1.abs(), factor));
        self.entries.iter_mut().for_each(|entry| entry.1 /= factor);
        self.lower = ((self.lower - FEASIBILITY_TOLERANCE).ceil() / factor).ceil() + 0.0;
        self.upper = ((self.upper + FEASIBILITY_TOLERANCE).floor() / factor).floor();
        (self.lower <= self.upper).then_some(())
    }

    /// A row of one entry is a bound, and one of none is true or false. Returns whether the row can go.
    fn absorb_into_bounds(&self, variables: &mut [Variable]) -> Option<bool> {
        match self.entries[..] {
            [] => intersect((0.0, 0.0), (self.lower, self.upper)).map(|_| true),
            [(index, value)] => {
                let variable = &mut variables[index];
                let (mut lower, mut upper) = (self.lower / value, self.upper / value);
                if value < 0.0 {
                    (lower, upper) = (upper, lower);
                }
                if variable.integer {
                    let slack =
                        |bound: f64| FEASIBILITY_TOLERANCE / value.abs().max(1.0) + 1e-15 * bound.abs().min(1e14);
                    (lower, upper) = ((lower - slack(lower)).ceil() + 0.0, (upper + slack(upper)).floor());
                }
                // A rounding error must not exclude zero, which cardinality constraints tell from every other value.
                if [lower, -upper].iter().any(|&gap| gap > 0.0 && gap <= FEASIBILITY_TOLERANCE) {
                    return Some(false);
                }
                // A row that misses the bounds stays, for the search to judge in the row's own units.
                let (lower, upper) = (variable.lower.max(lower), variable.upper.min(upper));
                if lower <= upper {
                    (variable.lower, variable.upper) = (lower, upper);
                }
                Some(lower <= upper)
            }
            _ => Some(false),
        }
    }

    /// Drops each side that no point within the bounds violates. Returns whether both are gone.
    fn drop_redundant_sides(&mut self, variables: &[Variable]) -> bool {
        let cannot_exceed = |sign: f64, side: f64| {
            let (largest, magnitude) = self.largest_activity(sign, variables);
            let scale = self.entries.iter().fold(0.0, |scale, entry| entry.1.abs().max(scale)).min(1.0);
            largest + 1e-15 * magnitude <= side + 1e-9 * scale
        };
        let (drops_lower, drops_upper) = (cannot_exceed(-1.0, -self.lower), cannot_exceed(1.0, self.upper));
        if drops_lower {
            self.lower = f64::NEG_INFINITY;
        }
        if drops_upper {
            self.upper = f64::INFINITY;
        }
        self.lower.is_infinite() && self.upper.is_infinite()
    }

    /// If a one-sided row can be exceeded by at most `excess`, an integer variable with a larger coefficient satisfies
    /// it by taking one step from its worst bound. A coefficient of `excess` does that too, and with the side moved to
    /// match, the row is unchanged at that bound. This is what shrinks a big M.
    fn tighten_coefficients(&mut self, variables: &[Variable]) {
        if self.lower.is_finite() && self.upper.is_finite() {
            return;
        }
        let (sign, side) = if self.upper.is_finite() { (1.0, self.upper) } else { (-1.0, -self.lower) };
        let (largest, magnitude) = self.largest_activity(sign, variables);
        let excess = largest - side;
        if !(excess.is_finite() && excess > 1e-4 && magnitude <= LARGEST_MAGNITUDE * excess.min(1.0)) {
            return;
        }
        let mut side = side;
        for (index, value) in &mut self.entries {
            let variable = variables[*index];
            if variable.integer && value.abs() > excess * (1.0 + 1e-6) {
                let worst = if sign * *value > 0.0 { variable.upper } else { variable.lower };
                let tightened = excess.copysign(*value);
                side -= sign * (*value - tightened) * worst;
                *value = tightened;
            }
        }
        (self.lower, self.upper) = if sign > 0.0 { (self.lower, side) } else { (-side, self.upper) };
    }
}
