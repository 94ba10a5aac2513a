//! What a solve returns.

use bnc_engine::Status;
use dashu::rational::RBig;

use crate::Method;

/// The smallest circuit found, and what is proven about it. Column indices are 0-based.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Answer {
    /// How the solve ended. Independent columns, or a target outside their span, are [`Status::Infeasible`].
    pub status: Status,
    /// The number of columns in `support`, if a solution was found.
    pub objective: Option<usize>,
    /// No solution has fewer columns. It is `None` if there is no solution at all.
    pub bound: Option<usize>,
    /// The columns of the best solution, ascending and without the target.
    pub support: Vec<usize>,
    /// Aligned with `support`: a null vector whose largest entry is 1, or the x with Ax = b. It is empty for a matroid,
    /// and if a limit left no time to compute it.
    pub values: Vec<f64>,
    /// The values as fractions, in exact arithmetic and unless a limit left no time to compute them.
    pub exact_values: Option<Vec<RBig>>,
    /// The best supports found, in lexicographic order: one, unless [`Spark::all`](crate::Spark::all) asked for more.
    pub supports: Vec<Vec<usize>>,
    /// Whether `supports` is proven to hold every optimal support.
    pub has_all_supports: bool,
    /// The tolerance, if the arithmetic was floating point.
    pub tolerance: Option<f64>,
    /// In floating point, the recheck of `values` on the original data: ‖Ax − b‖ / ‖b‖, or ‖Ax‖ / ‖|A||x|‖ without a
    /// target.
    pub residual: Option<f64>,
    /// The pivot nearest to the tolerance, if one came within a factor of 100: another tolerance may change the answer.
    pub closest_call: Option<f64>,
    /// The method of the last search, or `None` if none of the solver's own was needed.
    pub method: Option<Method>,
    /// The size in bytes of the certificate, if one was written.
    pub certificate_bytes: Option<u64>,
}

impl Answer {
    /// An answer without a solution.
    pub fn new(status: Status, bound: Option<usize>) -> Self {
        Self {
            status,
            objective: None,
            bound,
            support: Vec::new(),
            values: Vec::new(),
            exact_values: None,
            supports: Vec::new(),
            has_all_supports: false,
            tolerance: None,
            residual: None,
            closest_call: None,
            method: None,
            certificate_bytes: None,
        }
    }

    pub(crate) fn set_supports(&mut self, supports: Vec<Vec<usize>>) {
        self.objective = supports.first().map(Vec::len);
        self.support = supports.first().cloned().unwrap_or_default();
        self.supports = supports;
    }

    /// For a spark: any x with at most this many nonzeros is the unique sparsest solution of Ax = b for its b, since
    /// two such solutions would differ by a null vector below the bound. `None` means that every solution is unique.
    pub fn unique_up_to(&self) -> Option<usize> {
        self.bound.map(|bound| bound.saturating_sub(1) / 2)
    }
}

/// Why a solve could not run. Limits and infeasibility are statuses, not errors.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The matrix or the target is malformed.
    #[error(transparent)]
    Data(#[from] problem_data::Error),
    /// An option is out of range, or does not go with another.
    #[error("{0}")]
    Options(String),
    /// The engine refused its settings or a checkpoint, or a plugin failed.
    #[error(transparent)]
    Engine(#[from] bnc_engine::Error),
    /// The certificate could not be written.
    #[error(transparent)]
    Certificate(#[from] certificate::WriteError),
    /// The certifying pass contradicts the search. This is a fault in the solver.
    #[error("no certificate was written: {0}")]
    Unjustified(String),
}

impl Error {
    /// Whether the cause lies in what the caller gave.
    pub fn is_bad_input(&self) -> bool {
        match self {
            Self::Data(_) | Self::Options(_) => true,
            Self::Certificate(error) => error.is_bad_input(),
            Self::Engine(error) => error.is_bad_input(),
            Self::Unjustified(_) => false,
        }
    }
}
