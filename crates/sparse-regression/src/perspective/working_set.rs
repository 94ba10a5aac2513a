//! The columns that the descent moves, with their Gram matrix.
//!
//! Each column's inner product with the residual is kept up to date, so a step that changes nothing
//! costs nothing, and no step depends on the number of rows.

use crate::algebra::{add_multiple, dot, dots};
use crate::problem::Problem;

const ABSENT: usize = usize::MAX;

/// The vectors are aligned, and a position in them is a *slot*. x is zero outside the set.
#[derive(Clone)]
pub(super) struct WorkingSet {
    slots: Vec<usize>,
    pub(super) columns: Vec<usize>,
    pub(super) values: Vec<f64>,
    /// The inner products with the residual.
    pub(super) products: Vec<f64>,
    gram: Vec<Vec<f64>>,
}

impl WorkingSet {
    pub(super) fn new(columns: usize) -> Self {
        Self {
            slots: vec![ABSENT; columns],
            columns: Vec::new(),
            values: Vec::new(),
            products: Vec::new(),
            gram: Vec::new(),
        }
    }

    #[inline]
    pub(super) fn slot(&self, column: usize) -> usize {
        self.slots[column]
    }

    pub(super) fn contains(&self, column: usize) -> bool {
        self.slots[column] != ABSENT
    }

    pub(super) fn gram(&self, slot: usize, other: usize) -> f64 {
        self.gram[slot][other]
    }

    pub(super) fn insert(&mut self, problem: &Problem, column: usize) {
        let count = self.columns.len();
        let mut row = Vec::with_capacity(2 * count + 8);
        let store = |slot: usize, product| {
            row.push(product);
            self.gram[slot].push(product);
        };
        dots(problem.column(column), count, |slot| problem.column(self.columns[slot]), store);
        self.products.push(problem.correlations[column] - dot(&row, &self.values));
        row.push(problem.norms[column].powi(2));
        self.gram.push(row);
        self.slots[column] = count;
        self.columns.push(column);
        self.values.push(0.0);
    }

    pub(super) fn remove(&mut self, column: usize) {
        let slot = self.slots[column];
        self.assign(slot, 0.0);
        self.slots[self.columns[self.columns.len() - 1]] = slot;
        self.slots[column] = ABSENT;
        self.columns.swap_remove(slot);
        self.gram.swap_remove(slot);
        for vector in self.gram.iter_mut().chain([&mut self.values, &mut self.products]) {
            vector.swap_remove(slot);
        }
    }

    #[inline]
    pub(super) fn assign(&mut self, slot: usize, value: f64) {
        let old = std::mem::replace(&mut self.values[slot], value);
        if old != value {
            add_multiple(&mut self.products, old - value, &self.gram[slot]);
        }
    }

    /// The nonzero entries of x.
    pub(super) fn entries(&self) -> Vec<(usize, f64)> {
        self.columns.iter().copied().zip(self.values.iter().copied()).filter(|entry| entry.1 != 0.0).collect()
    }

    /// Replaces the updated products by fresh ones, which are indexed by column.
    pub(super) fn refresh(&mut self, products: &[f64]) {
        self.products.iter_mut().zip(&self.columns).for_each(|(product, &j)| *product = products[j]);
    }
}
