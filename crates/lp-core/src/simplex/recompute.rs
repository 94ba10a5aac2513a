//! Computing the factors, values and reduced costs of a basis from the data.

use super::infeasibility::BasicValue;
use super::{Motion, Simplex, UNKNOWN_WEIGHT};
use crate::basis::BasisStatus;
use crate::factor::Purpose;
use crate::limits::{Status, Step, Watch};
use crate::scaling::power_of_two_below;

/// The scaled costs stay below this, so that the dual tolerance is far above their rounding errors.
const LARGEST_COST: f64 = 65536.0;

impl Simplex {
    /// Factorises the basis. Dependent columns leave it, and logicals fill the rows that then lack a pivot.
    /// Returns whether such a repair was needed.
    pub(super) fn refactor(&mut self, watch: &Watch) -> Step<bool> {
        self.factors_are_current = false;
        for attempt in 0..10 {
            let factors = &mut self.factorization.factors;
            if self.builder.factorize(&self.problem, &self.basic, self.pivot_threshold, factors, watch)? {
                self.factors_are_current = true;
                return Ok(attempt > 0);
            }
            tracing::trace!("repairing a singular basis");
            self.duals_are_true = false;
            let mut position = 0;
            self.basic.retain(|&variable| {
                let stays = factors.position_has_pivot(position);
                position += 1;
                if !stays {
                    self.status[variable as usize] = BasisStatus::Free;
                }
                stays
            });
            for row in (0..self.problem.rows()).filter(|&row| !factors.row_has_pivot(row)) {
                let logical = self.problem.columns() + row;
                self.basic.push(logical as u32);
                self.status[logical] = BasisStatus::Basic;
                self.weights[logical] = UNKNOWN_WEIGHT;
            }
        }
        Err(Status::Trouble)
    }

    /// Refactors in the course of a method, and recomputes the reduced costs.
    pub(super) fn renew_factors(&mut self, watch: &Watch) -> Step {
        if self.refactor(watch)? {
            self.pivot_threshold = 0.5;
            self.place_nonbasics();
            self.compute_unknown_weights(watch)?;
        }
        self.compute_reduced_costs();
        Ok(())
    }

    pub(super) fn load_true_bounds(&mut self) {
        let problem = &self.problem;
        for (working, given) in [(&mut self.lower, &problem.lower), (&mut self.upper, &problem.upper)] {
            working.clear();
            working.extend(given.iter().zip(&problem.scale).map(|(bound, scale)| bound / scale));
        }
        self.bounds_are_true = true;
    }

    pub(super) fn scale_costs(&mut self) {
        self.true_cost.clear();
        self.true_cost.extend(self.problem.cost.iter().zip(&self.problem.scale).map(|(cost, scale)| cost * scale));
        let largest = self.true_cost.iter().fold(0.0, |largest, cost| cost.abs().max(largest));
        self.cost_scale = if largest == 0.0 {
            1.0
        } else {
            power_of_two_below(largest.clamp(1.0, LARGEST_COST)) / power_of_two_below(largest)
        };
        self.true_cost.iter_mut().for_each(|cost| *cost *= self.cost_scale);
        self.true_costs_are_current = true;
        self.duals_are_true = false;
    }

    /// Takes back all perturbations and shifts of the costs.
    pub(super) fn restore_true_duals(&mut self) {
        if !self.duals_are_true {
            self.cost.clone_from(&self.true_cost);
            self.cost.resize(self.problem.variables(), 0.0);
            self.compute_reduced_costs();
            self.duals_are_true = true;
        }
    }

    /// Puts every nonbasic variable on a bound that exists, keeping its side where it has one.
    pub(super) fn place_nonbasics(&mut self) {
        self.motion.resize(self.problem.variables(), Motion::Still);
        self.values.resize(self.problem.variables(), 0.0);
        for variable in 0..self.problem.variables() {
            let (lower, upper) = (self.lower[variable], self.upper[variable]);
            let status = match self.status[variable] {
                BasisStatus::Basic => {
                    self.motion[variable] = Motion::Still;
                    continue;
                }
                BasisStatus::AtLower if lower.is_finite() => BasisStatus::AtLower,
                BasisStatus::AtUpper if upper.is_finite() => BasisStatus::AtUpper,
                _ if upper.abs() < lower.abs() => BasisStatus::AtUpper,
                _ if lower.is_finite() => BasisStatus::AtLower,
                _ => BasisStatus::Free,
            };
            self.place(variable, status);
        }
    }

    /// Solves for the basic variables, and computes the objective with the true costs.
    pub(super) fn compute_values(&mut self) {
        for &variable in &self.basic {
            self.values[variable as usize] = 0.0;
        }
        self.correct_values();
    }

    /// Changes the basic variables so as to cancel the residual of `Ax - s = 0` at `values`.
    pub(super) fn correct_values(&mut self) {
        let (rows, columns) = (self.problem.rows(), self.problem.columns());
        let residual = &mut self.scratch;
        residual.reset(rows);
        residual.values.copy_from_slice(&self.values[columns..]);
        for (column, &value) in self.values[..columns].iter().enumerate().filter(|(_, value)| **value != 0.0) {
            for (row, entry) in self.problem.by_column.entries(column) {
                residual.values[row] -= entry * value;
            }
        }
        residual.pattern.extend(0..rows as u32);
        residual.density = 1.0;
        self.factorization.solve([residual], Purpose::Other);
        self.primal.reset(rows);
        for (position, &variable) in self.basic.iter().enumerate() {
            let variable = variable as usize;
            self.values[variable] += residual.values[position];
            let (value, lower, upper) = (self.values[variable], self.lower[variable], self.upper[variable]);
            self.primal.set(position, BasicValue { value, lower, upper });
        }
        self.objective = self.true_objective();
    }

    pub(super) fn true_objective(&self) -> f64 {
        self.true_cost.iter().zip(&self.values).map(|(cost, value)| cost * value).sum()
    }

    /// Copies the basic values into `values`.
    pub(super) fn gather_values(&mut self) {
        for (position, &variable) in self.basic.iter().enumerate() {
            self.values[variable as usize] = self.primal.get(position).value;
        }
    }

    pub(super) fn compute_reduced_costs(&mut self) {
        self.reduced.clone_from(&self.cost);
        self.correct_reduced_costs();
    }

    /// Changes the duals so as to cancel the reduced costs of the basic variables. What rounding leaves of those
    /// stays in `reduced`, where the recheck sees it.
    pub(super) fn correct_reduced_costs(&mut self) {
        self.scratch.reset(self.problem.rows());
        for (position, &variable) in self.basic.iter().enumerate() {
            if self.reduced[variable as usize] != 0.0 {
                self.scratch.add(position, self.reduced[variable as usize]);
            }
        }
        self.scratch.density = 1.0;
        self.factorization.solve_transposed(&mut self.scratch, Purpose::Other);
        let (columns, logicals) = self.reduced.split_at_mut(self.problem.columns());
        for (row, dual) in self.scratch.entries() {
            self.problem.add_row_to(row, -dual, columns);
            logicals[row] += dual;
        }
    }
}
