//! `regress`: best-subset and l0-penalised least squares.

mod design;
mod path;

use std::path::PathBuf;

use bnc_engine::{Component, Status};
use sparse_regression::{Goal, Model};

use self::design::{Design, TableOptions};
use super::approximate::{self, Approximation, Choice};
use super::noisy_recovery::{self, NoiseOptions};
use crate::restrictions::RestrictionOptions;
use crate::shell::{Answer, Failure, InputOptions, Job, SolveOptions, Solver, text};

/// Find the best subset of columns for least squares, by its size or at a price per column
///
/// Minimises |Ax - b|^2 / 2 + G |x|^2 over x with at most K nonzeros, or with L added for each nonzero.
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  ellzero regress A.csv b.csv -k 5\n  \
    ellzero regress A.csv b.csv --lambda 0.01 --ridge 0.1\n  \
    ellzero regress players.csv --target Salary --intercept --drop-missing --path 10 --plot path.svg")]
#[command(group(clap::ArgGroup::new("goal").required(true).args(["size", "lambda", "path", "l1_penalty"])))]
pub(crate) struct Arguments {
    /// The matrix A, or a table with --target
    #[arg(value_name = "A|TABLE")]
    data: PathBuf,
    /// The response b
    #[arg(value_name = "b", required_unless_present = "target", conflicts_with = "target")]
    response: Option<PathBuf>,
    /// Select at most this many columns, or this much weight
    #[arg(short = 'k', long, value_name = "K", value_parser = text::parse_nonnegative, allow_negative_numbers = true)]
    size: Option<f64>,
    /// Add this price to the objective for each selected column
    #[arg(long, value_name = "L", value_parser = text::parse_nonnegative, allow_negative_numbers = true)]
    lambda: Option<f64>,
    /// Find the best model of each size up to K, with its RSS, AIC and BIC
    #[arg(long, value_name = "K")]
    path: Option<usize>,
    /// Add T |x|_1 in place of a count, for a lasso method: the LASSO itself, or with --ridge the elastic net
    #[arg(long, value_name = "T", value_parser = text::parse_nonnegative, allow_negative_numbers = true)]
    l1_penalty: Option<f64>,
    /// The exact search, or a heuristic that proves nothing
    #[arg(long, default_value = "auto", value_parser = Choice::<MethodName>::parser())]
    method: Choice<MethodName>,
    #[command(flatten)]
    noise: NoiseOptions,
    /// Columns this close to the span of others, relative to their norm, are dependent [default: 1e-12]
    #[arg(long, value_name = "T", value_parser = text::parse_positive)]
    tolerance: Option<f64>,
    /// Regression computes in floating point
    #[arg(long, value_parser = ["auto", "float"])]
    arithmetic: Option<String>,
    #[command(flatten)]
    table: TableOptions,
    #[command(flatten)]
    restrictions: RestrictionOptions,
    #[command(flatten)]
    input: InputOptions,
    #[command(flatten)]
    solve: SolveOptions,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum MethodName {
    /// The exact search
    Auto,
}

impl Solver for Arguments {
    fn options(&self) -> &SolveOptions {
        &self.solve
    }

    fn components() -> Vec<Component> {
        noisy_recovery::components()
    }

