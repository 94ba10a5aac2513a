//! The linear program min Σ w_j |x_j| subject to Ax = 0 and x_p = 1. Its vertices are circuits through p.

use lp_core::{Limits, Lp, Status};
use matroid::{Float, Stop, Vectors};

/// Entries of a null vector below this are rounding errors.
const NEGLIGIBLE: f64 = 1e-10;

/// Columns 2j and 2j + 1 of the LP are the positive and the negative part of x_j. Each solve starts from the last.
#[derive(Clone)]
pub(crate) struct L1Program(Lp);

impl L1Program {
    pub(crate) fn new(vectors: &Vectors<Float>, stop: Stop) -> Option<Self> {
        let mut lp = Lp::new();
        (0..2 * vectors.columns()).for_each(|_| _ = lp.add_column(1.0, 0.0, f64::INFINITY));
        for i in 0..vectors.rows() {
            if stop() {
                return None;
            }
            let entries = vectors.row(i).iter().flat_map(|&(j, value)| [(2 * j, value), (2 * j + 1, -value)]);
            lp.add_row(&entries.collect::<Vec<_>>(), 0.0, 0.0);
        }
        Some(Self(lp))
    }

    /// The magnitudes |x_j| at the optimum. An infinite weight leaves its column out; columns beyond `weights` keep
    /// the weight 1.
    pub(crate) fn solve(&mut self, fixed: usize, weights: &[f64], stop: Stop) -> Option<Vec<f64>> {
        let lp = &mut self.0;
        for (j, &weight) in weights.iter().enumerate() {
            for part in [2 * j, 2 * j + 1] {
                lp.set_cost(part, if weight.is_finite() { weight } else { 1.0 });
                lp.set_bounds(part, 0.0, if weight.is_finite() { f64::INFINITY } else { 0.0 });
            }
        }
        lp.set_bounds(2 * fixed, 1.0, 1.0);
        lp.set_bounds(2 * fixed + 1, 0.0, 0.0);
        let limits = Limits::new().iterations(1000 + 20 * lp.rows() as u64).stop(stop);
        let size = |parts: &[f64]| Some((parts[0] - parts[1]).abs()).filter(|size| *size > NEGLIGIBLE).unwrap_or(0.0);
        (lp.solve(&limits) == Status::Optimal).then(|| lp.values().chunks(2).map(size).collect())
    }
}

/// The first `columns` columns that have a nonzero size, the largest first.
pub(crate) fn largest_first(sizes: &[f64], columns: usize) -> Vec<usize> {
    let mut order: Vec<usize> = (0..columns).filter(|&j| sizes[j] > 0.0).collect();
    order.sort_by(|&a, &b| sizes[b].total_cmp(&sizes[a]));
    order
}
