//! Finds the words of a table that lie within a small distance of a given one, without a scan.
//!
//! Cut the bits into one piece more than the radius. Two words within that radius then agree on a whole piece, so only
//! the words that share a piece with the given one need a look.

use std::ops::Range;

/// The most bits of a piece, which bounds the number of buckets.
const LONGEST_PIECE: u32 = 16;

/// A look at a bucket's word costs about as much as this many words of a vectorised scan.
const LOOK_COST: f64 = 16.0;

/// The positions of a table's words, by the value of some bits.
#[derive(Debug)]
struct Piece {
    mask: u64,
    starts: Vec<u32>,
    /// Ascending within each bucket.
    positions: Vec<u32>,
}

impl Piece {
    fn new(words: &[u64], mask: u64) -> Self {
        let buckets = 1 << mask.count_ones();
        let mut piece = Self { mask, starts: vec![0; buckets + 1], positions: vec![0; words.len()] };
        for &word in words {
            let key = piece.key(word);
            piece.starts[key] += 1;
        }
        for key in 0..buckets {
            piece.starts[key + 1] += piece.starts[key];
        }
        // Each bucket fills from its end, which leaves `starts` at its beginning.
        for (position, &word) in words.iter().enumerate().rev() {
            let key = piece.key(word);
            piece.starts[key] -= 1;
            piece.positions[piece.starts[key] as usize] = position as u32;
        }
        piece
    }

    #[inline(always)]
    fn key(&self, word: u64) -> usize {
        (word & self.mask).unbounded_shr(self.mask.trailing_zeros()) as usize
    }

    #[inline(always)]
    fn bucket(&self, word: u64) -> &[u32] {
        let key = self.key(word);
        &self.positions[self.starts[key] as usize..self.starts[key + 1] as usize]
    }
}

/// An index of a table for one radius.
#[derive(Debug)]
pub(crate) struct Neighbours {
    pieces: Vec<Piece>,
}

impl Neighbours {
    /// The table has fewer than 2³² words.
    pub(crate) fn new(words: &[u64], radius: usize) -> Self {
        let bits = u64::BITS - words.iter().fold(0, |all, word| all | word).leading_zeros();
        let length = (bits / (radius as u32 + 1)).min(LONGEST_PIECE);
        let piece = |index: u32| Piece::new(words, ((1 << length) - 1) << (index * length));
        Self { pieces: (0..=radius as u32).map(piece).collect() }
    }

    /// Whether the buckets are small enough to beat a scan, for words that are distributed like the table's own.
    pub(crate) fn pays(&self) -> bool {
        let buckets = self.pieces.iter().flat_map(|piece| piece.starts.windows(2));
        let looks: f64 = buckets.map(|span| f64::from(span[1] - span[0]).powi(2)).sum();
        looks * LOOK_COST < (self.pieces[0].positions.len() as f64).powi(2)
    }

    /// Visits once each position in `range` whose word shares a piece with `centre`. All within the radius do.
    #[inline(always)]
    pub(crate) fn for_each_candidate(
        &self,
        words: &[u64],
        range: Range<usize>,
        centre: u64,
        mut visit: impl FnMut(usize),
    ) {
        for (index, piece) in self.pieces.iter().enumerate() {
            let bucket = piece.bucket(centre);
            let first = bucket.partition_point(|&position| (position as usize) < range.start);
            for position in bucket[first..].iter().map(|&position| position as usize).take_while(|&at| at < range.end) {
                if self.pieces[..index].iter().all(|earlier| (words[position] ^ centre) & earlier.mask != 0) {
                    visit(position);
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use rand::prelude::*;
    use rand_chacha::ChaCha8Rng;

    use super::*;

    #[test]
    fn the_candidates_hold_each_near_word_once() {
        let mut random = ChaCha8Rng::seed_from_u64(1);
        for (bits, radius) in (0..=64).flat_map(|bits| (0..5).map(move |radius| (bits, radius))) {
            let used = u64::MAX.unbounded_shr(64 - bits);
            let centre = random.random::<u64>() & if random.random() { used } else { used << 1 | 1 };
            let mut near = |flips| (0..flips).fold(centre, |word, _| word ^ 1 << random.random_range(0..bits.max(1)));
            let words: Vec<u64> = (0..200).map(|index| near(index % 9) & used).collect();
            let range = random.random_range(0..50)..random.random_range(150..=200);
            let is_near = |&position: &usize| (words[position] ^ centre).count_ones() as usize <= radius;
            let mut found = Vec::new();
            Neighbours::new(&words, radius).for_each_candidate(&words, range.clone(), centre, |at| found.push(at));
            found.retain(is_near);
            found.sort_unstable();
            assert_eq!(found, range.filter(is_near).collect::<Vec<_>>());
        }
    }

    #[test]
    fn only_words_that_spread_over_the_buckets_pay() {
        let spread: Vec<u64> = (0..4096u64).map(|index| index.wrapping_mul(0x9e37_79b9_7f4a_7c15)).collect();
        let sparse: Vec<u64> = (0..4096).map(|index| 1 << (index % 64)).collect();
        assert!(Neighbours::new(&spread, 2).pays() && !Neighbours::new(&sparse, 2).pays());
    }
}
