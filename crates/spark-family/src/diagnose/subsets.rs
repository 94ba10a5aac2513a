//! Branch and bound for the largest value over the sets of k columns, as a subtree solver.
//!
//! A node is a list of *items* in ascending order, and stands for the lists that begin with it. Values are known only
//! to within rounding, so a solution carries two: what is surely reached, and what may be. Pruning uses the second, which
//! keeps the final upper bound valid however poor a value was.

use bnc_engine::{Child, Component, Model, Run, Search, Status, Subtree, SubtreeContext, SubtreeSolver};
use matroid::{Stop, Stopped};
use spark_ip::Error;

use super::{Interval, PRECISION};

/// The work of one call, in rough nanoseconds.
const SLICE: f64 = 2e7;

/// A function on sets of columns that never falls as a set grows.
pub(super) trait Measure: Clone + Send + Sync {
    /// The size of the sets.
    fn size(&self) -> usize;

    /// The number of items.
    fn items(&self) -> usize;

    /// The rough nanoseconds that a value takes.
    fn cost(&self) -> f64;

    /// Bounds on the value of a nonempty list. The lower one may come from any set of the full size.
    fn value(&mut self, list: &[usize], stop: Stop) -> Result<Interval, Stopped>;

    /// The items that may follow a list whose value is at most `value`, ascending, each with a bound on the full lists
    /// that go on with it.
    fn extensions(&mut self, list: &[usize], value: f64) -> Vec<(usize, f64)>;
}

/// What a search is for.
#[derive(Clone, Copy)]
pub(super) enum Goal {
    Maximum,
    /// Only whether the maximum stays below a threshold, within so many nodes.
    Below(f64, u64),
}

/// Tightens `known` bounds on the maximum.
pub(super) fn maximise(
    component: Component,
    measure: impl Measure,
    known: Interval,
    goal: Goal,
    run: &Run,
) -> Result<(Interval, Status), Error> {
    if known.is_tight() || !run.settings().is_enabled(&component) || !known.upper.is_finite() {
        return Ok((known, if known.is_tight() { Status::Optimal } else { Status::Unproven }));
    }
    // Variables count in units of the known upper bound, since the engine's tolerances suit numbers near 1.
    let unit = known.upper;
    let mut model = Model::new();
    model.add_continuous(-1.0, 0.0, 1.0);
    model.add_continuous(0.0, 0.0, 1.0);
    let mut search = Search::new(run, model);
    search.label(format!("{} of order {}", component.name, measure.size()));
    search.without_lp().lower_bound(-1.0).start_solution(vec![known.lower / unit; 2]);
    let mut floor = 0.0;
    if let Goal::Below(threshold, nodes) = goal {
        floor = threshold;
        search.auxiliary(nodes);
    }
    search.add_subtree_solver(component, Subsets { measure, unit, floor, budget: 0.0, open: Vec::new() });
    let outcome = search.solve()?;
    let lower = outcome.solution().map_or(known.lower, |solution| known.lower.max(solution.values[1] * unit));
    // A search for a threshold ends at the first value that may exceed it, and then proves no upper bound.
    let is_cut_short =
        floor > 0.0 && outcome.objective().is_some_and(|best| -best * unit > floor * (1.0 - 2.0 * PRECISION));
    let upper = if is_cut_short { known.upper } else { (-outcome.bound * unit).max(floor).min(known.upper) };
    let found = Interval { lower, upper: upper.max(lower) };
    Ok((found, if outcome.status.is_proven() && !found.is_tight() { Status::Unproven } else { outcome.status }))
}

#[derive(Clone)]
struct Subsets<M> {
    measure: M,
    unit: f64,
    /// Values up to this are of no interest. Unless it is 0, the first larger value ends the search.
    floor: f64,
    budget: f64,
    open: Vec<Child>,
}

impl<M: Measure> SubtreeSolver for Subsets<M> {
    /// A task is a list, and the first item that may follow it.
    fn solve(&mut self, context: &mut SubtreeContext) -> Subtree {
        let mut list: Vec<usize> = context.task().iter().map(|&word| word as usize).collect();
        let first = list.pop().unwrap_or(0);
        let fits = list.len() < self.measure.size() && list.iter().all(|&item| item < self.measure.items());
        if !(fits && list.is_sorted_by(|a, b| a < b)) {
            context.refuse_task("a node is no list of columns");
            return Subtree::Declined;
        }
        let value = match list.is_empty() {
            true => Ok(0.0),
            false => self.measure.value(&list, &|| context.should_stop()).map(|value| value.upper),
        };
        let Ok(value) = value else { return Subtree::Declined };
        self.budget = context.budget((SLICE / self.measure.cost()) as u64) as f64;
        self.explore(&mut list, value, first, context);
        if self.open.is_empty() { Subtree::Closed } else { Subtree::Open(std::mem::take(&mut self.open)) }
    }
}

impl<M: Measure> Subsets<M> {
    fn explore(&mut self, list: &mut Vec<usize>, value: f64, first: usize, context: &mut SubtreeContext) {
        let extensions = self.measure.extensions(list, value);
        for (place, &(item, bound)) in extensions.iter().enumerate().filter(|(_, extension)| extension.0 >= first) {
            // No full list that goes on with this item beats what is known.
            if bound <= self.floor || -bound / self.unit >= context.cutoff() {
                continue;
            }
            if self.floor > 0.0 && -context.cutoff() * self.unit > self.floor {
                return;
            }
            list.push(item);
            let is_due = self.budget > 0.0 && !context.should_stop();
            let value = is_due.then(|| self.measure.value(list, &|| context.should_stop()).ok()).flatten();
            if let Some(value) = value {
                self.visit(list, value, bound, context);
            } else {
                let bound = extensions[place..].iter().fold(0.0, |largest: f64, extension| largest.max(extension.1));
                let task = list.iter().map(|&item| item as u64).collect();
                self.open.push(Child::new().task(task).bound(-bound / self.unit));
            }
            list.pop();
            if value.is_none() {
                return;
            }
        }
    }

    fn visit(&mut self, list: &mut Vec<usize>, value: Interval, bound: f64, context: &mut SubtreeContext) {
        self.budget -= 1.0;
        context.count_nodes(1);
        let is_full = list.len() == self.measure.size();
        let possible = if is_full { value.upper.min(bound).max(value.lower) } else { value.lower };
        let values = [possible, value.lower].map(|value| (value / self.unit).min(1.0));
        if context.incumbent().is_none_or(|best| values[0] > best.values[0]) {
            context.submit(&values);
        }
        if !is_full {
            self.explore(list, value.upper, 0, context);
        }
    }
}
