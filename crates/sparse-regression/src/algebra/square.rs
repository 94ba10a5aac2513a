//! A symmetric matrix that shrinks, stored in full with padded rows.

use super::kernel;

/// Rows are padded to a multiple of this, so that vector loops need no remainder.
pub(crate) const PADDING: usize = 8;

/// `length` rounded up to the padding.
pub(crate) fn padded(length: usize) -> usize {
    length.next_multiple_of(PADDING)
}

/// A symmetric matrix. The padding of each row holds finite numbers without meaning.
#[derive(Clone, Debug, Default)]
pub(crate) struct Square {
    order: usize,
    stride: usize,
    /// Where the first row begins, so that rows start on a cache line.
    offset: usize,
    entries: Vec<f64>,
}

impl Square {
    /// Sets the order, and leaves the entries to be written.
    pub(crate) fn reshape(&mut self, order: usize) {
        self.order = order;
        self.stride = padded(order);
        let length = order * self.stride + PADDING;
        if self.entries.len() < length {
            self.entries = vec![0.0; length];
        }
        self.offset = self.entries.as_ptr().align_offset(PADDING * size_of::<f64>()).min(PADDING);
    }

    /// A row with its padding.
    #[inline(always)]
    pub(crate) fn row(&self, row: usize) -> &[f64] {
        &self.entries[self.offset + row * self.stride..][..padded(self.order)]
    }

    #[inline(always)]
    fn row_mut(&mut self, row: usize) -> &mut [f64] {
        &mut self.entries[self.offset + row * self.stride..][..padded(self.order)]
    }

    #[inline(always)]
    pub(crate) fn get(&self, row: usize, column: usize) -> f64 {
        self.entries[self.offset + row * self.stride + column]
    }

    /// Sets an entry and its mirror image.
    pub(crate) fn set(&mut self, row: usize, column: usize, value: f64) {
        self.entries[self.offset + row * self.stride + column] = value;
        self.entries[self.offset + column * self.stride + row] = value;
    }

    /// Removes a row and its column. The last ones take their place.
    pub(crate) fn swap_remove(&mut self, index: usize) {
        let last = self.order - 1;
        let entries = &mut self.entries[self.offset..];
        entries.copy_within(last * self.stride..last * self.stride + self.order, index * self.stride);
        for row in entries.chunks_exact_mut(self.stride).take(last) {
            row[index] = row[last];
        }
        self.order = last;
    }

    pub(crate) fn copy_from(&mut self, source: &Self) {
        self.reshape(source.order);
        for row in 0..source.order {
            self.row_mut(row).copy_from_slice(source.row(row));
        }
    }

    /// Becomes `source - v v'`, for a padded vector `v`.
    pub(crate) fn assign_downdate(&mut self, source: &Self, vector: &[f64]) {
        self.reshape(source.order);
        downdate_into(self, source, vector);
    }

    /// Subtracts `v v'`, for a padded vector `v`.
    pub(crate) fn downdate(&mut self, vector: &[f64]) {
        downdate_in_place(self, vector);
    }
}

kernel! {
    fn downdate_into(simd, target: &'a mut Square, source: &'a Square, vector: &'a [f64]) -> () {
        let lanes = S::as_simd_f64s(vector).0;
        for row in 0..source.order {
            let factor = simd.splat_f64s(-vector[row]);
            let from = S::as_simd_f64s(source.row(row)).0;
            let to = S::as_mut_simd_f64s(target.row_mut(row)).0;
            for ((to, &from), &lane) in to.iter_mut().zip(from).zip(lanes) {
                *to = simd.mul_add_e_f64s(factor, lane, from);
            }
        }
    }
}

kernel! {
    fn downdate_in_place(simd, target: &'a mut Square, vector: &'a [f64]) -> () {
        let lanes = S::as_simd_f64s(vector).0;
        for row in 0..target.order {
            let factor = simd.splat_f64s(-vector[row]);
            for (entry, &lane) in S::as_mut_simd_f64s(target.row_mut(row)).0.iter_mut().zip(lanes) {
                *entry = simd.mul_add_e_f64s(factor, lane, *entry);
            }
        }
    }
}
