//! The heuristics for circuits and sparse solutions, on systems with a planted answer.

use bnc_engine::{Component, ConstraintHandler, Heuristic, Kind, Model, Row, Run, Search, Settings};
use matroid::{Float, Girth, NEVER, Vectors};
use problem_data::Matrix;
use rand::{Rng, SeedableRng};

use super::*;

const ROWS: usize = 12;
const COLUMNS: usize = 20;
const PLANTED: [usize; 2] = [3, 17];

/// Random columns, and then the sum of the planted ones.
fn system(seed: u64) -> Vectors<Float> {
    let mut random = rand_chacha::ChaCha8Rng::seed_from_u64(seed);
    let mut rows = vec![vec![0.0; COLUMNS + 1]; ROWS];
    for row in &mut rows {
        row.fill_with(|| f64::from(random.random_range(-99..100)));
        row[COLUMNS] = PLANTED.iter().map(|&column| row[column]).sum();
    }
    Vectors::float(&Matrix::from_rows(&rows).unwrap(), Float::default(), NEVER).unwrap()
}

#[derive(Clone)]
struct HoldsCircuit<'a>(Girth<'a>);

impl ConstraintHandler for HoldsCircuit<'_> {
    fn check(&mut self, values: &[f64]) -> bool {
        let support: Vec<usize> = (0..values.len()).filter(|&column| values[column] > 0.5).collect();
        self.0.solution_within(&support, NEVER).unwrap().is_some()
    }
}

/// The best support after the root, whose point is fractional on the planted columns and zero elsewhere.
fn found<'a>(girth: Girth<'a>, component: Component, heuristic: impl Heuristic + Clone + 'a) -> Vec<usize> {
    let mut model = Model::new();
    (0..girth.columns()).for_each(|_| _ = model.add_binary(1.0));
    PLANTED.iter().for_each(|&column| _ = model.add_implied_row(Row::at_least([(column, 1.0)], 0.4)));
    let run = Run::new(Settings::new().threads(1).node_limit(1).disable("reliability"));
    let mut search = Search::new(&run, model);
    search.add_constraint_handler(Component::new("circuit", Kind::ConstraintHandler, ""), HoldsCircuit(girth));
    search.add_heuristic(component, heuristic);
    search.solve().unwrap().solution().expect(component.name).support()
}

#[test]
fn each_heuristic_finds_a_planted_solution() {
    for seed in 0..5 {
        let system = system(seed);
        let girth = Girth::new(&system, true);
        assert_eq!(found(girth, BASIS_PURSUIT, BasisPursuit::new(girth, &system)), PLANTED);
        assert_eq!(found(girth, MATCHING_PURSUIT, MatchingPursuit::new(girth, &system)), PLANTED);
        assert_eq!(found(girth, L1_CIRCUIT, L1Circuit::new(girth, &system)), PLANTED);
        assert_eq!(found(girth, GREEDY_CIRCUIT, GreedyCircuit::new(girth)), PLANTED);
        assert_eq!(found(girth, RANDOM_BASIS, RandomBasis::new(girth)), PLANTED);
    }
}

#[test]
fn each_heuristic_finds_a_planted_circuit() {
    for seed in 0..5 {
        let system = system(seed);
        let (girth, circuit) = (Girth::new(&system, false), [PLANTED[0], PLANTED[1], COLUMNS]);
        assert_eq!(found(girth, L1_CIRCUIT, L1Circuit::new(girth, &system)), circuit);
        assert_eq!(found(girth, GREEDY_CIRCUIT, GreedyCircuit::new(girth)), circuit);
        assert_eq!(found(girth, RANDOM_BASIS, RandomBasis::new(girth)), circuit);
    }
}