    fn solve(&self, job: &Job) -> Result<Answer, Failure> {
        match (self.method, self.l1_penalty) {
            (Choice::Heuristic(method), _) => return self.approximate(job, method),
            (_, Some(_)) => return Err(Failure::usage("--l1-penalty needs a lasso method, such as --method lasso")),
            _ => {}
        }
        let design = self.read(job)?;
        let (columns, names) = (design.matrix.columns(), design.names.as_deref());
        let mut restrictions = self.restrictions.read(job, columns, names)?;
        if self.table.group_indicators {
            restrictions = restrictions.groups(design.sources.as_slice());
        }
        let goal = match (self.size, self.lambda, self.path) {
            (Some(size), ..) if size.fract() != 0.0 && !restrictions.has_weights() => {
                return Err(Failure::usage("-k must be a whole number, unless there are --weights"));
            }
            (Some(size), ..) => Goal::Size(size),
            (_, Some(price), _) => Goal::Penalty(price),
            (.., size) => Goal::Path(size.unwrap_or(0)),
        };
        let sizes = noisy_recovery::Sizes::of(&restrictions);
        let regression = self.noise.regression(&design.matrix, &design.response, goal, restrictions, self.tolerance);
        let found = regression.solve(job.run())?;
        let mut answer = noisy_recovery::answer(&found, columns, names)
            .field("rows", design.matrix.rows())
            .field("dropped_rows", design.dropped_rows);
        answer = design.warnings.iter().fold(answer, |answer, warning| answer.warning(warning));
        let Some(model) = &found.model else {
            return Ok(answer.line(match found.status {
                Status::Infeasible => {
                    "no model: the columns that are forced in, or whose bounds exclude 0, exceed the size limit"
                }
                _ => "no model was found before the stop",
            }));
        };
        let (best, proven) =
            if found.status == Status::Optimal { ("best", "") } else { ("best known", ", not proven") };
        answer = match goal {
            Goal::Path(_) => {
                path::describe(answer.line(format!("the {best} model of each size{proven}:")), &found.path, names)
                    .line(format!("the largest model: {}", summary(model)))
            }
            Goal::Size(size) => {
                answer.line(format!("the {best} model with at most {}: {}", sizes.show(size), summary(model)))
            }
            _ => answer.line(format!("the {best} penalised model has {}: {}", sizes.show(model.size), summary(model))),
        };
        if let Some(objective) = found.objective.filter(|_| self.path.is_none()) {
            answer = answer.line(format!("objective {}", text::number(objective)));
        }
        Ok(noisy_recovery::with_intercept(answer.field("aic", model.aic()).field("bic", model.bic()), model))
    }
}

impl Arguments {
    fn approximate(&self, job: &Job, method: sparse_approximation::Method) -> Result<Answer, Failure> {
        approximate::refuse(
            method,
            &[
                (self.path.is_some(), "--path"),
                (self.size.is_some_and(|size| size.fract() != 0.0), "a fraction for -k"),
                (self.tolerance.is_some(), "--tolerance"),
                (!self.restrictions.is_empty() || self.table.group_indicators, approximate::RESTRICTIONS),
            ],
        )?;
        let design = self.read(job)?;
        let (a, b, names) = (&design.matrix, &design.response, design.names.as_deref());
        let approximation = Approximation { job, a, b, names, noise: &self.noise, method };
        let answer = match (self.size, self.lambda, self.l1_penalty) {
            (Some(size), ..) => approximation.solve(sparse_approximation::Goal::Size(size as usize)),
            (_, Some(price), _) => approximation.solve(sparse_approximation::Goal::Penalty(price)),
            (.., penalty) => approximation.lasso(penalty.unwrap_or(0.0)),
        };
        let answer = answer?.field("rows", a.rows()).field("dropped_rows", design.dropped_rows);
        Ok(design.warnings.iter().fold(answer, Answer::warning))
    }

    fn read(&self, job: &Job) -> Result<Design, Failure> {
        match (&self.response, &self.table.target) {
            (Some(response), _) => job.system(&self.data, response, &self.input).map(|(a, b)| Design::of_system(a, b)),
            (None, target) => {
                let table = job.table(&self.data, &self.input)?;
                Design::of_table(&table, target.as_deref().unwrap_or_default(), &self.table, self.noise.intercept)
            }
        }
    }
}

fn summary(model: &Model) -> String {
    let criteria = model.aic().zip(model.bic());
    let shown = |(aic, bic)| format!("AIC {}, BIC {}", text::significant(aic, 7), text::significant(bic, 7));
    format!("RSS {}, {}", text::number(model.rss), criteria.map_or("an exact fit".to_owned(), shown))
}
