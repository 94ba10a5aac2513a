//! The checker accepts what the search writes, and names the fault in a proof that was tampered with.

use bnc_engine::Run;
use certificate::{Claim, Encoder, Input, Method, Rejection, Writer, verify};
use circuit_growth::{CircuitGrowth, Columns, ProofError};
use matroid::{Exact, NEVER, Prime};
use problem_data::Matrix;

use crate::support::*;

const END: &[u8] = b"end\n";

fn file(input: &Input, witness: &[usize], write: impl FnOnce(&mut Writer)) -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut writer = Writer::new(&mut bytes, input, &Claim::optimum(witness, Method::Growth));
    write(&mut writer);
    writer.finish().unwrap();
    bytes
}

/// An optimal support and its certificate, if there is a solution.
fn prove(growth: &CircuitGrowth, input: &Input, variables: usize, run: &Run) -> Option<(Vec<usize>, Vec<u8>)> {
    let witness = supports(&search(growth, binaries(variables), run).solve().unwrap()).pop()?;
    let bytes = file(input, &witness, |writer| growth.certify(witness.len(), writer, run).unwrap());
    Some((witness, bytes))
}

#[test]
fn proofs_of_random_problems_are_accepted() {
    let (mut random, mut proofs) = (random(5), 0);
    for case in 0..400 {
        let whole = small_matrix(&mut random);
        let last = whole.columns() - 1;
        let (first_columns, b) = (whole.select_columns(&Vec::from_iter(0..last)), whole.select_columns(&[last]));
        let (exact, binary) = (Exact::new(&whole, NEVER).unwrap(), modulo_two(&whole));
        let prime = if case % 2 == 0 { Prime::first() } else { Prime::new(3).unwrap() };
        let rational = CircuitGrowth::new(Columns::exact_modulo(&exact, prime, NEVER).unwrap());
        let (growth, input, a, b) = match case % 3 {
            0 => (rational, Input::spark(&whole), &whole, None),
            1 => (rational.target(last), Input::recovery(&first_columns, &b), &first_columns, Some(&b)),
            _ => (CircuitGrowth::new(Columns::binary(&binary)), Input::binary_spark(&whole), &whole, None),
        };
        if let Some((witness, bytes)) = prove(&growth, &input, a.columns(), &Run::new(one_thread())) {
            assert_eq!(verify(&bytes[..], a, b).map(|proof| proof.optimum()), Ok(Some(witness.len())), "{whole:?}");
            proofs += 1;
        }
    }
    assert!(proofs > 200);
}

#[test]
fn a_proof_written_in_parts_is_the_same_on_any_number_of_threads() {
    let a = sparse_code(70, 110, 4);
    let binary = modulo_two(&a);
    let growth = CircuitGrowth::new(Columns::binary(&binary));
    let (witness, bytes) = prove(&growth, &Input::binary_spark(&a), 110, &Run::new(one_thread())).unwrap();
    let threaded =
        |writer: &mut Writer| growth.certify(witness.len(), writer, &Run::new(one_thread().threads(3))).unwrap();
    assert!(file(&Input::binary_spark(&a), &witness, threaded) == bytes);
    assert_eq!(verify(&bytes[..], &a, None).unwrap().optimum(), Some(witness.len()));
}

#[test]
fn a_false_bound_or_a_stop_gives_no_proof() {
    let a = array_code(5);
    let exact = Exact::new(&a, NEVER).unwrap();
    let growth = CircuitGrowth::new(Columns::exact(&exact, NEVER).unwrap());
    file(&Input::spark(&a), &[], |writer| {
        let result = growth.certify(7, writer, &Run::new(one_thread()));
        assert!(matches!(result, Err(ProofError::SmallerSolution(circuit)) if circuit.len() == 6));
        assert_eq!(growth.certify(6, writer, &Run::new(one_thread().time_limit(0.0))), Err(ProofError::Stopped));
    });
}

/// The proof of the spark of an array code, as the numbers of its section.
struct Proof {
    matrix: Matrix,
    witness: Vec<usize>,
    numbers: Vec<usize>,
}

impl Proof {
    const COLUMNS: usize = 49;

    fn new() -> Self {
        let matrix = array_code(7);
        let exact = Exact::new(&matrix, NEVER).unwrap();
        let (growth, input) = (CircuitGrowth::new(Columns::exact(&exact, NEVER).unwrap()), Input::spark(&matrix));
        let (witness, bytes) = prove(&growth, &input, Self::COLUMNS, &Run::new(one_thread())).unwrap();
        let section = &bytes[file(&input, &witness, |_| ()).len() - END.len()..bytes.len() - END.len()];
        assert!(section.iter().all(|&byte| byte < 128), "each number is one byte");
        let proof = Self { numbers: section.iter().map(|&byte| usize::from(byte)).collect(), matrix, witness };
        assert_eq!(proof.check(), Ok(()));
        proof
    }

    fn check(&self) -> Result<(), Rejection> {
        check(&Input::spark(&self.matrix), &self.matrix, None, &self.witness, &self.numbers)
    }

