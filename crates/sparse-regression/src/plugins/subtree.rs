//! The subset search as a subtree solver, and the choice between it and the perspective relaxation.

use bnc_engine::{Child, Subtree, SubtreeContext, SubtreeSolver};

use super::Task;
use super::referee::Referee;
use super::relaxation::question;
use crate::fit::Fit;
use crate::perspective::Perspective;
use crate::problem::Selection;
use crate::subsets::{Budget, Open, Outline, Subsets};
use crate::threshold::{Judge, Threshold, WEIGHT_SLACK};
use crate::{Goal, components};

/// The matrix entries touched in one call.
const WORK_PER_CALL: u64 = 1 << 25;

/// A node of this little work is searched rather than relaxed. The root may have more, as there is only one.
const SMALL_NODE: f64 = 2e5;
const SMALL_ROOT: f64 = 2e7;

/// The most bands that the weights are cut into.
const MOST_BANDS: f64 = 128.0;

/// What a handed-back node carries in its task.
#[derive(Clone, Copy)]
struct Part {
    /// The node answers for selections up to this weight.
    limit: f64,
    /// A lower bound on its losses.
    loss: f64,
}

impl Part {
    fn child(self) -> Child {
        Child::new().task(vec![self.limit.to_bits(), self.loss.to_bits()])
    }
}

#[derive(Clone)]
pub(super) struct SubsetSearch<'a> {
    task: &'a Task<'a>,
    subsets: Subsets<'a>,
    has_perspective: bool,
}

impl<'a> SubsetSearch<'a> {
    pub(super) fn new(task: &'a Task<'a>) -> Self {
        Self { task, subsets: Subsets::new(task.problem), has_perspective: Perspective::applies(task.problem) }
    }

    /// Whether to search a node that is not yet this solver's own.
    fn takes(&self, context: &SubtreeContext, selection: &Selection) -> bool {
        let problem = self.task.problem;
        if !self.has_perspective || context.run().settings().switch(&components::SUBSET_SEARCH) == Some(true) {
            return true;
        }
        let threshold = self.task.threshold(context.cutoff());
        let outline = Outline::new(problem, selection, &threshold, problem.offset);
        let work = outline.frame_work(problem) as f64 + outline.subsets();
        let is_root = context.depth() == 0;
        let takes_all =
            outline.reach == selection.free.len() && threshold.prefers_all(problem.weight(&selection.allowed()));
        if takes_all || outline.reach <= 1 || work <= if is_root { SMALL_ROOT } else { SMALL_NODE } {
            return true;
        }
        // On wide data the subset search has no bounds beyond its closed forms, so half the strength is enough.
        let least = context.parameter(&components::LEAST_STRENGTH) * if outline.is_blind(problem) { 0.5 } else { 1.0 };
        is_root && outline.has_gram() && self.strength(selection, &threshold) < least
    }

    /// The share of the gap between the fit on all units and the cutoff that the perspective relaxation closes.
    fn strength(&self, selection: &Selection, threshold: &Threshold) -> f64 {
        let problem = self.task.problem;
        let weight = problem.weight(&selection.chosen);
        let size = threshold.capacity.min(weight + problem.weight(&selection.free));
        let (question, cutoff) = question(threshold, weight, size);
        let bound = Perspective::new(problem, &self.task.cache).solve(selection, question, cutoff);
        let Some(bound) = bound.filter(|bound| bound.value < cutoff) else { return 1.0 };
        let is_affordable = problem.rows * problem.columns() * problem.rows.min(problem.columns()) < 1 << 26
            && (!problem.bounded || problem.columns() <= 256);
        let floor = if is_affordable { Fit::of(problem, &selection.allowed()).loss } else { problem.offset };
        if floor < cutoff { ((bound.value - floor) / (cutoff - floor)).max(0.0) } else { 0.0 }
    }

