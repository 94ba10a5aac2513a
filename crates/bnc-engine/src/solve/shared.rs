//! What the workers of one search have in common.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Condvar, Mutex, OnceLock};

use crate::config::report::relative_gap;
use crate::relaxation::cut_pool::Cut;
use crate::tree::frontier::Frontier;
use crate::tree::incumbent::Incumbent;
use crate::{Error, Event, Model, Run, Settings, Solution, Status};

/// An LP stops early once its value is this far above the largest useful integer.
const INTEGRAL_CUTOFF_MARGIN: f64 = 1e-4;

pub(crate) struct Shared<'s> {
    pub(crate) run: &'s Run,
    /// The run's settings, with the solver's preferences where the user set nothing.
    pub(crate) settings: &'s Settings,
    pub(crate) model: &'s Model,
    pub(crate) observers: &'s [&'s (dyn Fn(&Event) + Sync)],
    pub(crate) known_solution: Option<&'s Solution>,
    pub(crate) uses_lp: bool,
    /// The node limit of a search that is only a step of another.
    pub(crate) auxiliary_nodes: Option<u64>,
    pub(crate) incumbent: Incumbent,
    pub(crate) frontier: Mutex<Frontier>,
    /// Wakes idle workers when there are new nodes, or none will come.
    pub(crate) work_changed: Condvar,
    pub(crate) root_cuts: OnceLock<Vec<Arc<Cut>>>,
    pub(crate) next_node: AtomicU64,
    pub(crate) next_cut: AtomicU64,
    pub(crate) nodes: AtomicU64,
    /// A limit after which no new node is begun.
    pub(crate) limit: OnceLock<Status>,
    pub(crate) failure: OnceLock<Error>,
    pub(crate) abandoned: AtomicBool,
    pub(crate) unbounded: AtomicBool,
}

impl Shared<'_> {
    /// Whether even a running node must be dropped.
    pub(crate) fn should_stop(&self) -> bool {
        self.failure.get().is_some()
            || self.abandoned.load(Relaxed)
            || self.unbounded.load(Relaxed)
            || self.run.should_stop()
    }

    pub(crate) fn fail(&self, error: Error) {
        _ = self.failure.set(error);
    }

    pub(crate) fn notify(&self, event: &Event) {
        self.observers.iter().for_each(|observer| observer(event));
    }

    /// Whether a node with this bound can hold no solution that is still wanted.
    pub(crate) fn is_useless(&self, bound: f64) -> bool {
        self.incumbent.comparison.round(bound) >= self.incumbent.cutoff()
    }

    /// The least bound that is safely useless.
    pub(crate) fn useless_from(&self) -> f64 {
        let cutoff = self.incumbent.cutoff();
        if self.incumbent.comparison.integral_from.is_some() { cutoff - 1.0 + INTEGRAL_CUTOFF_MARGIN } else { cutoff }
    }

    pub(crate) fn lp_cutoff(&self) -> f64 {
        self.useless_from() - self.model.offset()
    }

    pub(crate) fn count_nodes(&self, nodes: u64) {
        self.nodes.fetch_add(nodes, Relaxed);
        self.run.nodes.fetch_add(nodes, Relaxed);
    }

    pub(crate) fn nodes_left(&self) -> u64 {
        let left = |limit: Option<u64>, used: &AtomicU64| limit.unwrap_or(u64::MAX).saturating_sub(used.load(Relaxed));
        left(self.settings.node_limit, &self.run.nodes).min(left(self.auxiliary_nodes, &self.nodes))
    }

    /// The proven bound on the optimum, or on the solutions below the ceiling.
    pub(crate) fn bound(&self, frontier: &Frontier) -> f64 {
        let comparison = &self.incumbent.comparison;
        let reached = self.incumbent.best().map_or(comparison.ceiling, |best| best.objective);
        comparison.round(frontier.unsettled_bound().min(frontier.closed_bound)).min(reached)
    }

    /// Whether a limit forbids beginning another node.
    pub(crate) fn has_reached_limit(&self, frontier: &Frontier) -> bool {
        let is_main = self.auxiliary_nodes.is_none();
        let is_wide_enough = self.run.open_node_target.is_some_and(|target| frontier.len() >= target);
        let is_near_enough = |gap: f64| {
            let best = self.incumbent.best();
            gap > 0.0 && best.is_some_and(|best| relative_gap(best.objective, self.bound(frontier)) <= gap)
        };
        if self.nodes_left() == 0 || (is_main && is_wide_enough) {
            _ = self.limit.set(Status::NodeLimit);
        } else if is_main && self.settings.gap.is_some_and(is_near_enough) {
            _ = self.limit.set(Status::GapLimit);
        }
        self.limit.get().is_some()
    }
}
