//! The linear algebra under the heuristics.

mod cholesky;
mod projection;
mod tikhonov;

pub(crate) use cholesky::Cholesky;
pub(crate) use projection::Projection;
pub(crate) use tikhonov::{LARGEST_FACTOR, Tikhonov};

/// The inner product over the length of the shorter vector. Several sums let the loop vectorise.
pub(crate) fn dot(a: &[f64], b: &[f64]) -> f64 {
    let common = a.len().min(b.len());
    let ((a_blocks, a_rest), (b_blocks, b_rest)) = (a[..common].as_chunks::<8>(), b[..common].as_chunks::<8>());
    let mut sums = [0.0; 8];
    for (a, b) in a_blocks.iter().zip(b_blocks) {
        (0..8).for_each(|lane| sums[lane] += a[lane] * b[lane]);
    }
    sums.iter().sum::<f64>() + a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum::<f64>()
}

pub(crate) fn add_multiple(factor: f64, source: &[f64], target: &mut [f64]) {
    target.iter_mut().zip(source).for_each(|(target, source)| *target += factor * source);
}

pub(crate) fn largest_magnitude(values: &[f64]) -> f64 {
    values.iter().fold(0.0, |largest, value| value.abs().max(largest))
}

/// The Euclidean length, without overflow or underflow in the squares.
pub(crate) fn length(values: &[f64]) -> f64 {
    let scale = largest_magnitude(values);
    if scale == 0.0 { 0.0 } else { scale * values.iter().map(|value| (value / scale).powi(2)).sum::<f64>().sqrt() }
}

pub(crate) fn distance(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| (a - b).powi(2)).sum::<f64>().sqrt()
}

/// The positions of up to `count` nonzeros, the largest in magnitude first.
pub(crate) fn largest(values: &[f64], count: usize) -> Vec<usize> {
    let mut positions: Vec<usize> = (0..values.len()).filter(|&j| values[j].abs() > 0.0).collect();
    let order = |a: &usize, b: &usize| values[*b].abs().total_cmp(&values[*a].abs()).then(a.cmp(b));
    if count < positions.len() {
        positions.select_nth_unstable_by(count, order);
        positions.truncate(count);
    }
    positions.sort_unstable_by(order);
    positions
}

/// The values at these positions, and zeros elsewhere.
pub(crate) fn restricted(values: &[f64], positions: &[usize]) -> Vec<f64> {
    let mut kept = vec![0.0; values.len()];
    positions.iter().for_each(|&j| kept[j] = values[j]);
    kept
}
