//! What follows from the fixings of a node if its solution is to be a circuit.

use bnc_engine::{Component, Kind, Propagation, PropagationContext, Propagator, Submission};
use matroid::{Girth, Tableau};

/// The matroid rules.
pub const MATROID_RULES: Component =
    Component::new("matroid-rules", Kind::Propagator, "Fixes and prunes by covectors, coloops and closed circuits");

/// Propagates that the support is a circuit, as every optimal one is.
///
/// A column is *chosen* if it is fixed to 1, and the target always is. It is *free* if it is not fixed.
///
/// | Finding | Step | Reason |
/// |---|---|---|
/// | A covector has one chosen column and no free one | Prune | No circuit meets it once |
/// | It has one chosen and one free column | Choose that one | The same |
/// | It has one free column only, a coloop | Fix it to 0 | The same |
/// | The chosen columns are dependent | Submit, prune | No circuit strictly contains a dependent set |
/// | They span a free column | Submit, fix it to 0 | The same |
/// | The allowed columns are independent | Prune | They hold no circuit |
/// | Two more columns would reach the cutoff | Prune | Every circuit with one more was submitted |
///
/// The covectors are the matrix's rows and, once these yield nothing, the tableau's for a basis that extends the chosen
/// columns.
#[derive(Clone, Debug)]
pub struct MatroidRules<'a> {
    girth: Girth<'a>,
    rows: Vec<Vec<usize>>,
}

/// The node holds no wanted circuit.
struct Empty;

impl<'a> MatroidRules<'a> {
    /// The propagator for [`MATROID_RULES`]. Its last rule takes each column to cost at least 1.
    pub fn new(girth: Girth<'a>) -> Self {
        Self { girth, rows: girth.oracle().known_covectors() }
    }

    fn is_chosen(&self, context: &PropagationContext, element: usize) -> bool {
        Some(element) == self.girth.target() || context.lower()[element] > 0.5
    }

    fn is_free(&self, context: &PropagationContext, element: usize) -> bool {
        Some(element) != self.girth.target() && !context.is_fixed(element)
    }

    /// Applies the covector rules, and says whether they fixed a column.
    fn apply_covectors(&self, context: &mut PropagationContext, covectors: &[Vec<usize>]) -> Result<bool, Empty> {
        let mut has_fixed = false;
        for covector in covectors {
            let mut free = covector.iter().copied().filter(|&j| self.is_free(context, j));
            let (only_free, None) = (free.next(), free.next()) else { continue };
            match (covector.iter().filter(|&&j| self.is_chosen(context, j)).count(), only_free) {
                (1, None) => return Err(Empty),
                (chosen @ (0 | 1), Some(column)) => has_fixed |= context.fix(column, chosen as f64),
                _ => {}
            }
        }
        Ok(has_fixed)
    }

    /// Submits the circuits that the chosen columns close with at most one free column, and excludes that column.
    /// Says whether all of them are settled: in floating point, a constraint handler can disagree about one.
    fn close_circuits(&self, context: &mut PropagationContext, tableau: &Tableau) -> Result<bool, Empty> {
        let mut all_settled = true;
        for (element, members) in tableau.expansions() {
            if !members.iter().all(|&member| self.is_chosen(context, member)) {
                continue;
            }
            let solution = self.girth.solution_of(*element, members);
            if solution.is_some_and(|solution| context.submit_support(&solution) == Submission::Rejected) {
                all_settled = false;
            } else if self.is_chosen(context, *element) {
                return Err(Empty);
            } else {
                context.fix(*element, 0.0);
            }
        }
        Ok(all_settled)
    }

    fn apply(&self, context: &mut PropagationContext) -> Result<(), Empty> {
        // The engine calls again after a fixing, so the elimination waits until the rows have nothing more to say.
        if self.apply_covectors(context, &self.rows)? {
            return Ok(());
        }
        let columns = 0..self.girth.columns();
        let chosen: Vec<usize> = columns.clone().filter(|&j| self.is_chosen(context, j)).collect();
        let order =
            self.girth.target_first(chosen.iter().copied().chain(columns.filter(|&j| self.is_free(context, j))));
        let Ok(tableau) = self.girth.oracle().tableau(&order, &|| context.should_stop()) else { return Ok(()) };
        if tableau.expansions().is_empty() {
            return Err(Empty);
        }
        if self.close_circuits(context, &tableau)? {
            if context.model().offset() + (chosen.len() + 2) as f64 >= context.cutoff() {
                return Err(Empty);
            }
            self.apply_covectors(context, &tableau.covectors())?;
        }
        Ok(())
    }
}

impl Propagator for MatroidRules<'_> {
    fn propagate(&mut self, context: &mut PropagationContext) -> Propagation {
        match self.apply(context) {
            Ok(()) => Propagation::Continue,
            Err(Empty) => Propagation::Prune,
        }
    }
}

#[cfg(test)]
mod tests {
    use bnc_engine::{ConstraintHandler, Model, Run, Search, Settings};
    use matroid::{Independence, NEVER};
    use rand::{Rng, SeedableRng};

    use super::*;

    fn holds_solution(girth: Girth, support: &[usize]) -> bool {
        girth.solution_within(support, NEVER).unwrap().is_some()
    }

    #[derive(Clone)]
    struct HoldsCircuit<'a>(Girth<'a>);

    impl ConstraintHandler for HoldsCircuit<'_> {
        fn check(&mut self, values: &[f64]) -> bool {
            holds_solution(self.0, &(0..values.len()).filter(|&j| values[j] > 0.5).collect::<Vec<_>>())
        }
    }

    #[test]
    fn every_smallest_circuit_of_a_binary_matroid_survives() {
        let (mut random, mut fixings) = (rand_chacha::ChaCha8Rng::seed_from_u64(1), 0);
        for case in 0..100 {
            let words = [(); 8].map(|()| random.random_range(0..64_u32));
            let binary = Independence::new(words.len(), |set: &[usize]| {
                let mut basis: Vec<u32> = Vec::new();
                set.iter().all(|&j| {
                    basis.push(basis.iter().fold(words[j], |word, other| word.min(word ^ other)));
                    basis.last() != Some(&0)
                })
            });
            let girth = Girth::new(&binary, case % 2 == 0);
            let support = |bits: u32| (0..girth.columns()).filter(|j| bits >> j & 1 == 1).collect::<Vec<_>>();
            let mut optima: Vec<_> =
                (0..1 << girth.columns()).map(support).filter(|each| holds_solution(girth, each)).collect();
            let least = optima.iter().map(Vec::len).min();
            optima.retain(|each| Some(each.len()) == least);
            optima.sort();

            let (mut model, run) = (Model::new(), Run::new(Settings::new().threads(1)));
            (0..girth.columns()).for_each(|_| _ = model.add_binary(1.0));
            let mut search = Search::new(&run, model);
            search.without_lp().keep_ties(100, girth.columns()).add_propagator(MATROID_RULES, MatroidRules::new(girth));
            search.add_constraint_handler(Component::new("circuit", Kind::ConstraintHandler, ""), HoldsCircuit(girth));
            let mut found: Vec<_> = search.solve().unwrap().solutions.iter().map(|each| each.support()).collect();
            found.sort();
            assert_eq!(found, optima, "{words:?}");
            fixings += run.report().component(MATROID_RULES.name).map_or(0, |report| report.effect.fixings);
        }
        assert!(fixings > 100, "only {fixings} fixings");
    }
}
