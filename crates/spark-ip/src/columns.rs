//! The columns of a problem, in the arithmetic that decides their dependencies.

use matroid::{Exact, Float, Oracle, Stop, Stopped, Vectors};

/// The columns of a matrix in one arithmetic. A target, if there is one, is the last column.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Columns {
    /// Over the rationals.
    Exact(Exact),
    /// Over the reals, in floating point.
    Float(Vectors<Float>),
}

impl Columns {
    /// The matroid of the columns.
    pub fn oracle(&self) -> &dyn Oracle {
        match self {
            Self::Exact(exact) => exact,
            Self::Float(vectors) => vectors,
        }
    }

    /// The submatrix with these rows, which must ascend, and these columns.
    pub fn select(&self, rows: &[usize], columns: &[usize], stop: Stop) -> Result<Self, Stopped> {
        Stopped::check(stop)?;
        Ok(match self {
            Self::Exact(exact) => Self::Exact(exact.select(rows, columns, stop)?),
            Self::Float(vectors) => Self::Float(vectors.select(rows, columns)),
        })
    }
}
