//! Best-subset and l0-penalised least squares, solved exactly.
//!
//! The *loss* of `x` is `|Ax - b|^2 / 2 + ridge |x|^2`, and its *size* is its number of nonzeros, or the weight of
//! its groups under [`Restrictions`](problem_data::Restrictions). A [`Goal`] trades one against the other.
//!
//! ```
//! use bnc_engine::{Run, Status};
//! use problem_data::Matrix;
//! use sparse_regression::{Goal, Regression};
//!
//! // The third column is the best by itself, but the first two together are exact.
//! let a = Matrix::from_rows(&[[1.0, 0.0, 1.0], [0.0, 1.0, 1.0], [0.0, 0.0, 0.5]])?;
//! let answer = Regression::new(&a, &[2.0, 3.0, 0.0], Goal::Size(2.0)).solve(&Run::default())?;
//! assert_eq!(answer.status, Status::Optimal);
//! assert_eq!(answer.model.unwrap().support, [0, 1]);
//! # Ok::<(), sparse_regression::Error>(())
//! ```

mod active_set;
mod algebra;
mod answer;
mod components;
mod error;
mod fit;
mod heuristics;
mod path;
mod perspective;
mod plugins;
mod preparation;
mod problem;
mod regression;
mod subsets;
mod threshold;
mod units;

pub use answer::{Answer, Model};
pub use components::components;
pub use error::Error;
pub use regression::Regression;

/// What is minimised.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Goal {
    /// The loss, with a size of at most this.
    Size(f64),
    /// The loss plus this price times the size.
    Penalty(f64),
    /// The size, with `|Ax - b|^2 + 2 ridge |x|^2` at most the square of this.
    Within(f64),
    /// The loss for each whole size limit up to this, in one search.
    Path(usize),
}
