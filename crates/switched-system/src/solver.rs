//! The solver's options, and its answer.

use std::sync::OnceLock;

use bnc_engine::{Outcome, Run, Status};
use dashu::rational::RBig;
use fixedbitset::FixedBitSet;
use matroid::{NEVER, Stopped};

use crate::oracle::{Oracle, Point, Verdict};
use crate::plugins::{Findings, above};
use crate::scaled::Scaled;
use crate::strategy::Strategy;
use crate::{Error, System};

/// The relative tolerance on the equilibrated rows, unless another is set.
pub const DEFAULT_TOLERANCE: f64 = 1e-9;

/// Finds the cheapest switches of a [`System`].
#[derive(Clone, Debug)]
pub struct Solver<'a> {
    pub(crate) system: &'a System,
    pub(crate) tolerance: Option<f64>,
    pub(crate) offset: f64,
    pub(crate) most_solutions: usize,
    heuristic: bool,
}

/// The best choice found, and what is proven about it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Answer {
    /// How the search ended. `Infeasible` means that turning on every switch is not enough.
    pub status: Status,
    /// The offset plus the weight of the switches, if a solution is known.
    pub objective: Option<f64>,
    /// No solution has a smaller objective.
    pub bound: f64,
    /// The switches that are on, ascending. All without weight are among them.
    pub switches: Vec<usize>,
    /// An `x` that satisfies the system with these switches; empty without a solution.
    pub point: Vec<f64>,
    /// The same in exact arithmetic.
    pub exact_point: Option<Vec<RBig>>,
    /// The equally good choices that were [collected](Solver::all), in ascending order.
    pub choices: Vec<Vec<usize>>,
}

impl<'a> Solver<'a> {
    /// A solver in floating point with the default tolerance.
    pub fn new(system: &'a System) -> Self {
        Self { system, tolerance: Some(DEFAULT_TOLERANCE), offset: 0.0, most_solutions: 1, heuristic: false }
    }

    /// Sets by how much a row may be missed, relative to its equilibrated size. `None` is exact arithmetic.
    pub fn tolerance(self, tolerance: Option<f64>) -> Self {
        Self { tolerance, ..self }
    }

    /// Adds a constant to the objective.
    pub fn offset(self, offset: f64) -> Self {
        Self { offset, ..self }
    }

    /// Collects up to `most` optimal choices. If an optimal search returns fewer, there are no others.
    pub fn all(self, most: usize) -> Self {
        Self { most_solutions: most, ..self }
    }

    /// Runs Chinneck's heuristic alone, so that the status is `Unproven` unless the answer is plainly optimal.
    pub fn heuristic(self, heuristic: bool) -> Self {
        Self { heuristic, ..self }
    }

    /// Runs the search.
    pub fn solve(&self, run: &Run) -> Result<Answer, Error> {
        if self.tolerance.is_some_and(|tolerance| !(tolerance > 0.0 && tolerance < 1.0)) {
            return Err(Error::Input("the tolerance must lie between 0 and 1".into()));
        }
        if self.tolerance.is_none() && self.system.ball.is_some() {
            return Err(Error::Input("the Euclidean norm needs floating-point arithmetic".into()));
        }
        if self.system.conditions.iter().any(|condition| condition.on.is_empty()) {
            return Ok(Answer::without_solution(Status::Infeasible, f64::INFINITY));
        }
        let stop = &|| run.should_stop();
        let stopped = || Answer::without_solution(run.stop_reason().unwrap_or(Status::Unproven), self.offset);
        let Ok(scaled) = Scaled::new(self.system, self.tolerance.unwrap_or(0.0), stop) else { return Ok(stopped()) };
        let (rationals, findings) = (OnceLock::new(), Findings::default());
        let Ok(mut oracle) = Oracle::new(&scaled, &rationals, stop) else { return Ok(stopped()) };

        let mut strategy = Strategy::new(self, &oracle, &findings, run);
        match strategy.try_extremes() {
            Ok(true) => {}
            Ok(false) => return Ok(Answer::without_solution(Status::Infeasible, f64::INFINITY)),
            Err(Stopped) => return Ok(stopped()),
        }
        let outcome = if self.heuristic { strategy.guess()? } else { strategy.prove()? };
        Ok(self.answer(&outcome, &mut oracle, &findings))
    }

    /// With these switches on, a point that minimises one entry of `x`, or for `None` the norm in the ball. It computes
    /// in floating point, and gives `None` if there is no such point, it fails its check, or the run stops.
    pub fn minimize(&self, switches: &[usize], column: Option<usize>, run: &Run) -> Option<Vec<f64>> {
        let (stop, rationals) = (&|| run.should_stop(), OnceLock::new());
        let scaled = Scaled::new(self.system, self.tolerance.unwrap_or(DEFAULT_TOLERANCE), stop).ok()?;
        if switches.iter().any(|&switch| switch >= self.system.switches()) || column >= Some(scaled.columns) {
            return None;
        }
        let mut on = FixedBitSet::with_capacity(self.system.switches());
        on.extend(switches.iter().copied());
        match Oracle::new(&scaled, &rationals, stop).ok()?.minimizing(column).decide(&on, stop) {
            Ok(Verdict::Feasible(point)) => Some(point.values),
            _ => None,
        }
    }

    fn answer(&self, outcome: &Outcome, oracle: &mut Oracle, findings: &Findings) -> Answer {
        let mut answer = Answer::without_solution(outcome.status, outcome.bound.max(self.offset));
        if self.heuristic && outcome.status == Status::NodeLimit {
            answer.status = Status::Unproven;
        }
        if let Some(solution) = outcome.solution() {
            let on = above(&solution.values, 0.5);
            match findings.point(&on).or_else(|| point_again(oracle, &on)) {
                Some(point) => (answer.point, answer.exact_point) = (point.values, point.exact),
                None => return Answer { status: Status::Unproven, ..answer },
            }
            (answer.objective, answer.switches) = (Some(solution.objective), solution.support());
            answer.choices = outcome.solutions.iter().map(|solution| solution.support()).collect();
            answer.choices.sort();
        }
        // A choice that could not be decided may be a better solution.
        for cost in findings.undecided().iter().map(|on| self.offset + self.system.weight(on)) {
            if cost < answer.bound {
                answer.bound = cost;
                answer.status = if answer.status.is_proven() { Status::Unproven } else { answer.status };
            }
        }
        answer
    }
}

/// The point of a solution that came from a checkpoint.
fn point_again(oracle: &mut Oracle, on: &FixedBitSet) -> Option<Point> {
    match oracle.decide(on, NEVER) {
        Ok(Verdict::Feasible(point)) => Some(point),
        _ => None,
    }
}

impl Answer {
    fn without_solution(status: Status, bound: f64) -> Self {
        let (switches, point, choices) = Default::default();
        Self { status, objective: None, bound, switches, point, exact_point: None, choices }
    }
}
