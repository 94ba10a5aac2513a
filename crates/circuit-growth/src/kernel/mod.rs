//! The depth-first search for circuits of bounded size. It knows neither the engine nor symmetry.
//!
//! A node has *chosen* columns, which the circuit contains, and *free* ones, which it may contain. A row is *open* if
//! the chosen columns meet it exactly once (over GF(2), an odd number of times). A circuit leaves no row open, so it
//! holds a free column of each open row.

mod counts;
mod evaluate;
mod neighbours;
mod pattern;
#[cfg(test)]
mod plain;
mod walk;

pub(crate) use evaluate::{Child, UNLIMITED};
pub(crate) use pattern::Pattern;
pub(crate) use walk::{Frame, Listener, Step, Walk};
