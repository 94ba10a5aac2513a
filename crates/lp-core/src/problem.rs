//! The data of a linear program, in the form `Ax - s = 0` with bounds on `x` and `s`.
//!
//! A *variable* is a column `j < n`, or the logical `n + i` that holds the activity of row `i`. Costs and bounds are
//! kept as given. The matrix is kept scaled by powers of two, which loses no digit, so a check on the scaled matrix
//! is a check on the caller's.

use std::sync::Arc;

use crate::limits::{Step, Watch};
use crate::lists::Lists;
use crate::vector::{SparseVector, remove_positions};

/// A bound of this size or more is no bound.
const INFINITE_BOUND: f64 = 1e30;

#[derive(Clone, Debug, Default)]
pub(crate) struct Problem {
    /// By column.
    pub(crate) cost: Vec<f64>,
    /// By variable.
    pub(crate) lower: Vec<f64>,
    pub(crate) upper: Vec<f64>,
    /// By variable: the caller's value is this times the scaled one.
    pub(crate) scale: Vec<f64>,
    /// The scaled rows, each in ascending order.
    pub(crate) by_row: Lists,
    /// The scaled columns; current after [`Self::prepare`].
    pub(crate) by_column: Lists,
    /// A hash of each row's entries, by which a saved basis recognises its rows.
    pub(crate) row_keys: Arc<Vec<u64>>,
    /// By row: whether a coefficient was NaN or infinite.
    pub(crate) row_is_invalid: Vec<bool>,
    /// The nonzeros at the time the column scales were chosen.
    pub(crate) scaled_nonzeros: usize,
    columns_are_current: bool,
    sorted: Vec<(usize, f64)>,
}

impl Problem {
    #[inline]
    pub(crate) fn columns(&self) -> usize {
        self.cost.len()
    }

    #[inline]
    pub(crate) fn rows(&self) -> usize {
        self.by_row.count()
    }

    #[inline]
    pub(crate) fn variables(&self) -> usize {
        self.lower.len()
    }

    pub(crate) fn add_column(&mut self, cost: f64, lower: f64, upper: f64) {
        let column = self.columns();
        self.cost.push(cost);
        self.lower.insert(column, 0.0);
        self.upper.insert(column, 0.0);
        self.scale.insert(column, 1.0);
        self.set_bounds(column, lower, upper);
        self.columns_are_current = false;
    }

    pub(crate) fn add_row(&mut self, entries: &[(usize, f64)], lower: f64, upper: f64) {
        let columns = self.columns();
        assert!(entries.iter().all(|entry| entry.0 < columns), "a row refers to a column that does not exist");
        self.sorted.clear();
        self.sorted.extend_from_slice(entries);
        self.sorted.sort_unstable_by_key(|entry| entry.0);
        self.sorted.dedup_by(|next, kept| {
            let repeated = next.0 == kept.0;
            if repeated {
                kept.1 += next.1;
            }
            repeated
        });
        self.row_is_invalid.push(self.sorted.iter().any(|entry| !entry.1.is_finite()));
        let mut key = 0_u64;
        for &(column, value) in self.sorted.iter().filter(|entry| entry.1 != 0.0 && entry.1.is_finite()) {
            self.by_row.append(column, value * self.scale[column]);
            key = (key.rotate_left(23) ^ value.to_bits() ^ column as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        }
        self.by_row.close();
        Arc::make_mut(&mut self.row_keys).push(key);
        self.lower.push(0.0);
        self.upper.push(0.0);
        self.scale.push(1.0);
        self.set_bounds(self.variables() - 1, lower, upper);
        self.equilibrate_row(self.rows() - 1);
        self.columns_are_current = false;
    }

    pub(crate) fn remove_rows(&mut self, rows: &[usize]) {
        let columns = self.columns();
        self.by_row.remove_lists(rows);
        remove_positions(Arc::make_mut(&mut self.row_keys), 0, rows);
        remove_positions(&mut self.row_is_invalid, 0, rows);
        for data in [&mut self.lower, &mut self.upper, &mut self.scale] {
            remove_positions(data, columns, rows);
        }
        self.columns_are_current = false;
    }

    pub(crate) fn set_bounds(&mut self, variable: usize, lower: f64, upper: f64) {
        self.lower[variable] = if lower <= -INFINITE_BOUND { f64::NEG_INFINITY } else { lower };
        self.upper[variable] = if upper >= INFINITE_BOUND { f64::INFINITY } else { upper };
    }

    /// Whether all the data are numbers, and all but the bounds finite.
    pub(crate) fn is_valid(&self) -> bool {
        // Folds without an early exit are vectorised.
        let bounds = self.lower.iter().zip(&self.upper).fold(true, |ok, (l, u)| ok & !l.is_nan() & !u.is_nan());
        let costs = self.cost.iter().fold(true, |ok, cost| ok & cost.is_finite());
        bounds && costs && !self.row_is_invalid.contains(&true)
    }

    /// Whether the bounds of some variable admit no number.
    pub(crate) fn has_empty_range(&self) -> bool {
        let is_empty = |lower: f64, upper: f64| (lower > upper) | (lower > f64::MAX) | (upper < f64::MIN);
        self.lower.iter().zip(&self.upper).fold(false, |any, (&lower, &upper)| any | is_empty(lower, upper))
    }

    /// Brings the column-wise copy up to date.
    pub(crate) fn prepare(&mut self, watch: &Watch) -> Step {
        if !self.columns_are_current {
            self.by_column.transpose_from(&self.by_row, self.cost.len(), 0, watch)?;
            self.columns_are_current = true;
        }
        Ok(())
    }

    pub(crate) fn forget_columns(&mut self) {
        self.columns_are_current = false;
    }

    /// Adds `factor` times the variable's column of `[A, -I]` to `target`.
    #[inline]
    pub(crate) fn add_column_to(&self, variable: usize, factor: f64, target: &mut SparseVector) {
        match variable.checked_sub(self.columns()) {
            Some(row) => target.add(row, -factor),
            None => self.by_column.entries(variable).for_each(|(row, value)| target.add(row, factor * value)),
        }
    }

    /// Adds `factor` times a row to `target`, which has one entry per column.
    #[inline]
    pub(crate) fn add_row_to(&self, row: usize, factor: f64, target: &mut [f64]) {
        let (columns, values) = self.by_row.get(row);
        if columns.len() >= 32
            && let [first, .., last] = *columns
            && (last - first) as usize + 1 == columns.len()
        {
            // A row without gaps needs no indices, and the loop is vectorised.
            for (sum, value) in target[first as usize..].iter_mut().zip(values) {
                *sum += factor * value;
            }
        } else {
            for (&column, value) in columns.iter().zip(values) {
                target[column as usize] += factor * value;
            }
        }
    }
}
