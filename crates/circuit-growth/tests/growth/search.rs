//! The optimum and all its ties, in every field.

use bnc_engine::{Component, ConstraintHandler, Kind, Model, Run, Status};
use circuit_growth::{CircuitGrowth, Columns, NARROW_GROWTH, NarrowGrowth, TERNARY_WORDS, TernaryWords};
use matroid::{Exact, Float, NEVER, Oracle, Prime, Vectors};
use problem_data::Matrix;
use rand::prelude::*;

use crate::support::*;

fn agrees_with_brute_force(columns: Columns, oracle: &dyn Oracle, has_target: bool, a: &Matrix) {
    let variables = a.columns() - usize::from(has_target);
    let target = has_target.then_some(variables);
    let growth = target.into_iter().fold(CircuitGrowth::new(columns), CircuitGrowth::target);
    let expected = brute_force(oracle, &Vec::from_iter(0..variables), target);
    for settings in [one_thread(), one_thread().disable("symmetry")] {
        let run = Run::new(settings);
        assert_eq!(supports(&with_ties(search(&growth, binaries(variables), &run))), expected, "{a:?} {target:?}");
        let outcome = search(&growth, binaries(variables), &run).solve().unwrap();
        assert_eq!(outcome.status, if expected.is_empty() { Status::Infeasible } else { Status::Optimal });
        assert!(supports(&outcome).iter().all(|support| expected.contains(support)), "{a:?} {target:?}");
    }
}

#[test]
fn every_field_agrees_with_brute_force() {
    let mut random = random(1);
    for case in 0..240 {
        let (a, has_target) = (small_matrix(&mut random), case % 3 == 0);
        let exact = Exact::new(&a, NEVER).unwrap();
        let (float, binary) = (Vectors::float(&a, Float::default(), NEVER).unwrap(), modulo_two(&a));
        let ternary = exact.modulo(Prime::new(3).unwrap(), NEVER).unwrap();
        match case % 4 {
            0 => agrees_with_brute_force(Columns::exact(&exact, NEVER).unwrap(), &exact, has_target, &a),
            1 => agrees_with_brute_force(Columns::over(&float), &exact, has_target, &a),
            2 => agrees_with_brute_force(Columns::over(&ternary), &ternary, has_target, &a),
            _ => agrees_with_brute_force(Columns::binary(&binary), &binary, has_target, &a),
        }
    }
}

#[test]
fn a_prime_that_divides_entries_and_minors_changes_no_rational_answer() {
    let mut random = random(2);
    for case in 0..100 {
        let a = small_matrix(&mut random);
        let exact = Exact::new(&a, NEVER).unwrap();
        let columns = Columns::exact_modulo(&exact, Prime::new(3).unwrap(), NEVER).unwrap();
        agrees_with_brute_force(columns, &exact, case % 2 == 0, &a);
    }
}

#[test]
fn fixed_columns_are_honoured_even_where_they_break_the_symmetry() {
    let mut random = random(3);
    for _ in 0..150 {
        let a = small_matrix(&mut random);
        let exact = Exact::new(&a, NEVER).unwrap();
        let allowed: Vec<usize> = (0..a.columns()).filter(|_| random.random_bool(0.85)).collect();
        let mut expected = brute_force(&exact, &allowed, None);
        let required = expected.first().filter(|_| random.random_bool(0.5)).map(|circuit| circuit[0]);
        expected.retain(|circuit| required.is_none_or(|column| circuit.contains(&column)));
        let mut model = Model::new();
        for column in 0..a.columns() {
            model.add_integer(1.0, f64::from(required == Some(column)), f64::from(allowed.contains(&column)));
        }
        let (growth, run) = (CircuitGrowth::new(Columns::exact(&exact, NEVER).unwrap()), Run::new(one_thread()));
        assert_eq!(supports(&with_ties(search(&growth, model, &run))), expected, "{a:?} {allowed:?} {required:?}");
    }
}

#[test]
fn the_images_of_a_start_solution_are_listed() {
    // Two triangles, exchanged by the symmetry. The search meets only the first, which the engine knows already.
    let ends = |edge: usize| [(edge, edge, 1.0), (edge - edge % 3 + (edge + 1) % 3, edge, -1.0)];
    let exact = Exact::new(&Matrix::from_triplets(6, 6, (0..6).flat_map(ends)).unwrap(), NEVER).unwrap();
    let (growth, run) = (CircuitGrowth::new(Columns::exact(&exact, NEVER).unwrap()), Run::new(one_thread()));
    let mut search = search(&growth, binaries(6), &run);
    search.start_solution(vec![1.0, 1.0, 1.0, 0.0, 0.0, 0.0]);
    assert_eq!(supports(&with_ties(search)), [[0, 1, 2], [3, 4, 5]]);
}

