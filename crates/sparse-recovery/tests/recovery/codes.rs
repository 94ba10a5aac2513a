//! Planted solutions on a parity-check matrix.

use bnc_engine::{Run, Settings, Status};
use problem_data::Matrix;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use sparse_recovery::{Method, Recovery, rounded_fit};

/// WRAN, a support of `size` columns, and b with its entries passed through `written`.
fn planted(size: usize, value: fn(&mut ChaCha8Rng) -> f64, written: fn(f64) -> f64) -> (Matrix, Vec<usize>, Vec<f64>) {
    let (a, mut random) = (generators::rate_half_code(16).unwrap(), ChaCha8Rng::seed_from_u64(size as u64));
    let mut support = rand::seq::index::sample(&mut random, a.columns(), size).into_vec();
    support.sort_unstable();
    let mut b = vec![0.0; a.rows()];
    for &column in &support {
        let value = value(&mut random);
        a.column(column).for_each(|(row, entry)| b[row] += entry * value);
    }
    (a, support, b.into_iter().map(written).collect())
}

fn real(random: &mut ChaCha8Rng) -> f64 {
    random.random_range(0.1..3.0) * if random.random() { 1.0 } else { -1.0 }
}

#[test]
fn value_classes_prove_a_planted_solution_without_a_start() {
    let (a, support, b) = planted(35, real, |value| value);
    let run = Run::new(Settings::new().threads(2).disable("heuristics"));
    let answer = Recovery::new(&a, &b).known_solution(support.clone()).solve(&run).unwrap();
    assert_eq!((answer.status, answer.method, &answer.support), (Status::Optimal, Some(Method::Classes), &support));
    assert!(answer.residual.unwrap() < 1e-12);
}

#[test]
fn an_integer_solution_gets_a_certificate() {
    let (a, support, b) = planted(25, |random| f64::from(random.random_range(1..100)), |value| value);
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("proof");
    let answer = Recovery::new(&a, &b).certificate(&path).solve(&Run::default()).unwrap();
    assert_eq!((answer.status, answer.tolerance, &answer.support), (Status::Optimal, None, &support));
    let b = Matrix::from_column_major(b.len(), 1, b).unwrap();
    assert_eq!(certificate::verify(std::fs::File::open(path).unwrap(), &a, Some(&b)).unwrap().optimum(), Some(25));
}

#[test]
fn rounded_data_are_noticed_and_the_tolerance_named_accepts_them() {
    let five_digits: fn(f64) -> f64 = |value| format!("{value:.4e}").parse().unwrap();
    let eight_digits: fn(f64) -> f64 = |value| format!("{value:.7e}").parse().unwrap();
    let mut random = ChaCha8Rng::seed_from_u64(4);
    for (digits, written) in [(5, five_digits), (8, eight_digits)] {
        let entries: Vec<f64> = (0..20 * 40).map(|_| real(&mut random)).collect();
        let b = (0..20).map(|row| written(entries[row] - 2.0 * entries[100 + row] + 0.7 * entries[300 + row]));
        let b = Matrix::from_column_major(20, 1, b.collect()).unwrap();
        let a = Matrix::from_column_major(20, 40, entries.into_iter().map(written).collect()).unwrap();
        let mut fit = rounded_fit(&a, &b, None, &Run::default()).unwrap();
        fit.support.sort_unstable();
        assert_eq!((fit.digits, &fit.support), (digits, &vec![0, 5, 15]));
        let answer = Recovery::new(&a, &b).tolerance(fit.tolerance).solve(&Run::default()).unwrap();
        assert_eq!((answer.status, &answer.support), (Status::Optimal, &fit.support));
        assert_eq!(rounded_fit(&a, &b, Some(1e-2), &Run::default()), None);
    }
}

#[test]
fn short_decimals_that_are_exact_raise_no_alarm() {
    let value = |random: &mut ChaCha8Rng| f64::from(random.random_range(1000..99_999)) / 1e4;
    let (a, _, b) = planted(20, value, |value| format!("{value:.4}").parse().unwrap());
    assert_eq!(rounded_fit(&a, &Matrix::from_column_major(b.len(), 1, b).unwrap(), None, &Run::default()), None);
}

#[test]
fn a_limit_leaves_a_solution_and_a_valid_bound() {
    let (a, _, b) = planted(70, real, |value| value);
    let run = Run::new(Settings::new().threads(1).node_limit(1).set("lp.root-rounds", 2.0).disable("reliability"));
    let answer = Recovery::new(&a, &b).solve(&run).unwrap();
    assert_eq!((answer.status, answer.unique), (Status::NodeLimit, None));
    assert!((40..70).contains(&answer.bound.unwrap()) && answer.residual.unwrap() < 1e-9);
}
