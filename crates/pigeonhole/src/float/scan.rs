//! Finding the vectors that may be zero or parallel.
//!
//! If ‖z_i v_i + z_j v_j‖ ≤ |z_i| ρ_i + |z_j| ρ_j for some z ≠ 0, then ‖v_i ∧ v_j‖ ≤ ρ_i ‖v_j‖ + ρ_j ‖v_i‖. In the first
//! two coordinates, with l = |x| + |y|, the keys |x| / l then differ by at most ρ_i / l_i + ρ_j / l_j. So each vector
//! has an interval of keys and enters every bucket that it touches: no pair is lost at a bucket's edge.

use std::ops::ControlFlow;

use pulp::{Simd, WithSimd};

use super::quotient::{LANES, Lanes, Residuals};
use crate::arithmetic::Visit;
use crate::buckets::Buckets;

/// The factor 1 / √(1 − doubt) on all radii, at the most doubt that is trusted.
const WIDENING: f64 = 2.0;

/// An interval of keys wider than this many buckets is compared with every other vector instead.
const MOST_BUCKETS: usize = 64;

#[inline]
pub(super) fn scan(
    vectors: &Residuals,
    count: usize,
    pairs: bool,
    buckets: &mut Buckets,
    visit: Visit,
) -> ControlFlow<()> {
    if pairs && vectors.shape.dimensions >= 2 && !vectors.shape.is_blind() {
        return vectors.arch.dispatch(Hashing { vectors, count, buckets, visit });
    }
    for j in 0..count {
        vectors.visit_if_zero(j, visit)?;
        if pairs {
            (0..j).try_for_each(|i| vectors.visit_if_parallel(i, j, visit))?;
        }
    }
    ControlFlow::Continue(())
}

struct Hashing<'a, 'b> {
    vectors: &'a Residuals,
    count: usize,
    buckets: &'a mut Buckets,
    visit: Visit<'b>,
}

impl WithSimd for Hashing<'_, '_> {
    type Output = ControlFlow<()>;

    #[inline(always)]
    fn with_simd<S: Simd>(self, _: S) -> Self::Output {
        let Self { vectors, count, buckets, visit } = self;
        let top = (buckets.reset(count) - 1) as f64;
        let height = vectors.shape.height();
        for first in (0..count).step_by(LANES) {
            let (lows, highs) = vectors.intervals(&vectors.rows[first / LANES * height..][..height], top);
            for (j, (low, high)) in (first..count).zip(lows.into_iter().zip(highs)) {
                if low == high {
                    buckets.insert(low, j, |i| vectors.visit_if_parallel(i, j, visit))?;
                } else {
                    vectors.insert_interval(j, count, top, buckets, visit)?;
                }
            }
        }
        ControlFlow::Continue(())
    }
}

impl Residuals {
    /// The first and the last bucket of four vectors. A vector that may be zero gets them all.
    #[inline(always)]
    fn intervals(&self, chunk: &[Lanes], top: f64) -> ([usize; LANES], [usize; LANES]) {
        let (x, y) = (chunk[0].0, chunk[1].0);
        let radii = chunk[self.shape.dimensions..].iter().copied().fold(Lanes::default(), Lanes::plus_magnitude).0;
        let scales = Lanes::from_fn(|lane| top / (x[lane].abs() + y[lane].abs() + 1e-100)).0;
        // Adding 2⁵² leaves the nearest integer in the low bits, which is cheaper than a saturating cast.
        let bucket = |key: f64| {
            let key = if key > 0.0 { key } else { 0.0 };
            ((if key < top { key } else { top }) + (1u64 << 52) as f64).to_bits() as u32 as usize
        };
        let edge = |sign: f64| std::array::from_fn(|l| bucket((x[l].abs() + sign * WIDENING * radii[l]) * scales[l]));
        (edge(-1.0), edge(1.0))
    }

    fn interval(&self, j: usize, top: f64) -> (usize, usize) {
        let (lows, highs) = self.intervals(self.chunk(j), top);
        (lows[j % LANES], highs[j % LANES])
    }

    /// Meets the other vectors for one that touches several buckets, each of them once.
    #[inline(never)]
    fn insert_interval(
        &self,
        j: usize,
        count: usize,
        top: f64,
        buckets: &mut Buckets,
        visit: Visit,
    ) -> ControlFlow<()> {
        let is_wide = |(low, high): (usize, usize)| high - low >= MOST_BUCKETS;
        let (low, high) = self.interval(j, top);
        if is_wide((low, high)) {
            self.visit_if_zero(j, visit)?;
            let mut others = (0..count).filter(|&i| i < j || (i > j && !is_wide(self.interval(i, top))));
            return others.try_for_each(|i| self.visit_if_parallel(i, j, visit));
        }
        (low..=high).try_for_each(|bucket| {
            buckets.insert(bucket, j, |i| match bucket == low || bucket == self.interval(i, top).0 {
                true => self.visit_if_parallel(i, j, visit),
                false => ControlFlow::Continue(()),
            })
        })
    }

    fn chunk(&self, j: usize) -> &[Lanes] {
        &self.rows[j / LANES * self.shape.height()..][..self.shape.height()]
    }

    fn coordinates(&self, j: usize) -> impl Iterator<Item = f64> {
        self.chunk(j)[..self.shape.dimensions].iter().map(move |row| row.0[j % LANES])
    }

    fn length_and_radius(&self, j: usize) -> (f64, f64) {
        let radius: f64 = self.chunk(j)[self.shape.dimensions..].iter().map(|row| row.0[j % LANES].abs()).sum();
        (self.coordinates(j).map(|x| x * x).sum::<f64>().sqrt(), WIDENING * radius)
    }

    fn visit_if_zero(&self, j: usize, visit: Visit) -> ControlFlow<()> {
        let (length, radius) = self.length_and_radius(j);
        if self.shape.is_blind() || length <= radius { visit(&[j]) } else { ControlFlow::Continue(()) }
    }

    #[inline(never)]
    fn visit_if_parallel(&self, i: usize, j: usize, visit: Visit) -> ControlFlow<()> {
        if self.shape.is_blind() || self.may_be_parallel(i, j) { visit(&[i, j]) } else { ControlFlow::Continue(()) }
    }

    fn may_be_parallel(&self, i: usize, j: usize) -> bool {
        let ((length_i, radius_i), (length_j, radius_j)) = (self.length_and_radius(i), self.length_and_radius(j));
        if length_i <= self.rounding || length_j <= self.rounding {
            return length_i <= radius_i && length_j <= radius_j;
        }
        let both = || self.coordinates(i).zip(self.coordinates(j));
        let factor = both().map(|(a, b)| a * b).sum::<f64>() / (length_i * length_i);
        let across = both().map(|(a, b)| (b - factor * a).powi(2)).sum::<f64>().sqrt();
        across * length_i <= radius_i * length_j + radius_j * length_i
    }
}
