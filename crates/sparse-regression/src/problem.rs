//! The least-squares data in the form that the search works on.

use std::borrow::Cow;

use crate::algebra::add_multiple;
use crate::units::Units;

/// The loss of `x` is `offset + |Ax - target|^2 / 2 + ridge |x|^2`. An intercept has been removed by
/// centring. Columns keep their numbers; units are those that the presolve has left.
pub(crate) struct Problem<'a> {
    pub(crate) rows: usize,
    /// Column by column. Borrowed from the caller unless it had to be centred, compressed or made dense.
    pub(crate) entries: Cow<'a, [f64]>,
    pub(crate) target: Vec<f64>,
    /// The part of the loss that compressing the rows has set aside.
    pub(crate) offset: f64,
    pub(crate) ridge: f64,
    pub(crate) norms: Vec<f64>,
    /// Each column's inner product with the target.
    pub(crate) correlations: Vec<f64>,
    /// A column that lies within this distance of a span counts as part of it.
    pub(crate) noise: Vec<f64>,
    /// Residual norms that differ by less than this count as equal.
    pub(crate) resolution: f64,
    pub(crate) lower: Vec<f64>,
    pub(crate) upper: Vec<f64>,
    pub(crate) units: Units,
    /// Whether any column of a unit has a finite bound.
    pub(crate) bounded: bool,
    /// Whether the run wants to stop.
    pub(crate) stop: &'a (dyn Fn() -> bool + Sync),
}

impl Problem<'_> {
    #[inline]
    pub(crate) fn column(&self, column: usize) -> &[f64] {
        &self.entries[column * self.rows..][..self.rows]
    }

    pub(crate) fn columns(&self) -> usize {
        self.norms.len()
    }

    /// The ridge term is a least-squares row for each column, with this entry.
    pub(crate) fn ridge_entry(&self) -> f64 {
        (2.0 * self.ridge).sqrt()
    }

    /// The squared norm of a column with its ridge row.
    pub(crate) fn curvature(&self, column: usize) -> f64 {
        self.norms[column].powi(2) + 2.0 * self.ridge
    }

    /// The nearest value within a column's bounds.
    #[inline]
    pub(crate) fn clip(&self, column: usize, value: f64) -> f64 {
        value.max(self.lower[column]).min(self.upper[column])
    }

    pub(crate) fn weight(&self, units: &[usize]) -> f64 {
        units.iter().fold(0.0, |sum, &unit| sum + self.units.weights[unit])
    }

    pub(crate) fn columns_of(&self, units: &[usize]) -> Vec<usize> {
        if !self.units.has_groups() {
            return units.iter().map(|&unit| self.units.all_columns()[unit]).collect();
        }
        units.iter().flat_map(|&unit| self.units.columns(unit).iter().copied()).collect()
    }

    /// `target - Ax` for the listed entries of `x`.
    pub(crate) fn residual(&self, entries: impl IntoIterator<Item = (usize, f64)>) -> Vec<f64> {
        let mut residual = self.target.clone();
        for (column, value) in entries.into_iter().filter(|entry| entry.1 != 0.0) {
            add_multiple(&mut residual, -value, self.column(column));
        }
        residual
    }

    /// The loss whose residual norm is less by the resolution; minus infinity if there is none.
    pub(crate) fn distinctly_below(&self, loss: f64) -> f64 {
        let length = (2.0 * loss.max(0.0)).sqrt() - self.resolution;
        if length > 0.0 { 0.5 * length * length } else { f64::NEG_INFINITY }
    }
}

/// Which units a node has selected and which are still open. The rest are excluded.
#[derive(Clone, Debug, Default)]
pub(crate) struct Selection {
    pub(crate) chosen: Vec<usize>,
    pub(crate) free: Vec<usize>,
}

impl Selection {
    /// The root: the required units are chosen.
    pub(crate) fn root(problem: &Problem) -> Self {
        let (chosen, free) = (0..problem.units.len()).partition(|&unit| problem.units.required[unit]);
        Self { chosen, free }
    }

    /// The chosen and the free units.
    pub(crate) fn allowed(&self) -> Vec<usize> {
        [self.chosen.as_slice(), &self.free].concat()
    }
}
