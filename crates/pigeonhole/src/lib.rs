//! Smallest circuits of dense matrices, as components of the branch-and-cut engine.
//!
//! A linear relaxation says almost nothing about a dense matrix. [`Blocks`] instead eliminates whole groups of columns
//! at once, so that one rank test rules out a great many supports, and finds the last two columns of a circuit by
//! hashing. [`InformationSets`] uses the same kernels on random blocks to find a small circuit early, and
//! [`predicted_seconds`] tells a solver whether the method suits its matrix.
//!
//! ```
//! use bnc_engine::{Component, ConstraintHandler, Kind, Model, Run, Search};
//! use matroid::{Echelon, NEVER, Prime, Vectors};
//! use pigeonhole::{BLOCKS, Blocks};
//!
//! #[derive(Clone)]
//! struct Dependent<'a>(&'a Vectors<Prime>);
//!
//! impl ConstraintHandler for Dependent<'_> {
//!     fn check(&mut self, chosen: &[f64]) -> bool {
//!         let mut echelon = Echelon::new(self.0);
//!         (0..chosen.len()).any(|j| chosen[j] == 1.0 && !echelon.push(j))
//!     }
//! }
//!
//! let a = problem_data::Matrix::from_rows(&[[1.0, 2.0, 7.0, 3.0], [5.0, 1.0, 2.0, 6.0], [4.0, 4.0, 9.0, 8.0]])?;
//! let vectors = Vectors::modular(&a, Prime::first(), NEVER)?;
//! let mut model = Model::new();
//! for _ in 0..4 {
//!     model.add_binary(1.0);
//! }
//! let run = Run::default();
//! let mut search = Search::new(&run, model);
//! search.add_constraint_handler(Component::new("dependent", Kind::ConstraintHandler, ""), Dependent(&vectors));
//! search.without_lp().add_subtree_solver(BLOCKS, Blocks::new(&vectors, None));
//! assert_eq!(search.solve()?.objective(), Some(3.0));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

// The sealed kernel traits and their types must be `pub` to bound `Arithmetic`, though no path leads to them.
#![allow(unreachable_pub)]

mod arithmetic;
mod blocks;
mod buckets;
mod design;
mod float;
mod host;
mod information_sets;
mod lane;
mod modular;
mod plan;
mod resolve;
mod sampling;
mod sweep;
mod walk;

pub use arithmetic::Arithmetic;
pub use blocks::{BLOCKS, Blocks};
pub use design::certify;
pub use information_sets::{INFORMATION_SETS, InformationSets};
pub use plan::predicted_seconds;

/// The components of this crate.
pub fn components() -> Vec<bnc_engine::Component> {
    vec![BLOCKS, INFORMATION_SETS]
}
