//! `ellzero sparsify` and `ellzero nullspace`: sparsest bases.

use std::path::PathBuf;

use bnc_engine::{Component, Preset};
use problem_data::Matrix;
use serde_json::{Value, json};
use spark_family::{BasisAnswer, SparsestBasis};

use super::arithmetic::{ArithmeticOptions, MethodName, note_closest_call};
use crate::shell::{Answer, Failure, InputOptions, Job, SolveOptions, Solver, text};

/// The plain answer lists this many vectors, and this many entries of each; `--json` and `--output` have them all.
const MOST_VECTORS_SHOWN: usize = 30;
const MOST_ENTRIES_SHOWN: usize = 12;

/// Find the sparsest matrix with the same row space
#[derive(clap::Args)]
#[command(after_help = "Example:\n  ellzero sparsify A.mtx --output sparse.mtx")]
pub(crate) struct Sparsify {
    #[command(flatten)]
    shared: Shared,
}

/// Find the sparsest basis of the nullspace
#[derive(clap::Args)]
#[command(after_help = "Example:\n  ellzero nullspace A.mtx --output basis.mtx")]
pub(crate) struct Nullspace {
    #[command(flatten)]
    shared: Shared,
}

#[derive(clap::Args)]
struct Shared {
    /// The matrix
    #[arg(value_name = "A")]
    matrix: PathBuf,
    /// How each vector is proven sparsest
    #[arg(long, value_enum, default_value = "auto")]
    method: MethodName,
    #[command(flatten)]
    arithmetic: ArithmeticOptions,
    #[command(flatten)]
    input: InputOptions,
    #[command(flatten)]
    solve: SolveOptions,
}

impl Solver for Sparsify {
    fn options(&self) -> &SolveOptions {
        &self.shared.solve
    }

    fn components() -> Vec<Component> {
        spark_ip::components()
    }

    fn presets() -> Vec<Preset> {
        spark_ip::presets()
    }

    fn solve(&self, job: &Job) -> Result<Answer, Failure> {
        let file = job.matrix(&self.shared.matrix, &self.shared.input)?;
        let found = self.shared.solve(SparsestBasis::of_row_space(&file.matrix), job)?;
        let vectors = found.basis.as_ref().map(Matrix::transposed);
        let meaning = format!("{}; the input has {}", meaning(&found, "row space"), file.matrix.nonzeros());
        Ok(describe(found, meaning, vectors, file.column_names.as_deref()))
    }
}

impl Solver for Nullspace {
    fn options(&self) -> &SolveOptions {
        &self.shared.solve
    }

    fn components() -> Vec<Component> {
        spark_ip::components()
    }

    fn presets() -> Vec<Preset> {
        spark_ip::presets()
    }

    fn solve(&self, job: &Job) -> Result<Answer, Failure> {
        let file = job.matrix(&self.shared.matrix, &self.shared.input)?;
        let found = self.shared.solve(SparsestBasis::of_nullspace(&file.matrix), job)?;
        let (meaning, vectors) = (meaning(&found, "nullspace"), found.basis.clone());
        Ok(describe(found, meaning, vectors, file.column_names.as_deref()))
    }
}

impl Shared {
    fn solve(&self, basis: SparsestBasis, job: &Job) -> Result<BasisAnswer, Failure> {
        let basis = basis.arithmetic(self.arithmetic.arithmetic()).method(self.method.into());
        Ok(self.arithmetic.tolerance.into_iter().fold(basis, SparsestBasis::tolerance).solve(job.run())?)
    }
}

fn meaning(found: &BasisAnswer, space: &str) -> String {
    let vectors = text::count(found.sizes.len(), "vector");
    match found.objective.map(|size| (size, text::count(size, "nonzero"))) {
        None => format!("stopped before a first basis of the {space} was known"),
        Some((0, _)) => format!("the {space} holds only the zero vector, so its basis is empty and has 0 nonzeros"),
        Some((size, nonzeros)) if size == found.bound => {
            format!("a sparsest basis of the {space} has {nonzeros} in {vectors}")
        }
        Some((_, nonzeros)) => {
            format!("this basis of the {space} has {nonzeros} in {vectors}, and none has fewer than {}", found.bound)
        }
    }
}

/// `vectors` has the basis as its columns.
fn describe(found: BasisAnswer, meaning: String, vectors: Option<Matrix>, names: Option<&[String]>) -> Answer {
    let answer = Answer::new(found.status).objective(found.objective.map(|size| size as f64)).bound(found.bound as f64);
    let mut answer =
        note_closest_call(answer.tolerance(found.tolerance), found.closest_call, found.tolerance).line(meaning);
    let (Some(basis), Some(vectors)) = (found.basis, vectors) else { return answer };
    let label = |j: usize| names.map_or_else(|| (j + 1).to_string(), |names| names[j].clone());
    for k in 0..vectors.columns().min(MOST_VECTORS_SHOWN) {
        let entries =
            vectors.column(k).take(MOST_ENTRIES_SHOWN).map(|(j, x)| format!("{}: {}", label(j), text::number(x)));
        let more = if found.sizes[k] > MOST_ENTRIES_SHOWN { ", ..." } else { "" };
        answer = answer.line(format!("  {}{more}", entries.collect::<Vec<_>>().join(", ")));
    }
    if vectors.columns() > MOST_VECTORS_SHOWN {
        answer = answer.line(format!("  and {} more, which --output writes", vectors.columns() - MOST_VECTORS_SHOWN));
    }
    let vector = |k: usize| {
        let (support, values): (Vec<usize>, Vec<f64>) = vectors.column(k).map(|(j, value)| (j + 1, value)).unzip();
        let mut vector = json!({ "support": support, "values": values });
        if found.tolerance.is_none() {
            vector["exact_values"] = vectors.exact_column(k).iter().map(|term| term.1.to_string()).collect();
        }
        if names.is_some() {
            vector["names"] = vectors.column(k).map(|(j, _)| label(j)).collect();
        }
        vector
    };
    let list: Value = (0..vectors.columns()).map(vector).collect();
    answer.field("dimension", vectors.columns()).field("basis", list).matrix(basis)
}
