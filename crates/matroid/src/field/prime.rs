//! Integers modulo a prime chosen at run time.
//!
//! An element x is stored as x · 2⁶⁴ mod p (Montgomery form), so a product costs three multiplications and no division.

use dashu::integer::IBig;

use super::Field;

/// A prime just under 2⁶² with no special form, so that data is unlikely to have it as a factor.
const FIRST_MODULUS: u64 = 4_416_502_670_016_274_451;

/// The integers modulo an odd prime below 2⁶².
///
/// Elements are in Montgomery form and fully reduced: equal numbers have equal words, and zero is 0. Convert with
/// [`element`](Self::element) and [`residue`](Self::residue).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Prime {
    modulus: u64,
    /// 1 / p modulo 2⁶⁴.
    word_inverse: u64,
    /// 2⁶⁴ mod p.
    one: u64,
    /// 2¹²⁸ mod p.
    one_squared: u64,
}

impl Prime {
    /// The field with this many elements, or `None` unless that is an odd prime below 2⁶².
    pub fn new(modulus: u64) -> Option<Self> {
        (modulus % 2 == 1 && (3..1 << 62).contains(&modulus)).then(|| Self::ring(modulus)).filter(Self::is_field)
    }

    /// The prime that exact searches try first.
    pub fn first() -> Self {
        Self::ring(FIRST_MODULUS)
    }

    /// The next larger prime, or [`first`](Self::first) after the last one below 2⁶².
    #[must_use]
    pub fn next(&self) -> Self {
        (self.modulus + 2..1 << 62).find_map(Self::new).unwrap_or_else(Self::first)
    }

    /// The prime p.
    #[inline]
    pub fn modulus(&self) -> u64 {
        self.modulus
    }

    /// The element congruent to an integer.
    #[inline]
    pub fn element(&self, value: i64) -> u64 {
        let magnitude = self.mul(&value.unsigned_abs(), &self.one_squared);
        if value < 0 { self.neg(&magnitude) } else { magnitude }
    }

    /// The element congruent to an integer of any size.
    pub fn big_element(&self, value: &IBig) -> u64 {
        self.element(value % self.modulus as i64)
    }

    /// The integer in 0..p that an element stands for.
    #[inline]
    pub fn residue(&self, element: u64) -> u64 {
        self.reduce(u128::from(element))
    }

    /// Montgomery reduction: t / 2⁶⁴ mod p, for t < p · 2⁶⁴. That covers a sum of four plain products of elements,
    /// which it turns into the element for the sum of their products.
    #[inline]
    pub fn reduce(&self, t: u128) -> u64 {
        let quotient = (t as u64).wrapping_mul(self.word_inverse);
        let high = ((u128::from(quotient) * u128::from(self.modulus)) >> 64) as u64;
        self.sub(&((t >> 64) as u64), &high)
    }

    /// The integer of least magnitude that an element stands for.
    pub(crate) fn balanced(&self, element: u64) -> i64 {
        let residue = self.residue(element);
        if residue > self.modulus / 2 { residue as i64 - self.modulus as i64 } else { residue as i64 }
    }

    /// The quotient by p of a multiple of p that is known modulo 2⁶⁴, provided that the quotient fits.
    pub(crate) fn divide_exactly(&self, multiple: i64) -> i64 {
        multiple.wrapping_mul(self.word_inverse as i64)
    }

    fn ring(modulus: u64) -> Self {
        // Newton's iteration doubles the correct low bits, of which an odd number has three as its own inverse.
        let word_inverse = (0..5).fold(modulus, |x, _| x.wrapping_mul(2u64.wrapping_sub(modulus.wrapping_mul(x))));
        let one = (1u128 << 64) % u128::from(modulus);
        Self { modulus, word_inverse, one: one as u64, one_squared: (one * one % u128::from(modulus)) as u64 }
    }

    fn power(&self, base: u64, exponent: u64) -> u64 {
        (0..u64::BITS - exponent.leading_zeros()).rev().fold(self.one, |power, bit| {
            let square = self.mul(&power, &power);
            if exponent >> bit & 1 == 1 { self.mul(&square, &base) } else { square }
        })
    }

    /// The Miller-Rabin test, which the first twelve primes as bases make a proof for 64-bit numbers.
    fn is_field(&self) -> bool {
        let twos = (self.modulus - 1).trailing_zeros();
        let minus_one = self.neg(&self.one);
        [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37].into_iter().map(|base| self.element(base)).all(|base| {
            let odd_power = self.power(base, (self.modulus - 1) >> twos);
            let mut squares = std::iter::successors(Some(odd_power), |x| Some(self.mul(x, x))).take(twos as usize);
            base == 0 || odd_power == self.one || squares.any(|x| x == minus_one)
        })
    }
}

impl Field for Prime {
    type Element = u64;

    #[inline]
    fn zero(&self) -> u64 {
        0
    }

    #[inline]
    fn one(&self) -> u64 {
        self.one
    }

    #[inline]
    fn add(&self, a: &u64, b: &u64) -> u64 {
        let sum = a + b;
        sum.min(sum.wrapping_sub(self.modulus))
    }

    #[inline]
    fn sub(&self, a: &u64, b: &u64) -> u64 {
        let difference = a.wrapping_sub(*b);
        difference.min(difference.wrapping_add(self.modulus))
    }

    #[inline]
    fn mul(&self, a: &u64, b: &u64) -> u64 {
        self.reduce(u128::from(*a) * u128::from(*b))
    }

    /// Euclid's algorithm on the balanced residue, which ends at once for the small pivots of sparse matrices.
    fn inverse(&self, a: &u64) -> u64 {
        let value = self.balanced(*a);
        let (mut larger, mut smaller) = (self.modulus, value.unsigned_abs());
        let (mut previous, mut factor) = (0, value.signum());
        while smaller > 1 {
            (previous, factor) = (factor, previous - (larger / smaller) as i64 * factor);
            (larger, smaller) = (smaller, larger % smaller);
        }
        self.element(factor)
    }

    #[inline]
    fn is_zero(&self, a: &u64) -> bool {
        *a == 0
    }
}
