//! The set of all optimal supports, on degenerate and structured matrices.

use std::f64::consts::PI;

use bnc_engine::{Branching, BranchingContext, BranchingRule, Child, Subtree, SubtreeContext, SubtreeSolver};

use crate::matrices::*;
use crate::*;

fn assert_all_optima<F: Arithmetic>(vectors: &Vectors<F>, label: &str) {
    for target in [None, Some(vectors.columns() - 1)] {
        let expected = smallest_sets(target.unwrap_or(vectors.columns()), |set| is_solution(vectors, target, set));
        assert_eq!(optimal_supports(vectors, target), expected, "{label}, target {target:?}");
    }
}

#[test]
fn small_matrices_in_both_arithmetics() {
    for seed in 0..150 {
        let a = matrix(&small(seed));
        let (residues, floats, last) = (modular(&a), float(&a), a.columns() - 1);
        for target in [None, Some(last)] {
            let expected = smallest_sets(target.unwrap_or(last + 1), |set| is_solution(&residues, target, set));
            assert_eq!(optimal_supports(&residues, target), expected, "seed {seed}, target {target:?}");
            assert_eq!(optimal_supports(&floats, target), expected, "seed {seed}, target {target:?}, floats");
        }
    }
}

/// Modulo a tiny prime the random image loses rank and has false dependencies all the time.
#[test]
fn tiny_primes() {
    for seed in 0..60 {
        let prime = Prime::new([3, 5, 11][seed as usize % 3]).unwrap();
        assert_all_optima(&Vectors::modular(&matrix(&small(seed)), prime, NEVER).unwrap(), &format!("seed {seed}"));
    }
}

#[test]
fn partial_cosine_transforms() {
    for (seed, rows) in [[0, 1, 2, 3, 4, 5], [0, 2, 4, 6, 8, 10], [1, 2, 3, 7, 9, 11]].iter().enumerate() {
        let mut columns = from_fn(6, 12, |i, j| (PI * rows[i] as f64 * (j as f64 + 0.5) / 12.0).cos());
        plant(&mut random(seed as u64), &mut columns, &[1.0, -1.0, 0.5, 2.0]);
        assert_all_optima(&float(&matrix(&columns)), &format!("rows {rows:?}"));
    }
}

#[test]
fn every_square_part_of_a_vandermonde_matrix_is_regular() {
    let a = matrix(&from_fn(6, 11, |i, j| (j as f64 + 1.0).powi(i as i32)));
    assert_eq!(optimal_supports(&modular(&a), None).len(), 330);
    assert_eq!(optimal_supports(&float(&a), None).len(), 330);
}

/// The smallest circuits are the pairs of a coset of a plane in GF(2)⁴ and a coset of its dual: 35 planes, 4 · 4 cosets.
#[test]
fn identity_beside_hadamard_has_560_circuits_of_8() {
    let a = matrix(&identity_and_hadamard(16));
    let circuits = optimal_supports(&modular(&a), None);
    assert_eq!((circuits.len(), circuits.first().unwrap().len()), (560, 8));
    assert_eq!(optimal_supports(&float(&a), None), circuits);
}

#[test]
fn planted_supports_in_matrices_with_large_groups() {
    for seed in 0..24 {
        let (rows, count, size) = [(14, 32, 6), (20, 45, 6), (30, 200, 4), (40, 44, 25)][seed as usize % 4];
        let mut columns = generic(&mut random(seed), rows, count);
        let support = plant(&mut random(seed), &mut columns, &vec![1.0; size]);
        let expected = Supports::from([support]);
        assert_eq!(optimal_supports(&modular(&matrix(&columns)), Some(count)), expected, "seed {seed}");
        assert_eq!(optimal_supports(&float(&matrix(&columns)), Some(count)), expected, "seed {seed}");
    }
}

#[test]
fn a_rational_prime_spares_circuits_that_miss_the_target() {
    for seed in 0..60 {
        let vectors = modular(&matrix(&small(seed)));
        let (run, last) = (Run::new(one_thread()), vectors.columns() - 1);
        let mut search = search_with(&run, last, |support| {
            assert!(is_solution(&vectors, Some(last), support), "{support:?} is no solution");
            true
        });
        search.add_subtree_solver(BLOCKS, Blocks::new(&vectors, Some(last)).rational_up_to(13));
        assert_eq!(ties(search), smallest_sets(last, |set| is_solution(&vectors, Some(last), set)), "seed {seed}");
    }
}

/// Column 1 minus column 0 is 7 times the target, so modulo 7 the solution shows only as two equal columns.
#[test]
fn a_solution_whose_denominator_the_prime_divides_reaches_the_handler() {
    let a = matrix(&vec![vec![1.0, 0.0, 1.0], vec![1.0, 7.0, 8.0], vec![0.0, 0.0, 1.0], vec![0.0, 1.0, 1.0]]);
    let (vectors, rational) = (Vectors::modular(&a, Prime::new(7).unwrap(), NEVER).unwrap(), modular(&a));
    let run = Run::new(one_thread());
    let mut search = search_with(&run, 3, |support| is_solution(&rational, Some(3), support));
    search.add_subtree_solver(BLOCKS, Blocks::new(&vectors, Some(3)));
    assert_eq!(ties(search), Supports::from([vec![0, 1]]));
}

/// Leaves the first three levels of the tree to the branching rule.
#[derive(Clone)]
struct Below<S>(S);

impl<S: SubtreeSolver> SubtreeSolver for Below<S> {
    fn solve(&mut self, context: &mut SubtreeContext) -> Subtree {
        if context.depth() < 3 { Subtree::Declined } else { self.0.solve(context) }
    }
}

#[derive(Clone)]
struct ByDepth;

impl BranchingRule for ByDepth {
    fn branch(&mut self, context: &mut BranchingContext) -> Branching {
        Branching::Children([0.0, 1.0].map(|value| Child::new().fix(context.depth() as usize, value)).into())
    }
}

#[test]
fn nodes_with_fixed_columns() {
    for seed in (0..80).filter(|seed| seed % 5 >= 2) {
        let a = matrix(&small(seed));
        let (vectors, floats, run) = (modular(&a), float(&a), Run::new(one_thread()));
        for target in [None, Some(12)] {
            let (columns, accepts) = (target.unwrap_or(13), |set: &[usize]| is_solution(&vectors, target, set));
            let mut search = search_with(&run, columns, accepts);
            match seed % 2 {
                0 => search.add_subtree_solver(BLOCKS, Below(Blocks::new(&vectors, target))),
                _ => search.add_subtree_solver(BLOCKS, Below(Blocks::new(&floats, target))),
            };
            search.add_branching_rule(Component::new("by-depth", Kind::BranchingRule, "").priority(i32::MAX), ByDepth);
            assert_eq!(ties(search), smallest_sets(columns, accepts), "seed {seed}, target {target:?}");
        }
    }
}
