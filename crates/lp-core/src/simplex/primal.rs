//! The primal simplex method: it keeps the values feasible and removes the wrong-signed reduced costs one by one.
//!
//! It runs after a change of costs, and after the dual method's perturbation is taken back. Pricing is Devex. Against
//! cycling, a stall widens the bounds of the basic variables by small random amounts.

use super::infeasibility::BasicValue;
use super::{Budget, Simplex};
use crate::basis::BasisStatus;
use crate::factor::Purpose;
use crate::limits::Step;

const LONGEST_STALL: usize = 50;

/// Beyond this the Devex weights say little about the edges, and start again.
const LARGEST_DEVEX_WEIGHT: f64 = 1e8;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum PrimalEnd {
    /// No reduced cost has the wrong sign.
    Finished,
    /// A checked ray shows that the problem is unbounded unless it is infeasible.
    Ray,
    /// Feasibility or accuracy was lost.
    Doubtful,
}

/// What ends the move of the entering variable.
enum Blocker {
    Basic { position: usize, destination: BasisStatus },
    OwnBound,
    Nothing,
}

impl Simplex {
    pub(super) fn primal_simplex(&mut self, budget: &Budget) -> Step<PrimalEnd> {
        self.devex.clear();
        self.devex.resize(self.problem.variables(), 1.0);
        let (mut stall, mut is_doubtful) = (0, false);
        loop {
            if is_doubtful || self.factorization.factors.is_worn() {
                self.renew_factors(&budget.watch)?;
                self.compute_values();
                if self.primal.largest_violation() > 1000.0 * self.primal.tolerance {
                    return Ok(PrimalEnd::Doubtful);
                }
            }
            let Some(entering) = self.choose_improving() else { return Ok(PrimalEnd::Finished) };
            budget.allow_iteration(self.iterations)?;
            if stall >= LONGEST_STALL {
                self.widen_basic_bounds();
                stall = 0;
            }
            let (is_fresh, objective) = (self.factorization.factors.updates() == 0, self.objective);
            let direction = -self.reduced[entering].signum();
            self.load_column(entering);
            self.factorization.solve([&mut self.column], Purpose::Pivot);
            let mut blocker = self.find_blocker(entering, direction, 1e-9);
            if matches!(blocker, Blocker::Nothing) {
                if self.prove_ray(entering, direction) {
                    return Ok(PrimalEnd::Ray);
                }
                if is_fresh {
                    blocker = self.find_blocker(entering, direction, 0.0);
                }
            }
            is_doubtful = match blocker {
                Blocker::Basic { position, destination } => !self.pivot_on_column(entering, position, destination),
                Blocker::OwnBound => {
                    self.cross_range(entering);
                    false
                }
                Blocker::Nothing => true,
            };
            if is_doubtful && is_fresh {
                // Pass over this variable; the recheck decides whether its reduced cost matters.
                self.reduced[entering] = 0.0;
                self.duals_are_true = false;
                is_doubtful = false;
            }
            stall = if self.objective < objective - 1e-12 * objective.abs() { 0 } else { stall + 1 };
        }
    }

    fn choose_improving(&self) -> Option<usize> {
        let (mut best, mut best_merit) = (None, 0.0);
        for (variable, &weight) in self.devex.iter().enumerate() {
            let descent = self.dual_infeasibility(variable);
            if descent > self.dual_tolerance && descent * descent > best_merit * weight {
                (best, best_merit) = (Some(variable), descent * descent / weight);
            }
        }
        best
    }

    /// Harris's ratio test: among the variables that block within the tolerance, the one with the largest pivot.
    fn find_blocker(&self, entering: usize, direction: f64, smallest_pivot: f64) -> Blocker {
        let blockers = || {
            self.column.entries().filter(|entry| entry.1.abs() > smallest_pivot).map(|(position, entry)| {
                let BasicValue { value, lower, upper } = self.primal.get(position);
                let falls = direction * entry > 0.0;
                (position, entry.abs(), if falls { value - lower } else { upper - value }.max(0.0), falls)
            })
        };
        let longest =
            blockers().map(|(_, rate, room, _)| (room + self.primal.tolerance) / rate).fold(f64::INFINITY, f64::min);
        if self.is_boxed(entering) && self.upper[entering] - self.lower[entering] <= longest {
            return Blocker::OwnBound;
        }
        let within = blockers().filter(|&(_, rate, room, _)| room.is_finite() && room / rate <= longest);
        within.max_by(|a, b| a.1.total_cmp(&b.1)).map_or(Blocker::Nothing, |(position, _, _, falls)| Blocker::Basic {
            position,
            destination: if falls { BasisStatus::AtLower } else { BasisStatus::AtUpper },
        })
    }

    fn cross_range(&mut self, entering: usize) {
        let change = self.flip(entering);
        self.objective += change * self.reduced[entering];
        self.primal.add_multiple(-change, &self.column);
        self.iterations += 1;
    }

    /// Exchanges the two variables, unless the pivot is too inaccurate. Returns whether it did.
    fn pivot_on_column(&mut self, entering: usize, position: usize, destination: BasisStatus) -> bool {
        self.compute_inverse_row(position);
        self.pivot_row.compute(&self.problem, &self.inverse_row, &self.motion);
        let row_entry = self.pivot_row.entries().iter().find(|entry| entry.0 as usize == entering);
        let allowed_error = if self.factorization.factors.updates() == 0 { 1e-3 } else { 1e-7 };
        if row_entry.is_none_or(|entry| self.pivot_error(position, entry.1) > allowed_error) {
            return false;
        }
        // A leaving variable that is already past its bound takes the bound along, or the step would go backwards.
        let (leaving, value) = (self.basic[position] as usize, self.primal.get(position).value);
        if destination == BasisStatus::AtLower && value < self.lower[leaving] - 1e-12 {
            (self.lower[leaving], self.bounds_are_true) = (value, false);
        } else if destination == BasisStatus::AtUpper && value > self.upper[leaving] + 1e-12 {
            (self.upper[leaving], self.bounds_are_true) = (value, false);
        }

        let reference = self.devex[entering] / self.column.values[position].powi(2);
        for &(variable, entry) in self.pivot_row.entries() {
            let weight = &mut self.devex[variable as usize];
            *weight = weight.max(reference * entry * entry);
        }
        self.devex[leaving] = reference.max(1.0);
        if reference > LARGEST_DEVEX_WEIGHT {
            self.devex.fill(1.0);
        }
        self.projection.copy_from(&self.inverse_row);
        self.factorization.solve([&mut self.projection], Purpose::Other);
        self.exchange(position, entering, destination);
        true
    }

    fn widen_basic_bounds(&mut self) {
        for position in 0..self.basic.len() {
            let (variable, value) = (self.basic[position] as usize, self.primal.get(position).value);
            let margin = 5.0 * self.primal.tolerance * self.jitter();
            self.lower[variable] = self.lower[variable].min(value - margin);
            self.upper[variable] = self.upper[variable].max(value + margin);
            self.primal.set(position, BasicValue { value, lower: self.lower[variable], upper: self.upper[variable] });
        }
        self.bounds_are_true = false;
    }

    fn prove_ray(&self, entering: usize, direction: f64) -> bool {
        let mut ray = vec![0.0; self.problem.variables()];
        ray[entering] = direction;
        for (position, entry) in self.column.entries() {
            ray[self.basic[position] as usize] = -direction * entry;
        }
        self.problem.is_improving_ray(&self.true_cost, &mut ray[..self.problem.columns()])
    }
}
