//! A selection that units can join and leave cheaply, with the gain of every candidate at hand.
//!
//! It keeps a Cholesky factor of the Gram matrix, extended to all candidate columns. That is accurate
//! enough to guide a heuristic; what the heuristic finds is fitted again from the data.

use std::collections::HashMap;

use crate::algebra::{add_multiple, dot, dots};
use crate::fit::Fit;
use crate::problem::Problem;

/// A column counts as dependent when this fraction of its squared norm is left.
const DEPENDENT: f64 = 1e-11;

/// A row of the factor.
struct Row {
    /// The position of the column that it eliminates.
    pivot: usize,
    entries: Vec<f64>,
    target: f64,
}

/// Candidates are numbered by their place in the pool, and their columns by position.
pub(super) struct Stepwise<'a> {
    pub(super) problem: &'a Problem<'a>,
    pub(super) pool: Vec<usize>,
    /// The selected candidates, oldest first.
    pub(super) selected: Vec<usize>,
    is_selected: Vec<bool>,
    starts: Vec<usize>,
    columns: Vec<usize>,
    /// What is left of each column's squared norm, and of its product with the target.
    pivots: Vec<f64>,
    correlations: Vec<f64>,
    rows: Vec<Row>,
    gram: HashMap<usize, Vec<f64>>,
    /// The loss with nothing selected.
    pub(super) initial_loss: f64,
}

impl<'a> Stepwise<'a> {
    pub(super) fn new(problem: &'a Problem<'a>, pool: Vec<usize>) -> Self {
        let columns = problem.columns_of(&pool);
        let mut starts = vec![0];
        pool.iter().for_each(|&unit| starts.push(starts[starts.len() - 1] + problem.units.columns(unit).len()));
        Self {
            problem,
            selected: Vec::new(),
            is_selected: vec![false; pool.len()],
            pool,
            starts,
            pivots: columns.iter().map(|&j| problem.curvature(j)).collect(),
            correlations: columns.iter().map(|&j| problem.correlations[j]).collect(),
            columns,
            rows: Vec::new(),
            gram: HashMap::new(),
            initial_loss: problem.offset + 0.5 * dot(&problem.target, &problem.target),
        }
    }

    pub(super) fn units(&self) -> Vec<usize> {
        self.selected.iter().map(|&candidate| self.pool[candidate]).collect()
    }

    pub(super) fn weight_of(&self, candidate: usize) -> f64 {
        self.problem.units.weights[self.pool[candidate]]
    }

    pub(super) fn weight(&self) -> f64 {
        self.selected.iter().map(|&candidate| self.weight_of(candidate)).sum()
    }

    /// The loss of the selection. The factor knows nothing of bounds, so with them it takes a fit.
    pub(super) fn loss(&self) -> f64 {
        if self.problem.bounded {
            return Fit::of(self.problem, &self.units()).loss;
        }
        self.initial_loss - 0.5 * self.rows.iter().map(|row| row.target.powi(2)).sum::<f64>()
    }

    /// Each unselected candidate with an estimate of how far it lowers the loss: exact for one column
    /// without bounds, and the sum over the columns for a group.
    pub(super) fn gains(&self) -> impl Iterator<Item = (usize, f64)> + '_ {
        let column_gain = |position: usize| {
            let (j, pivot, correlation) = (self.columns[position], self.pivots[position], self.correlations[position]);
            if pivot <= DEPENDENT * self.problem.curvature(j) {
                return 0.0;
            }
            let value = self.problem.clip(j, correlation / pivot);
            value * (correlation - 0.5 * pivot * value)
        };
        let unselected = (0..self.pool.len()).filter(|&candidate| !self.is_selected[candidate]);
        unselected.map(move |at| (at, (self.starts[at]..self.starts[at + 1]).map(column_gain).sum()))
    }

    pub(super) fn add(&mut self, candidate: usize) {
        let problem = self.problem;
        self.selected.push(candidate);
        self.is_selected[candidate] = true;
        for pivot in self.starts[candidate]..self.starts[candidate + 1] {
            let column = self.columns[pivot];
            if self.pivots[pivot] <= DEPENDENT * problem.curvature(column) {
                continue;
            }
            let gram = self.gram.entry(pivot).or_insert_with(|| {
                let mut gram = vec![0.0; self.columns.len()];
                dots(problem.column(column), gram.len(), |at| problem.column(self.columns[at]), |at, x| gram[at] = x);
                gram[pivot] = problem.curvature(column);
                gram
            });
            let mut entries = gram.clone();
            self.rows.iter().for_each(|row| add_multiple(&mut entries, -row.entries[pivot], &row.entries));
            let scale = 1.0 / self.pivots[pivot].sqrt();
            entries.iter_mut().for_each(|entry| *entry *= scale);
            let row = Row { pivot, entries, target: self.correlations[pivot] * scale };
            self.apply(&row, -1.0);
            self.rows.push(row);
        }
    }

    /// Rotates the candidate's rows to the end of the factor, and takes them off.
    pub(super) fn remove(&mut self, candidate: usize) {
        self.selected.retain(|&other| other != candidate);
        self.is_selected[candidate] = false;
        let own = self.starts[candidate]..self.starts[candidate + 1];
        while let Some(first) = self.rows.iter().rposition(|row| own.contains(&row.pivot)) {
            let mut leaving = self.rows.remove(first);
            for row in &mut self.rows[first..] {
                let length = row.entries[row.pivot].hypot(leaving.entries[row.pivot]).max(f64::MIN_POSITIVE);
                let (cosine, sine) = (row.entries[row.pivot] / length, leaving.entries[row.pivot] / length);
                let rotate = |(kept, left): (&mut f64, &mut f64)| {
                    (*kept, *left) = (cosine * *kept + sine * *left, cosine * *left - sine * *kept);
                };
                row.entries.iter_mut().zip(&mut leaving.entries).for_each(rotate);
                rotate((&mut row.target, &mut leaving.target));
            }
            self.apply(&leaving, 1.0);
        }
    }

    fn apply(&mut self, row: &Row, sign: f64) {
        add_multiple(&mut self.correlations, sign * row.target, &row.entries);
        self.pivots.iter_mut().zip(&row.entries).for_each(|(pivot, entry)| *pivot += sign * entry * entry);
    }
}
