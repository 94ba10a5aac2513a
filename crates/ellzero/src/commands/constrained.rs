//! `recover` with a polyhedral norm, with restrictions on an exact fit, or with an analysis operator.

use std::path::PathBuf;

use bnc_engine::{Component, Status};
use constrained_recovery::{ConstrainedRecovery, DEFAULT_TOLERANCE, Norm};
use formats::NamedMatrix;
use problem_data::Matrix;
use spark_ip::Arithmetic;

use super::arithmetic::{ArithmeticOptions, TieOptions};
use super::noisy_recovery::Sizes;
use crate::restrictions::{Columns, RestrictionOptions};
use crate::shell::{Answer, Failure, InputOptions, Job, text};

#[derive(clap::Args)]
#[command(about = None, long_about = None)]
pub(crate) struct ConstrainedOptions {
    /// How --delta measures the residual r = Ax - b
    #[arg(long, value_enum, default_value = "2")]
    norm: NormName,
    /// Count the nonzeros of Bx in place of those of x
    #[arg(long, value_name = "B")]
    analysis: Option<PathBuf>,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum NormName {
    /// The Euclidean length of r
    #[value(name = "2")]
    Two,
    /// The sum of |r|
    #[value(name = "1")]
    One,
    /// The largest entry of |r|
    Inf,
    /// The largest entry of |A'r|
    Dantzig,
}

impl From<constrained_recovery::Error> for Failure {
    fn from(error: constrained_recovery::Error) -> Self {
        if error.is_bad_input() { Self::usage(error) } else { Self::internal(error) }
    }
}

pub(crate) fn components() -> Vec<Component> {
    constrained_recovery::components()
}

/// The tolerance that the options ask for, or `None` for exact arithmetic.
pub(super) fn tolerance_unless_exact(
    options: &ArithmeticOptions,
    is_exact_by_default: impl FnOnce() -> bool,
) -> Result<Option<f64>, Failure> {
    match (options.arithmetic(), options.tolerance) {
        (Arithmetic::Exact, Some(_)) => Err(Failure::usage("exact arithmetic has no --tolerance")),
        (Arithmetic::Exact, None) => Ok(None),
        (Arithmetic::Auto, None) if is_exact_by_default() => Ok(None),
        (_, tolerance) => Ok(Some(tolerance.unwrap_or(DEFAULT_TOLERANCE))),
    }
}

impl ConstrainedOptions {
    /// Whether these options change the problem. With no error allowed, all true norms mean `Ax = b`.
    pub(crate) fn applies(&self, delta: f64) -> bool {
        self.analysis.is_some() || self.norm == NormName::Dantzig || (delta > 0.0 && self.norm != NormName::Two)
    }

    #[allow(clippy::too_many_arguments)]
    pub(crate) fn solve(
        &self,
        job: &Job,
        a: &NamedMatrix,
        b: &NamedMatrix,
        delta: f64,
        restrictions: &RestrictionOptions,
        arithmetic: &ArithmeticOptions,
        ties: &TieOptions,
    ) -> Result<Answer, Failure> {
        let operator = self.analysis.as_ref().map(|path| job.matrix(path, &InputOptions::default())).transpose()?;
        let columns = Columns { count: a.matrix.columns(), names: a.column_names.as_deref() };
        let counted =
            operator.as_ref().map_or(columns, |b| Columns { count: b.matrix.rows(), names: b.row_names.as_deref() });
        let restrictions = restrictions.read_apart(job, columns, counted)?;
        let (sizes, has_groups) = (Sizes::of(&restrictions), restrictions.has_groups());
        let is_exact = || delta == 0.0 && [a, b].into_iter().chain(&operator).all(|file| file.matrix.is_exact());

        let problem =
            ConstrainedRecovery::new(&a.matrix, &b.matrix).within(self.norm(), delta).restrictions(restrictions);
        let problem = operator.iter().map(|file| &file.matrix).fold(problem, ConstrainedRecovery::analysis);
        let problem = problem.tolerance(tolerance_unless_exact(arithmetic, is_exact)?);
        let found = problem.all(ties.most().map_or(1, |most| most.saturating_add(1))).solve(job.run())?;

        let mut answer = Answer::new(found.status).objective(found.objective).bound(found.bound);
        answer = answer.tolerance(found.tolerance).line(self.meaning(&found, delta, sizes));
        if found.objective.is_some() {
            answer = match operator {
                None => answer.support(&found.support, counted.count),
                Some(_) => with_signal(answer, &found)?.row_support(&found.support, counted.count),
            };
            answer =
                answer.values(&found.values).exact_values(found.exact_values.iter().flatten()).names(counted.names);
            answer = answer.field("residual", found.residual);
        }
        if has_groups {
            answer = answer.field("groups", found.selected.len());
        }
        Ok(ties.list_supports(answer, &found.supports, found.status))
    }

    fn norm(&self) -> Norm {
        match self.norm {
            NormName::Two => Norm::Two,
            NormName::One => Norm::One,
            NormName::Inf => Norm::Infinity,
            NormName::Dantzig => Norm::Dantzig,
        }
    }

    fn meaning(&self, found: &constrained_recovery::Answer, delta: f64, sizes: Sizes) -> String {
        let fit = match self.norm {
            NormName::Dantzig => format!("|A'(Ax - b)|_inf <= {}", text::number(delta)),
            _ if delta == 0.0 => "Ax = b".to_owned(),
            NormName::Two => format!("|Ax - b|_2 <= {}", text::number(delta)),
            NormName::One => format!("|Ax - b|_1 <= {}", text::number(delta)),
            NormName::Inf => format!("|Ax - b|_inf <= {}", text::number(delta)),
        };
        let (Some(size), Some(residual)) = (found.objective, found.residual) else {
            return match found.status {
                Status::Infeasible => format!("no allowed x has {fit}"),
                _ => format!("no x with {fit} was found before the stop"),
            };
        };
        let size = match sizes {
            Sizes::Columns => text::count(size as u64, "nonzero"),
            other => other.show(size),
        };
        let which = if found.status == Status::Optimal { "sparsest" } else { "sparsest known" };
        let vector = if self.analysis.is_some() { "Bx" } else { "x" };
        let residual =
            if delta > 0.0 { format!("; its residual is {}", text::number(residual)) } else { String::new() };
        format!("the {which} {vector} with {fit} has {size}{residual}")
    }
}

/// Under an analysis operator the support is that of `Bx`, and `x` comes besides.
fn with_signal(mut answer: Answer, found: &constrained_recovery::Answer) -> Result<Answer, Failure> {
    if let Some(exact) = &found.exact_x {
        answer = answer.field("exact_x", exact.iter().map(ToString::to_string).collect::<Vec<_>>());
    }
    let x = Matrix::from_column_major(found.x.len(), 1, found.x.clone()).map_err(Failure::internal)?;
    Ok(answer
        .line("--json and --output give x itself; these are the nonzeros of Bx:")
        .field("x", &found.x[..])
        .matrix(x))
}
