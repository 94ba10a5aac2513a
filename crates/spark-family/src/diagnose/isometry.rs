//! The restricted isometry constant δ_k: the largest spectral norm of a k × k principal part of E = AᵀA − I.
//!
//! The norm of a symmetric block matrix [[P, B], [Bᵀ, Q]] is at most that of the 2 × 2 matrix of the blocks' norms. With
//! P for the chosen columns and Q for those to come, that bounds every longer list.

use bnc_engine::{Component, Kind};
use matroid::{Stop, Stopped};

use super::Interval;
use super::gram::Gram;
use super::subsets::Measure;

pub(super) const ISOMETRY_CONSTANT: Component = Component::new(
    "isometry-constant",
    Kind::SubtreeSolver,
    "Searches the supports, with one eigenvalue problem for each",
);

/// Item j is column j.
#[derive(Clone)]
pub(super) struct Supports<'a> {
    gram: &'a Gram,
    order: usize,
    /// By size: a bound on the norm of every principal part.
    norms: Vec<f64>,
    /// The columns of a recent list, with their rows of E.
    rows: Vec<(usize, Vec<f64>)>,
    part: Vec<f64>,
}

impl<'a> Supports<'a> {
    /// The measure, and first bounds on its maximum. There is no measure after a stop.
    pub(super) fn new(gram: &'a Gram, order: usize, stop: Stop) -> (Option<Self>, Interval) {
        let (columns, order) = (gram.lengths.len(), order.min(gram.lengths.len()));
        let mut known = Interval { lower: 0.0, upper: f64::INFINITY };
        let (mut sums, mut squares) = (vec![0.0f64; order + 1], vec![0.0f64; order + 1]);
        let mut start = (0.0, 0);
        for j in 0..columns {
            known.lower = known.lower.max(gram.diagonal(j).abs());
            if stop() || !(4.0 * known.lower * known.lower).is_finite() {
                return (None, known);
            }
            let mut row: Vec<f64> = gram.deviations(j).into_iter().map(f64::abs).collect();
            let own = row.swap_remove(j);
            row.sort_unstable_by(|a, b| b.total_cmp(a));
            let (mut sum, mut square) = (0.0, 0.0);
            for (size, entry) in (1..=order).zip([own].into_iter().chain(row)) {
                (sum, square) = (sum + entry, square + entry * entry);
                (sums[size], squares[size]) = (sums[size].max(sum), squares[size].max(square));
            }
            start = if sum > start.0 { (sum, j) } else { start };
        }
        // The largest row sum bounds the spectral norm, and so does the Frobenius norm.
        let norms: Vec<f64> = (0..=order).map(|size| sums[size].min((size as f64 * squares[size]).sqrt())).collect();
        known.upper = norms[order].max(known.lower);
        let mut supports = Self { gram, order, norms, rows: Vec::new(), part: Vec::new() };
        // The greedy search ends at a stop, with the lower bound that it has reached.
        let _ = supports.raise_greedily(start.1, &mut known, stop);
        known.upper = known.upper.max(known.lower);
        (Some(supports), known)
    }

    /// Adds the column that is most strongly tied to the chosen ones, again and again.
    fn raise_greedily(&mut self, start: usize, known: &mut Interval, stop: Stop) -> Result<(), Stopped> {
        let mut list = vec![start];
        while list.len() < self.order {
            Stopped::check(stop)?;
            let ties = self.ties(&list);
            let others = (0..ties.len()).filter(|j| !list.contains(j));
            list.extend(others.max_by(|&a, &b| ties[a].total_cmp(&ties[b])));
            if list.len() == self.order || list.len().is_power_of_two() {
                known.lower = known.lower.max(self.value(&list, stop)?.lower);
            }
        }
        Ok(())
    }

    fn fetch_rows(&mut self, list: &[usize]) {
        let common = self.rows.iter().zip(list).take_while(|(row, column)| row.0 == **column).count();
        if common < list.len() {
            self.rows.truncate(common);
            self.rows.extend(list[common..].iter().map(|&column| (column, self.gram.deviations(column))));
        }
    }

