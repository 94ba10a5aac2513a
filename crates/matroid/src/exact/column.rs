//! A rational column, scaled to coprime integers.

use dashu::base::{BitTest, Gcd, UnsignedAbs};
use dashu::integer::{IBig, UBig};
use dashu::rational::RBig;
use problem_data::{Matrix, Number};

use crate::{Prime, Sparse};

/// No two decimals with mantissas below this round to the same `f64`.
const SHORT_MANTISSA: f64 = 1e15;

/// The largest power of ten that is an `f64`.
const LARGEST_EXACT_POWER: f64 = 1e22;

#[derive(Clone, Debug)]
pub(super) enum Entries {
    Small(Sparse<i64>),
    Big(Sparse<IBig>),
}

#[derive(Clone, Debug)]
pub(super) struct IntegerColumn {
    pub(super) entries: Entries,
    /// The integers are the input's entries times this.
    pub(super) scale: RBig,
    /// An upper bound on log₂ of the Euclidean length, and at least 0.
    pub(super) length_bits: f64,
}

impl IntegerColumn {
    pub(super) fn new(matrix: &Matrix, column: usize) -> Self {
        Self::from_short_decimals(matrix, column).unwrap_or_else(|| Self::from_fractions(matrix.exact_column(column)))
    }

    /// The common case, without big numbers: one power of ten makes every entry an integer of up to 15 digits.
    fn from_short_decimals(matrix: &Matrix, column: usize) -> Option<Self> {
        // Division rounds correctly, so equality shows that this decimal rounds to the value, and so is its shortest.
        let mantissa = |value: f64, power: f64| {
            Some((value * power).round()).filter(|whole| whole.abs() < SHORT_MANTISSA && whole / power == value)
        };
        let mut power = 1.0;
        for (_, number) in matrix.column_numbers(column) {
            while mantissa(number.to_f64(), power).is_none() {
                power = Some(10.0 * power).filter(|&power| power <= LARGEST_EXACT_POWER)?;
            }
            Number::from_f64(number.to_f64()).ok().filter(|shortest| *shortest == number)?;
        }
        let integers = matrix.column(column).map(|(i, value)| Some((i, mantissa(value, power)? as i64)));
        let mut integers: Sparse<i64> = integers.collect::<Option<_>>()?;
        let common =
            |content: u64, entry: &(usize, i64)| if content == 1 { 1 } else { content.gcd(entry.1.unsigned_abs()) };
        let content = integers.iter().fold(0, common).max(1);
        if content > 1 {
            integers.iter_mut().for_each(|(_, value)| *value /= content as i64);
        }
        Some(Self::from_small(integers, RBig::from_parts((power as u128).into(), content.into())))
    }

    fn from_fractions(column: Sparse<RBig>) -> Self {
        let mut multiple = UBig::ONE;
        let mut content = UBig::ZERO;
        for (_, value) in column.iter().filter(|(_, value)| !value.is_zero()) {
            if !(&multiple % value.denominator()).is_zero() {
                multiple = &multiple / (&multiple).gcd(value.denominator()) * value.denominator();
            }
            if !content.is_one() {
                content = content.gcd(value.numerator().unsigned_abs());
            }
        }
        let content = content.max(UBig::ONE);
        let scaled = |value: &RBig| value.numerator() / &content * (&multiple / value.denominator());
        let integers = column.iter().filter(|(_, value)| !value.is_zero()).map(|(i, value)| (*i, scaled(value)));
        Self::from_integers(integers.collect(), RBig::from_parts(multiple.clone().into(), content.clone()))
    }

    fn from_integers(integers: Sparse<IBig>, scale: RBig) -> Self {
        let small: Option<Sparse<i64>> = integers.iter().map(|(i, value)| Some((*i, value.try_into().ok()?))).collect();
        match small {
            Some(small) => Self::from_small(small, scale),
            None => {
                let square: UBig = integers.iter().map(|(_, value)| value.sqr()).sum();
                Self { entries: Entries::Big(integers), scale, length_bits: square.bit_len() as f64 / 2.0 }
            }
        }
    }

    fn from_small(integers: Sparse<i64>, scale: RBig) -> Self {
        let square: f64 = integers.iter().map(|&(_, value)| (value as f64).powi(2)).sum();
        // The margin covers the rounding of the sum and of the logarithm.
        Self { entries: Entries::Small(integers), scale, length_bits: square.max(1.0).log2() / 2.0 + 1e-6 }
    }

    pub(super) fn rows(&self) -> Vec<usize> {
        match &self.entries {
            Entries::Small(entries) => entries.iter().map(|entry| entry.0).collect(),
            Entries::Big(entries) => entries.iter().map(|entry| entry.0).collect(),
        }
    }

    pub(super) fn integers(&self) -> Sparse<IBig> {
        match &self.entries {
            Entries::Small(entries) => entries.iter().map(|&(i, value)| (i, value.into())).collect(),
            Entries::Big(entries) => entries.clone(),
        }
    }

    pub(super) fn modulo(&self, prime: &Prime) -> Sparse<u64> {
        match &self.entries {
            Entries::Small(entries) => entries.iter().map(|&(i, value)| (i, prime.element(value))).collect(),
            Entries::Big(entries) => entries.iter().map(|(i, value)| (*i, prime.big_element(value))).collect(),
        }
    }

    /// Subtracts a multiple of this column from a dense vector.
    pub(super) fn subtract_from(&self, vector: &mut [IBig], factor: &IBig) {
        match &self.entries {
            Entries::Small(entries) => entries.iter().for_each(|&(i, value)| vector[i] -= factor * value),
            Entries::Big(entries) => entries.iter().for_each(|(i, value)| vector[*i] -= factor * value),
        }
    }

    /// The entries in the rows that have a new position.
    pub(super) fn restrict(&self, position: &[Option<usize>]) -> Self {
        let scale = self.scale.clone();
        match &self.entries {
            Entries::Small(entries) => {
                Self::from_small(entries.iter().filter_map(|&(i, value)| Some((position[i]?, value))).collect(), scale)
            }
            Entries::Big(entries) => {
                let kept = entries.iter().filter_map(|(i, value)| Some((position[*i]?, value.clone())));
                Self::from_integers(kept.collect(), scale)
            }
        }
    }
}
