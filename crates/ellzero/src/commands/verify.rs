//! `ellzero verify`: checks a certificate.

use std::fs::File;
use std::path::PathBuf;
use std::time::Instant;

use certificate::{Problem, Rejection, Verified};
use formats::{Input, NamedMatrix};
use serde_json::{Value, json};

use crate::shell::{Exit, Failure, InputOptions, console, text};

/// Check a certificate against the matrix, in exact arithmetic
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  ellzero verify spark.proof A.mtx\n  ellzero verify x.proof A.mtx b.mtx")]
pub(crate) struct Arguments {
    /// The file that --certificate wrote
    certificate: PathBuf,
    /// The matrix, read with the same input options as when it was solved
    #[arg(value_name = "A")]
    matrix: PathBuf,
    /// The right-hand side, for a recovery
    #[arg(value_name = "b")]
    target: Option<PathBuf>,
    /// Print the verdict as one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    input: InputOptions,
}

impl Arguments {
    pub(crate) fn run(&self) -> Result<Exit, Failure> {
        let unreadable = |cause| Failure::usage(format_args!("cannot read {}: {cause}", self.certificate.display()));
        let file = File::open(&self.certificate).map_err(|error| unreadable(error.to_string()))?;
        let (a, b) = self.read_data()?;
        let start = Instant::now();
        let verdict = match certificate::verify(file, &a.matrix, b.as_ref().map(|b| &b.matrix)) {
            Err(Rejection::Unreadable(cause)) => return Err(unreadable(cause)),
            Err(mistake @ (Rejection::MissingTarget | Rejection::UnexpectedTarget(_))) => {
                return Err(Failure::usage(mistake));
            }
            verdict => verdict,
        };
        let seconds = start.elapsed().as_secs_f64();
        console::print(&match &verdict {
            _ if self.json => format!("{}\n", to_json(&verdict, seconds)),
            Ok(verified) => {
                let (size, seconds) = (text::count(verified.bytes(), "byte"), text::significant(seconds, 3));
                format!("verified: {} ({size}, {seconds} s)\n", meaning(verified))
            }
            Err(rejection) => format!("rejected: {rejection}\n"),
        })?;
        Ok(if verdict.is_ok() { Exit::Success } else { Exit::Failure })
    }

    fn read_data(&self) -> Result<(NamedMatrix, Option<NamedMatrix>), Failure> {
        let (input, options) = (Input::open(&self.matrix)?, self.input.read_options());
        let (a, b) = match &self.target {
            None => (input.read_matrix(&options)?, None),
            Some(target) => formats::read_system(&input, &Input::open(target)?, &options).map(|(a, b)| (a, Some(b)))?,
        };
        std::iter::once(&a).chain(&b).flat_map(|file| &file.notes).for_each(console::warn);
        Ok((a, b))
    }
}

fn meaning(verified: &Verified) -> String {
    match (verified.problem(), verified.optimum()) {
        (Problem::Recovery, Some(size)) => format!("the sparsest solution has {}", text::count(size, "nonzero")),
        (problem, Some(size)) => format!("the {problem} is {size}"),
        (Problem::Recovery, None) => "Ax = b has no solution".into(),
        (Problem::Spark, None) => "the columns are independent, so the spark is infinite".into(),
        (Problem::Cospark, None) => "the matrix has no columns".into(),
        (_, None) => "the code has no nonzero word".into(),
    }
}

fn to_json(verdict: &Result<Verified, Rejection>, seconds: f64) -> Value {
    match verdict {
        Err(rejection) => json!({"verified": false, "reason": rejection.to_string(), "seconds": seconds, "format": 1}),
        Ok(verified) => json!({
            "verified": true,
            "problem": verified.problem().to_string(),
            "status": if verified.optimum().is_some() { "optimal" } else { "infeasible" },
            "objective": verified.optimum(),
            "support": verified.support().unwrap_or_default().iter().map(|index| index + 1).collect::<Vec<_>>(),
            "method": verified.method().map(|method| method.to_string()),
            "bytes": verified.bytes(),
            "seconds": seconds,
            "format": 1,
        }),
    }
}
