//! Fractions of any size.

use dashu::rational::RBig;

use super::Field;

/// The rational numbers. Entries grow during elimination, so [`Exact`](crate::Exact) is far faster on dense data.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Rationals;

impl Field for Rationals {
    type Element = RBig;

    fn zero(&self) -> RBig {
        RBig::ZERO
    }

    fn one(&self) -> RBig {
        RBig::ONE
    }

    fn add(&self, a: &RBig, b: &RBig) -> RBig {
        a + b
    }

    fn sub(&self, a: &RBig, b: &RBig) -> RBig {
        a - b
    }

    fn mul(&self, a: &RBig, b: &RBig) -> RBig {
        a * b
    }

    fn inverse(&self, a: &RBig) -> RBig {
        RBig::ONE / a
    }

    fn is_zero(&self, a: &RBig) -> bool {
        a.is_zero()
    }
}
