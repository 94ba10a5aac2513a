//! One solve: choose the method, recheck its answer, and try again with more care if the check fails.
//!
//! The dual method with shifted costs finds a feasible point from any basis, so the primal method needs no first
//! phase of its own.

use super::primal::PrimalEnd;
use super::{Budget, Simplex, UNKNOWN_WEIGHT};
use crate::limits::{Limits, Status, Step, Watch};

const TOLERANCE: f64 = 1e-7;
const SMALLEST_TOLERANCE: f64 = 1e-13;
const PIVOT_THRESHOLD: f64 = 0.1;

const ROUNDS: usize = 16;

/// If no answer has passed by this round, the basis itself is suspect and is given up.
const RESTART_ROUND: usize = 9;

/// Wrong signs up to this size are left to cost shifts; larger ones get a first phase.
const LARGEST_SHIFT: f64 = 1e-4;

impl Simplex {
    /// Solves the problem, whose data is valid and whose ranges are not empty. Unless the status is `Stopped` or
    /// `Trouble`, the answer is in `values`, `proof` and `objective`.
    pub(crate) fn solve(&mut self, limits: &Limits) -> Status {
        let status = self.run(limits).unwrap_or_else(|status| status);
        match status {
            Status::Optimal | Status::Unbounded => {
                self.proof.clone_from(&self.reduced);
                self.objective = self.true_objective();
            }
            Status::Infeasible | Status::Cutoff => self.gather_values(),
            Status::IterationLimit => {
                if !self.bounds_are_true {
                    self.load_true_bounds();
                    self.place_nonbasics();
                    self.compute_values();
                }
                self.gather_values();
                self.prove_bound();
                self.objective = self.true_objective();
            }
            Status::Stopped | Status::Trouble => {}
        }
        status
    }

    /// Brings the scales, the column-wise matrix and the factors up to date.
    pub(super) fn prepare(&mut self, watch: &Watch) -> Step {
        self.pivot_threshold = PIVOT_THRESHOLD;
        if self.problem.rescale(watch)? {
            self.forget_factors();
            self.weights.fill(UNKNOWN_WEIGHT);
            self.true_costs_are_current = false;
        }
        self.problem.prepare(watch)?;
        if !self.factors_are_current {
            self.refactor(watch)?;
            self.save_factors_if_wanted();
        }
        Ok(())
    }

    fn run(&mut self, limits: &Limits) -> Step<Status> {
        let watch = limits.watch();
        self.prepare(&watch)?;
        let costs_changed = !self.true_costs_are_current;
        if costs_changed {
            self.scale_costs();
        }
        let budget = Budget {
            watch,
            last_iteration: self.iterations.saturating_add(limits.iterations),
            hopeless_iteration: self.iterations + 20_000 + 200 * self.problem.variables() as u64,
            cutoff: limits.cutoff * self.cost_scale,
        };
        (self.primal.tolerance, self.dual_tolerance) = (TOLERANCE, TOLERANCE);
        let mut has_ray = false;
        for round in 0..ROUNDS {
            if round == RESTART_ROUND {
                self.reset_basis();
                (self.primal.tolerance, self.dual_tolerance, self.pivot_threshold) = (TOLERANCE, TOLERANCE, 0.9);
            }
            self.start_round(round, &watch)?;
            self.reach_feasibility(round, costs_changed, &budget)?;
            if !has_ray && self.largest_dual_infeasibility(true) > self.dual_tolerance {
                let end = self.primal_simplex(&budget)?;
                has_ray = end == PrimalEnd::Ray;
                if end == PrimalEnd::Doubtful || !self.bounds_are_true {
                    continue;
                }
                self.restore_true_duals();
            }
            if let Some(status) = self.recheck(round, has_ray) {
                return Ok(status);
            }
        }
        tracing::debug!(rows = self.problem.rows(), columns = self.problem.columns(), "no answer passed its recheck");
        self.reset_basis();
        Ok(Status::Trouble)
    }

    /// Returns to the true costs and bounds; after the first round, also to fresh factors.
    fn start_round(&mut self, round: usize, watch: &Watch) -> Step {
        if round > 0 {
            self.refactor(watch)?;
            self.duals_are_true = false;
        }
        self.compute_unknown_weights(watch)?;
        self.load_true_bounds();
        self.place_nonbasics();
        self.restore_true_duals();
        Ok(())
    }

    /// Makes the basic solution feasible, and leaves the true reduced costs.
    fn reach_feasibility(&mut self, round: usize, costs_changed: bool, budget: &Budget) -> Step {
        let is_warm = self.basic.iter().any(|&variable| (variable as usize) < self.problem.columns());
        if round > 0 || (costs_changed && is_warm) {
            self.compute_values();
            if round > 0 {
                self.correct_values();
            }
            if self.primal.largest_violation() <= self.primal.tolerance {
                return Ok(());
            }
        }
        if matches!(round, 0 | RESTART_ROUND) && self.largest_dual_infeasibility(false) > LARGEST_SHIFT {
            self.dual_phase_one(budget)?;
        }
        self.dual_simplex(budget)?;
        self.restore_true_duals();
        Ok(())
    }

    fn largest_dual_infeasibility(&self, include_boxed: bool) -> f64 {
        let mut largest = 0.0;
        for variable in 0..self.problem.variables() {
            let infeasibility = self.dual_infeasibility(variable);
            if infeasibility > largest && (include_boxed || !self.is_boxed(variable)) {
                largest = infeasibility;
            }
        }
        largest
    }

    /// The status, if the basic solution proves one. Otherwise the tolerance that let the fault through is tightened.
    fn recheck(&mut self, round: usize, has_ray: bool) -> Option<Status> {
        self.gather_values();
        if round > 0 {
            self.correct_values();
            self.correct_reduced_costs();
        } else {
            self.snap_values();
        }
        if !self.problem.is_feasible(&self.values) {
            let violation = self.basic_violation();
            tracing::trace!(round, violation, "the values fail their recheck");
            self.primal.tolerance = (0.1 * self.primal.tolerance).min(0.5 * violation).max(SMALLEST_TOLERANCE);
            return None;
        }
        if has_ray {
            return Some(Status::Unbounded);
        }
        if !self.problem.is_optimal(&self.values, &self.cost, &self.reduced, self.cost_scale) {
            tracing::trace!(round, "the duals fail their recheck");
            self.dual_tolerance = (0.03 * self.dual_tolerance).max(SMALLEST_TOLERANCE);
            return None;
        }
        for &variable in &self.basic {
            self.reduced[variable as usize] = 0.0;
        }
        Some(Status::Optimal)
    }

    /// Puts each basic value that differs from zero or a bound only by rounding noise exactly there.
    fn snap_values(&mut self) {
        let basic_values = self.basic.iter().map(|&variable| self.values[variable as usize].abs());
        let noise = (1e-14 * basic_values.fold(0.0, f64::max)).min(1e-12);
        for variable in self.basic.iter().map(|&variable| variable as usize) {
            let value = &mut self.values[variable];
            for target in [0.0, self.lower[variable], self.upper[variable]] {
                *value = if (*value - target).abs() <= noise { target } else { *value };
            }
        }
    }

    /// The largest bound violation that rounding does not explain, or infinity if there is none.
    fn basic_violation(&self) -> f64 {
        let violations = (0..self.basic.len()).map(|position| self.primal.get(position).violation());
        violations.filter(|&violation| violation > 1e-11).reduce(f64::max).unwrap_or(f64::INFINITY)
    }
}