    /// For each column, the sum of the squares of its entries of E in the rows of a list.
    fn ties(&mut self, list: &[usize]) -> Vec<f64> {
        self.fetch_rows(list);
        (0..self.items()).map(|j| self.rows[..list.len()].iter().map(|row| row.1[j] * row.1[j]).sum()).collect()
    }
}

impl Measure for Supports<'_> {
    fn size(&self) -> usize {
        self.order
    }

    fn items(&self) -> usize {
        self.gram.lengths.len()
    }

    fn cost(&self) -> f64 {
        (1000 + 20 * self.order.pow(3) + 10 * self.items()) as f64
    }

    fn value(&mut self, list: &[usize], stop: Stop) -> Result<Interval, Stopped> {
        let size = list.len();
        self.fetch_rows(&list[..size - 1]);
        let entry = |a: usize, b: usize| {
            if a == b { self.gram.diagonal(list[a]) } else { self.rows[a.min(b)].1[list[a.max(b)]] }
        };
        self.part.clear();
        self.part.extend((0..size * size).map(|place| entry(place / size, place % size)));
        spectral_norm(&mut self.part, size, stop)
    }

    fn extensions(&mut self, list: &[usize], value: f64) -> Vec<(usize, f64)> {
        let (ties, later) = (self.ties(list), self.order - list.len() - 1);
        let (mut extensions, mut strongest_later) = (Vec::new(), 0.0);
        for j in (list.last().map_or(0, |last| last + 1)..ties.len()).rev() {
            let rest = if later == 0 { self.gram.diagonal(j).abs() } else { self.norms[later + 1] };
            let across = ties[j] + later as f64 * strongest_later;
            let bound = (value + rest) / 2.0 + (((value - rest) / 2.0).powi(2) + across).sqrt();
            extensions.extend((j + later < ties.len()).then_some((j, bound)));
            strongest_later = ties[j].max(strongest_later);
        }
        extensions.reverse();
        extensions
    }
}

/// Jacobi rotations on a small symmetric matrix. Its norm lies between the largest diagonal entry and the largest row
/// sum at every stage, so the bounds hold however far they converge.
fn spectral_norm(matrix: &mut [f64], size: usize, stop: Stop) -> Result<Interval, Stopped> {
    const MOST_SWEEPS: usize = 30;
    const POLLED_SIZE: usize = 32;
    let mut sweeps = 0;
    loop {
        let lower = matrix.iter().step_by(size + 1).fold(0.0, |most: f64, entry| most.max(entry.abs()));
        let upper = matrix.chunks(size).map(|row| row.iter().map(|entry| entry.abs()).sum()).fold(0.0, f64::max);
        if upper <= lower * (1.0 + 1e-10) || sweeps == MOST_SWEEPS {
            return Ok(Interval { lower, upper });
        }
        sweeps += 1;
        for p in 0..size {
            if size >= POLLED_SIZE {
                Stopped::check(stop)?;
            }
            (0..p).for_each(|q| rotate(matrix, size, p, q));
        }
    }
}

/// The rotation in the plane of p and q that makes their entry zero.
fn rotate(matrix: &mut [f64], size: usize, p: usize, q: usize) {
    let entry = matrix[p * size + q];
    if entry == 0.0 {
        return;
    }
    let ratio = (matrix[q * size + q] - matrix[p * size + p]) / (2.0 * entry);
    let tangent = 1.0f64.copysign(ratio) / (ratio.abs() + (ratio * ratio + 1.0).sqrt());
    let cosine = 1.0 / (tangent * tangent + 1.0).sqrt();
    for k in (0..size).filter(|&k| k != p && k != q) {
        let (a, b) = (matrix[k * size + p], matrix[k * size + q]);
        let (a, b) = (cosine * (a - tangent * b), cosine * (b + tangent * a));
        (matrix[k * size + p], matrix[p * size + k], matrix[k * size + q], matrix[q * size + k]) = (a, a, b, b);
    }
    matrix[p * size + p] -= tangent * entry;
    matrix[q * size + q] += tangent * entry;
    (matrix[p * size + q], matrix[q * size + p]) = (0.0, 0.0);
}
