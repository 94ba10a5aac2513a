//! How a search ends. Limits, infeasibility and numerical doubt are statuses; [`Error`] is for failures.

use serde::{Deserialize, Serialize};

/// How a search ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Status {
    /// The best solution is proven optimal.
    Optimal,
    /// There is no solution, or none below the cutoff that was given.
    Infeasible,
    /// The objective has no lower bound.
    Unbounded,
    /// The time limit was reached.
    TimeLimit,
    /// The node limit was reached.
    NodeLimit,
    /// The gap fell to the size that was asked for.
    GapLimit,
    /// The memory limit was reached.
    MemoryLimit,
    /// The stop flag was set.
    Interrupted,
    /// The answer comes from a heuristic, from one part of a split search, or is numerically doubtful.
    Unproven,
}

impl Status {
    /// Whether the search ended with a proof.
    pub fn is_proven(self) -> bool {
        matches!(self, Self::Optimal | Self::Infeasible | Self::Unbounded)
    }

    /// The name in JSON answers.
    pub fn name(self) -> &'static str {
        match self {
            Self::Optimal => "optimal",
            Self::Infeasible => "infeasible",
            Self::Unbounded => "unbounded",
            Self::TimeLimit => "time_limit",
            Self::NodeLimit => "node_limit",
            Self::GapLimit => "gap_limit",
            Self::MemoryLimit => "memory_limit",
            Self::Interrupted => "interrupted",
            Self::Unproven => "unproven",
        }
    }
}

impl std::fmt::Display for Status {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str(self.name())
    }
}

/// Why a search could not run, or could not go on.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A setting is unknown or out of range.
    #[error("{0}")]
    Settings(String),
    /// The model is malformed.
    #[error("invalid model: {0}")]
    Model(String),
    /// A checkpoint does not fit this search, or the parts of a split do not fit together.
    #[error("{0}")]
    Checkpoint(String),
    /// A plugin panicked, or broke its contract.
    #[error("component `{component}` failed: {message}")]
    Plugin {
        /// The component that was running.
        component: &'static str,
        /// What went wrong.
        message: String,
    },
    /// A step of the search lost the solution given to [`Search::known_solution`](crate::Search::known_solution).
    #[error("component `{component}` lost the known solution: {step}")]
    KnownSolutionLost {
        /// The component that took the step.
        component: &'static str,
        /// The cut, fixing, bound, branching or pruning.
        step: String,
    },
    /// The system refused to start a thread.
    #[error("cannot start a thread: {0}")]
    Thread(String),
}

impl Error {
    /// Whether the cause lies in the settings, model or checkpoint that the user gave.
    pub fn is_bad_input(&self) -> bool {
        matches!(self, Self::Settings(_) | Self::Model(_) | Self::Checkpoint(_))
    }
}
