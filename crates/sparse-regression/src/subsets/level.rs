//! One depth of the subset search: the two tableaus of Furnival and Wilson.
//!
//! The *Gram matrix* of the candidates, with the chosen columns eliminated, says what adding columns
//! gains. The *inverse* of the Gram matrix of all allowed columns says what dropping them costs.
//! Choosing a column is a rank-one update of the first, and excluding it one of the second.

use crate::algebra::{Square, padded};

/// A pivot or a loss below this has lost so many digits that the node is better computed afresh.
pub(super) const FRAGILE: f64 = 1e-7;

/// A candidate column.
#[derive(Clone, Copy, Debug)]
pub(super) struct Entry {
    pub(super) unit: usize,
    /// How many candidate columns its unit has.
    pub(super) width: usize,
    /// The weight of its unit.
    pub(super) weight: f64,
}

/// The vectors are aligned with `entries`. The diagonals of the two matrices are kept in vectors of
/// their own; those inside the matrices mean nothing.
#[derive(Clone, Debug, Default)]
pub(super) struct Level {
    pub(super) entries: Vec<Entry>,
    /// The weight of the chosen units.
    pub(super) weight: f64,
    /// A lower bound on the loss of the chosen units.
    pub(super) loss: f64,
    /// A lower bound on the loss of the chosen units with any of the candidates.
    pub(super) bound: f64,
    pub(super) correlations: Vec<f64>,
    pub(super) pivots: Vec<f64>,
    pub(super) gram: Square,
    pub(super) has_gram: bool,
    pub(super) coefficients: Vec<f64>,
    pub(super) inverse_pivots: Vec<f64>,
    pub(super) inverse: Square,
    pub(super) has_inverse: bool,
    /// The vector of the latest rank-one update.
    update: Vec<f64>,
}

impl Level {
    pub(super) fn len(&self) -> usize {
        self.entries.len()
    }

    /// Empties the level and keeps its memory.
    pub(super) fn reset(&mut self, weight: f64) {
        self.entries.clear();
        for vector in [&mut self.correlations, &mut self.pivots, &mut self.coefficients, &mut self.inverse_pivots] {
            vector.clear();
        }
        (self.weight, self.bound, self.has_gram, self.has_inverse) = (weight, 0.0, false, false);
    }

    pub(super) fn push(&mut self, entry: Entry, correlation: f64) {
        self.entries.push(entry);
        self.correlations.push(correlation);
        self.pivots.push(1.0);
        self.coefficients.push(0.0);
        self.inverse_pivots.push(1.0);
    }

    /// By how much choosing one column lowers the loss.
    #[inline]
    pub(super) fn gain(&self, position: usize) -> f64 {
        self.correlations[position].powi(2) / self.pivots[position]
    }

    /// By how much excluding one column raises the bound, at least.
    #[inline]
    pub(super) fn drop_cost(&self, position: usize) -> f64 {
        let pivot = self.inverse_pivots[position];
        if pivot > 0.0 { self.coefficients[position].powi(2) / pivot } else { 0.0 }
    }

    pub(super) fn position_of(&self, unit: usize) -> Option<usize> {
        self.entries.iter().position(|entry| entry.unit == unit)
    }

