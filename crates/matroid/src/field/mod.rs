//! The arithmetic that elimination runs in.

mod binary;
mod float;
mod prime;
mod rationals;

pub use binary::Binary;
pub use float::Float;
pub use prime::Prime;
pub use rationals::Rationals;

use std::fmt::Debug;

/// A field, as a value: it carries the modulus or the tolerance, so that elements stay plain numbers.
pub trait Field: Clone + Debug + Send + Sync + 'static {
    /// A number of this field.
    type Element: Clone + Debug + PartialEq + Send + Sync + 'static;

    /// Whether the operations are free of rounding.
    const EXACT: bool = true;

    /// The additive identity.
    fn zero(&self) -> Self::Element;

    /// The multiplicative identity.
    fn one(&self) -> Self::Element;

    /// a + b.
    fn add(&self, a: &Self::Element, b: &Self::Element) -> Self::Element;

    /// a − b.
    fn sub(&self, a: &Self::Element, b: &Self::Element) -> Self::Element;

    /// a · b.
    fn mul(&self, a: &Self::Element, b: &Self::Element) -> Self::Element;

    /// 1 / a, for a nonzero a.
    fn inverse(&self, a: &Self::Element) -> Self::Element;

    /// Whether a counts as zero: in floating point, whether it is within the tolerance.
    fn is_zero(&self, a: &Self::Element) -> bool;

    /// −a.
    #[inline]
    fn neg(&self, a: &Self::Element) -> Self::Element {
        self.sub(&self.zero(), a)
    }

    /// a − b · c, the step of elimination.
    #[inline]
    fn sub_mul(&self, a: &Self::Element, b: &Self::Element, c: &Self::Element) -> Self::Element {
        self.sub(a, &self.mul(b, c))
    }

    /// [`is_zero`](Self::is_zero) for a value that decides a rank. Floating point records it if it is a close call.
    #[inline]
    fn decide_zero(&self, a: &Self::Element) -> bool {
        self.is_zero(a)
    }

    /// Whether a is zero or mere rounding error, so that dropping it from a vector changes no later decision.
    #[inline]
    fn is_noise(&self, a: &Self::Element) -> bool {
        self.is_zero(a)
    }

    /// How good a pivot a is: its absolute value in floating point, and otherwise 1 unless it is zero.
    #[inline]
    fn magnitude(&self, a: &Self::Element) -> f64 {
        if self.is_zero(a) { 0.0 } else { 1.0 }
    }
}
