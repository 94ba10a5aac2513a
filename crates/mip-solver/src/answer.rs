//! The result of a solve.

use bnc_engine::Status;

/// The result of [`Mip::solve`](crate::Mip::solve), in the sense of the model's objective.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Answer {
    /// How the solve ended.
    pub status: Status,
    /// The objective of `values`; `None` without a solution, and for an unbounded model.
    pub objective: Option<f64>,
    /// No solution is better than this. It is infinite if nothing is proven, or if nothing is feasible.
    pub bound: f64,
    /// The best solution by column, or a feasible point of an unbounded model; empty if none was found.
    pub values: Vec<f64>,
    /// For a linear program at its optimum, by row: the objective's rate of change with the active side. Else empty.
    pub duals: Vec<f64>,
    /// For a linear program at its optimum, by column: the cost less the duals' share. Else empty.
    pub reduced_costs: Vec<f64>,
    /// For an infeasible linear program, multipliers by row whose sum contradicts the columns' bounds: positive for a
    /// row's lower side, negative for its upper side. Else empty, as it is when two bounds of one row or column cross.
    pub farkas_ray: Vec<f64>,
}

impl Answer {
    /// An answer of a minimisation that has no solution.
    pub(crate) fn empty(status: Status) -> Self {
        let bound = if status == Status::Infeasible { f64::INFINITY } else { f64::NEG_INFINITY };
        let (values, duals, reduced_costs, farkas_ray) = Default::default();
        Self { status, objective: None, bound, values, duals, reduced_costs, farkas_ray }
    }

    /// The answer with its objective multiplied by `sign`, and with no negative zeros.
    pub(crate) fn in_sense(mut self, sign: f64) -> Self {
        let signed = self.objective.iter_mut().chain([&mut self.bound]).chain(&mut self.duals);
        signed.chain(&mut self.reduced_costs).for_each(|value| *value = sign * *value + 0.0);
        self.values.iter_mut().for_each(|value| *value += 0.0);
        self
    }
}
