//! From the caller's data to a [`Problem`]: centring, presolve and compression.

use std::borrow::Cow;

use problem_data::{Matrix, ResolvedRestrictions};

use crate::Error;
use crate::algebra::{add_multiple, dot, norm};
use crate::problem::Problem;
use crate::units::Units;

/// Squares and products of norms in this range neither overflow nor vanish.
const NORMS: std::ops::RangeInclusive<f64> = 1e-70..=1e70;

/// The most entries that a sparse matrix may have once it is dense.
const MOST_DENSE_ENTRIES: usize = 1 << 29;

/// The rows that one step of the compression takes in.
const BLOCK_ROWS: usize = 256;

/// What is common to every goal.
pub(crate) struct Ingredients<'a> {
    pub(crate) matrix: &'a Matrix,
    pub(crate) response: &'a [f64],
    pub(crate) ridge: f64,
    pub(crate) intercept: bool,
    pub(crate) tolerance: f64,
}

impl<'a> Problem<'a> {
    /// Centres the data if there is an intercept, and drops the units that cannot change the fit.
    pub(crate) fn new(
        ingredients: &Ingredients<'a>,
        restrictions: ResolvedRestrictions,
        stop: &'a (dyn Fn() -> bool + Sync),
    ) -> Result<Self, Error> {
        let Ingredients { matrix, response, ridge, intercept, tolerance } = *ingredients;
        let (rows, columns) = (matrix.rows(), matrix.columns());
        let mut entries = match matrix.as_dense() {
            Some(entries) => Cow::Borrowed(entries),
            None if rows.saturating_mul(columns) <= MOST_DENSE_ENTRIES => Cow::Owned(matrix.to_dense()),
            None => {
                return Err(Error::Input(format!(
                    "least squares works on a dense copy, and {rows} x {columns} is more than 2^29 entries"
                )));
            }
        };
        let out_of_range = |what: String| Error::Input(format!("{what} has a norm outside 1e-70..1e70: rescale it"));
        let mut target = response.to_vec();
        let whole = checked_norm(&target).ok_or_else(|| out_of_range("the response".into()))?;
        if intercept {
            centre(&mut target);
        }
        let resolution = noise_level(tolerance, norm(&target), whole);
        let (mut norms, mut noise, mut correlations) = (vec![0.0; columns], vec![0.0; columns], vec![0.0; columns]);
        for j in 0..columns {
            let span = j * rows..(j + 1) * rows;
            let whole =
                checked_norm(&entries[span.clone()]).ok_or_else(|| out_of_range(format!("column {}", j + 1)))?;
            norms[j] = if intercept { centre(&mut entries.to_mut()[span.clone()]) } else { whole };
            noise[j] = noise_level(tolerance, norms[j], whole);
            if norms[j] <= noise[j] && norms[j] > 0.0 {
                entries.to_mut()[span.clone()].fill(0.0);
                norms[j] = 0.0;
            }
            correlations[j] = dot(&entries[span], &target);
        }
        let ResolvedRestrictions { lower, upper, units, .. } = restrictions;
        let units = Units::new(units);
        let units = units.filtered(|unit| units.columns(unit).iter().any(|&j| norms[j] > 0.0));
        let bounded = units.all_columns().iter().any(|&j| lower[j].is_finite() || upper[j].is_finite());
        let offset = 0.0;
        Ok(Self {
            rows,
            entries,
            target,
            offset,
            ridge,
            norms,
            correlations,
            noise,
            resolution,
            lower,
            upper,
            units,
            bounded,
            stop,
        })
    }

