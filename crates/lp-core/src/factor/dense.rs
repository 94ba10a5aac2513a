//! Gaussian elimination with partial pivoting, for a kernel that has filled in.
//!
//! It works on one column at a time, so that the column stays in the cache while the earlier ones stream past.

use super::Factors;
use super::build::SMALLEST_PIVOT;
use crate::limits::{Step, Watch};
use crate::lists::Lists;
use crate::vector::TINY;

#[derive(Clone, Debug, Default)]
pub(super) struct DenseKernel {
    /// The pivoted columns, one after the other: `U` on and above the diagonal, `L` below.
    matrix: Vec<f64>,
    /// The rows in their current order, and each row's place in it.
    rows: Vec<usize>,
    places: Vec<usize>,
    candidates: Vec<usize>,
    pivoted: Vec<usize>,
}

impl DenseKernel {
    /// Pivots on the nonempty `columns`, passing over those that depend on earlier ones.
    pub(super) fn eliminate(
        &mut self,
        columns: &Lists,
        factors: &mut Factors,
        upper_rows: &mut Lists,
        watch: &Watch,
    ) -> Step {
        self.rows.clear();
        self.rows.extend((0..factors.row_slot.len()).filter(|&row| !factors.row_has_pivot(row)));
        self.places.resize(factors.row_slot.len(), 0);
        for (place, &row) in self.rows.iter().enumerate() {
            self.places[row] = place;
        }
        self.candidates.clear();
        self.candidates.extend((0..columns.count()).filter(|&position| columns.length(position) > 0));
        self.candidates.sort_unstable_by_key(|&position| (columns.length(position), position));
        self.matrix.clear();
        self.pivoted.clear();
        let mut meter = 0;
        for candidate in 0..self.candidates.len() {
            let work = self.matrix.len() / 2;
            watch.charge(&mut meter, work)?;
            factors.build_work += work / 2;
            self.add_column(columns, self.candidates[candidate]);
        }
        self.store(factors, upper_rows, watch)
    }

    fn add_column(&mut self, columns: &Lists, position: usize) {
        let (height, rank) = (self.rows.len(), self.pivoted.len());
        self.matrix.resize((rank + 1) * height, 0.0);
        let (earlier, column) = self.matrix.split_at_mut(rank * height);
        for (row, value) in columns.entries(position) {
            column[self.places[row]] = value;
        }
        for (step, multipliers) in earlier.chunks_exact(height).enumerate() {
            let factor = column[step];
            if factor.abs() > TINY {
                for (value, multiplier) in column[step + 1..].iter_mut().zip(&multipliers[step + 1..]) {
                    *value -= factor * multiplier;
                }
            }
        }
        let largest = (rank..height).max_by(|&a, &b| column[a].abs().total_cmp(&column[b].abs()));
        let Some(place) = largest.filter(|&place| column[place].abs() >= SMALLEST_PIVOT) else {
            return self.matrix.truncate(rank * height);
        };
        column.swap(rank, place);
        let pivot = column[rank];
        column[rank + 1..].iter_mut().for_each(|value| *value /= pivot);
        earlier.chunks_exact_mut(height).for_each(|other| other.swap(rank, place));
        self.rows.swap(rank, place);
        self.places[self.rows[rank]] = rank;
        self.places[self.rows[place]] = place;
        self.pivoted.push(position);
    }

    fn store(&self, factors: &mut Factors, upper_rows: &mut Lists, watch: &Watch) -> Step {
        let height = self.rows.len();
        let mut meter = 0;
        for (step, column) in self.matrix.chunks_exact(height).enumerate() {
            watch.charge(&mut meter, 4 * height)?;
            for place in (step + 1..height).filter(|&place| column[place].abs() > TINY) {
                factors.lower_columns.append(self.rows[place], column[place]);
            }
            factors.record_pivot(self.rows[step], self.pivoted[step], column[step]);
            for later in step + 1..self.pivoted.len() {
                let value = self.matrix[later * height + step];
                if value.abs() > TINY {
                    upper_rows.append(self.pivoted[later], value);
                }
            }
            upper_rows.close();
        }
        Ok(())
    }
}
