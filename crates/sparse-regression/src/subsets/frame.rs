//! A node's data for the subset search, computed afresh from the columns by reflections.
//!
//! The chosen columns are projected out. What is left of each candidate is scaled to length 1, and
//! so is what is left of the target. Near-dependencies on the chosen columns thus cost no accuracy.

use super::level::{Entry, Level};
use crate::algebra::{PivotedQr, Reflections, add_multiple, dot, dots, norm};
use crate::fit::Fit;
use crate::problem::{Problem, Selection};

/// A candidate this close to the span of the others spoils the bounds of every set that holds them all.
const ENTANGLED: f64 = 1e-5;

/// The largest estimated condition number at which the inverse still gives useful bounds.
const WORST_CONDITION: f64 = 1e8;

/// The relative margin for rounding on the rise in loss that dropping a column causes.
const DROP_MARGIN: f64 = 1e-8;

/// What to compute beyond each candidate's correlation with the target.
#[derive(Clone, Copy, Debug)]
pub(super) struct Extent {
    /// How many columns a walk on the Gram matrix may choose; `None` for no Gram matrix.
    pub(super) depth: Option<usize>,
    /// Whether to fit all candidates together, for the bounds.
    pub(super) bounds: bool,
}

/// A level's losses times `scale`, plus `offset`, bound the problem's losses from below.
#[derive(Clone, Copy, Debug)]
pub(super) struct Scale {
    offset: f64,
    scale: f64,
}

impl Scale {
    #[inline]
    pub(super) fn to_level(self, loss: f64) -> f64 {
        (loss - self.offset) / self.scale
    }

    pub(super) fn to_problem(self, loss: f64) -> f64 {
        self.offset + self.scale * loss.max(0.0)
    }
}

/// The candidates after projection, before they are multiplied out into a [`Level`].
pub(super) struct Frame {
    pub(super) scale: Scale,
    /// A unit that is nearly or exactly in the span of the other candidates.
    pub(super) entangled: Option<usize>,
    /// The number of rows that the candidates share.
    rows: usize,
    shared: Vec<f64>,
    /// Each candidate's entries in rows of its unit alone: the first such row, and the entries.
    private: Vec<(usize, Vec<f64>)>,
    noise: Vec<f64>,
    /// The shared rows, then the private ones.
    target: Vec<f64>,
}

/// A candidate with its shared rows and then its unit's private rows, and its noise level.
type Candidate = (Vec<f64>, f64);

impl Frame {
    /// Fills `level` for the selection. `None` if the run stops meanwhile.
    ///
    /// With a `centre`, the best fit `x*` within the bounds on all allowed units, losses are measured as
    /// `loss(x*) + |A(x - x*)|^2 / 2`. That is at most `loss(x)` for every `x` within the bounds, because
    /// the gradient at `x*` points into them, and it carries what the bounds cost into the search.
    pub(super) fn build(
        problem: &Problem,
        selection: &Selection,
        centre: Option<&Fit>,
        extent: Extent,
        level: &mut Level,
    ) -> Option<Self> {
        let chosen = problem.columns_of(&selection.chosen);
        let ridge = problem.ridge_entry();
        let length = problem.rows + if ridge > 0.0 { chosen.len() } else { 0 };
        let factors = factor_chosen(problem, &chosen, length)?;
        let value = |j: usize| centre.map_or(0.0, |fit| fit.columns.binary_search(&j).map_or(0.0, |at| fit.values[at]));
        let mut target = problem.target.clone();
        if let Some(fit) = centre {
            add_multiple(&mut target, -1.0, &problem.residual(fit.entries()));
        }
        target.extend(chosen.iter().map(|&j| ridge * value(j)).take(length - problem.rows));
        factors.reduce(&mut target);
        target.drain(..factors.rank());
        let mut frame = Self {
            scale: Scale { offset: centre.map_or(problem.offset, |fit| fit.loss), scale: 1.0 },
            entangled: None,
            rows: target.len(),
            shared: Vec::new(),
            private: Vec::new(),
            noise: Vec::new(),
            target,
        };
        level.reset(problem.weight(&selection.chosen));
        for (index, &unit) in selection.free.iter().enumerate() {
            if index % 64 == 63 && (problem.stop)() {
                return None;
            }
            let columns = problem.units.columns(unit);
            let first_private = frame.target.len();
            if ridge > 0.0 {
                frame.target.extend(columns.iter().map(|&j| ridge * value(j)));
            }
            let mut block = orthonormal_block(problem, columns, &factors, length);
            if block.is_empty() && problem.bounded {
                // The unit adds nothing to the span, but it may still help a column that is at its bound.
                // It stays in the search as a direction orthogonal to everything.
                frame.target.truncate(first_private);
                frame.target.push(0.0);
                block.push(((0..=frame.rows).map(|row| f64::from(row == frame.rows)).collect(), f64::EPSILON));
            }
            let (weight, width) = (problem.units.weights[unit], block.len());
            for (vector, noise) in block {
                let (shared, private) = vector.split_at(frame.rows);
                let correlation =
                    dot(shared, &frame.target[..frame.rows]) + dot(private, &frame.target[first_private..]);
                level.push(Entry { unit, width, weight }, correlation);
                if extent.depth.is_some() {
                    frame.shared.extend_from_slice(shared);
                    frame.private.push((first_private, private.to_vec()));
                    frame.noise.push(noise);
                }
            }
        }
        frame.normalise(level, extent.depth.unwrap_or(1));
        if extent.depth.is_some() {
            frame.multiply_out(level, problem.stop)?;
            if extent.bounds {
                frame.fit_all(level, problem.stop)?;
            }
        }
        Some(frame)
    }

