//! Exact sparsity solvers, and the branch-and-cut framework under them.
//!
//! This crate re-exports the others, so that one dependency is enough. A solver is a builder, and a [`Run`] holds its
//! limits and settings. Indices are 0-based.
//!
//! ```
//! use ellzero::spark_ip::Spark;
//! use ellzero::sparse_recovery::Recovery;
//! use ellzero::{Matrix, Run};
//! use ellzero::{Settings, Status};
//!
//! let a = Matrix::from_rows(&[[1.0, 0.0, 0.0, 1.0], [0.0, 1.0, 0.0, 1.0], [0.0, 0.0, 1.0, 1.0]])?;
//! assert_eq!(Spark::new(&a).solve(&Run::default())?.objective, Some(4));
//!
//! let b = Matrix::from_rows(&[[2.0], [2.0], [5.0]])?;
//! let x = Recovery::new(&a, &b).solve(&Run::new(Settings::new().time_limit(60.0)))?;
//! assert_eq!((x.status, &x.support, &x.values), (Status::Optimal, &vec![2, 3], &vec![3.0, 2.0]));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! To build a solver of your own, start from [`engine`].

pub use bnc_engine::{self as engine, Run, Settings, Status};
pub use certificate;
pub use circuit_growth;
pub use code_distance;
pub use constrained_recovery;
pub use formats;
pub use generators;
pub use lp_core;
pub use matroid;
pub use max_feasible;
pub use mip_solver;
pub use primal_heuristics;
pub use problem_data::{self, LinearModel, Matrix};
pub use proof_log;
pub use propagators;
pub use separators;
pub use spark_family;
pub use spark_ip;
pub use sparse_approximation;
pub use sparse_recovery;
pub use sparse_regression;
pub use switched_system;
pub use symmetry;
