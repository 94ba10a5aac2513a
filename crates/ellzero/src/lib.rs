//! Exact sparsity solvers, and the branch-and-cut framework under them.
//!
//! This crate re-exports the others, so that one dependency is enough.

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
pub use spark_ip;
pub use sparse_recovery;
pub use sparse_regression;
pub use switched_system;
pub use symmetry;
