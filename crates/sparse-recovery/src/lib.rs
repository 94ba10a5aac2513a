//! The sparsest solution of Ax = b, with a proof.
//!
//! [`Recovery`] seeks the smallest circuit of (A, b) through b, with no big-M. A sparse matrix gets branch-and-cut
//! with value classes, and any other the methods of [`spark_ip`].
//!
//! ```
//! use bnc_engine::{Run, Status};
//! use problem_data::Matrix;
//! use sparse_recovery::Recovery;
//!
//! let a = Matrix::from_rows(&[[1.0, 0.0, 0.0, 1.0], [0.0, 1.0, 0.0, 2.0], [0.0, 0.0, 1.0, 0.0]])?;
//! let answer = Recovery::new(&a, &[0.5, 1.0, 7.0]).unique().solve(&Run::default())?;
//! assert_eq!((answer.status, answer.unique), (Status::Optimal, Some(true)));
//! assert_eq!((&answer.support, &answer.values), (&vec![2, 3], &vec![7.0, 0.5]));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod big_m;
mod classes;
mod pursuit;
mod recovery;
mod rounded;

pub use big_m::{BigM, BigMAnswer};
use bnc_engine::Component;
pub use recovery::{Answer, Method, Recovery};
pub use rounded::{RoundedFit, rounded_fit};
pub use spark_ip::{Arithmetic, Error, presets};

/// Every component that this crate's solvers may use, besides the engine's own.
pub fn components() -> Vec<Component> {
    let own = [big_m::RECHECK, primal_heuristics::MATCHING_PURSUIT, primal_heuristics::BASIS_PURSUIT];
    [&spark_ip::components(), classes::COMPONENTS, &own, &sparse_approximation::components()].concat()
}
