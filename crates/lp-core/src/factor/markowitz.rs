//! Sparse Gaussian elimination of the kernel, with Markowitz's pivot rule.
//!
//! Among entries that are large enough within their column, the pivot is the one with the least product of other
//! entries in its row and in its column, which bounds the fill. Once the rest is dense it goes to a dense routine.

use super::Factors;
use super::buckets::Buckets;
use super::build::SMALLEST_PIVOT;
use super::dense::DenseKernel;
use crate::limits::{Step, Watch};
use crate::lists::Lists;
use crate::vector::TINY;

/// The search settles for the best pivot in this many rows and columns.
const SEARCH_LENGTH: usize = 4;

const DENSE_SHARE: f64 = 0.5;
const SMALLEST_DENSE: usize = 12;

enum Choice {
    Pivot {
        row: usize,
        position: usize,
    },
    /// This column has vanished: it depends on the pivoted ones.
    Dependent(usize),
}

#[derive(Clone, Debug, Default)]
pub(super) struct Kernel {
    /// The rows of `U` in pivot order, indexed by basis position.
    pub(super) upper_rows: Lists,
    /// The active submatrix by position, and its pattern by row.
    columns: Lists,
    rows: Lists,
    column_buckets: Buckets,
    row_buckets: Buckets,
    entries: usize,
    /// The pivot column divided by the pivot: as a list, and by row.
    multipliers: Vec<(usize, f64)>,
    scattered: Vec<f64>,
    pivot_row: Vec<u32>,
    dense: DenseKernel,
}

impl Kernel {
    /// Pivots on as many of the unpivoted rows and positions of `basis` as its rank allows.
    pub(super) fn eliminate(&mut self, basis: &Lists, threshold: f64, factors: &mut Factors, watch: &Watch) -> Step {
        self.upper_rows.clear();
        let mut rows_left = factors.row_slot.len() - factors.slot_row.len();
        let mut columns_left = basis.count() - factors.slot_row.len();
        if rows_left == 0 || columns_left == 0 {
            return Ok(());
        }
        self.load(basis, factors, watch)?;
        let mut meter = 0;
        while rows_left > 0 && columns_left > 0 {
            if rows_left >= SMALLEST_DENSE && self.entries as f64 > DENSE_SHARE * (rows_left * columns_left) as f64 {
                return self.dense.eliminate(&self.columns, factors, &mut self.upper_rows, watch);
            }
            match self.choose(rows_left.max(columns_left), threshold) {
                Some(Choice::Pivot { row, position }) => {
                    let work = self.pivot(row, position, factors);
                    factors.build_work += 200 + 4 * work;
                    watch.charge(&mut meter, 20 + work)?;
                    rows_left -= 1;
                }
                Some(Choice::Dependent(position)) => self.discard(position),
                None => break,
            }
            columns_left -= 1;
        }
        Ok(())
    }

    fn load(&mut self, basis: &Lists, factors: &Factors, watch: &Watch) -> Step {
        let (rows, positions) = (factors.row_slot.len(), basis.count());
        self.columns.clear();
        self.column_buckets.reset(positions, rows);
        for position in 0..positions {
            let is_active = !factors.position_has_pivot(position);
            if is_active {
                for (row, value) in basis.entries(position).filter(|entry| !factors.row_has_pivot(entry.0)) {
                    self.columns.append(row, value);
                }
            }
            self.columns.close();
            if is_active {
                self.column_buckets.insert(position, self.columns.length(position));
            }
        }
        self.entries = self.columns.storage();
        self.rows.transpose_from(&self.columns, rows, 4, watch)?;
        self.row_buckets.reset(rows, positions);
        for row in (0..rows).filter(|&row| !factors.row_has_pivot(row)) {
            self.row_buckets.insert(row, self.rows.length(row));
        }
        self.scattered.resize(rows, 0.0);
        Ok(())
    }

    fn largest_in_column(&self, position: usize) -> f64 {
        self.columns
            .get(position)
            .1
            .iter()
            .fold(0.0, |largest, value| if value.abs() > largest { value.abs() } else { largest })
    }

