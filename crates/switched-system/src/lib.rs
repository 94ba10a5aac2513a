//! The cheapest switches that make a linear system feasible.
//!
//! Each entry of `x` and each row of `Ax` must lie in an interval, and a switch widens some of the intervals. A switch
//! that drops a row gives the maximum feasible subsystem. One that frees an entry from zero gives sparse recovery under
//! bounds and polyhedral noise.
//!
//! A Farkas ray of an infeasible choice names a *conflict*: switches of which every feasible choice has one. The search
//! covers conflicts, so it needs no big-M. It checks every ray before it uses it, in rationals if asked to.
//!
//! ```
//! use problem_data::Matrix;
//! use switched_system::{Condition, Interval, Solver, System};
//!
//! // x <= 1, x >= 2 and x >= 3, where each may be dropped at the cost of 1.
//! let sides = [(f64::NEG_INFINITY, 1.0), (2.0, f64::INFINITY), (3.0, f64::INFINITY)];
//! let mut rows = Vec::new();
//! for (switch, (lower, upper)) in sides.into_iter().enumerate() {
//!     rows.push(Condition::switched(switch, Interval::new(lower, upper)?, Interval::ALL));
//! }
//! let system = System::new(Matrix::from_rows(&[[1.0]; 3])?, vec![Condition::always(Interval::ALL)], rows, vec![1.0; 3])?;
//!
//! let answer = Solver::new(&system).solve(&bnc_engine::Run::default())?;
//! assert_eq!((answer.objective, answer.switches), (Some(1.0), vec![0]));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod ball;
mod elastic;
mod exact;
mod oracle;
mod plugins;
mod ray;
mod scaled;
mod solver;
mod strategy;
mod system;
mod units;
mod walk;

pub use plugins::components;
pub use solver::{Answer, DEFAULT_TOLERANCE, Solver};
pub use system::{Condition, Interval, System};

/// Why a problem could not be solved.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The data or an option makes no sense.
    #[error("{0}")]
    Input(String),
    /// A matrix or a model is malformed.
    #[error(transparent)]
    Data(#[from] problem_data::Error),
    /// The search failed.
    #[error(transparent)]
    Engine(#[from] bnc_engine::Error),
}

impl Error {
    /// Whether the cause lies in what the user gave.
    pub fn is_bad_input(&self) -> bool {
        !matches!(self, Self::Engine(error) if !error.is_bad_input())
    }
}
