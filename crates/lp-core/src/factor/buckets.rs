//! Rows or columns grouped by their number of entries, with constant-time moves.

const NONE: u32 = u32::MAX;

#[derive(Clone, Copy, Debug)]
struct Link {
    previous: u32,
    next: u32,
    count: u32,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Buckets {
    first: Vec<u32>,
    links: Vec<Link>,
}

impl Buckets {
    /// Empties the buckets, for `items` items with counts up to `largest_count`.
    pub(super) fn reset(&mut self, items: usize, largest_count: usize) {
        self.first.clear();
        self.first.resize(largest_count + 1, NONE);
        self.links.resize(items, Link { previous: NONE, next: NONE, count: 0 });
    }

    #[inline]
    pub(super) fn insert(&mut self, item: usize, count: usize) {
        let next = std::mem::replace(&mut self.first[count], item as u32);
        self.links[item] = Link { previous: NONE, next, count: count as u32 };
        if next != NONE {
            self.links[next as usize].previous = item as u32;
        }
    }

    #[inline]
    pub(super) fn remove(&mut self, item: usize) {
        let Link { previous, next, count } = self.links[item];
        if previous == NONE {
            self.first[count as usize] = next;
        } else {
            self.links[previous as usize].next = next;
        }
        if next != NONE {
            self.links[next as usize].previous = previous;
        }
    }

    #[inline]
    pub(super) fn recount(&mut self, item: usize, count: usize) {
        if self.links[item].count as usize != count {
            self.remove(item);
            self.insert(item, count);
        }
    }

    #[inline]
    pub(super) fn with_count(&self, count: usize) -> impl Iterator<Item = usize> + '_ {
        let present = |item: u32| (item != NONE).then_some(item as usize);
        let first = self.first.get(count).copied().and_then(present);
        std::iter::successors(first, move |&item| present(self.links[item].next))
    }
}
