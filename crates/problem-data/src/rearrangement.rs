//! New matrices from the rows and columns of others. Exact values and sparsity are kept.

use crate::grouping::Grouping;
use crate::matrix::Pattern;
use crate::{Error, Matrix, Numbers};

impl Matrix {
    /// The transpose.
    pub fn transposed(&self) -> Self {
        let (rows, columns) = (self.columns, self.rows);
        let Some(pattern) = &self.pattern else {
            let targets = (0..rows).flat_map(|row| (0..columns).map(move |j| j * rows + row));
            return Self { rows, columns, values: self.values.scattered(targets), pattern: None };
        };
        let grouping = Grouping::new(&pattern.rows, columns);
        let old_columns: Vec<u32> = (0..rows).flat_map(|j| self.span(j).map(move |_| j as u32)).collect();
        let (new_rows, values) = (grouping.sorted(&old_columns), self.values.grouped(&grouping));
        Self { rows, columns, values, pattern: Some(Pattern { starts: grouping.starts, rows: new_rows }) }
    }

    /// The given columns in the given order; they may repeat.
    pub fn select_columns(&self, columns: &[usize]) -> Self {
        self.assembled(&mut columns.iter().map(|&column| (self, column)))
    }

    /// The given rows in the given order; they may repeat.
    pub fn select_rows(&self, rows: &[usize]) -> Self {
        self.transposed().select_columns(rows).transposed()
    }

    /// This matrix followed by the columns of `other`, usually a right-hand side. Fails if their
    /// numbers of rows differ.
    pub fn with_column(&self, other: &Matrix) -> Result<Self, Error> {
        if other.rows != self.rows {
            return Err(Error::Shape(format!(
                "the matrix has {} rows, but the appended column has {}",
                self.rows, other.rows
            )));
        }
        let own = (0..self.columns).map(|column| (self, column));
        Ok(self.assembled(&mut own.chain((0..other.columns).map(|column| (other, column)))))
    }

    /// The listed columns of matrices as high as this one, stored as this one is.
    fn assembled(&self, parts: &mut dyn Iterator<Item = (&Matrix, usize)>) -> Self {
        let mut pattern = self.pattern.as_ref().map(|_| Pattern { starts: vec![0], rows: vec![] });
        let capacity = if pattern.is_some() { 0 } else { parts.size_hint().0 * self.rows };
        let mut values = Numbers::with_capacity(capacity);
        let mut columns = 0;
        for (source, column) in parts {
            columns += 1;
            let Some(pattern) = &mut pattern else {
                values.extend((0..self.rows).map(|row| source.entry(row, column)));
                continue;
            };
            for (row, number) in source.column_numbers(column) {
                pattern.rows.push(row as u32);
                values.push(number);
            }
            pattern.starts.push(values.len());
        }
        Self { rows: self.rows, columns, values, pattern }
    }
}
