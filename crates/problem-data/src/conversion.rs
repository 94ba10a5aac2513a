//! Matrices of other libraries as a [`Matrix`].

use std::borrow::Cow;

use crate::{Error, Matrix};

/// What a solver takes as a matrix: a [`Matrix`], a `sprs::CsMat`, a `faer::Mat`, or a slice, array
/// or vector of `f64` as one column.
pub trait AsMatrix {
    /// Borrows a [`Matrix`] and converts anything else. Fails on NaN and the infinities.
    fn as_matrix(&self) -> Result<Cow<'_, Matrix>, Error>;
}

impl TryFrom<&sprs::CsMat<f64>> for Matrix {
    type Error = Error;

    fn try_from(matrix: &sprs::CsMat<f64>) -> Result<Self, Error> {
        let entries = matrix.iter().map(|(&value, (row, column))| (row, column, value));
        Self::from_triplets(matrix.rows(), matrix.cols(), entries)
    }
}

impl TryFrom<&faer::Mat<f64>> for Matrix {
    type Error = Error;

    fn try_from(matrix: &faer::Mat<f64>) -> Result<Self, Error> {
        let mut values = Vec::with_capacity(matrix.nrows() * matrix.ncols());
        for column in 0..matrix.ncols() {
            values.extend_from_slice(matrix.col_as_slice(column));
        }
        Self::from_column_major(matrix.nrows(), matrix.ncols(), values)
    }
}

impl AsMatrix for Matrix {
    fn as_matrix(&self) -> Result<Cow<'_, Matrix>, Error> {
        Ok(Cow::Borrowed(self))
    }
}

impl AsMatrix for sprs::CsMat<f64> {
    fn as_matrix(&self) -> Result<Cow<'_, Matrix>, Error> {
        Matrix::try_from(self).map(Cow::Owned)
    }
}

impl AsMatrix for faer::Mat<f64> {
    fn as_matrix(&self) -> Result<Cow<'_, Matrix>, Error> {
        Matrix::try_from(self).map(Cow::Owned)
    }
}

impl AsMatrix for [f64] {
    fn as_matrix(&self) -> Result<Cow<'_, Matrix>, Error> {
        Matrix::from_column_major(self.len(), 1, self.to_vec()).map(Cow::Owned)
    }
}

impl AsMatrix for Vec<f64> {
    fn as_matrix(&self) -> Result<Cow<'_, Matrix>, Error> {
        self.as_slice().as_matrix()
    }
}

impl<const N: usize> AsMatrix for [f64; N] {
    fn as_matrix(&self) -> Result<Cow<'_, Matrix>, Error> {
        self.as_slice().as_matrix()
    }
}

impl<T: AsMatrix + ?Sized> AsMatrix for &T {
    fn as_matrix(&self) -> Result<Cow<'_, Matrix>, Error> {
        (**self).as_matrix()
    }
}