    /// Searches the shortest columns and rows for the stable pivot that risks the least fill.
    fn choose(&self, largest_count: usize, threshold: f64) -> Option<Choice> {
        let (mut best, mut least_fill, mut searched) = (None, usize::MAX, 0);
        for count in 1..=largest_count {
            for position in self.column_buckets.with_count(count) {
                let largest = self.largest_in_column(position);
                if largest < SMALLEST_PIVOT {
                    return Some(Choice::Dependent(position));
                }
                for (row, value) in self.columns.entries(position) {
                    let fill = (count - 1) * (self.rows.length(row) - 1);
                    if fill < least_fill && value.abs() >= threshold * largest {
                        (best, least_fill) = (Some(Choice::Pivot { row, position }), fill);
                    }
                }
                searched += 1;
                if searched >= SEARCH_LENGTH || least_fill <= (count - 1) * (count - 1) {
                    return best;
                }
            }
            for row in self.row_buckets.with_count(count) {
                for (position, _) in self.rows.entries(row) {
                    let fill = (count - 1) * (self.columns.length(position) - 1);
                    if fill < least_fill {
                        let smallest = SMALLEST_PIVOT.max(threshold * self.largest_in_column(position));
                        if self.columns.entries(position).any(|entry| entry.0 == row && entry.1.abs() >= smallest) {
                            (best, least_fill) = (Some(Choice::Pivot { row, position }), fill);
                        }
                    }
                }
                searched += 1;
                if best.is_some() && (searched >= SEARCH_LENGTH || least_fill <= count * (count - 1)) {
                    return best;
                }
            }
        }
        best
    }

    fn discard(&mut self, position: usize) {
        for (row, _) in self.columns.entries(position) {
            self.rows.remove(row, position);
            self.row_buckets.recount(row, self.rows.length(row));
        }
        self.entries -= self.columns.length(position);
        self.columns.empty(position);
        self.column_buckets.remove(position);
    }

    /// Eliminates one row and column, and returns the operations spent.
    fn pivot(&mut self, pivot_row: usize, pivot_position: usize, factors: &mut Factors) -> usize {
        self.entries -= self.columns.length(pivot_position) + self.rows.length(pivot_row) - 1;
        let pivot = self.columns.remove(pivot_position, pivot_row);
        self.multipliers.clear();
        for (row, value) in self.columns.entries(pivot_position) {
            self.rows.remove(row, pivot_position);
            if value.abs() > TINY {
                self.multipliers.push((row, value / pivot));
                factors.lower_columns.append(row, value / pivot);
            }
        }
        factors.record_pivot(pivot_row, pivot_position, pivot);
        self.column_buckets.remove(pivot_position);
        self.row_buckets.remove(pivot_row);

        self.pivot_row.clear();
        self.pivot_row.extend(self.rows.get(pivot_row).0.iter().filter(|&&other| other as usize != pivot_position));
        let mut work = 0;
        for entry in 0..self.pivot_row.len() {
            let position = self.pivot_row[entry] as usize;
            let value = self.columns.remove(position, pivot_row);
            if value.abs() > TINY {
                self.upper_rows.append(position, value);
                self.subtract_multipliers(position, value);
            }
            work += self.columns.length(position) + self.multipliers.len();
            self.column_buckets.recount(position, self.columns.length(position));
        }
        self.upper_rows.close();
        for (row, _) in self.columns.entries(pivot_position) {
            self.row_buckets.recount(row, self.rows.length(row));
        }
        self.columns.empty(pivot_position);
        work
    }

    /// Subtracts `factor` times the multipliers from a column.
    #[inline]
    fn subtract_multipliers(&mut self, position: usize, factor: f64) {
        if self.multipliers.is_empty() {
            return;
        }
        for &(row, multiplier) in &self.multipliers {
            self.scattered[row] = multiplier;
        }
        let (rows, values) = self.columns.get_mut(position);
        for (&row, value) in rows.iter().zip(values) {
            *value -= factor * std::mem::take(&mut self.scattered[row as usize]);
        }
        // The multipliers that no entry took are the fill.
        for &(row, multiplier) in &self.multipliers {
            if std::mem::take(&mut self.scattered[row]) != 0.0 {
                self.columns.push(position, row, -factor * multiplier);
                self.rows.push(row, position, 0.0);
                self.entries += 1;
            }
        }
    }
}
