//! The components and presets that the solver answers to.

use bnc_engine::{Component, Preset};

use crate::presolve::PRESOLVE;
use crate::search::DEPENDENCE;

/// Every component that [`Spark`](crate::Spark) may use, besides the engine's own.
pub fn components() -> Vec<Component> {
    let own = vec![
        PRESOLVE,
        DEPENDENCE,
        separators::COVERING,
        separators::CYCLE,
        separators::LOCAL_COVERING,
        separators::LOCAL_CYCLE,
        propagators::MATROID_RULES,
        propagators::LINEAR_BOUNDS,
        primal_heuristics::ROUNDING,
        primal_heuristics::DIVING,
        primal_heuristics::GREEDY_CIRCUIT,
        primal_heuristics::RANDOM_BASIS,
        primal_heuristics::L1_CIRCUIT,
    ];
    [own, circuit_growth::components(), pigeonhole::components()].concat()
}

/// The four variants of branch-and-cut in Tillmann, Bienstock, Lodi and Schwartz's survey of cardinality minimisation,
/// with every other component switched off.
pub fn presets() -> Vec<Preset> {
    const OFF: &[&str] = &["presolvers", "subtree-solvers", "separators", "propagators", "heuristics"];
    /// Each variant is a stretch of this list.
    const ON: &[&str] = &[
        "rounding",
        "diving",
        "presolve",
        "reduced-cost",
        "linear-bounds",
        "covering",
        "cycle",
        "matroid-rules",
        "l1-circuit",
    ];
    vec![
        Preset::new("survey-1", "Global covering and cycle cuts, with rounding and diving", OFF, &ON[..7]),
        Preset::new("survey-2", "survey-1 with matroid propagation", OFF, &ON[..8]),
        Preset::new("survey-3", "survey-2 with the l1 heuristic", OFF, ON),
        Preset::new("survey-4", "survey-3 without rounding and diving", OFF, &ON[2..]),
    ]
}
