//! The one place that every cut, fixing, bound, branching, pruning and solution passes.
//!
//! Each step is checked against the known solution, if there is one, then counted and shown to the observers.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use crate::relaxation::cut_pool::Cut;
use crate::tree::open_node::OpenNode;
use crate::{BoundChange, Child, Error, Event, FEASIBILITY_TOLERANCE, Node, Reason, Row, Side, Solution, Submission};

/// How the work at a node ends.
pub(crate) enum End {
    Closed,
    /// Closed without proof.
    Doubtful,
    Divided(Vec<OpenNode>),
    /// The search is stopping, and the node stays open.
    Stopped,
}

/// A step either lets the node go on, or ends it.
pub(crate) type Step<T = ()> = Result<T, End>;

impl<'s> Node<'s> {
    /// The known solution, while the search still has to find it or an equal one.
    fn wanted_solution(&self) -> Option<&'s Solution> {
        let incumbent = &self.shared.incumbent;
        self.shared.known_solution.filter(|known| !self.shared.is_useless(known.objective) && !incumbent.holds(known))
    }

    fn wanted_solution_here(&self) -> Option<&'s Solution> {
        self.wanted_solution().filter(|known| self.open.is_whole && self.domain.contains(&known.values))
    }

    fn lose_known_solution(&self, step: String) {
        self.shared.fail(Error::KnownSolutionLost { component: self.component.0, step });
    }

    pub(crate) fn reject_plugin(&self, message: String) -> End {
        self.shared.fail(Error::Plugin { component: self.component.0, message });
        End::Stopped
    }

    /// Notes that a part of the node was given up, which may have held solutions just above the cutoff.
    fn give_up_to_cutoff(&mut self) {
        self.closed_bound = self.closed_bound.min(self.cutoff());
    }

    /// An integer variable's bound is rounded inwards. A continuous one that crosses the other bound by no more than
    /// the tolerance stops at it, as rounding errors are no proof that the node is empty.
    fn normalize(&self, mut change: BoundChange) -> BoundChange {
        let (lower, upper) = (self.domain.lower[change.variable], self.domain.upper[change.variable]);
        if self.model().variables()[change.variable].integer {
            change.value = match change.side {
                Side::Lower => (change.value - FEASIBILITY_TOLERANCE).ceil() + 0.0,
                Side::Upper => (change.value + FEASIBILITY_TOLERANCE).floor(),
            };
        } else if crate::model::is_within(lower, change.value, upper) {
            change.value = change.value.max(lower).min(upper);
        }
        change
    }

    /// Returns whether the node still has a point.
    pub(crate) fn tighten(&mut self, changes: &[BoundChange], reason: Reason) -> bool {
        if self.domain.is_empty() {
            return false;
        }
        let (known, start) = (self.wanted_solution_here(), self.domain.trail.len());
        for &change in changes {
            self.domain.apply(self.normalize(change));
        }
        let changes = &self.domain.trail[start..];
        if let Some(change) = known.and_then(|known| changes.iter().find(|change| !change.admits(&known.values))) {
            self.lose_known_solution(format!("{change:?}"));
        }
        if !changes.is_empty() {
            self.shared.notify(&Event::Fixings { node: self.id(), component: self.component.0, changes, reason });
            self.effect.fixings += changes.len() as u64;
            self.give_up_to_cutoff();
        }
        !self.domain.is_empty()
    }

    pub(crate) fn add_cut(&mut self, row: Row, is_local: bool) -> bool {
        if let Err(fault) = row.validate(self.point.len()) {
            self.reject_plugin(format!("a cut has {fault}"));
            return false;
        }
        let known = if is_local { self.wanted_solution_here() } else { self.wanted_solution() };
        if known.is_some_and(|known| !row.holds_at(&known.values)) {
            self.lose_known_solution(format!("the cut {row:?}"));
        }
        let scope = (is_local && self.depth() > 0).then(|| (self.domain.level(), self.id()));
        let cut = Cut::new(self.shared.next_cut.fetch_add(1, Relaxed), row, scope);
        let is_new = self.shared.uses_lp && self.pool.add(Arc::new(cut));
        self.effect.cuts += u64::from(is_new);
        is_new
    }

    pub(crate) fn raise_bound(&mut self, bound: f64) {
        let exceeds =
            |known: &Solution| bound > known.objective + FEASIBILITY_TOLERANCE * known.objective.abs().max(1.0);
        if self.wanted_solution_here().is_some_and(exceeds) {
            self.lose_known_solution(format!("the bound {bound}"));
        }
        self.bound = self.bound.max(bound);
    }

    pub(crate) fn prune(&mut self, reason: Reason) -> End {
        // A plugin that was cut short may have taken its unfinished work for a refutation.
        if matches!(reason, Reason::Given(_) | Reason::EmptyDomain) && self.should_stop() {
            return End::Stopped;
        }
        if reason != Reason::Doubt && self.wanted_solution_here().is_some() && !self.domain.is_empty() {
            self.lose_known_solution(format!("a pruning at depth {}", self.depth()));
        }
        match reason {
            Reason::Bound | Reason::Multipliers(_) => self.closed_bound = self.closed_bound.min(self.bound),
            Reason::Given(_) => self.give_up_to_cutoff(),
            _ => {}
        }
        self.shared.notify(&Event::Pruned { node: self.id(), component: self.component.0, reason });
        self.effect.prunings += 1;
        if reason == Reason::Doubt { End::Doubtful } else { End::Closed }
    }

    /// Ends the node if it is empty, cannot beat the cutoff, or must stop.
    pub(crate) fn review(&mut self) -> Step {
        if self.domain.is_empty() {
            Err(self.prune(Reason::EmptyDomain))
        } else if self.shared.is_useless(self.bound) {
            Err(self.prune(Reason::Bound))
        } else if self.should_stop() {
            Err(End::Stopped)
        } else {
            Ok(())
        }
    }

    pub(crate) fn divide(&mut self, children: &[Child]) -> End {
        let changes = || children.iter().flat_map(|child| &child.changes);
        if let Some(change) = changes().find(|change| change.variable >= self.point.len() || change.value.is_nan()) {
            return self.reject_plugin(format!("a child has the bound {change:?}"));
        }
        if children.is_empty() {
            return self.prune(Reason::Given(&[]));
        }
        let owner = self.owner();
        if let Some(known) = self.wanted_solution_here().filter(|_| owner.is_none()) {
            let is_low = |child: &Child| child.bound <= known.objective + FEASIBILITY_TOLERANCE;
            let holds_it = |child: &Child| is_low(child) && child.changes.iter().all(|each| each.admits(&known.values));
            if !children.iter().any(holds_it) {
                self.lose_known_solution(format!("the branching {children:?}"));
            }
        }
        if owner.is_some() {
            self.give_up_to_cutoff();
        }
        let first_child = self.shared.next_node.fetch_add(children.len() as u64, Relaxed);
        let (node, component, bound) = (self.id(), self.component.0, self.bound);
        let multipliers = &self.multipliers;
        self.shared.notify(&Event::Branched { node, component, bound, multipliers, first_child, children });
        self.effect.branchings += 1;

        // A subtree solver that only moves on to its next task would otherwise grow an endless chain of paths.
        let is_unchanged = owner.is_some() && !self.domain.has_own_changes();
        let parent = if is_unchanged { self.open.parent.clone() } else { Some(self.domain.path(&self.open)) };
        let open = (first_child..).zip(children).map(|(id, child)| OpenNode {
            id,
            parent: parent.clone(),
            changes: child.changes.iter().map(|&change| self.normalize(change)).collect(),
            task: child.task.as_slice().into(),
            owner,
            is_whole: self.open.is_whole && owner.is_none(),
            bound: bound.max(child.bound),
            estimate: bound.max(child.bound),
            depth: self.depth().saturating_add(1),
            origin: None,
        });
        End::Divided(open.collect())
    }

    /// The place of the first constraint handler that refuses `values`.
    pub(crate) fn refusing_handler(&mut self, values: &[f64]) -> Option<usize> {
        let mut handlers = std::mem::take(&mut self.handlers);
        let refusing =
            handlers.iter_mut().position(|each| !self.charge(&mut each.account, |_| each.plugin.check(values)));
        self.handlers = handlers;
        refusing
    }

    pub(crate) fn submit(&mut self, values: &[f64], objective: f64) -> Submission {
        if values.len() != self.point.len() || !objective.is_finite() {
            return Submission::Rejected;
        }
        if !self.shared.incumbent.wants(objective) {
            return Submission::NotBetter;
        }
        let is_linear = objective == self.model().objective(values);
        match self.model().rounded_solution(values) {
            Some(values) if self.refusing_handler(&values).is_none() => {
                let objective = if is_linear { self.model().objective(&values) } else { objective };
                self.accept(Solution { objective, values })
            }
            _ => Submission::Rejected,
        }
    }

    /// Offers a solution that has passed every check.
    pub(crate) fn accept(&mut self, solution: Solution) -> Submission {
        let solution = Arc::new(solution);
        if !self.shared.incumbent.offer(&solution) {
            return Submission::NotBetter;
        }
        tracing::debug!(objective = solution.objective, component = self.component.0, "solution");
        self.shared.notify(&Event::Solution { component: self.component.0, solution: &solution });
        self.effect.solutions += 1;
        Submission::Accepted
    }
}
