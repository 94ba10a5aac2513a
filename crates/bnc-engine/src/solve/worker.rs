//! One thread's loop: take a node, process it, and enter the result in the ledger.
//!
//! A worker pushes children onto its own deque and takes them back newest first for as long as the node selector
//! keeps it diving; the others go to the shared queue. A worker with nothing better to do steals the oldest node of
//! another's deque, which is the root of the largest subtree there.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::time::Duration;

use crossbeam::deque::{Stealer, Worker as Deque};

use crate::plugin::registry::{Account, Team};
use crate::solve::process::Processor;
use crate::solve::shared::Shared;
use crate::solve::steps::End;
use crate::tree::frontier::Frontier;
use crate::tree::open_node::OpenNode;
use crate::{Candidate, Event, Node, NodeSelector, Reason, builtin, lock};

/// An idle worker looks at the limits this often.
const IDLE_WAIT: Duration = Duration::from_millis(5);

pub(crate) struct Worker<'s> {
    shared: &'s Shared<'s>,
    processor: Processor<'s>,
    deque: Deque<u64>,
    stealers: &'s [Stealer<u64>],
    dive_length: u32,
    /// The cutoff when this worker last cleared the queue of useless nodes.
    cleared_at: f64,
}

impl<'s> Worker<'s> {
    pub(crate) fn new(
        shared: &'s Shared<'s>,
        index: usize,
        mut team: Team<'s>,
        deque: Deque<u64>,
        stealers: &'s [Stealer<u64>],
    ) -> Self {
        let settings = shared.settings;
        let reduced_cost =
            settings.is_enabled(&builtin::REDUCED_COST).then(|| settings.schedule(builtin::REDUCED_COST));
        let processor = Processor {
            node: Node::new(shared, index, std::mem::take(&mut team.handlers)),
            team,
            lp: Account::new(builtin::LP),
            reduced_cost: reduced_cost.map(Account::new),
            propagated_at: Vec::new(),
        };
        Self { shared, processor, deque, stealers, dive_length: 0, cleared_at: f64::INFINITY }
    }

    /// Works until the search ends. The first worker also checks the start solutions and queues the first nodes.
    pub(crate) fn work(mut self, starts: Option<&[Vec<f64>]>) {
        let shared = self.shared;
        let result = catch_unwind(AssertUnwindSafe(|| {
            if let Some(starts) = starts {
                self.begin(starts);
            }
            while let Some(open) = self.next_node() {
                self.solve(open);
            }
        }));
        if let Err(panic) = result {
            let text = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
            self.processor.node.reject_plugin(text.unwrap_or("it panicked").into());
        }
        shared.work_changed.notify_all();

        let Processor { node, team, lp, reduced_cost, .. } = &self.processor;
        let built_in = reduced_cost.iter().chain(shared.uses_lp.then_some(lp));
        let accounts = node.handlers.iter().map(|each| &each.account).chain(built_in);
        team.reports().chain(accounts.map(|account| &account.report)).for_each(|report| shared.run.record(report));
    }

    fn begin(&mut self, starts: &[Vec<f64>]) {
        for values in starts {
            self.processor.node.submit(values, self.shared.model.objective(values));
        }
        let mut frontier = lock(&self.shared.frontier);
        for (open, _) in frontier.nodes() {
            self.enqueue(&mut frontier, &open);
        }
    }

    fn solve(&mut self, open: Arc<OpenNode>) {
        let id = open.id;
        let is_work = !self.shared.is_useless(open.bound);
        self.processor.node.enter(open);
        let end = self.processor.process();
        let node = &self.processor.node;

        let mut frontier = lock(&self.shared.frontier);
        frontier.closed_bound = frontier.closed_bound.min(node.closed_bound);
        match end {
            End::Stopped => return frontier.raise(id, node.bound),
            End::Closed => {}
            End::Doubtful => frontier.doubt_bound = frontier.doubt_bound.min(node.bound),
            End::Divided(children) => {
                for child in children.into_iter().rev() {
                    self.deque.push(child.id);
                    let bound = child.bound;
                    frontier.insert(Arc::new(child), bound);
                }
            }
        }
        frontier.remove(id);
        self.shared.count_nodes(u64::from(is_work));
        if frontier.idle_workers > 0 {
            self.shared.work_changed.notify_all();
        }
    }

