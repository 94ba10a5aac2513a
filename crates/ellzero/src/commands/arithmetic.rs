//! The options and the answer that the commands built on the search for a smallest circuit share.

use std::num::NonZeroUsize;

use bnc_engine::Status;
use serde_json::{Value, json};
use spark_ip::{Arithmetic, Method, Spark};

use crate::shell::{Answer, Failure, text};

const DEFAULT_MOST_SOLUTIONS: usize = 1000;

/// The plain answer lists this many supports; the JSON object has them all.
const MOST_SUPPORTS_SHOWN: usize = 50;

#[derive(clap::Args)]
pub(crate) struct ArithmeticOptions {
    /// How dependence is decided
    #[arg(long, value_enum, default_value = "auto")]
    arithmetic: ArithmeticName,
    /// Compute in floating point with this relative tolerance [default in floating point: 1e-9]
    #[arg(long, value_name = "T", value_parser = text::parse_positive)]
    pub(crate) tolerance: Option<f64>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum ArithmeticName {
    /// Exact for integers, fractions and decimals of up to 12 significant digits
    Auto,
    /// Over the rationals: 0.1 is 1/10
    Exact,
    /// Floating point on equilibrated data
    Float,
}

impl ArithmeticOptions {
    pub(crate) fn arithmetic(&self) -> Arithmetic {
        match self.arithmetic {
            ArithmeticName::Auto => Arithmetic::Auto,
            ArithmeticName::Exact => Arithmetic::Exact,
            ArithmeticName::Float => Arithmetic::Float,
        }
    }

    pub(crate) fn apply<'a>(&self, spark: Spark<'a>) -> Spark<'a> {
        self.tolerance.into_iter().fold(spark.arithmetic(self.arithmetic()), Spark::tolerance)
    }
}

#[derive(clap::Args)]
pub(crate) struct TieOptions {
    /// List every optimal support
    #[arg(long)]
    all: bool,
    /// List at most this many optimal supports; implies --all [default: 1000]
    #[arg(long, value_name = "N")]
    max_solutions: Option<NonZeroUsize>,
}

impl TieOptions {
    /// How many supports to list, if a list is wanted.
    pub(crate) fn most(&self) -> Option<usize> {
        self.max_solutions.map(usize::from).or(self.all.then_some(DEFAULT_MOST_SOLUTIONS))
    }

    /// Adds the list of supports to an answer, if one is wanted.
    pub(crate) fn list(&self, answer: Answer, found: &spark_ip::Answer) -> Answer {
        self.show(answer, &found.supports, found.has_all_supports, found.status)
    }

    /// The same for a solver that was asked for one support more than [`Self::most`].
    pub(crate) fn list_supports(&self, answer: Answer, supports: &[Vec<usize>], status: Status) -> Answer {
        let count = self.most().unwrap_or(0).min(supports.len());
        self.show(answer, &supports[..count], status.is_proven() && count == supports.len(), status)
    }

    fn show(&self, mut answer: Answer, supports: &[Vec<usize>], has_all: bool, status: Status) -> Answer {
        if self.most().is_none() {
            return answer;
        }
        let count = supports.len();
        if count > 0 {
            answer = answer.line(match (has_all, status.is_proven()) {
                (true, _) => format!("{} in all:", text::count(count, "optimal support")),
                (false, true) => {
                    format!("{}; there are more, see --max-solutions:", text::count(count, "optimal support"))
                }
                (false, false) => format!("{} of this size so far:", text::count(count, "support")),
            });
        }
        let supports: Vec<Vec<usize>> = supports.iter().map(|each| each.iter().map(|j| j + 1).collect()).collect();
        for support in supports.iter().take(MOST_SUPPORTS_SHOWN) {
            answer = answer.line(support.iter().fold(" ".to_owned(), |line, column| format!("{line} {column}")));
        }
        if count > MOST_SUPPORTS_SHOWN {
            answer = answer.line(format!("  and {} more, which --json lists", count - MOST_SUPPORTS_SHOWN));
        }
        answer.field("supports", json!(supports)).field("all_supports", has_all)
    }
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum MethodName {
    /// The one with the least predicted time
    Auto,
    /// Circuit growth, for sparse matrices
    Growth,
    /// Pigeonhole blocks, for dense matrices
    Pigeonhole,
    /// Branch-and-cut with the linear relaxation
    Lp,
}

impl From<MethodName> for Method {
    fn from(name: MethodName) -> Self {
        match name {
            MethodName::Auto => Self::Auto,
            MethodName::Growth => Self::Growth,
            MethodName::Pigeonhole => Self::Pigeonhole,
            MethodName::Lp => Self::Lp,
        }
    }
}

impl From<spark_ip::Error> for Failure {
    fn from(error: spark_ip::Error) -> Self {
        if error.is_bad_input() { Self::usage(error) } else { Self::internal(error) }
    }
}

/// The facts and warnings of an answer. The command adds the lines that say what it means.
pub(crate) fn describe(found: &spark_ip::Answer, columns: usize, names: Option<&[String]>) -> Answer {
    let number = |size: Option<usize>| size.map(|size| size as f64);
    let mut answer = Answer::new(found.status)
        .objective(number(found.objective))
        .bound(number(found.bound))
        .tolerance(found.tolerance)
        .field("method", found.method.map_or(Value::Null, |method| method.name().into()));
    if found.objective.is_some() {
        answer = answer.support(&found.support, columns).values(&found.values).names(names);
        answer = answer.exact_values(found.exact_values.iter().flatten());
        if found.values.len() < found.support.len() {
            answer =
                answer.warning("the values on this support could not be computed in the time or precision at hand");
        }
    }
    if let Some(residual) = found.residual {
        answer = answer.field("residual", residual);
    }
    answer = note_closest_call(answer, found.closest_call, found.tolerance);
    if let Some(bytes) = found.certificate_bytes {
        answer = answer.field("certificate_bytes", bytes);
    }
    answer
}

/// Adds the warning for a rank decision that came close to the tolerance, if one did.
pub(crate) fn note_closest_call(mut answer: Answer, pivot: Option<f64>, tolerance: Option<f64>) -> Answer {
    if let (Some(pivot), Some(tolerance)) = (pivot, tolerance) {
        let (pivot_words, tolerance) = (text::significant(pivot, 2), text::number(tolerance));
        answer = answer.field("closest_call", pivot).warning(format!(
            "a rank decision was close: a pivot of {pivot_words} against the tolerance {tolerance}. \
             Another --tolerance, or --arithmetic exact, may give another answer"
        ));
    }
    answer
}
