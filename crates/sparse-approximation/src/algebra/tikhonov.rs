//! The minimiser of `|Ax - v|^2 + sum d_j x_j^2` for many `v`.
//!
//! It is `(A'A + D)^-1 A'v = D^-1 A' (I + A D^-1 A')^-1 v`; the smaller of the two matrices is factorised.

use super::{Cholesky, add_multiple};
use crate::{Stop, System};

/// The largest order of that matrix.
pub(crate) const LARGEST_FACTOR: usize = 10_000;

pub(crate) struct Tikhonov<'a> {
    system: &'a System,
    diagonal: Vec<f64>,
    factor: Cholesky,
}

impl<'a> Tikhonov<'a> {
    /// Every `d_j` is positive. `None` if stopped.
    pub(crate) fn new(system: &'a System, diagonal: Vec<f64>, stop: Stop) -> Option<Self> {
        let is_tall = system.columns() <= system.rows();
        let mut matrix: Vec<Vec<f64>> = (1..=system.columns().min(system.rows())).map(|i| vec![0.0; i]).collect();
        for j in 0..system.columns() {
            if stop() {
                return None;
            }
            let column = system.dense_column(j);
            if is_tall {
                matrix[j] = (0..=j).map(|other| system.dot(other, &column)).collect();
                continue;
            }
            for (row, entry) in matrix.iter_mut().zip(&column).filter(|(_, entry)| **entry != 0.0) {
                add_multiple(entry / diagonal[j], &column, row);
            }
        }
        let mut factor = Cholesky::default();
        for (i, mut row) in matrix.into_iter().enumerate() {
            if stop() {
                return None;
            }
            row[i] += if is_tall { diagonal[i] } else { 1.0 };
            factor.push(row);
        }
        Some(Self { system, diagonal, factor })
    }

    pub(crate) fn fit(&self, vector: Vec<f64>) -> Vec<f64> {
        if self.system.columns() <= self.system.rows() {
            return self.factor.solve(self.system.correlations(&vector));
        }
        let correlations = self.system.correlations(&self.factor.solve(vector));
        correlations.iter().zip(&self.diagonal).map(|(correlation, diagonal)| correlation / diagonal).collect()
    }

    /// The point near `x` that fits `b`: `x` plus the damped correction of its residual.
    pub(crate) fn project(&self, mut x: Vec<f64>) -> Vec<f64> {
        add_multiple(1.0, &self.fit(self.system.residual(&x)), &mut x);
        x
    }
}
