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

    /// The determinant of two vectors of two residues.
    #[inline]
    pub(crate) fn determinant(self, [a, b]: [u64; 2], [c, d]: [u64; 2]) -> u64 {
        ((u128::from(a) * u128::from(d) + u128::from(self.0 - b) * u128::from(c)) % u128::from(self.0)) as u64
    }

    /// The inverse of a nonzero residue, by Fermat's little theorem.
    pub(crate) fn inverse(self, value: u64) -> u64 {
        self.power(value, self.0 - 2)
    }

    /// The largest k with 2^k at most the prime.
    pub(crate) fn floor_bits(self) -> usize {
        self.0.ilog2() as usize
    }

    /// The next smaller prime after a large one.
    pub(crate) fn previous(self) -> Self {
        (41..self.0).rev().map(Self).find(|candidate| candidate.is_prime()).expect("a large prime has smaller ones")
    }

    /// The Miller-Rabin test. With these bases it is exact for 64-bit numbers above them.
    fn is_prime(self) -> bool {
        let twos = (self.0 - 1).trailing_zeros();
        let passes = |base| {
            let mut powers = (1..=twos).map(|halvings| self.power(base, (self.0 - 1) >> halvings));
            self.power(base, (self.0 - 1) >> twos) == 1 || powers.any(|power| power == self.0 - 1)
        };
        self.0 % 2 == 1 && [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37].into_iter().all(passes)
    }

    fn power(self, base: u64, mut exponent: u64) -> u64 {
        let (mut result, mut square) = (1, base);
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_primes_below_the_large_one_follow_in_order() {
        let primes = std::iter::successors(Some(Modulus::LARGE), |prime| Some(prime.previous()));
        assert_eq!(primes.take(5).map(|prime| (1 << 62) - prime.0).collect::<Vec<_>>(), [57, 87, 117, 143, 153]);
    }
}
