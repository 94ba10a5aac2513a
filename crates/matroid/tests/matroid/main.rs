//! The fast eliminations against plain ones.

mod exact;
mod fields;
mod float;
mod oracles;

use problem_data::Matrix;
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

fn seeded(seed: u64) -> ChaCha8Rng {
    ChaCha8Rng::seed_from_u64(seed)
}

/// Small entries with many zeros, so that dependencies are common.
fn small_rows(random: &mut ChaCha8Rng) -> Vec<Vec<f64>> {
    let (rows, columns) = (random.random_range(1..7), random.random_range(1..10));
    let entries = [0.0, 0.0, 0.0, 0.0, 1.0, 1.0, -1.0, 2.0, 3.0, 0.5];
    (0..rows).map(|_| (0..columns).map(|_| *entries.choose(random).unwrap()).collect()).collect()
}

fn small_matrix(random: &mut ChaCha8Rng) -> Matrix {
    Matrix::from_rows(&small_rows(random)).unwrap()
}

fn all_columns(matrix: &Matrix) -> Vec<usize> {
    (0..matrix.columns()).collect()
}
