//! A hash table that is emptied in constant time, for millions of small scans.

use std::ops::ControlFlow;

/// Chains of items by bucket. Entries are numbered on from scan to scan, so a head below `first` is stale.
#[derive(Clone, Debug, Default)]
pub struct Buckets {
    heads: Vec<u32>,
    /// Each entry of this scan: its item, and the entry before it in its bucket.
    entries: Vec<(u32, u32)>,
    first: u32,
}

impl Buckets {
    /// Empties the table and returns its number of buckets, a power of two that makes collisions among `items` rare.
    #[inline]
    pub(crate) fn reset(&mut self, items: usize) -> usize {
        let count = (128 * items).min(4096).max(16 * items).next_power_of_two();
        self.first += self.entries.len() as u32;
        self.entries.clear();
        if self.heads.len() < count || self.first > u32::MAX / 2 {
            self.heads = vec![0; count.max(self.heads.len())];
            self.first = 1;
        }
        count
    }

    /// Puts an item into a bucket, and shows `meet` the items that are there already.
    #[inline(always)]
    pub(crate) fn insert(
        &mut self,
        bucket: usize,
        item: usize,
        mut meet: impl FnMut(usize) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let mut entry = std::mem::replace(&mut self.heads[bucket], self.first + self.entries.len() as u32);
        self.entries.push((item as u32, entry));
        while entry >= self.first {
            let (other, before) = self.entries[(entry - self.first) as usize];
            meet(other as usize)?;
            entry = before;
        }
        ControlFlow::Continue(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_scan_meets_only_its_own_items_also_when_the_numbering_starts_over() {
        let mut buckets = Buckets::default();
        buckets.reset(3);
        buckets.first = u32::MAX / 2 - 4;
        for _ in 0..4 {
            let mut met = Vec::new();
            for (item, bucket) in [7, 8, 7].into_iter().enumerate() {
                let _ = buckets.insert(bucket, item, |other| {
                    met.push((other, item));
                    ControlFlow::Continue(())
                });
            }
            assert_eq!(met, [(0, 2)]);
            buckets.reset(3);
        }
        assert!(buckets.first < 10);
    }
}
