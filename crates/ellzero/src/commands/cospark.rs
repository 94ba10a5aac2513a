//! `ellzero cospark`: the fewest nonzeros of Ax.

use std::path::PathBuf;

use bnc_engine::{Component, Preset};
use spark_family::Cospark;

use super::arithmetic::{ArithmeticOptions, MethodName, TieOptions, describe};
use crate::shell::{Answer, Failure, InputOptions, Job, SolveOptions, Solver, text};

/// The plain answer shows an x with up to this many entries.
const MOST_ENTRIES_SHOWN: usize = 20;

/// Find an x other than 0 for which Ax has the fewest nonzeros, and prove that none has fewer
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  ellzero cospark A.mtx\n  ellzero cospark A.csv --certificate cospark.proof")]
pub(crate) struct Arguments {
    /// The matrix, usually with more rows than columns
    #[arg(value_name = "A")]
    matrix: PathBuf,
    /// How the lower bound is proven
    #[arg(long, value_enum, default_value = "auto")]
    method: MethodName,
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

impl Solver for Arguments {
    fn options(&self) -> &SolveOptions {
        &self.solve
    }

    fn components() -> Vec<Component> {
        spark_ip::components()
    }

    fn presets() -> Vec<Preset> {
        spark_ip::presets()
    }

    fn solve(&self, job: &Job) -> Result<Answer, Failure> {
        let file = job.matrix(&self.matrix, &self.input)?;
        let cospark = Cospark::new(&file.matrix).arithmetic(self.arithmetic.arithmetic()).method(self.method.into());
        let cospark = self.arithmetic.tolerance.into_iter().fold(cospark, Cospark::tolerance);
        let cospark = self.ties.most().into_iter().fold(cospark, Cospark::all);
        let found = self.certificate.iter().fold(cospark, Cospark::certificate).solve(job.run())?;

        let (image, rows) = (&found.image, file.matrix.rows());
        let mut answer = describe(image, rows, file.row_names.as_deref())
            .of_rows()
            .field("x", found.x.clone())
            .line(meaning(image, rows, file.matrix.columns()));
        if let Some(exact) = &found.exact_x {
            answer = answer.field("exact_x", exact.iter().map(ToString::to_string).collect::<Vec<_>>());
        }
        if (1..=MOST_ENTRIES_SHOWN).contains(&found.x.len()) {
            answer =
                answer.line(found.x.iter().fold("x =".to_owned(), |line, &x| format!("{line} {}", text::number(x))));
        }
        if self.certificate.is_some() && image.certificate_bytes.is_none() {
            answer = answer.warning("no certificate was written, as the run stopped before the proof was complete");
        }
        Ok(self.ties.list(answer, image))
    }
}

fn meaning(image: &spark_ip::Answer, rows: usize, columns: usize) -> String {
    let Some(bound) = image.bound else { return "no cospark: the matrix has no columns, so there is no x".into() };
    let cospark = match image.objective {
        Some(0) => {
            let hint = if rows < columns { "; --transpose gives the sparsest combination of the rows" } else { "" };
            return format!("cospark 0: the columns are dependent, so Ax = 0 for some x other than 0{hint}");
        }
        Some(size) if size == bound => format!("cospark {bound}"),
        Some(size) => format!("cospark between {bound} and {size}"),
        None => format!("cospark at least {bound}"),
    };
    match bound.saturating_sub(1) / 2 {
        0 if image.objective == Some(bound) => format!("{cospark}: one wrong entry of Ax can already leave x in doubt"),
        0 => cospark,
        errors => format!("{cospark}: Ax determines x in spite of up to {}", text::count(errors, "wrong value")),
    }
}
