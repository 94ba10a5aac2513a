//! The dual simplex method: it keeps the reduced costs feasible and removes the bound violations one by one.
//!
//! Against cycling and stalling, the cost of every nonbasic variable is perturbed away from its breakpoint, which
//! leaves the duals as they are and breaks the ties of the ratio test.

use super::ratio::Entering;
use super::{Budget, Motion, Simplex};
use crate::basis::BasisStatus;
use crate::factor::Purpose;
use crate::limits::{Status, Step};

/// The size of a cost perturbation, in dual tolerances.
const PERTURBATION: f64 = 5.0;

/// After this many steps in a row without progress, the costs are perturbed again.
const LONGEST_STALL: usize = 100;

/// In the first phase a free variable gets a wide box, which brings it into the basis early.
const FREE_BOX: f64 = 1000.0;

/// What became of an attempt to pivot on a row.
enum Attempt {
    Pivoted {
        progressed: bool,
    },
    /// The row offers no pivot that can be trusted, and no proof of infeasibility either.
    Doubtful,
}

impl Simplex {
    /// Finds a dual feasible basis if there is one.
    ///
    /// Every finite bound becomes 0 and every infinite one ±1. In that boxed problem any basis is dual feasible, and
    /// its objective is minus the sum of the dual infeasibilities of the real one.
    pub(super) fn dual_phase_one(&mut self, budget: &Budget) -> Step {
        for (lower, upper) in self.lower.iter_mut().zip(&mut self.upper) {
            (*lower, *upper) = match (lower.is_finite(), upper.is_finite()) {
                (true, true) => (0.0, 0.0),
                (true, false) => (0.0, 1.0),
                (false, true) => (-1.0, 0.0),
                (false, false) => (-FREE_BOX, FREE_BOX),
            };
        }
        self.bounds_are_true = false;
        self.place_nonbasics();
        self.dual_simplex(budget)?;
        self.load_true_bounds();
        self.place_nonbasics();
        self.restore_true_duals();
        Ok(())
    }

    /// Iterates until no bound is violated. A proof of infeasibility or of the cutoff ends the solve.
    pub(super) fn dual_simplex(&mut self, budget: &Budget) -> Step {
        self.enforce_dual_feasibility();
        self.compute_values();
        let (mut next_cutoff_check, mut stall) = (budget.cutoff, LONGEST_STALL);
        loop {
            if self.factorization.factors.is_worn() {
                self.rebuild_dual(budget)?;
            }
            let Some(position) = self.choose_leaving() else { return Ok(()) };
            if self.bounds_are_true && self.objective >= next_cutoff_check {
                let bound = self.prove_bound();
                if bound >= budget.cutoff + 1e-9 * (1.0 + budget.cutoff.abs()) {
                    self.objective = bound;
                    return Err(Status::Cutoff);
                }
                let shortfall = (budget.cutoff - bound).min(1e-3 * (1.0 + budget.cutoff.abs()));
                next_cutoff_check = self.objective + shortfall.max(1e-7);
            }
            budget.allow_iteration(self.iterations)?;
            if stall >= LONGEST_STALL {
                self.perturb_costs();
                stall = 0;
            }
            match self.pivot_on_row(position)? {
                Attempt::Pivoted { progressed } => stall = if progressed { 0 } else { stall + 1 },
                Attempt::Doubtful if self.factorization.factors.updates() > 0 => self.rebuild_dual(budget)?,
                Attempt::Doubtful => self.primal.ignore(position),
            }
        }
    }

    fn rebuild_dual(&mut self, budget: &Budget) -> Step {
        self.renew_factors(&budget.watch)?;
        self.enforce_dual_feasibility();
        self.compute_values();
        Ok(())
    }

    /// Flips each boxed variable whose reduced cost has the wrong sign, and shifts the cost of any other.
    fn enforce_dual_feasibility(&mut self) {
        for variable in 0..self.problem.variables() {
            if self.dual_infeasibility(variable) > self.dual_tolerance {
                if self.is_boxed(variable) {
                    self.flip(variable);
                } else {
                    let margin = self.motion[variable].sign(0.0) * self.dual_tolerance * self.jitter();
                    let target = if self.motion[variable] == Motion::Both { 0.0 } else { margin };
                    self.shift_cost(variable, target - self.reduced[variable]);
                }
            }
        }
    }

    #[inline]
    fn shift_cost(&mut self, variable: usize, shift: f64) {
        self.cost[variable] += shift;
        self.reduced[variable] += shift;
        self.duals_are_true = false;
    }

