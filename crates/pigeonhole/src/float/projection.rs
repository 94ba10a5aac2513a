//! Coordinates in a random orthonormal basis of the column space.

use matroid::{Float, Stop, Stopped, Vectors};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::{dot, subtract_multiple};
use crate::arithmetic::Image;

/// Directions that share one pass over the matrix.
const BATCH: usize = 8;

/// A random combination of the columns adds no direction once this share of it is all that is new.
const EXHAUSTED: f64 = 1e-13;

/// Orthonormalises random combinations of the columns until they add nothing, and projects onto those.
pub(crate) fn project(
    vectors: &Vectors<Float>,
    columns: &[usize],
    most: usize,
    stop: Stop,
) -> Result<Image<Float>, Stopped> {
    let basis = random_basis(vectors, columns, most.min(vectors.rows()).min(columns.len()), stop)?;
    let rank = basis.len();
    let by_row: Vec<f64> = (0..vectors.rows()).flat_map(|i| basis.iter().map(move |direction| direction[i])).collect();
    let mut entries = vec![0.0; rank * columns.len()];
    for (position, &j) in columns.iter().enumerate() {
        Stopped::check(stop)?;
        for &(i, value) in vectors.column(j) {
            subtract_multiple(&mut entries[position * rank..][..rank], -value, &by_row[i * rank..][..rank]);
        }
    }
    Ok(Image { rank, entries })
}

fn random_basis(
    vectors: &Vectors<Float>,
    columns: &[usize],
    most: usize,
    stop: Stop,
) -> Result<Vec<Vec<f64>>, Stopped> {
    let mut random = ChaCha8Rng::seed_from_u64(0);
    let mut basis: Vec<Vec<f64>> = Vec::new();
    loop {
        let mut sums = vec![[0.0; BATCH]; vectors.rows()];
        for &j in columns {
            Stopped::check(stop)?;
            let weights: [f64; BATCH] = std::array::from_fn(|_| random.random_range(-1.0..1.0));
            for &(i, value) in vectors.column(j) {
                subtract_multiple(&mut sums[i], value, &weights);
            }
        }
        for lane in 0..BATCH {
            let mut direction: Vec<f64> = sums.iter().map(|sum| sum[lane]).collect();
            let before = dot(&direction, &direction).sqrt();
            // A second pass restores the orthogonality that cancellation loses.
            for other in basis.iter().chain(&basis) {
                let overlap = dot(&direction, other);
                subtract_multiple(&mut direction, overlap, other);
            }
            let length = dot(&direction, &direction).sqrt();
            if basis.len() == most || length <= EXHAUSTED * before {
                return Ok(basis);
            }
            basis.push(direction.iter().map(|x| x / length).collect());
        }
    }
}
