//! The part of the search that one node of the engine stands for.

use crate::walk::END;

/// A search is cut into no more lanes than this, so that the open nodes stay few.
pub(crate) const MOST_LANES: u64 = 1024;

/// A fixed range of positions in the tree of every size from `size` on.
///
/// A circuit lies in exactly one lane, which meets it on reaching the circuit's size. So `size` is a lower bound for
/// the lane, whatever the other lanes have done.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Lane {
    /// The number of free columns in the circuits now searched for.
    pub(crate) size: usize,
    /// The rank and the spare coordinates that all lanes plan with. They are part of the task, so that no rounding can
    /// make two machines disagree about the trees.
    pub(crate) rank: usize,
    pub(crate) spare: usize,
    pub(crate) first: u64,
    pub(crate) end: u64,
    /// The current size is complete before this position.
    pub(crate) position: u64,
}

impl Lane {
    /// The whole search.
    pub(crate) fn whole(rank: usize, spare: usize) -> Self {
        Self { size: 0, rank, spare, first: 0, end: END, position: 0 }
    }

    pub(crate) fn is_whole(&self) -> bool {
        (self.first, self.end) == (0, END)
    }

    /// The lane's share of each tree.
    pub(crate) fn share(&self) -> f64 {
        (self.end - self.first) as f64 / END as f64
    }

    /// Cuts a lane that is at the start of a size into about `wanted` equal lanes, as far as it is wide enough.
    pub(crate) fn divide(self, wanted: f64) -> Vec<Self> {
        let width = self.end - self.first;
        let most = if self.position == self.first { (width / (END / MOST_LANES)).max(1) } else { 1 };
        let count = 1 << (wanted as u64).clamp(1, most).ilog2();
        let edge = |k: u64| if k == count { self.end } else { self.first + width / count * k };
        (0..count)
            .map(|k| Self { first: edge(k), end: edge(k + 1), position: edge(k).max(self.position), ..self })
            .collect()
    }

    pub(crate) fn words(&self) -> [u64; 6] {
        [self.size as u64, self.rank as u64, self.spare as u64, self.first, self.end, self.position]
    }

    /// Reads [`words`](Self::words), if they can be a lane of a matrix with this many columns.
    pub(crate) fn from_words(words: [u64; 6], columns: usize) -> Option<Self> {
        let [size, rank, spare, first, end, position] = words;
        let counts = size.max(rank) <= columns as u64 + 1 && spare <= u64::from(u8::MAX);
        let lane = Self { size: size as usize, rank: rank as usize, spare: spare as usize, first, end, position };
        (counts && first <= position && position < end && end <= END).then_some(lane)
    }
}