    fn next_node(&mut self) -> Option<Arc<OpenNode>> {
        self.clear_queue();
        let shared = self.shared;
        let mut frontier = lock(&shared.frontier);
        while frontier.len() > 0 && !shared.should_stop() && !shared.has_reached_limit(&frontier) {
            if let Some(open) = self.choose(&mut frontier) {
                return Some(open);
            }
            frontier.idle_workers += 1;
            let woken = shared.work_changed.wait_timeout(frontier, IDLE_WAIT);
            frontier = woken.unwrap_or_else(|poisoned| poisoned.into_inner()).0;
            frontier.idle_workers -= 1;
        }
        None
    }

    fn choose(&mut self, frontier: &mut Frontier) -> Option<Arc<OpenNode>> {
        let round = |bound| self.shared.incumbent.comparison.round(bound);
        let best_bound = round(frontier.open_bound());
        let queued_bound = frontier.first_in_queue().map_or(f64::INFINITY, |open| round(open.bound));
        let steal = |stealers: &[Stealer<u64>]| stealers.iter().find_map(|stealer| stealer.steal().success());
        let mut may_steal = queued_bound > best_bound;
        while let Some(id) =
            self.deque.pop().or_else(|| std::mem::take(&mut may_steal).then(|| steal(self.stealers))?)
        {
            let Some(open) = frontier.get(id).cloned() else { continue };
            let candidate = self.candidate(frontier, &open);
            if self.shared.is_useless(open.bound) || self.ask_selector(|selector| selector.keep_diving(&candidate)) {
                self.dive_length = self.dive_length.saturating_add(1);
                return Some(open);
            }
            self.enqueue(frontier, &open);
        }
        self.dive_length = 0;
        frontier.dequeue()
    }

    fn enqueue(&mut self, frontier: &mut Frontier, open: &OpenNode) {
        let candidate = self.candidate(frontier, open);
        frontier.enqueue(open.id, self.ask_selector(|selector| selector.rank(&candidate)));
    }

    fn ask_selector<T>(&mut self, question: impl FnOnce(&mut dyn NodeSelector) -> T) -> T {
        let each = &mut self.processor.team.selectors[0];
        self.processor.node.charge(&mut each.account, |_| question(each.plugin.as_mut()))
    }

    fn candidate(&self, frontier: &Frontier, open: &OpenNode) -> Candidate {
        let incumbent = &self.shared.incumbent;
        Candidate {
            bound: open.bound,
            rounded_bound: incumbent.comparison.round(open.bound),
            estimate: open.estimate,
            depth: open.depth,
            handed_back: open.owner.is_some(),
            best_bound: incumbent.comparison.round(frontier.open_bound()),
            cutoff: incumbent.cutoff(),
            dive_length: self.dive_length,
        }
    }

    /// Frees the queued nodes that a new incumbent has made useless.
    fn clear_queue(&mut self) {
        let cutoff = self.shared.incumbent.cutoff();
        if std::mem::replace(&mut self.cleared_at, cutoff) == cutoff {
            return;
        }
        let mut frontier = lock(&self.shared.frontier);
        for node in frontier.dequeue_all(|bound| self.shared.is_useless(bound)) {
            if let Some((_, bound)) = frontier.remove(node) {
                frontier.closed_bound = frontier.closed_bound.min(bound);
                self.shared.notify(&Event::Pruned {
                    node,
                    component: self.processor.node.component.0,
                    reason: Reason::Bound,
                });
            }
        }
    }
}
