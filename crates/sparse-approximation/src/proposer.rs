//! The methods as heuristics of the exact search for a sparsest solution.

use bnc_engine::{Component, Heuristic, HeuristicContext, Search};
use matroid::{Float, Girth, Vectors};
use problem_data::Matrix;

use crate::{Error, Goal, Method, System};

/// The methods that primal-heuristics does not already run inside the search.
fn further_methods() -> impl Iterator<Item = Method> {
    let is_further = |method: &Method| !matches!(method, Method::MatchingPursuit | Method::BasisPursuit);
    Method::ALL.iter().copied().filter(is_further)
}

/// The components that [`Proposer::add_all`] registers.
pub fn components() -> Vec<Component> {
    further_methods().map(Method::component).collect()
}

/// Runs a method on `Ax = b` and submits the support, after confirming it in the arithmetic of the search.
#[derive(Clone, Debug)]
pub struct Proposer<'a> {
    method: Method,
    girth: Girth<'a>,
    system: &'a Vectors<Float>,
}

impl<'a> Proposer<'a> {
    /// `system` is (A, b), and `girth` has b as its target.
    pub fn new(method: Method, girth: Girth<'a>, system: &'a Vectors<Float>) -> Self {
        Self { method, girth, system }
    }

    /// Registers one proposer for each of [`components`].
    pub fn add_all(search: &mut Search<'a>, girth: Girth<'a>, system: &'a Vectors<Float>) {
        for method in further_methods() {
            search.add_heuristic(method.component(), Self::new(method, girth, system));
        }
    }

    fn prepare(&self) -> Result<System, Error> {
        let (vectors, target) = (self.system, self.girth.columns());
        let entries = (0..target).flat_map(|j| vectors.column(j).iter().map(move |&(i, value)| (i, j, value)));
        System::new(&Matrix::from_triplets(vectors.rows(), target, entries)?, &vectors.dense_column(target))
    }
}

impl Heuristic for Proposer<'_> {
    fn search(&mut self, context: &mut HeuristicContext) {
        let stop = || context.should_stop();
        // A method that cannot run on this system has nothing to propose.
        let fit = self.prepare().and_then(|system| system.approximate(self.method, Goal::Within(0.0), &stop));
        if let Ok(Some(fit)) = fit
            && let Ok(Some(support)) = self.girth.solution_within(&fit.support, &stop)
        {
            context.submit_support(&support);
        }
    }
}
