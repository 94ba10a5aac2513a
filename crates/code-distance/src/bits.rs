//! A dense matrix over GF(2), with 64 entries to a word.

use matroid::{Stop, Stopped};

/// A matrix of bits, stored by rows. Each row has at least one word, and its unused bits are 0.
#[derive(Clone, Debug)]
pub(crate) struct BitMatrix {
    words: Vec<u64>,
    width: usize,
}

impl BitMatrix {
    pub(crate) fn zeros(rows: usize, columns: usize) -> Self {
        let width = columns.div_ceil(64).max(1);
        Self { words: vec![0; rows * width], width }
    }

    pub(crate) fn rows(&self) -> usize {
        self.words.len() / self.width
    }

    /// The words in a row.
    pub(crate) fn width(&self) -> usize {
        self.width
    }

    #[inline]
    pub(crate) fn row(&self, row: usize) -> &[u64] {
        &self.words[row * self.width..][..self.width]
    }

    #[inline]
    pub(crate) fn get(&self, row: usize, column: usize) -> bool {
        self.words[row * self.width + column / 64] >> (column % 64) & 1 == 1
    }

    #[inline]
    pub(crate) fn flip(&mut self, row: usize, column: usize) {
        self.words[row * self.width + column / 64] ^= 1 << (column % 64);
    }

    /// Adds row `source` to every other row that has a 1 in `column`.
    pub(crate) fn add_to_rows_with(&mut self, source: usize, column: usize) {
        let (before, rest) = self.words.split_at_mut(source * self.width);
        let (source, after) = rest.split_at_mut(self.width);
        for row in before.chunks_exact_mut(self.width).chain(after.chunks_exact_mut(self.width)) {
            if row[column / 64] >> (column % 64) & 1 == 1 {
                add(row, source);
            }
        }
    }

    /// Gauss-Jordan elimination. Returns the (row, column) of each pivot; the other rows become zero.
    pub(crate) fn reduce(&mut self, stop: Stop) -> Result<Vec<(usize, usize)>, Stopped> {
        let mut pivots = Vec::new();
        for row in 0..self.rows() {
            Stopped::check(stop)?;
            let first = ones(self.row(row)).next();
            if let Some(column) = first {
                self.add_to_rows_with(row, column);
                pivots.push((row, column));
            }
        }
        Ok(pivots)
    }
}

#[inline(always)]
pub(crate) fn add(sum: &mut [u64], term: &[u64]) {
    sum.iter_mut().zip(term).for_each(|(sum, term)| *sum ^= term);
}

#[inline(always)]
pub(crate) fn weight(words: &[u64]) -> usize {
    words.iter().map(|word| word.count_ones() as usize).sum()
}

/// The weight of the sum of two rows.
#[inline(always)]
pub(crate) fn distance(first: &[u64], second: &[u64]) -> usize {
    first.iter().zip(second).map(|(a, b)| (a ^ b).count_ones() as usize).sum()
}

/// The positions of the ones, ascending.
pub(crate) fn ones(words: &[u64]) -> impl Iterator<Item = usize> {
    words.iter().enumerate().flat_map(|(place, &word)| {
        let rests = std::iter::successors(Some(word), |rest| Some(rest & rest.wrapping_sub(1)));
        rests.take_while(|&rest| rest != 0).map(move |rest| 64 * place + rest.trailing_zeros() as usize)
    })
}

/// Calls `found` with the position of each word that differs from `centre` in at most `radius` bits.
///
/// Nearly all time goes here. The test of a whole block has no branch, so it compiles to vector instructions when it
/// is inlined into a [`dispatch`].
#[inline(always)]
pub(crate) fn for_each_near(words: &[u64], centre: u64, radius: usize, mut found: impl FnMut(usize)) {
    const BLOCK: usize = 256;
    let margin = |word: u64| radius as i64 - i64::from((word ^ centre).count_ones());
    for (number, block) in words.chunks(BLOCK).enumerate() {
        let mut signs = -1;
        for &word in block {
            signs &= margin(word);
        }
        if signs >= 0 {
            for (place, &word) in block.iter().enumerate() {
                if margin(word) >= 0 {
                    found(number * BLOCK + place);
                }
            }
        }
    }
}

/// Runs `kernel` with the best instructions that this processor has. They reach only code that is inlined into it.
pub(crate) fn dispatch<T>(kernel: impl FnOnce() -> T) -> T {
    pulp::Arch::new().dispatch(kernel)
}
