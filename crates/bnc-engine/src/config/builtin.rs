//! The components that every search has, and their parameters.

use crate::{Component, Kind, Parameter};

/// Rounds of separation at the root.
pub const ROOT_ROUNDS: Parameter = Parameter::new("lp.root-rounds", 50.0, "Most rounds of separation at the root");
/// Rounds of separation below the root.
pub const NODE_ROUNDS: Parameter = Parameter::new("lp.node-rounds", 1.0, "Most rounds of separation at other nodes");
/// Rounds without progress that end separation.
pub(crate) const STALL_ROUNDS: Parameter =
    Parameter::new("lp.stall-rounds", 5.0, "Rounds without a better bound that end separation").range(1.0, 1e6);
/// Cuts that enter the LP in one round.
pub const CUTS_PER_ROUND: Parameter =
    Parameter::new("lp.cuts-per-round", 100.0, "Most cuts that enter the LP in one round").range(1.0, 1e6);
/// The least distance from the point to a cut that enters the LP.
pub(crate) const EFFICACY: Parameter =
    Parameter::new("lp.efficacy", 1e-4, "Least distance between the point and a cut").range(1e-9, 1.0);
/// The least orthogonality between the cuts of one round.
pub const ORTHOGONALITY: Parameter =
    Parameter::new("lp.orthogonality", 0.9, "Least orthogonality between the cuts of one round").range(0.0, 1.0);
/// Solves that a cut may stay slack before it leaves the LP.
pub const ROW_AGE: Parameter = Parameter::new("lp.row-age", 10.0, "Solves that a cut may stay slack in the LP");
/// Rounds that a cut may stay unviolated before it leaves the pool.
pub(crate) const POOL_AGE: Parameter =
    Parameter::new("lp.pool-age", 100.0, "Rounds that a cut may stay unused in the pool");

/// The linear relaxation, with its cut pool.
pub const LP: Component = Component::new("lp", Kind::Relaxation, "The linear relaxation, with its cut pool")
    .parameters(&[ROOT_ROUNDS, NODE_ROUNDS, STALL_ROUNDS, CUTS_PER_ROUND, EFFICACY, ORTHOGONALITY, ROW_AGE, POOL_AGE]);

/// Reduced-cost fixing.
pub const REDUCED_COST: Component =
    Component::new("reduced-cost", Kind::Propagator, "Tightens variables whose reduced cost exceeds the gap");

/// Observations that make a pseudocost reliable.
pub(crate) const RELIABLE_AFTER: Parameter =
    Parameter::new("reliability.observations", 4.0, "Observations after which a pseudocost is trusted");
/// Strong-branching candidates without improvement before the best is taken.
pub(crate) const LOOKAHEAD: Parameter =
    Parameter::new("reliability.lookahead", 8.0, "Probed candidates without improvement that end probing");
/// Simplex iterations for one probe.
pub const PROBE_ITERATIONS: Parameter =
    Parameter::new("reliability.iterations", 50.0, "Simplex iterations for one probe").range(1.0, 1e9);

/// Reliability branching.
pub const RELIABILITY: Component =
    Component::new("reliability", Kind::BranchingRule, "Pseudocost branching, started by strong branching")
        .priority(-100)
        .parameters(&[RELIABLE_AFTER, LOOKAHEAD, PROBE_ITERATIONS]);

/// The share of the gap within which a dive goes on.
pub(crate) const PLUNGE_SHARE: Parameter =
    Parameter::new("best-bound.plunge", 0.25, "Share of the gap within which a dive goes on").range(0.0, 1.0);

/// Best bound with plunging.
pub const BEST_BOUND: Component =
    Component::new("best-bound", Kind::NodeSelector, "Takes the node of least bound, and dives from it")
        .priority(-100)
        .parameters(&[PLUNGE_SHARE]);

/// Depth first. A solver makes it the default with [`Search::prefer_switch`](crate::Search::prefer_switch).
pub const DEPTH_FIRST: Component =
    Component::new("depth-first", Kind::NodeSelector, "Takes the deepest node; memory stays flat").on_by_default(false);

/// Best estimate with plunging.
pub const BEST_ESTIMATE: Component =
    Component::new("best-estimate", Kind::NodeSelector, "Takes the node that promises the best solution, and dives")
        .on_by_default(false);

/// The components that every search has.
pub const COMPONENTS: &[Component] = &[LP, REDUCED_COST, RELIABILITY, BEST_BOUND, DEPTH_FIRST, BEST_ESTIMATE];