    /// Scales the target to length 1, and lowers the whole diagonal of the Gram matrix of candidates and
    /// target by a shift that outweighs the rounding in forming it and in `depth` eliminations. Losses
    /// from the shifted matrix are then lower bounds, as long as the pivots stay positive.
    fn normalise(&mut self, level: &mut Level, depth: usize) {
        let length = norm(&self.target).max(1e-100);
        self.target.iter_mut().for_each(|entry| *entry /= length);
        self.scale.scale = 0.5 * length * length;
        let depth = depth.min(level.len()) as f64;
        let shift = (depth + 1.0) * ((self.rows as f64).sqrt() + depth + 8.0) * f64::EPSILON;
        level.correlations.iter_mut().for_each(|entry| *entry /= length);
        level.pivots.fill(1.0 - shift);
        level.loss = dot(&self.target, &self.target) - shift;
    }

    fn shared(&self, position: usize) -> &[f64] {
        &self.shared[position * self.rows..][..self.rows]
    }

    fn multiply_out(&self, level: &mut Level, stop: &dyn Fn() -> bool) -> Option<()> {
        /// The candidates that stay in the cache while the others stream past.
        const PANEL: usize = 64;
        let count = level.len();
        level.gram.reshape(count);
        for first in (0..count).step_by(PANEL) {
            for i in first..count {
                if i % 256 == 255 && stop() {
                    return None;
                }
                // The columns of one unit are orthonormal, which private rows may be needed to see.
                let store = |offset: usize, product: f64| {
                    let is_same_unit = level.entries[i].unit == level.entries[first + offset].unit;
                    level.gram.set(i, first + offset, if is_same_unit { 0.0 } else { product });
                };
                dots(self.shared(i), PANEL.min(i - first), |offset| self.shared(first + offset), store);
            }
        }
        level.has_gram = true;
        Some(())
    }

    /// Sets the level's bound to the loss of all candidates together, which no subset can beat. If they
    /// are independent, also gives it the inverse of their Gram matrix and their coefficients.
    fn fit_all(&mut self, level: &mut Level, stop: &dyn Fn() -> bool) -> Option<()> {
        let (count, rows) = (level.len(), self.target.len());
        let mut stacked = vec![0.0; count * rows];
        for (position, (first, private)) in self.private.iter().enumerate() {
            stacked[position * rows..][..self.rows].copy_from_slice(self.shared(position));
            stacked[position * rows + first..][..private.len()].copy_from_slice(private);
        }
        let PivotedQr { factors, pivots } = PivotedQr::new(rows, &mut stacked, &self.noise, stop)?;
        let mut target = self.target.clone();
        factors.reduce(&mut target);
        level.bound = dot(&target[pivots.len()..], &target[pivots.len()..]);
        if pivots.len() < count {
            self.entangled = (0..count).find(|position| !pivots.contains(position)).map(|at| level.entries[at].unit);
            return Some(());
        }
        let weakest = (0..count).rev().find(|&step| factors.triangle(step)[step].abs() < ENTANGLED);
        self.entangled = weakest.map(|step| level.entries[pivots[step]].unit);
        invert(&factors, &pivots, &target[..count], level, stop)
    }
}

