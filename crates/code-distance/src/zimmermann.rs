//! Brouwer-Zimmermann enumeration as a subtree solver.
//!
//! The search is one task while its steps are small. Then it is cut, once, into shares. Each share goes through all
//! later steps by itself and takes the same fraction of the sums of each.

use std::collections::HashSet;
use std::ops::Range;

use bnc_engine::{Child, Subtree, SubtreeContext, SubtreeSolver};

use crate::components::PARTS;
use crate::plan::{Plan, Step};

/// The predicted time of one call. A step that takes longer is worth sharing.
const SECONDS_PER_CALL: f64 = 5e-3;

/// One of `shares` equal parts of every step, and where its enumeration stands.
#[derive(Clone, Copy, Debug)]
struct Task {
    share: u64,
    shares: u64,
    step: usize,
    /// The sums of the share that are done in this step.
    done: u64,
}

impl Task {
    fn decode(words: &[u64], plan: &Plan) -> Option<Self> {
        let task = match *words {
            [] => Self { share: 0, shares: 1, step: 0, done: 0 },
            [share, shares, step, done] => Self { share, shares, step: usize::try_from(step).ok()?, done },
            _ => return None,
        };
        (task.share < task.shares && task.step < plan.steps.len()).then_some(task)
    }

    fn child(self, plan: &Plan) -> Child {
        let words = vec![self.share, self.shares, self.step as u64, self.done];
        Child::new().task(words).bound(plan.steps[self.step].bound_before as f64)
    }

    /// The numbers of the sums that are left for this share, of a step that has `sums`.
    fn numbers(self, sums: u128) -> Range<u128> {
        let (each, rest) = (sums / u128::from(self.shares), sums % u128::from(self.shares));
        let start_of = |share: u64| each * u128::from(share) + rest.min(u128::from(share));
        start_of(self.share).saturating_add(u128::from(self.done))..start_of(self.share + 1)
    }
}

/// Searches the whole code, whatever the node's bounds, so it belongs at the root. One sum counts as one node.
#[derive(Clone, Copy)]
pub(crate) struct BrouwerZimmermann<'a>(pub(crate) &'a Plan);

impl SubtreeSolver for BrouwerZimmermann<'_> {
    fn solve(&mut self, context: &mut SubtreeContext) -> Subtree {
        let plan = self.0;
        let Some(mut task) = Task::decode(context.task(), plan) else {
            context.refuse_task("Brouwer-Zimmermann enumeration cannot read its task");
            return Subtree::Declined;
        };
        let step = &plan.steps[task.step];
        let sums_per_call = (SECONDS_PER_CALL / plan.seconds_per_sum(context.cutoff() as usize)) as u64;
        let parts = (context.parameter(&PARTS) as u64).max(context.open_nodes_wanted().unwrap_or(0) as u64);
        if task.shares == 1 && task.done == 0 && parts > 1 && plan.sums(step) > u128::from(sums_per_call) {
            return Subtree::Open((0..parts).map(|share| Task { share, shares: parts, ..task }.child(plan)).collect());
        }

        let left = task.numbers(plan.sums(step));
        let count = left.end.saturating_sub(left.start).min(u128::from(context.budget(sums_per_call)));
        self.enumerate(step, left.start..left.start + count, context);
        context.count_nodes(count as u64);
        task.done += count as u64;
        if left.start + count >= left.end {
            (task.step, task.done) = (task.step + 1, 0);
        }
        if task.step < plan.steps.len() { Subtree::Open(vec![task.child(plan)]) } else { Subtree::Closed }
    }
}

impl BrouwerZimmermann<'_> {
    /// Submits the wanted words among some sums. Only an image of each word is enumerated, so ties need the others.
    fn enumerate(self, step: &Step, numbers: Range<u128>, context: &mut SubtreeContext) {
        let (plan, form) = (self.0, &self.0.sets[step.set].form);
        let heaviest =
            |context: &SubtreeContext| (context.cutoff().ceil() as usize).saturating_sub(1).min(form.length());
        let radius =
            |context: &SubtreeContext| heaviest(context).checked_sub(step.level).filter(|_| !context.should_stop());
        let Some(first_radius) = radius(context) else { return };
        let mut submitted = HashSet::new();
        plan.tails(step).search(form.parity(), step.level, numbers, first_radius, &mut |rows| {
            let word = form.word(rows);
            if !submitted.contains(&word) {
                for image in plan.group.images(&word) {
                    context.submit_support(&image);
                    submitted.insert(image);
                    if heaviest(context) < word.len() || context.should_stop() {
                        break;
                    }
                }
            }
            radius(context)
        });
    }
}
