//! The field with two elements.

use super::Field;

/// GF(2), with `true` for 1.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Binary;

impl Field for Binary {
    type Element = bool;

    #[inline]
    fn zero(&self) -> bool {
        false
    }

    #[inline]
    fn one(&self) -> bool {
        true
    }

    #[inline]
    fn add(&self, a: &bool, b: &bool) -> bool {
        a ^ b
    }

    #[inline]
    fn sub(&self, a: &bool, b: &bool) -> bool {
        a ^ b
    }

    #[inline]
    fn mul(&self, a: &bool, b: &bool) -> bool {
        a & b
    }

    #[inline]
    fn inverse(&self, a: &bool) -> bool {
        *a
    }

    #[inline]
    fn is_zero(&self, a: &bool) -> bool {
        !a
    }
}
