//! The solver through its public interface.

mod brute_force;
mod degenerate;
mod euclidean;

use bnc_engine::{Run, Settings};
use problem_data::Matrix;

fn column(entries: &[f64]) -> Matrix {
    Matrix::from_column_major(entries.len(), 1, entries.to_vec()).unwrap()
}

fn run() -> Run {
    Run::new(Settings::new().threads(1))
}
