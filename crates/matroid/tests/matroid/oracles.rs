use matroid::{Echelon, Exact, Independence, NEVER, Oracle, Prime, Vectors};
use rand::Rng;
use rand::seq::SliceRandom;

use crate::{all_columns, seeded, small_matrix};

#[test]
fn pushes_and_pops_agree_with_a_fresh_elimination() {
    let mut random = seeded(7);
    for _ in 0..100 {
        let matrix = small_matrix(&mut random);
        let vectors = Vectors::modular(&matrix, Prime::first(), NEVER).unwrap();
        let plain = Vectors::rational(&matrix, NEVER).unwrap();
        let mut echelon = Echelon::new(&vectors);
        for _ in 0..30 {
            let column = random.random_range(0..matrix.columns());
            if random.random_bool(0.3) {
                echelon.pop();
            } else if !echelon.members().contains(&column) {
                let expected = plain.circuit(&[echelon.members(), &[column]].concat(), None, NEVER).unwrap();
                assert_eq!(echelon.circuit(column), expected);
                assert_eq!(echelon.push(column), expected.is_none());
            }
        }
    }
}

#[test]
fn an_independence_test_gives_the_matroid_of_the_matrix() {
    let mut random = seeded(8);
    for _ in 0..100 {
        let matrix = small_matrix(&mut random);
        let exact = Exact::new(&matrix, NEVER).unwrap();
        let tested = Independence::new(matrix.columns(), |set: &[usize]| exact.rank(set, NEVER) == Ok(set.len()));
        let mut order = all_columns(&matrix);
        order.shuffle(&mut random);
        assert_eq!(tested.tableau(&order, NEVER), exact.tableau(&order, NEVER));
        let target = order.pop();
        assert_eq!(tested.circuit(&order, target, NEVER), exact.circuit(&order, target, NEVER));
    }
}

#[test]
fn no_circuit_meets_a_covector_once() {
    let mut random = seeded(9);
    for _ in 0..200 {
        let matrix = small_matrix(&mut random);
        let exact = Exact::new(&matrix, NEVER).unwrap();
        let mut order = all_columns(&matrix);
        let covectors = [exact.tableau(&order, NEVER).unwrap().covectors(), exact.known_covectors()].concat();
        order.shuffle(&mut random);
        let Some(circuit) = exact.circuit(&order, None, NEVER).unwrap() else { continue };
        assert_eq!(exact.rank(&circuit, NEVER), Ok(circuit.len() - 1));
        assert!(covectors.iter().all(|covector| covector.iter().filter(|j| circuit.contains(j)).count() != 1));
    }
}
