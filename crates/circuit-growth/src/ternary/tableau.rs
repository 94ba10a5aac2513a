//! A tableau over GF(3), with 64 entries to a pair of words.

use matroid::{Prime, Stop, Stopped, Vectors};
use rand::Rng;

/// 64 elements of GF(3): the places that hold 1, and those that hold −1.
#[derive(Clone, Copy, Debug, Default)]
struct Trits(u64, u64);

impl Trits {
    #[inline(always)]
    fn negated(self) -> Self {
        Self(self.1, self.0)
    }

    #[inline(always)]
    fn plus(self, other: Self) -> Self {
        let mixed = (self.0 | other.1) ^ (self.1 | other.0);
        Self((self.1 | other.1) ^ mixed, (self.0 | other.0) ^ mixed)
    }

    #[inline(always)]
    fn support(self) -> u64 {
        self.0 | self.1
    }

    /// The support of `self − other`.
    #[inline(always)]
    fn differences(self, other: Self) -> u64 {
        (self.0 ^ other.0) | (self.1 ^ other.1)
    }
}

/// The columns outside a basis, each expressed in that basis. Columns are known only up to their signs.
#[derive(Clone, Debug)]
pub(super) struct Tableau {
    /// The basis column of each row. A row without one is zero.
    basis: Vec<Option<u32>>,
    others: Vec<u32>,
    entries: Vec<Trits>,
    /// The length of a column in `entries`.
    width: usize,
}

impl Tableau {
    /// Takes vectors modulo 3.
    pub(super) fn new(vectors: &Vectors<Prime>, stop: Stop) -> Result<Self, Stopped> {
        let width = vectors.rows().div_ceil(64).max(1);
        let mut entries = vec![Trits::default(); width * vectors.columns()];
        for (column, packed) in entries.chunks_exact_mut(width).enumerate() {
            for &(row, value) in vectors.column(column) {
                let Trits(ones, minus_ones) = &mut packed[row / 64];
                *(if vectors.field().residue(value) == 1 { ones } else { minus_ones }) |= 1 << (row % 64);
            }
        }
        let others = (0..vectors.columns() as u32).collect();
        let mut tableau = Self { basis: vec![None; vectors.rows()], others, entries, width };
        for place in (0..vectors.columns()).rev() {
            Stopped::check(stop)?;
            let row = tableau.rows_of(place).find(|&row| tableau.basis[row].is_none());
            if let Some(row) = row {
                tableau.pivot(place, row);
                tableau.basis[row] = Some(tableau.others.swap_remove(place));
                let last = tableau.others.len() * width;
                tableau.entries.copy_within(last.., place * width);
                tableau.entries.truncate(last);
            }
        }
        Ok(tableau)
    }

    /// The words of the tableau, and the pairs of its columns.
    pub(super) fn size(&self) -> (usize, usize) {
        (self.entries.len(), self.others.len() * self.others.len() / 2)
    }

    #[inline(always)]
    fn column(&self, place: usize) -> &[Trits] {
        &self.entries[place * self.width..][..self.width]
    }

    fn rows_of(&self, place: usize) -> impl Iterator<Item = usize> {
        places(self.column(place).iter().map(|trits| trits.support()))
    }

    /// Exchanges a random column with a random basis column that it needs.
    pub(super) fn exchange(&mut self, random: &mut impl Rng) {
        if self.others.is_empty() {
            return;
        }
        let place = random.random_range(0..self.others.len());
        let first = random.random_range(0..self.basis.len().max(1));
        let row = self.rows_of(place).find(|&row| row >= first).or_else(|| self.rows_of(place).next());
        if let Some(row) = row {
            self.pivot(place, row);
            self.basis[row].iter_mut().for_each(|leaving| std::mem::swap(leaving, &mut self.others[place]));
        }
    }

