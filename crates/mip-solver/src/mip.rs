//! The solver's options.

use bnc_engine::{Error, Kind, Plugins, Run, Status};
use problem_data::LinearModel;

use crate::cardinality::Cardinality;
use crate::problem::{Problem, sign_of};
use crate::search::{self, Options};
use crate::{Answer, continuous};

/// A solver for one linear or mixed-integer model.
#[derive(Clone)]
#[must_use]
pub struct Mip<'a> {
    model: &'a LinearModel,
    cardinalities: Vec<Cardinality>,
    options: Options<'a>,
}

impl<'a> Mip<'a> {
    /// A solver with presolve, propagation, cuts and heuristics; the run's settings switch them by name.
    pub fn new(model: &'a LinearModel) -> Self {
        Self { model, cardinalities: Vec::new(), options: Options::default() }
    }

    /// Allows at most `limit` of `columns` to be nonzero. They need no bounds, as the search branches on supports.
    pub fn at_most_nonzero(mut self, columns: impl IntoIterator<Item = usize>, limit: usize) -> Self {
        let mut members: Vec<usize> = columns.into_iter().collect();
        members.sort_unstable();
        members.dedup();
        self.cardinalities.push(Cardinality { members, limit });
        self
    }

    /// Adds your own plugins, such as a constraint handler with lazy cuts.
    ///
    /// Variable `j` of the search is column `j`, and a maximised objective is negated. The search's rows are the
    /// presolved ones. Cardinality constraints append 0/1 variables, which a submitted solution may leave at zero.
    /// Presolve removes no feasible point once there is a plugin that could refuse the ones it keeps.
    pub fn plugins<'b: 'a>(mut self, plugins: &Plugins<'b>) -> Self {
        self.options.plugins.extend(plugins);
        self
    }

    /// Offers a solution to start from, by column. It is dropped if it is not feasible.
    pub fn start_solution(mut self, values: Vec<f64>) -> Self {
        self.options.starts.push(values);
        self
    }

    /// Checks presolve and every step of the search against a feasible solution, for testing plugins. A step that
    /// loses it, before one as good is found, fails the solve with [`Error::KnownSolutionLost`].
    pub fn known_solution(mut self, values: Vec<f64>) -> Self {
        self.options.known_solution = Some(values);
        self
    }

    /// Solves the model within the run's limits.
    ///
    /// If the LP relaxation is unbounded and a plugin of yours may hold further constraints, nothing can be concluded
    /// and the status is [`Status::Unproven`].
    pub fn solve(&self, run: &Run) -> Result<Answer, Error> {
        self.validate()?;
        let binding = self.cardinalities.iter().filter(|constraint| constraint.can_bind()).cloned().collect();
        let problem = Problem::new(self.model, binding);
        let is_linear_program = problem.variables.iter().all(|variable| !variable.integer)
            && problem.cardinalities.is_empty()
            && self.options.plugins.components().is_empty();
        let answer = if problem.has_empty_range() {
            Answer::empty(Status::Infeasible)
        } else if is_linear_program {
            continuous::solve(&problem, run)
        } else {
            search::solve(problem, &self.options, run)?
        };
        Ok(answer.in_sense(sign_of(self.model)))
    }

    fn validate(&self) -> Result<(), Error> {
        self.model.validate().map_err(|error| Error::Model(error.to_string()))?;
        let columns = self.model.columns.len();
        let mut members = self.cardinalities.iter().flat_map(|constraint| &constraint.members);
        if let Some(member) = members.find(|&&member| member >= columns) {
            return Err(Error::Model(format!("a cardinality constraint uses column index {member} of {columns}")));
        }
        let mut solutions = self.options.starts.iter().chain(&self.options.known_solution);
        if let Some(values) = solutions.find(|values| values.len() != columns) {
            return Err(Error::Model(format!("a solution has {} values for {columns} columns", values.len())));
        }
        if self.options.plugins.components().iter().any(|component| component.kind == Kind::Relaxation) {
            return Err(Error::Model(
                "this solver bounds by the LP; use bnc_engine::Search for another relaxation".into(),
            ));
        }
        Ok(())
    }
}
