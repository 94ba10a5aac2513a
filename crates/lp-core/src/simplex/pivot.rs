//! The exchange of one basic variable, which is the same in both methods.

use super::infeasibility::BasicValue;
use super::{Motion, Simplex, UNKNOWN_WEIGHT};
use crate::basis::BasisStatus;
use crate::factor::Purpose;
use crate::limits::{Step, Watch};

/// Rounding can drive an updated weight below zero; this keeps it usable.
const SMALLEST_WEIGHT: f64 = 1e-4;

/// More unknown weights than this are guessed: each is corrected when its row is first chosen.
const MOST_COMPUTED_WEIGHTS: usize = 2000;

impl Simplex {
    /// Computes a row of the inverse basis, and from it that position's exact weight.
    pub(super) fn compute_inverse_row(&mut self, position: usize) {
        self.inverse_row.reset(self.problem.rows());
        self.inverse_row.add(position, 1.0);
        self.factorization.solve_transposed(&mut self.inverse_row, Purpose::Pivot);
        self.weights[self.basic[position] as usize] = self.inverse_row.squared_norm().max(f64::MIN_POSITIVE);
    }

    /// Sets `column` to the variable's column of the matrix, ready to be solved for.
    pub(super) fn load_column(&mut self, variable: usize) {
        self.column.reset(self.problem.rows());
        self.problem.add_column_to(variable, 1.0, &mut self.column);
    }

    pub(super) fn compute_unknown_weights(&mut self, watch: &Watch) -> Step {
        let unknown = self.basic.iter().filter(|&&variable| self.weights[variable as usize] == UNKNOWN_WEIGHT).count();
        if unknown == 0 {
            return Ok(());
        }
        let all_logical = self.basic.iter().all(|&variable| variable as usize >= self.problem.columns());
        for position in 0..self.basic.len() {
            let variable = self.basic[position] as usize;
            if self.weights[variable] == UNKNOWN_WEIGHT {
                if all_logical || unknown > MOST_COMPUTED_WEIGHTS {
                    self.weights[variable] = 1.0;
                } else {
                    watch.poll()?;
                    self.compute_inverse_row(position);
                }
            }
        }
        Ok(())
    }

    /// The relative difference between the pivot as computed by column and by row: a measure of the factors' error.
    pub(super) fn pivot_error(&self, position: usize, row_entry: f64) -> f64 {
        let column_entry = self.column.values[position];
        let error = (column_entry - row_entry).abs() / column_entry.abs().min(row_entry.abs());
        if error.is_nan() { f64::INFINITY } else { error }
    }

    /// Moves `entering` until the variable at `position` reaches the bound `destination`, and exchanges the two.
    /// `inverse_row`, `pivot_row`, `column` and `projection` belong to this pivot.
    pub(super) fn exchange(&mut self, position: usize, entering: usize, destination: BasisStatus) {
        let leaving = self.basic[position] as usize;
        let pivot = self.column.values[position];
        self.place(leaving, destination);

        let dual_step = self.reduced[entering] / pivot;
        let primal_step = (self.primal.get(position).value - self.values[leaving]) / pivot;
        self.objective += self.reduced[entering] * primal_step;
        if dual_step != 0.0 {
            let reduced = self.reduced.as_mut_slice();
            for &(variable, entry) in self.pivot_row.entries() {
                reduced[variable as usize] -= dual_step * entry;
            }
        }
        self.reduced[entering] = 0.0;
        self.reduced[leaving] = -dual_step;

        // Row i of the inverse loses `column[i] / pivot` times the pivot's row, which gives its new squared norm.
        let new_weight = self.weights[leaving] / (pivot * pivot);
        let cross = -2.0 / pivot;
        self.primal.add_multiple(-primal_step, &self.column);
        let (weights, basic, projection) = (&mut self.weights[..], &self.basic[..], &self.projection.values[..]);
        for (other, entry) in self.column.entries() {
            let weight = &mut weights[basic[other] as usize];
            let updated = *weight + entry * (entry * new_weight + cross * projection[other]);
            *weight = if updated > SMALLEST_WEIGHT { updated } else { SMALLEST_WEIGHT };
        }
        self.weights[entering] = new_weight.max(SMALLEST_WEIGHT);

        let value = self.values[entering] + primal_step;
        self.primal.set(position, BasicValue { value, lower: self.lower[entering], upper: self.upper[entering] });
        self.basic[position] = entering as u32;
        self.status[entering] = BasisStatus::Basic;
        self.motion[entering] = Motion::Still;
        self.factorization.update(position, pivot);
        self.duals_are_true = false;
        self.iterations += 1;
    }
}
