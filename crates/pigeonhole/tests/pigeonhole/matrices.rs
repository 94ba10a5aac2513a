//! Test matrices, as lists of columns.

use problem_data::Matrix;
use rand::seq::{IndexedRandom, index};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

pub(crate) type Columns = Vec<Vec<f64>>;

pub(crate) fn random(seed: u64) -> ChaCha8Rng {
    ChaCha8Rng::seed_from_u64(seed)
}

pub(crate) fn matrix(columns: &Columns) -> Matrix {
    Matrix::from_column_major(columns[0].len(), columns.len(), columns.concat()).unwrap()
}

pub(crate) fn from_fn(rows: usize, columns: usize, mut entry: impl FnMut(usize, usize) -> f64) -> Columns {
    (0..columns).map(|j| (0..rows).map(|i| entry(i, j)).collect()).collect()
}

pub(crate) fn drawn(random: &mut ChaCha8Rng, rows: usize, columns: usize, entries: &[f64]) -> Columns {
    from_fn(rows, columns, |_, _| *entries.choose(random).unwrap())
}

/// Integers that are large enough for general position, and small enough for sums without rounding.
pub(crate) fn generic(random: &mut ChaCha8Rng, rows: usize, columns: usize) -> Columns {
    from_fn(rows, columns, |_, _| f64::from(random.random_range(-1_000_000..1_000_000)))
}

pub(crate) fn identity_and_hadamard(order: usize) -> Columns {
    let sign = |i: usize, j: usize| 1.0 - 2.0 * f64::from((i & j).count_ones() % 2);
    from_fn(order, 2 * order, |i, j| if j < order { f64::from(i == j) } else { sign(i, j - order) })
}

/// Appends a combination of random columns with these coefficients, and returns those columns.
pub(crate) fn plant(random: &mut ChaCha8Rng, columns: &mut Columns, coefficients: &[f64]) -> Vec<usize> {
    let mut support = index::sample(random, columns.len(), coefficients.len()).into_vec();
    let entry = |i: usize| support.iter().zip(coefficients).map(|(&j, x)| x * columns[j][i]).sum();
    columns.push((0..columns[0].len()).map(entry).collect());
    support.sort_unstable();
    support
}

/// A small matrix of one of several kinds, most of them full of dependencies.
pub(crate) fn small(seed: u64) -> Columns {
    let random = &mut random(seed);
    let (rows, columns) = (random.random_range(1..=9), random.random_range(2..=12));
    let mut matrix = match seed % 5 {
        0 => drawn(random, rows, columns, &[0.0, 0.0, 0.0, 1.0, 1.0, -1.0, 2.0]),
        1 => drawn(random, rows, columns, &[-1.0, 1.0]),
        2 => drawn(random, 8, 12, &[0.0, 1.0]),
        3 => drawn(random, 9, 12, &[-3.0, -2.0, -1.0, 0.0, 1.0, 2.0, 3.0]),
        // Half of the columns lie in a subspace, and the last rows are redundant.
        _ => from_fn(10, 12, |i, j| f64::from(i < 8 && (j % 2 == 0 || i < 4)) * f64::from(random.random_range(-4..5))),
    };
    let size = random.random_range(0..=matrix.len().min(6));
    let coefficients = drawn(random, size, 1, &[-1.0, 1.0, 2.0]).concat();
    plant(random, &mut matrix, &coefficients);
    matrix
}
