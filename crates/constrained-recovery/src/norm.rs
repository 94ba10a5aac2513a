//! The ways to measure the residual.

use problem_data::Matrix;

/// How the residual `r = Ax − b` is measured.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Norm {
    /// The sum of `|r[i]|`.
    One,
    /// The Euclidean length of `r`, in floating point only. Without an analysis operator, the crate `sparse-regression`
    /// solves this case far faster.
    Two,
    /// The largest `|r[i]|`.
    Infinity,
    /// The largest entry of `|Aᵀr|`, as in the Dantzig selector. The columns are taken as they are, not normalised.
    Dantzig,
}

impl Norm {
    pub(crate) fn of_residual(self, a: &Matrix, b: &Matrix, x: &[f64]) -> f64 {
        let mut residual = product(a, x);
        b.column(0).for_each(|(row, value)| residual[row] -= value);
        let correlation = |column| a.column(column).map(|(row, value)| value * residual[row]).sum::<f64>().abs();
        match self {
            Self::One => residual.iter().fold(0.0, |sum, entry| sum + entry.abs()),
            Self::Two => residual.iter().fold(0.0, |length, entry| entry.hypot(length)),
            Self::Infinity => residual.iter().fold(0.0, |largest, entry| entry.abs().max(largest)),
            Self::Dantzig => (0..a.columns()).map(correlation).fold(0.0, f64::max),
        }
    }
}

pub(crate) fn product(matrix: &Matrix, x: &[f64]) -> Vec<f64> {
    let mut product = vec![0.0; matrix.rows()];
    for (column, factor) in x.iter().enumerate().filter(|(_, factor)| **factor != 0.0) {
        matrix.column(column).for_each(|(row, value)| product[row] += factor * value);
    }
    product
}