    /// Cuts the root into bands of weight, to be searched from the lightest up. Where weight is minimised and
    /// losses bound little, a poor incumbent would otherwise keep the search at sizes that it cannot exhaust.
    fn bands(&self, selection: &Selection, threshold: &Threshold) -> Option<Vec<Child>> {
        let (task, problem) = (self.task, self.task.problem);
        let heaviest = match task.goal {
            Goal::Within(_) => threshold.capacity,
            Goal::Penalty(price) if problem.columns() > problem.rows => threshold.at(0.0) / price,
            _ => return None,
        };
        let mut low = problem.weight(&selection.chosen);
        let heaviest = heaviest.min(low + problem.weight(&selection.free));
        let lightest = selection.free.iter().map(|&unit| problem.units.weights[unit]).fold(f64::INFINITY, f64::min);
        let step = lightest.max((heaviest - low) / MOST_BANDS);
        let step = if task.is_integral { step.ceil() } else { step };
        let mut bands = Vec::new();
        let mut least = low;
        loop {
            low += step;
            let is_last = low * (1.0 + 1e-9) >= heaviest || bands.len() > MOST_BANDS as usize;
            let limit = if is_last { f64::INFINITY } else { low * (1.0 + WEIGHT_SLACK) };
            bands.push(Part { limit, loss: problem.offset }.child().bound(task.objective_bound(problem.offset, least)));
            if is_last {
                return Some(bands);
            }
            least = low + f64::from(task.is_integral);
        }
    }

    /// The engine takes the child of least bound first, and among equals the newest. So that open nodes do not
    /// pile up, only the part that has chosen nothing gets a bound of its own; it is the last in any case.
    fn children(&self, open: Vec<Open>, limit: f64) -> Vec<Child> {
        let task = self.task;
        let shared = open.iter().map(|part| part.loss).fold(f64::INFINITY, f64::min);
        let is_from_top = open.iter().any(|part| part.weight <= task.required);
        let child = |part: &Open| {
            let mut child = Part { limit, loss: part.loss }.child();
            if is_from_top && limit.is_infinite() {
                let loss = if part.weight <= task.required { part.loss } else { shared };
                child = child.bound(task.objective_bound(loss, task.required));
            }
            let decide = |child: Child, &(unit, is_chosen): &(usize, bool)| {
                if is_chosen { child.at_least(unit, 1.0) } else { child.at_most(unit, 0.0) }
            };
            part.decisions.iter().fold(child, decide)
        };
        open.iter().map(child).collect()
    }
}

impl SubtreeSolver for SubsetSearch<'_> {
    fn solve(&mut self, context: &mut SubtreeContext) -> Subtree {
        let task = self.task;
        let selection = task.selection(context);
        let (part, is_root) = match *context.task() {
            [limit, loss] => (Part { limit: f64::from_bits(limit), loss: f64::from_bits(loss) }, false),
            _ if self.takes(context, &selection) => {
                (Part { limit: f64::INFINITY, loss: task.problem.offset }, context.depth() == 0)
            }
            _ => return Subtree::Declined,
        };
        let budget = Budget { work: WORK_PER_CALL, nodes: context.budget(u64::MAX) };
        let mut referee = Referee::new(task, context).up_to(part.limit);
        if is_root && matches!(task.goal, Goal::Within(_)) && referee.threshold().capacity.is_infinite() {
            // If all units together are no solution, there is none.
            referee.offer(&selection.allowed());
            if referee.threshold().capacity.is_infinite() {
                return Subtree::Closed;
            }
        }
        let progress = self.subsets.search(&selection, part.loss, &mut referee, budget);
        let threshold = referee.threshold().clone();
        context.count_nodes(progress.nodes);
        if progress.open.is_empty() {
            return Subtree::Closed;
        }
        let bands = if is_root { self.bands(&selection, &threshold) } else { None };
        Subtree::Open(bands.unwrap_or_else(|| self.children(progress.open, part.limit)))
    }
}
