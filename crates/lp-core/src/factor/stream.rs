//! Solves whose results are dense, for several vectors at once.
//!
//! The columns of `L` and `U` are short, so a loop over columns spends its time on mispredicted loop ends. Here each
//! factor is one flat list of elementary steps, run without a branch, and the vectors share the pass side by side.

use super::{Factorization, Factors, Purpose};
use crate::vector::{SparseVector, TINY};

/// `x[target] -= factor * x[source]`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Elementary {
    target: u32,
    source: u32,
    factor: f64,
}

#[inline]
fn run<'a, const LANES: usize>(steps: impl Iterator<Item = &'a Elementary>, work: &mut [[f64; LANES]]) {
    for step in steps {
        let (source, target) = (work[step.source as usize], &mut work[step.target as usize]);
        for lane in 0..LANES {
            target[lane] -= step.factor * source[lane];
        }
    }
}

impl Factors {
    /// Lists the steps of a new factorisation.
    pub(super) fn list_steps(&mut self) {
        self.lower_steps.clear();
        for slot in self.first_lower..self.row_slot.len() {
            let step =
                |(target, factor): (usize, f64)| Elementary { target: target as u32, source: slot as u32, factor };
            self.lower_steps.extend(self.lower_columns.entries(slot).map(step));
        }
        self.upper_steps.clear();
        self.upper_step_starts.clear();
        self.upper_step_starts.push(0);
        (0..self.row_slot.len()).for_each(|slot| self.list_upper_steps(slot));
    }

    /// Lists the steps of the next column of `U`, divided by its pivot.
    pub(super) fn list_upper_steps(&mut self, slot: usize) {
        let (source, scale) = (slot as u32, self.inverse_pivot[slot]);
        let step = |(target, value): (usize, f64)| Elementary { target: target as u32, source, factor: value * scale };
        self.upper_steps.extend(self.upper_columns.entries(slot).map(step));
        self.upper_step_starts.push(self.upper_steps.len());
    }

    /// Disarms the steps from a retired slot. Those that lead into it can stay, as nothing reads it any more.
    pub(super) fn retire_upper_steps(&mut self, slot: usize) {
        let steps = self.upper_step_starts[slot]..self.upper_step_starts[slot + 1];
        self.upper_steps[steps].iter_mut().for_each(|step| step.factor = 0.0);
    }
}

impl Factorization {
    /// Like [`Self::solve`]; `purpose` is that of the first vector.
    pub(super) fn solve_dense<const LANES: usize>(
        &mut self,
        vectors: &mut [&mut SparseVector; LANES],
        purpose: Purpose,
    ) {
        let Self { factors, lanes, spike, .. } = self;
        let (rows, slots) = (factors.row_slot.len(), factors.inverse_pivot.len());
        lanes.clear();
        lanes.resize(slots * LANES, 0.0);
        let work = lanes.as_chunks_mut::<LANES>().0;
        for (lane, vector) in vectors.iter().enumerate() {
            vector.entries().for_each(|(row, value)| work[factors.row_slot[row] as usize][lane] = value);
        }
        run(factors.lower_steps.iter(), work);
        for (update, &retired) in factors.retired.iter().enumerate() {
            let mut sum = std::mem::replace(&mut work[retired as usize], [0.0; LANES]);
            for (slot, factor) in factors.transformations.entries(update) {
                (0..LANES).for_each(|lane| sum[lane] -= factor * work[slot][lane]);
            }
            work[rows + update] = sum;
        }
        if purpose == Purpose::Pivot {
            spike.resize(slots, (0, 0.0));
            let (spike_entries, mut count) = (spike.as_mut_slice(), 0);
            for (slot, values) in work.iter().enumerate() {
                spike_entries[count] = (slot as u32, values[0]);
                count += usize::from(values[0].abs() > TINY);
            }
            spike.truncate(count);
        }
        run(factors.upper_steps.iter().rev(), work);
        for (lane, vector) in vectors.iter_mut().enumerate() {
            vector.pattern.resize(rows, 0);
            let (pattern, mut count) = (vector.pattern.as_mut_slice(), 0);
            for (position, (result, &slot)) in vector.values.iter_mut().zip(&factors.position_slot).enumerate() {
                let value = work[slot as usize][lane];
                let is_kept = value.abs() > TINY;
                *result = f64::from(u8::from(is_kept)) * value * factors.inverse_pivot[slot as usize];
                pattern[count] = position as u32;
                count += usize::from(is_kept);
            }
            vector.pattern.truncate(count);
        }
    }
}
