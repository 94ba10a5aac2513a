//! The LASSO, the elastic net and OMP against the coefficients of scikit-learn 1.9.1.
//!
//! For `m` rows, the l1 penalty `t` and the ridge `g`, they are those of
//! `ElasticNet(alpha=(t + 2g) / m, l1_ratio=t / (t + 2g), tol=1e-15)`. `OrthogonalMatchingPursuit` ran on columns of
//! length 1 after centring, and its coefficients were scaled back. An intercept of 0 means that none was fitted.

use problem_data::Matrix;
use sparse_approximation::{Fit, Goal, Method, System};

type Coefficients = &'static [(usize, f64)];

/// Rows, columns, l1 penalty, ridge, intercept and coefficients.
#[rustfmt::skip]
const ELASTIC_NETS: [(usize, usize, f64, f64, f64, Coefficients); 6] = [
    (20, 8, 9.0, 0.0, 0.0, &[(0, 0.03887057), (1, 0.49040003), (2, 1.21387296), (3, -1.22100334), (4, 0.02145103),
        (5, 0.12238787), (6, 0.12268187), (7, 0.25892120)]),
    (20, 8, 4.0, 0.0, 2.09965048, &[(0, 0.11479916), (1, 0.58024401), (2, 1.10206634), (3, -1.48716257), (4,
        -0.12788923), (5, 0.10442536), (6, 0.05107878)]),
    (20, 8, 12.0, 1.5, 2.23233209, &[(1, 0.44204046), (2, 0.99950035), (3, -0.91629480), (4, -0.13754139)]),
    (10, 16, 9.0, 0.0, 0.0, &[(1, 0.25882380), (2, 1.74883662), (8, 1.35331110), (10, -0.43271503), (11,
        -0.18786524), (14, -1.02459518)]),
    (10, 16, 4.0, 0.0, 2.79806024, &[(1, 1.26121905), (2, 1.10970941), (5, -0.32693106), (7, -0.04854615), (8,
        1.34776481), (11, -0.41075852), (12, -1.04234466), (14, -1.75544220)]),
    (10, 16, 12.0, 1.5, 1.50653692, &[(1, 0.18257316), (2, 1.32397203), (8, 0.94524147), (11, -0.30994517), (12,
        -0.06646379), (14, -0.81010680)]),
];

/// Rows, columns, intercept and coefficients.
const PURSUITS: [(usize, usize, f64, Coefficients); 4] = [
    (20, 8, 0.0, &[(2, 1.37249699), (3, -1.30520851), (6, 0.94593945)]),
    (20, 8, 1.79175637, &[(0, 0.27297222), (1, 0.62692273), (2, 1.17343539), (3, -1.82177825), (5, 0.16208878)]),
    (10, 16, 0.0, &[(2, 1.80762694), (8, 1.34089741), (14, -1.13734021)]),
    (10, 16, 2.60906774, &[(2, 2.04944044), (8, 1.42766178), (12, -0.88164378), (14, -1.29164187), (15, -1.10491777)]),
];

/// Correlated columns of unequal lengths.
fn system(rows: usize, columns: usize, intercept: f64) -> System {
    let entry = |i: usize, j: usize| {
        let residue = (7 * i * i + 13 * j * j + 5 * i * j * (j + 3) + 3 * i + j) % 31;
        (residue as f64 - 15.0) * (1 + j % 3) as f64 / 10.0 + (i % 4) as f64
    };
    let entries = (0..rows * columns).map(|at| entry(at % rows, at / rows)).collect();
    let a = Matrix::from_column_major(rows, columns, entries).unwrap();
    let b: Vec<f64> = (0..rows).map(|i| ((11 * i * i + 5 * i) % 17) as f64 - 4.0).collect();
    if intercept == 0.0 { System::new(&a, &b) } else { System::with_intercept(&a, &b) }.unwrap()
}

fn assert_matches(fit: &Fit, intercept: f64, expected: Coefficients, method: Method) {
    assert_eq!(fit.support, expected.iter().map(|term| term.0).collect::<Vec<_>>(), "{method:?}");
    let pairs = fit.values.iter().zip(expected.iter().map(|term| term.1)).chain([(&fit.intercept, intercept)]);
    for (found, expected) in pairs {
        assert!((found - expected).abs() < 1e-7, "{method:?} has {found} for {expected}");
    }
}

#[test]
fn every_lasso_solver_matches_scikit_learn() {
    for (rows, columns, penalty, ridge, intercept, expected) in ELASTIC_NETS {
        let system = system(rows, columns, intercept).ridge(ridge).unwrap();
        for &method in Method::ALL {
            if let Method::Lasso(solver) = method {
                assert_matches(&system.lasso(penalty, solver, &|| false).unwrap(), intercept, expected, method);
            }
        }
    }
}

#[test]
fn matching_pursuit_matches_scikit_learn() {
    for (rows, columns, intercept, expected) in PURSUITS {
        let (method, goal) = (Method::MatchingPursuit, Goal::Size(expected.len()));
        let fit = system(rows, columns, intercept).approximate(method, goal, &|| false).unwrap().unwrap();
        assert_matches(&fit, intercept, expected, method);
    }
}
