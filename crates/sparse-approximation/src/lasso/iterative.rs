//! The iterative LASSO solvers. Each solve starts from the last solution.

use super::LassoSolver;
use crate::algebra::{Tikhonov, distance, dot, length};
use crate::{Stop, System};

/// FISTA and ADMM test optimality once in so many iterations.
const TEST_INTERVAL: usize = 10;

/// When a solve ends.
#[derive(Clone, Copy)]
pub(crate) struct Effort {
    /// The violation of the optimality conditions that is accepted.
    pub(crate) tolerance: f64,
    pub(crate) iterations: usize,
}

pub(crate) struct Iteration<'a> {
    system: &'a System,
    solver: LassoSolver,
    x: Vec<f64>,
    /// FISTA's bound on the curvature of the loss, or the weight of ADMM's coupling term.
    stiffness: f64,
}

fn shrink(value: f64, threshold: f64) -> f64 {
    if value.abs() > threshold { value - threshold.copysign(value) } else { 0.0 }
}

impl<'a> Iteration<'a> {
    /// `None` for the homotopy, which does not iterate.
    pub(crate) fn new(system: &'a System, solver: LassoSolver) -> Option<Self> {
        let x = vec![0.0; system.columns()];
        (solver != LassoSolver::Homotopy).then_some(Self { system, solver, x, stiffness: 1.0 })
    }

    pub(crate) fn solution(&self) -> &[f64] {
        &self.x
    }

    /// Tells whether it reached the tolerance.
    pub(crate) fn solve(&mut self, thresholds: &[f64], effort: Effort, stop: Stop) -> bool {
        match self.solver {
            LassoSolver::Fista => self.fista(thresholds, effort, stop),
            LassoSolver::Admm => _ = self.admm(thresholds, effort, stop),
            _ => self.descend(thresholds, effort, stop),
        }
        self.is_optimal(thresholds, effort)
    }

    fn is_optimal(&self, thresholds: &[f64], effort: Effort) -> bool {
        let descent = self.system.descent(&self.x);
        let violation = |j: usize| match self.x[j] {
            0.0 => descent[j].abs() - thresholds[j],
            value => (descent[j] - thresholds[j].copysign(value)).abs(),
        };
        (0..self.x.len()).all(|j| violation(j) <= effort.tolerance)
    }

    /// Passes over all columns alternate with passes over the support until that has settled.
    fn descend(&mut self, thresholds: &[f64], effort: Effort, stop: Stop) {
        const PASSES_ON_SUPPORT: usize = 20;
        let system = self.system;
        let mut residual = system.residual(&self.x);
        let mut pass = |x: &mut [f64], columns: &[usize]| {
            let mut is_settled = true;
            for &j in columns {
                let value = shrink(x[j] + system.dot(j, &residual), thresholds[j]) / (1.0 + system.damping[j]);
                is_settled &= (value - x[j]).abs() <= effort.tolerance;
                system.add_column(j, x[j] - value, &mut residual);
                x[j] = value;
            }
            is_settled
        };
        let all: Vec<usize> = (0..self.x.len()).collect();
        for _ in 0..effort.iterations / PASSES_ON_SUPPORT {
            if stop() || (pass(&mut self.x, &all) && self.is_optimal(thresholds, effort)) {
                return;
            }
            let support: Vec<usize> = all.iter().copied().filter(|&j| self.x[j] != 0.0).collect();
            (0..PASSES_ON_SUPPORT).any(|_| stop() || pass(&mut self.x, &support));
        }
    }

    /// The ridge is part of the proximal step, so that a heavily damped column does not shorten every step.
    fn fista(&mut self, thresholds: &[f64], effort: Effort, stop: Stop) {
        let system = self.system;
        let (mut ahead, mut momentum) = (self.x.clone(), 1.0f64);
        for iteration in 0..effort.iterations {
            if stop() || (iteration % TEST_INTERVAL == 0 && self.is_optimal(thresholds, effort)) {
                return;
            }
            let descent = system.correlations(&system.residual(&ahead));
            let (next, step) = loop {
                let stiffness = self.stiffness;
                let proximal = |j: usize| {
                    shrink(stiffness * ahead[j] + descent[j], thresholds[j]) / (stiffness + system.damping[j])
                };
                let next: Vec<f64> = (0..ahead.len()).map(proximal).collect();
                let step: Vec<f64> = next.iter().zip(&ahead).map(|(next, ahead)| next - ahead).collect();
                // Columns of length 1 have a curvature of at most their number.
                let is_too_long = length(&system.times(&step)).powi(2) > stiffness * dot(&step, &step);
                if !is_too_long || stiffness >= ahead.len() as f64 {
                    break (next, step);
                }
                self.stiffness *= 2.0;
            };
            let progress: Vec<f64> = next.iter().zip(&self.x).map(|(next, last)| next - last).collect();
            if dot(&step, &progress) < 0.0 {
                momentum = 1.0;
            }
            let next_momentum = (1.0 + (1.0 + 4.0 * momentum * momentum).sqrt()) / 2.0;
            let push = (momentum - 1.0) / next_momentum;
            ahead = next.iter().zip(&progress).map(|(next, progress)| next + push * progress).collect();
            (self.x, momentum) = (next, next_momentum);
        }
    }

    /// A smooth copy of `x` takes the squared residual, `x` takes the penalties, and multipliers pull them together.
    /// The coupling is rebalanced ever more rarely, so that the method converges. `None` if stopped.
    fn admm(&mut self, thresholds: &[f64], effort: Effort, stop: Stop) -> Option<()> {
        const IMBALANCE: f64 = 5.0;
        let (system, count) = (self.system, self.x.len());
        let correlations = system.correlations(&system.residual(&self.x));
        let bound = |j: usize| thresholds[j] + system.damping[j] * self.x[j].abs();
        let mut multipliers: Vec<f64> = (0..count).map(|j| correlations[j].clamp(-bound(j), bound(j))).collect();
        let mut solver = Tikhonov::new(system, vec![self.stiffness; count], stop)?;
        for iteration in 0..effort.iterations {
            if stop() || (iteration % TEST_INTERVAL == 0 && self.is_optimal(thresholds, effort)) {
                break;
            }
            let coupling = self.stiffness;
            let smooth = solver.project((0..count).map(|j| self.x[j] - multipliers[j] / coupling).collect());
            let proximal = |j: usize| {
                shrink(coupling * smooth[j] + multipliers[j], thresholds[j]) / (coupling + system.damping[j])
            };
            let next: Vec<f64> = (0..count).map(proximal).collect();
            (0..count).for_each(|j| multipliers[j] += coupling * (smooth[j] - next[j]));
            let primal = distance(&smooth, &next) / length(&smooth).max(length(&next));
            let dual = coupling * distance(&next, &self.x) / length(&multipliers);
            self.x = next;
            if iteration >= 16
                && iteration.is_power_of_two()
                && (primal > IMBALANCE * dual || dual > IMBALANCE * primal)
            {
                self.stiffness = (coupling * if primal > dual { IMBALANCE } else { 1.0 / IMBALANCE }).clamp(1e-8, 1e4);
                solver = Tikhonov::new(system, vec![self.stiffness; count], stop)?;
            }
        }
        Some(())
    }
}
