use bnc_engine::{Run, Status};
use dashu::integer::IBig;
use matroid::Prime;
use problem_data::Matrix;
use rand::Rng;
use spark_ip::{Arithmetic, Formulation, Spark};

use crate::instances::{matrix, optimal_supports, random_rows, seeded};
use crate::{METHODS, one_thread, solve};

/// Modulo each of the first two primes, these matrices have many more dependencies than they really have.
#[test]
fn unlucky_primes_change_no_answer() {
    let modulus = IBig::from(Prime::first().modulus()) * Prime::first().next().modulus();
    let random = &mut seeded(1);
    for _ in 0..60 {
        let (rows, columns) = (random.random_range(3..6), random.random_range(6..9));
        let (low, high) = (random_rows(random, rows, columns, 0.45), random_rows(random, rows, columns, 0.2));
        let entry = |i: usize, j: usize| (i, j, (&modulus * high[i][j] as i64 + low[i][j] as i64).into());
        let a =
            Matrix::from_exact_triplets(rows, columns, (0..rows * columns).map(|k| entry(k % rows, k / rows))).unwrap();
        for b in [None, random_rows(random, 1, rows, 0.7).pop()] {
            let optimal = optimal_supports(&a, b.as_deref());
            for method in METHODS {
                let spark = || b.iter().fold(Spark::new(&a), Spark::target).method(method);
                assert_eq!(solve(spark().all(1000)).supports, optimal, "{method:?} {low:?} {high:?} {b:?}");
                assert_eq!(
                    solve(spark()).objective,
                    optimal.first().map(Vec::len),
                    "{method:?} {low:?} {high:?} {b:?}"
                );
            }
        }
    }
}

#[test]
fn a_decimal_means_that_decimal() {
    let a = matrix(&[[0.1, 0.2, 0.3], [0.7, 0.1, 0.8], [1.1, 2.2, 3.3]]);
    let values = solve(Spark::new(&a)).exact_values.unwrap();
    assert_eq!(values.iter().map(ToString::to_string).collect::<Vec<_>>(), ["1", "1", "-1"]);
}

/// The last column is the sum of the two before it, but the nearest `f64` values in the last row do not add up.
#[test]
fn entries_that_floating_point_cannot_hold_mislead_no_model() {
    let a = matrix(&[
        [1.0, 0.0, 0.0, 1.0, 2.0, 3.0],
        [0.0, 1.0, 0.0, 3.0, 5.0, 8.0],
        [0.0, 0.0, 1e-321, 6e-321, 11e-321, 17e-321],
    ]);
    for formulation in [Formulation::Ip, Formulation::Mip, Formulation::Compact] {
        assert_eq!(solve(Spark::new(&a).formulation(formulation).all(10)).supports, [[3, 4, 5]], "{formulation:?}");
    }
}

#[test]
fn the_tolerance_decides_and_a_close_call_is_reported() {
    let a = matrix(&[[1.0, 1.0, 3.0], [1.0, 1.000_000_01, -1.0]]);
    let exact = solve(Spark::new(&a));
    assert_eq!((exact.objective, exact.tolerance, exact.closest_call), (Some(3), None, None));
    let strict = solve(Spark::new(&a).arithmetic(Arithmetic::Float));
    assert_eq!((strict.objective, strict.closest_call.is_some()), (Some(3), true));
    let loose = solve(Spark::new(&a).tolerance(1e-4));
    assert_eq!((loose.status, loose.objective, loose.closest_call), (Status::Optimal, Some(2), None));
    assert!((1e-9..1e-8).contains(&loose.residual.unwrap()), "{loose:?}");
}

#[test]
fn options_that_clash_are_refused() {
    let a = matrix(&[[1.0, 2.0]]);
    let complaint = |spark: Spark| spark.solve(&Run::new(one_thread())).unwrap_err().to_string();
    assert!(complaint(Spark::new(&a).tolerance(f64::NAN)).contains("between 0 and 1"));
    assert!(complaint(Spark::new(&a).tolerance(1e-6).arithmetic(Arithmetic::Exact)).contains("no tolerance"));
    assert!(complaint(Spark::new(&a).tolerance(1e-6).certificate("unused")).contains("needs exact arithmetic"));
    assert!(complaint(Spark::new(&a).start([2])).contains("no column 2"));
    assert!(complaint(Spark::new(&a).all(0)).contains("at least 1"));
    assert!(complaint(Spark::new(&a).target(&a)).contains("one column"));
}
