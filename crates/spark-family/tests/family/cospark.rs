use bnc_engine::Status;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use spark_family::{Arithmetic, Cospark, Method, SparsestBasis};
use spark_ip::Spark;

use crate::*;

/// The smallest sets of rows without which the columns are dependent.
fn optimal_supports(a: &Matrix) -> Vec<Vec<usize>> {
    let rank = ranks(&a.transposed());
    let mut sets: Vec<_> = subsets(a.rows()).filter(|set| rank(&complement(set, a.rows())) < a.columns()).collect();
    let size = sets.iter().map(Vec::len).min();
    sets.retain(|set| Some(set.len()) == size);
    sets.sort();
    sets
}

#[test]
fn supports_and_vectors_agree_with_brute_force() {
    for (seed, arithmetic) in (0..120).flat_map(|seed| [(seed, Arithmetic::Exact), (seed, Arithmetic::Float)]) {
        let a = small(seed).transposed();
        let answer = Cospark::new(&a).arithmetic(arithmetic).all(1000).solve(&run()).unwrap();
        let image = &answer.image;
        assert_eq!((image.status, &image.supports), (Status::Optimal, &optimal_supports(&a)), "seed {seed}");
        assert_eq!(answer.exact_x.is_some(), arithmetic == Arithmetic::Exact);
        assert!(answer.x.len() == a.columns() && answer.x.iter().any(|&x| x != 0.0), "seed {seed}");
        let mut product = times(&a, answer.x.iter().copied().enumerate());
        image.support.iter().zip(&image.values).for_each(|(&i, value)| product[i] -= value);
        assert!(product.iter().all(|rest| rest.abs() < 1e-9), "seed {seed}: {product:?}");
    }
}

#[test]
fn certificates_are_accepted() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("proof");
    for seed in 0..60 {
        let a = small(seed).transposed();
        let method = [Method::Auto, Method::Growth, Method::Pigeonhole, Method::Lp][seed as usize % 4];
        let answer = Cospark::new(&a).method(method).certificate(&path).solve(&run()).unwrap();
        let verified = certificate::verify(std::fs::File::open(&path).unwrap(), &a, None).unwrap();
        assert_eq!((verified.problem(), verified.optimum()), (certificate::Problem::Cospark, answer.image.objective));
        if method == Method::Pigeonhole && verified.optimum() > Some(2) {
            assert_eq!(verified.method(), Some(certificate::Method::Blocks));
        }
    }
    let refusal = Cospark::new(&small(0)).tolerance(1e-6).certificate(&path).solve(&run()).unwrap_err();
    assert!(refusal.to_string().contains("needs exact arithmetic"));
}

#[test]
fn a_generic_x_can_only_cancel_one_row_fewer_than_it_has_entries() {
    assert_eq!(Cospark::new(&uniform(0, 24, 4)).solve(&run()).unwrap().image.objective, Some(21));
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 96, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn the_spark_is_the_cospark_of_a_nullspace_basis(rows in 1..6usize, entries in prop::collection::vec(-2..3, 10..50)) {
        let a = from_fn(rows, (entries.len() / rows).min(10), |i, j| f64::from(entries[j * rows + i]));
        let basis = SparsestBasis::of_nullspace(&a).solve(&run()).unwrap().basis.unwrap();
        let (spark, cospark) = (Spark::new(&a).all(500).solve(&run()).unwrap(), Cospark::new(&basis).all(500).solve(&run()).unwrap());
        prop_assert_eq!((spark.status, spark.supports), (cospark.image.status, cospark.image.supports));
    }
}
