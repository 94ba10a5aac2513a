//! The close relatives of the spark.
//!
//! | Solver | Finds |
//! |---|---|
//! | [`Cospark`] | The fewest nonzeros of Ax with x ≠ 0 |
//! | [`SparsestBasis`] | A basis of the row space or of the nullspace with the fewest nonzeros |
//! | [`Diagnose`] | Up to which sparsity a matrix is guaranteed to recover a vector |
//!
//! The first two are searches for smallest circuits by [`spark_ip::Spark`], and so have its methods, limits and
//! exactness. The shortest cycles of a square with one diagonal are its two triangles:
//!
//! ```
//! use bnc_engine::Run;
//! use problem_data::Matrix;
//! use spark_family::SparsestBasis;
//!
//! let incidence = Matrix::from_rows(&[
//!     [1.0, 0.0, 0.0, -1.0, 1.0],
//!     [-1.0, 1.0, 0.0, 0.0, 0.0],
//!     [0.0, -1.0, 1.0, 0.0, -1.0],
//! ])?;
//! let answer = SparsestBasis::of_nullspace(&incidence).solve(&Run::default())?;
//! assert_eq!((answer.objective, answer.sizes), (Some(6), vec![3, 3]));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod algebra;
mod basis;
mod cospark;
mod diagnose;

pub use basis::{BasisAnswer, SparsestBasis};
pub use cospark::{Cospark, CosparkAnswer};
pub use diagnose::{Diagnose, Diagnosis, Interval, SourceCondition};
pub use spark_ip::{Arithmetic, Error, Method};

/// The components of [`Diagnose`]. The other solvers have those of [`spark_ip::components`].
pub fn components() -> Vec<bnc_engine::Component> {
    [spark_ip::components(), diagnose::COMPONENTS.to_vec()].concat()
}
