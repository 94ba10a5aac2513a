//! The least loss on a given set of columns.

use crate::active_set;
use crate::algebra::{PivotedQr, Reflections, dot};
use crate::problem::Problem;

/// Coefficients for some columns, and their loss.
#[derive(Clone, Debug)]
pub(crate) struct Fit {
    pub(crate) columns: Vec<usize>,
    pub(crate) values: Vec<f64>,
    pub(crate) loss: f64,
    /// False if the work was cut short: the values are then within their bounds, but may not be the best.
    pub(crate) converged: bool,
}

impl Fit {
    /// Computes the loss of the values.
    pub(crate) fn at(problem: &Problem, columns: &[usize], values: Vec<f64>, converged: bool) -> Self {
        let residual = problem.residual(columns.iter().copied().zip(values.iter().copied()));
        let loss = problem.offset + 0.5 * dot(&residual, &residual) + problem.ridge * dot(&values, &values);
        Self { columns: columns.to_vec(), values, loss, converged }
    }

    /// The best coefficients for the columns of these units.
    pub(crate) fn of(problem: &Problem, units: &[usize]) -> Self {
        let mut columns = problem.columns_of(units);
        columns.sort_unstable();
        // With more columns than rows and no ridge, the unbounded fit is one of many and rarely within bounds.
        if !problem.bounded || problem.ridge > 0.0 || columns.len() <= problem.rows {
            let is_wide = problem.ridge > 0.0 && columns.len() > 2 * problem.rows;
            let fit = if is_wide { wide_ridge(problem, &columns) } else { unbounded(problem, &columns) };
            let within = |fit: &Self| fit.entries().all(|(j, value)| problem.clip(j, value) == value);
            if let Some(fit) = fit.filter(within) {
                return fit;
            }
        }
        active_set::fit(problem, &columns)
    }

    pub(crate) fn entries(&self) -> impl Iterator<Item = (usize, f64)> + '_ {
        self.columns.iter().copied().zip(self.values.iter().copied())
    }
}

/// Least squares by pivoted QR. Columns that depend on the others get the value 0.
fn unbounded(problem: &Problem, columns: &[usize]) -> Option<Fit> {
    let rows = problem.rows + if problem.ridge > 0.0 { columns.len() } else { 0 };
    let mut stacked = vec![0.0; rows * columns.len()];
    for (position, &j) in columns.iter().enumerate() {
        stacked[position * rows..][..problem.rows].copy_from_slice(problem.column(j));
        if problem.ridge > 0.0 {
            stacked[position * rows + problem.rows + position] = problem.ridge_entry();
        }
    }
    let noise: Vec<f64> = columns.iter().map(|&j| problem.noise[j]).collect();
    let PivotedQr { factors, pivots } = PivotedQr::new(rows, &mut stacked, &noise, problem.stop)?;
    let mut target = problem.target.clone();
    target.resize(rows, 0.0);
    factors.reduce(&mut target);
    let mut values = vec![0.0; columns.len()];
    pivots.iter().zip(factors.solve(&target)).for_each(|(&position, value)| values[position] = value);
    let left = &target[factors.rank()..];
    Some(Fit { columns: columns.to_vec(), values, loss: problem.offset + 0.5 * dot(left, left), converged: true })
}

/// Ridge regression on many more columns than rows, as the shortest solution of `[A cI] (x, s) = b`
/// with `c` the ridge entry. That factors the transpose, at a cost linear in the columns.
fn wide_ridge(problem: &Problem, columns: &[usize]) -> Option<Fit> {
    // Reflections are accurate on rows of very different scales when the largest come first.
    let mut order: Vec<usize> = (0..columns.len()).collect();
    order.sort_by(|&a, &b| problem.norms[columns[b]].total_cmp(&problem.norms[columns[a]]));
    let length = columns.len() + problem.rows;
    let mut factors = Reflections::new(length);
    for row in 0..problem.rows {
        if (problem.stop)() {
            return None;
        }
        let mut transposed: Vec<f64> = order.iter().map(|&position| problem.column(columns[position])[row]).collect();
        transposed.resize(length, 0.0);
        transposed[columns.len() + row] = problem.ridge_entry();
        factors.reduce(&mut transposed);
        if !factors.push(&transposed, 0.0) {
            return None;
        }
    }
    let mut solution = problem.target.clone();
    factors.solve_transposed(&mut solution, 0);
    solution.resize(length, 0.0);
    factors.restore(&mut solution);
    let mut values = vec![0.0; columns.len()];
    order.iter().zip(solution).for_each(|(&position, value)| values[position] = value);
    Some(Fit::at(problem, columns, values, true))
}
