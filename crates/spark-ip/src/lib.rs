//! The spark of a matrix, with a proof.
//!
//! [`Spark`] finds the fewest dependent columns of a matrix, the fewest columns that span a
//! [target](Spark::target), or the smallest circuit of [any matroid](Spark::of_matroid). It presolves, chooses between
//! circuit growth, pigeonhole blocks and branch-and-cut, and confirms every answer against the data.
//!
//! ```
//! use bnc_engine::{Run, Status};
//! use problem_data::Matrix;
//! use spark_ip::Spark;
//!
//! let a = Matrix::from_rows(&[[1.0, 0.0, 0.0, 2.0, 1.0], [0.0, 1.0, 0.0, 2.0, 3.0], [0.0, 0.0, 1.0, 0.0, 7.0]])?;
//! let answer = Spark::new(&a).solve(&Run::default())?;
//! assert_eq!((answer.status, answer.objective), (Status::Optimal, Some(3)));
//! assert_eq!((answer.support, answer.values), (vec![0, 1, 3], vec![1.0, 1.0, -0.5]));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod answer;
mod blocks;
mod catalogue;
mod certify;
mod columns;
mod options;
mod presolve;
mod problem;
mod search;
mod spark;
mod values;

pub use answer::{Answer, Error};
pub use catalogue::{components, presets};
pub use columns::Columns;
pub use options::{Arithmetic, Formulation, Method};
pub use problem::{Brief, Problem};
pub use spark::Spark;
