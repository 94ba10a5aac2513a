//! The public face of the solver: edits, solves, and answers in the caller's units.

use crate::basis::{Basis, BasisStatus};
use crate::limits::{Limits, Status};
use crate::simplex::Simplex;
use crate::vector::remove_positions;

/// A linear program `min c'x` with bounds on `x` and on `Ax`, and the state of its last solve.
///
/// A missing bound is an infinity; so is any bound of size `1e30` or more. The answers are those of the last solve
/// and always have one entry per column or row. Like a slice, every method panics on an index that does not exist.
#[derive(Clone, Debug, Default)]
pub struct Lp {
    simplex: Simplex,
    objective: f64,
    values: Vec<f64>,
    reduced_costs: Vec<f64>,
    activities: Vec<f64>,
    duals: Vec<f64>,
    ray: Vec<f64>,
    has_ray: bool,
}

impl Lp {
    /// A program with no columns and no rows.
    pub fn new() -> Self {
        Self::default()
    }

    /// The number of rows.
    pub fn rows(&self) -> usize {
        self.simplex.problem.rows()
    }

    /// The number of columns.
    pub fn columns(&self) -> usize {
        self.simplex.problem.columns()
    }

    /// Adds a column that is in no row yet, and returns its index.
    pub fn add_column(&mut self, cost: f64, lower: f64, upper: f64) -> usize {
        self.simplex.add_column(cost, lower, upper);
        self.values.push(0.0);
        self.reduced_costs.push(cost);
        self.columns() - 1
    }

    /// Adds the row `lower <= sum(value * x[column]) <= upper`, and returns its index. The entries may come in any
    /// order, and repeated columns are summed.
    pub fn add_row(&mut self, entries: &[(usize, f64)], lower: f64, upper: f64) -> usize {
        self.simplex.add_row(entries, lower, upper);
        self.activities.push(entries.iter().map(|&(column, value)| value * self.values[column]).sum());
        self.duals.push(0.0);
        self.has_ray = false;
        self.rows() - 1
    }

    /// Removes rows; the rest keep their order. The basis survives best if the removed rows are basic.
    ///
    /// # Panics
    /// If `rows` is not strictly ascending.
    pub fn remove_rows(&mut self, rows: &[usize]) {
        let Some(&last) = rows.last() else { return };
        assert!(rows.is_sorted_by(|a, b| a < b), "the rows to remove must be strictly ascending");
        self.logical(last);
        self.simplex.remove_rows(rows);
        remove_positions(&mut self.activities, 0, rows);
        remove_positions(&mut self.duals, 0, rows);
        self.has_ray = false;
    }

    /// Sets the bounds of a column.
    pub fn set_bounds(&mut self, column: usize, lower: f64, upper: f64) {
        self.simplex.problem.set_bounds(self.structural(column), lower, upper);
    }

    /// Sets the bounds of a row.
    pub fn set_row_bounds(&mut self, row: usize, lower: f64, upper: f64) {
        self.simplex.problem.set_bounds(self.logical(row), lower, upper);
    }

    /// Sets the cost of a column.
    pub fn set_cost(&mut self, column: usize, cost: f64) {
        self.simplex.set_cost(column, cost);
    }

    /// The lower and upper bound of a column.
    pub fn bounds(&self, column: usize) -> (f64, f64) {
        let variable = self.structural(column);
        (self.simplex.problem.lower[variable], self.simplex.problem.upper[variable])
    }

    /// The lower and upper bound of a row.
    pub fn row_bounds(&self, row: usize) -> (f64, f64) {
        let variable = self.logical(row);
        (self.simplex.problem.lower[variable], self.simplex.problem.upper[variable])
    }

    /// The cost of a column.
    pub fn cost(&self, column: usize) -> f64 {
        self.simplex.problem.cost[column]
    }

    /// Solves the program, starting from the current basis. A solve that met a limit can be continued by another.
    pub fn solve(&mut self, limits: &Limits) -> Status {
        self.has_ray = false;
        self.objective = f64::NEG_INFINITY;
        if !self.simplex.problem.is_valid() {
            return Status::Trouble;
        }
        if self.simplex.problem.has_empty_range() {
            self.objective = f64::INFINITY;
            return Status::Infeasible;
        }
        let status = self.simplex.solve(limits);
        if !matches!(status, Status::Stopped | Status::Trouble) {
            self.unscale_answer(status);
        }
        status
    }

