//! The LASSO and the elastic net: minimise the loss plus `sum t_j |x_j|`.
//!
//! With `c` the negative gradient of the loss, `x` is optimal exactly if `c_j = t_j sign(x_j)` on the support and
//! `|c_j| <= t_j` off it. The iterative solvers stop when that holds within a tolerance.

mod homotopy;
mod iterative;

pub(crate) use homotopy::Homotopy;
pub(crate) use iterative::{Effort, Iteration};

use crate::algebra::LARGEST_FACTOR;
use crate::{Error, Fit, Stop, System, TOLERANCE, nonnegative};

/// An algorithm for the LASSO. All reach the same fit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum LassoSolver {
    /// Follows the piecewise linear path of solutions from `x = 0`.
    Homotopy,
    /// Cyclic coordinate descent on an active set.
    CoordinateDescent,
    /// Accelerated proximal gradient, with backtracking and restarts.
    Fista,
    /// The alternating direction method of multipliers.
    Admm,
}

impl System {
    /// The weights under which the scaled problem has the l1 norm of the input's `x`.
    fn input_weights(&self) -> Vec<f64> {
        (0..self.columns()).map(|j| 1.0 / self.column_length(j)).collect()
    }

    pub(crate) fn check_factor_size(&self) -> Result<(), Error> {
        if self.rows().min(self.columns()) > LARGEST_FACTOR { Err(Error::TooLarge) } else { Ok(()) }
    }

    /// Minimises the loss plus `penalty |x|_1`: the LASSO, or with a ridge the elastic net.
    pub fn lasso(&self, penalty: f64, solver: LassoSolver, stop: Stop) -> Result<Fit, Error> {
        let (penalty, weights) = (nonnegative(penalty, "l1 penalty")? / self.unit(), self.input_weights());
        if solver == LassoSolver::Admm {
            self.check_factor_size()?;
        }
        let Some(mut iteration) = Iteration::new(self, solver) else {
            let mut path = Homotopy::new(self, weights, penalty, 0.0);
            while !stop() && path.advance() {}
            return self.fit(path.solution(), path.has_arrived());
        };
        let thresholds: Vec<f64> = weights.iter().map(|weight| penalty * weight).collect();
        let is_finished = iteration.solve(&thresholds, Effort { tolerance: 1e-11, iterations: 100_000 }, stop);
        self.fit(iteration.solution(), is_finished)
    }

    /// Minimises `|x|_1` with twice the loss at most `delta^2`; for `delta = 0` that is basis pursuit.
    /// `None` if no `x` gets that near, or if stopped.
    pub fn basis_pursuit_denoising(&self, delta: f64, stop: Stop) -> Result<Option<Fit>, Error> {
        let error = nonnegative(delta, "error bound")? / self.unit();
        let mut path = Homotopy::new(self, self.input_weights(), 0.0, error);
        while !stop() && path.advance() {}
        let is_near = self.squared_error(path.solution()).sqrt() <= error + TOLERANCE;
        is_near.then(|| self.fit(path.solution(), path.has_arrived())).transpose()
    }
}
