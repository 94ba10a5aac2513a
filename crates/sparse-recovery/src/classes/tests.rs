//! Every inequality against many solutions of small systems.

use dashu::rational::RBig;
use matroid::{Float, NEVER, Vectors};
use problem_data::Matrix;
use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::equation::Point;
use super::system::System;
use super::values::Numbers;

const ROWS: usize = 4;
const COLUMNS: usize = 8;

/// (A, b) with small entries, so that values coincide often.
fn joined(random: &mut ChaCha8Rng) -> Matrix {
    let x: Vec<f64> = (0..COLUMNS).map(|_| [0.0, 0.0, 1.0, 2.0, -3.0][random.random_range(0..5)]).collect();
    let rows = (0..ROWS).map(|_| {
        let mut row: Vec<f64> =
            (0..COLUMNS).map(|_| [0.0, 0.0, 0.0, 1.0, -1.0, 2.0][random.random_range(0..6)]).collect();
        row.push(row.iter().zip(&x).map(|(entry, value)| entry * value).sum());
        row
    });
    Matrix::from_rows(&rows.collect::<Vec<_>>()).unwrap()
}

/// Checks the rows and the cuts at random points against the solution on each subset of the columns. Returns the
/// numbers of class, cycle and mismatch cuts.
fn check<F: Numbers>(vectors: &Vectors<F>, random: &mut ChaCha8Rng) -> [usize; 3] {
    let system = System::new(vectors, false, NEVER).unwrap();
    let values = &system.values;
    let (mut rows, mut counts) = (system.model(false).rows().to_vec(), [0; 3]);
    for _ in 0..4 {
        let mut point = vec![0.0; values.variables()];
        let mut columns: Vec<usize> = (0..COLUMNS).collect();
        columns.shuffle(random);
        for &column in &columns[..2] {
            point[column] = random.random();
            values
                .of(column)
                .take(random.random_range(0..3))
                .next_back()
                .inspect(|&class| point[class] = point[column]);
        }
        let mut span = system.span(columns[..2].iter().copied(), NEVER).unwrap();
        let (point, separating) = (Point::new(values, &point), system.separating(&mut span, 9, NEVER));
        for equation in system.rows.iter().chain(system.pairs(NEVER)).chain(&separating) {
            let cuts = [
                equation.class_cut(values, &point, 1e-6),
                equation.cycle_cut(&point, 1e-6),
                equation.mismatch_cut(values, &point, 1e-6),
            ];
            counts.iter_mut().zip(&cuts).for_each(|(count, cut)| *count += usize::from(cut.is_some()));
            rows.extend(cuts.into_iter().flatten());
        }
    }
    for subset in (0..1u32 << COLUMNS).filter(|subset| subset.count_ones() as usize <= ROWS) {
        let columns = (0..COLUMNS).filter(|column| subset >> column & 1 == 1);
        if let Some(solution) = system.span(columns, NEVER).unwrap().express(COLUMNS) {
            let point = values.point_of(vectors.field(), &solution);
            assert_eq!(rows.iter().find(|row| row.violation(&point) > 0.0), None, "at {solution:?}");
        }
    }
    counts
}

#[test]
fn no_row_or_cut_removes_a_solution() {
    let (mut random, mut totals) = (ChaCha8Rng::seed_from_u64(1), [0; 3]);
    for _ in 0..100 {
        let matrix = joined(&mut random);
        let exact = check(&Vectors::rational(&matrix, NEVER).unwrap(), &mut random);
        let float = check(&Vectors::float(&matrix, Float::default(), NEVER).unwrap(), &mut random);
        (0..3).for_each(|kind| totals[kind] += exact[kind].min(float[kind]));
    }
    assert!(totals.iter().all(|&total| total > 100), "{totals:?}");
}

#[test]
fn values_that_differ_beyond_double_precision_stay_apart() {
    let nearly_one = RBig::ONE + RBig::from(10).pow(-30);
    let entries = [(0, 0, RBig::ONE), (1, 0, RBig::ONE), (0, 1, RBig::ONE), (1, 1, nearly_one)];
    let vectors = Vectors::rational(&Matrix::from_exact_triplets(2, 2, entries).unwrap(), NEVER).unwrap();
    assert_eq!(System::new(&vectors, false, NEVER).unwrap().values.of(0).len(), 2);
}

#[test]
fn values_within_the_tolerance_share_a_class() {
    let matrix = Matrix::from_rows(&[[1.0, 1.0], [1.0, 1.0 + 1e-10], [1.0, 1.001]]).unwrap();
    let vectors = Vectors::float(&matrix, Float::default(), NEVER).unwrap();
    assert_eq!(System::new(&vectors, false, NEVER).unwrap().values.of(0).len(), 2);
}
