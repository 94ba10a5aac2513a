//! A stable counting sort, which turns triplets into columns and columns into rows.
//!
//! Moving each item straight to its place misses the cache every time on a large matrix. So the items first go to a few
//! hundred blocks of neighbouring keys, and each block is then sorted within the cache.

/// There are at most 2^8 blocks, and each spans at least 2^12 keys.
const BLOCK_COUNT_BITS: u32 = 8;
const LEAST_BLOCK_BITS: u32 = 12;

/// The order that sorts some keys. It can be applied to any list that runs parallel to them.
pub(crate) struct Grouping<'a> {
    keys: &'a [u32],
    /// A key shifted by this is its block.
    shift: u32,
    block_starts: Vec<usize>,
    keys_by_block: Vec<u32>,
    /// Where each group begins in the sorted order, and where the last ends.
    pub(crate) starts: Vec<usize>,
}

impl<'a> Grouping<'a> {
    /// The keys are below `groups`.
    pub(crate) fn new(keys: &'a [u32], groups: usize) -> Self {
        let shift = groups.next_power_of_two().ilog2().saturating_sub(BLOCK_COUNT_BITS).max(LEAST_BLOCK_BITS);
        let block_starts = starts_of(keys.iter().map(|&key| key >> shift), groups.div_ceil(1 << shift));
        let mut grouping = Self { keys, shift, block_starts, keys_by_block: Vec::new(), starts: Vec::new() };
        grouping.keys_by_block = grouping.by_block(keys);
        grouping.starts = starts_of(grouping.keys_by_block.iter().copied(), groups);
        grouping
    }

    /// The items in the order of their keys. Those missing at the end count as the default value.
    pub(crate) fn sorted<T: Copy + Default>(&self, items: &[T]) -> Vec<T> {
        let (mut sorted, mut next, mut block) = (self.by_block(items), self.starts.clone(), Vec::new());
        for span in self.block_starts.windows(2) {
            block.clear();
            block.extend_from_slice(&sorted[span[0]..span[1]]);
            distribute(&block, self.keys_by_block[span[0]..span[1]].iter().copied(), &mut next, &mut sorted);
        }
        sorted
    }

    fn by_block<T: Copy + Default>(&self, items: &[T]) -> Vec<T> {
        let mut blocks = vec![T::default(); self.keys.len()];
        distribute(items, self.keys.iter().map(|&key| key >> self.shift), &mut self.block_starts.clone(), &mut blocks);
        blocks
    }
}

/// Puts each item at the next place of its key.
fn distribute<T: Copy>(items: &[T], keys: impl Iterator<Item = u32>, next: &mut [usize], places: &mut [T]) {
    for (&item, key) in items.iter().zip(keys) {
        places[next[key as usize]] = item;
        next[key as usize] += 1;
    }
}

/// Where each of `groups` groups begins once the keys are sorted, and where the last ends.
pub(crate) fn starts_of(keys: impl Iterator<Item = u32>, groups: usize) -> Vec<usize> {
    let mut starts = vec![0; groups + 1];
    for key in keys {
        starts[key as usize + 1] += 1;
    }
    for group in 0..groups {
        starts[group + 1] += starts[group];
    }
    starts
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn agrees_with_a_stable_sort() {
        for (groups, count) in [(0, 0), (5, 0), (1, 9), (4096, 9000), (4097, 9000), (20_000, 50_000), (3 << 20, 9000)] {
            let key = |index: u64| ((index.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 20) % groups as u64) as u32;
            let keys: Vec<u32> = (0..count as u64).map(key).collect();
            let mut order: Vec<usize> = (0..count).collect();
            let (grouping, items) = (Grouping::new(&keys, groups), order.clone());
            order.sort_by_key(|&index| keys[index]);
            assert_eq!(grouping.sorted(&items), order);
            let padded: Vec<usize> = order.iter().map(|&index| if index < count / 2 { index } else { 0 }).collect();
            assert_eq!(grouping.sorted(&items[..count / 2]), padded);
            for (place, &index) in order.iter().enumerate() {
                let group = keys[index] as usize;
                assert!((grouping.starts[group]..grouping.starts[group + 1]).contains(&place));
            }
        }
    }
}
