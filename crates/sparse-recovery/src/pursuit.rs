//! A first solution, found before the method is chosen.

use bnc_engine::{Component, Run};
use matroid::{Float, Oracle, Vectors};
use primal_heuristics::{BASIS_PURSUIT, MATCHING_PURSUIT, basis_pursuit, matching_pursuit};

/// The sparsest solution that the heuristics that are switched on find for the system (A, b).
///
/// A solution with at most a quarter as many nonzeros as there are rows is seldom beaten, and ends the attempts.
pub(crate) fn first_solution(system: &Vectors<Float>, run: &Run) -> Option<Vec<usize>> {
    let (settings, stop) = (run.settings(), || run.should_stop());
    let mut best: Option<Vec<usize>> = None;
    let mut attempt = |component: &Component, orders: &dyn Fn() -> Vec<Vec<usize>>| {
        if !settings.is_enabled(component) || best.as_ref().is_some_and(|best| 4 * best.len() <= system.rows()) {
            return;
        }
        run.measure(component, |effect| {
            for order in orders() {
                if let Ok(Some(support)) = system.circuit(&order, Some(system.columns() - 1), &stop)
                    && best.as_ref().is_none_or(|best| support.len() < best.len())
                {
                    best = Some(support);
                    effect.solutions += 1;
                }
            }
        });
    };
    attempt(&MATCHING_PURSUIT, &|| vec![matching_pursuit(system, system.rows().div_ceil(2), &stop)]);
    attempt(&BASIS_PURSUIT, &|| {
        basis_pursuit(system, settings.value(&primal_heuristics::REWEIGHTINGS) as usize, &stop)
    });
    for method in sparse_approximation::Method::further() {
        attempt(&method.component(), &|| method.propose(system, &stop).into_iter().collect());
    }
    best
}
