//! The inner products of the columns.

use matroid::{Stop, Stopped};

use super::{Columns, Interval};

/// Gives rows of AᵀA on demand, since all of it may not fit in memory.
pub(super) struct Gram {
    /// The columns scaled to length 1, by column and by row.
    columns: Columns,
    rows: Columns,
    pub(super) lengths: Vec<f64>,
}

impl Gram {
    pub(super) fn new(columns: &Columns, rows: usize, stop: Stop) -> Result<Self, Stopped> {
        let mut gram = Self { columns: Vec::new(), rows: vec![Vec::new(); rows], lengths: Vec::new() };
        for (j, column) in columns.iter().enumerate() {
            Stopped::check(stop)?;
            let length = length(column);
            gram.columns.push(column.iter().map(|&(i, value)| (i, value / length)).collect());
            gram.columns[j].iter().for_each(|&(i, value)| gram.rows[i].push((j, value)));
            gram.lengths.push(length);
        }
        Ok(gram)
    }

    /// The cosines between a column and those from `first` on. The others are left at 0, as are a zero column's.
    fn cosines(&self, column: usize, first: usize) -> Vec<f64> {
        let mut cosines = vec![0.0; self.columns.len()];
        for &(i, value) in &self.columns[column] {
            let row = &self.rows[i];
            row[row.partition_point(|entry| entry.0 < first)..]
                .iter()
                .for_each(|&(j, other)| cosines[j] += value * other);
        }
        cosines
    }

    /// A row of AᵀA − I.
    pub(super) fn deviations(&self, column: usize) -> Vec<f64> {
        let mut row = self.cosines(column, 0);
        row.iter_mut().zip(&self.lengths).for_each(|(entry, length)| *entry *= length * self.lengths[column]);
        row[column] = self.diagonal(column);
        row
    }

    /// A diagonal entry of AᵀA − I.
    pub(super) fn diagonal(&self, column: usize) -> f64 {
        self.lengths[column].powi(2) - 1.0
    }

    /// The largest cosine between two columns. A zero column is parallel to every other.
    pub(super) fn coherence(&self, stop: Stop) -> Interval {
        let mut lower = if self.lengths.contains(&0.0) { 1.0 } else { 0.0 };
        for column in 0..self.columns.len() {
            if stop() {
                return Interval { lower, upper: 1.0 };
            }
            lower = self.cosines(column, column + 1).iter().fold(lower, |most, cosine| most.max(cosine.abs().min(1.0)));
        }
        Interval { lower, upper: lower }
    }
}

/// The Euclidean length, without overflow in the squares.
pub(super) fn length(column: &[(usize, f64)]) -> f64 {
    let largest = column.iter().fold(0.0, |largest: f64, entry| largest.max(entry.1.abs()));
    largest * column.iter().map(|entry| (entry.1 / largest).powi(2)).sum::<f64>().sqrt()
}
