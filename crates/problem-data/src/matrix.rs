//! The matrix and how it is read.

use std::ops::Range;

use dashu::rational::RBig;

use crate::number::EXACT_DIGITS;
use crate::{Number, Numbers};

/// A dense or sparse matrix whose entries are exact rationals, each with its nearest `f64`.
///
/// A vector is a matrix with one column. Equality compares exact values, whatever the storage.
/// Methods that take a row or a column panic if it is out of range, as slices do.
#[derive(Clone, Debug)]
pub struct Matrix {
    pub(crate) rows: usize,
    pub(crate) columns: usize,
    /// Column by column: every entry if dense, otherwise the nonzeros.
    pub(crate) values: Numbers,
    /// `None` if dense.
    pub(crate) pattern: Option<Pattern>,
}

/// Compressed sparse columns.
#[derive(Clone, Debug)]
pub(crate) struct Pattern {
    /// Where each column begins, and where the last ends.
    pub(crate) starts: Vec<usize>,
    /// Strictly ascending within a column.
    pub(crate) rows: Vec<u32>,
}

impl Matrix {
    /// The most rows, and the most columns, that a matrix may have.
    pub const MAX_DIMENSION: usize = u32::MAX as usize;

    /// The number of rows.
    pub fn rows(&self) -> usize {
        self.rows
    }

    /// The number of columns.
    pub fn columns(&self) -> usize {
        self.columns
    }

    /// The number of nonzero entries. A dense matrix counts them on each call.
    pub fn nonzeros(&self) -> usize {
        match self.pattern {
            Some(_) => self.values.len(),
            None => self.values.floats().iter().filter(|&&value| value != 0.0).count(),
        }
    }

    /// The positions of a column's entries in `values`.
    #[inline]
    pub(crate) fn span(&self, column: usize) -> Range<usize> {
        assert!(column < self.columns, "column {column} of a matrix with {}", self.columns);
        match &self.pattern {
            Some(pattern) => pattern.starts[column]..pattern.starts[column + 1],
            None => column * self.rows..(column + 1) * self.rows,
        }
    }

    /// The row, position and value of each nonzero of a column.
    #[inline]
    fn stored(&self, column: usize) -> impl Iterator<Item = (usize, usize, f64)> + Clone + '_ {
        let span = self.span(column);
        let start = span.start;
        let rows = self.pattern.as_ref().map(|pattern| &pattern.rows[span.clone()]);
        let entries = self.values.floats()[span].iter().enumerate();
        entries
            .filter(|(_, value)| **value != 0.0)
            .map(move |(offset, &value)| (rows.map_or(offset, |rows| rows[offset] as usize), start + offset, value))
    }

    /// The nonzeros of a column as (row, value), ascending by row.
    #[inline]
    pub fn column(&self, column: usize) -> impl Iterator<Item = (usize, f64)> + Clone + '_ {
        self.stored(column).map(|(row, _, value)| (row, value))
    }

    /// The same entries as [`Matrix::column`], as they were written.
    pub fn column_numbers(&self, column: usize) -> impl Iterator<Item = (usize, Number)> + '_ {
        self.stored(column).map(|(row, position, _)| (row, self.values.get(position)))
    }

    /// The same entries as [`Matrix::column`], with their exact values.
    pub fn exact_column(&self, column: usize) -> Vec<(usize, RBig)> {
        self.column_numbers(column).map(|(row, number)| (row, number.to_rational())).collect()
    }

    /// One entry.
    pub fn entry(&self, row: usize, column: usize) -> Number {
        assert!(row < self.rows, "row {row} of a matrix with {}", self.rows);
        let span = self.span(column);
        let offset = match &self.pattern {
            Some(pattern) => pattern.rows[span.clone()].binary_search(&(row as u32)).ok(),
            None => Some(row),
        };
        offset.map_or(Number::ZERO, |offset| self.values.get(span.start + offset))
    }

    /// All entries, column by column, if the matrix is stored that way.
    pub fn as_dense(&self) -> Option<&[f64]> {
        self.pattern.is_none().then(|| self.values.floats())
    }

    /// A copy of all entries, column by column.
    pub fn to_dense(&self) -> Vec<f64> {
        if let Some(values) = self.as_dense() {
            return values.to_vec();
        }
        let mut values = vec![0.0; self.rows * self.columns];
        for column in 0..self.columns {
            for (row, value) in self.column(column) {
                values[column * self.rows + row] = value;
            }
        }
        values
    }

    /// Whether every entry is an integer, a fraction or a decimal of at most 12 significant digits.
    /// Longer decimals are taken to be rounded results of floating-point work.
    pub fn is_exact(&self) -> bool {
        self.values.iter().all(|number| number.significant_digits() <= EXACT_DIGITS)
    }

    /// The most significant digits of any decimal entry; 0 if all are integers or fractions.
    pub fn significant_digits(&self) -> u32 {
        self.values.iter().map(|number| number.significant_digits()).max().unwrap_or(0)
    }
}

impl PartialEq for Matrix {
    fn eq(&self, other: &Self) -> bool {
        (self.rows, self.columns) == (other.rows, other.columns)
            && (0..self.columns).all(|j| self.column_numbers(j).eq(other.column_numbers(j)))
    }
}
