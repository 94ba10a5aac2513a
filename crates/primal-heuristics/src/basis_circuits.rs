//! Fundamental circuits: each column outside a basis closes one circuit with it.

use bnc_engine::{Component, Heuristic, HeuristicContext, Kind, Parameter};
use matroid::Girth;
use rand::seq::SliceRandom;

/// The fundamental circuits of the basis that the relaxation prefers.
pub const GREEDY_CIRCUIT: Component =
    Component::new("greedy-circuit", Kind::Heuristic, "Fundamental circuits of the heaviest basis under the LP point")
        .priority(30)
        .frequency(4);

/// How many bases [`RandomBasis`] tries at the root.
pub const RANDOM_BASIS_ROUNDS: Parameter = Parameter::new("random-basis.rounds", 10.0, "Bases tried at the root");

const EFFORT: Parameter =
    Parameter::new("random-basis.effort", 1.0, "Millions of elimination steps earned at each later node");

/// The fundamental circuits of random bases.
pub const RANDOM_BASIS: Component =
    Component::new("random-basis", Kind::Heuristic, "Fundamental circuits of random bases")
        .priority(20)
        .before_relaxation()
        .parameters(&[RANDOM_BASIS_ROUNDS, EFFORT]);

/// Submits the shortest fundamental circuit of the greedy basis for an order of the columns, and returns an estimate
/// of the elimination steps. With the target in the basis, every column whose circuit holds it gives a solution.
fn submit_shortest(girth: Girth, order: Vec<usize>, context: &mut HeuristicContext) -> f64 {
    let Ok(tableau) = girth.oracle().tableau(&girth.target_first(order), &|| context.should_stop()) else { return 0.0 };
    let solutions = tableau.expansions().iter().filter_map(|(element, members)| girth.solution_of(*element, members));
    if let Some(shortest) = solutions.min_by_key(Vec::len) {
        context.submit_support(&shortest);
    }
    let fill: usize = tableau.expansions().iter().map(|(_, members)| members.len()).sum();
    (fill + girth.columns()) as f64 * tableau.basis().len() as f64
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
///
/// Below the root it saves up a fixed amount of work at each node until that pays for a basis, so its share of a long
/// search does not depend on the size of the matrix, nor on the clock.
#[derive(Clone, Debug)]
pub struct RandomBasis<'a> {
    girth: Girth<'a>,
    /// Elimination steps saved up, less those of the next basis.
    balance: f64,
}

impl<'a> RandomBasis<'a> {
    /// Its solutions are checked, so a matroid that is merely close to the true one will do.
    pub fn new(girth: Girth<'a>) -> Self {
        Self { girth, balance: -100.0 * (girth.columns() as f64).powi(2) }
    }

    fn try_basis(&self, context: &mut HeuristicContext) -> f64 {
        let mut order: Vec<usize> = (0..self.girth.columns()).collect();
        order.shuffle(context.random());
        submit_shortest(self.girth, order, context)
    }
}

impl Heuristic for RandomBasis<'_> {
    fn search(&mut self, context: &mut HeuristicContext) {
        if context.depth() == 0 {
            for _ in 0..context.parameter(&RANDOM_BASIS_ROUNDS) as u64 {
                if context.should_stop() {
                    return;
                }
                self.try_basis(context);
            }
        } else {
            self.balance = self.balance.min(0.0) + 1e6 * context.parameter(&EFFORT);
            if self.balance > 0.0 {
                self.balance -= self.try_basis(context);
            }
        }
    }
}
