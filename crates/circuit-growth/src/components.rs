//! The names and parameters under which the crate's components are switched and tuned.

use bnc_engine::{Component, Kind, Parameter};
use symmetry::Finder;

pub(crate) const PARTS: Parameter =
    Parameter::new("circuit-growth.parts", 512.0, "Parts that the search is cut into, for threads and clusters")
        .range(1.0, 1e6);

/// The component under which [`CircuitGrowth`](crate::CircuitGrowth) is registered.
pub const CIRCUIT_GROWTH: Component =
    Component::new("circuit-growth", Kind::SubtreeSolver, "Grows circuits of a sparse matrix along its rows")
        .parameters(&[PARTS]);

pub(crate) const NARROW_SHARE: Parameter =
    Parameter::new("narrow-growth.share", 0.05, "Nodes for narrow growth, as a share of the search's");

/// The component under which [`NarrowGrowth`](crate::NarrowGrowth) is registered.
pub const NARROW_GROWTH: Component =
    Component::new("narrow-growth", Kind::Heuristic, "Grows circuits while keeping few rows open")
        .before_relaxation()
        .parameters(&[NARROW_SHARE]);

pub(crate) const TERNARY_SHARE: Parameter =
    Parameter::new("ternary-words.share", 0.05, "Work for ternary words, as a share of the search's");

/// The component under which [`TernaryWords`](crate::TernaryWords) is registered.
pub const TERNARY_WORDS: Component =
    Component::new("ternary-words", Kind::Heuristic, "Tests light null vectors modulo 3 over the rationals")
        .before_relaxation()
        .parameters(&[TERNARY_SHARE]);

pub(crate) const SYMMETRY_BUDGET: Parameter = Parameter::new(
    "symmetry.budget",
    Finder::DEFAULT_BUDGET as f64,
    "Entries that the search for symmetry may visit; 0 tries only cyclic and quasi-cyclic shifts",
);

/// The use of symmetry. It needs no registering: the solvers that can use it read its switch.
pub const SYMMETRY: Component = Component::new(
    "symmetry",
    Kind::Presolver,
    "Finds the matrix's automorphisms, and starts from one column per orbit",
)
.parameters(&[SYMMETRY_BUDGET]);

/// The components of this crate.
pub fn components() -> Vec<Component> {
    vec![CIRCUIT_GROWTH, NARROW_GROWTH, TERNARY_WORDS, SYMMETRY]
}
