//! Readers of linear models: MPS and CPLEX LP.

mod draft;
mod lp;
mod lp_tokens;
mod mps;

pub(crate) use lp::read as read_lp;
pub(crate) use mps::read as read_mps;
