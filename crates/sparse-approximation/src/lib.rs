//! Heuristics for sparse solutions of `Ax = b`. They are fast, and prove nothing.
//!
//! [`System::approximate`] runs any [`Method`] towards a [`Goal`] and refits the support it finds.
//! [`System::lasso`] and [`System::basis_pursuit_denoising`] give the convex estimates themselves.
//! [`Method::propose`] gives an exact search its first solution.
//!
//! ```
//! use problem_data::Matrix;
//! use sparse_approximation::{Goal, Method, System};
//!
//! let a = Matrix::from_rows(&[[1.0, 0.0, 0.0, 1.0], [0.0, 1.0, 0.0, 1.0], [0.0, 0.0, 1.0, 1.0]])?;
//! let system = System::new(&a, &[2.0, 2.0, 5.0])?;
//! let fit = system.approximate(Method::SubspacePursuit, Goal::Within(0.0), &|| false)?.unwrap();
//! assert_eq!(fit.support, [2, 3]);
//! # Ok::<(), sparse_approximation::Error>(())
//! ```

mod algebra;
mod incumbents;
mod lasso;
mod method;
mod selection;
mod smoothing;
mod sweep;
mod system;
mod thresholding;

pub use incumbents::components;
pub use lasso::LassoSolver;
pub use matroid::Stop;
pub use method::Method;
pub use system::{Fit, System};

/// What a heuristic aims at. The *loss* of `x` is `|Ax - b|^2 / 2 + ridge |x|^2`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Goal {
    /// The least loss with at most this many nonzeros.
    Size(usize),
    /// The least loss plus this price for each nonzero.
    Penalty(f64),
    /// The fewest nonzeros with twice the loss at most the square of this. Zero asks for `Ax = b`, up to
    /// [`TOLERANCE`] times the length of `b`.
    Within(f64),
}

/// A residual of at most this share of the length of `b` counts as zero.
pub const TOLERANCE: f64 = 1e-9;

/// Why a heuristic cannot run.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The matrix or the vector is invalid, or their sizes disagree.
    #[error(transparent)]
    Data(#[from] problem_data::Error),
    /// The named parameter is negative, NaN or infinite.
    #[error("the {0} must be finite and not negative")]
    Parameter(&'static str),
    /// The method would factorise too large a dense matrix.
    #[error("this method needs at most {} rows or at most as many columns", algebra::LARGEST_FACTOR)]
    TooLarge,
    /// The coefficients or the loss are beyond the range of `f64`.
    #[error("the solution is beyond the range of floating point; rescale the data")]
    Overflow,
}

fn nonnegative(value: f64, name: &'static str) -> Result<f64, Error> {
    if value.is_finite() && value >= 0.0 { Ok(value) } else { Err(Error::Parameter(name)) }
}
