//! Cuts that follow from linear rows and integrality alone.
//!
//! All of them rest on the node's bounds, so below the root they are local.

mod cover;
mod gomory;
mod mir;
mod relaxation;
mod rounding;
#[cfg(test)]
mod tests;

pub use cover::{KNAPSACK_COVER, KnapsackCover};
pub use gomory::{GOMORY, Gomory};
pub use mir::{MIXED_INTEGER_ROUNDING, MixedIntegerRounding};
