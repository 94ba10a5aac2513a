//! Inner products and vector updates.

use super::kernel;

/// A window on this is a vector of up to eight lanes whose last ones are 1.
const TAIL_MASK: [f64; 16] = [0., 0., 0., 0., 0., 0., 0., 0., 1., 1., 1., 1., 1., 1., 1., 1.];

kernel! {
    /// The inner product of two vectors of one length.
    pub(crate) fn dot(simd, left: &'a [f64], right: &'a [f64]) -> f64 {
        let (left, left_tail) = S::as_simd_f64s(left);
        let (right, right_tail) = S::as_simd_f64s(right);
        // Four sums hide the latency of the additions.
        let mut sums = [simd.splat_f64s(0.0); 4];
        let tail: f64 = left_tail.iter().zip(right_tail).map(|(left, right)| left * right).sum();
        let (left, left_rest) = left.as_chunks::<4>();
        let (right, right_rest) = right.as_chunks::<4>();
        for (left, right) in left.iter().zip(right) {
            for lane in 0..4 {
                sums[lane] = simd.mul_add_e_f64s(left[lane], right[lane], sums[lane]);
            }
        }
        for (&left, &right) in left_rest.iter().zip(right_rest) {
            sums[0] = simd.mul_add_e_f64s(left, right, sums[0]);
        }
        tail + simd.reduce_sum_f64s(simd.add_f64s(simd.add_f64s(sums[0], sums[1]), simd.add_f64s(sums[2], sums[3])))
    }
}

kernel! {
    /// The inner products of one vector with four others, which share its loads.
    fn dot_four(simd, shared: &'a [f64], others: [&'a [f64]; 4]) -> [f64; 4] {
        let Some(start) = shared.len().checked_sub(S::F64_LANES) else {
            return others.map(|other| shared.iter().zip(other).map(|(left, right)| left * right).sum());
        };
        // The last vector overlaps the one before it, with the lanes that they share set to zero.
        let mask = S::as_simd_f64s(&TAIL_MASK[8 - S::F64_LANES + shared.len() % S::F64_LANES..]).0[0];
        let shared_tail = simd.mul_f64s(mask, S::as_simd_f64s(&shared[start..]).0[0]);
        let shared = S::as_simd_f64s(shared).0;
        let (pairs, last) = shared.as_chunks::<2>();
        let mut even = [simd.splat_f64s(0.0); 4];
        let mut odd = even;
        let mut heads = [pairs; 4];
        for other in 0..4 {
            let head = S::as_simd_f64s(others[other]).0;
            heads[other] = &head.as_chunks::<2>().0[..pairs.len()];
            odd[other] = simd.mul_f64s(shared_tail, S::as_simd_f64s(&others[other][start..]).0[0]);
            if let [last] = last {
                even[other] = simd.mul_f64s(*last, head[shared.len() - 1]);
            }
        }
        for (index, pair) in pairs.iter().enumerate() {
            for other in 0..4 {
                even[other] = simd.mul_add_e_f64s(pair[0], heads[other][index][0], even[other]);
                odd[other] = simd.mul_add_e_f64s(pair[1], heads[other][index][1], odd[other]);
            }
        }
        let mut sums = [0.0; 4];
        for other in 0..4 {
            sums[other] = simd.reduce_sum_f64s(simd.add_f64s(even[other], odd[other]));
        }
        sums
    }
}

kernel! {
    /// `target += factor * source`.
    pub(crate) fn add_multiple(simd, target: &'a mut [f64], factor: f64, source: &'a [f64]) -> () {
        let (target, target_tail) = S::as_mut_simd_f64s(target);
        let (source, source_tail) = S::as_simd_f64s(source);
        let factors = simd.splat_f64s(factor);
        for (target, &source) in target.iter_mut().zip(source) {
            *target = simd.mul_add_e_f64s(factors, source, *target);
        }
        for (target, source) in target_tail.iter_mut().zip(source_tail) {
            *target += factor * source;
        }
    }
}

/// The Euclidean norm.
pub(crate) fn norm(vector: &[f64]) -> f64 {
    dot(vector, vector).sqrt()
}

/// Calls `store(i, shared . other(i))` for each `i` below `count`.
#[inline]
pub(crate) fn dots<'a>(
    shared: &[f64],
    count: usize,
    other: impl Fn(usize) -> &'a [f64],
    mut store: impl FnMut(usize, f64),
) {
    let whole = count - count % 4;
    for first in (0..whole).step_by(4) {
        let products = dot_four(shared, [other(first), other(first + 1), other(first + 2), other(first + 3)]);
        for (offset, product) in products.into_iter().enumerate() {
            store(first + offset, product);
        }
    }
    for index in whole..count {
        store(index, dot(shared, other(index)));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn kernels_match_plain_loops_at_every_length() {
        for length in 0..40 {
            let vector = |seed: usize| (0..length).map(|i| ((i * 7 + seed * 3) % 11) as f64 - 5.0).collect();
            let vectors: Vec<Vec<f64>> = (0..7).map(vector).collect();
            let plain = |i: usize| vectors[6].iter().zip(&vectors[i]).map(|(a, b)| a * b).sum::<f64>();
            let mut products = [f64::NAN; 6];
            dots(&vectors[6], 6, |i| &vectors[i], |i, product| products[i] = product);
            assert_eq!(products, std::array::from_fn(plain));
            let mut sum = vectors[0].clone();
            add_multiple(&mut sum, 3.0, &vectors[1]);
            assert!((0..length).all(|i| sum[i] == vectors[0][i] + 3.0 * vectors[1][i]));
        }
    }
}