    fn unscale_answer(&mut self, status: Status) {
        let Simplex { problem, values, proof, cost_scale, objective, .. } = &self.simplex;
        let columns = problem.columns();
        let (column_scales, row_scales) = problem.scale.split_at(columns);
        let unscale_values = |target: &mut Vec<f64>, scaled: &[f64], scales: &[f64]| {
            target.clear();
            target.extend(scaled.iter().zip(scales).map(|(value, scale)| value * scale));
        };
        let unscale_duals = |target: &mut Vec<f64>, scaled: &[f64], scales: &[f64]| {
            target.clear();
            target.extend(scaled.iter().zip(scales).map(|(dual, scale)| dual / (scale * cost_scale)));
        };
        unscale_values(&mut self.values, values, column_scales);
        unscale_values(&mut self.activities, &values[columns..], row_scales);
        if status == Status::Infeasible {
            unscale_duals(&mut self.ray, &proof[columns..], row_scales);
            let largest = self.ray.iter().fold(0.0, |largest, multiplier| multiplier.abs().max(largest));
            self.ray.iter_mut().for_each(|multiplier| *multiplier /= largest);
            (self.has_ray, self.objective) = (true, f64::INFINITY);
            return;
        }
        unscale_duals(&mut self.reduced_costs, proof, column_scales);
        unscale_duals(&mut self.duals, &proof[columns..], row_scales);
        if status != Status::Unbounded {
            self.objective = objective / cost_scale;
        }
    }

    /// The optimum; after [`Status::Cutoff`] the proven bound; after [`Status::IterationLimit`] the cost of the
    /// current basic solution, which is only an estimate. Plus infinity if infeasible, and otherwise minus infinity.
    pub fn objective(&self) -> f64 {
        self.objective
    }

    /// The value of each column. After a cutoff or an iteration limit they are a basic solution, not a feasible one.
    pub fn values(&self) -> &[f64] {
        &self.values
    }

    /// The activity of each row at [`Self::values`].
    pub fn row_activities(&self) -> &[f64] {
        &self.activities
    }

    /// The multiplier `y` of each row: positive at a row's lower bound, negative at its upper bound. They belong to
    /// the true costs, also after a cutoff or an iteration limit.
    pub fn duals(&self) -> &[f64] {
        &self.duals
    }

    /// The reduced costs `c - A'y`.
    pub fn reduced_costs(&self) -> &[f64] {
        &self.reduced_costs
    }

    /// After [`Status::Infeasible`], row multipliers `y` with the signs of [`Self::duals`], such that the least value
    /// of `y's - y'Ax` over the bounds of the activities `s` and of `x` is positive. `None` if the bounds of one column
    /// or row already contradict each other.
    pub fn farkas_ray(&self) -> Option<&[f64]> {
        self.has_ray.then_some(&self.ray)
    }

    /// The iterations of all solves so far.
    pub fn iterations(&self) -> u64 {
        self.simplex.iterations
    }

    /// The current basis.
    pub fn basis(&self) -> Basis {
        self.simplex.basis()
    }

    /// Makes `basis` the start of the next solve. One that no longer fits, or is singular, is repaired.
    pub fn set_basis(&mut self, basis: &Basis) {
        self.simplex.set_basis(basis);
    }

    /// Where a column stands in the current basis.
    pub fn column_status(&self, column: usize) -> BasisStatus {
        self.simplex.status[self.structural(column)]
    }

    /// Where the activity of a row stands in the current basis.
    pub fn row_status(&self, row: usize) -> BasisStatus {
        self.simplex.status[self.logical(row)]
    }

    /// The multipliers `(row, y)` of the tableau row of a column, or `None` if it is not basic. The sum `y'A` is 1 at
    /// that column and 0 at every other basic one, and basic rows have no multiplier.
    pub fn tableau_row(&mut self, basic_column: usize) -> Option<Vec<(usize, f64)>> {
        self.simplex.tableau_row(self.structural(basic_column))
    }

    fn structural(&self, column: usize) -> usize {
        assert!(column < self.columns(), "column {column} does not exist");
        column
    }

    fn logical(&self, row: usize) -> usize {
        assert!(row < self.rows(), "row {row} does not exist");
        self.columns() + row
    }
}
