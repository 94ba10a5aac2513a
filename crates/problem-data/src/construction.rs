//! Building a [`Matrix`]: dense from its entries, sparse from triplets.

use dashu::rational::RBig;

use crate::grouping::{Grouping, starts_of};
use crate::matrix::Pattern;
use crate::{Error, Matrix, Number, NumberError, Numbers};

fn check_dimensions(rows: usize, columns: usize) -> Result<(), Error> {
    let limit = Matrix::MAX_DIMENSION;
    if rows.max(columns) > limit {
        let message = format!("a {rows} x {columns} matrix exceeds the limit of {limit} a side");
        return Err(Error::Shape(message));
    }
    Ok(())
}

impl Matrix {
    /// A dense matrix from its rows. Fails if they differ in length or an entry is not finite.
    pub fn from_rows<R: AsRef<[f64]>>(rows: &[R]) -> Result<Self, Error> {
        let columns = rows.first().map_or(0, |row| row.as_ref().len());
        if let Some(index) = rows.iter().position(|row| row.as_ref().len() != columns) {
            let (row, length) = (index + 1, rows[index].as_ref().len());
            let message = format!("row {row} has {length} entries, but row 1 has {columns}");
            return Err(Error::Shape(message));
        }
        let values = (0..columns).flat_map(|j| rows.iter().map(move |row| row.as_ref()[j]));
        Self::from_column_major(rows.len(), columns, values.collect())
    }

    /// A dense matrix from its entries, column by column. Fails if their number is wrong or one is
    /// not finite.
    pub fn from_column_major(rows: usize, columns: usize, values: Vec<f64>) -> Result<Self, Error> {
        let bad = values.iter().position(|value| !value.is_finite());
        let matrix = Self::from_numbers(rows, columns, Numbers::from_finite(values))?;
        match bad {
            Some(position) => {
                let (row, column) = (position % rows, position / rows);
                Err(Error::Entry { row, column, cause: NumberError::NotFinite })
            }
            None => Ok(matrix),
        }
    }

    /// A dense matrix from its exact entries, column by column. Fails if their number is wrong.
    pub fn from_numbers(rows: usize, columns: usize, values: Numbers) -> Result<Self, Error> {
        check_dimensions(rows, columns)?;
        if rows.checked_mul(columns) != Some(values.len()) {
            let message = format!("{} values do not fill a {rows} x {columns} matrix", values.len());
            return Err(Error::Shape(message));
        }
        Ok(Self { rows, columns, values, pattern: None })
    }

    /// A sparse matrix from (row, column, value) in any order. Repeated entries add up exactly.
    pub fn from_triplets(
        rows: usize,
        columns: usize,
        entries: impl IntoIterator<Item = (usize, usize, f64)>,
    ) -> Result<Self, Error> {
        let mut entries = entries.into_iter().map(|(i, j, value)| (i, j, Number::from_f64(value)));
        Self::from_converted(rows, columns, &mut entries)
    }

    /// As [`Matrix::from_triplets`], from fractions. The matrix [is exact](Matrix::is_exact).
    pub fn from_exact_triplets(
        rows: usize,
        columns: usize,
        entries: impl IntoIterator<Item = (usize, usize, RBig)>,
    ) -> Result<Self, Error> {
        let convert = |(row, column, value)| (row, column, Number::from_rational(value));
        Self::from_converted(rows, columns, &mut entries.into_iter().map(convert))
    }

    fn from_converted(
        rows: usize,
        columns: usize,
        entries: &mut dyn Iterator<Item = (usize, usize, Result<Number, NumberError>)>,
    ) -> Result<Self, Error> {
        let mut triplets = Triplets::new(rows, columns)?;
        for (row, column, number) in entries {
            let number = number.map_err(|cause| Error::Entry { row, column, cause })?;
            triplets.push(row, column, number)?;
        }
        triplets.into_matrix()
    }
}

/// Collects the entries of a sparse matrix, in any order.
#[derive(Clone, Debug)]
pub struct Triplets {
    rows: usize,
    columns: usize,
    row_indices: Vec<u32>,
    column_indices: Vec<u32>,
    values: Numbers,
}

impl Triplets {
    /// Starts a zero matrix. Fails above [`Matrix::MAX_DIMENSION`].
    pub fn new(rows: usize, columns: usize) -> Result<Self, Error> {
        check_dimensions(rows, columns)?;
        let (row_indices, column_indices, values) = Default::default();
        Ok(Self { rows, columns, row_indices, column_indices, values })
    }

    /// Adds `value` to an entry. Fails if that lies outside the matrix.
    #[inline]
    pub fn push(&mut self, row: usize, column: usize, value: Number) -> Result<(), Error> {
        if row >= self.rows || column >= self.columns {
            return Err(Error::Index { row, column, rows: self.rows, columns: self.columns });
        }
        if value.float != 0.0 {
            self.row_indices.push(row as u32);
            self.column_indices.push(column as u32);
            self.values.push(value);
        }
        Ok(())
    }

    /// The matrix. Fails if repeated entries add up to a number beyond the range of `f64`.
    pub fn into_matrix(self) -> Result<Matrix, Error> {
        let Self { rows, columns, mut row_indices, column_indices, mut values } = self;
        let starts = if column_indices.is_sorted() {
            starts_of(column_indices.iter().copied(), columns)
        } else {
            let grouping = Grouping::new(&column_indices, columns);
            row_indices = grouping.sorted(&row_indices);
            values = values.grouped(&grouping);
            grouping.starts
        };
        drop(column_indices);
        let mut pattern = Pattern { starts, rows: row_indices };
        let ascends = |span: &[usize]| pattern.rows[span[0]..span[1]].is_sorted_by(|a, b| a < b);
        if !pattern.starts.windows(2).all(ascends) {
            (pattern, values) = sort_and_merge(&pattern, &values)?;
        }
        Ok(Matrix { rows, columns, values, pattern: Some(pattern) })
    }
}

/// Sorts each column by row, adds up repeated entries and drops those that cancel.
fn sort_and_merge(pattern: &Pattern, values: &Numbers) -> Result<(Pattern, Numbers), Error> {
    let mut merged = Pattern { starts: vec![0], rows: Vec::with_capacity(values.len()) };
    let mut sums = Numbers::with_capacity(values.len());
    let mut order = Vec::new();
    for (column, span) in pattern.starts.windows(2).enumerate() {
        order.clear();
        order.extend((span[0]..span[1]).map(|position| (pattern.rows[position], position)));
        order.sort_unstable();
        for repeats in order.chunk_by(|a, b| a.0 == b.0) {
            let (row, first) = repeats[0];
            let sum = repeats[1..]
                .iter()
                .try_fold(values.get(first), |sum, &(_, other)| sum.checked_add(&values.get(other)))
                .map_err(|cause| Error::Entry { row: row as usize, column, cause })?;
            if sum.float != 0.0 {
                merged.rows.push(row);
                sums.push(sum);
            }
        }
        merged.starts.push(sums.len());
    }
    Ok((merged, sums))
}