    /// With the entering column's sign chosen well, the leaving column has the entries that the entering one had.
    fn pivot(&mut self, place: usize, row: usize) {
        let (word, bit) = (row / 64, 1 << (row % 64));
        let (before, rest) = self.entries.split_at_mut(place * self.width);
        let (entering, after) = rest.split_at_mut(self.width);
        if entering[word].1 & bit != 0 {
            entering.iter_mut().for_each(|trits| *trits = trits.negated());
        }
        for column in before.chunks_exact_mut(self.width).chain(after.chunks_exact_mut(self.width)) {
            let Trits(ones, minus_ones) = column[word];
            if (ones | minus_ones) & bit != 0 {
                for (trits, &term) in column.iter_mut().zip(&*entering) {
                    *trits = trits.plus(if ones & bit != 0 { term.negated() } else { term });
                }
                column[word] = Trits(column[word].0 | minus_ones & bit, column[word].1 | ones & bit);
            }
        }
    }

    /// The support of the lightest null vector that has one or two columns outside the basis and at most `most` in all.
    /// A pair is looked at only if its first word holds little more than its share of that weight.
    pub(super) fn lightest(&self, mut most: usize) -> Option<Vec<u32>> {
        let mut best = None;
        pulp::Arch::new().dispatch(
            #[inline(always)]
            || {
                for (first, column) in self.entries.chunks_exact(self.width).enumerate() {
                    let weight = 1 + column.iter().map(|trits| trits.support().count_ones() as usize).sum::<usize>();
                    if weight <= most {
                        (most, best) = (weight - 1, Some((first, None)));
                    }
                    let radius = (most / self.width + 1) as u32;
                    for (second, other) in self.entries.chunks_exact(self.width).enumerate().take(first) {
                        for negate in [false, true] {
                            let differences = |word: usize| column[word].differences(signed(other[word], negate));
                            if differences(0).count_ones() <= radius {
                                let weight =
                                    (0..self.width).fold(2, |sum, word| sum + differences(word).count_ones() as usize);
                                if weight <= most {
                                    (most, best) = (weight - 1, Some((first, Some((second, negate)))));
                                }
                            }
                        }
                    }
                }
            },
        );
        let (first, second) = best?;
        let term =
            |word: usize| second.map_or(Trits::default(), |(place, negate)| signed(self.column(place)[word], negate));
        let rows = places((0..self.width).map(|word| self.column(first)[word].differences(term(word))));
        let outside = [first].into_iter().chain(second.map(|pair| pair.0)).map(|place| self.others[place]);
        Some(rows.filter_map(|row| self.basis[row]).chain(outside).collect())
    }
}

#[inline(always)]
fn signed(trits: Trits, negate: bool) -> Trits {
    if negate { trits.negated() } else { trits }
}

/// The positions of the ones in some words.
fn places(words: impl Iterator<Item = u64>) -> impl Iterator<Item = usize> {
    words.enumerate().flat_map(|(number, word)| {
        let rests = std::iter::successors(Some(word), |rest| Some(rest & rest.wrapping_sub(1)));
        rests.take_while(|&rest| rest != 0).map(move |rest| 64 * number + rest.trailing_zeros() as usize)
    })
}

#[cfg(test)]
mod tests {
    use matroid::{NEVER, Oracle};
    use rand::SeedableRng;
    use rand_chacha::ChaCha8Rng;

    use super::*;

    #[test]
    fn what_it_finds_after_any_exchanges_is_dependent_modulo_3() {
        let (mut random, three) = (ChaCha8Rng::seed_from_u64(1), Prime::new(3).unwrap());
        for (rows, columns) in [(0, 2), (5, 9), (12, 14), (70, 90)] {
            let mut column = |_| (0..rows).map(|row| (row, three.element(random.random_range(-1..2)))).collect();
            let vectors = Vectors::from_columns(three, rows, (0..columns).map(&mut column).collect());
            let mut tableau = Tableau::new(&vectors, NEVER).unwrap();
            for _ in 0..20 {
                tableau.exchange(&mut random);
                let support: Vec<usize> = tableau.lightest(columns).unwrap().iter().map(|&j| j as usize).collect();
                assert!(vectors.rank(&support, NEVER).unwrap() < support.len(), "{rows} x {columns}");
            }
        }
    }
}
