//! The components and presets that the solver answers to.

use bnc_engine::{Component, Preset};

use crate::PRESOLVE;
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
        primal_heuristics::GREEDY_CIRCUIT,
        primal_heuristics::RANDOM_BASIS,
        primal_heuristics::L1_CIRCUIT,
    ];
    [own, circuit_growth::components(), pigeonhole::components()].concat()
}

/// The four variants of branch-and-cut that the survey compares, with none of the later additions.
pub fn presets() -> Vec<Preset> {
    const OFF: &[&str] = &["subtree-solvers", "separators", "propagators", "heuristics"];
    vec![
        Preset::new(
            "survey-1",
            "Covering and cycle cuts, with rounding and diving",
            OFF,
            &["covering", "cycle", "reduced-cost"],
        ),
        Preset::new(
            "survey-2",
            "survey-1 with matroid propagation",
            OFF,
            &["covering", "cycle", "reduced-cost", "matroid-rules"],
        ),
        Preset::new(
            "survey-3",
            "survey-2 with the l1 heuristic",
            OFF,
            &["covering", "cycle", "reduced-cost", "matroid-rules", "l1-circuit"],
        ),
        Preset::new(
            "survey-4",
            "survey-3 without rounding and diving",
            OFF,
            &["covering", "cycle", "reduced-cost", "matroid-rules", "l1-circuit"],
        ),
    ]
}
