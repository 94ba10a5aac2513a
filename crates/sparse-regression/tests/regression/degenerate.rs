//! Inputs at the edges: the answer is right, finite and quick.

use bnc_engine::{Run, Status};
use problem_data::{Matrix, Restrictions};
use sparse_regression::{Goal, Regression};

use crate::agreement::{assert_optimal, methods};
use crate::brute_force::BruteForce;
use crate::instance::{Instance, combine, dot, noise, one_thread, seeded};

#[test]
fn extreme_sizes_prices_and_errors() {
    let random = &mut seeded(1);
    let mut zero_response = Instance::correlated(random, 5, 4);
    zero_response.response.fill(0.0);
    let useless =
        Instance { columns: vec![vec![0.0; 3], vec![0.1; 3]], response: vec![1.0, 2.0, 4.0], ..Instance::default() };
    let shapes =
        [(6, 1), (1, 1), (1, 4), (9, 5), (4, 7)].map(|(rows, count)| Instance::correlated(random, rows, count));
    for instance in shapes.into_iter().chain([zero_response, useless]) {
        for (ridge, intercept) in [(0.0, false), (0.0, true), (0.5, true)] {
            let instance = Instance { ridge, intercept, ..instance.clone() };
            let (brute_force, length) =
                (BruteForce::new(&instance), dot(&instance.response, &instance.response).sqrt());
            let sizes = [0.0, 1.0, 50.0].map(Goal::Size).into_iter().chain([0, 50].map(Goal::Path));
            let goals = sizes.chain([0.0, 1e9].map(Goal::Penalty)).chain([0.0, 1e-3, length, 1e9].map(Goal::Within));
            for goal in goals {
                for settings in &methods()[..3] {
                    assert_optimal(&instance, &brute_force, goal, &instance.solve(goal, settings.clone()), "");
                }
            }
        }
    }
}

#[test]
fn rescaling_columns_or_the_response_keeps_the_support() {
    let instance = Instance { intercept: true, ..Instance::correlated(&mut seeded(2), 30, 14) };
    for size in [1.0, 3.0, 6.0] {
        let expected = instance.solve(Goal::Size(size), one_thread()).model.unwrap();
        for factor in [1e-20, 1.0, 1e20] {
            let mut scaled = instance.clone();
            for (j, column) in scaled.columns.iter_mut().enumerate() {
                column.iter_mut().for_each(|entry| *entry *= [1e8, 1.0, 1e-8][j % 3]);
            }
            scaled.response.iter_mut().for_each(|entry| *entry *= factor);
            for settings in methods() {
                let answer = scaled.solve(Goal::Size(size), settings);
                let model = answer.model.unwrap();
                assert_eq!((answer.status, &model.support), (Status::Optimal, &expected.support));
                assert!((model.rss / factor / factor / expected.rss - 1.0).abs() < 1e-9);
            }
        }
    }
}

#[test]
fn ridge_on_columns_of_very_different_scales() {
    for seed in 0..4 {
        let mut instance = Instance { ridge: 0.5, ..Instance::correlated(&mut seeded(seed), 12, 8) };
        for (j, column) in instance.columns.iter_mut().enumerate() {
            column.iter_mut().for_each(|entry| *entry *= [1e8, 1.0, 1e-8, 1.0][j % 4]);
        }
        let brute_force = BruteForce::new(&instance);
        for goal in [Goal::Size(4.0), Goal::Penalty(0.1)] {
            for settings in methods() {
                assert_optimal(&instance, &brute_force, goal, &instance.solve(goal, settings), "");
            }
        }
    }
}

