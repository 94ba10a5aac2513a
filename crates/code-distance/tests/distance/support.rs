//! Codes, and brute force.

use bnc_engine::{Run, Settings};
use code_distance::{Distance, Method};
use problem_data::Matrix;
use rand::prelude::*;

pub(crate) const METHODS: [Method; 2] = [Method::Growth, Method::BrouwerZimmermann];

/// The generator polynomials of the Golay code and of the (63, 36) BCH code, with bit i for x^i.
pub(crate) const GOLAY: u64 = 0o5343;
pub(crate) const BCH_63_36: u64 = 0o1033500423;

pub(crate) fn one_thread() -> Settings {
    Settings::new().threads(1)
}

pub(crate) fn run() -> Run {
    Run::new(one_thread())
}

/// The matrix with these rows of bits.
pub(crate) fn matrix(rows: &[u64], length: usize) -> Matrix {
    let ones = |i: usize| support(rows[i]).into_iter().map(move |j| (i, j, 1.0));
    Matrix::from_triplets(rows.len(), length, (0..rows.len()).flat_map(ones)).unwrap()
}

pub(crate) fn support(word: u64) -> Vec<usize> {
    (0..64).filter(|place| word >> place & 1 == 1).collect()
}

/// The generator matrix of a cyclic code, with a parity bit after it if `extended`.
pub(crate) fn cyclic(polynomial: u64, length: usize, extended: bool) -> Matrix {
    let parity = u64::from(extended && polynomial.count_ones() % 2 == 1) << length;
    let rows: Vec<u64> = (0..length - polynomial.ilog2() as usize).map(|turn| polynomial << turn | parity).collect();
    matrix(&rows, length + usize::from(extended))
}

/// Rows of any density, often quasi-cyclic, with zero and repeated rows by chance. Returns them and their length.
pub(crate) fn small_rows(random: &mut impl Rng) -> (Vec<u64>, usize) {
    let block = *[1, 1, 3, 4, 5, 7].choose(random).unwrap();
    let length = block * random.random_range(1..=14 / block);
    let density = random.random_range(0.15..0.6);
    let mut rows = Vec::new();
    for _ in 0..random.random_range(1..=10 / block) {
        let ones: Vec<usize> = (0..length).filter(|_| random.random_bool(density)).collect();
        rows.extend(
            (0..block).map(|turn| ones.iter().map(|j| 1u64 << (j - j % block + (j + turn) % block)).sum::<u64>()),
        );
    }
    (rows, length)
}

pub(crate) fn distance(matrix: &Matrix, is_generator: bool) -> Distance<'_> {
    if is_generator { Distance::generator(matrix) } else { Distance::parity_check(matrix) }
}

/// The supports of all lightest nonzero words, in order.
pub(crate) fn brute_force(rows: &[u64], length: usize, is_generator: bool) -> Vec<Vec<usize>> {
    let sum = |choice: u64| support(choice).iter().fold(0, |sum, &row| sum ^ rows[row]);
    let mut words: Vec<u64> = match is_generator {
        true => (0..1 << rows.len()).map(sum).collect(),
        false => (0..1 << length).filter(|word| rows.iter().all(|row| (row & word).count_ones() % 2 == 0)).collect(),
    };
    words.retain(|&word| word != 0);
    let least = words.iter().map(|word| word.count_ones()).min();
    let mut supports: Vec<_> = words.into_iter().filter(|word| Some(word.count_ones()) == least).map(support).collect();
    supports.sort();
    supports.dedup();
    supports
}
