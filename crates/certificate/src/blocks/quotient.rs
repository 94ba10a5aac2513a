//! Columns under a linear map modulo a prime.
//!
//! Every operation here is linear, so a relation among the columns holds among their images too. The converse may fail,
//! which only causes a needless look at the true columns.

use crate::modulus::Modulus;
use crate::rank::IntegerVector;

/// A list of vectors.
pub(super) struct Quotient {
    modulus: Modulus,
    dimensions: usize,
    /// One vector after another.
    entries: Vec<u64>,
}

impl Quotient {
    /// Takes pseudorandom combinations of the rows.
    pub(super) fn random_image<'a>(
        vectors: impl Iterator<Item = &'a IntegerVector>,
        dimensions: usize,
        modulus: Modulus,
    ) -> Self {
        let mut entries = Vec::new();
        for vector in vectors {
            let mut image = vec![0; dimensions];
            for (row, value) in vector {
                let value = modulus.reduce(value);
                for (k, entry) in image.iter_mut().enumerate() {
                    *entry = modulus.subtract(*entry, modulus.multiply(value, scramble(row * dimensions + k + 1)));
                }
            }
            entries.extend(image);
        }
        Self { modulus, dimensions, entries }
    }

    fn vector(&self, j: usize) -> &[u64] {
        &self.entries[j * self.dimensions..][..self.dimensions]
    }

    /// The first `kept` vectors modulo those from `kept` to `end`, and whether the latter are dependent.
    pub(super) fn modulo_group(&self, kept: usize, end: usize) -> (Self, bool) {
        let mut quotient = self.modulo(end - 1);
        for j in (kept..end - 1).rev() {
            quotient = quotient.modulo(j);
        }
        let has_dependent = self.dimensions - quotient.dimensions < end - kept;
        (quotient, has_dependent)
    }

    /// The vectors before vector `j`, modulo that one. They lose a coordinate unless it is zero.
    fn modulo(&self, j: usize) -> Self {
        let (modulus, pivot) = (self.modulus, self.vector(j));
        let Some(lead) = pivot.iter().position(|&entry| entry != 0) else {
            return Self { entries: self.entries[..j * self.dimensions].to_vec(), ..*self };
        };
        let mut entries = Vec::with_capacity(j * self.dimensions);
        for vector in (0..j).map(|i| self.vector(i)) {
            for k in (0..self.dimensions).filter(|&k| k != lead) {
                entries.push(modulus.determinant([vector[k], vector[lead]], [pivot[k], pivot[lead]]));
            }
        }
        Self { modulus, dimensions: self.dimensions - 1, entries }
    }

    /// The first two coordinates of a vector, with 0 for a missing one.
    fn point(&self, j: usize) -> (u64, u64) {
        let coordinate = |k: usize| self.vector(j).get(k).copied().unwrap_or(0);
        (coordinate(0), coordinate(1))
    }

    pub(super) fn may_be_zero(&self, j: usize) -> bool {
        self.point(j) == (0, 0)
    }

    /// Sets of two or more among the first `count` vectors. A vector and its nonzero multiples share a set.
    ///
    /// Vectors are sorted by y / x, times the product of all nonzero x so that no division is needed. Those with x = 0
    /// form one set.
    pub(super) fn classes(&self, count: usize) -> Vec<Vec<usize>> {
        let multiply = |a, b| self.modulus.multiply(a, b);
        let mut slopes: Vec<(Option<u64>, usize)> = Vec::with_capacity(count);
        let (mut before, mut after) = (1, 1);
        for j in 0..count {
            let (x, y) = self.point(j);
            slopes.push(((x != 0).then(|| multiply(y, before)), j));
            before = multiply(before, x.max(1));
        }
        for (slope, j) in slopes.iter_mut().rev() {
            *slope = slope.map(|slope| multiply(slope, after));
            after = multiply(after, self.point(*j).0.max(1));
        }
        slopes.sort_unstable();
        let classes = slopes.chunk_by(|a, b| a.0 == b.0).filter(|class| class.len() > 1);
        classes.map(|class| class.iter().map(|member| member.1).collect()).collect()
    }
}

/// A number below 2⁶⁰ that looks unrelated to its neighbours.
fn scramble(seed: usize) -> u64 {
    (0..3).fold(seed as u64, |x, _| (x ^ x >> 31).wrapping_mul(0x9e37_79b9_7f4a_7c15)) >> 4
}
