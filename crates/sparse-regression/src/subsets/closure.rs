//! The last two or three levels of the subset search in closed form.
//!
//! Let G be the Gram matrix of the candidates, c their correlations with the target, and g the amount
//! by which the loss must fall. A set S achieves that exactly when `c_S' (G_SS)^-1 c_S > g`, that is,
//! when `M = G - c c' / g` is not positive definite on S. Scale M to a unit diagonal. A pair then needs
//! an entry of magnitude 1. A triple needs an entry of magnitude 1/2, by Gershgorin's theorem, so only
//! the few pairs with such an entry are tried with every third column.
//!
//! These tests only pick suspects, so single precision with a margin is enough.

use std::ops::Range;

use super::level::Level;
use crate::algebra::{PADDING, kernel, padded};

/// More than the rounding of a determinant of order 3 with entries below 1 in single precision.
const MARGIN: f32 = 4e-6;

/// Stands in for the unit diagonal, so that a pair with one of its own columns as the third looks definite.
const DIAGONAL: f32 = 0.998;

/// A smaller diagonal entry of M could overflow single precision after scaling.
const SMALLEST_DIAGONAL: f64 = 1e-12;

/// The scaled matrix M of one level.
#[derive(Clone, Debug, Default)]
pub(super) struct Closure {
    order: usize,
    stride: usize,
    /// Zero in the padding.
    entries: Vec<f32>,
    /// The inverse square roots of the diagonal of M, padded with zeros.
    scales: Vec<f64>,
    /// The scaled `c / sqrt(g)`, padded with zeros.
    pulls: Vec<f64>,
    heavy: Vec<u32>,
}

impl Closure {
    /// Prepares for sets that must bring the level's loss below `threshold`. False if the chosen columns
    /// alone, or with a single candidate, may already do so.
    pub(super) fn prepare(&mut self, level: &Level, threshold: f64) -> bool {
        let gap = level.loss - threshold;
        if gap <= 0.0 {
            return false;
        }
        (self.order, self.stride) = (level.len(), padded(level.len()));
        if self.entries.len() < self.order * self.stride {
            self.entries.resize(self.order * self.stride, 0.0);
        }
        for vector in [&mut self.scales, &mut self.pulls] {
            vector.clear();
            vector.resize(self.stride, 0.0);
        }
        fill(self, level, 1.0 / gap.sqrt())
    }

    /// Appends the sets of `size` 2 or 3 that may reach the threshold and whose largest entry lies in one of
    /// `rows`, left of the diagonal. Stops after a row with suspects. Returns the next row and the work done.
    pub(super) fn scan(&mut self, size: usize, rows: Range<usize>, suspects: &mut Vec<[usize; 3]>) -> (usize, usize) {
        if size == 3 {
            self.heavy.resize(self.stride + 1, 0);
            return scan_triples(self, rows.start, rows.end, suspects);
        }
        for i in rows.clone() {
            let row = &self.entries[i * self.stride..][..i];
            if row.iter().fold(false, |any, entry| any | (entry.abs() >= 1.0 - MARGIN)) {
                suspects.extend((0..i).filter(|&j| row[j].abs() >= 1.0 - MARGIN).map(|j| [i, j, j]));
                return (i + 1, 0);
            }
        }
        (rows.end, 0)
    }
}

kernel! {
    fn fill(_simd, closure: &'a mut Closure, level: &'a Level, inverse_root: f64) -> bool {
        let Closure { order, stride, entries, scales, pulls, .. } = closure;
        let mut is_definite = true;
        let diagonal = level.pivots.iter().zip(&level.correlations);
        for ((scale, pull), (pivot, correlation)) in scales.iter_mut().zip(pulls.iter_mut()).zip(diagonal) {
            let unscaled = correlation * inverse_root;
            let left = pivot - unscaled * unscaled;
            is_definite &= left > SMALLEST_DIAGONAL;
            *scale = 1.0 / left.sqrt();
            *pull = unscaled * *scale;
        }
        if !is_definite {
            return false;
        }
        let factors = scales.as_chunks::<PADDING>().0.iter().zip(pulls.as_chunks::<PADDING>().0);
        for i in 0..*order {
            let row = &mut entries[i * *stride..][..*stride];
            let (scale, pull) = (scales[i], pulls[i]);
            let chunks = row.as_chunks_mut::<PADDING>().0.iter_mut().zip(level.gram.row(i).as_chunks::<PADDING>().0);
            for ((to, gram), (scales, pulls)) in chunks.zip(factors.clone()) {
                *to = std::array::from_fn(|lane| (gram[lane] * scales[lane] * scale - pulls[lane] * pull) as f32);
            }
            row[i] = DIAGONAL;
        }
        true
    }
}

kernel! {
    fn scan_triples(
        simd,
        closure: &'a mut Closure,
        first: usize,
        end: usize,
        suspects: &'a mut Vec<[usize; 3]>,
    ) -> (usize, usize) {
        let Closure { order, stride, entries, heavy, .. } = closure;
        let mut work = 0;
        for i in first..end {
            let row = &entries[i * *stride..][..*stride];
            let mut count = 0;
            for (j, entry) in row[..i].iter().enumerate() {
                heavy[count] = j as u32;
                count += usize::from(entry.abs() >= 0.5 - MARGIN);
            }
            work += (count + 1) * *stride;
            let (lanes, tail) = S::as_simd_f32s(row);
            for &j in &heavy[..count] {
                // With a = M_ij, b = M_ik and c = M_jk, the determinant is 1 - a^2 - (b^2 + c^2 - 2abc).
                let j = j as usize;
                let other = &entries[j * *stride..][..*stride];
                let a = row[j];
                let room = if a.abs() < 1.0 - MARGIN { 1.0 - a * a - MARGIN } else { f32::NEG_INFINITY };
                let twice = simd.splat_f32s(-2.0 * a);
                let mut largest = simd.splat_f32s(0.0);
                for (&b, &c) in lanes.iter().zip(S::as_simd_f32s(other).0) {
                    let sum = simd.mul_add_e_f32s(b, simd.mul_add_e_f32s(twice, c, b), simd.mul_f32s(c, c));
                    largest = simd.max_f32s(largest, sum);
                }
                if simd.reduce_max_f32s(largest) >= room || !tail.is_empty() {
                    for k in (0..*order).filter(|&k| k != i && k != j) {
                        // If b or c is larger than a, that pair answers for the triple.
                        let (b, c) = (row[k], other[k]);
                        if b.abs().max(c.abs()) <= a.abs() * (1.0 + MARGIN) && b * (b - 2.0 * a * c) + c * c >= room {
                            suspects.push([i, j, k]);
                        }
                    }
                }
            }
            if !suspects.is_empty() {
                return (i + 1, work);
            }
        }
        (end, work)
    }
}
