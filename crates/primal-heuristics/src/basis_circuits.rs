//! Fundamental circuits: each column outside a basis closes one circuit with it.

use bnc_engine::{Component, Heuristic, HeuristicContext, Kind, Parameter};
use matroid::Girth;
use rand::seq::SliceRandom;

/// The fundamental circuits of the basis that the relaxation prefers.
pub const GREEDY_CIRCUIT: Component =
    Component::new("greedy-circuit", Kind::Heuristic, "Fundamental circuits of the heaviest basis under the LP point")
        .priority(30)
        .frequency(4);

const ROUNDS: Parameter = Parameter::new("random-basis.rounds", 10.0, "Bases tried in one call");

/// The fundamental circuits of random bases.
pub const RANDOM_BASIS: Component =
    Component::new("random-basis", Kind::Heuristic, "Fundamental circuits of random bases")
        .priority(20)
        .frequency(0)
        .before_relaxation()
        .parameters(&[ROUNDS]);

/// Submits the shortest fundamental circuit of the greedy basis for an order of the columns. With the target in the
/// basis, every column whose circuit holds it gives a solution.
fn submit_shortest(girth: Girth, order: Vec<usize>, context: &mut HeuristicContext) {
    let Ok(tableau) = girth.oracle().tableau(&girth.target_first(order), &|| context.should_stop()) else { return };
    let solutions = tableau.expansions().iter().filter_map(|(element, members)| girth.solution_of(*element, members));
    if let Some(shortest) = solutions.min_by_key(Vec::len) {
        context.submit_support(&shortest);
    }
}

/// The heuristic for [`GREEDY_CIRCUIT`].
#[derive(Clone, Debug)]
pub struct GreedyCircuit<'a> {
    girth: Girth<'a>,
}

impl<'a> GreedyCircuit<'a> {
    /// Its solutions are checked, so a matroid that is merely close to the true one will do.
    pub fn new(girth: Girth<'a>) -> Self {
        Self { girth }
    }
}

impl Heuristic for GreedyCircuit<'_> {
    fn search(&mut self, context: &mut HeuristicContext) {
        if !context.point().is_empty() {
            submit_shortest(self.girth, self.girth.heaviest_first(context.point()), context);
        }
    }
}

/// The heuristic for [`RANDOM_BASIS`]. It finds a circuit when all but one of its columns fall into the basis.
#[derive(Clone, Debug)]
pub struct RandomBasis<'a> {
    girth: Girth<'a>,
}

impl<'a> RandomBasis<'a> {
    /// Its solutions are checked, so a matroid that is merely close to the true one will do.
    pub fn new(girth: Girth<'a>) -> Self {
        Self { girth }
    }
}

impl Heuristic for RandomBasis<'_> {
    fn search(&mut self, context: &mut HeuristicContext) {
        for _ in 0..context.parameter(&ROUNDS) as u64 {
            if context.should_stop() {
                return;
            }
            let mut order: Vec<usize> = (0..self.girth.columns()).collect();
            order.shuffle(context.random());
            submit_shortest(self.girth, order, context);
        }
    }
}
