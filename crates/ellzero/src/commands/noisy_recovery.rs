//! `recover --delta` in the Euclidean norm, and what it shares with `regress`.

use bnc_engine::{Component, Status};
use problem_data::{Matrix, Restrictions};
use sparse_regression::{Goal, Model, Regression};

use crate::shell::{Answer, Failure, Job, text};

/// The options of least-squares problems.
#[derive(clap::Args)]
#[command(about = None, long_about = None)]
pub(crate) struct NoiseOptions {
    /// Add G |x|^2 to half the squared residual; the columns are not rescaled
    #[arg(long, value_name = "G", value_parser = text::parse_nonnegative, allow_negative_numbers = true)]
    pub(crate) ridge: Option<f64>,
    /// Fit a constant too, which is not counted or penalised
    #[arg(long)]
    pub(crate) intercept: bool,
}

impl NoiseOptions {
    /// Whether neither option is given.
    pub(crate) fn is_empty(&self) -> bool {
        self.ridge.is_none() && !self.intercept
    }

    pub(super) fn regression<'a>(
        &self,
        a: &'a Matrix,
        b: &'a Matrix,
        goal: Goal,
        restrictions: Restrictions,
        tolerance: Option<f64>,
    ) -> Regression<'a> {
        let regression = Regression::new(a, b, goal).ridge(self.ridge.unwrap_or(0.0)).intercept(self.intercept);
        tolerance.into_iter().fold(regression.restrictions(restrictions), Regression::tolerance)
    }
}

impl From<sparse_regression::Error> for Failure {
    fn from(error: sparse_regression::Error) -> Self {
        match error {
            sparse_regression::Error::Engine(error) => error.into(),
            other => Self::usage(other),
        }
    }
}

/// What sizes count.
#[derive(Clone, Copy)]
pub(super) enum Sizes {
    Columns,
    Groups,
    Weight,
}

impl Sizes {
    pub(super) fn of(restrictions: &Restrictions) -> Self {
        match (restrictions.has_weights(), restrictions.has_groups()) {
            (true, _) => Self::Weight,
            (false, true) => Self::Groups,
            (false, false) => Self::Columns,
        }
    }

    pub(super) fn show(self, size: f64) -> String {
        match self {
            Self::Columns => text::count(size as u64, "column"),
            Self::Groups => text::count(size as u64, "group"),
            Self::Weight => format!("weight {}", text::number(size)),
        }
    }
}

pub(crate) fn components() -> Vec<Component> {
    sparse_regression::components()
}

/// The sparsest x with `|Ax - b| <= delta`.
#[allow(clippy::too_many_arguments)]
pub(crate) fn solve(
    job: &Job,
    a: &Matrix,
    b: &Matrix,
    names: Option<&[String]>,
    delta: f64,
    noise: &NoiseOptions,
    restrictions: Restrictions,
    tolerance: Option<f64>,
) -> Result<Answer, Failure> {
    let (sizes, allowed) = (Sizes::of(&restrictions), if restrictions.is_empty() { "" } else { " allowed" });
    let found = noise.regression(a, b, Goal::Within(delta), restrictions, tolerance).solve(job.run())?;
    let (answer, delta) = (answer(&found, a.columns(), names), text::number(delta));
    let Some(model) = &found.model else {
        return Ok(answer.line(match found.status {
            Status::Infeasible => format!("no{allowed} x comes within {delta} of b"),
            _ => format!("no x within {delta} of b was found before the stop"),
        }));
    };
    let which = if found.status == Status::Optimal { "sparsest" } else { "sparsest known" };
    let (size, residual) = (sizes.show(model.size), model.rss.sqrt());
    let words = format!("the {which} x within {delta} of b has {size}; its residual is {}", text::number(residual));
    Ok(with_intercept(answer.line(words).field("residual", residual), model))
}

/// The parts of an answer that do not depend on the goal.
pub(super) fn answer(found: &sparse_regression::Answer, columns: usize, names: Option<&[String]>) -> Answer {
    let answer = Answer::new(found.status).objective(found.objective).bound(found.bound).tolerance(found.tolerance);
    let Some(model) = &found.model else { return answer };
    let answer = answer.support(&model.support, columns).values(&model.values).names(names);
    answer.field("size", model.size).field("rss", model.rss).field("intercept", model.intercept)
}

/// Shows the intercept, just above the coefficients.
pub(super) fn with_intercept(answer: Answer, model: &Model) -> Answer {
    model.intercept.into_iter().fold(answer, |answer, value| answer.line(format!("intercept {}", text::number(value))))
}
