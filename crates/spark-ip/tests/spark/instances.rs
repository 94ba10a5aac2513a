//! Random instances, and their optimal supports by enumeration in plain fractions.

use matroid::{Echelon, NEVER, Vectors};
use problem_data::Matrix;
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

pub(crate) type Rows = Vec<Vec<f64>>;

pub(crate) fn seeded(seed: u64) -> ChaCha8Rng {
    ChaCha8Rng::seed_from_u64(seed)
}

pub(crate) fn matrix(rows: &[impl AsRef<[f64]>]) -> Matrix {
    Matrix::from_rows(rows).unwrap()
}

pub(crate) fn random_rows(random: &mut ChaCha8Rng, rows: usize, columns: usize, density: f64) -> Rows {
    let mut entry = || if random.random_bool(density) { *[1.0, 1.0, -1.0, 2.0].choose(random).unwrap() } else { 0.0 };
    (0..rows).map(|_| (0..columns).map(|_| entry()).collect()).collect()
}

pub(crate) fn block_diagonal(first: &Rows, second: &Rows) -> Rows {
    let (left, right) = (vec![0.0; first[0].len()], vec![0.0; second[0].len()]);
    let upper = first.iter().map(|row| [&row[..], &right].concat());
    upper.chain(second.iter().map(|row| [&left[..], row].concat())).collect()
}

/// Sparse or dense, sometimes with two blocks or a dependent row.
pub(crate) fn small_instance(random: &mut ChaCha8Rng) -> Rows {
    let density = *[0.35, 0.5, 0.7, 1.0].choose(random).unwrap();
    let mut rows = if random.random_bool(0.25) {
        block_diagonal(&random_rows(random, 3, 5, 0.85), &random_rows(random, 4, 6, 0.85))
    } else {
        let (rows, more) = (random.random_range(2..8), random.random_range(0..6));
        random_rows(random, rows, rows + more, density)
    };
    if random.random_bool(0.2) {
        rows.push(rows[0].iter().zip(&rows[1]).map(|(a, b)| a - b).collect());
    }
    rows
}

/// Usually a combination of some columns, and sometimes any vector.
pub(crate) fn target_for(rows: &Rows, random: &mut ChaCha8Rng) -> Vec<f64> {
    if random.random_bool(0.1) {
        return random_rows(random, 1, rows.len(), 0.6).remove(0);
    }
    let x = random_rows(random, 1, rows[0].len(), 0.5).remove(0);
    rows.iter().map(|row| row.iter().zip(&x).map(|(a, x)| a * x).sum()).collect()
}

/// Every smallest solution, in lexicographic order.
pub(crate) fn optimal_supports(a: &Matrix, target: Option<&[f64]>) -> Vec<Vec<usize>> {
    let n = a.columns();
    let column = target.map(|b| Matrix::from_column_major(b.len(), 1, b.to_vec()).unwrap());
    let whole = column.map_or(a.clone(), |b| a.with_column(&b).unwrap());
    let vectors = Vectors::rational(&whole, NEVER).unwrap();
    let is_solution = |set: &Vec<usize>| {
        let mut echelon = Echelon::new(&vectors);
        let independent = set.iter().all(|&j| echelon.push(j));
        if target.is_some() { independent && echelon.spans(n) } else { !independent }
    };
    let sets = |size| (0..1u32 << n).filter(move |mask| mask.count_ones() == size);
    let members = |mask: u32| (0..n).filter(|j| mask >> j & 1 == 1).collect();
    let mut by_size = (0..=n as u32).map(|size| sets(size).map(members).filter(is_solution).collect::<Vec<_>>());
    let mut supports = by_size.find(|supports| !supports.is_empty()).unwrap_or_default();
    supports.sort();
    supports
}
