//! `ellzero spark`: the fewest dependent columns.

use std::path::PathBuf;

use bnc_engine::{Component, Preset, Run, Settings, Status};
use problem_data::Matrix;
use spark_ip::{Arithmetic, Formulation, Spark};

use super::arithmetic::{ArithmeticOptions, MethodName, TieOptions, describe};
use super::distance;
use crate::shell::{Answer, Failure, InputOptions, Job, SolveOptions, Solver, console, text};

/// Decimals with this many significant digits look rounded, yet still tell a dependence from chance.
const ROUNDED_DIGITS: std::ops::RangeInclusive<u32> = 5..=12;

/// The longest look for columns that are dependent to the file's precision.
const GLANCE_NODES: u64 = 50_000;
const GLANCE_SECONDS: f64 = 0.1;

/// A glance at a matrix with more nonzeros would be over before the search began.
const GLANCE_NONZEROS: usize = 200_000;

/// Find the fewest dependent columns of a matrix, and prove that no fewer are
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  ellzero spark A.mtx\n  ellzero spark A.csv --all --certificate spark.proof")]
pub(crate) struct Arguments {
    /// The matrix
    #[arg(value_name = "A")]
    matrix: PathBuf,
    /// The field in which the columns are dependent
    #[arg(long, value_enum, default_value = "real")]
    field: FieldName,
    /// With --field gf2: the rows of A span the code, and are not its parity checks
    #[arg(long)]
    generator: bool,
    /// How the lower bound is proven
    #[arg(long, value_enum, default_value = "auto")]
    method: MethodName,
    /// The model of the lp method; mip and compact imply that method
    #[arg(long, value_enum, default_value = "ip")]
    model: ModelName,
    #[command(flatten)]
    arithmetic: ArithmeticOptions,
    #[command(flatten)]
    ties: TieOptions,
    /// Write a proof of the answer, for `ellzero verify`
    #[arg(long, value_name = "FILE")]
    certificate: Option<PathBuf>,
    #[command(flatten)]
    input: InputOptions,
    #[command(flatten)]
    solve: SolveOptions,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum FieldName {
    /// The real numbers
    Real,
    /// The integers modulo 2, where the spark is the minimum distance of a binary code
    Gf2,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum ModelName {
    /// Spark-IP: the support alone, with covering and cycle cuts
    Ip,
    /// Spark-MIP: Spark-IP together with the compact model
    Mip,
    /// The compact model with general-purpose components only, as a baseline
    Compact,
}

impl Solver for Arguments {
    fn options(&self) -> &SolveOptions {
        &self.solve
    }

    fn components() -> Vec<Component> {
        let mut components = spark_ip::components();
        let binary_only: Vec<_> =
            code_distance::components().into_iter().filter(|each| !components.contains(each)).collect();
        components.extend(binary_only);
        components
    }

    fn presets() -> Vec<Preset> {
        spark_ip::presets()
    }

    fn solve(&self, job: &Job) -> Result<Answer, Failure> {
        if self.field == FieldName::Gf2 {
            return self.solve_binary(job);
        }
        if self.generator {
            return Err(Failure::usage("--generator needs --field gf2; over the reals, use cospark with --transpose"));
        }
        let file = job.matrix(&self.matrix, &self.input)?;
        let formulation = match self.model {
            ModelName::Ip => Formulation::Ip,
            ModelName::Mip => Formulation::Mip,
            ModelName::Compact => Formulation::Compact,
        };
        let spark = self.arithmetic.apply(Spark::new(&file.matrix)).method(self.method.into()).formulation(formulation);
        let spark = self.ties.most().into_iter().fold(spark, Spark::all);
        let spark = self.certificate.iter().fold(spark, Spark::certificate);

        let is_auto = self.arithmetic.arithmetic() == Arithmetic::Auto && self.arithmetic.tolerance.is_none();
        let hint = is_auto.then(|| rounding_hint(&file.matrix, job.run())).flatten();
        hint.iter().for_each(console::note);
        let found = spark.solve(job.run())?;

        let mut answer = describe(&found, file.matrix.columns(), file.column_names.as_deref())
            .field("unique_up_to", found.unique_up_to())
            .line(meaning(&found));
        if let Some(residual) = found.residual {
            answer = answer.line(format!("relative residual {}", text::significant(residual, 2)));
        }
        if self.certificate.is_some() && found.certificate_bytes.is_none() {
            answer = answer.warning("no certificate was written, as the run stopped before the proof was complete");
        }
        Ok(self.ties.list(hint.into_iter().fold(answer, Answer::warning), &found))
    }
}

impl Arguments {
    fn solve_binary(&self, job: &Job) -> Result<Answer, Failure> {
        if self.arithmetic.arithmetic() == Arithmetic::Float || self.arithmetic.tolerance.is_some() {
            return Err(Failure::usage("--field gf2 is always exact, and takes no --arithmetic float or --tolerance"));
        }
        if !matches!(self.model, ModelName::Ip) {
            return Err(Failure::usage("--model applies only with --field real"));
        }
        let certificate = self.certificate.as_deref();
        let request =
            distance::Request { is_generator: self.generator, method: self.method, ties: &self.ties, certificate };
        request.solve(job, &job.matrix(&self.matrix, &self.input)?)
    }
}

fn meaning(found: &spark_ip::Answer) -> String {
    let (Some(bound), Some(unique)) = (found.bound, found.unique_up_to()) else {
        return "infinite spark: the columns are independent, so Ax = b never has more than one solution".into();
    };
    let spark = match (found.status, found.objective) {
        (Status::Optimal, _) => format!("spark {bound}"),
        (_, Some(size)) if size == bound => format!("spark {bound}"),
        (_, Some(size)) => format!("spark between {bound} and {size}"),
        (_, None) => format!("spark at least {bound}"),
    };
    match (unique, found.objective == Some(bound)) {
        (0, true) if bound == 1 => format!("{spark}: a column is zero, so no solution is unique"),
        (0, true) => format!("{spark}: two columns are parallel, so even a solution with 1 nonzero may not be unique"),
        (0, false) => format!("{spark}: no uniqueness guarantee is proven yet"),
        _ => format!(
            "{spark}: every solution with at most {} is the unique sparsest one",
            text::count(unique, "nonzero")
        ),
    }
}

/// Rounding a matrix destroys its dependencies, and its exact spark is then that of a random one. A short search with
/// the tolerance of the file's precision shows whether that has happened.
fn rounding_hint(matrix: &Matrix, run: &Run) -> Option<String> {
    let digits = if matrix.nonzeros() <= GLANCE_NONZEROS { matrix.significant_digits() } else { 0 };
    if !ROUNDED_DIGITS.contains(&digits) || run.should_stop() {
        return None;
    }
    let tolerance: f64 = format!("2e-{}", digits - 1).parse().ok()?;
    let left = run.settings().time_limit.map_or(f64::INFINITY, |limit| limit - run.seconds());
    let glance =
        Run::new(Settings::new().threads(1).node_limit(GLANCE_NODES).time_limit(GLANCE_SECONDS.min(left / 10.0)));
    // Chance alone makes a set of nearly as many columns as rows dependent to a few digits.
    let few = Spark::new(matrix).tolerance(tolerance).below(matrix.rows() / 2 + 2).solve(&glance).ok()?;
    let size = few.objective?;
    let exact = Spark::new(&matrix.select_columns(&few.support)).solve(&Run::new(glance.settings().clone())).ok()?;
    (exact.status == Status::Infeasible).then(|| {
        format!(
            "{size} columns are dependent to the {digits} digits of the file, but not exactly. \
             If the entries are rounded, use --tolerance {tolerance:e}"
        )
    })
}