    /// Where the list of starts begins. The group is transitive, so the only tree follows after two numbers.
    fn starts(&self) -> usize {
        2 + self.numbers[1] * (Self::COLUMNS + 1)
    }

    fn root(&self) -> usize {
        self.starts() + 2
    }
}

fn check(input: &Input, a: &Matrix, b: Option<&Matrix>, witness: &[usize], numbers: &[usize]) -> Result<(), Rejection> {
    let write =
        |writer: &mut Writer| _ = numbers.iter().fold(writer.section(), |section, &n| Encoder::index(section, n));
    verify(&file(input, witness, write)[..], a, b).map(drop)
}

#[test]
fn a_dropped_branch_is_named() {
    let mut proof = Proof::new();
    let root = proof.root();
    proof.numbers[root + 1] -= 1;
    let column = proof.numbers.remove(root + 2);
    assert_eq!(proof.check(), Err(Rejection::MissingGrowthBranch { chosen: vec![0], column }));
}

#[test]
fn a_dropped_start_or_symmetry_leaves_columns_uncovered() {
    let mut proof = Proof::new();
    proof.numbers.splice(1..proof.starts(), [0]);
    assert_eq!(proof.check(), Err(Rejection::MissingStart(1)));
    proof.numbers = vec![0, 0, 0];
    assert_eq!(proof.check(), Err(Rejection::MissingStart(0)));
}

#[test]
fn a_raised_bound_needs_more_branches() {
    let mut proof = Proof::new();
    proof.witness.extend((0..Proof::COLUMNS).find(|column| !proof.witness.contains(column)));
    assert!(matches!(proof.check(), Err(Rejection::MissingGrowthBranch { .. } | Rejection::WeakGrowthBound(_))));
}

#[test]
fn a_fake_symmetry_is_rejected() {
    let mut proof = Proof::new();
    proof.numbers.swap(3, 4);
    assert_eq!(proof.check(), Err(Rejection::FalseSymmetry(0)));

    // These keep the pattern, or send every row to a row, and are still no symmetry.
    let a = Matrix::from_rows(&[[1.0, 2.0, 1.0], [3.0, 5.0, 1.0]]).unwrap();
    assert_eq!(check(&Input::spark(&a), &a, None, &[0, 1, 2], &[0, 1, 3, 1, 0, 2]), Err(Rejection::FalseSymmetry(0)));
    let a = Matrix::from_rows(&[[1.0, 0.0]]).unwrap();
    assert_eq!(check(&Input::spark(&a), &a, None, &[0, 1], &[0, 1, 2, 0, 0]), Err(Rejection::FalseSymmetry(0)));
}

#[test]
fn a_false_reason_at_a_node_is_rejected() {
    let with_root = |reason: &[usize]| {
        let mut proof = Proof::new();
        proof.numbers.splice(proof.root().., reason.iter().copied());
        proof.check()
    };
    assert_eq!(with_root(&[0]), Err(Rejection::WeakGrowthBound(vec![0])));
    assert_eq!(with_root(&[1]), Err(Rejection::FalseDependence(vec![0])));
    // Column 0 does not meet row 1, which is therefore neither open nor enough for its rank.
    assert_eq!(with_root(&[2, 1, 1, 0]), Err(Rejection::FalseBranching(vec![0])));
    assert_eq!(with_root(&[3 + 1, 0]), Err(Rejection::FalseBranching(vec![0])));
}

#[test]
fn the_rules_of_gf2_do_not_pass_over_the_rationals() {
    let mut proof = Proof::new();
    proof.numbers[0] = 1;
    assert_eq!(proof.check(), Err(Rejection::FalseParity));
    let a = Matrix::from_rows(&[[1.0, 1.0, 0.0], [0.0, 1.0, 1.0]]).unwrap();
    assert_eq!(check(&Input::binary_spark(&a), &a, None, &[0, 1, 2], &[1]), Err(Rejection::FalseParity));
}

#[test]
fn a_set_that_spans_the_target_cannot_be_passed_off_as_dependent() {
    let (a, b) = (Matrix::from_rows(&[[1.0, 1.0]]).unwrap(), Matrix::from_rows(&[[2.0]]).unwrap());
    let verdict = check(&Input::recovery(&a, &b), &a, Some(&b), &[0, 1], &[0, 3, 2, 0, 1, 1, 1]);
    assert_eq!(verdict, Err(Rejection::FalseDependence(vec![0])));
}

#[test]
fn every_truncation_is_rejected_as_such() {
    let proof = Proof::new();
    let section: Vec<u8> = proof.numbers.iter().map(|&number| number as u8).collect();
    let bytes = file(&Input::spark(&proof.matrix), &proof.witness, |writer| _ = writer.section().raw(&section));
    for length in (0..bytes.len()).step_by(3) {
        assert_eq!(verify(&bytes[..length], &proof.matrix, None).map(drop), Err(Rejection::Truncated));
    }
}
