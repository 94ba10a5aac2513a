//! The checker accepts what both methods write, and names the fault in a false enumeration.

use std::fs::File;

use certificate::{Claim, Input, Method, Rejection, Writer, verify};
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use crate::support::*;

#[test]
fn proofs_by_both_methods_are_accepted() {
    let folder = tempfile::tempdir().unwrap();
    let (path, mut random) = (folder.path().join("proof"), ChaCha8Rng::seed_from_u64(3));
    let small = (0..60).map(|_| small_rows(&mut random)).map(|(rows, length)| matrix(&rows, length));
    for (case, matrix) in [cyclic(GOLAY, 23, true), cyclic(GOLAY, 23, false)].into_iter().chain(small).enumerate() {
        for method in METHODS {
            let answer = distance(&matrix, case % 2 == 0).method(method).certificate(&path).solve(&run()).unwrap();
            assert_eq!(answer.certificate_bytes, Some(path.metadata().unwrap().len()));
            let verdict = verify(File::open(&path).unwrap(), &matrix, None).map(|proof| proof.optimum());
            assert_eq!(verdict, Ok(answer.distance), "{matrix:?} {method:?}");
        }
    }
}

/// An `information-sets` section for the cyclic (7, 4) Hamming code, whose distance is 3.
#[derive(Clone)]
struct Section {
    witness: Vec<usize>,
    divisor: usize,
    symmetries: Vec<Vec<usize>>,
    set: Vec<usize>,
    own: Vec<usize>,
    level: usize,
}

impl Section {
    fn valid() -> Self {
        let (set, shift) = (vec![0, 1, 2, 3], vec![1, 2, 3, 4, 5, 6, 0]);
        Self { witness: vec![0, 1, 3], divisor: 1, symmetries: vec![shift], own: set.clone(), set, level: 1 }
    }

    fn check(&self) -> Result<(), Rejection> {
        let checks = matrix(&[0b11101, 0b111010, 0b1110100], 7);
        let (mut bytes, claim) = (Vec::new(), Claim::optimum(&self.witness, Method::InformationSets));
        let mut writer = Writer::new(&mut bytes, &Input::binary_spark(&checks), &claim);
        writer.section().index(self.divisor).index(self.symmetries.len());
        self.symmetries.iter().for_each(|image| _ = writer.section().indices(image));
        writer.section().index(1).indices(&self.set).indices(&self.own).index(self.level);
        writer.finish().unwrap();
        verify(&bytes[..], &checks, None).map(drop)
    }
}

#[test]
fn each_fault_in_an_enumeration_is_named() {
    let valid = Section::valid;
    assert_eq!(valid().check(), Ok(()));
    assert_eq!(Section { level: 0, ..valid() }.check(), Err(Rejection::WeakEnumeration(2)));
    assert_eq!(Section { symmetries: vec![], ..valid() }.check(), Err(Rejection::WeakEnumeration(2)));
    assert_eq!(Section { own: vec![0, 1], ..valid() }.check(), Err(Rejection::WeakEnumeration(1)));
    assert_eq!(Section { divisor: 2, ..valid() }.check(), Err(Rejection::FalseParity));
    assert_eq!(Section { divisor: 0, ..valid() }.check(), Err(Rejection::FalseParity));
    for image in [vec![2, 0, 3, 4, 5, 6, 1], vec![0; 7], vec![0, 1]] {
        assert_eq!(Section { symmetries: vec![image], ..valid() }.check(), Err(Rejection::FalseSymmetry(0)));
    }
    // The complement of a word's support holds no information set.
    for set in [vec![2, 4, 5, 6], vec![0, 1, 2], vec![0, 0, 1, 2], vec![0, 1, 2, 3, 4]] {
        assert_eq!(Section { set, own: vec![2], ..valid() }.check(), Err(Rejection::FalseInformationSet(0)));
    }
    assert_eq!(Section { own: vec![0, 6], ..valid() }.check(), Err(Rejection::FalseInformationSet(0)));
    let raised = Section { witness: vec![0, 1, 2, 3], ..valid() }.check();
    assert!(matches!(raised, Err(Rejection::SmallerSolution(word)) if word.len() == 3));
}
