//! The solvers against brute force.

mod bases;
mod cospark;
mod diagnose;

use bnc_engine::{Run, Settings};
use matroid::{Echelon, NEVER, Prime, Vectors};
use problem_data::Matrix;
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

fn run() -> Run {
    Run::new(Settings::new().threads(1))
}

fn from_fn(rows: usize, columns: usize, mut entry: impl FnMut(usize, usize) -> f64) -> Matrix {
    let values = (0..rows * columns).map(|place| entry(place % rows, place / rows)).collect();
    Matrix::from_column_major(rows, columns, values).unwrap()
}

/// A matrix of small integers, often with dependent rows and with zero or parallel columns.
fn small(seed: u64) -> Matrix {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    let entries: &[f64] =
        [&[0.0, 0.0, 0.0, 1.0, 1.0, -1.0, 2.0][..], &[-1.0, 1.0], &[-2.0, -1.0, 0.0, 1.0, 3.0]][seed as usize % 3];
    from_fn(random.random_range(1..=6), random.random_range(1..=9), |_, _| *entries.choose(&mut random).unwrap())
}

fn uniform(seed: u64, rows: usize, columns: usize) -> Matrix {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    from_fn(rows, columns, |_, _| random.random_range(-1.0..1.0))
}

fn subsets(count: usize) -> impl Iterator<Item = Vec<usize>> {
    (0u32..1 << count).map(move |set| (0..count).filter(|j| set >> j & 1 == 1).collect())
}

fn complement(set: &[usize], count: usize) -> Vec<usize> {
    (0..count).filter(|j| !set.contains(j)).collect()
}

/// The rank of any set of columns. The minors of the test matrices are far below the prime.
fn ranks(matrix: &Matrix) -> impl Fn(&[usize]) -> usize + use<> {
    let vectors = Vectors::modular(matrix, Prime::first(), NEVER).unwrap();
    move |set| {
        let mut echelon = Echelon::new(&vectors);
        set.iter().filter(|&&j| echelon.push(j)).count()
    }
}

fn rank(matrix: &Matrix) -> usize {
    ranks(matrix)(&complement(&[], matrix.columns()))
}

fn times(matrix: &Matrix, x: impl IntoIterator<Item = (usize, f64)>) -> Vec<f64> {
    let mut product = vec![0.0; matrix.rows()];
    x.into_iter().for_each(|(j, x)| matrix.column(j).for_each(|(i, value)| product[i] += value * x));
    product
}
