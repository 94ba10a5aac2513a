//! The columns of a matrix, as vectors over a field.

use std::sync::OnceLock;

use dashu::base::BitTest;
use dashu::base::UnsignedAbs;
use problem_data::{Matrix, Number};

use crate::equilibrate::equilibrate;
use crate::{Binary, Exact, Field, Float, Prime, Rationals, Sparse, Stop, Stopped};

/// An entry has no value in GF(2). The message counts from 1, the fields from 0.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the entry in row {}, column {} is not an integer, so it has no value in GF(2)", .row + 1, .column + 1)]
#[non_exhaustive]
pub struct NotAnInteger {
    /// The entry's row.
    pub row: usize,
    /// The entry's column.
    pub column: usize,
}

/// A sparse matrix over a field, readable by column and by row.
///
/// Rows and columns may be scaled copies of the input's, which changes no dependency between columns.
#[derive(Clone, Debug)]
pub struct Vectors<F: Field> {
    field: F,
    by_column: Vec<Sparse<F::Element>>,
    by_row: OnceLock<Vec<Sparse<F::Element>>>,
    row_lengths: Vec<usize>,
    /// Floating point only: the factors that equilibration applied.
    row_scales: Vec<f64>,
    column_scales: Vec<f64>,
}

impl<F: Field> Vectors<F> {
    /// Takes columns as they are, without scaling. Zero entries are dropped.
    ///
    /// # Panics
    /// Unless each column's row indices ascend and are below `rows`.
    pub fn from_columns(field: F, rows: usize, mut columns: Vec<Sparse<F::Element>>) -> Self {
        let mut row_lengths = vec![0; rows];
        for column in &mut columns {
            assert!(column.is_sorted_by(|a, b| a.0 < b.0), "row indices must ascend");
            column.retain(|(_, value)| !field.is_noise(value));
            column.iter().for_each(|(i, _)| row_lengths[*i] += 1);
        }
        let (row_scales, column_scales) = (vec![1.0; rows], vec![1.0; columns.len()]);
        Self { field, by_column: columns, by_row: OnceLock::new(), row_lengths, row_scales, column_scales }
    }

    /// The field of the entries.
    #[inline]
    pub fn field(&self) -> &F {
        &self.field
    }

    /// The number of rows.
    #[inline]
    pub fn rows(&self) -> usize {
        self.row_lengths.len()
    }

    /// The number of columns.
    #[inline]
    pub fn columns(&self) -> usize {
        self.by_column.len()
    }

    /// The number of stored entries.
    pub fn nonzeros(&self) -> usize {
        self.row_lengths.iter().sum()
    }

    /// The nonzeros of a column, by ascending row.
    #[inline]
    pub fn column(&self, column: usize) -> &[(usize, F::Element)] {
        &self.by_column[column]
    }

    /// The nonzeros of a row, by ascending column. The first call builds all rows.
    pub fn row(&self, row: usize) -> &[(usize, F::Element)] {
        &self.by_row.get_or_init(|| {
            let mut rows: Vec<_> = self.row_lengths.iter().map(|&length| Vec::with_capacity(length)).collect();
            for (j, column) in self.by_column.iter().enumerate() {
                column.iter().for_each(|(i, value)| rows[*i].push((j, value.clone())));
            }
            rows
        })[row]
    }

    /// A column with its zeros.
    pub fn dense_column(&self, column: usize) -> Vec<F::Element> {
        let mut dense = vec![self.field.zero(); self.rows()];
        self.column(column).iter().for_each(|(i, value)| dense[*i] = value.clone());
        dense
    }

    /// The covector Aᵀw, by ascending column.
    pub fn combine_rows(&self, weights: &[(usize, F::Element)]) -> Sparse<F::Element> {
        let mut sums = vec![self.field.zero(); self.columns()];
        for (i, weight) in weights {
            for (j, value) in self.row(*i) {
                sums[*j] = self.field.add(&sums[*j], &self.field.mul(weight, value));
            }
        }
        sums.into_iter().enumerate().filter(|(_, sum)| !self.field.decide_zero(sum)).collect()
    }

