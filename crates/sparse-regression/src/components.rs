//! The components of the least-squares search.

use bnc_engine::{Component, Kind, Parameter, builtin};

/// Keeps one of each set of parallel columns.
pub(crate) const PARALLEL_COLUMNS: Component =
    Component::new("parallel-columns", Kind::Presolver, "Keeps one of each set of parallel columns");

/// Replaces tall data by its triangular factor.
pub(crate) const ROW_COMPRESSION: Component =
    Component::new("row-compression", Kind::Presolver, "Replaces tall data by its triangular factor");

/// Checks a selection against the size limit or the allowed error.
pub(crate) const LEAST_SQUARES: Component =
    Component::new("least-squares", Kind::ConstraintHandler, "Checks a selection's size, or its residual by a QR fit");

/// The perspective relaxation, for problems with ridge or with two bounds on every column.
pub(crate) const PERSPECTIVE: Component = Component::new(
    "perspective",
    Kind::Relaxation,
    "The perspective relaxation by coordinate descent, with ridge or bounds",
);

/// The relaxation of the other problems. It runs only when the subset search is switched off.
pub(crate) const FULL_FIT: Component =
    Component::new("full-fit", Kind::Relaxation, "The fit on all allowed columns, where no other bound applies");

/// Fixes units by the dual bound of the perspective relaxation.
pub(crate) const SCREENING: Component =
    Component::new("screening", Kind::Propagator, "Fixes columns in or out by the perspective relaxation's dual bound");

/// How strong the perspective relaxation must be for the subset search to leave a large problem to it.
pub(crate) const LEAST_STRENGTH: Parameter = Parameter::new(
    "subset-search.strength",
    0.75,
    "Share of the root gap that the perspective relaxation must close to be used instead",
)
.range(0.0, 1.0);

/// Branch and bound on updated Cholesky factors, with reordering. Switching it on explicitly gives it every problem.
pub(crate) const SUBSET_SEARCH: Component = Component::new(
    "subset-search",
    Kind::SubtreeSolver,
    "Searches subsets by updated Cholesky bounds, with reordering",
)
.parameters(&[LEAST_STRENGTH]);

/// Forward selection at the root.
pub(crate) const FORWARD_SELECTION: Component =
    Component::new("forward-selection", Kind::Heuristic, "Adds the column that lowers the loss most, step by step")
        .priority(20)
        .frequency(0)
        .before_relaxation();

/// Swaps on the incumbent at the root.
pub(crate) const SWAPS: Component =
    Component::new("swaps", Kind::Heuristic, "Exchanges single columns of the best model while that helps")
        .priority(10)
        .frequency(0)
        .before_relaxation();

/// Rounds the relaxation's point and improves it by swaps.
pub(crate) const SHARE_ROUNDING: Component =
    Component::new("share-rounding", Kind::Heuristic, "Rounds the relaxation's point, then swaps within its support");

/// Branches on the unit with the largest share in the relaxation.
pub(crate) const LARGEST_SHARE: Component =
    Component::new("largest-share", Kind::BranchingRule, "Branches on the column that the relaxation uses most");

/// Every component that a [`Regression`](crate::Regression) can use.
pub fn components() -> Vec<Component> {
    vec![
        PARALLEL_COLUMNS,
        ROW_COMPRESSION,
        LEAST_SQUARES,
        PERSPECTIVE,
        FULL_FIT,
        SCREENING,
        SUBSET_SEARCH,
        FORWARD_SELECTION,
        SWAPS,
        SHARE_ROUNDING,
        LARGEST_SHARE,
        builtin::RELIABILITY,
        builtin::BEST_BOUND,
        builtin::DEPTH_FIRST,
        builtin::BEST_ESTIMATE,
    ]
}
