//! A rational column, scaled to coprime integers.

use dashu::base::{BitTest, Gcd, UnsignedAbs};
use dashu::integer::{IBig, UBig};
use dashu::rational::RBig;

use crate::{Prime, Sparse};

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
    pub(super) fn new(column: Sparse<RBig>) -> Self {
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

    pub(super) fn from_integers(integers: Sparse<IBig>, scale: RBig) -> Self {
        let small: Option<Sparse<i64>> = integers.iter().map(|(i, value)| Some((*i, value.try_into().ok()?))).collect();
        match small {
            Some(small) => Self::from_small(small, scale),
            None => {
                let square: UBig = integers.iter().map(|(_, value)| value.sqr()).sum();
                Self { entries: Entries::Big(integers), scale, length_bits: square.bit_len() as f64 / 2.0 }
            }
        }
    }

    pub(super) fn from_small(integers: Sparse<i64>, scale: RBig) -> Self {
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