#[test]
fn a_rejected_circuit_does_not_end_the_search() {
    #[derive(Clone)]
    struct NoPairs;
    impl ConstraintHandler for NoPairs {
        fn check(&mut self, values: &[f64]) -> bool {
            values.iter().sum::<f64>() > 2.0
        }
    }
    let a = Matrix::from_rows(&[[1.0, 2.0, 0.0, 1.0], [0.0, 0.0, 1.0, 1.0]]).unwrap();
    let exact = Exact::new(&a, NEVER).unwrap();
    let (growth, run) = (CircuitGrowth::new(Columns::exact(&exact, NEVER).unwrap()), Run::new(one_thread()));
    let mut search = search(&growth, binaries(4), &run);
    search.add_constraint_handler(Component::new("no-pairs", Kind::ConstraintHandler, ""), NoPairs);
    assert_eq!(supports(&with_ties(search)), [[0, 2, 3], [1, 2, 3]]);
}

#[test]
fn skipping_odd_sizes_keeps_the_words_of_an_even_code_and_saves_nodes() {
    let binary = modulo_two(&array_code(7));
    let run = Run::new(one_thread());
    let solve =
        |even| with_ties(search(&CircuitGrowth::new(Columns::binary(&binary)).even_sizes(even), binaries(49), &run));
    let (skipping, plain) = (solve(true), solve(false));
    assert_eq!((skipping.objective(), supports(&skipping)), (Some(6.0), supports(&plain)));
    assert!(skipping.nodes < plain.nodes);
}

#[test]
fn symmetry_saves_nodes_in_exact_and_in_float_arithmetic() {
    let a = array_code(7);
    let (exact, float) = (Exact::new(&a, NEVER).unwrap(), Vectors::float(&a, Float::default(), NEVER).unwrap());
    for columns in [Columns::exact(&exact, NEVER).unwrap(), Columns::over(&float)] {
        let growth = CircuitGrowth::new(columns);
        let solve = |settings| search(&growth, binaries(49), &Run::new(settings)).solve().unwrap();
        let (with, without) = (solve(one_thread()), solve(one_thread().disable("symmetry")));
        assert_eq!((with.objective(), without.objective()), (Some(6.0), Some(6.0)));
        assert!(4 * with.nodes < without.nodes, "{} {}", with.nodes, without.nodes);
    }
}

#[test]
fn a_long_cycle_needs_no_deep_recursion_and_few_passes() {
    let length = 3000;
    let ends = |edge: usize| [(edge, edge, 1.0), ((edge + 1) % length, edge, -1.0)];
    let binary = modulo_two(&Matrix::from_triplets(length, length, (0..length).flat_map(ends)).unwrap());
    let run = Run::new(one_thread().set("symmetry.budget", 0.0));
    let outcome = search(&CircuitGrowth::new(Columns::binary(&binary)), binaries(length), &run).solve().unwrap();
    assert_eq!(outcome.objective(), Some(length as f64));
    assert!(outcome.nodes < 100 * length as u64, "{}", outcome.nodes);
}

#[test]
fn the_prediction_grows_with_the_size_and_repeats() {
    let exact = Exact::new(&sparse_code(60, 120, 1), NEVER).unwrap();
    let (growth, run) = (CircuitGrowth::new(Columns::exact(&exact, NEVER).unwrap()), Run::new(one_thread()));
    let seconds = |size| growth.predicted_seconds(size, &run).unwrap();
    assert!(10.0 * seconds(6) < seconds(12));
    assert_eq!(seconds(9), seconds(9));
}

#[test]
fn each_heuristic_gives_a_split_its_incumbent() {
    let exact = Exact::new(&sparse_code(60, 120, 2), NEVER).unwrap();
    let growth = CircuitGrowth::new(Columns::exact(&exact, NEVER).unwrap());
    let before_split = |settings| {
        let run = Run::new(settings).until_open_nodes(2);
        let mut search = search(&growth, binaries(120), &run);
        search.add_heuristic(NARROW_GROWTH, NarrowGrowth::new(&growth));
        search.add_heuristic(TERNARY_WORDS, TernaryWords::new(&growth));
        supports(&search.solve().unwrap())
    };
    assert_eq!(before_split(one_thread().disable("heuristics")), Supports::new());
    for other in ["narrow-growth", "ternary-words"] {
        let circuit = before_split(one_thread().disable(other)).pop().unwrap_or_else(|| panic!("without {other}"));
        assert_eq!(exact.circuit(&circuit, None, NEVER), Ok(Some(circuit)), "without {other}");
    }
}
