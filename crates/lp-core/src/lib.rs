//! A sparse, bounded revised simplex method, made to be re-solved many times.
//!
//! An [`Lp`] minimises `c'x` subject to bounds on `x` and on the row activities `Ax`. It keeps its basis, its
//! factorisation and its pricing weights between solves, so a solve after a few edits takes a few iterations.
//! Every [`Status::Optimal`], [`Status::Infeasible`], [`Status::Unbounded`] and [`Status::Cutoff`] is rechecked
//! against the caller's data; an answer that keeps failing its check becomes [`Status::Trouble`].
//!
//! ```
//! use lp_core::{Limits, Lp, Status};
//!
//! let mut lp = Lp::new();
//! let x = lp.add_column(-1.0, 0.0, 3.0);
//! let y = lp.add_column(-2.0, 0.0, f64::INFINITY);
//! lp.add_row(&[(x, 1.0), (y, 1.0)], f64::NEG_INFINITY, 4.0);
//! assert_eq!(lp.solve(&Limits::new()), Status::Optimal);
//! assert_eq!(lp.values(), [0.0, 4.0]);
//!
//! lp.set_bounds(y, 0.0, 2.0);
//! assert_eq!(lp.solve(&Limits::new()), Status::Optimal);
//! assert_eq!(lp.objective(), -6.0);
//! ```

mod basis;
mod factor;
mod limits;
mod lists;
mod lp;
mod problem;
mod proof;
mod scaling;
mod simplex;
mod vector;

pub use basis::{Basis, BasisStatus};
pub use limits::{Limits, Status};
pub use lp::Lp;
