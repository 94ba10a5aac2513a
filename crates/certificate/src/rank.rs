//! Rank by textbook elimination, modulo a prime and over the rationals.
//!
//! Scaling a vector changes no rank, so everything here works on integer vectors. A minor that is nonzero modulo a
//! prime is nonzero, so the modular rank never exceeds the rational one.

use dashu::base::{Gcd, UnsignedAbs};
use dashu::integer::{IBig, UBig};
use dashu::rational::RBig;

use crate::modulus::Modulus;

/// A sparse integer vector with ascending indices and no zero value.
pub(crate) type IntegerVector = Vec<(usize, IBig)>;

/// The positive multiple of `vector` whose entries are coprime integers.
pub(crate) fn primitive(vector: &[(usize, RBig)]) -> IntegerVector {
    let mut scale = UBig::ONE;
    for (_, value) in vector {
        scale *= value.denominator() / (&scale).gcd(value.denominator());
    }
    let scaled = |value: &RBig| value.numerator() * (&scale / value.denominator());
    without_content(vector.iter().map(|(index, value)| (*index, scaled(value))).collect())
}

fn without_content(mut vector: IntegerVector) -> IntegerVector {
    let mut content = UBig::ZERO;
    for (_, value) in &vector {
        content = content.gcd(value.unsigned_abs());
        if content.is_one() {
            return vector;
        }
    }
    for (_, value) in &mut vector {
        *value /= &content;
    }
    vector
}

/// The dense residues of a vector with `length` entries.
pub(crate) fn residues(vector: &[(usize, IBig)], length: usize, modulus: Modulus) -> Vec<u64> {
    let mut dense = vec![0; length];
    for (index, value) in vector {
        dense[*index] = modulus.reduce(value);
    }
    dense
}

/// Independent vectors modulo a prime. Each has a 1 at its pivot and a 0 at the pivots of those before it.
pub(crate) struct Echelon {
    modulus: Modulus,
    vectors: Vec<(usize, Vec<u64>)>,
}

impl Echelon {
    pub(crate) fn new(modulus: Modulus) -> Self {
        Self { modulus, vectors: Vec::new() }
    }

    /// Subtracts from `vector` its part in the span, which leaves zeros at all pivots.
    pub(crate) fn reduce(&self, vector: &mut [u64]) {
        for (pivot, earlier) in &self.vectors {
            let factor = vector[*pivot];
            if factor != 0 {
                for (entry, &other) in vector.iter_mut().zip(earlier).filter(|(_, other)| **other != 0) {
                    *entry = self.modulus.subtract(*entry, self.modulus.multiply(factor, other));
                }
            }
        }
    }

    /// Adds `vector` if it is outside the span, and says whether it was.
    pub(crate) fn push(&mut self, mut vector: Vec<u64>) -> bool {
        self.reduce(&mut vector);
        let Some(pivot) = vector.iter().position(|&entry| entry != 0) else { return false };
        let inverse = self.modulus.inverse(vector[pivot]);
        for entry in vector.iter_mut().filter(|entry| **entry != 0) {
            *entry = self.modulus.multiply(*entry, inverse);
        }
        self.vectors.push((pivot, vector));
        true
    }

    /// Keeps the first `rank` vectors.
    pub(crate) fn truncate(&mut self, rank: usize) {
        self.vectors.truncate(rank);
    }

    pub(crate) fn rank(&self) -> usize {
        self.vectors.len()
    }
}

/// The rank modulo a prime of vectors with `length` entries.
pub(crate) fn modular_rank(vectors: &[&IntegerVector], length: usize, modulus: Modulus) -> usize {
    let mut echelon = Echelon::new(modulus);
    for vector in vectors {
        if echelon.rank() < length {
            echelon.push(residues(vector, length, modulus));
        }
    }
    echelon.rank()
}

/// The rank over the rationals of vectors with `length` entries.
pub(crate) fn exact_rank(vectors: &[&IntegerVector], length: usize) -> usize {
    let most = vectors.len().min(length);
    if modular_rank(vectors, length, Modulus::LARGE) == most {
        return most;
    }
    // The vector that starts at each index, if one is known.
    let mut starting_at: Vec<Option<IntegerVector>> = vec![None; length];
    for &vector in vectors {
        let mut vector = vector.clone();
        while let Some(&(first, _)) = vector.first() {
            let Some(earlier) = &starting_at[first] else {
                starting_at[first] = Some(vector);
                break;
            };
            vector = cancel_first(&vector, earlier);
        }
    }
    starting_at.iter().flatten().count()
}

/// The primitive combination of two vectors with the same first index that is zero there.
fn cancel_first(left: &IntegerVector, right: &IntegerVector) -> IntegerVector {
    let mut terms: IntegerVector = left[1..].iter().map(|(index, value)| (*index, value * &right[0].1)).collect();
    terms.extend(right[1..].iter().map(|(index, value)| (*index, -(value * &left[0].1))));
    terms.sort_by_key(|(index, _)| *index);
    terms.dedup_by(|next, kept| {
        next.0 == kept.0 && {
            kept.1 += &next.1;
            true
        }
    });
    terms.retain(|(_, value)| !value.is_zero());
    without_content(terms)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn vector(entries: &[i128]) -> IntegerVector {
        entries.iter().enumerate().filter(|(_, value)| **value != 0).map(|(i, &value)| (i, value.into())).collect()
    }

    #[test]
    fn a_minor_equal_to_the_prime_is_not_zero() {
        let (first, second) = (vector(&[1, 1]), vector(&[1, (1 << 62) - 56]));
        assert_eq!(modular_rank(&[&first, &second], 2, Modulus::LARGE), 1);
        assert_eq!(exact_rank(&[&first, &second], 2), 2);
    }

    #[test]
    fn rank_depends_on_the_field() {
        let triangle = [&vector(&[1, 1, 0]), &vector(&[0, 1, 1]), &vector(&[1, 0, 1])];
        assert_eq!(modular_rank(&triangle, 3, Modulus::TWO), 2);
        assert_eq!(exact_rank(&triangle, 3), 3);
        assert_eq!(exact_rank(&[&vector(&[2, 4, 6]), &vector(&[0, 5, -1]), &vector(&[3, 1, 10])], 3), 2);
    }
}
