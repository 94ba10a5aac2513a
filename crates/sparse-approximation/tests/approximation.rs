//! The heuristics against planted solutions, optimality conditions and degenerate data.

use generators::{Planting, Values, gaussian, rate_half_code};
use problem_data::Matrix;
use sparse_approximation::{Error, Fit, Goal, LassoSolver, Method, Stop, System};

const NEVER: Stop = &|| false;
const SOLVERS: [LassoSolver; 4] =
    [LassoSolver::Homotopy, LassoSolver::CoordinateDescent, LassoSolver::Fista, LassoSolver::Admm];

fn planted(a: &Matrix, planting: Planting) -> (Vec<usize>, Vec<f64>) {
    let planted = planting.plant(a).unwrap();
    (planted.solution.column(0).map(|(j, _)| j).collect(), planted.right_hand_side.to_dense())
}

fn residual(a: &Matrix, b: &[f64], fit: &Fit) -> Vec<f64> {
    let mut residual: Vec<f64> = b.iter().map(|value| value - fit.intercept).collect();
    for (&j, x) in fit.support.iter().zip(&fit.values) {
        a.column(j).for_each(|(i, entry)| residual[i] -= entry * x);
    }
    residual
}

fn norm(values: &[f64]) -> f64 {
    values.iter().map(|value| value * value).sum::<f64>().sqrt()
}

/// The negative gradient of the loss, and `x`, for each column.
fn descent(a: &Matrix, b: &[f64], ridge: f64, fit: &Fit) -> Vec<(f64, f64)> {
    let residual = residual(a, b, fit);
    let column = |j: usize| {
        let x = fit.support.binary_search(&j).map_or(0.0, |position| fit.values[position]);
        (a.column(j).map(|(i, entry)| entry * residual[i]).sum::<f64>() - 2.0 * ridge * x, x)
    };
    (0..a.columns()).map(column).collect()
}

fn assert_lasso_optimal(a: &Matrix, b: &[f64], ridge: f64, penalty: f64, fit: &Fit) {
    assert!(fit.is_finished);
    for (slope, x) in descent(a, b, ridge, fit) {
        let violation = if x == 0.0 { slope.abs() - penalty } else { (slope - penalty.copysign(x)).abs() };
        assert!(violation < 1e-7, "{violation}");
    }
}

#[test]
fn every_method_finds_an_easy_planted_solution_for_every_goal() {
    let a = gaussian(30, 50, 1).unwrap();
    let planting = Planting::new(4).values(Values::Integer).seed(2);
    let ((support, clean), (_, noisy)) = (planted(&a, planting.clone()), planted(&a, planting.noise(0.1)));
    for &method in Method::ALL {
        for (b, goal) in [
            (&clean, Goal::Within(0.0)),
            (&noisy, Goal::Within(1.0)),
            (&noisy, Goal::Size(4)),
            (&noisy, Goal::Penalty(1.0)),
        ] {
            let fit = System::new(&a, b).unwrap().approximate(method, goal, NEVER).unwrap().unwrap();
            assert_eq!(fit.support, support, "{method:?} {goal:?}");
            assert!((norm(&residual(&a, b, &fit)) - fit.residual).abs() < 1e-10);
        }
    }
}

#[test]
fn the_support_is_refitted_with_ridge_and_intercept() {
    let a = gaussian(20, 30, 3).unwrap();
    let b: Vec<f64> = planted(&a, Planting::new(5).noise(0.3)).1.iter().map(|value| value + 7.0).collect();
    let system = System::with_intercept(&a, &b).unwrap().ridge(0.4).unwrap();
    for &method in Method::ALL {
        let fit = system.approximate(method, Goal::Size(3), NEVER).unwrap().unwrap();
        assert_eq!(fit.support.len(), 3, "{method:?}");
        assert!(descent(&a, &b, 0.4, &fit).iter().all(|&(slope, x)| x == 0.0 || slope.abs() < 1e-9));
        assert!(residual(&a, &b, &fit).iter().sum::<f64>().abs() < 1e-9);
        assert!((fit.loss - fit.residual.powi(2) / 2.0 - 0.4 * norm(&fit.values).powi(2)).abs() < 1e-9);
    }
}

#[test]
fn every_lasso_solver_meets_the_optimality_conditions() {
    for (seed, a) in (0..).zip([gaussian(25, 10, 1), gaussian(12, 30, 2), rate_half_code(2)].map(Result::unwrap)) {
        let (_, b) = planted(&a, Planting::new(6).values(Values::Integer).seed(seed));
        for (ridge, penalty) in [(0.0, 2.0), (0.0, 0.1), (0.5, 0.3), (0.0, 1e6)] {
            let system = System::new(&a, &b).unwrap().ridge(ridge).unwrap();
            for solver in SOLVERS {
                println!("{seed} {ridge} {penalty} {solver:?}");
                assert_lasso_optimal(&a, &b, ridge, penalty, &system.lasso(penalty, solver, NEVER).unwrap());
            }
        }
    }
}

#[test]
fn the_homotopy_survives_simultaneous_events() {
    for seed in 0..200 {
        let a = rate_half_code(1 + seed as usize % 3).unwrap();
        let (_, b) = planted(&a, Planting::new(1 + seed as usize % 14).values(Values::Integer).seed(seed));
        let fit = System::new(&a, &b).unwrap().lasso(0.01, LassoSolver::Homotopy, NEVER).unwrap();
        assert_lasso_optimal(&a, &b, 0.0, 0.01, &fit);
    }
}