/// Factors the chosen columns with their ridge rows, leaving out those that depend on the others.
fn factor_chosen(problem: &Problem, chosen: &[usize], length: usize) -> Option<Reflections> {
    let mut stacked = vec![0.0; length * chosen.len()];
    for (position, &j) in chosen.iter().enumerate() {
        stacked[position * length..][..problem.rows].copy_from_slice(problem.column(j));
        if problem.ridge > 0.0 {
            stacked[position * length + problem.rows + position] = problem.ridge_entry();
        }
    }
    let noise: Vec<f64> = chosen.iter().map(|&j| problem.noise[j]).collect();
    Some(PivotedQr::new(length, &mut stacked, &noise, problem.stop)?.factors)
}

/// An orthonormal basis of what a unit adds to the span of the chosen columns.
fn orthonormal_block(problem: &Problem, columns: &[usize], chosen: &Reflections, length: usize) -> Vec<Candidate> {
    let mut block: Vec<Candidate> = Vec::new();
    for (position, &j) in columns.iter().enumerate() {
        let mut vector = Vec::with_capacity(length + columns.len());
        vector.extend_from_slice(problem.column(j));
        vector.resize(length, 0.0);
        chosen.reduce(&mut vector);
        vector.drain(..chosen.rank());
        if problem.ridge > 0.0 {
            vector.extend((0..columns.len()).map(|row| if row == position { problem.ridge_entry() } else { 0.0 }));
        }
        // Gram-Schmidt is orthogonal to working accuracy when it is done twice.
        for (earlier, _) in block.iter().chain(&block) {
            let overlap = dot(&vector, earlier);
            add_multiple(&mut vector, -overlap, earlier);
        }
        let left = norm(&vector);
        if left > problem.noise[j] {
            vector.iter_mut().for_each(|entry| *entry /= left);
            block.push((vector, problem.noise[j] / left));
        }
    }
    block
}

/// Gives the level `H = (R'R)^-1` and the coefficients of the fit on all candidates.
///
/// Dropping the columns D raises the loss by `x_D' (H_DD)^-1 x_D`. Enlarging the diagonal of H by more
/// than its rounding error makes that an underestimate.
fn invert(
    factors: &Reflections,
    pivots: &[usize],
    reduced: &[f64],
    level: &mut Level,
    stop: &dyn Fn() -> bool,
) -> Option<()> {
    let count = pivots.len();
    let mut inverse = vec![0.0; count * count];
    for step in 0..count {
        if step % 16 == 15 && stop() {
            return None;
        }
        inverse[step * count + step] = 1.0;
        factors.solve_transposed(&mut inverse[step * count..][..count], step);
    }
    let condition = norm(&inverse);
    if condition.is_nan() || condition > WORST_CONDITION {
        return Some(());
    }
    let inflation = 1.0 + count as f64 * (8.0 * f64::EPSILON + (f64::EPSILON * condition).powi(2) / DROP_MARGIN);
    level.inverse.reshape(count);
    for step in 0..count {
        if step % 16 == 15 && stop() {
            return None;
        }
        let tail = |row: usize| &inverse[row * count..][step..count];
        dots(tail(step), step, tail, |row, product| level.inverse.set(pivots[step], pivots[row], product));
        level.inverse_pivots[pivots[step]] = inflation * dot(tail(step), tail(step));
        level.coefficients[pivots[step]] = (1.0 - DROP_MARGIN) * dot(tail(step), &reduced[step..]);
    }
    level.has_inverse = true;
    Some(())
}
