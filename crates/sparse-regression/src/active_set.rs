//! Least squares within bounds, by the active-set method of Lawson and Hanson.
//!
//! The *basis* holds the columns that are fitted freely; the others rest at a bound or at their
//! starting value. A column whose gradient points into its interval joins the basis. If the new fit
//! leaves the box, the step ends at the boundary and the columns that reached it leave.

use crate::algebra::{Reflections, dots, norm};
use crate::fit::Fit;
use crate::problem::Problem;

/// A fit with a smaller basis is quick, and looks for a stop only every few steps.
const LARGE_BASIS: usize = 32;

struct ActiveSet<'a> {
    problem: &'a Problem<'a>,
    columns: &'a [usize],
    values: Vec<f64>,
    /// Positions in `columns`. The ridge row of the t-th is row `problem.rows + t`.
    basis: Vec<usize>,
    in_basis: Vec<bool>,
    factors: Reflections,
    rows: usize,
}

/// The best coefficients within the bounds.
pub(crate) fn fit(problem: &Problem, columns: &[usize]) -> Fit {
    let rows = problem.rows + if problem.ridge > 0.0 { columns.len() } else { 0 };
    let mut state = ActiveSet {
        problem,
        columns,
        values: columns.iter().map(|&j| problem.clip(j, 0.0)).collect(),
        basis: Vec::new(),
        in_basis: vec![false; columns.len()],
        factors: Reflections::new(rows),
        rows,
    };
    match state.minimise() {
        Some(loss) => Fit { columns: columns.to_vec(), values: state.values, loss, converged: true },
        None => Fit::at(problem, columns, state.values, false),
    }
}

/// Each method that returns an `Option` gives `None` at a stop, and leaves the values within their bounds.
impl ActiveSet<'_> {
    /// The least loss; also `None` if the steps run out.
    fn minimise(&mut self) -> Option<f64> {
        let problem = self.problem;
        for step in 0..10 * self.columns.len() + 100 {
            if step % 8 == 7 && (problem.stop)() {
                break;
            }
            let mut target = self.reduced_target();
            target[..self.basis.len()].fill(0.0);
            self.factors.restore(&mut target);
            let length = norm(&target);
            if length <= 0.25 * problem.resolution || !self.admit_best(&target[..problem.rows], length)? {
                // The factors give the loss of large coefficients without the cancellation of forming Ax.
                let resting = (0..self.columns.len()).filter(|&position| !self.in_basis[position]);
                let ridge: f64 = resting.map(|position| problem.ridge * self.values[position].powi(2)).sum();
                return Some(problem.offset + 0.5 * length * length + ridge);
            }
            while !self.step()? {}
        }
        None
    }

    /// What the resting columns leave of the target, multiplied by Q'.
    fn reduced_target(&self) -> Vec<f64> {
        let resting = (0..self.columns.len()).filter(|&position| !self.in_basis[position]);
        let mut target = self.problem.residual(resting.map(|position| (self.columns[position], self.values[position])));
        target.resize(self.rows, 0.0);
        self.factors.reduce(&mut target);
        target
    }

    /// Adds the steepest column that is independent of the basis and would move the way its gradient points.
    fn admit_best(&mut self, residual: &[f64], length: f64) -> Option<bool> {
        let (problem, columns) = (self.problem, self.columns);
        let mut candidates = Vec::new();
        let consider = |position: usize, product: f64| {
            let (j, value) = (columns[position], self.values[position]);
            let slope = product - 2.0 * problem.ridge * value;
            let can_move = if slope > 0.0 { value < problem.upper[j] } else { value > problem.lower[j] };
            if !self.in_basis[position] && can_move && slope.abs() > 0.01 * problem.noise[j] * length {
                candidates.push((slope / problem.curvature(j).sqrt(), position));
            }
        };
        dots(residual, columns.len(), |position| problem.column(columns[position]), consider);
        candidates.sort_by(|a, b| b.0.abs().total_cmp(&a.0.abs()));
        for (slope, position) in candidates {
            if !self.admit(position)? {
                continue;
            }
            let last = self.basis.len() - 1;
            let value = self.reduced_target()[last] / self.factors.triangle(last)[last];
            if (value - self.values[position]) * slope > 0.0 {
                return Some(true);
            }
            self.truncate(last);
        }
        Some(false)
    }

    fn admit(&mut self, position: usize) -> Option<bool> {
        let (problem, j) = (self.problem, self.columns[position]);
        if self.basis.len() >= LARGE_BASIS && (problem.stop)() {
            return None;
        }
        let mut column = problem.column(j).to_vec();
        column.resize(self.rows, 0.0);
        if problem.ridge > 0.0 {
            column[problem.rows + self.basis.len()] = problem.ridge_entry();
        }
        self.factors.reduce(&mut column);
        // Expressing the column by the basis magnifies the rounding in the basis columns.
        let combination = self.basis.iter().zip(self.factors.solve(&column));
        let rounding: f64 = combination.map(|(&at, factor)| factor.abs() * problem.norms[self.columns[at]]).sum();
        if !self.factors.push(&column, problem.noise[j] + 16.0 * f64::EPSILON * rounding) {
            return Some(false);
        }
        self.basis.push(position);
        self.in_basis[position] = true;
        Some(true)
    }

    /// Shortens the basis and returns what was cut off.
    fn truncate(&mut self, length: usize) -> Vec<usize> {
        self.factors.truncate(length);
        let removed = self.basis.split_off(length);
        removed.iter().for_each(|&position| self.in_basis[position] = false);
        removed
    }

    /// Moves towards the free fit of the basis. True if it got there; otherwise the basis has shrunk.
    fn step(&mut self) -> Option<bool> {
        let problem = self.problem;
        let goal = self.factors.solve(&self.reduced_target());
        let fractions: Vec<f64> = (self.basis.iter().zip(&goal))
            .map(|(&position, &wanted)| {
                let (value, allowed) = (self.values[position], problem.clip(self.columns[position], wanted));
                if allowed == wanted { f64::INFINITY } else { (allowed - value) / (wanted - value) }
            })
            .collect();
        let fraction = fractions.iter().copied().fold(1.0, f64::min);
        for (slot, &position) in self.basis.iter().enumerate() {
            let value = self.values[position];
            let arrives = fraction == 1.0 || fractions[slot] <= fraction;
            let moved = if arrives { goal[slot] } else { value + fraction * (goal[slot] - value) };
            self.values[position] = problem.clip(self.columns[position], moved);
        }
        let Some(first) = fractions.iter().position(|&own| own <= fraction) else { return Some(true) };
        for (position, &own) in self.truncate(first).into_iter().zip(&fractions[first..]) {
            if own > fraction {
                self.admit(position)?;
            }
        }
        Some(false)
    }
}