    /// Keeps one of each set of parallel columns: a required one, or else the first of the lightest.
    ///
    /// Without ridge, an unbounded column can stand in for any multiple of itself, so some optimal
    /// selection does without the others. Only units of one unbounded column take part.
    pub(crate) fn remove_parallel_columns(&mut self) {
        if self.ridge > 0.0 {
            return;
        }
        // Parallel columns have one cosine with any vector, so they are neighbours when sorted by it.
        let mut probe: Vec<f64> = (0..self.rows).map(|row| ((row + 1) as f64).powi(2).sin()).collect();
        let length = norm(&probe);
        probe.iter_mut().for_each(|entry| *entry /= length);
        let mut keyed: Vec<(f64, usize)> = Vec::new();
        for index in 0..self.units.len() {
            if let [j] = *self.units.columns(index)
                && self.norms[j] > 0.0
                && self.lower[j].is_infinite()
                && self.upper[j].is_infinite()
            {
                keyed.push(((dot(self.column(j), &probe) / self.norms[j]).abs(), index));
            }
        }
        keyed.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut removed = vec![false; self.units.len()];
        for neighbours in keyed.chunk_by(|a, b| b.0 - a.0 <= 1e-13) {
            let mut order: Vec<usize> = neighbours.iter().map(|entry| entry.1).collect();
            let rank = |index: usize| (!self.units.required[index], self.units.weights[index].to_bits(), index);
            order.sort_by_key(|&index| rank(index));
            let mut kept: Vec<usize> = Vec::new();
            for index in order {
                let column = self.units.columns(index)[0];
                // A few comparisons are enough: a parallel column that stays only costs time.
                removed[index] =
                    !self.units.required[index] && kept.iter().take(16).any(|&other| self.is_parallel(column, other));
                if !removed[index] {
                    kept.push(column);
                }
            }
        }
        self.units = self.units.filtered(|unit| !removed[unit]);
    }

    fn is_parallel(&self, column: usize, other: usize) -> bool {
        let mut difference = self.column(column).to_vec();
        let factor = dot(&difference, self.column(other)) / self.norms[other].powi(2);
        add_multiple(&mut difference, -factor, self.column(other));
        norm(&difference) <= self.noise[column]
    }

    /// Replaces tall data by the triangular factor of `[A target]`, which has the same loss for every
    /// `x` and as many rows as columns. Leaves the data alone if the run stops meanwhile.
    pub(crate) fn compress(&mut self) {
        let columns = self.columns();
        if self.rows <= columns + 1 || columns == 0 {
            return;
        }
        let order = columns + 1;
        let mut triangle = vec![0.0; order * order];
        let mut block = Vec::new();
        for first in (0..self.rows).step_by(BLOCK_ROWS) {
            let span = first..self.rows.min(first + BLOCK_ROWS);
            block.clear();
            (0..columns).for_each(|j| block.extend_from_slice(&self.column(j)[span.clone()]));
            block.extend_from_slice(&self.target[span.clone()]);
            for step in 0..order {
                if step % 16 == 0 && (self.stop)() {
                    return;
                }
                absorb_column(&mut triangle, order, &mut block, step);
            }
        }
        self.offset = 0.5 * triangle[order * order - 1].powi(2);
        self.target = triangle[columns * order..][..columns].to_vec();
        self.entries = triangle.chunks(order).take(columns).flat_map(|column| &column[..columns]).copied().collect();
        self.rows = columns;
    }
}

/// Reflects column `step` of a block of rows into the diagonal of the triangle above it.
fn absorb_column(triangle: &mut [f64], order: usize, block: &mut [f64], step: usize) {
    let rows = block.len() / order;
    let (direction, later) = block[step * rows..].split_at_mut(rows);
    let below = norm(direction);
    if below == 0.0 {
        return;
    }
    let old = triangle[step * order + step];
    let diagonal = -old.hypot(below).copysign(old);
    let head = old - diagonal;
    triangle[step * order + step] = diagonal;
    for (j, column) in (step + 1..).zip(later.chunks_exact_mut(rows)) {
        let top = &mut triangle[j * order + step];
        let factor = (head * *top + dot(direction, column)) / diagonal / head;
        *top += factor * head;
        add_multiple(column, factor, direction);
    }
}

/// The norm, if it is 0 or in range.
fn checked_norm(vector: &[f64]) -> Option<f64> {
    let length = norm(vector);
    (NORMS.contains(&length) || vector.iter().all(|&entry| entry == 0.0)).then_some(length)
}

/// The tolerance on a centred vector, plus the rounding of its entries before centring.
fn noise_level(tolerance: f64, centred: f64, whole: f64) -> f64 {
    (tolerance * centred + 2.0 * f64::EPSILON * whole).max(f64::MIN_POSITIVE)
}

/// Subtracts the mean, twice to remove the rounding of the first, and returns the new norm.
fn centre(vector: &mut [f64]) -> f64 {
    for _ in 0..2 {
        let (chunks, rest) = vector.as_chunks::<8>();
        let sums = chunks.iter().fold([0.0; 8], |sums, chunk| std::array::from_fn(|lane| sums[lane] + chunk[lane]));
        let mean = sums.iter().chain(rest).sum::<f64>() / vector.len() as f64;
        vector.iter_mut().for_each(|entry| *entry -= mean);
    }
    norm(vector)
}
