//! The factorised basis: `B = L R⁻¹ U`, with solves and Forrest-Tomlin updates.
//!
//! Everything inside is numbered by *slot*, the order of the pivots, so `L` and `U` are plainly triangular. An update
//! retires one slot and opens a new last one: the entering column becomes the last column of `U`, and one row
//! transformation in `R` clears the retired row.
//!
//! Because slots are in pivot order, a sparse solve needs no graph search. It keeps a bit per slot that may be
//! nonzero and walks the set bits, which costs the arithmetic plus one word per 64 rows.

mod buckets;
mod build;
mod dense;
mod markowitz;
mod stream;
mod sweep;

pub(crate) use build::Builder;

use crate::lists::Lists;
use crate::vector::{SparseVector, TINY};
use stream::Elementary;
use sweep::Workspace;

const MOST_UPDATES: usize = 200;

/// Results expected to be denser than this are computed without the bit set.
const SPARSE_DENSITY: f64 = 0.2;

/// The factors themselves, apart from any work space, so that they can be saved and restored.
#[derive(Clone, Debug, Default)]
pub(crate) struct Factors {
    row_slot: Vec<u32>,
    slot_row: Vec<u32>,
    position_slot: Vec<u32>,
    slot_position: Vec<u32>,
    /// By slot; zero for a retired one.
    inverse_pivot: Vec<f64>,
    /// `L` is the identity before this slot.
    first_lower: usize,
    lower_columns: Lists,
    lower_rows: Lists,
    upper_columns: Lists,
    upper_rows: Lists,
    /// `L` and `U` once more, for dense solves, and where each column of `U` starts.
    lower_steps: Vec<Elementary>,
    upper_steps: Vec<Elementary>,
    upper_step_starts: Vec<usize>,
    /// By update: the slot it retired, and the multiples of other rows that it takes from that slot's row.
    retired: Vec<u32>,
    transformations: Lists,
    /// The operations that the factorisation took.
    build_work: usize,
    /// The entries that updates added, and their sum over all updates: the operations that refactoring would save.
    added_entries: usize,
    wasted_work: usize,
}

impl Factors {
    /// Copies `other` into the existing allocations.
    pub(crate) fn copy_from(&mut self, other: &Self) {
        self.row_slot.clone_from(&other.row_slot);
        self.slot_row.clone_from(&other.slot_row);
        self.position_slot.clone_from(&other.position_slot);
        self.slot_position.clone_from(&other.slot_position);
        self.inverse_pivot.clone_from(&other.inverse_pivot);
        self.first_lower = other.first_lower;
        self.lower_columns.copy_from(&other.lower_columns);
        self.lower_rows.copy_from(&other.lower_rows);
        self.upper_columns.copy_from(&other.upper_columns);
        self.upper_rows.copy_from(&other.upper_rows);
        self.lower_steps.clone_from(&other.lower_steps);
        self.upper_steps.clone_from(&other.upper_steps);
        self.upper_step_starts.clone_from(&other.upper_step_starts);
        self.retired.clone_from(&other.retired);
        self.transformations.copy_from(&other.transformations);
        self.build_work = other.build_work;
        self.added_entries = other.added_entries;
        self.wasted_work = other.wasted_work;
    }

    pub(crate) fn updates(&self) -> usize {
        self.retired.len()
    }

    /// Whether a new factorisation would now cost less than it saves.
    pub(crate) fn is_worn(&self) -> bool {
        self.updates() >= MOST_UPDATES || self.wasted_work > self.build_work
    }
}

/// Whether a solve keeps the intermediate result that the next update needs.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Purpose {
    Pivot,
    Other,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Factorization {
    pub(crate) factors: Factors,
    work: Workspace,
    lanes: Vec<f64>,
    /// The entering column after `L` and `R`.
    spike: Vec<(u32, f64)>,
    /// The leaving position's row of `U⁻¹`.
    inverse_row: Vec<(u32, f64)>,
}

impl Factorization {
    /// Replaces each vector `v`, indexed by row, with `B⁻¹ v`, indexed by basis position. `purpose` is that of the
    /// first.
    pub(crate) fn solve<const LANES: usize>(&mut self, mut vectors: [&mut SparseVector; LANES], purpose: Purpose) {
        if vectors.iter().all(|vector| vector.density < SPARSE_DENSITY) {
            for (lane, vector) in vectors.iter_mut().enumerate() {
                self.solve_sparse(vector, if lane == 0 { purpose } else { Purpose::Other });
            }
        } else {
            self.solve_dense(&mut vectors, purpose);
        }
        vectors.into_iter().for_each(SparseVector::note_density);
    }

