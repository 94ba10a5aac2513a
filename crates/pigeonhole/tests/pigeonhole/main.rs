//! The search and its certificates against brute force.

mod brute_force;
mod certificates;
mod engine;
mod matrices;
mod rounding;

use std::collections::BTreeSet;

use bnc_engine::{Component, ConstraintHandler, Kind, Model, Outcome, Run, Search, Settings, Status};
use matroid::{Echelon, Field, Float, NEVER, Prime, Vectors};
use pigeonhole::{Arithmetic, BLOCKS, Blocks};
use problem_data::Matrix;

type Supports = BTreeSet<Vec<usize>>;

fn modular(matrix: &Matrix) -> Vectors<Prime> {
    Vectors::modular(matrix, Prime::first(), NEVER).unwrap()
}

fn float(matrix: &Matrix) -> Vectors<Float> {
    Vectors::float(matrix, Float::default(), NEVER).unwrap()
}

fn is_solution<F: Field>(vectors: &Vectors<F>, target: Option<usize>, support: &[usize]) -> bool {
    let mut echelon = Echelon::new(vectors);
    let rank = support.iter().filter(|&&j| echelon.push(j)).count();
    target.map_or(rank < support.len(), |target| echelon.spans(target))
}

/// Accepts the supports that a function does.
#[derive(Clone)]
struct Handler<T>(T);

impl<T: FnMut(&[usize]) -> bool + Send> ConstraintHandler for Handler<T> {
    fn check(&mut self, values: &[f64]) -> bool {
        self.0(&(0..values.len()).filter(|&j| values[j] == 1.0).collect::<Vec<_>>())
    }
}

fn search_with<'a>(
    run: &'a Run,
    columns: usize,
    accepts: impl Fn(&[usize]) -> bool + Clone + Send + Sync + 'a,
) -> Search<'a> {
    let mut model = Model::new();
    (0..columns).for_each(|_| _ = model.add_binary(1.0));
    let mut search = Search::new(run, model);
    search.without_lp().add_constraint_handler(Component::new("test", Kind::ConstraintHandler, ""), Handler(accepts));
    search
}

fn search<'a, F: Arithmetic>(run: &'a Run, vectors: &'a Vectors<F>, target: Option<usize>) -> Search<'a> {
    let columns = target.unwrap_or(vectors.columns());
    let mut search = search_with(run, columns, move |support| is_solution(vectors, target, support));
    search.add_subtree_solver(BLOCKS, Blocks::new(vectors, target));
    search
}

fn one_thread() -> Settings {
    Settings::new().threads(1)
}

fn supports(outcome: &Outcome) -> Supports {
    outcome.solutions.iter().map(|solution| solution.support()).collect()
}

/// All optimal supports.
fn ties(mut search: Search) -> Supports {
    let columns = search.model().variables().len();
    search.keep_ties(1 << 20, columns);
    let outcome = search.solve().unwrap();
    assert_eq!(outcome.status, if outcome.solutions.is_empty() { Status::Infeasible } else { Status::Optimal });
    supports(&outcome)
}

fn optimal_supports<F: Arithmetic>(vectors: &Vectors<F>, target: Option<usize>) -> Supports {
    ties(search(&Run::new(one_thread()), vectors, target))
}

/// All smallest sets of columns that a function accepts.
fn smallest_sets(columns: usize, accepts: impl Fn(&[usize]) -> bool) -> Supports {
    let of_size = |size: usize| {
        let sets = (0u32..1 << columns).filter(|set| set.count_ones() as usize == size);
        sets.map(|set| (0..columns).filter(|j| set >> j & 1 == 1).collect::<Vec<_>>())
            .filter(|set| accepts(set))
            .collect()
    };
    (0..=columns).map(of_size).find(|sets: &Supports| !sets.is_empty()).unwrap_or_default()
}
