//! The path of LASSO solutions for the thresholds `t_j = penalty * w_j`, as the penalty falls.
//!
//! While the support and its signs `s` stay the same, a fall of the penalty by `h` adds `h d` to `x`, where `d` solves
//! `(A'A + damping) d = w s` on the support. A piece ends when a coefficient reaches zero or another column's
//! correlation reaches its threshold. Matrices of zeros and ones have many such events at once; taking the one with
//! the least column first keeps the steps of length zero from cycling.

use crate::System;
use crate::algebra::{Cholesky, dot};

/// Steps shorter than this share of the penalty are simultaneous.
const SIMULTANEOUS: f64 = 1e-11;
/// Smaller correlations and coefficients of the scaled problem are rounding errors.
const NEGLIGIBLE: f64 = 1e-13;

#[derive(Clone, Copy, PartialEq)]
enum Role {
    Outside,
    /// In the support, with this sign.
    Active(f64),
    /// In the span of the support, until that shrinks.
    Dependent,
}

pub(crate) struct Homotopy<'a> {
    system: &'a System,
    weights: Vec<f64>,
    penalty: f64,
    final_penalty: f64,
    final_error: f64,
    x: Vec<f64>,
    roles: Vec<Role>,
    /// The support, in the order of `factor`.
    active: Vec<usize>,
    factor: Cholesky,
    steps_left: usize,
    has_arrived: bool,
}

impl<'a> Homotopy<'a> {
    /// The path from `x = 0` until the penalty, or the root of twice the loss, falls to its final value.
    pub(crate) fn new(system: &'a System, weights: Vec<f64>, final_penalty: f64, final_error: f64) -> Self {
        let correlations = system.correlations(&system.target);
        let penalty = correlations.iter().zip(&weights).fold(0.0, |most, (c, weight)| (c.abs() / weight).max(most));
        Self {
            system,
            weights,
            penalty,
            final_penalty,
            final_error,
            x: vec![0.0; system.columns()],
            roles: vec![Role::Outside; system.columns()],
            active: Vec::new(),
            factor: Cholesky::default(),
            steps_left: 1000 + 20 * (system.rows() + system.columns()),
            has_arrived: penalty <= final_penalty || final_error >= 1.0,
        }
    }

    pub(crate) fn solution(&self) -> &[f64] {
        &self.x
    }

    pub(crate) fn has_arrived(&self) -> bool {
        self.has_arrived
    }

    /// Moves to the end of the current piece, and tells whether it moved at all.
    pub(crate) fn advance(&mut self) -> bool {
        if self.has_arrived || self.steps_left == 0 {
            return false;
        }
        self.steps_left -= 1;
        let signed_weight =
            |&j: &usize| if self.roles[j] == Role::Active(1.0) { self.weights[j] } else { -self.weights[j] };
        let signed_weights: Vec<f64> = self.active.iter().map(signed_weight).collect();
        let slopes = self.factor.solve(signed_weights.clone());
        let mut direction = vec![0.0; self.x.len()];
        self.active.iter().zip(&slopes).for_each(|(&j, &slope)| direction[j] = slope);

        let to_end = self.step_to_end(dot(&slopes, &signed_weights));
        let event = self.next_event(&direction).filter(|&(step, ..)| step < to_end);
        let step = event.map_or(to_end, |(step, ..)| step);
        self.active.iter().for_each(|&j| self.x[j] += step * direction[j]);
        self.penalty -= step;
        match event {
            Some((_, column, Role::Outside)) => self.remove(column),
            Some((_, column, role)) => self.add(column, role),
            None => {
                self.has_arrived = true;
                self.x.iter_mut().filter(|value| value.abs() < NEGLIGIBLE).for_each(|value| *value = 0.0);
            }
        }
        true
    }

    /// Twice the loss falls by `curvature * (p^2 - q^2)` as the penalty falls from `p` to `q`.
    fn step_to_end(&self, curvature: f64) -> f64 {
        let mut last = self.final_penalty;
        if self.final_error > 0.0 && curvature > 0.0 {
            let excess = self.system.squared_error(&self.x) - self.final_error.powi(2);
            last = last.max((self.penalty.powi(2) - excess / curvature).max(0.0).sqrt());
        }
        (self.penalty - last).max(0.0)
    }

    /// The step to the first change of role, its column, and the new role.
    fn next_event(&self, direction: &[f64]) -> Option<(f64, usize, Role)> {
        let (residual, image) = (self.system.residual(&self.x), self.system.times(direction));
        let mut first: Option<(f64, usize, Role)> = None;
        let mut consider = |step: f64, column: usize, role: Role| {
            let step = if step < SIMULTANEOUS * self.penalty { 0.0 } else { step };
            if first.is_none_or(|(least, ..)| step < least) {
                first = Some((step, column, role));
            }
        };
        for (j, &role) in self.roles.iter().enumerate() {
            match role {
                Role::Active(sign) if sign * direction[j] < 0.0 => {
                    consider(-self.x[j] / direction[j], j, Role::Outside)
                }
                Role::Outside => {
                    let (correlation, rate) = (self.system.dot(j, &residual), self.system.dot(j, &image));
                    // The threshold is crossed exactly if the correlation would not vanish with the penalty.
                    let remainder = correlation - self.penalty * rate;
                    let (sign, weight) = (remainder.signum(), self.weights[j]);
                    let closing = weight - sign * rate;
                    if remainder.abs() > NEGLIGIBLE && closing > 0.0 {
                        consider((self.penalty * weight - sign * correlation) / closing, j, Role::Active(sign));
                    }
                }
                _ => {}
            }
        }
        first
    }

    fn add(&mut self, column: usize, role: Role) {
        let values = self.system.dense_column(column);
        let mut row: Vec<f64> = self.active.iter().map(|&other| self.system.dot(other, &values)).collect();
        row.push(dot(&values, &values) + self.system.damping[column]);
        if self.factor.push(row) {
            self.active.push(column);
            self.roles[column] = role;
        } else {
            self.factor.remove(self.active.len());
            self.roles[column] = Role::Dependent;
        }
    }

    fn remove(&mut self, column: usize) {
        let position = self.active.iter().position(|&j| j == column).expect("only an active column leaves");
        self.factor.remove(position);
        self.active.remove(position);
        (self.x[column], self.roles[column]) = (0.0, Role::Outside);
        self.roles.iter_mut().filter(|role| **role == Role::Dependent).for_each(|role| *role = Role::Outside);
    }
}
