//! The search as a subtree solver of the engine.

use std::collections::HashSet;

use bnc_engine::{Child, Node, Submission, Subtree, SubtreeContext, SubtreeSolver};
use matroid::Stopped;
use symmetry::Group;

use crate::CircuitGrowth;
use crate::components::PARTS;
use crate::deepening::{Deepening, Sink};
use crate::estimate::node_work;
use crate::region::Region;
use crate::task::Task;

/// The work of one call, in the unit of [`node_work`].
pub(crate) const WORK_PER_CALL: f64 = 4e6;

impl SubtreeSolver for CircuitGrowth<'_> {
    fn solve(&mut self, context: &mut SubtreeContext) -> Subtree {
        if !self.fits(context) {
            return Subtree::Declined;
        }
        self.solve_node(context).unwrap_or(Subtree::Declined)
    }
}

impl CircuitGrowth<'_> {
    fn variables(&self) -> usize {
        self.target.unwrap_or(self.pattern().columns())
    }

    /// Whether the kernel can take the matrix, and the model has a variable for each column.
    pub(crate) fn fits(&self, node: &Node) -> bool {
        self.pattern().fits() && node.lower().len() >= self.variables()
    }

    fn solve_node(&self, context: &mut SubtreeContext) -> Result<Subtree, Stopped> {
        let run = context.run();
        let task = if context.task().is_empty() {
            self.first_task(context)?
        } else {
            let starts = self.starts(Task::is_symmetric(context.task()), run)?;
            let Some(task) = Task::decode(context.task(), starts, self.pattern().columns()) else {
                context.refuse_task("circuit growth cannot read its task; was symmetry.budget changed?");
                return Ok(Subtree::Declined);
            };
            task
        };
        let starts = self.starts(task.symmetric, run)?;
        let forbidden: Vec<u32> = (0..self.variables() as u32).filter(|&j| context.upper()[j as usize] < 0.5).collect();
        let mut deepening = Deepening {
            growth: self,
            starts,
            walk: self.walk(),
            forbidden: &forbidden,
            budget: context.budget((WORK_PER_CALL / node_work(self.pattern())) as u64),
            parts: (context.parameter(&PARTS) as usize).max(context.open_nodes_wanted().map_or(0, |nodes| 2 * nodes)),
        };
        let left = deepening.work(task, &mut EngineSink { context, group: &starts.group, expanded: HashSet::new() });
        context.count_nodes(deepening.walk.nodes);
        let child = |task: &Task| Child::new().task(task.encode(starts)).bound(task.proven as f64);
        let children: Vec<Child> = left?.iter().map(child).collect();
        Ok(if children.is_empty() { Subtree::Closed } else { Subtree::Open(children) })
    }

    /// The task for a whole node. Symmetry applies if the node's fixings are symmetric too.
    fn first_task(&self, context: &SubtreeContext) -> Result<Task, Stopped> {
        let run = context.run();
        let required = self.required((0..self.variables()).filter(|&column| context.lower()[column] > 0.5));
        let symmetric = required.is_empty()
            && self.uses_symmetry(run)
            && self.starts(true, run)?.keeps(|column| context.upper()[column as usize] < 0.5);
        let proven = self.possible_size((context.bound().max(0.0) as usize).min(self.variables() + 1));
        let region = Region::whole(self.starts(symmetric, run)?, required);
        // The passes still begin at size 0: one at the node's bound could be large, and would delay the cut.
        Ok(Task { proven, ..Task::new(symmetric, region) })
    }
}

struct EngineSink<'a, 'c, 's> {
    context: &'a mut SubtreeContext<'c, 's>,
    group: &'a Group,
    /// The circuits whose images have been submitted in this call.
    expanded: HashSet<Vec<usize>>,
}

impl Sink for EngineSink<'_, '_, '_> {
    fn largest_wanted(&self) -> Option<usize> {
        (self.context.cutoff().ceil() as usize).checked_sub(1)
    }

    /// The search meets only some of the images of a circuit under the group, so ties need the others added. That
    /// holds for a circuit that the engine knows, too: a heuristic may have found it.
    fn offer(&mut self, circuit: &[usize]) -> bool {
        let submission = self.context.submit_support(circuit);
        if submission != Submission::Rejected && self.context.keeps_ties() && !self.expanded.contains(circuit) {
            for image in self.group.images(circuit).skip(1) {
                if self.largest_wanted() < Some(circuit.len()) || self.should_stop() {
                    break;
                }
                self.context.submit_support(&image);
                self.expanded.insert(image);
            }
        }
        submission != Submission::Rejected
    }

    fn should_stop(&self) -> bool {
        self.context.should_stop()
    }
}
