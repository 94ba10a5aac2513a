//! Seeded test matrices and planted right-hand sides.
//!
//! The same arguments and seed give the same instance. Matrices, planted solutions, noise and
//! shuffles draw from separate streams, so one seed can serve them all.
//!
//! ```
//! use generators::{Planting, rate_half_code};
//!
//! let wran = rate_half_code(16)?;
//! assert_eq!((wran.rows(), wran.columns()), (192, 384));
//! let planted = Planting::new(30).seed(1).plant(&wran)?;
//! assert_eq!((planted.solution.nonzeros(), planted.right_hand_side.rows()), (30, 192));
//! # Ok::<(), generators::Error>(())
//! ```

mod bch;
mod error;
mod planting;
mod quasi_cyclic;
mod sensing;
mod shuffle;
mod stream;

pub use bch::{bch_code, extended_bch_code};
pub use error::Error;
pub use planting::{Planted, Planting, Values};
pub use quasi_cyclic::{array_code, rate_half_code, tanner_code};
pub use sensing::{bernoulli, gaussian, identity_and_hadamard, partial_dct};
pub use shuffle::Shuffle;
