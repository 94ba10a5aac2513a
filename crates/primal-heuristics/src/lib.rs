//! Primal heuristics for bnc-engine.
//!
//! | For | Heuristics |
//! |---|---|
//! | Any linear model | [`Rounding`], [`Diving`] |
//! | A smallest circuit | [`GreedyCircuit`], [`RandomBasis`], [`L1Circuit`] |
//! | A sparsest solution | [`BasisPursuit`], [`MatchingPursuit`] |
//!
//! Any three vectors in the plane are a circuit, and the first random basis shows one:
//!
//! ```
//! use bnc_engine::{Model, Row, Run, Search};
//! use matroid::{Girth, Independence};
//! use primal_heuristics::{RANDOM_BASIS, RandomBasis};
//!
//! let plane = Independence::new(5, |set: &[usize]| set.len() <= 2);
//! let mut model = Model::new();
//! let columns: Vec<_> = (0..5).map(|_| (model.add_binary(1.0), 1.0)).collect();
//! model.add_row(Row::at_least(columns, 3.0));
//! let run = Run::default();
//! let mut search = Search::new(&run, model);
//! search.add_heuristic(RANDOM_BASIS, RandomBasis::new(Girth::new(&plane, false)));
//! assert_eq!(search.solve()?.objective(), Some(3.0));
//! assert_eq!(run.report().component("random-basis").map(|report| report.effect.solutions), Some(1));
//! # Ok::<(), bnc_engine::Error>(())
//! ```

mod basis_circuits;
mod basis_pursuit;
mod l1_circuit;
mod l1_program;
mod linear;
mod matching_pursuit;
#[cfg(test)]
mod tests;

pub use basis_circuits::{GREEDY_CIRCUIT, GreedyCircuit, RANDOM_BASIS, RandomBasis};
pub use basis_pursuit::{BASIS_PURSUIT, BasisPursuit, REWEIGHTINGS, basis_pursuit};
pub use l1_circuit::{L1_CIRCUIT, L1Circuit};
pub use linear::{DIVING, Diving, ROUNDING, Rounding};
pub use matching_pursuit::{MATCHING_PURSUIT, MatchingPursuit, matching_pursuit};
