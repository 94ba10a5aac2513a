//! Carrying the basis, its weights and its factors across edits of the problem.
//!
//! A row that comes or goes with its logical basic changes no other row of the inverse basis, so the steepest-edge
//! weights of the others stay exact.

use std::collections::HashMap;
use std::sync::Arc;

use super::{Simplex, UNKNOWN_WEIGHT};
use crate::basis::{Basis, BasisStatus};
use crate::factor::Factors;
use crate::limits::Watch;
use crate::vector::remove_positions;

/// The factors of the basis that was last restored. Strong branching returns to one basis many times, and then
/// pays for a copy in place of a factorisation.
#[derive(Clone, Debug, Default)]
pub(super) struct SavedFactors {
    factors: Factors,
    basic: Vec<u32>,
    is_valid: bool,
    is_wanted: bool,
}

impl Simplex {
    pub(crate) fn add_column(&mut self, cost: f64, lower: f64, upper: f64) {
        let column = self.problem.columns();
        self.problem.add_column(cost, lower, upper);
        self.status.insert(column, BasisStatus::Free);
        self.weights.insert(column, UNKNOWN_WEIGHT);
        self.basic.iter_mut().filter(|variable| **variable as usize >= column).for_each(|variable| *variable += 1);
        self.true_costs_are_current = false;
        self.forget_factors();
    }

    pub(crate) fn add_row(&mut self, entries: &[(usize, f64)], lower: f64, upper: f64) {
        self.problem.add_row(entries, lower, upper);
        self.basic.push(self.status.len() as u32);
        self.status.push(BasisStatus::Basic);
        self.weights.push(UNKNOWN_WEIGHT);
        self.forget_factors();
    }

    /// A removed row whose logical is nonbasic leaves one basic variable too many, which the next factorisation drops.
    pub(crate) fn remove_rows(&mut self, rows: &[usize]) {
        let columns = self.problem.columns();
        self.problem.remove_rows(rows);
        remove_positions(&mut self.status, columns, rows);
        remove_positions(&mut self.weights, columns, rows);
        self.list_basic_variables();
        self.forget_factors();
    }

    pub(crate) fn set_cost(&mut self, column: usize, cost: f64) {
        self.true_costs_are_current &= self.problem.cost[column] == cost;
        self.problem.cost[column] = cost;
    }

    pub(super) fn forget_factors(&mut self) {
        (self.factors_are_current, self.duals_are_true) = (false, false);
        (self.saved.is_valid, self.saved.is_wanted) = (false, false);
    }

    fn list_basic_variables(&mut self) {
        self.basic.clear();
        let is_basic = |&variable: &u32| self.status[variable as usize] == BasisStatus::Basic;
        self.basic.extend((0..self.status.len() as u32).filter(is_basic));
    }

    /// Returns to the basis of all logicals.
    pub(super) fn reset_basis(&mut self) {
        let (columns, logicals) = self.status.split_at_mut(self.problem.columns());
        columns.fill(BasisStatus::Free);
        logicals.fill(BasisStatus::Basic);
        self.weights.fill(UNKNOWN_WEIGHT);
        self.list_basic_variables();
        self.forget_factors();
    }

    pub(crate) fn basis(&self) -> Basis {
        Basis {
            status: self.status.clone(),
            weights: self.basic.iter().map(|&variable| (variable, self.weights[variable as usize] as f32)).collect(),
            row_keys: Arc::clone(&self.problem.row_keys),
        }
    }

    pub(crate) fn set_basis(&mut self, basis: &Basis) {
        let keys = &self.problem.row_keys;
        if basis.status.len() != self.status.len() || !(Arc::ptr_eq(&basis.row_keys, keys) || basis.row_keys == *keys) {
            return self.set_basis_of_other_shape(basis);
        }
        self.status.copy_from_slice(&basis.status);
        for &(variable, weight) in &basis.weights {
            self.weights[variable as usize] = f64::from(weight);
        }
        let is_same_set = |basic: &[u32]| {
            basic.len() == basis.weights.len()
                && basic.iter().all(|&variable| basis.status[variable as usize] == BasisStatus::Basic)
        };
        if self.factors_are_current && is_same_set(&self.basic) {
            return;
        }
        self.duals_are_true = false;
        self.factors_are_current = self.saved.is_valid && is_same_set(&self.saved.basic);
        self.saved.is_wanted = !self.factors_are_current;
        if self.factors_are_current {
            self.basic.clone_from(&self.saved.basic);
            self.factorization.factors.copy_from(&self.saved.factors);
        } else {
            self.list_basic_variables();
        }
    }

    /// Matches columns by number and rows by their coefficients. New columns are nonbasic and new rows basic.
    fn set_basis_of_other_shape(&mut self, basis: &Basis) {
        self.reset_basis();
        let (columns, old_columns) = (self.problem.columns(), basis.status.len() - basis.row_keys.len());
        let mut old_weights = vec![UNKNOWN_WEIGHT; basis.status.len()];
        for &(variable, weight) in &basis.weights {
            old_weights[variable as usize] = f64::from(weight);
        }
        let keys = &self.problem.row_keys;
        let shared = keys.iter().zip(basis.row_keys.iter()).take_while(|(new, old)| new == old).count();
        let mut moved: HashMap<u64, usize> = basis.row_keys.iter().copied().zip(0..).skip(shared).collect();
        let rows = keys.iter().enumerate().filter_map(|(row, key)| {
            let old_row = if row < shared { row } else { moved.remove(key)? };
            Some((columns + row, old_columns + old_row))
        });
        for (variable, old) in (0..columns.min(old_columns)).map(|column| (column, column)).chain(rows) {
            self.status[variable] = basis.status[old];
            self.weights[variable] = old_weights[old];
        }
        self.list_basic_variables();
    }

    pub(super) fn save_factors_if_wanted(&mut self) {
        if std::mem::take(&mut self.saved.is_wanted) {
            self.saved.factors.copy_from(&self.factorization.factors);
            self.saved.basic.clone_from(&self.basic);
            self.saved.is_valid = true;
        }
    }

    /// The multipliers, in the caller's units, of the tableau row of a basic column.
    pub(crate) fn tableau_row(&mut self, column: usize) -> Option<Vec<(usize, f64)>> {
        self.prepare(&Watch::default()).ok()?;
        let position = self.basic.iter().position(|&variable| variable as usize == column)?;
        self.compute_inverse_row(position);
        let (column_scale, row_scales) = (self.problem.scale[column], &self.problem.scale[self.problem.columns()..]);
        let mut multipliers: Vec<_> =
            self.inverse_row.entries().map(|(row, value)| (row, value * column_scale / row_scales[row])).collect();
        multipliers.sort_unstable_by_key(|entry| entry.0);
        Some(multipliers)
    }
}