    fn perturb_costs(&mut self) {
        let size = PERTURBATION * self.dual_tolerance;
        for variable in 0..self.problem.variables() {
            let direction = if self.motion[variable] == Motion::Both { 0.0 } else { self.motion[variable].sign(0.0) };
            let shift = direction * size * (1.0 + self.cost[variable].abs().min(100.0)) * self.jitter();
            self.shift_cost(variable, shift);
        }
    }

    /// Chooses the leaving position and computes its row of the inverse.
    fn choose_leaving(&mut self) -> Option<usize> {
        loop {
            let position = self.primal.steepest(|position| self.weights[self.basic[position] as usize])?;
            let variable = self.basic[position] as usize;
            let estimate = self.weights[variable];
            self.compute_inverse_row(position);
            // A row that won only through a weight far too small competes again with the exact one.
            if estimate >= 0.25 * self.weights[variable] {
                return Some(position);
            }
        }
    }

    fn pivot_on_row(&mut self, position: usize) -> Step<Attempt> {
        let leaving = self.primal.get(position);
        let (excess, destination) = if leaving.value < leaving.lower {
            (leaving.value - leaving.lower, BasisStatus::AtLower)
        } else {
            (leaving.value - leaving.upper, BasisStatus::AtUpper)
        };
        self.pivot_row.compute(&self.problem, &self.inverse_row, &self.motion);
        let updates = self.factorization.factors.updates();
        let mut choice = self.choose_entering(excess, if updates < 10 { 1e-9 } else { 1e-7 });
        if choice.is_none() {
            if self.bounds_are_true && self.prove_infeasibility(excess.signum()) {
                return Err(Status::Infeasible);
            }
            if updates == 0 {
                choice = self.choose_entering(excess, 1e-13);
            }
        }
        let Some(Entering { variable, entry }) = choice else { return Ok(Attempt::Doubtful) };
        self.solve_for_pivot(variable);
        if self.pivot_error(position, entry) > if updates == 0 { 1e-3 } else { 1e-7 } {
            return Ok(Attempt::Doubtful);
        }
        // Within the tolerance the entering reduced cost may have the wrong sign, which would step backwards.
        let progressed = self.reduced[variable] * entry * excess > 0.0;
        if !progressed {
            self.shift_cost(variable, -self.reduced[variable]);
        }
        self.apply_flips();
        self.exchange(position, variable, destination);
        Ok(Attempt::Pivoted { progressed })
    }

    /// Computes the entering column, the projection for the weights, and the effect of the flips.
    fn solve_for_pivot(&mut self, entering: usize) {
        self.load_column(entering);
        self.projection.copy_from(&self.inverse_row);
        self.flip_effect.reset(self.problem.rows());
        if self.ratio_test.flips.is_empty() {
            return self.factorization.solve([&mut self.column, &mut self.projection], Purpose::Pivot);
        }
        for variable in self.ratio_test.flips.iter().map(|&variable| variable as usize) {
            let change = self.motion[variable].sign(0.0) * (self.upper[variable] - self.lower[variable]);
            self.problem.add_column_to(variable, change, &mut self.flip_effect);
        }
        self.factorization.solve([&mut self.column, &mut self.projection, &mut self.flip_effect], Purpose::Pivot);
    }

    fn apply_flips(&mut self) {
        for place in 0..self.ratio_test.flips.len() {
            let variable = self.ratio_test.flips[place] as usize;
            self.objective += self.flip(variable) * self.reduced[variable];
        }
        self.primal.add_multiple(-1.0, &self.flip_effect);
    }

    /// Whether `side` times the current row of the inverse is a Farkas ray. It is left in `proof`.
    fn prove_infeasibility(&mut self, side: f64) -> bool {
        self.proof.clear();
        self.proof.resize(self.problem.columns(), 0.0);
        self.proof.extend(self.inverse_row.values.iter().map(|multiplier| side * multiplier));
        self.problem.dual_bound(None, &mut self.proof) > 0.0
    }

    /// The bound that this basis proves with the true costs. Its duals are left in `proof`.
    pub(super) fn prove_bound(&mut self) -> f64 {
        self.scratch.reset(self.problem.rows());
        for (position, &variable) in self.basic.iter().enumerate() {
            if let Some(&cost) = self.true_cost.get(variable as usize).filter(|cost| **cost != 0.0) {
                self.scratch.add(position, cost);
            }
        }
        self.scratch.density = 1.0;
        self.factorization.solve_transposed(&mut self.scratch, Purpose::Other);
        self.proof.resize(self.problem.columns(), 0.0);
        self.proof.extend_from_slice(&self.scratch.values);
        self.problem.dual_bound(Some(&self.true_cost), &mut self.proof)
    }
}
