//! The words of a statement over GF(2), as rows of bits.

use crate::statement::Statement;

/// A vector over GF(2), with 64 entries to a number.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Bits(Vec<u64>);

impl Bits {
    /// The sum of the unit vectors with these indices.
    pub(crate) fn new(length: usize, ones: impl IntoIterator<Item = usize>) -> Self {
        let mut bits = vec![0; length.div_ceil(64)];
        ones.into_iter().for_each(|index| bits[index / 64] ^= 1 << (index % 64));
        Self(bits)
    }

    pub(crate) fn has(&self, index: usize) -> bool {
        self.0[index / 64] >> (index % 64) & 1 == 1
    }

    pub(crate) fn ones(&self) -> impl Iterator<Item = usize> {
        (0..64 * self.0.len()).filter(|&index| self.has(index))
    }

    pub(crate) fn weight(&self) -> usize {
        self.0.iter().map(|part| part.count_ones() as usize).sum()
    }

    pub(crate) fn weight_of_sum(&self, other: &Self) -> usize {
        self.0.iter().zip(&other.0).map(|(a, b)| (a ^ b).count_ones() as usize).sum()
    }

    pub(crate) fn add(&mut self, other: &Self) {
        self.0.iter_mut().zip(&other.0).for_each(|(part, other)| *part ^= other);
    }
}

/// The sum of some columns, which is zero exactly if they are the support of a word.
pub(crate) fn syndrome(statement: &Statement, columns: impl IntoIterator<Item = usize>) -> Bits {
    Bits::new(statement.rows, columns.into_iter().flat_map(|column| &statement.columns[column]).map(|entry| entry.0))
}

/// A basis of the words: one for each column that the earlier ones span.
pub(crate) fn basis(statement: &Statement) -> Vec<Bits> {
    let length = statement.columns.len();
    // Independent sums of columns: a row where the sum has a 1 and later ones have none, the sum, and its columns.
    let mut sums: Vec<(usize, Bits, Bits)> = Vec::new();
    let mut words = Vec::new();
    for column in 0..length {
        let (mut sum, mut columns) = (syndrome(statement, [column]), Bits::new(length, [column]));
        for (pivot, earlier_sum, earlier_columns) in &sums {
            if sum.has(*pivot) {
                sum.add(earlier_sum);
                columns.add(earlier_columns);
            }
        }
        let pivot = sum.ones().next();
        match pivot {
            Some(pivot) => sums.push((pivot, sum, columns)),
            None => words.push(columns),
        }
    }
    words
}

/// Whether `divisor`, which is 1, 2 or 4, divides the weight of every sum of these words.
///
/// The weight of a + b is that of a, plus that of b, less twice their overlap. For 4 the overlaps must be even, and
/// they are if 4 also divides the weights of the sums of two.
pub(crate) fn divides_weights(divisor: usize, basis: &[Bits]) -> bool {
    let pairs_divide = || basis.iter().all(|a| basis.iter().all(|b| a.weight_of_sum(b).is_multiple_of(4)));
    [1, 2, 4].contains(&divisor)
        && basis.iter().all(|word| word.weight().is_multiple_of(divisor))
        && (divisor < 4 || pairs_divide())
}
