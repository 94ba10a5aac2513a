//! Inputs on which tolerances and big-M models go wrong.

use bnc_engine::{Run, Settings, Status};
use constrained_recovery::{ConstrainedRecovery, Norm};
use problem_data::{Matrix, Restrictions};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::{column, run};

const NORMS: [Norm; 3] = [Norm::One, Norm::Infinity, Norm::Dantzig];

/// The optimum, which must be proven and the same in both arithmetics. `None` is infeasible.
fn optimum<const N: usize>(a: &[[f64; N]], b: &[f64], norm: Norm, delta: f64) -> Option<f64> {
    let (a, b) = (Matrix::from_rows(a).unwrap(), column(b));
    let problem = ConstrainedRecovery::new(&a, &b).within(norm, delta);
    let [float, exact] =
        [Some(1e-9), None].map(|tolerance| problem.clone().tolerance(tolerance).solve(&run()).unwrap());
    assert!(float.status.is_proven() && float.x.iter().all(|value| value.is_finite()));
    assert_eq!((float.status, float.objective), (exact.status, exact.objective), "{norm:?}");
    float.objective
}

#[test]
fn zero_constant_duplicate_and_single_columns() {
    let a = [[0.0, 1.0, 1.0, 1.0], [0.0, 1.0, 2.0, 2.0], [0.0, 1.0, 3.0, 3.0]];
    for norm in NORMS {
        assert_eq!(optimum(&a, &[3.0, 5.0, 7.0], norm, 0.01), Some(2.0));
        assert_eq!(optimum(&a, &[2.0, 4.0, 6.001], norm, 0.01), Some(1.0));
        assert_eq!(optimum(&a, &[0.0; 3], norm, 0.0), Some(0.0));
        assert_eq!(optimum(&[[2.0], [4.0]], &[1.0, 2.0], norm, 0.0), Some(1.0));
    }
}

#[test]
fn errors_that_need_no_column_or_that_none_can_reach() {
    let (a, b) = ([[1.0], [1.0]], [1.0, 3.0]);
    for (norm, size_of_b) in [(Norm::One, 4.0), (Norm::Infinity, 3.0), (Norm::Dantzig, 4.0)] {
        assert_eq!(optimum(&a, &b, norm, size_of_b), Some(0.0));
        assert_eq!(optimum(&a, &b, norm, 1e300), Some(0.0));
        assert_eq!(optimum(&a, &b, norm, size_of_b - 1e-6), Some(1.0));
    }
    assert_eq!(NORMS.map(|norm| optimum(&a, &b, norm, 0.999)), [None, None, Some(1.0)]);
    assert_eq!(optimum(&[[0.0], [0.0]], &b, Norm::Infinity, 1.0), None);
}

#[test]
fn nearly_collinear_columns_and_huge_coefficients() {
    for gap in [1e-4, 1e-6, 1e-8] {
        let a = [[1.0, 1.0, 1.0, 0.0, 0.0], [1.0, 1.0 + gap, 0.0, 1.0, 0.0], [1.0, 1.0 + 2.0 * gap, 0.0, 0.0, 1.0]];
        for norm in [Norm::One, Norm::Infinity] {
            assert_eq!(optimum(&a.map(|row| [row[0], row[1]]), &[1.0, 2.0, 3.0], norm, 0.01), Some(2.0), "{gap}");
            assert_eq!(optimum(&a, &[1.0, 2.0, 3.0], norm, 0.01), Some(2.0), "{gap}");
        }
    }
    assert_eq!(optimum(&[[1.0, 0.0, 1e-12], [0.0, 1.0, 1e-12]], &[1.0, 1.0], Norm::One, 0.1), Some(1.0));
    let identity = [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]];
    assert_eq!(optimum(&identity, &[1e9, 1.0, 1e-9], Norm::Infinity, 0.0), Some(3.0));
}

fn planted(seed: u64) -> ([[f64; 16]; 9], [f64; 9]) {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    let a: [[f64; 16]; 9] = std::array::from_fn(|_| std::array::from_fn(|_| random.random_range(-1.0..1.0)));
    (a, a.map(|row| row[1] - 2.0 * row[6] + 1.5 * row[11] + random.random_range(-1e-3..1e-3)))
}