/// Two columns differ by a tiny multiple of the direction that the response lies in. Together they fit as
/// well as that direction does, which the normal equations cannot see.
#[test]
fn the_difference_of_nearly_collinear_columns_is_found() {
    for (seed, rows) in [(3, 25), (4, 9)] {
        for distance in [1e-4, 1e-6, 1e-8, 1e-9] {
            let random = &mut seeded(seed);
            let mut plain = Instance::correlated(random, rows, 11);
            plain.response = combine(&plain.columns[10], 0.01, &noise(random, rows));
            let mut near = plain.clone();
            near.columns[10] = combine(&plain.columns[4], distance, &plain.columns[10]);
            plain.restrictions = Restrictions::new().force_in([4, 10]);
            let brute_force = BruteForce::new(&plain);
            for size in [2.0, 3.0, 5.0] {
                let optimum = brute_force.optimum(Goal::Size(size)).unwrap();
                for settings in methods() {
                    let answer = near.solve(Goal::Size(size), settings);
                    assert_eq!(answer.status, Status::Optimal, "{distance} {size}");
                    assert!(
                        (answer.objective.unwrap() / optimum - 1.0).abs() < 1e-4,
                        "{distance} {optimum}: {answer:?}"
                    );
                }
            }
        }
    }
}

/// Each of these has astronomically many optimal selections, and must be closed without listing them.
#[test]
fn ties_do_not_stall_the_search() {
    let random = &mut seeded(5);
    let wide = Instance { intercept: true, ..Instance::correlated(random, 20, 120) };
    let mut low_rank = Instance::correlated(random, 30, 8);
    for _ in 0..70 {
        let mix = low_rank.columns[..8].iter().zip(noise(random, 8));
        low_rank.columns.push(mix.fold(vec![0.0; 30], |sum, (column, factor)| combine(&sum, factor, column)));
    }
    let mut exact = Instance::correlated(random, 40, 120);
    exact.response = combine(&exact.columns[7], -2.0, &exact.columns[90]);
    let limited = || one_thread().node_limit(20_000);
    for (instance, size) in [(&wide, 19.0), (&wide, 500.0), (&low_rank, 8.0), (&low_rank, 20.0), (&exact, 12.0)] {
        assert_eq!(instance.solve(Goal::Size(size), limited()).status, Status::Optimal, "{size}");
    }
    assert_eq!(low_rank.solve(Goal::Within(1e-3), limited()).status, Status::Infeasible);
    for settings in [limited(), limited().disable("heuristics")] {
        assert_eq!(exact.solve(Goal::Within(1e-6), settings).model.unwrap().support, [7, 90]);
    }
}

#[test]
fn the_criteria_count_the_intercept() {
    let instance =
        Instance { columns: vec![vec![0.0, 1.0, 2.0, 3.0]], response: vec![1.0, 2.0, 4.0, 3.0], ..Instance::default() };
    let model = Instance { intercept: true, ..instance }.solve(Goal::Size(1.0), one_thread()).model.unwrap();
    let fit = 4.0 * 0.45f64.ln();
    let found = [model.values[0], model.intercept.unwrap(), model.rss, model.aic().unwrap(), model.bic().unwrap()];
    for (found, expected) in found.into_iter().zip([0.8, 1.3, 1.8, fit + 4.0, fit + 2.0 * 4f64.ln()]) {
        assert!((found - expected).abs() < 1e-12, "{found} is not {expected}");
    }
}

#[test]
fn bad_input_is_refused() {
    let matrix = Matrix::from_rows(&[[1.0, 1e200], [2.0, 0.0]]).unwrap();
    let new = |goal| Regression::new(&matrix, &[1.0, 2.0], goal);
    for (regression, words) in [
        (new(Goal::Size(-1.0)), "the size limit must"),
        (new(Goal::Penalty(f64::NAN)), "lambda must"),
        (new(Goal::Within(1.0)).ridge(f64::INFINITY), "the ridge must"),
        (new(Goal::Size(1.0)).tolerance(0.0), "the tolerance must"),
        (new(Goal::Size(1.0)), "column 2 has a norm outside"),
        (Regression::new(&matrix, &[1.0], Goal::Size(1.0)), "the matrix has 2 rows"),
        (Regression::new(&matrix, &[1.0, f64::NAN], Goal::Size(1.0)), "NaN"),
    ] {
        let message = regression.solve(&Run::default()).unwrap_err().to_string();
        assert!(message.contains(words), "{message}");
    }
}
