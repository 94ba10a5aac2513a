//! Floating point with a tolerance.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use super::Field;

/// A rank decision within this factor of the tolerance, on either side, is a close call.
const CLOSE_FACTOR: f64 = 100.0;

/// What elimination leaves of an exact cancellation between entries of size 1.
const ROUNDING_ERROR: f64 = 4.0 * f64::EPSILON;

/// `f64` arithmetic in which a value within the tolerance counts as zero.
///
/// The tolerance is absolute, which makes it relative for [`Vectors::float`](crate::Vectors::float), whose columns have
/// length 1. Clones share one record of the closest call.
#[derive(Clone, Debug)]
pub struct Float {
    tolerance: f64,
    noise: f64,
    /// The bits of the decided magnitude that was nearest to the tolerance, or 0.
    closest: Arc<AtomicU64>,
}

impl Float {
    /// The tolerance that solvers use unless told otherwise.
    pub const DEFAULT_TOLERANCE: f64 = 1e-9;

    /// A field with this tolerance and no close call on record.
    pub fn new(tolerance: f64) -> Self {
        Self {
            tolerance,
            noise: ROUNDING_ERROR.min(tolerance / (CLOSE_FACTOR * CLOSE_FACTOR)),
            closest: Arc::default(),
        }
    }

    /// The largest magnitude that counts as zero.
    #[inline]
    pub fn tolerance(&self) -> f64 {
        self.tolerance
    }

    /// The magnitude that came nearest to the tolerance in a rank decision, if one came within a factor of 100.
    pub fn closest_call(&self) -> Option<f64> {
        Some(f64::from_bits(self.closest.load(Ordering::Relaxed))).filter(|&magnitude| magnitude > 0.0)
    }

    #[cold]
    fn record(&self, magnitude: f64) {
        let distance = |value: f64| (value / self.tolerance).ln().abs();
        let closer = |bits| (distance(magnitude) < distance(f64::from_bits(bits))).then_some(magnitude.to_bits());
        // An error only says that the call on record is closer.
        let _ = self.closest.fetch_update(Ordering::Relaxed, Ordering::Relaxed, closer);
    }
}

impl Default for Float {
    fn default() -> Self {
        Self::new(Self::DEFAULT_TOLERANCE)
    }
}

impl Field for Float {
    type Element = f64;

    const EXACT: bool = false;

    #[inline]
    fn zero(&self) -> f64 {
        0.0
    }

    #[inline]
    fn one(&self) -> f64 {
        1.0
    }

    #[inline]
    fn add(&self, a: &f64, b: &f64) -> f64 {
        a + b
    }

    #[inline]
    fn sub(&self, a: &f64, b: &f64) -> f64 {
        a - b
    }

    #[inline]
    fn mul(&self, a: &f64, b: &f64) -> f64 {
        a * b
    }

    #[inline]
    fn inverse(&self, a: &f64) -> f64 {
        1.0 / a
    }

    #[inline]
    fn is_zero(&self, a: &f64) -> bool {
        a.abs() <= self.tolerance
    }

    #[inline]
    fn decide_zero(&self, a: &f64) -> bool {
        let magnitude = a.abs();
        if magnitude < self.tolerance * CLOSE_FACTOR && magnitude * CLOSE_FACTOR > self.tolerance {
            self.record(magnitude);
        }
        magnitude <= self.tolerance
    }

    #[inline]
    fn is_noise(&self, a: &f64) -> bool {
        a.abs() <= self.noise
    }

    #[inline]
    fn magnitude(&self, a: &f64) -> f64 {
        a.abs()
    }
}
