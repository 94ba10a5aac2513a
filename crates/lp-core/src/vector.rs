//! A dense array that knows where its nonzeros are.

/// Computed entries below this size are rounding noise, and are dropped.
pub(crate) const TINY: f64 = 1e-14;

/// Stands for an entry that cancelled, so that it is not listed a second time.
pub(crate) const CANCELLED: f64 = 1e-100;

#[derive(Clone, Debug, Default)]
pub(crate) struct SparseVector {
    pub(crate) values: Vec<f64>,
    /// Every index with a nonzero value, once.
    pub(crate) pattern: Vec<u32>,
    /// The running share of nonzeros after the solves that used this vector. It chooses the next solve's kernel.
    pub(crate) density: f64,
}

impl SparseVector {
    /// Makes this the zero vector of the given length.
    pub(crate) fn reset(&mut self, length: usize) {
        if self.pattern.len() * 4 > self.values.len() {
            self.values.fill(0.0);
        } else {
            for &index in &self.pattern {
                self.values[index as usize] = 0.0;
            }
        }
        self.pattern.clear();
        self.values.resize(length, 0.0);
    }

    #[inline]
    pub(crate) fn add(&mut self, index: usize, value: f64) {
        let entry = &mut self.values[index];
        if *entry == 0.0 {
            self.pattern.push(index as u32);
        }
        let sum = *entry + value;
        *entry = if sum == 0.0 { CANCELLED } else { sum };
    }

    #[inline]
    pub(crate) fn entries(&self) -> impl Iterator<Item = (usize, f64)> + '_ {
        let values = self.values.as_slice();
        self.pattern.iter().map(move |&index| (index as usize, values[index as usize]))
    }

    pub(crate) fn copy_from(&mut self, other: &Self) {
        self.reset(other.values.len());
        self.pattern.extend_from_slice(&other.pattern);
        for (index, value) in other.entries() {
            self.values[index] = value;
        }
    }

    pub(crate) fn squared_norm(&self) -> f64 {
        self.entries().map(|(_, value)| value * value).sum()
    }

    /// Records how dense the result of a solve was.
    pub(crate) fn note_density(&mut self) {
        self.density = 0.8 * self.density + 0.2 * self.pattern.len() as f64 / self.values.len().max(1) as f64;
    }
}

/// Removes the items at the ascending `positions`, each shifted by `offset`, and keeps the order of the rest.
pub(crate) fn remove_positions<T>(items: &mut Vec<T>, offset: usize, positions: &[usize]) {
    let mut doomed = positions.iter().map(|position| position + offset).peekable();
    let mut position = 0;
    items.retain(|_| {
        position += 1;
        doomed.next_if_eq(&(position - 1)).is_none()
    });
}
