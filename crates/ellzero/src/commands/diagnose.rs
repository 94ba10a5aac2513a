//! `ellzero diagnose`: which sparsity levels a matrix is guaranteed to recover.

use std::path::PathBuf;

use bnc_engine::{Component, Preset};
use serde_json::{Value, json};
use spark_family::{Diagnose, Diagnosis, Interval, SourceCondition};

use super::arithmetic::{ArithmeticOptions, MethodName, describe};
use crate::shell::{Answer, Failure, InputOptions, Job, SolveOptions, Solver, text};

/// Say up to which sparsity a solution is unique, and up to which basis pursuit finds it
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  ellzero diagnose A.mtx --time-limit 60\n  \
    ellzero diagnose A.mtx -k 3 --normalise\n  ellzero diagnose A.mtx --solution x.mtx")]
pub(crate) struct Arguments {
    /// The matrix
    #[arg(value_name = "A")]
    matrix: PathBuf,
    /// Also computes the nullspace constant and the restricted isometry constant of this order
    #[arg(short = 'k', long, value_name = "K")]
    order: Option<usize>,
    /// Also checks whether basis pursuit finds this x, by the strong source condition
    #[arg(long, short = 'x', value_name = "FILE")]
    solution: Option<PathBuf>,
    /// Scale the columns to length 1 first
    #[arg(long, alias = "normalize")]
    normalise: bool,
    /// How the spark is proven
    #[arg(long, value_enum, default_value = "auto")]
    method: MethodName,
    #[command(flatten)]
    arithmetic: ArithmeticOptions,
    #[command(flatten)]
    input: InputOptions,
    #[command(flatten)]
    solve: SolveOptions,
}

impl Solver for Arguments {
    fn options(&self) -> &SolveOptions {
        &self.solve
    }

    fn components() -> Vec<Component> {
        spark_family::components()
    }

    fn presets() -> Vec<Preset> {
        spark_ip::presets()
    }

    fn solve(&self, job: &Job) -> Result<Answer, Failure> {
        let file = job.matrix(&self.matrix, &self.input)?;
        let x = self.solution.as_ref().map(|path| job.vector(path)).transpose()?;
        let diagnose = Diagnose::new(&file.matrix).arithmetic(self.arithmetic.arithmetic()).method(self.method.into());
        let diagnose = self.arithmetic.tolerance.into_iter().fold(diagnose, Diagnose::tolerance);
        let diagnose = self.order.into_iter().fold(diagnose.normalise(self.normalise), Diagnose::order);
        let found = x.iter().map(|x| &x.matrix).fold(diagnose, Diagnose::solution).solve(job.run())?;

        let columns = file.matrix.columns();
        let rank = found.rank.map_or("not known yet".to_owned(), |rank| rank.to_string());
        let mut answer = describe(&found.spark, columns, file.column_names.as_deref())
            .with_status(found.status)
            .line(uniqueness(&found))
            .line(basis_pursuit(&found))
            .line(format!(
                "rank {rank}, with {} and {}",
                text::count(file.matrix.rows(), "row"),
                text::count(columns, "column")
            ))
            .line(format!("mutual coherence {}", words(found.coherence)))
            .field("rank", found.rank)
            .field("coherence", bounds(found.coherence))
            .field("unique_up_to", found.unique_up_to)
            .field("basis_pursuit_up_to", found.basis_pursuit_up_to)
            .field("basis_pursuit_fails_at", found.basis_pursuit_fails_at);
        if let (Some(k), Some(alpha), Some(delta)) = (self.order, found.nullspace_constant, found.isometry_constant) {
            let hint = if delta.lower >= 1.0 && !self.normalise {
                "; see --normalise if columns are not of length 1"
            } else {
                ""
            };
            answer = answer
                .line(format!("nullspace constant of order {k}: {}", words(alpha)))
                .line(format!("restricted isometry constant of order {k}: {}{hint}", words(delta)))
                .field("order", k)
                .field("nullspace_constant", bounds(alpha))
                .field("isometry_constant", bounds(delta));
        }
        if let Some((verdict, largest, meaning)) = found.source_condition.map(source_condition) {
            let condition = json!({ "verdict": verdict, "largest_off_support": largest });
            answer = answer.line(format!("strong source condition: {meaning}")).field("source_condition", condition);
        }
        Ok(answer.line(spark(&found.spark)))
    }
}

