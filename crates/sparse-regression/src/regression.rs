//! The solver: its options, and the steps from data to answer.

use std::sync::atomic::{AtomicBool, Ordering};

use bnc_engine::{Outcome, Run, Status};
use problem_data::{AsMatrix, Restrictions};

use crate::algebra::dot;
use crate::perspective::Perspective;
use crate::plugins::Task;
use crate::preparation::Ingredients;
use crate::problem::{Problem, Selection};
use crate::threshold::WEIGHT_SLACK;
use crate::{Answer, Error, Goal, Model, components};

/// The tolerance unless [`Regression::tolerance`] sets another.
const DEFAULT_TOLERANCE: f64 = 1e-12;

/// The perspective relaxation reads few columns, so compressing more than this many costs more than it saves.
const MOST_COMPRESSED_FOR_PERSPECTIVE: usize = 400;

/// The most sizes in a path.
const LONGEST_PATH: usize = 100_000;

/// A sparse least-squares problem. See the [crate's example](crate).
#[derive(Clone)]
pub struct Regression<'a> {
    matrix: &'a dyn AsMatrix,
    response: &'a dyn AsMatrix,
    goal: Goal,
    ridge: f64,
    intercept: bool,
    tolerance: f64,
    restrictions: Restrictions,
}

impl<'a> Regression<'a> {
    /// Fits the one column of `response` by few columns of `matrix`.
    pub fn new(matrix: &'a impl AsMatrix, response: &'a impl AsMatrix, goal: Goal) -> Self {
        let restrictions = Restrictions::new();
        Self { matrix, response, goal, ridge: 0.0, intercept: false, tolerance: DEFAULT_TOLERANCE, restrictions }
    }

    /// Adds `ridge |x|^2` to the loss. The columns are not standardised.
    pub fn ridge(self, ridge: f64) -> Self {
        Self { ridge, ..self }
    }

    /// Fits a constant too, which is not counted, penalised or bounded.
    pub fn intercept(self, intercept: bool) -> Self {
        Self { intercept, ..self }
    }

    /// Sets bounds, forced columns, weights and groups.
    pub fn restrictions(self, restrictions: Restrictions) -> Self {
        Self { restrictions, ..self }
    }

    /// A column this close to the span of others, relative to its norm, counts as dependent on them, and
    /// residual norms this close, relative to the response's, count as equal. The default is 1e-12.
    pub fn tolerance(self, tolerance: f64) -> Self {
        Self { tolerance, ..self }
    }

    /// Searches until the gap is closed or a limit of the run is reached.
    pub fn solve(&self, run: &Run) -> Result<Answer, Error> {
        let _span = tracing::debug_span!("regression", goal = ?self.goal).entered();
        self.validate()?;
        let (matrix, response) = (self.matrix.as_matrix()?, self.response.as_matrix()?);
        if response.columns() != 1 || response.rows() != matrix.rows() || matrix.rows() == 0 {
            return Err(Error::Input(format!(
                "the matrix has {} rows and the response is {} x {}: it must be one column with as many rows, at least one",
                matrix.rows(),
                response.rows(),
                response.columns()
            )));
        }
        let response = response.to_dense();
        let Self { ridge, intercept, tolerance, .. } = *self;
        let ingredients = Ingredients { matrix: &matrix, response: &response, ridge, intercept, tolerance };
        // The fits of the answer must finish even after a limit.
        let is_searching = AtomicBool::new(true);
        let stop = || is_searching.load(Ordering::Relaxed) && run.should_stop();
        let mut problem = Problem::new(&ingredients, self.restrictions.resolve(matrix.columns())?, &stop)?;
        let largest = match self.goal {
            Goal::Size(size) => size,
            Goal::Path(size) => size as f64,
            _ => f64::INFINITY,
        };
        if problem.weight(&Selection::root(&problem).chosen) > largest * (1.0 + WEIGHT_SLACK) {
            return Ok(self.without_model(Status::Infeasible, None));
        }
        if largest.min(problem.units.total_weight()) > LONGEST_PATH as f64 && matches!(self.goal, Goal::Path(_)) {
            return Err(Error::Input(format!("a path has at most {LONGEST_PATH} sizes: use smaller weights")));
        }
        presolve(&mut problem, largest, run);
        let task = Task::new(&problem, self.goal, run);
        let outcome = task.solve(run)?;
        is_searching.store(false, Ordering::Relaxed);
        Ok(self.answer(&ingredients, &problem, &task, &outcome))
    }

