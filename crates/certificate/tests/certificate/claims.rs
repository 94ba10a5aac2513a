//! True claims of each problem are accepted, and false ones are rejected for the right reason.

use certificate::{Claim, Input, Method, Problem, Rejection, verify};
use problem_data::Matrix;

use crate::{matrix, written};

fn optimum(support: &[usize]) -> Claim {
    Claim::optimum(support, Method::Exhaustive)
}

fn judge(input: Input<'_>, claim: &Claim, a: &Matrix, b: Option<&Matrix>) -> Result<Option<usize>, Rejection> {
    verify(&written(&input, claim)[..], a, b).map(|verified| verified.optimum())
}

#[test]
fn spark_in_both_fields() {
    let a = matrix(&[[1, 1, 0, 2], [0, 1, 1, 3], [1, 0, 1, 7]]);
    let real = |claim| judge(Input::spark(&a), &claim, &a, None);
    assert_eq!(real(optimum(&[0, 1, 2, 3])), Ok(Some(4)));
    assert_eq!(real(optimum(&[0, 1, 2])), Err(Rejection::FalseWitness));
    assert_eq!(real(optimum(&[])), Err(Rejection::FalseWitness));
    assert_eq!(real(Claim::infeasible()), Err(Rejection::Feasible));

    let binary = |claim| judge(Input::binary_spark(&a), &claim, &a, None);
    assert_eq!(binary(optimum(&[2, 3])), Ok(Some(2)));
    assert_eq!(binary(optimum(&[0, 1, 2])), Err(Rejection::SmallerSolution(vec![2, 3])));

    let halves = Matrix::from_rows(&[[0.5, 0.5]]).unwrap();
    assert_eq!(judge(Input::binary_spark(&halves), &optimum(&[0, 1]), &halves, None), Err(Rejection::NotBinary));
}

#[test]
fn decimals_are_taken_at_their_word() {
    let a = Matrix::from_rows(&[[0.1, 0.2, 0.3], [0.7, 0.1, 0.8], [1.1, 2.2, 3.3]]).unwrap();
    assert_eq!(judge(Input::spark(&a), &optimum(&[0, 1, 2]), &a, None), Ok(Some(3)));
}

#[test]
fn independent_columns() {
    let a = matrix(&[[1, 1], [1, -1]]);
    assert_eq!(judge(Input::spark(&a), &Claim::infeasible(), &a, None), Ok(None));
    assert_eq!(judge(Input::binary_spark(&a), &Claim::infeasible(), &a, None), Err(Rejection::Feasible));
}

#[test]
fn recovery() {
    let a = matrix(&[[1, 0, 2], [0, 1, 2], [0, 0, 0]]);
    let judge = |b: [i32; 3], claim| {
        let b = matrix(&b.map(|entry| [entry]));
        judge(Input::recovery(&a, &b), &claim, &a, Some(&b))
    };
    assert_eq!(judge([1, 1, 0], optimum(&[2])), Ok(Some(1)));
    assert_eq!(judge([1, 1, 0], optimum(&[0, 1])), Err(Rejection::SmallerSolution(vec![2])));
    assert_eq!(judge([1, 2, 0], optimum(&[2])), Err(Rejection::FalseWitness));
    assert_eq!(judge([1, 2, 0], Claim::infeasible()), Err(Rejection::Feasible));
    assert_eq!(judge([1, 1, 1], Claim::infeasible()), Ok(None));
    assert_eq!(judge([0, 0, 0], optimum(&[])), Ok(Some(0)));
    assert_eq!(judge([0, 0, 0], optimum(&[0])), Err(Rejection::SmallerSolution(vec![])));
}

#[test]
fn cospark() {
    let a = matrix(&[[1, 0], [0, 1], [1, 1]]);
    let cospark = |support, check| judge(Input::cospark(&a), &optimum(support).with_parity_check(&check), &a, None);
    assert_eq!(cospark(&[0, 2], matrix(&[[1, 1, -1]])), Ok(Some(2)));
    assert_eq!(cospark(&[0], matrix(&[[1, 1, -1]])), Err(Rejection::FalseWitness));
    assert_eq!(cospark(&[0, 1, 2], matrix(&[[1, 1, -1], [1, 2, 3]])), Err(Rejection::FalseParityCheck(1)));

    // Dependent columns give Ax = 0, which the spark of the parity checks does not see.
    let a = matrix(&[[1, 1], [1, 1]]);
    let claim = optimum(&[0, 1]).with_parity_check(&matrix(&[[1, -1]]));
    assert_eq!(judge(Input::cospark(&a), &claim, &a, None), Err(Rejection::SmallerSolution(vec![])));
    assert_eq!(judge(Input::cospark(&a), &optimum(&[]), &a, None), Ok(Some(0)));
}

#[test]
fn generator_matrix() {
    let g = matrix(&[[1, 1, 1], [3, 1, -1]]);
    let distance = |claim| judge(Input::binary_generator(&g), &claim, &g, None);
    let checks = matrix(&[[1, 1, 0], [0, 1, 1]]);
    assert_eq!(distance(optimum(&[0, 1, 2]).with_parity_check(&checks)), Ok(Some(3)));
    assert_eq!(distance(optimum(&[0, 1]).with_parity_check(&checks)), Err(Rejection::FalseWitness));
    assert_eq!(distance(Claim::infeasible()), Err(Rejection::Feasible));
    let zero = matrix(&[[2, 0]]);
    assert_eq!(judge(Input::binary_generator(&zero), &Claim::infeasible(), &zero, None), Ok(None));
}

#[test]
fn other_data_are_refused() {
    let (a, b) = (matrix(&[[1, 2]]), matrix(&[[1]]));
    let (input, claim) = (Input::recovery(&a, &b), optimum(&[0]));
    let other = Err(Rejection::OtherMatrix { rows: 1, columns: 2 });
    assert_eq!(judge(input, &claim, &matrix(&[[1, 3]]), Some(&b)), other);
    assert_eq!(judge(input, &claim, &a, Some(&matrix(&[[2]]))), Err(Rejection::OtherTarget));
    assert_eq!(judge(input, &claim, &a, None), Err(Rejection::MissingTarget));
    assert_eq!(judge(Input::spark(&a), &claim, &a, Some(&b)), Err(Rejection::UnexpectedTarget(Problem::Spark)));
}
