//! The result of a search.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use crate::solve::shared::Shared;
use crate::{Error, FEASIBILITY_TOLERANCE, Solution, Status, lock};

/// The result of a search.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Outcome {
    /// How it ended.
    pub status: Status,
    /// The best solution, then its [ties](crate::Search::keep_ties).
    pub solutions: Vec<Solution>,
    /// The proven lower bound: minus infinity if there is none, and infinity or the cutoff if nothing is feasible.
    pub bound: f64,
    /// The nodes of this search in this process.
    pub nodes: u64,
    /// Whether a plugin [abandoned](crate::Node::abandon) it.
    pub abandoned: bool,
    /// Whether the root's LP is unbounded. With integer variables or constraint handlers the problem may then be
    /// unbounded, infeasible or neither, and the status is [`Status::Unproven`].
    pub relaxation_unbounded: bool,
}

impl Outcome {
    /// The best solution.
    pub fn solution(&self) -> Option<&Solution> {
        self.solutions.first()
    }

    /// The best solution's objective.
    pub fn objective(&self) -> Option<f64> {
        self.solution().map(|solution| solution.objective)
    }

    pub(crate) fn of(shared: &Shared, is_plain_lp: bool) -> Result<Self, Error> {
        if let Some(error) = shared.failure.get() {
            return Err(error.clone());
        }
        let frontier = lock(&shared.frontier);
        let solutions: Vec<Solution> = shared.incumbent.all().into_iter().map(Arc::unwrap_or_clone).collect();
        let (abandoned, relaxation_unbounded) = (shared.abandoned.load(Relaxed), shared.unbounded.load(Relaxed));
        let bound = shared.bound(&frontier);
        let status = if relaxation_unbounded && is_plain_lp {
            Status::Unbounded
        } else if relaxation_unbounded || abandoned {
            Status::Unproven
        } else if shared.is_useless(frontier.unsettled_bound()) {
            if solutions.is_empty() { Status::Infeasible } else { Status::Optimal }
        } else if frontier.len() == 0 {
            Status::Unproven
        } else {
            shared.limit.get().copied().or(shared.run.stop_reason()).unwrap_or(Status::Unproven)
        };
        if let Some(known) = shared.known_solution
            && bound > known.objective + FEASIBILITY_TOLERANCE * known.objective.abs().max(1.0)
        {
            let step = format!("the final bound {bound} exceeds its objective {}", known.objective);
            return Err(Error::KnownSolutionLost { component: "engine", step });
        }
        Ok(Self { status, solutions, bound, nodes: shared.nodes.load(Relaxed), abandoned, relaxation_unbounded })
    }
}
