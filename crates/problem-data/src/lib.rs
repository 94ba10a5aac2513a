//! Matrices with exact entries, and linear models: what the readers give and the solvers take.
//!
//! Every entry of a [`Matrix`] has two values: the exact rational that was written, and the nearest
//! `f64`. An entry given as an `f64` means its shortest decimal, so `0.1` is 1/10.
//!
//! ```
//! use dashu::rational::RBig;
//! use problem_data::Matrix;
//!
//! let matrix = Matrix::from_rows(&[[1.0, 0.1], [0.0, 2.0]])?;
//! assert_eq!(matrix.column(1).collect::<Vec<_>>(), [(0, 0.1), (1, 2.0)]);
//! assert_eq!(matrix.exact_column(1)[0].1, RBig::ONE / RBig::from(10));
//! assert!(matrix.is_exact());
//! # Ok::<(), problem_data::Error>(())
//! ```

mod construction;
mod conversion;
mod error;
mod grouping;
mod matrix;
mod model;
mod number;
mod numbers;
mod parsing;
mod rearrangement;
mod restrictions;

pub use construction::Triplets;
pub use conversion::AsMatrix;
pub use error::{Error, NumberError};
pub use matrix::Matrix;
pub use model::{Column, LinearModel, Row, Sense};
pub use number::Number;
pub use numbers::Numbers;
pub use restrictions::{ResolvedRestrictions, Restrictions, Unit};