    fn validate(&self) -> Result<(), Error> {
        let (name, value) = match self.goal {
            Goal::Size(size) => ("the size limit", size),
            Goal::Penalty(price) => ("lambda", price),
            Goal::Within(delta) => ("delta", delta),
            Goal::Path(size) => ("the size limit", size as f64),
        };
        for (name, value) in [(name, value), ("the ridge", self.ridge)] {
            if !(0.0..=1e140).contains(&value) {
                return Err(Error::Input(format!("{name} must lie between 0 and 1e140, but it is {value:e}")));
            }
        }
        if self.ridge > 0.0 && self.ridge < 1e-140 {
            return Err(Error::Input(format!("the ridge must be 0 or at least 1e-140, but it is {:e}", self.ridge)));
        }
        if !(1e-15..=1e-2).contains(&self.tolerance) {
            return Err(Error::Input(format!(
                "the tolerance must lie between 1e-15 and 0.01, but it is {:e}",
                self.tolerance
            )));
        }
        Ok(())
    }

    fn without_model(&self, status: Status, bound: Option<f64>) -> Answer {
        Answer { status, objective: None, bound, model: None, path: Vec::new(), tolerance: self.tolerance }
    }

    /// Whether a model's `loss` on the caller's data is too far from the one that the search has `seen`, or
    /// breaks the limit on the residual. Large coefficients that cancel can cause either.
    fn has_lost_digits(&self, problem: &Problem, loss: f64, seen: f64) -> bool {
        let response = (2.0 * problem.offset + dot(&problem.target, &problem.target)).sqrt();
        let (length, seen) = ((2.0 * loss).sqrt(), (2.0 * seen).sqrt());
        let rounding = 2.0 * problem.resolution + 1e-9 * response;
        (length - seen).abs() > 1e-4 * seen + rounding
            || matches!(self.goal, Goal::Within(delta) if length > delta + rounding)
    }

    fn answer(&self, ingredients: &Ingredients, problem: &Problem, task: &Task, outcome: &Outcome) -> Answer {
        let mut is_doubtful = task.is_doubtful();
        let mut model_of = |units: &[usize]| {
            let fit = task.fit_of_solution(units, outcome.status.is_proven());
            let model = Model::new(ingredients, problem, units, &fit);
            is_doubtful |= self.has_lost_digits(problem, model.loss, fit.loss);
            model
        };
        let mut path = Vec::new();
        if let Goal::Path(_) = self.goal {
            let table = task.table();
            let known = table.best.iter().enumerate().filter(|(_, entry)| entry.0.is_finite());
            path.extend(known.map(|(size, entry)| (size, model_of(&entry.1))));
        }
        let model = match path.last() {
            Some((_, model)) => Some(model.clone()),
            None => outcome.solution().map(|solution| model_of(&task.units_of(&solution.values))),
        };
        let status = if is_doubtful && outcome.status.is_proven() { Status::Unproven } else { outcome.status };
        let objective = model.as_ref().map(|model| match self.goal {
            Goal::Size(_) | Goal::Path(_) => model.loss,
            Goal::Penalty(price) => model.loss + price * model.size,
            Goal::Within(_) => model.size,
        });
        let bound = match (self.goal, objective) {
            (Goal::Within(_), _) => outcome.bound,
            (Goal::Path(_), Some(loss)) if status == Status::Optimal => {
                problem.distinctly_below(loss * (1.0 - task.gap))
            }
            (Goal::Path(_), _) => problem.offset,
            _ => problem.distinctly_below(outcome.bound),
        };
        let bound = Some(bound.max(0.0).min(objective.unwrap_or(f64::INFINITY))).filter(|bound| bound.is_finite());
        Answer { objective, model, path, ..self.without_model(status, bound.filter(|_| status != Status::Infeasible)) }
    }
}

/// `largest` is the size limit.
fn presolve(problem: &mut Problem, largest: f64, run: &Run) {
    if run.settings().is_enabled(&components::PARALLEL_COLUMNS) && problem.ridge == 0.0 {
        run.measure(&components::PARALLEL_COLUMNS, |effect| {
            let before = problem.units.len();
            problem.remove_parallel_columns();
            effect.fixings = (before - problem.units.len()) as u64;
        });
    }
    // A search for a single unit reads the data once, which is less than compressing it takes.
    let is_single = problem.units.weights.iter().all(|weight| 2.0 * weight > largest);
    let is_too_wide = Perspective::applies(problem) && problem.columns() > MOST_COMPRESSED_FOR_PERSPECTIVE;
    let is_tall = problem.rows > problem.columns() + 1;
    if run.settings().is_enabled(&components::ROW_COMPRESSION) && is_tall && !is_single && !is_too_wide {
        run.measure(&components::ROW_COMPRESSION, |_| problem.compress());
    }
}
