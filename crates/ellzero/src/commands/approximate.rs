//! The heuristic methods of `recover` and `regress`.

use bnc_engine::Status;
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use problem_data::Matrix;
use sparse_approximation::{Fit, Goal, LassoSolver, Method, System, TOLERANCE};

use super::noisy_recovery::NoiseOptions;
use crate::shell::{Answer, Failure, Job, text};

/// How [`refuse`] names the options on x.
pub(crate) const RESTRICTIONS: &str = "bounds, weights, groups, or columns forced in or out";

/// A value of `--method`: one of the command's exact methods, or a heuristic.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Choice<Exact> {
    Exact(Exact),
    Heuristic(Method),
}

impl<Exact: clap::ValueEnum + Send + Sync + 'static> Choice<Exact> {
    pub(crate) fn parser() -> impl TypedValueParser<Value = Self> {
        let exact = Exact::value_variants()
            .iter()
            .filter_map(|exact| Some((exact.to_possible_value()?, Self::Exact(exact.clone()))));
        let heuristics = Method::ALL.iter().map(|&method| (possible_value(method), Self::Heuristic(method)));
        let choices: Vec<_> = exact.chain(heuristics).collect();
        PossibleValuesParser::new(choices.iter().map(|(value, _)| value.clone())).try_map(move |name| {
            let found = choices.iter().find(|(value, _)| value.matches(&name, false));
            found.map(|(_, choice)| choice.clone()).ok_or("unknown method")
        })
    }
}

fn possible_value(method: Method) -> PossibleValue {
    let aliases: &[&str] = match method {
        Method::MatchingPursuit => &["omp"],
        Method::BasisPursuit => &["bp", "bpdn"],
        Method::HardThresholding => &["iht"],
        Method::SmoothedL0 => &["sl0"],
        Method::Lasso(LassoSolver::CoordinateDescent) => &["lasso", "elastic-net"],
        _ => &[],
    };
    let component = method.component();
    PossibleValue::new(component.name).aliases(aliases).help(format!("Heuristic. {}", component.description))
}

/// Refuses the first option in the list that was given, since a heuristic would ignore it.
pub(crate) fn refuse(method: Method, options: &[(bool, &str)]) -> Result<(), Failure> {
    match options.iter().find(|(is_given, _)| *is_given) {
        Some((_, option)) => Err(Failure::usage(format_args!(
            "the heuristic {} does not take {option}; leave out --method for the exact search",
            method.component().name
        ))),
        None => Ok(()),
    }
}

impl From<sparse_approximation::Error> for Failure {
    fn from(error: sparse_approximation::Error) -> Self {
        Self::usage(error)
    }
}

/// A system to run one heuristic on.
pub(crate) struct Approximation<'a> {
    pub(crate) job: &'a Job,
    pub(crate) a: &'a Matrix,
    pub(crate) b: &'a Matrix,
    pub(crate) names: Option<&'a [String]>,
    pub(crate) noise: &'a NoiseOptions,
    pub(crate) method: Method,
}

impl Approximation<'_> {
    /// An answer to the command's own problem, with a feasible point and no bound.
    pub(crate) fn solve(&self, goal: Goal) -> Result<Answer, Failure> {
        let stop = || self.job.run().should_stop();
        let Some(fit) = self.measure(|system| system.approximate(self.method, goal, &stop))? else {
            return Ok(self
                .empty_answer(!stop())
                .line(format!("{} found no x that comes near enough to b", self.name())));
        };
        let size = fit.support.len() as f64;
        let objective = match goal {
            Goal::Within(_) => size,
            Goal::Penalty(price) => fit.loss + price * size,
            _ => fit.loss,
        };
        Ok(self.answer(&fit, objective, "not proven best"))
    }

    /// The LASSO or elastic net estimate itself, without a refit.
    pub(crate) fn lasso(&self, penalty: f64) -> Result<Answer, Failure> {
        let Method::Lasso(solver) = self.method else {
            return Err(Failure::usage("--l1-penalty needs one of the lasso methods"));
        };
        let stop = || self.job.run().should_stop();
        let fit = self.measure(|system| system.lasso(penalty, solver, &stop))?;
        let objective = fit.loss + penalty * fit.values.iter().map(|value| value.abs()).sum::<f64>();
        let answer = self.answer(&fit, objective, "shrunk by the l1 penalty");
        let warning = "the solver ran out of iterations before it converged; try --method lasso-homotopy";
        Ok(if fit.is_finished || stop() { answer } else { answer.warning(warning) })
    }

    fn name(&self) -> &'static str {
        self.method.component().name
    }

    fn measure<T>(&self, solve: impl FnOnce(System) -> Result<T, sparse_approximation::Error>) -> Result<T, Failure> {
        let system =
            if self.noise.intercept { System::with_intercept(self.a, self.b) } else { System::new(self.a, self.b) };
        let system = system?.ridge(self.noise.ridge.unwrap_or(0.0))?;
        Ok(self.job.run().measure(&self.method.component(), |_| solve(system))?)
    }

    fn empty_answer(&self, is_finished: bool) -> Answer {
        let status = self.job.run().stop_reason().filter(|_| !is_finished).unwrap_or(Status::Unproven);
        Answer::new(status).heuristic().tolerance(TOLERANCE).field("method", self.name())
    }

    fn answer(&self, fit: &Fit, objective: f64, remark: &str) -> Answer {
        let (size, residual) = (text::count(fit.support.len(), "column"), text::number(fit.residual));
        let mut answer = self
            .empty_answer(fit.is_finished)
            .objective(objective)
            .support(&fit.support, self.a.columns())
            .values(&fit.values)
            .names(self.names)
            .field("residual", fit.residual)
            .field("rss", fit.residual * fit.residual)
            .field("intercept", self.noise.intercept.then_some(fit.intercept))
            .line(format!("{} found an x with {size} and residual {residual}, {remark}", self.name()))
            .line(format!("objective {}", text::number(objective)));
        if self.noise.intercept {
            answer = answer.line(format!("intercept {}", text::number(fit.intercept)));
        }
        answer
    }
}
