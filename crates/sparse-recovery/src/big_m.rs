//! The textbook model, as a baseline: min Σy with Ax = b and −My ≤ x ≤ My.

use bnc_engine::{Component, ConstraintHandler, Kind, Model, Row, Run, Search, Status};
use matroid::{Float, Oracle, Vectors};
use primal_heuristics::{DIVING, Diving, ROUNDING, Rounding};
use problem_data::{AsMatrix, Matrix};
use propagators::{LINEAR_BOUNDS, LinearBounds};
use spark_ip::Error;

pub(crate) const RECHECK: Component = Component::new(
    "big-m-recheck",
    Kind::ConstraintHandler,
    "Refuses a support that meets Ax = b only by LP tolerances",
);

/// The sparsest solution among those with |x_j| ≤ M, by a general MIP model. It is slower than
/// [`Recovery`](crate::Recovery), and too small an M hides the true optimum.
#[must_use]
pub struct BigM<'a> {
    matrix: &'a dyn AsMatrix,
    target: &'a dyn AsMatrix,
    limit: f64,
    tolerance: f64,
}

/// The answer of [`BigM`]. Its status and bound hold only for solutions with |x_j| ≤ M.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct BigMAnswer {
    /// How the search ended.
    pub status: Status,
    /// The number of nonzeros, if a solution was found.
    pub objective: Option<usize>,
    /// No solution within the limit has fewer, unless there is none at all.
    pub bound: Option<usize>,
    /// The columns of the solution, ascending.
    pub support: Vec<usize>,
    /// Its values.
    pub values: Vec<f64>,
    /// ‖Ax − b‖ / ‖b‖ on the original data.
    pub residual: Option<f64>,
    /// The tolerance of the recheck.
    pub tolerance: f64,
}

/// A small y times a large M can hide an entry of x, so the chosen columns must span b by themselves.
#[derive(Clone)]
struct Recheck<'a> {
    system: &'a Vectors<Float>,
    run: &'a Run,
}

impl ConstraintHandler for Recheck<'_> {
    fn check(&mut self, values: &[f64]) -> bool {
        let target = self.system.columns() - 1;
        let support: Vec<usize> = (0..target).filter(|&column| values[column] > 0.5).collect();
        matches!(self.system.circuit(&support, Some(target), &|| self.run.should_stop()), Ok(Some(_)))
    }
}

impl<'a> BigM<'a> {
    /// `limit` is M.
    pub fn new(matrix: &'a impl AsMatrix, target: &'a impl AsMatrix, limit: f64) -> Self {
        Self { matrix, target, limit, tolerance: Float::DEFAULT_TOLERANCE }
    }

    /// Sets the relative tolerance of the recheck, between 0 and 1. The default is 1e-9.
    pub fn tolerance(self, tolerance: f64) -> Self {
        Self { tolerance, ..self }
    }

    /// Solves the model.
    pub fn solve(&self, run: &Run) -> Result<BigMAnswer, Error> {
        let (a, b) = (self.matrix.as_matrix()?, self.target.as_matrix()?);
        if !(self.limit > 0.0
            && self.limit.is_finite()
            && self.tolerance > 0.0
            && self.tolerance < 1.0
            && b.columns() == 1)
        {
            let message =
                "the big-M model needs a finite M above 0, a tolerance between 0 and 1, and one right-hand side";
            return Err(Error::Options(message.into()));
        }
        let (joined, columns) = (a.with_column(&b)?, a.columns());
        let mut answer = BigMAnswer {
            status: Status::Unproven,
            objective: None,
            bound: Some(0),
            support: Vec::new(),
            values: Vec::new(),
            residual: None,
            tolerance: self.tolerance,
        };
        let Ok(system) = Vectors::float(&joined, Float::new(self.tolerance), &|| run.should_stop()) else {
            return Ok(BigMAnswer { status: run.stop_reason().unwrap_or(answer.status), ..answer });
        };
        let mut search = Search::new(run, self.model(&joined));
        search
            .add_constraint_handler(RECHECK, Recheck { system: &system, run })
            .add_propagator(LINEAR_BOUNDS, LinearBounds::new())
            .add_heuristic(ROUNDING, Rounding::new())
            .add_heuristic(DIVING, Diving::new());
        let outcome = search.solve()?;

        answer.status = outcome.status;
        answer.bound = (outcome.status != Status::Infeasible).then(|| outcome.bound.max(0.0) as usize);
        if let Some(solution) = outcome.solution() {
            answer.support = (0..columns).filter(|&column| solution.values[column] > 0.5).collect();
            answer.values = answer.support.iter().map(|&column| solution.values[columns + column]).collect();
            answer.objective = Some(answer.support.len());
            answer.residual = Some(relative_residual(&a, &b, &answer));
        }
        Ok(answer)
    }

    /// The variables are y, then x.
    fn model(&self, joined: &Matrix) -> Model {
        let (mut model, columns) = (Model::new(), joined.columns() - 1);
        (0..columns).for_each(|_| _ = model.add_binary(1.0));
        for y in 0..columns {
            let x = model.add_continuous(0.0, -self.limit, self.limit);
            model.add_row(Row::at_most([(x, 1.0), (y, -self.limit)], 0.0));
            model.add_row(Row::at_least([(x, 1.0), (y, self.limit)], 0.0));
        }
        let rows = joined.transposed();
        for row in 0..joined.rows() {
            let side = rows.column(row).find(|&(column, _)| column == columns).map_or(0.0, |entry| entry.1);
            let entries = rows.column(row).filter(|&(column, _)| column < columns);
            model.add_row(Row::equal(entries.map(|(column, entry)| (columns + column, entry)), side));
        }
        model
    }
}

fn relative_residual(a: &Matrix, b: &Matrix, answer: &BigMAnswer) -> f64 {
    let length = |vector: &[f64]| vector.iter().fold(0.0, |length: f64, value| length.hypot(*value));
    let mut residual = b.to_dense();
    let size = length(&residual).max(f64::MIN_POSITIVE);
    for (&column, value) in answer.support.iter().zip(&answer.values) {
        a.column(column).for_each(|(row, entry)| residual[row] -= entry * value);
    }
    length(&residual) / size
}