    /// The submatrix with these rows, which must ascend, and these columns. Entries keep their scaling.
    #[must_use]
    pub fn select(&self, rows: &[usize], columns: &[usize]) -> Self {
        let mut position = vec![None; self.rows()];
        rows.iter().enumerate().for_each(|(new, &old)| position[old] = Some(new));
        let restrict =
            |&j: &usize| self.column(j).iter().filter_map(|(i, value)| Some((position[*i]?, value.clone()))).collect();
        Self {
            row_scales: rows.iter().map(|&i| self.row_scales[i]).collect(),
            column_scales: columns.iter().map(|&j| self.column_scales[j]).collect(),
            ..Self::from_columns(self.field.clone(), rows.len(), columns.iter().map(restrict).collect())
        }
    }

    pub(crate) fn row_lengths(&self) -> &[usize] {
        &self.row_lengths
    }
}

impl Vectors<Prime> {
    /// The matrix modulo a prime, after scaling each column to coprime integers. See [`Exact::modulo`].
    pub fn modular(matrix: &Matrix, prime: Prime, stop: Stop) -> Result<Self, Stopped> {
        Exact::new(matrix, stop)?.modulo(prime, stop)
    }
}

impl Vectors<Binary> {
    /// An integer matrix modulo 2, or its first entry that is no integer.
    pub fn binary(matrix: &Matrix, stop: Stop) -> Result<Result<Self, NotAnInteger>, Stopped> {
        let mut columns = vec![Vec::new(); matrix.columns()];
        for (column, ones) in columns.iter_mut().enumerate() {
            Stopped::check(stop)?;
            for (row, number) in matrix.column_numbers(column) {
                let Some(is_odd) = parity(&number) else { return Ok(Err(NotAnInteger { row, column })) };
                ones.extend(is_odd.then_some((row, true)));
            }
        }
        Ok(Ok(Self::from_columns(Binary, matrix.rows(), columns)))
    }
}

/// Whether an integer is odd. Nearly every entry is 1, which needs no fraction.
fn parity(number: &Number) -> Option<bool> {
    if *number == Number::ONE {
        return Some(true);
    }
    let value = number.to_rational();
    value.is_int().then(|| value.numerator().unsigned_abs().bit(0))
}

impl Vectors<Rationals> {
    /// The exact entries of a matrix, unscaled.
    pub fn rational(matrix: &Matrix, stop: Stop) -> Result<Self, Stopped> {
        let columns = (0..matrix.columns()).map(|j| Stopped::check(stop).map(|()| matrix.exact_column(j)));
        Ok(Self::from_columns(Rationals, matrix.rows(), columns.collect::<Result<_, _>>()?))
    }
}

impl Vectors<Float> {
    /// The equilibrated matrix, with columns of Euclidean length 1. Up to signs, it is the same however the rows and
    /// columns of `matrix` are scaled.
    pub fn float(matrix: &Matrix, field: Float, stop: Stop) -> Result<Self, Stopped> {
        let nonzeros = |j| matrix.column(j).filter(|&(_, value)| value != 0.0).collect();
        let columns = (0..matrix.columns()).map(|j| Stopped::check(stop).map(|()| nonzeros(j)));
        let mut columns: Vec<Sparse<f64>> = columns.collect::<Result<_, _>>()?;
        let scales = equilibrate(matrix.rows(), &mut columns, stop)?;
        let vectors = Self::from_columns(field, matrix.rows(), columns);
        Ok(Self { row_scales: scales.rows, column_scales: scales.columns, ..vectors })
    }

    /// The factor that a row of the input was multiplied by.
    pub fn row_scale(&self, row: usize) -> f64 {
        self.row_scales[row]
    }

    /// The factor that a column of the input was multiplied by. Multiplying a null vector of the scaled matrix by these
    /// factors gives one of the input.
    pub fn column_scale(&self, column: usize) -> f64 {
        self.column_scales[column]
    }
}
