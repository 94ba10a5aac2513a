//! Rows against the solutions they must admit, and forged proofs against the reasons for their rejection.

use dashu::rational::RBig;
use problem_data::Matrix;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use super::combination::Combination;
use super::model::Model;
use super::reason::derive;
use super::record::{Record, write_row};
use super::*;
use crate::verify::data_of;
use crate::{Claim, Input, Writer, verify};

/// The edges of a triangle cover its vertices. The LP bound is 3/2, and the sparsest solution has all three.
fn triangle() -> (Matrix, Matrix) {
    let a = Matrix::from_rows(&[[1.0, 1.0, 0.0], [0.0, 1.0, 1.0], [1.0, 0.0, 1.0]]).unwrap();
    (a, Matrix::from_rows(&[[3.0], [5.0], [4.0]]).unwrap())
}

fn weights(dense: &[i32]) -> Vec<(usize, RBig)> {
    dense.iter().map(|&weight| RBig::from(weight)).enumerate().collect()
}

fn nonzeros() -> Vec<Variable> {
    (0..3).map(Variable::Nonzero).collect()
}

/// Each of these isolates one entry of the triangle's solution.
fn isolating_reasons() -> Vec<Reason> {
    [[1, -1, 1], [1, 1, -1], [-1, 1, 1]].iter().map(|dense| Reason::covering(&weights(dense))).collect()
}

fn refute(node: u64, cutoff: u64, rows: &[(usize, u64)]) -> Record {
    Record::Refute { node, combination: Combination { cutoff, rows: rows.to_vec() } }
}

fn honest_records() -> Vec<Record> {
    vec![Record::Branch { node: 0, variable: 0 }, refute(1, 2, &[(1, 2), (2, 2)]), refute(0, 0, &[(0, 1)])]
}

fn check_forged(a: &Matrix, variables: &[Variable], reasons: &[Reason], records: &[Record]) -> Result<(), Rejection> {
    let b = triangle().1;
    let support: Vec<_> = (0..a.columns()).collect();
    let mut bytes = Vec::new();
    let mut writer = Writer::new(&mut bytes, &Input::recovery(a, &b), &Claim::optimum(&support, Method::LpTree));
    Variable::write_all(variables, writer.section());
    reasons.iter().for_each(|reason| write_row(writer.section(), reason.as_bytes()));
    records.iter().chain([&Record::End]).for_each(|record| record.write(writer.section()));
    writer.finish().unwrap();
    verify(&bytes[..], a, Some(&b)).map(drop)
}

fn check_records(records: &[Record]) -> Result<(), Rejection> {
    check_forged(&triangle().0, &nonzeros(), &isolating_reasons(), records)
}

#[test]
fn accepts_the_honest_proof() {
    assert_eq!(check_records(&honest_records()), Ok(()));
}

#[test]
fn a_dropped_branch_stays_open() {
    let mut records = honest_records();
    records.remove(1);
    assert_eq!(check_records(&records), Err(Rejection::OpenNode { node: 1 }));
}

#[test]
fn a_node_cannot_be_refuted_twice_in_place_of_its_sibling() {
    let mut records = honest_records();
    records[1] = records[2].clone();
    assert_eq!(check_records(&records), Err(Rejection::UnknownNode { node: 0 }));
}

#[test]
fn a_changed_multiplier_gives_no_contradiction() {
    let mut records = honest_records();
    records[1] = refute(1, 2, &[(1, 2), (2, 0)]);
    assert_eq!(check_records(&records), Err(Rejection::WeakMultipliers { node: 1 }));
}

#[test]
fn only_columns_that_miss_the_target_close_a_leaf_by_rank() {
    let mut records = honest_records();
    records[2] = Record::Unspanned { node: 0 };
    assert_eq!(check_records(&records), Ok(()));
    records[1] = Record::Unspanned { node: 1 };
    assert_eq!(check_records(&records), Err(Rejection::Spanned { node: 1 }));
}

#[test]
fn a_raised_bound_gives_no_contradiction() {
    let padded = triangle().0.with_column(&Matrix::from_rows(&[[0.0]; 3]).unwrap()).unwrap();
    let result = check_forged(&padded, &nonzeros(), &isolating_reasons(), &honest_records());
    assert_eq!(result, Err(Rejection::WeakMultipliers { node: 1 }));
}

#[test]
fn false_reasons_are_named() {
    let mut variables = nonzeros();
    variables.push(Variable::Equals(0, RBig::from(3)));
    for (reason, fault) in [
        (Reason::covering(&weights(&[5, -3, 0])), "the right side is zero"),
        (Reason::classes(&weights(&[5, -3, 0])), "the right side is zero"),
        (Reason::cycle(&weights(&[1, 0, 0]), 0), "the right side is not zero"),
        (Reason::cycle(&weights(&[0, 0, 0]), 2), "the column is not in the equation"),
        (Reason::mismatch(&weights(&[1, 0, 0]), &[]), "unmarked values meet the equation"),
    ] {
        assert_eq!(check_forged(&triangle().0, &variables, &[reason], &[]), Err(Rejection::FalseRow { row: 0, fault }));
    }
    let result = check_forged(&triangle().0, &nonzeros()[..2], &isolating_reasons(), &[]);
    assert_eq!(result, Err(Rejection::FalseRow { row: 2, fault: "a column has no variable" }));
}

