//! The search itself, from the builder down to the work at one node.

pub(crate) mod branch;
pub(crate) mod monitor;
pub(crate) mod node;
pub(crate) mod outcome;
pub(crate) mod process;
pub(crate) mod relax;
pub(crate) mod search;
pub(crate) mod shared;
pub(crate) mod steps;
pub(crate) mod worker;
