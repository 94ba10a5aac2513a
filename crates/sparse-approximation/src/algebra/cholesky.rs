//! A Cholesky factor that gains and loses rows, as the homotopy needs.

use super::{add_multiple, dot};

/// A pivot below this share of its diagonal entry is rounding error.
const SINGULAR: f64 = 1e-13;

/// The lower triangular `L` with `LL' = M`, row by row.
#[derive(Default)]
pub(crate) struct Cholesky {
    rows: Vec<Vec<f64>>,
}

impl Cholesky {
    fn forward(&self, vector: &mut [f64]) {
        for (i, row) in self.rows.iter().enumerate() {
            vector[i] = (vector[i] - dot(&row[..i], vector)) / row[i];
        }
    }

    /// Extends `M` by a row that ends on the diagonal. If that makes `M` singular, the diagonal is raised
    /// slightly and the answer is false.
    pub(crate) fn push(&mut self, mut row: Vec<f64>) -> bool {
        let last = self.rows.len();
        self.forward(&mut row);
        let (pivot, least) = (row[last] - dot(&row[..last], &row), SINGULAR * row[last]);
        row[last] = pivot.max(least).max(f64::MIN_POSITIVE).sqrt();
        self.rows.push(row);
        pivot > least
    }

    /// Deletes a row and column of `M`. Rotations clear what the later rows have beyond the diagonal.
    pub(crate) fn remove(&mut self, index: usize) {
        self.rows.remove(index);
        for i in index..self.rows.len() {
            let (a, b) = (self.rows[i][i], self.rows[i][i + 1]);
            let (cosine, sine) = (a / a.hypot(b), b / a.hypot(b));
            for row in &mut self.rows[i..] {
                (row[i], row[i + 1]) = (cosine * row[i] + sine * row[i + 1], cosine * row[i + 1] - sine * row[i]);
            }
            self.rows[i].pop();
        }
    }

    /// `M^-1 vector`.
    pub(crate) fn solve(&self, mut vector: Vec<f64>) -> Vec<f64> {
        self.forward(&mut vector);
        for (i, row) in self.rows.iter().enumerate().rev() {
            vector[i] /= row[i];
            add_multiple(-vector[i], &row[..i], &mut vector);
        }
        vector
    }
}
