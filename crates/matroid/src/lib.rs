//! Rank, bases, circuits and covectors of a matrix over a field.
//!
//! A *circuit* is a minimal dependent set of columns. A *covector* is a combination Aᵀw of the rows; no circuit meets
//! its support in exactly one column. The crate has three layers:
//!
//! | Layer | Types | For |
//! |---|---|---|
//! | Arithmetic | [`Field`]: [`Prime`], [`Binary`], [`Float`], [`Rationals`] | Search kernels |
//! | Elimination | [`Vectors`], [`Echelon`], and [`Exact`] for answers that hold over the rationals | Solvers |
//! | Matroid | [`Girth`], [`Oracle`], [`Span`], [`Tableau`], and [`Independence`] for any other matroid | Engine components |
//!
//! Whatever can take long polls a [`Stop`] callback and gives up with [`Stopped`].
//!
//! ```
//! use matroid::{Exact, NEVER, Oracle};
//! use problem_data::Matrix;
//!
//! let a = Matrix::from_rows(&[[1.0, 0.0, 0.1, 5.0], [0.0, 1.0, 0.0, 7.0]])?;
//! let exact = Exact::new(&a, NEVER)?;
//! assert_eq!(exact.rank(&[0, 1, 2, 3], NEVER)?, 2);
//! assert_eq!(exact.circuit(&[0, 1, 2, 3], None, NEVER)?, Some(vec![0, 2]));
//! let x = exact.solve(&[0, 1], 2, NEVER)?.expect("column 2 is a tenth of column 0");
//! assert_eq!(x[0].1.to_string(), "1/10");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod echelon;
mod elimination;
mod equilibrate;
mod exact;
mod field;
mod girth;
mod independence;
mod oracle;
mod stop;
mod vectors;

pub use echelon::Echelon;
pub use exact::{Exact, ExactTableau};
pub use field::{Binary, Field, Float, Prime, Rationals};
pub use girth::Girth;
pub use independence::Independence;
pub use oracle::{Oracle, Span, Tableau};
pub use stop::{NEVER, Stop, Stopped};
pub use vectors::{NotAnInteger, Vectors};

/// The nonzeros of a vector, as (index, value).
pub type Sparse<T> = Vec<(usize, T)>;
