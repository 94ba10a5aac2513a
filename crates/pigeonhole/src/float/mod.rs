//! The kernels in floating point.
//!
//! Columns have length 1, and a set counts as dependent if moving each column by the tolerance τ can make it so: some
//! z ≠ 0 has ‖Az‖ ≤ τ‖z‖₁. The kernels use only orthogonal maps, which never lengthen Az.
//!
//! A column modulo the eliminated ones is a vector v = Ac, with the *radius* ρ = τ‖c‖₁. The *doubt* is the sum of
//! (ρ / ‖v‖)² over the pivots. The pivots are orthogonal, so by Cauchy-Schwarz they are independent while the doubt is
//! below 1, and any z as above leaves ‖Σ z_j v_j‖ ≤ Σ |z_j| ρ_j / √(1 − doubt) on the other columns. A small pivot thus
//! widens the later tests by just as much as it must.

mod factor;
mod projection;
mod quotient;
mod scan;

pub use factor::Orthogonal;
pub(crate) use projection::project;
pub use quotient::Residuals;

/// The doubt up to which pivots are trusted. It costs a factor of 2 on the radii.
const MOST_DOUBT: f64 = 0.75;

/// The length below which a vector is taken for an exact zero, far enough under the tolerance that no test differs.
fn rounding_level(tolerance: f64) -> f64 {
    (tolerance * 1e-3).min(1e-12)
}

/// The radius of an input column. It covers the rounding errors too, however small the tolerance is.
fn input_radius(tolerance: f64) -> f64 {
    tolerance + 1e-14
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    let ((a_chunks, a_rest), (b_chunks, b_rest)) = (a.as_chunks::<4>(), b.as_chunks::<4>());
    let mut sums = [0.0; 4];
    for (a, b) in a_chunks.iter().zip(b_chunks) {
        sums = std::array::from_fn(|lane| sums[lane] + a[lane] * b[lane]);
    }
    sums.iter().sum::<f64>() + a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum::<f64>()
}

fn subtract_multiple(from: &mut [f64], factor: f64, vector: &[f64]) {
    from.iter_mut().zip(vector).for_each(|(x, y)| *x -= factor * y);
}