#[test]
fn denoising_ends_on_its_error_bound_at_a_lasso_solution() {
    let a = gaussian(15, 40, 4).unwrap();
    let (support, b) = planted(&a, Planting::new(3).seed(1));
    let system = System::new(&a, &b).unwrap();
    let fit = system.basis_pursuit_denoising(0.5, NEVER).unwrap().unwrap();
    assert!((fit.residual - 0.5).abs() < 1e-9);
    let penalty = descent(&a, &b, 0.0, &fit)[fit.support[0]].0.abs();
    assert_lasso_optimal(&a, &b, 0.0, penalty, &fit);
    assert_eq!(system.basis_pursuit_denoising(0.0, NEVER).unwrap().unwrap().support, support);
    assert!(system.basis_pursuit_denoising(norm(&b), NEVER).unwrap().unwrap().support.is_empty());
    let tall = System::new(&[1.0, 1.0], &[1.0, -1.0]).unwrap();
    assert_eq!(tall.basis_pursuit_denoising(1.0, NEVER), Ok(None));
}

#[test]
fn scaling_columns_does_not_change_the_support() {
    let a = gaussian(12, 20, 5).unwrap();
    let (_, b) = planted(&a, Planting::new(5).noise(0.2));
    let scaled = a.to_dense().iter().enumerate().map(|(at, value)| value * [1e8, 1.0, 1e-8][at / 12 % 3]).collect();
    let scaled = Matrix::from_column_major(12, 20, scaled).unwrap();
    for &method in Method::ALL {
        let [plain, scaled] = [&a, &scaled]
            .map(|a| System::new(a, &b).unwrap().approximate(method, Goal::Size(3), NEVER).unwrap().unwrap());
        assert_eq!(plain.support, scaled.support, "{method:?}");
    }
}

#[test]
fn degenerate_data_gets_the_right_answer() {
    // A zero, a constant, two equal, a nearly equal and an independent column.
    let a = Matrix::from_rows(&[
        [0.0, 1.0, 1.0, 1.0, 1.0, 0.0],
        [0.0, 1.0, 2.0, 2.0, 2.0 + 1e-12, 1.0],
        [0.0, 1.0, 4.0, 4.0, 4.0, 0.0],
        [0.0, 1.0, 8.0, 8.0, 8.0, 0.0],
        [0.0, 1.0, 8.0, 8.0, 8.0, 0.0],
    ])
    .unwrap();
    let (b, unreachable) = ([2.0, 9.0, 8.0, 16.0, 16.0], [2.0, 9.0, 8.0, 17.0, 15.0]);
    for &method in Method::ALL {
        let run = |system: Result<System, Error>, goal| system.unwrap().approximate(method, goal, NEVER).unwrap();
        let size = |system, goal| run(system, goal).map(|fit| fit.support.len());
        assert_eq!(size(System::new(&a, &b), Goal::Within(0.0)), Some(2), "{method:?}");
        assert_eq!(size(System::with_intercept(&a, &b), Goal::Size(99)), Some(2), "{method:?}");
        assert_eq!(size(System::new(&a, &b), Goal::Size(0)), Some(0));
        assert_eq!(size(System::new(&a, &b), Goal::Within(norm(&b))), Some(0));
        assert_eq!(size(System::new(&a, &b), Goal::Penalty(1e300)), Some(0));
        assert_eq!(size(System::new(&a, &unreachable), Goal::Within(1.0)), None);
        assert_eq!(size(System::new(&a, &unreachable), Goal::Within(0.0)), None);
        assert_eq!(size(System::new(&a, &[0.0; 5]), Goal::Penalty(0.0)), Some(0));
        assert_eq!(size(System::with_intercept(&a, &[3.0; 5]), Goal::Size(2)), Some(0));
        assert_eq!(size(System::new(&[0.0, 0.0], &[1.0, 2.0]), Goal::Size(1)), Some(0));
        let fit = run(System::new(&a, &unreachable), Goal::Penalty(0.0)).unwrap();
        assert!((fit.loss - 1.0).abs() < 1e-6, "{method:?} {fit:?}");
        let single = run(System::new(&[1e8, 2e8], &[2.0, 4.0]), Goal::Within(0.0)).unwrap();
        assert!((single.values[0] - 2e-8).abs() < 1e-20);
    }
    for solver in SOLVERS {
        assert_lasso_optimal(&a, &b, 0.0, 0.5, &System::new(&a, &b).unwrap().lasso(0.5, solver, NEVER).unwrap());
    }
}

#[test]
fn a_stopped_method_returns_what_it_has() {
    let a = gaussian(10, 20, 1).unwrap();
    let system = System::new(&a, &planted(&a, Planting::new(3)).1).unwrap();
    for &method in Method::ALL {
        let fit = system.approximate(method, Goal::Size(3), &|| true).unwrap().unwrap();
        assert!(fit.support.is_empty() && !fit.is_finished);
        assert_eq!(system.approximate(method, Goal::Within(0.0), &|| true), Ok(None));
    }
}

#[test]
fn bad_parameters_are_refused() {
    let system = System::new(&[1.0, 2.0], &[1.0, 2.0]).unwrap();
    assert_eq!(system.approximate(Method::Irls, Goal::Within(-1.0), NEVER), Err(Error::Parameter("error bound")));
    assert_eq!(system.lasso(f64::NAN, LassoSolver::Fista, NEVER), Err(Error::Parameter("l1 penalty")));
    assert_eq!(system.ridge(f64::INFINITY).err(), Some(Error::Parameter("ridge")));
    assert!(matches!(System::new(&[1.0, 2.0], &[1.0]), Err(Error::Data(_))));
}
