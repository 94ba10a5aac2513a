//! The state of a search: its open nodes, their bounds and the best solutions, in memory and stored.

pub(crate) mod checkpoint;
pub(crate) mod domain;
pub(crate) mod frontier;
pub(crate) mod incumbent;
pub(crate) mod open_node;
pub(crate) mod pseudocosts;
pub(crate) mod split;
