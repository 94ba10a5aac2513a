//! Whatever presolve and the method did, the certificate holds for the input as it was given.

use std::fs::File;

use problem_data::Matrix;
use rand::Rng;
use spark_ip::Spark;

use crate::instances::{matrix, optimal_supports, seeded, small_instance, target_for};
use crate::{METHODS, solve};

#[test]
fn the_checker_confirms_the_optimum_of_brute_force() {
    let (random, folder) = (&mut seeded(1), tempfile::tempdir().unwrap());
    let path = folder.path().join("proof");
    for method in METHODS.repeat(30) {
        let rows = small_instance(random);
        let (a, b) = (matrix(&rows), random.random_bool(0.5).then(|| target_for(&rows, random)));
        let answer = solve(b.iter().fold(Spark::new(&a), Spark::target).method(method).certificate(&path));

        let target = b.clone().map(|b| Matrix::from_column_major(b.len(), 1, b).unwrap());
        let verified = certificate::verify(File::open(&path).unwrap(), &a, target.as_ref()).unwrap();
        let optimum = optimal_supports(&a, b.as_deref()).first().map(Vec::len);
        assert_eq!((verified.optimum(), answer.objective), (optimum, optimum), "{method:?} {rows:?} {b:?}");
        assert_eq!(answer.certificate_bytes, Some(verified.bytes()));
    }
}
