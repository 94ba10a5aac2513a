//! The rechecks behind each status. They use the problem's data and the claimed vectors, and never the basis.
//!
//! Vectors arrive scaled, with one entry per variable. Tolerances apply in the caller's units.

use crate::problem::Problem;

/// A value may pass a bound `b` by this much times `max(1, |b|)`.
const FEASIBILITY: f64 = 2e-7;

/// A reduced cost may have the wrong sign by this much, relative to its cost.
const OPTIMALITY: f64 = 5e-7;

/// The objective may exceed the dual bound by this much, relative to its size.
const GAP: f64 = 1e-7;

/// A sum this small beside the sum of its absolute terms counts as zero.
const CANCELLATION: f64 = 1e-11;

impl Problem {
    fn scaled_bounds(&self, variable: usize) -> (f64, f64) {
        (self.lower[variable] / self.scale[variable], self.upper[variable] / self.scale[variable])
    }

    /// The bound at which `slope` times the variable is least.
    #[inline]
    fn cheapest_bound(&self, variable: usize, slope: f64) -> f64 {
        (if slope > 0.0 { self.lower[variable] } else { self.upper[variable] }) / self.scale[variable]
    }

    /// Whether `values` satisfies every bound, and each row's activity equals the value of its logical.
    pub(crate) fn is_feasible(&self, values: &[f64]) -> bool {
        let allowance = |value: f64| FEASIBILITY * value.abs().max(1.0);
        let is_within = |variable: usize, scaled: f64, noise: f64| {
            let value = scaled * self.scale[variable];
            let room = allowance(value) + noise * self.scale[variable];
            (value >= self.lower[variable] - room) & (value <= self.upper[variable] + room) & value.is_finite()
        };
        let row_holds = |row: usize| {
            let (logical, activity) = (self.columns() + row, self.by_row.dot(row, values));
            let holds = |noise: f64| {
                let residual = ((activity - values[logical]).abs() - noise) * self.scale[logical];
                is_within(logical, activity, noise) && residual <= 0.05 * allowance(activity * self.scale[logical])
            };
            holds(0.0) || holds(0.1 * CANCELLATION * self.by_row.absolute_dot(row, values))
        };
        (0..self.columns()).all(|column| is_within(column, values[column], 0.0)) && (0..self.rows()).all(row_holds)
    }

    /// Whether `reduced`, which is `cost - [A, -I]'y`, proves the feasible `values` optimal. The scaled costs are
    /// `cost_scale` times the caller's.
    ///
    /// The objective exceeds the dual bound by the sum of each reduced cost times the distance to the bound that it
    /// favours. That sum must be small, and so must every reduced cost that favours a bound which does not exist.
    pub(crate) fn is_optimal(&self, values: &[f64], cost: &[f64], reduced: &[f64], cost_scale: f64) -> bool {
        let duals = &reduced[self.columns()..];
        let (mut objective, mut largest_cost, mut gap) = (0.0, 0.0_f64, 0.0);
        for column in 0..self.columns() {
            objective += cost[column] * values[column];
            largest_cost = largest_cost.max(self.cost[column].abs());
        }
        let unit = cost_scale * if largest_cost > 0.0 { largest_cost.min(1.0) } else { 1.0 };
        for (variable, &slope) in reduced.iter().enumerate().filter(|(_, slope)| **slope != 0.0) {
            let loss = slope * (values[variable] - self.cheapest_bound(variable, slope));
            if loss <= 1e-13 * unit {
                continue;
            }
            let is_column = variable < self.columns();
            let terms = if is_column { self.by_column.absolute_dot(variable, duals) } else { 1.0 };
            if slope.abs() <= CANCELLATION * (terms + cost[variable].abs()) {
                continue;
            }
            if loss.is_finite() {
                gap += loss;
            } else if slope.is_nan() || slope.abs() > OPTIMALITY * cost[variable].abs().max(unit * self.scale[variable])
            {
                return false;
            }
        }
        gap <= GAP * objective.abs().max(0.1 * unit)
    }

    /// Sets `reduced` to `cost - [A, -I]'y`, where `y` arrives in its logical part, and returns the least value of
    /// `reduced'x` over the bounds, less a margin for rounding. No feasible point costs less.
    ///
    /// Any `y` gives a valid bound, so a multiplier that favours a missing side of its row is first set to zero.
    /// `cost` is `None` for zero costs; a positive result then proves infeasibility.
    pub(crate) fn dual_bound(&self, cost: Option<&[f64]>, reduced: &mut [f64]) -> f64 {
        let columns = self.columns();
        let (slopes, duals) = reduced.split_at_mut(columns);
        match cost {
            Some(cost) => slopes.copy_from_slice(&cost[..columns]),
            None => slopes.fill(0.0),
        }
        let (mut bound, mut size, mut largest_dual) = (0.0, 0.0, 0.0_f64);
        for (row, dual) in duals.iter_mut().enumerate().filter(|(_, dual)| **dual != 0.0) {
            let term = *dual * self.cheapest_bound(columns + row, *dual);
            if term.is_finite() {
                self.add_row_to(row, -*dual, slopes);
                (bound, size, largest_dual) = (bound + term, size + term.abs(), largest_dual.max(dual.abs()));
            } else {
                *dual = 0.0;
            }
        }
        for (column, &slope) in slopes.iter().enumerate().filter(|(_, slope)| **slope != 0.0) {
            let term = slope * self.cheapest_bound(column, slope);
            if term.is_finite() {
                (bound, size) = (bound + term, size + term.abs());
            } else {
                let noise = CANCELLATION * self.by_column.absolute_dot(column, duals) + 1e-14 * largest_dual;
                if slope.is_nan() || slope.abs() > noise {
                    return f64::NEG_INFINITY;
                }
            }
        }
        bound - CANCELLATION * size
    }

    /// Whether the cost falls along `ray`, given by column, and no bound ever blocks it. Entries that run into a
    /// bound of their own column are first set to zero.
    pub(crate) fn is_improving_ray(&self, cost: &[f64], ray: &mut [f64]) -> bool {
        let is_blocked = |variable: usize, rate: f64| {
            let (lower, upper) = self.scaled_bounds(variable);
            (rate > 0.0 && upper.is_finite()) || (rate < 0.0 && lower.is_finite())
        };
        let (mut slope, mut size, mut largest) = (0.0, 0.0, 0.0_f64);
        for (column, rate) in ray.iter_mut().enumerate() {
            if is_blocked(column, *rate) {
                *rate = 0.0;
            }
            slope += cost[column] * *rate;
            size += (cost[column] * *rate).abs();
            largest = largest.max(rate.abs());
        }
        let row_allows = |row: usize| {
            let rate = self.by_row.dot(row, ray);
            !is_blocked(self.columns() + row, rate)
                || rate.abs() <= CANCELLATION * self.by_row.absolute_dot(row, ray) + 1e-14 * largest
        };
        slope < -100.0 * CANCELLATION * size && (0..self.rows()).all(row_allows)
    }
}
