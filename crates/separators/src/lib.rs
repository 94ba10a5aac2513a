//! Cutting planes for bnc-engine.
//!
//! [`Gomory`], [`MixedIntegerRounding`] and [`KnapsackCover`] suit any mixed-integer model.
//!
//! [`Covering`] and [`Cycle`] separate the inequalities of the smallest-circuit problem, for any matroid. This cut says
//! that a circuit of three vectors in the plane cannot do without the last:
//!
//! ```
//! use matroid::{Girth, Independence, NEVER};
//!
//! let plane = Independence::new(3, |set: &[usize]| set.len() <= 2);
//! let cut = separators::Covering::cut(Girth::new(&plane, false), &[0, 1, 2], NEVER)?.expect("there is no target");
//! assert_eq!((cut.entries(), cut.lower()), (&[(2, 1.0)][..], 1.0));
//! # Ok::<(), matroid::Stopped>(())
//! ```

mod covering;
mod cycle;
mod linear;
mod scope;
#[cfg(test)]
mod tests;

pub use covering::{COVERING, Covering, LOCAL_COVERING};
pub use cycle::{CYCLE, Cycle, LOCAL_CYCLE};
pub use linear::{GOMORY, Gomory, KNAPSACK_COVER, KnapsackCover, MIXED_INTEGER_ROUNDING, MixedIntegerRounding};
