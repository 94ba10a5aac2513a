//! The proof format of ellzero, and its checker.
//!
//! A certificate proves both bounds of a sparsity problem. A support is the witness of the upper bound, and one
//! section, in the terms of the [`Method`] that found it, shows that no smaller support exists. [`verify`] checks both
//! in exact arithmetic. This crate depends on no engine, component or solver, so a fault in the search cannot also hide
//! in the checker.
//!
//! ```
//! use certificate::{Claim, Input, Method, Writer, verify};
//! use problem_data::Matrix;
//!
//! let a = Matrix::from_rows(&[[1.0, 0.0, 1.0], [0.0, 1.0, 1.0]])?;
//! let mut bytes = Vec::new();
//! Writer::new(&mut bytes, &Input::spark(&a), &Claim::optimum(&[0, 1, 2], Method::Exhaustive)).finish()?;
//!
//! assert_eq!(verify(&bytes[..], &a, None)?.optimum(), Some(3));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod binary_code;
mod blocks;
mod claim;
mod encoder;
mod exhaustive;
mod growth;
mod header;
mod information_sets;
mod input;
pub mod lp_tree;
mod modulus;
mod rank;
mod reader;
mod rejection;
mod statement;
mod verify;
mod writer;

pub use claim::{Claim, Method};
pub use encoder::Encoder;
pub use input::{Input, Problem};
pub use rejection::Rejection;
pub use verify::{Verified, verify};
pub use writer::{WriteError, Writer, check_writable};