fn uniqueness(found: &Diagnosis) -> String {
    let is_known = found.spark.objective.is_some_and(|size| size.saturating_sub(1) / 2 == found.unique_up_to);
    let most = text::count(found.unique_up_to, "nonzero");
    match (found.spark.bound, found.unique_up_to, is_known) {
        (None, ..) => "every solution is unique, as the columns are independent".into(),
        (_, 0, true) => "even a solution with 1 nonzero need not be the unique sparsest one".into(),
        (_, 0, false) => "no uniqueness guarantee is proven yet".into(),
        (.., true) => {
            format!("every solution with at most {most} is the unique sparsest one, and some with one more is not")
        }
        (.., false) => format!("every solution with at most {most} is the unique sparsest one; more may hold"),
    }
}

fn basis_pursuit(found: &Diagnosis) -> String {
    let most = found.basis_pursuit_up_to;
    let guarantee = format!("basis pursuit finds every solution with at most {}", text::count(most, "nonzero"));
    match found.basis_pursuit_fails_at {
        None if found.spark.bound.is_none() => "basis pursuit finds every solution".into(),
        None if most == 0 => "no guarantee for basis pursuit is proven yet".into(),
        None => format!("{guarantee}; more may hold"),
        Some(1) => "basis pursuit can miss even a solution with 1 nonzero".into(),
        Some(fails) if fails == most + 1 => format!("{guarantee}, and can miss one with {fails}"),
        Some(fails) if most == 0 => {
            format!("basis pursuit can miss a solution with {fails} nonzeros; -k decides a lower level")
        }
        Some(fails) => format!("{guarantee}, and can miss one with {fails}; -k decides a level between"),
    }
}

fn spark(found: &spark_ip::Answer) -> String {
    match (found.bound, found.objective) {
        (None, _) => "spark infinite".into(),
        (Some(bound), None) => format!("spark at least {bound}"),
        (Some(bound), Some(size)) if bound == size => format!("spark {size}, by this null vector:"),
        (Some(bound), Some(size)) => format!("spark between {bound} and {size}, by this null vector:"),
    }
}

/// The verdict's name, the least maximum of |Aᵀw| off the support, and the meaning.
fn source_condition(condition: SourceCondition) -> (&'static str, Option<f64>, String) {
    match condition {
        SourceCondition::Holds(most) => {
            ("holds", Some(most), format!("holds ({} < 1), so basis pursuit finds this x", text::significant(most, 6)))
        }
        SourceCondition::Fails(most) => {
            ("fails", Some(most), format!("fails ({} > 1), so basis pursuit misses this x", text::significant(most, 6)))
        }
        SourceCondition::Tied => {
            ("tied", Some(1.0), "fails, as another solution has the same l1 norm to 6 digits".into())
        }
        SourceCondition::DependentSupport => {
            ("dependent_support", None, "fails, as the columns of x are dependent; a sparser solution exists".into())
        }
        _ => ("undecided", None, "not decided".into()),
    }
}

/// Bounds that differ are rounded outwards, so that they still hold.
fn words(bounds: Interval) -> String {
    let shown = |value: f64, round: fn(f64) -> f64| {
        let unit = 10f64.powf(value.max(1e-300).log10().floor() - 3.0);
        text::significant(round(value / unit) * unit, 4)
    };
    match (bounds.is_tight(), bounds.upper.is_finite()) {
        (true, _) => text::significant(bounds.lower, 6),
        (false, true) => format!("between {} and {}", shown(bounds.lower, f64::floor), shown(bounds.upper, f64::ceil)),
        (false, false) => format!("at least {}", shown(bounds.lower.min(1e308), f64::floor)),
    }
}

fn bounds(bounds: Interval) -> Value {
    json!({ "lower": bounds.lower, "upper": bounds.upper, "exact": bounds.is_tight() })
}
