//! QR factorisation by Householder reflections.
//!
//! Every fit and every starting point of a bound comes from here and not from the normal equations,
//! because reflections lose digits in proportion to the condition number and not to its square.

use super::{add_multiple, dot, norm};

/// The factors of the columns pushed so far.
#[derive(Clone, Debug)]
pub(crate) struct Reflections {
    rows: usize,
    /// Reflection `t` is `I - u u'`, where `u` starts at row `t` and has the squared norm 2.
    vectors: Vec<Vec<f64>>,
    /// Column `t` of R, with `t + 1` entries.
    triangle: Vec<Vec<f64>>,
}

impl Reflections {
    pub(crate) fn new(rows: usize) -> Self {
        Self { rows, vectors: Vec::new(), triangle: Vec::new() }
    }

    pub(crate) fn rank(&self) -> usize {
        self.vectors.len()
    }

    /// A column of R, down to the diagonal.
    pub(crate) fn triangle(&self, column: usize) -> &[f64] {
        &self.triangle[column]
    }

    /// Multiplies by Q'. Afterwards `vector[rank..]` is the part orthogonal to the pushed columns.
    pub(crate) fn reduce(&self, vector: &mut [f64]) {
        (0..self.rank()).for_each(|step| self.reflect(step, vector));
    }

    /// Multiplies by Q.
    pub(crate) fn restore(&self, vector: &mut [f64]) {
        (0..self.rank()).rev().for_each(|step| self.reflect(step, vector));
    }

    fn reflect(&self, step: usize, vector: &mut [f64]) {
        let direction = &self.vectors[step];
        let part = &mut vector[step..step + direction.len()];
        add_multiple(part, -dot(part, direction), direction);
    }

    /// Appends a column that [`Self::reduce`] has been applied to, unless the norm of its orthogonal
    /// part is at most `noise`.
    pub(crate) fn push(&mut self, reduced: &[f64], noise: f64) -> bool {
        debug_assert_eq!(reduced.len(), self.rows);
        let (head, tail) = reduced.split_at(self.rank());
        let length = norm(tail);
        if length <= noise {
            return false;
        }
        let diagonal = -length.copysign(tail[0]);
        // Trailing zeros, which ridge rows and triangular data are full of, need no work.
        let used = tail.iter().rposition(|&entry| entry != 0.0).map_or(1, |last| last + 1);
        let mut direction = tail[..used].to_vec();
        direction[0] -= diagonal;
        let scale = 1.0 / (length.sqrt() * direction[0].abs().sqrt());
        direction.iter_mut().for_each(|entry| *entry *= scale);
        self.vectors.push(direction);
        self.triangle.push(head.iter().copied().chain([diagonal]).collect());
        true
    }

    /// Forgets all but the first `rank` columns.
    pub(crate) fn truncate(&mut self, rank: usize) {
        self.vectors.truncate(rank);
        self.triangle.truncate(rank);
    }

    /// Solves `R x = reduced[..rank]`.
    pub(crate) fn solve(&self, reduced: &[f64]) -> Vec<f64> {
        let mut solution = reduced[..self.rank()].to_vec();
        for (step, column) in self.triangle.iter().enumerate().rev() {
            let value = solution[step] / column[step];
            solution[step] = value;
            add_multiple(&mut solution[..step], -value, &column[..step]);
        }
        solution
    }

    /// Solves `R' x = vector` in place, for a vector that is zero before `first`.
    pub(crate) fn solve_transposed(&self, vector: &mut [f64], first: usize) {
        for (step, column) in self.triangle.iter().enumerate().skip(first) {
            vector[step] = (vector[step] - dot(&column[first..step], &vector[first..step])) / column[step];
        }
    }
}

/// A rank-revealing factorisation: each step takes the column that is farthest from the span so far,
/// relative to its noise level. So a column that is left out lies within its noise level of that span.
pub(crate) struct PivotedQr {
    pub(crate) factors: Reflections,
    /// The columns taken, in order.
    pub(crate) pivots: Vec<usize>,
}

impl PivotedQr {
    /// Factors column-major `columns`, destroying them. `None` if `stop` asks to.
    pub(crate) fn new(rows: usize, columns: &mut [f64], noise: &[f64], stop: &dyn Fn() -> bool) -> Option<Self> {
        let mut factors = Reflections::new(rows);
        let mut pivots = Vec::new();
        let mut waiting: Vec<usize> = (0..noise.len()).collect();
        let mut work = 0;
        while factors.rank() < rows {
            let rank = factors.rank();
            let mut best = None;
            let mut best_ratio = 1.0;
            for (position, &j) in waiting.iter().enumerate() {
                let column = &mut columns[j * rows..][..rows];
                if rank > 0 {
                    factors.reflect(rank - 1, column);
                }
                // Ties go to the first column, whatever the rounding.
                let ratio = norm(&column[rank..]) / noise[j];
                if ratio > best_ratio {
                    (best, best_ratio) = (Some(position), ratio * (1.0 + 1e-9));
                }
                work += rows;
                if work > 1 << 20 {
                    work = 0;
                    if stop() {
                        return None;
                    }
                }
            }
            let Some(position) = best else { break };
            let j = waiting.remove(position);
            factors.push(&columns[j * rows..][..rows], 0.0);
            pivots.push(j);
        }
        Some(Self { factors, pivots })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_dependency_across_scales_is_found() {
        // The third column is the sum of the others, whose scales differ by 1e8.
        let (large, small) = ([1.1e8, -2.3e8, 0.7e8, 3.1e8], [0.3, 0.1, -0.9, 0.2]);
        let sum: [f64; 4] = std::array::from_fn(|i| large[i] + small[i]);
        let noise = [&large, &sum, &small].map(|column| 1e-12 * norm(column));
        let qr = PivotedQr::new(4, &mut [large, sum, small].concat(), &noise, &|| false).unwrap();
        assert_eq!(qr.pivots, [0, 2]);
        let mut target: [f64; 4] = std::array::from_fn(|i| 2e-8 * large[i] - 3.0 * small[i]);
        qr.factors.reduce(&mut target);
        let solution = qr.factors.solve(&target);
        assert!((solution[0] - 2e-8).abs() < 1e-20 && (solution[1] + 3.0).abs() < 1e-12);
    }
}
