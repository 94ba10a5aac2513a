//! True bounds are accepted, and each false or damaged one is rejected for its own reason.

use certificate::{Claim, Input, Method, Rejection, Writer, verify};
use dashu::rational::RBig;
use pigeonhole::certify;

use crate::matrices::*;
use crate::*;

/// A matrix, and perhaps a target.
struct System(Matrix, Option<Matrix>);

impl System {
    fn new(columns: &Columns, has_target: bool) -> Self {
        let (last, others) = columns.split_last().unwrap();
        if has_target {
            Self(matrix(&others.to_vec()), Some(matrix(&vec![last.clone()])))
        } else {
            Self(matrix(columns), None)
        }
    }

    fn check_section(&self, witness: &[usize], write: impl FnOnce(&mut Writer)) -> Result<usize, Rejection> {
        let input = self.1.as_ref().map_or(Input::spark(&self.0), |b| Input::recovery(&self.0, b));
        let mut bytes = Vec::new();
        let mut writer = Writer::new(&mut bytes, &input, &Claim::optimum(witness, Method::Blocks));
        write(&mut writer);
        writer.finish().unwrap();
        verify(&bytes[..], &self.0, self.1.as_ref()).map(|verified| verified.optimum().unwrap())
    }

    /// Claims that the witness is optimal, with the design for this optimum.
    fn check(&self, witness: &[usize], optimum: usize) -> Result<usize, Rejection> {
        let joined = self.1.as_ref().map_or(self.0.clone(), |b| self.0.with_column(b).unwrap());
        let target = self.1.as_ref().map(|_| self.0.columns());
        self.check_section(witness, |writer| certify(&modular(&joined), target, optimum, writer, NEVER).unwrap())
    }
}

fn with_one_more(support: &[usize]) -> Vec<usize> {
    let mut larger = support.to_vec();
    larger.extend((0..).find(|j| !support.contains(j)));
    larger.sort_unstable();
    larger
}

#[test]
fn the_optimum_is_accepted_and_any_larger_claim_refuted() {
    for seed in 0..200 {
        let (columns, has_target) = (small(seed), seed % 2 == 0);
        let (system, vectors) = (System::new(&columns, has_target), modular(&matrix(&columns)));
        let target = has_target.then_some(columns.len() - 1);
        let mut witness = optimal_supports(&vectors, target).pop_first().unwrap();
        assert_eq!(system.check(&witness, witness.len()), Ok(witness.len()), "seed {seed}");
        while witness.len() < system.0.columns() {
            witness = with_one_more(&witness);
            let Err(Rejection::SmallerSolution(smaller)) = system.check(&witness, witness.len()) else {
                panic!("seed {seed}: {witness:?} is not refuted");
            };
            assert!(smaller.len() < witness.len() && is_solution(&vectors, target, &smaller));
        }
    }
}

#[test]
fn the_only_smaller_solution_is_found_wherever_it_lies() {
    for seed in 0..60 {
        let (size, mut columns) = (1 + seed as usize % 6, generic(&mut random(seed), 16, 30));
        let support = plant(&mut random(seed), &mut columns, &vec![1.0; size]);
        let system = System::new(&columns, true);
        assert_eq!(system.check(&support, size), Ok(size));
        assert_eq!(system.check(&with_one_more(&support), size + 1), Err(Rejection::SmallerSolution(support)));
    }
}

#[test]
fn identity_beside_hadamard() {
    let system = System::new(&identity_and_hadamard(16), false);
    assert_eq!(system.check(&[0, 1, 2, 3, 16, 20, 24, 28], 8), Ok(8));
}

/// The target is column 1 minus column 0, divided by the product of the checker's first two primes.
#[test]
fn a_denominator_that_the_primes_divide_hides_no_solution() {
    let product = RBig::from((1u64 << 62) - 57) * RBig::from((1u64 << 62) - 87);
    let ones = [(0, 0), (0, 1), (1, 2), (2, 3), (3, 4)].map(|(i, j)| (i, j, RBig::ONE));
    let a = Matrix::from_exact_triplets(4, 5, ones.into_iter().chain((1..4).map(|i| (i, 1, product.clone())))).unwrap();
    let system = System(a.clone(), Some(matrix(&vec![vec![0.0, 1.0, 1.0, 1.0]])));
    assert_eq!(system.check(&[2, 3, 4], 3), Err(Rejection::SmallerSolution(vec![0, 1])));
    assert_eq!(system.check(&[0, 1], 2), Ok(2));
    assert_eq!(System(a, None).check(&[0, 1, 2, 3, 4], 5), Ok(5));
}

#[test]
fn damaged_designs_are_rejected() {
    let system = System::new(&from_fn(3, 5, |i, j| (j as f64).powi(i as i32)), false);
    let check = |order: &[usize], dimensions: usize, steps: &[[usize; 3]]| {
        system.check_section(&[0, 1, 2, 3], |writer| {
            writer.section().indices(order).index(dimensions).index(steps.len());
            steps.concat().into_iter().for_each(|number| _ = writer.section().index(number));
        })
    };
    let damage = |result| match result {
        Err(Rejection::Malformed { what, .. }) => what,
        other => panic!("{other:?}"),
    };
    let (order, steps) = ([4, 0, 2, 1, 3], [[3, 0, 0], [1, 0, 1], [1, 0, 2]]);
    assert_eq!(check(&order, 3, &steps), Ok(4));
    assert_eq!(check(&order, 0, &[[5, 0, 0]]), Ok(4), "a poor design is only slow");
    assert_eq!(check(&order, 3, &steps[..2]), Err(Rejection::MissingBlock { columns: 1, room: 3 }));
    assert_eq!(check(&order, 3, &[]), Err(Rejection::MissingBlock { columns: 5, room: 3 }));
    assert_eq!(damage(check(&[4, 0, 2, 1, 1], 3, &steps)), "order of the columns");
    assert_eq!(damage(check(&order[..4], 3, &steps)), "order of the columns");
    assert_eq!(damage(check(&order, 4, &steps)), "number of coordinates");
    assert_eq!(damage(check(&order, 3, &[[0, 0, 0]])), "group size");
    assert_eq!(damage(check(&order, 3, &[[1, 0, 1]])), "link to a step");
}

#[test]
fn a_design_for_a_smaller_bound_lacks_branches() {
    let mut columns = generic(&mut random(0), 16, 30);
    let support = plant(&mut random(0), &mut columns, &[1.0; 6]);
    assert!(matches!(System::new(&columns, true).check(&support, 5), Err(Rejection::MissingBlock { room: 3, .. })));
}

#[test]
fn a_truncated_design_and_another_field_are_rejected() {
    let a = matrix(&identity_and_hadamard(4));
    let written = |input: Input, witness: &[usize]| {
        let mut bytes = Vec::new();
        let mut writer = Writer::new(&mut bytes, &input, &Claim::optimum(witness, Method::Blocks));
        certify(&modular(&a), None, witness.len(), &mut writer, NEVER).unwrap();
        writer.finish().unwrap();
        bytes
    };
    let bytes = written(Input::spark(&a), &[0, 1, 4, 6]);
    assert!(verify(&bytes[..], &a, None).is_ok());
    assert_eq!(verify(&bytes[..bytes.len() - 6], &a, None), Err(Rejection::Truncated));
    let binary = written(Input::binary_spark(&a), &[4, 5]);
    assert_eq!(verify(&binary[..], &a, None), Err(Rejection::WrongMethod(Method::Blocks)));
}
