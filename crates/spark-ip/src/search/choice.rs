//! Choosing a method. The choice follows from the matrix and the bounds, never from the clock, so it repeats.

use bnc_engine::Run;
use circuit_growth::CircuitGrowth;
use matroid::Stopped;

use crate::Columns;

/// Up to this share of nonzeros a matrix is sparse.
const SPARSE_DENSITY: f64 = 0.2;

/// Pigeonhole's prediction assumes general position, and is taken to be too low by this factor on a sparse matrix.
const SPARSE_PENALTY: f64 = 4.0;

/// With columns this short on average, a block of them spans so many others that the prediction means nothing.
const SHORT_COLUMN: f64 = 4.5;

/// From this share of nonzeros up, rows leave circuit growth no better than enumeration.
const FULL_DENSITY: f64 = 0.9;

/// A search this short is not worth predicting another method for.
const NEGLIGIBLE_SECONDS: f64 = 2e-3;

/// The optimum is unknown, so methods are compared at the size where the proof starts to take this long.
const HORIZON_SECONDS: f64 = 5.0;

pub(crate) enum Choice<'a> {
    Growth(CircuitGrowth<'a>),
    Pigeonhole,
    Lp,
}

pub(crate) struct Shape {
    rows: usize,
    /// The target is counted.
    columns: usize,
    nonzeros: usize,
    has_target: bool,
    is_exact: bool,
}

impl Shape {
    pub(crate) fn of(columns: &Columns, has_target: bool) -> Self {
        let (rows, nonzeros, is_exact) = match columns {
            Columns::Exact(exact) => (exact.rows(), exact.nonzeros(), true),
            Columns::Float(vectors) => (vectors.rows(), vectors.nonzeros(), false),
        };
        Self { rows, columns: columns.oracle().elements(), nonzeros, has_target, is_exact }
    }

    fn column_length(&self) -> f64 {
        self.nonzeros as f64 / self.columns as f64
    }

    fn density(&self) -> f64 {
        self.column_length() / self.rows as f64
    }

    fn pigeonhole_seconds(&self, size: usize) -> f64 {
        let rank = self.rows.min(self.columns - 1);
        let general = pigeonhole::predicted_seconds(rank, self.columns, size, self.has_target, self.is_exact);
        if self.density() <= SPARSE_DENSITY { SPARSE_PENALTY * general } else { general }
    }

    /// The best way to rule out solutions of up to `largest` columns. `growth` sets that method up, if it is allowed.
    pub(crate) fn choose<'a>(
        &self,
        growth: Option<&impl Fn() -> Result<CircuitGrowth<'a>, Stopped>>,
        has_pigeonhole: bool,
        largest: usize,
        run: &Run,
    ) -> Result<Choice<'a>, Stopped> {
        let is_sparse = self.density() <= SPARSE_DENSITY;
        let Some(growth) = growth else { return Ok(if is_sparse { Choice::Lp } else { Choice::Pigeonhole }) };
        if !has_pigeonhole || (is_sparse && self.column_length() <= SHORT_COLUMN) {
            return Ok(Choice::Growth(growth()?));
        }
        let size = (1..largest).find(|&size| self.pigeonhole_seconds(size) > HORIZON_SECONDS).unwrap_or(largest);
        let pigeonhole_seconds = self.pigeonhole_seconds(size);
        if pigeonhole_seconds < NEGLIGIBLE_SECONDS || self.density() > FULL_DENSITY {
            return Ok(Choice::Pigeonhole);
        }
        let growth = growth()?;
        Ok(if growth.predicted_seconds(size, run)? < pigeonhole_seconds {
            Choice::Growth(growth)
        } else {
            Choice::Pigeonhole
        })
    }
}
