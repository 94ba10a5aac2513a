//! The linear relaxation: its rows, its cuts, and the bounds that it proves.

pub(crate) mod cut_pool;
pub(crate) mod linear;
pub(crate) mod safe_bound;
