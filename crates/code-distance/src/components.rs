//! The names and parameters under which the crate's components are switched and tuned.

use bnc_engine::{Component, Kind, Parameter};
use circuit_growth::{CIRCUIT_GROWTH, NARROW_GROWTH, SYMMETRY};

pub(crate) const CODE_WORDS: Component =
    Component::new("code-words", Kind::ConstraintHandler, "Accepts the nonzero words of a binary code");

pub(crate) const PARTS: Parameter = Parameter::new(
    "brouwer-zimmermann.parts",
    256.0,
    "Parts that the enumeration is cut into, for threads and clusters",
)
.range(1.0, 1e6);

/// Brouwer-Zimmermann enumeration.
pub(crate) const BROUWER_ZIMMERMANN: Component =
    Component::new("brouwer-zimmermann", Kind::SubtreeSolver, "Enumerates a binary code's words over information sets")
        .parameters(&[PARTS]);

pub(crate) const SHARE: Parameter =
    Parameter::new("low-weight-words.share", 0.05, "Effort for low-weight words, as a share of the search's");

/// The heuristic that looks for light words on random information sets.
pub(crate) const LOW_WEIGHT_WORDS: Component = Component::new(
    "low-weight-words",
    Kind::Heuristic,
    "Finds light words of a binary code on random information sets",
)
.before_relaxation()
.parameters(&[SHARE]);

/// The components that [`Distance`](crate::Distance) uses, besides the engine's own.
pub fn components() -> Vec<Component> {
    vec![CODE_WORDS, BROUWER_ZIMMERMANN, LOW_WEIGHT_WORDS, CIRCUIT_GROWTH, NARROW_GROWTH, SYMMETRY]
}
