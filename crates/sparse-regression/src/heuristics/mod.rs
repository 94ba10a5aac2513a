//! Incumbents by forward selection and swaps.

mod local_search;
mod stepwise;

use local_search::{LocalSearch, pool};

use crate::problem::Problem;
use crate::threshold::Judge;

/// The most times that the pool of candidates is drawn afresh on large data.
const MOST_POOLS: usize = 6;

/// Forward selection from the units of `start`.
pub(crate) fn forward_selection(problem: &Problem, start: Vec<usize>, judge: &mut dyn Judge) {
    over_pools(problem, start, judge, |search| search.forward());
}

/// Swaps from the units of `start`, with every other unit.
pub(crate) fn swaps(problem: &Problem, start: Vec<usize>, judge: &mut dyn Judge) {
    over_pools(problem, start, judge, |search| search.swaps());
}

/// Swaps from the units of `start`, with those of `pool` only.
pub(crate) fn swaps_within(problem: &Problem, pool: Vec<usize>, start: &[usize], judge: &mut dyn Judge) {
    LocalSearch::new(problem, pool, start, judge).swaps();
}

/// Repeats a step until it has seen all units, or a fresh pool no longer changes the selection.
fn over_pools(problem: &Problem, mut units: Vec<usize>, judge: &mut dyn Judge, step: fn(LocalSearch) -> Vec<usize>) {
    units.sort_unstable();
    for _ in 0..MOST_POOLS {
        let pool = pool(problem, &units);
        let is_whole = pool.len() == problem.units.len();
        let mut next = step(LocalSearch::new(problem, pool, &units, judge));
        next.sort_unstable();
        if is_whole || next == units || (problem.stop)() {
            return;
        }
        units = next;
    }
}