#[test]
fn variables_that_would_falsify_the_coupling_are_refused() {
    let equals = |value: i32| Variable::Equals(0, RBig::from(value));
    for extra in [vec![equals(1), equals(1)], vec![equals(0)], vec![Variable::Nonzero(0)]] {
        let result = check_forged(&triangle().0, &[nonzeros(), extra].concat(), &[], &[]);
        assert!(matches!(result, Err(Rejection::Malformed { what: "list of variables", .. })), "{result:?}");
    }
}

#[test]
fn the_writer_rounds_duals_and_refuses_an_incomplete_tree() {
    let ((a, b), reasons) = (triangle(), isolating_reasons());
    let write = |duals: [f64; 3]| {
        let (input, mut bytes) = (Input::recovery(&a, &b), Vec::new());
        let writer = Writer::new(&mut bytes, &input, &Claim::optimum(&[0, 1, 2], Method::LpTree));
        let mut tree = TreeWriter::new(writer, &input, &nonzeros())?;
        let duals: Vec<_> = reasons.iter().map(Reason::as_bytes).zip(duals).collect();
        tree.infer(NodeId::ROOT, Multipliers::Duals(&duals))?;
        tree.finish().map(|_| bytes)
    };
    for duals in [[1.0, 0.999_999, 1.000_001], [1.0, 1.0, 1e-9], [1e9, 1.0, 1.0]] {
        assert_eq!(verify(&write(duals).unwrap()[..], &a, Some(&b)).unwrap().optimum(), Some(3));
    }
    let result = write([1.0, f64::NAN, -1.0]);
    assert!(matches!(result, Err(TreeError::Unjustified(Rejection::OpenNode { node: 0 }))));
}

proptest! {
    #![proptest_config(Config { cases: 1500, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    /// Whatever the reason, a derived row admits the planted solution, and so does any node that a combination leaves.
    #[test]
    fn no_row_or_inference_cuts_off_a_solution(
        entries in prop::array::uniform3(prop::array::uniform4(-1..=1)),
        x in prop::array::uniform4(-1..=2),
        reasons in prop::collection::vec(
            (0..5, prop::array::uniform3(-1..=1), prop::collection::vec(4..12usize, 0..3), 0..4usize, 0..4u64), 12),
        fixed in prop::collection::vec(0..12usize, 0..8),
        cutoff in 0..3u64,
    ) {
        let a = Matrix::from_rows(&entries.map(|row| row.map(f64::from))).unwrap();
        let b = Matrix::from_rows(&entries.map(|row| [f64::from((0..4).map(|j| row[j] * x[j]).sum::<i32>())])).unwrap();
        let mut variables: Vec<_> = (0..4).map(Variable::Nonzero).collect();
        let mut truth: Vec<_> = x.iter().map(|&value| value != 0).collect();
        for (column, value) in (0..4).flat_map(|column| [(column, 1), (column, -1)]) {
            variables.push(Variable::Equals(column, RBig::from(value)));
            truth.push(x[column] == value);
        }
        let bound = truth[..4].iter().filter(|&&nonzero| nonzero).count() + 1;
        let model = Model::new(&data_of(&Input::recovery(&a, &b), bound).unwrap(), variables).unwrap();

        let (mut rows, mut combination) = (Vec::new(), Combination { cutoff, rows: Vec::new() });
        for (kind, dense, marked, column, multiplier) in reasons {
            let reason = match kind {
                0 => Reason::coupling(column),
                1 => Reason::covering(&weights(&dense)),
                2 => Reason::classes(&weights(&dense)),
                3 => Reason::cycle(&weights(&dense), column),
                _ => Reason::mismatch(&weights(&dense), &marked),
            };
            if let Ok(row) = derive(&mut Reader::with_buffer(&mut reason.as_bytes(), 64), &model, 0) {
                let activity: i64 = row.terms.iter().filter(|(i, _)| truth[*i]).map(|(_, c)| i64::from(*c)).sum();
                prop_assert!(activity >= row.right_side);
                combination.rows.push((rows.len(), multiplier));
                rows.push(row);
            }
        }
        let fixings: Vec<_> = fixed.iter().map(|&variable| (variable, truth[variable])).collect();
        let node = node::Node::root(&model).with(&model, &fixings).unwrap();
        let implied = combination.consequences(&model, &rows, &node).unwrap();
        let node = node.with(&model, &implied).unwrap();
        prop_assert!((0..12).all(|variable| !node.has(variable, !truth[variable])));
    }
}