    /// Replaces `vector`, indexed by basis position, with `B⁻ᵀ vector`, indexed by row.
    pub(crate) fn solve_transposed(&mut self, vector: &mut SparseVector, purpose: Purpose) {
        if vector.density < SPARSE_DENSITY {
            self.solve_transposed_with::<true>(vector, purpose);
        } else {
            self.solve_transposed_with::<false>(vector, purpose);
        }
        vector.note_density();
    }

    fn solve_sparse(&mut self, vector: &mut SparseVector, purpose: Purpose) {
        let Self { factors, work, spike, .. } = self;
        let (rows, slots) = (factors.row_slot.len(), factors.inverse_pivot.len());
        work.load::<true>(vector, &factors.row_slot, slots);
        work.ascend::<true>(factors.first_lower..rows, &factors.lower_columns, |_, value| *value);
        for (update, &retired) in factors.retired.iter().enumerate() {
            let value = work.take(retired as usize) - factors.transformations.dot(update, work.values());
            if value.abs() > TINY {
                work.add::<true>(rows + update, value);
            }
        }
        if purpose == Purpose::Pivot {
            work.collect(spike);
        }
        work.descend::<true>(0..slots, &factors.upper_columns, |slot, value| {
            let result = std::mem::take(value) * factors.inverse_pivot[slot];
            let position = factors.slot_position[slot];
            vector.values[position as usize] = result;
            vector.pattern.push(position);
            result
        });
        work.finish::<true>();
    }

    fn solve_transposed_with<const SPARSE: bool>(&mut self, vector: &mut SparseVector, purpose: Purpose) {
        let Self { factors, work, inverse_row, .. } = self;
        let (rows, slots) = (factors.row_slot.len(), factors.inverse_pivot.len());
        let first = work.load::<SPARSE>(vector, &factors.position_slot, slots);
        if purpose == Purpose::Pivot {
            inverse_row.clear();
        }
        work.ascend::<SPARSE>(first..slots, &factors.upper_rows, |slot, value| {
            *value *= factors.inverse_pivot[slot];
            if purpose == Purpose::Pivot {
                inverse_row.push((slot as u32, *value));
            }
            *value
        });
        for (update, &retired) in factors.retired.iter().enumerate().rev() {
            let value = work.take(rows + update);
            if value.abs() > TINY {
                work.add::<SPARSE>(retired as usize, value);
                work.subtract::<SPARSE>(&factors.transformations, update, value);
            }
        }
        work.descend::<SPARSE>(0..rows, &factors.lower_rows, |slot, value| {
            let (result, row) = (std::mem::take(value), factors.slot_row[slot]);
            vector.values[row as usize] = result;
            vector.pattern.push(row);
            result
        });
        work.finish::<SPARSE>();
    }

    /// Replaces the column at `position`. The last solves with [`Purpose::Pivot`] were for the entering column, whose
    /// result at `position` is `pivot`, and for that position's unit vector.
    pub(crate) fn update(&mut self, position: usize, pivot: f64) {
        let factors = &mut self.factors;
        let (old, new) = (factors.position_slot[position] as usize, factors.inverse_pivot.len());
        for (row, _) in factors.upper_columns.entries(old) {
            factors.upper_rows.remove(row, old);
        }
        for (column, _) in factors.upper_rows.entries(old) {
            factors.upper_columns.remove(column, old);
        }
        factors.upper_columns.empty(old);
        factors.upper_rows.empty(old);
        factors.retire_upper_steps(old);

        for &(slot, value) in self.spike.iter().filter(|entry| entry.0 as usize != old) {
            factors.upper_columns.append(slot as usize, value);
            factors.upper_rows.push(slot as usize, new, value);
        }
        factors.upper_columns.close();
        factors.upper_rows.close();

        let old_pivot = std::mem::take(&mut factors.inverse_pivot[old]).recip();
        for &(slot, value) in self.inverse_row.iter().filter(|entry| entry.0 as usize != old) {
            factors.transformations.append(slot as usize, -value * old_pivot);
        }
        factors.transformations.close();
        factors.retired.push(old as u32);
        factors.inverse_pivot.push((old_pivot * pivot).recip());
        factors.list_upper_steps(new);
        factors.slot_position.push(position as u32);
        factors.position_slot[position] = new as u32;
        factors.added_entries += self.spike.len() + self.inverse_row.len();
        factors.wasted_work += factors.added_entries;
    }
}
