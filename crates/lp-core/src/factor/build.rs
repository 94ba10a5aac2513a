//! Factorising a basis: logicals and singletons first, as they cause no fill, then the kernel that remains.
//!
//! The columns may be dependent, or too few or too many. The factorisation then names the columns and rows without
//! a pivot, so that the caller can swap the former for the logicals of the latter.

use super::Factors;
use super::markowitz::Kernel;
use crate::limits::{Step, Watch};
use crate::lists::Lists;
use crate::problem::Problem;

/// An entry below this size is no pivot.
pub(super) const SMALLEST_PIVOT: f64 = 1e-11;

/// The slot of a row or position that has no pivot yet.
pub(super) const UNPIVOTED: u32 = u32::MAX;

impl Factors {
    /// Gives the next slot to a pivot, and closes that slot's column of `L`.
    #[inline]
    pub(super) fn record_pivot(&mut self, row: usize, position: usize, pivot: f64) {
        let slot = self.slot_row.len() as u32;
        self.row_slot[row] = slot;
        self.position_slot[position] = slot;
        self.slot_row.push(row as u32);
        self.slot_position.push(position as u32);
        self.inverse_pivot.push(pivot.recip());
        self.lower_columns.close();
    }

    #[inline]
    pub(crate) fn row_has_pivot(&self, row: usize) -> bool {
        self.row_slot[row] != UNPIVOTED
    }

    #[inline]
    pub(crate) fn position_has_pivot(&self, position: usize) -> bool {
        self.position_slot[position] != UNPIVOTED
    }

    fn reset(&mut self, rows: usize, positions: usize) {
        for (slots, length) in [(&mut self.row_slot, rows), (&mut self.position_slot, positions)] {
            slots.clear();
            slots.resize(length, UNPIVOTED);
        }
        self.slot_row.clear();
        self.slot_position.clear();
        self.inverse_pivot.clear();
        self.lower_columns.clear();
        self.upper_columns.clear();
        self.retired.clear();
        self.transformations.clear();
        (self.build_work, self.added_entries, self.wasted_work) = (0, 0, 0);
    }
}

/// The work space of the factorisation.
#[derive(Clone, Debug, Default)]
pub(crate) struct Builder {
    /// The basis without the rows of its logicals, by position and by row.
    columns: Lists,
    rows: Lists,
    counts: Vec<u32>,
    singletons: Vec<u32>,
    kernel: Kernel,
}

impl Builder {
    /// Factorises the columns of the variables `basic`, and returns whether they are a basis. A pivot is at least
    /// `threshold` times the largest entry of its column.
    pub(crate) fn factorize(
        &mut self,
        problem: &Problem,
        basic: &[u32],
        threshold: f64,
        factors: &mut Factors,
        watch: &Watch,
    ) -> Step<bool> {
        factors.reset(problem.rows(), basic.len());
        self.pivot_on_logicals(problem, basic, factors, watch)?;
        self.pivot_on_column_singletons(factors);
        factors.first_lower = factors.slot_row.len();
        self.pivot_on_row_singletons(factors);
        let first_kernel = factors.slot_row.len();
        self.kernel.eliminate(&self.columns, threshold, factors, watch)?;
        if factors.slot_row.len() < problem.rows().max(basic.len()) {
            return Ok(false);
        }
        self.assemble(problem, basic, first_kernel, factors, watch)?;
        Ok(true)
    }

    fn pivot_on_logicals(&mut self, problem: &Problem, basic: &[u32], factors: &mut Factors, watch: &Watch) -> Step {
        for (position, &variable) in basic.iter().enumerate() {
            if let Some(row) = (variable as usize).checked_sub(problem.columns()) {
                factors.record_pivot(row, position, -1.0);
            }
        }
        self.columns.clear();
        for &variable in basic {
            if (variable as usize) < problem.columns() {
                for (row, value) in problem.by_column.entries(variable as usize) {
                    if !factors.row_has_pivot(row) {
                        self.columns.append(row, value);
                    }
                }
            }
            self.columns.close();
        }
        self.rows.transpose_from(&self.columns, problem.rows(), 0, watch)
    }

    fn pivot_on_column_singletons(&mut self, factors: &mut Factors) {
        self.counts.clear();
        self.counts.extend((0..self.columns.count()).map(|position| self.columns.length(position) as u32));
        self.singletons.extend((0..self.counts.len() as u32).filter(|&position| self.counts[position as usize] == 1));
        while let Some(position) = self.singletons.pop() {
            let entry = self.columns.entries(position as usize).find(|entry| !factors.row_has_pivot(entry.0));
            let Some((row, pivot)) = entry.filter(|entry| entry.1.abs() >= SMALLEST_PIVOT) else { continue };
            factors.record_pivot(row, position as usize, pivot);
            for &other in self.rows.get(row).0 {
                self.counts[other as usize] -= 1;
                if self.counts[other as usize] == 1 {
                    self.singletons.push(other);
                }
            }
        }
    }

    fn pivot_on_row_singletons(&mut self, factors: &mut Factors) {
        self.counts.clear();
        self.counts.extend((0..self.rows.count()).map(|row| self.rows.length(row) as u32));
        let is_singleton = |&row: &u32| self.counts[row as usize] == 1 && !factors.row_has_pivot(row as usize);
        self.singletons.extend((0..self.counts.len() as u32).filter(is_singleton));
        while let Some(row) = self.singletons.pop() {
            let row = row as usize;
            let entry = self.rows.entries(row).find(|entry| !factors.position_has_pivot(entry.0));
            let Some((position, pivot)) = entry.filter(|entry| entry.1.abs() >= SMALLEST_PIVOT) else { continue };
            for (other, value) in self.columns.entries(position) {
                if other != row && !factors.row_has_pivot(other) {
                    factors.lower_columns.append(other, value / pivot);
                    self.counts[other] -= 1;
                    if self.counts[other] == 1 {
                        self.singletons.push(other as u32);
                    }
                }
            }
            factors.record_pivot(row, position, pivot);
        }
    }

    /// Renumbers `L` and `U` by slot, and stores each both by column and by row.
    fn assemble(
        &mut self,
        problem: &Problem,
        basic: &[u32],
        first_kernel: usize,
        factors: &mut Factors,
        watch: &Watch,
    ) -> Step {
        let rows = problem.rows();
        factors.lower_columns.rename(&factors.row_slot);
        factors.lower_rows.transpose_from(&factors.lower_columns, rows, 0, watch)?;

        self.columns.transpose_from(&self.kernel.upper_rows, rows, 0, watch)?;
        for slot in 0..rows {
            let position = factors.slot_position[slot] as usize;
            let variable = basic[position] as usize;
            if variable < problem.columns() {
                // Elimination never changed the rows that were pivoted before `L` begins.
                let untouched = slot.min(factors.first_lower);
                for (row, value) in problem.by_column.entries(variable) {
                    if (factors.row_slot[row] as usize) < untouched {
                        factors.upper_columns.append(factors.row_slot[row] as usize, value);
                    }
                }
                for (kernel_row, value) in self.columns.entries(position) {
                    factors.upper_columns.append(first_kernel + kernel_row, value);
                }
            }
            factors.upper_columns.close();
        }
        factors.upper_rows.transpose_from(&factors.upper_columns, rows, 4, watch)?;
        factors.list_steps();
        let entries = factors.lower_columns.storage() + factors.upper_columns.storage();
        factors.build_work += 2000 + 60 * rows + 30 * entries + 3 * problem.by_row.storage();
        Ok(())
    }
}
