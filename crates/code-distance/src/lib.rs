//! The minimum distance of a binary linear code: the spark of its parity checks over GF(2).
//!
//! [`Distance`] takes a parity-check or a generator matrix. Random information sets give a word of low weight. Then one
//! of two subtree solvers proves the bound, whichever is predicted to be faster: circuit growth, which suits sparse
//! checks, or Brouwer-Zimmermann enumeration, which suits any code of small dimension or distance.
//!
//! ```
//! use bnc_engine::{Run, Status};
//! use code_distance::Distance;
//! use problem_data::Matrix;
//!
//! let hamming = Matrix::from_rows(&[
//!     [1.0, 0.0, 1.0, 0.0, 1.0, 0.0, 1.0],
//!     [0.0, 1.0, 1.0, 0.0, 0.0, 1.0, 1.0],
//!     [0.0, 0.0, 0.0, 1.0, 1.0, 1.0, 1.0],
//! ])?;
//! let answer = Distance::parity_check(&hamming).all(100).solve(&Run::default())?;
//! assert_eq!((answer.status, answer.distance, answer.words.len()), (Status::Optimal, Some(3), 7));
//! assert_eq!(Distance::generator(&hamming).solve(&Run::default())?.distance, Some(4));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod answer;
mod bits;
mod code;
mod components;
mod distance;
mod enumeration;
mod low_weight;
mod neighbours;
mod plan;
mod proof;
mod systematic;
mod zimmermann;

pub use answer::{Answer, Error};
pub use components::components;
pub use distance::{Distance, Method};
