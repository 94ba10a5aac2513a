//! Plain arithmetic modulo a prime.

use dashu::integer::IBig;

/// A prime below 2^63. Residues are `u64` values below it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Modulus(u64);

impl Modulus {
    pub(crate) const TWO: Self = Self(2);
    /// The largest prime below 2^62.
    pub(crate) const LARGE: Self = Self((1 << 62) - 57);

    pub(crate) fn reduce(self, value: &IBig) -> u64 {
        let remainder = i64::try_from(value % IBig::from(self.0)).expect("a remainder is smaller than the prime");
        remainder.rem_euclid(self.0 as i64) as u64
    }

    #[inline]
    pub(crate) fn subtract(self, a: u64, b: u64) -> u64 {
        if a >= b { a - b } else { a + self.0 - b }
    }

    #[inline]
    pub(crate) fn multiply(self, a: u64, b: u64) -> u64 {
        (u128::from(a) * u128::from(b) % u128::from(self.0)) as u64
    }

    /// The inverse of a nonzero residue, by Fermat's little theorem.
    pub(crate) fn inverse(self, value: u64) -> u64 {
        let (mut result, mut square, mut exponent) = (1, value, self.0 - 2);
        while exponent > 0 {
            if exponent % 2 == 1 {
                result = self.multiply(result, square);
            }
            square = self.multiply(square, square);
            exponent /= 2;
        }
        result
    }
}
