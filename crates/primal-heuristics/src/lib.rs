//! Primal heuristics for bnc-engine.

mod basis_circuits;
mod l1_circuit;
mod linear;

pub use basis_circuits::{GREEDY_CIRCUIT, GreedyCircuit, RANDOM_BASIS, RANDOM_BASIS_ROUNDS, RandomBasis};
pub use l1_circuit::{L1_CIRCUIT, L1Circuit};
pub use linear::{DIVING, Diving, ROUNDING, Rounding};