    /// Becomes `parent` with the unit at `position` chosen. False if a pivot was too small to go on.
    pub(super) fn choose(&mut self, parent: &Self, position: usize, keep_inverse: bool) -> bool {
        let Entry { unit, width, weight } = parent.entries[position];
        self.entries.clone_from(&parent.entries);
        self.correlations.clone_from(&parent.correlations);
        self.pivots.clone_from(&parent.pivots);
        (self.weight, self.loss, self.bound) = (parent.weight + weight, parent.loss, parent.bound);
        (self.has_gram, self.has_inverse) = (true, parent.has_inverse && keep_inverse);
        if self.has_inverse {
            self.coefficients.clone_from(&parent.coefficients);
            self.inverse_pivots.clone_from(&parent.inverse_pivots);
            self.inverse.copy_from(&parent.inverse);
        }
        if self.pivots[position] < FRAGILE {
            return false;
        }
        self.loss -=
            eliminate(parent.gram.row(position), position, &mut self.correlations, &mut self.pivots, &mut self.update);
        self.gram.assign_downdate(&parent.gram, &self.update);
        self.remove(position);
        for _ in 1..width {
            let Some(next) = self.position_of(unit).filter(|&next| self.pivots[next] >= FRAGILE) else { return false };
            self.loss -=
                eliminate(self.gram.row(next), next, &mut self.correlations, &mut self.pivots, &mut self.update);
            self.gram.downdate(&self.update);
            self.remove(next);
        }
        true
    }

    /// Excludes a unit and raises the bound by what that costs.
    pub(super) fn exclude(&mut self, unit: usize) {
        while let Some(position) = self.position_of(unit) {
            // The enlarged diagonal keeps the pivots positive; should it fail, the bound just stops rising.
            self.has_inverse = self.has_inverse && self.inverse_pivots[position] > 0.0;
            if self.has_inverse {
                let row = self.inverse.row(position);
                self.bound +=
                    eliminate(row, position, &mut self.coefficients, &mut self.inverse_pivots, &mut self.update);
                self.inverse.downdate(&self.update);
            }
            self.remove(position);
        }
    }

    fn remove(&mut self, position: usize) {
        self.entries.swap_remove(position);
        self.correlations.swap_remove(position);
        self.pivots.swap_remove(position);
        if self.has_gram {
            self.gram.swap_remove(position);
        }
        if self.has_inverse {
            self.coefficients.swap_remove(position);
            self.inverse_pivots.swap_remove(position);
            self.inverse.swap_remove(position);
        }
    }

    /// A lower bound on the loss with these candidates chosen; minus infinity if they may be dependent.
    pub(super) fn loss_with(&self, positions: &[usize], factor: &mut Vec<f64>) -> f64 {
        // Cholesky's method by rows, each of which ends with its entry for the target.
        let stride = positions.len() + 1;
        factor.resize(stride * stride, 0.0);
        let mut loss = self.loss;
        for (row, &i) in positions.iter().enumerate() {
            let (mut pivot, mut correlation) = (self.pivots[i], self.correlations[i]);
            for (column, &j) in positions[..row].iter().enumerate() {
                // Without a Gram matrix only the columns of one unit come together, and they are orthogonal.
                let mut entry = if self.has_gram { self.gram.get(i, j) } else { 0.0 };
                (0..column).for_each(|t| entry -= factor[row * stride + t] * factor[column * stride + t]);
                entry /= factor[column * stride + column];
                factor[row * stride + column] = entry;
                pivot -= entry * entry;
                correlation -= entry * factor[column * stride + stride - 1];
            }
            if pivot <= 0.0 {
                return f64::NEG_INFINITY;
            }
            factor[row * stride + row] = pivot.sqrt();
            factor[row * stride + stride - 1] = correlation / pivot.sqrt();
            loss -= correlation * correlation / pivot;
        }
        loss
    }
}

/// One step of Cholesky's method on a right-hand side and a diagonal. Leaves the padded column of the
/// factor in `update`, and returns the square of its entry for the right-hand side.
fn eliminate(row: &[f64], position: usize, right: &mut [f64], diagonal: &mut [f64], update: &mut Vec<f64>) -> f64 {
    let scale = 1.0 / diagonal[position].sqrt();
    let step = right[position] * scale;
    update.clear();
    update.extend(row[..right.len()].iter().map(|entry| entry * scale));
    update[position] = 0.0;
    for ((right, diagonal), entry) in right.iter_mut().zip(diagonal).zip(update.iter()) {
        *right -= step * entry;
        *diagonal -= entry * entry;
    }
    update.resize(padded(right.len()), 0.0);
    step * step
}
