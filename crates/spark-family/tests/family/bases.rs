use bnc_engine::Status;
use matroid::{Float, Oracle};
use spark_family::{Arithmetic, BasisAnswer, SparsestBasis};

use crate::*;

/// The greedy scheme over all minimal supports, given the dimension of the vectors within a set, and one such vector.
fn greedy_sizes(
    length: usize,
    dimension: impl Fn(&[usize]) -> usize,
    vector: impl Fn(&[usize]) -> Vec<f64>,
) -> Vec<usize> {
    let is_minimal = |set: &Vec<usize>| {
        dimension(set) == 1 && (0..set.len()).all(|skip| dimension(&[&set[..skip], &set[skip + 1..]].concat()) == 0)
    };
    let mut supports: Vec<_> = subsets(length).filter(is_minimal).collect();
    supports.sort_by_key(Vec::len);
    let vectors: Vec<_> = supports.iter().map(|support| vector(support)).collect();
    let all = Vectors::float(&from_fn(length, vectors.len(), |i, j| vectors[j][i]), Float::default(), NEVER).unwrap();
    all.basis(&complement(&[], vectors.len()), NEVER).unwrap().into_iter().map(|j| supports[j].len()).collect()
}

/// The sizes of a sparsest basis of the nullspace, by the greedy scheme over all circuits.
fn nullspace_sizes(a: &Matrix) -> Vec<usize> {
    let (rank, exact) = (ranks(a), matroid::Exact::new(a, NEVER).unwrap());
    let vector = |circuit: &[usize]| {
        let mut dense = vec![0.0; a.columns()];
        exact.null_vector(circuit, NEVER).unwrap().unwrap().iter().for_each(|(j, x)| dense[*j] = x.to_f64().value());
        dense
    };
    greedy_sizes(a.columns(), |set| set.len() - rank(set), vector)
}

/// Asserts that the answer's basis is independent, has the sizes given, and is orthogonal to the rows of `checks`.
fn assert_basis(answer: &BasisAnswer, columns: &Matrix, checks: &Matrix) {
    assert_eq!(columns.columns(), checks.columns() - rank(checks));
    let vectors = Vectors::float(columns, Float::default(), NEVER).unwrap();
    assert_eq!(vectors.rank(&complement(&[], columns.columns()), NEVER), Ok(columns.columns()));
    for j in 0..columns.columns() {
        assert_eq!(columns.column(j).count(), answer.sizes[j]);
        assert!(times(checks, columns.column(j)).iter().all(|sum| sum.abs() < 1e-7));
    }
    assert_eq!(answer.objective, Some(columns.nonzeros()));
}

#[test]
fn both_bases_agree_with_the_greedy_scheme_over_all_circuits() {
    for seed in 0..90 {
        let a = small(seed);
        let exact = SparsestBasis::of_nullspace(&a).solve(&run()).unwrap();
        let complement = exact.basis.unwrap().transposed();
        let (null_sizes, row_sizes) = (nullspace_sizes(&a), nullspace_sizes(&complement));
        for arithmetic in [Arithmetic::Exact, Arithmetic::Float] {
            let answer = SparsestBasis::of_nullspace(&a).arithmetic(arithmetic).solve(&run()).unwrap();
            assert_eq!((answer.status, &answer.sizes), (Status::Optimal, &null_sizes), "seed {seed}, {arithmetic:?}");
            assert_basis(&answer, answer.basis.as_ref().unwrap(), &a);

            let answer = SparsestBasis::of_row_space(&a).arithmetic(arithmetic).solve(&run()).unwrap();
            assert_eq!((answer.status, &answer.sizes), (Status::Optimal, &row_sizes), "seed {seed}, {arithmetic:?}");
            assert_basis(&answer, &answer.basis.as_ref().unwrap().transposed(), &complement);
            assert_eq!(answer.objective, Some(answer.bound));
        }
    }
}

/// The incidence matrix of a square grid, whose shortest cycle basis is its cells.
fn grid(side: usize) -> Matrix {
    let across = (0..side * side).filter(|v| v % side + 1 < side).map(|v| (v, v + 1));
    let edges: Vec<_> = across.chain((0..side * (side - 1)).map(|v| (v, v + side))).collect();
    from_fn(side * side, edges.len(), |v, e| f64::from(v == edges[e].0) - f64::from(v == edges[e].1))
}

#[test]
fn a_limit_leaves_a_basis_and_a_valid_bound() {
    let a = grid(6);
    let mut run = Run::new(Settings::new().threads(1).node_limit(1));
    let mut stops = 0;
    let answer = loop {
        let answer = SparsestBasis::of_nullspace(&a).solve(&run).unwrap();
        assert_basis(&answer, answer.basis.as_ref().unwrap(), &a);
        if answer.status != Status::NodeLimit {
            break answer;
        }
        assert!(answer.bound <= 100 && answer.objective > Some(answer.bound));
        stops += 1;
        run = Run::new(Settings::new().threads(1).node_limit(20 * stops)).resuming(run.checkpoint());
    };
    assert!(stops > 0);
    assert_eq!((answer.status, answer.sizes), (Status::Optimal, vec![4; 25]));
}

#[test]
fn sparsification_undoes_a_mixing_of_the_rows_in_floating_point() {
    let (sparse, mixing) = (grid(3).select_rows(&[0, 1, 2, 3, 5, 6, 7, 8]), uniform(1, 8, 8));
    let mixed = from_fn(8, 12, |i, j| times(&mixing, sparse.column(j))[i] * 10f64.powi(j as i32 - 6));
    let answer = SparsestBasis::of_row_space(&mixed).solve(&run()).unwrap();
    assert_eq!((answer.status, answer.tolerance), (Status::Optimal, Some(1e-9)));
    assert_eq!(answer.sizes, [2, 2, 2, 2, 3, 3, 3, 3]);
}
