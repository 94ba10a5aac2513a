//! Verified automorphisms of a matrix, and their orbits.
//!
//! An *automorphism* is a permutation of the columns that turns every row into a row of the matrix. It keeps the row
//! space, so it maps circuits to circuits over every field. [`Finder`] first tries the cyclic and quasi-cyclic shifts,
//! then searches for all others by partition refinement, which does not depend on the order of rows and columns. Each
//! permutation is verified before it joins the [`Group`], so a budget that runs out costs symmetry and never truth.
//!
//! ```
//! use symmetry::{Finder, LabelledMatrix};
//!
//! // The edges of a triangle, and one that hangs from its first vertex.
//! let edges = [[0, 1], [1, 2], [0, 2], [0, 3]];
//! let matrix = LabelledMatrix::new(edges.iter().map(|ends| ends.map(|vertex| (vertex, 1))));
//! let group = Finder::new(&matrix).find(&|| false).expect("nothing stops the search");
//! assert_eq!(group.orbits(), [vec![0, 2], vec![1], vec![3]]);
//! ```

mod finder;
mod group;
mod matrix;
mod orbits;
mod refinement;
mod shifts;

pub use finder::Finder;
pub use group::{Group, Images};
pub use matrix::LabelledMatrix;
pub use shifts::shifts;
