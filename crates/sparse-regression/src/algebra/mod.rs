//! Dense kernels that know nothing of regression.

mod reflections;
mod simd;
mod square;
mod vector;

pub(crate) use reflections::{PivotedQr, Reflections};
pub(crate) use simd::kernel;
pub(crate) use square::{PADDING, Square, padded};
pub(crate) use vector::{add_multiple, dot, dots, norm};