#[test]
fn columns_scaled_by_1e8() {
    for seed in 0..4 {
        let (a, b) = planted(seed);
        let scaled = a.map(|row| std::array::from_fn::<_, 16, _>(|j| row[j] * [1e-8, 1e8, 1.0][j % 3]));
        for norm in [Norm::One, Norm::Infinity] {
            assert_eq!(optimum(&scaled, &b, norm, 0.01), Some(3.0));
            assert_eq!(optimum(&a, &b.map(|entry| entry * 1e-12), norm, 1e-14), Some(3.0));
        }
    }
}

#[test]
fn loosely_connected_blocks_have_their_own_scales() {
    for link in [0.0, 1.0] {
        let mut a: [[f64; 800]; 2] = std::array::from_fn(|i| std::array::from_fn(|j| f64::from(j / 400 == i)));
        a[0][799] = link;
        assert_eq!(optimum(&a, &[1e12, 1e-12], Norm::Infinity, 0.0), Some(2.0));
    }
}

#[test]
fn an_exact_fit_to_exact_data_is_exact() {
    let a = Matrix::from_rows(&[[3.0, 0.0, 1.0], [0.0, 3.0, 1.00000000001]]).unwrap();
    let b = column(&[1.0, 1.0]);
    let problem = ConstrainedRecovery::new(&a, &b).restrictions(Restrictions::new().nonnegative(true));
    let exact = problem.clone().all(10).solve(&run()).unwrap();
    assert_eq!((exact.tolerance, exact.supports), (None, vec![vec![0, 1], vec![0, 2]]));
    assert_eq!(problem.tolerance(Some(1e-9)).solve(&run()).unwrap().support, [2]);
}

#[test]
fn exact_arithmetic_sees_a_dependency_below_rounding_error() {
    // Only the first two columns reach b, with coefficients of 1e20. As floats they are equal.
    let entries = [(0, 0, "1"), (1, 0, "1"), (0, 1, "1"), (1, 1, "1.00000000000000000001")];
    let exact = |text: &str| problem_data::Number::parse(text.as_bytes()).unwrap().to_rational();
    let a = Matrix::from_exact_triplets(2, 2, entries.map(|(i, j, text)| (i, j, exact(text)))).unwrap();
    let b = column(&[1.0, 2.0]);
    let answer = ConstrainedRecovery::new(&a, &b).solve(&run()).unwrap();
    assert_eq!((answer.status, &answer.exact_values.unwrap()[1]), (Status::Optimal, &exact("1e20")));
}

#[test]
fn limits_leave_a_valid_bound() {
    let (a, b) = planted(0);
    let (a, b) = (Matrix::from_rows(&a).unwrap(), column(&b));
    let solve = |settings| ConstrainedRecovery::new(&a, &b).within(Norm::One, 0.01).solve(&Run::new(settings)).unwrap();
    let early = solve(Settings::new().time_limit(1e-9));
    assert_eq!((early.status, early.bound), (Status::TimeLimit, 0.0));
    let short = solve(Settings::new().node_limit(1).disable("heuristics").set("conflict-search.depth", 1e9));
    assert!(short.status == Status::NodeLimit && short.bound <= 3.0);
    assert_eq!(short.objective, Some(short.support.len() as f64));
}

#[test]
fn bad_input_is_named() {
    let (a, b) = (Matrix::from_rows(&[[1.0, 2.0]]).unwrap(), column(&[1.0]));
    let (problem, long) = (ConstrainedRecovery::new(&a, &b), column(&[1.0, 2.0]));
    for (problem, words) in [
        (ConstrainedRecovery::new(&a, &long), "the right-hand side is 2 x 1"),
        (problem.clone().analysis(&long), "the analysis operator has 1"),
        (problem.clone().within(Norm::One, f64::NAN), "delta must be finite"),
        (problem.clone().tolerance(Some(0.0)), "the tolerance must lie"),
        (problem.restrictions(Restrictions::new().force_in([2])), "column 3 is forced"),
    ] {
        let error = problem.solve(&run()).unwrap_err();
        assert!(error.is_bad_input() && error.to_string().contains(words), "{error}");
    }
}
