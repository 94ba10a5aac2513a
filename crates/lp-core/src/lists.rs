//! Many sparse vectors in one allocation: the rows or the columns of a matrix.
//!
//! A list that outgrows its room moves to the end of the storage. The hole is reclaimed when the lists are rebuilt.

use crate::limits::{Step, Watch};
use crate::vector::remove_positions;

#[derive(Clone, Copy, Debug, Default)]
struct Span {
    start: usize,
    length: u32,
    capacity: u32,
}

impl Span {
    #[inline]
    fn range(self) -> std::ops::Range<usize> {
        self.start..self.start + self.length as usize
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Lists {
    spans: Vec<Span>,
    indices: Vec<u32>,
    values: Vec<f64>,
    /// Where the list under construction starts.
    open: usize,
}

impl Lists {
    pub(crate) fn clear(&mut self) {
        self.spans.clear();
        self.indices.clear();
        self.values.clear();
        self.open = 0;
    }

    /// Copies `other` into the existing allocation.
    pub(crate) fn copy_from(&mut self, other: &Self) {
        self.spans.clone_from(&other.spans);
        self.indices.clone_from(&other.indices);
        self.values.clone_from(&other.values);
        self.open = other.open;
    }

    pub(crate) fn count(&self) -> usize {
        self.spans.len()
    }

    /// The entries stored, holes included.
    pub(crate) fn storage(&self) -> usize {
        self.indices.len()
    }

    /// Adds an entry to the list under construction.
    #[inline]
    pub(crate) fn append(&mut self, index: usize, value: f64) {
        self.indices.push(index as u32);
        self.values.push(value);
    }

    /// Ends the list under construction.
    #[inline]
    pub(crate) fn close(&mut self) {
        let length = (self.indices.len() - self.open) as u32;
        self.spans.push(Span { start: self.open, length, capacity: length });
        self.open = self.indices.len();
    }

    #[inline]
    pub(crate) fn length(&self, list: usize) -> usize {
        self.spans[list].length as usize
    }

    #[inline]
    pub(crate) fn get(&self, list: usize) -> (&[u32], &[f64]) {
        let range = self.spans[list].range();
        (&self.indices[range.clone()], &self.values[range])
    }

    #[inline]
    pub(crate) fn get_mut(&mut self, list: usize) -> (&mut [u32], &mut [f64]) {
        let range = self.spans[list].range();
        (&mut self.indices[range.clone()], &mut self.values[range])
    }

    #[inline]
    pub(crate) fn entries(&self, list: usize) -> impl Iterator<Item = (usize, f64)> + '_ {
        let (indices, values) = self.get(list);
        indices.iter().zip(values).map(|(&index, &value)| (index as usize, value))
    }

    #[inline]
    pub(crate) fn dot(&self, list: usize, dense: &[f64]) -> f64 {
        self.entries(list).map(|(index, value)| value * dense[index]).sum()
    }

    /// The sum of the absolute terms of [`Self::dot`], which bounds its rounding error.
    pub(crate) fn absolute_dot(&self, list: usize, dense: &[f64]) -> f64 {
        self.entries(list).map(|(index, value)| (value * dense[index]).abs()).sum()
    }

    /// Adds an entry to a closed list. No list may be under construction.
    #[inline]
    pub(crate) fn push(&mut self, list: usize, index: usize, value: f64) {
        if self.spans[list].length == self.spans[list].capacity {
            self.relocate(list);
        }
        let span = &mut self.spans[list];
        let place = span.start + span.length as usize;
        span.length += 1;
        self.indices[place] = index as u32;
        self.values[place] = value;
    }

    fn relocate(&mut self, list: usize) {
        let span = &mut self.spans[list];
        let start = self.indices.len();
        self.indices.extend_from_within(span.range());
        self.values.extend_from_within(span.range());
        span.start = start;
        span.capacity = 2 * span.length + 4;
        self.open = start + span.capacity as usize;
        self.indices.resize(self.open, 0);
        self.values.resize(self.open, 0.0);
    }

    /// Takes the entry at `index` out of a list, and returns its value, or zero if there is none.
    #[inline]
    pub(crate) fn remove(&mut self, list: usize, index: usize) -> f64 {
        let (indices, values) = self.get_mut(list);
        let Some(place) = indices.iter().position(|&other| other as usize == index) else { return 0.0 };
        let (value, last) = (values[place], indices.len() - 1);
        indices[place] = indices[last];
        values[place] = values[last];
        self.spans[list].length -= 1;
        value
    }

    pub(crate) fn empty(&mut self, list: usize) {
        self.spans[list].length = 0;
    }

    /// Drops the ascending `lists` and closes the gaps. No list may have been relocated.
    pub(crate) fn remove_lists(&mut self, lists: &[usize]) {
        remove_positions(&mut self.spans, 0, lists);
        let mut end = 0;
        for span in &mut self.spans {
            if span.start != end {
                self.indices.copy_within(span.range(), end);
                self.values.copy_within(span.range(), end);
                span.start = end;
            }
            end += span.length as usize;
        }
        self.indices.truncate(end);
        self.values.truncate(end);
        self.open = end;
    }

    /// Replaces every index `i` by `names[i]`. There may be no holes.
    pub(crate) fn rename(&mut self, names: &[u32]) {
        for index in &mut self.indices {
            *index = names[*index as usize];
        }
    }

    /// Becomes the transpose of `other`: `count` lists in ascending order, each with room for `spare` more entries.
    pub(crate) fn transpose_from(&mut self, other: &Self, count: usize, spare: u32, watch: &Watch) -> Step {
        self.spans.clear();
        self.spans.resize(count, Span { start: 0, length: 0, capacity: spare });
        for list in 0..other.count() {
            for &index in other.get(list).0 {
                self.spans[index as usize].capacity += 1;
            }
        }
        self.open = 0;
        for span in &mut self.spans {
            span.start = self.open;
            self.open += span.capacity as usize;
        }
        self.indices.truncate(self.open);
        self.values.truncate(self.open);
        self.indices.reserve(self.open - self.indices.len());
        self.values.reserve(self.open - self.values.len());
        // Touching fresh memory is slow, so a large matrix grows in pieces with a poll between them.
        while self.indices.len() < self.open {
            watch.poll()?;
            let length = self.open.min(self.indices.len() + (1 << 18));
            self.indices.resize(length, 0);
            self.values.resize(length, 0.0);
        }
        let mut meter = 0;
        for list in 0..other.count() {
            watch.charge(&mut meter, 8 * other.length(list))?;
            for (index, value) in other.entries(list) {
                let span = &mut self.spans[index];
                let place = span.start + span.length as usize;
                span.length += 1;
                self.indices[place] = list as u32;
                self.values[place] = value;
            }
        }
        Ok(())
    }
}
