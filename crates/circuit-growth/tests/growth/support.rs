//! Instances, brute force, and a search that has nothing but circuit growth.

use bnc_engine::{Model, Outcome, Run, Search, Settings};
use circuit_growth::{CIRCUIT_GROWTH, CircuitGrowth};
use matroid::{Binary, NEVER, Oracle, Vectors};
use problem_data::Matrix;
use rand::prelude::*;
use rand_chacha::ChaCha8Rng;

pub(crate) type Supports = Vec<Vec<usize>>;

pub(crate) fn random(seed: u64) -> ChaCha8Rng {
    ChaCha8Rng::seed_from_u64(seed)
}

/// A small integer matrix of any density. Every other one is quasi-cyclic, and then shuffled.
pub(crate) fn small_matrix(random: &mut impl Rng) -> Matrix {
    let block = if random.random_bool(0.5) { 1 } else { random.random_range(2..5) };
    let (rows, columns) = (block * random.random_range(1..=9 / block), block * random.random_range(1..=11 / block));
    let density = random.random_range(0.2..0.9);
    let mut places: Vec<usize> = (0..columns).collect();
    places.shuffle(random);
    let mut entries = Vec::new();
    for (row, column) in (0..rows).step_by(block).flat_map(|row| (0..columns).map(move |column| (row, column))) {
        if random.random_bool(density) {
            let value = *[1.0, 1.0, 1.0, -1.0, 2.0, 3.0].choose(random).unwrap();
            let turned = |turn| (row + turn, places[column - column % block + (column + turn) % block], value);
            entries.extend((0..block).map(turned));
        }
    }
    Matrix::from_triplets(rows, columns, entries).unwrap()
}

/// The array code with three block rows: block (i, j) is the identity of order `prime`, turned by i · j places.
pub(crate) fn array_code(prime: usize) -> Matrix {
    let ones = |j: usize| (0..3).map(move |block| (block * prime + (j + block * (j / prime)) % prime, j, 1.0));
    Matrix::from_triplets(3 * prime, prime * prime, (0..prime * prime).flat_map(ones)).unwrap()
}

/// A matrix with three ones in each column, and no symmetry to speak of.
pub(crate) fn sparse_code(rows: usize, columns: usize, seed: u64) -> Matrix {
    let mut random = random(seed);
    let mut sets: Vec<Vec<usize>> = Vec::new();
    while sets.len() < columns {
        let set = rand::seq::index::sample(&mut random, rows, 3).into_vec();
        if sets.iter().all(|other| other.iter().filter(|row| set.contains(row)).count() < 2) {
            sets.push(set);
        }
    }
    let entries = sets.iter().enumerate().flat_map(|(column, set)| set.iter().map(move |&row| (row, column, 1.0)));
    Matrix::from_triplets(rows, columns, entries).unwrap()
}

pub(crate) fn modulo_two(matrix: &Matrix) -> Vectors<Binary> {
    Vectors::binary(matrix, NEVER).unwrap().unwrap()
}

/// All smallest circuits within the columns `allowed`, in order. With a target, all smallest sets that span it.
pub(crate) fn brute_force(oracle: &dyn Oracle, allowed: &[usize], target: Option<usize>) -> Supports {
    let rank = |set: &[usize]| oracle.rank(set, NEVER).unwrap();
    let is_solution = |set: &Vec<usize>| match target {
        None => rank(set) < set.len(),
        Some(target) => rank(set) == rank(&[set, &[target][..]].concat()),
    };
    let members = |mask: u32| (0..allowed.len()).filter(|at| mask >> at & 1 == 1).map(|at| allowed[at]).collect();
    let of_size = |size| (0u32..1 << allowed.len()).filter(move |mask| mask.count_ones() == size).map(members);
    let solutions = (0..=allowed.len() as u32).map(|size| of_size(size).filter(is_solution).collect::<Supports>());
    let mut smallest = solutions.into_iter().find(|sets| !sets.is_empty()).unwrap_or_default();
    smallest.sort();
    smallest
}

pub(crate) fn one_thread() -> Settings {
    Settings::new().threads(1)
}

pub(crate) fn binaries(count: usize) -> Model {
    let mut model = Model::new();
    (0..count).for_each(|_| _ = model.add_binary(1.0));
    model
}

pub(crate) fn search<'a>(growth: &CircuitGrowth<'a>, model: Model, run: &'a Run) -> Search<'a> {
    let mut search = Search::new(run, model);
    search.without_lp().add_subtree_solver(CIRCUIT_GROWTH, growth.clone());
    search
}

pub(crate) fn with_ties(mut search: Search) -> Outcome {
    let variables = search.model().variables().len();
    search.keep_ties(usize::MAX, variables);
    search.solve().unwrap()
}

pub(crate) fn supports(outcome: &Outcome) -> Supports {
    let mut supports: Supports = outcome.solutions.iter().map(|solution| solution.support()).collect();
    supports.sort();
    supports
}
