//! One row of the tableau, computed from the rows of the matrix that its multipliers touch.

use super::Motion;
use crate::problem::Problem;
use crate::vector::{SparseVector, TINY};

#[derive(Clone, Debug, Default)]
pub(super) struct PivotRow {
    /// Its first `count` items are the movable variables with their entries.
    packed: Vec<(u32, f64)>,
    count: usize,
    /// By column; all zero between calls.
    sums: Vec<f64>,
}

impl PivotRow {
    #[inline]
    pub(super) fn entries(&self) -> &[(u32, f64)] {
        &self.packed[..self.count]
    }

    /// Computes `multipliers' [A, -I]` for the variables that can move.
    pub(super) fn compute(&mut self, problem: &Problem, multipliers: &SparseVector, motion: &[Motion]) {
        let columns = problem.columns();
        self.sums.resize(columns, 0.0);
        self.packed.resize(problem.variables() + 1, (0, 0.0));
        let (packed, sums) = (self.packed.as_mut_slice(), self.sums.as_mut_slice());
        let mut count = 0;
        // Whether an entry is kept is unpredictable, so it is always written and the count decides.
        let mut keep = |variable: usize, value: f64| {
            packed[count] = (variable as u32, value);
            count += usize::from((value.abs() > TINY) & (motion[variable] != Motion::Still));
        };
        let mut work = 0;
        for (row, multiplier) in multipliers.entries() {
            problem.add_row_to(row, multiplier, sums);
            work += problem.by_row.length(row);
            keep(columns + row, -multiplier);
        }
        if 2 * work < columns {
            for &row in &multipliers.pattern {
                for &column in problem.by_row.get(row as usize).0 {
                    keep(column as usize, std::mem::take(&mut sums[column as usize]));
                }
            }
        } else {
            for (column, sum) in sums.iter_mut().enumerate() {
                keep(column, std::mem::take(sum));
            }
        }
        self.count = count;
    }
}
