//! The sparsest `x` with `‖Ax − b‖ ≤ δ`, under side conditions.
//!
//! There are four kinds of [`Norm`]. Bounds, forced columns, weights and groups come as
//! [`Restrictions`](problem_data::Restrictions), and an analysis operator `B` moves the count from `x` to `Bx`. Whether a
//! support admits a solution is then a linear system, and [`switched_system`] finds the lightest one that does. No big-M
//! is involved.
//!
//! ```
//! use constrained_recovery::{ConstrainedRecovery, Norm};
//! use problem_data::{Matrix, Restrictions};
//!
//! let a = Matrix::from_rows(&[[1.0, 0.0, -1.0], [0.0, 1.0, -1.0]])?;
//! let b = Matrix::from_rows(&[[2.0], [2.1]])?;
//! let (problem, run) = (ConstrainedRecovery::new(&a, &b).within(Norm::Infinity, 0.1), bnc_engine::Run::default());
//!
//! assert_eq!(problem.solve(&run)?.support, [2]);
//! assert_eq!(problem.restrictions(Restrictions::new().nonnegative(true)).solve(&run)?.support, [0, 1]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod answer;
mod formulation;
mod norm;
mod problem;

pub use answer::Answer;
pub use norm::Norm;
pub use problem::ConstrainedRecovery;
pub use switched_system::{DEFAULT_TOLERANCE, Error, components};
