//! Least squares on a growing set of columns, by Gram-Schmidt with reorthogonalisation.
//!
//! The ridge acts as one more row for each chosen column, so the vectors grow by one entry each.

use super::{add_multiple, dot};
use crate::{Stop, System};

/// A column with less than this length outside the span of the others is dependent.
const DEPENDENT: f64 = 1e-10;

pub(crate) struct Projection<'a> {
    system: &'a System,
    columns: Vec<usize>,
    /// The columns of `Q`.
    directions: Vec<Vec<f64>>,
    /// The columns of `R`.
    triangle: Vec<Vec<f64>>,
    /// `Q'b`.
    shares: Vec<f64>,
    residual: Vec<f64>,
}

impl<'a> Projection<'a> {
    pub(crate) fn new(system: &'a System) -> Self {
        let (columns, directions, triangle, shares) = Default::default();
        Self { system, columns, directions, triangle, shares, residual: system.target.clone() }
    }

    /// The projection on those of these distinct columns that the earlier ones do not span.
    pub(crate) fn onto(system: &'a System, columns: &[usize], stop: Stop) -> Self {
        let mut projection = Self::new(system);
        columns.iter().take_while(|_| !stop()).for_each(|&column| _ = projection.push(column));
        projection
    }

    pub(crate) fn len(&self) -> usize {
        self.columns.len()
    }

    /// Twice the loss.
    pub(crate) fn squared_error(&self) -> f64 {
        dot(&self.residual, &self.residual)
    }

    /// Adds a column unless it is dependent, and tells whether it did.
    pub(crate) fn push(&mut self, column: usize) -> bool {
        if self.len() == self.system.useful_columns() {
            return false;
        }
        let mut direction = self.system.dense_column(column);
        if self.system.has_ridge() {
            direction.resize(self.residual.len(), 0.0);
            direction.push(self.system.damping[column].sqrt());
        }
        let mut along = vec![0.0; self.len()];
        for _ in 0..2 {
            for (earlier, total) in self.directions.iter().zip(&mut along) {
                let share = dot(earlier, &direction);
                add_multiple(-share, earlier, &mut direction);
                *total += share;
            }
        }
        let length = dot(&direction, &direction).sqrt();
        if length <= DEPENDENT {
            return false;
        }
        direction.iter_mut().for_each(|entry| *entry /= length);
        along.push(length);
        self.residual.resize(direction.len(), 0.0);
        let share = dot(&direction, &self.residual);
        add_multiple(-share, &direction, &mut self.residual);
        self.columns.push(column);
        self.directions.push(direction);
        self.triangle.push(along);
        self.shares.push(share);
        true
    }

    /// The least-squares `x` on the first `count` columns.
    pub(crate) fn solution(&self, count: usize) -> Vec<f64> {
        let (mut x, mut shares) = (vec![0.0; self.system.columns()], self.shares.clone());
        for (i, along) in self.triangle[..count].iter().enumerate().rev() {
            x[self.columns[i]] = shares[i] / along[i];
            add_multiple(-x[self.columns[i]], along, &mut shares);
        }
        x
    }
}
