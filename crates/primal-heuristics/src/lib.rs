//! Primal heuristics for bnc-engine.

mod basis_circuits;
mod basis_pursuit;
mod l1_circuit;
mod l1_program;
mod linear;
mod matching_pursuit;

pub use basis_circuits::{GREEDY_CIRCUIT, GreedyCircuit, RANDOM_BASIS, RANDOM_BASIS_ROUNDS, RandomBasis};
pub use basis_pursuit::{BASIS_PURSUIT, BasisPursuit, REWEIGHTINGS, basis_pursuit};
pub use l1_circuit::{L1_CIRCUIT, L1Circuit};
pub use linear::{DIVING, Diving, ROUNDING, Rounding};
pub use matching_pursuit::{MATCHING_PURSUIT, MatchingPursuit, matching_pursuit};
