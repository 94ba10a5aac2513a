//! The work at one node: propagate, bound, cut, look for solutions, and branch.

use std::convert::Infallible;

use crate::plugin::registry::{Account, Team};
use crate::solve::steps::{End, Step};
use crate::{
    Branching, BranchingContext, Enforcement, EnforcementContext, HeuristicContext, Node, Propagation,
    PropagationContext, Reason, RelaxationContext, Relaxed, Separation, SeparationContext, Solution, Subtree,
    SubtreeContext, builtin, lock,
};

/// Bounds of continuous variables can creep for ever, so propagation ends after this many rounds.
const PROPAGATION_ROUNDS: usize = 100;
/// After this many re-solves without a better bound, lazy cuts are taken to be cycling and the node is divided.
const FRUITLESS_SOLVES: u32 = 10_000;

const UNEXPLAINED: Reason = Reason::Given(&[]);

/// The progress of separation in one node.
struct Rounds {
    left: u32,
    stalled: u32,
    value: f64,
}

pub(crate) struct Processor<'s> {
    pub(crate) node: Node<'s>,
    pub(crate) team: Team<'s>,
    pub(crate) lp: Account,
    pub(crate) reduced_cost: Option<Account>,
    /// For each propagator, the number of bound changes when its last call in this node began.
    pub(crate) propagated_at: Vec<Option<usize>>,
}

impl Processor<'_> {
    pub(crate) fn process(&mut self) -> End {
        let Err(end) = self.process_until_end();
        end
    }

    fn process_until_end(&mut self) -> Step<Infallible> {
        self.node.review()?;
        self.propagated_at.clear();
        self.propagated_at.resize(self.team.propagators.len(), None);
        self.propagate()?;
        self.run_heuristics(true)?;
        self.solve_subtree()?;

        let is_root = self.node.depth() == 0;
        let limit = self.node.parameter(if is_root { &builtin::ROOT_ROUNDS } else { &builtin::NODE_ROUNDS });
        let mut rounds = Rounds { left: limit as u32, stalled: 0, value: f64::NEG_INFINITY };
        let (mut has_searched, mut has_restarted, mut fruitless) = (false, false, 0);
        loop {
            let bound = self.node.bound;
            self.relax()?;
            fruitless = if self.node.bound > bound { 0 } else { fruitless + 1 };
            if !self.node.has_point || fruitless > FRUITLESS_SOLVES {
                return Err(self.node.divide_on_any());
            }
            let mark = self.node.changes().len();
            self.fix_by_reduced_costs();
            self.propagate()?;
            if self.lost_point_since(mark) {
                continue;
            }
            if self.node.fractional_variables().next().is_none() {
                if self.enforce()? {
                    continue;
                }
            } else if self.separate(&mut rounds)? {
                continue;
            }
            if !std::mem::replace(&mut has_searched, true) {
                let cutoff = self.node.cutoff();
                self.run_heuristics(false)?;
                if self.node.cutoff() < cutoff && self.node.shared.uses_lp {
                    continue;
                }
            }
            self.branch(&mut has_restarted)?;
            self.propagate()?;
        }
    }

    fn lost_point_since(&self, mark: usize) -> bool {
        !self.node.changes()[mark..].iter().all(|change| change.admits(&self.node.point))
    }

    fn propagate(&mut self) -> Step {
        for _ in 0..PROPAGATION_ROUNDS {
            let mut has_run = false;
            for (each, seen) in self.team.propagators.iter_mut().zip(&mut self.propagated_at) {
                let changes = Some(self.node.changes().len());
                if each.account.component.is_due(self.node.depth()) && std::mem::replace(seen, changes) != changes {
                    has_run = true;
                    self.node.charge(&mut each.account, |node| {
                        match each.plugin.propagate(&mut PropagationContext { node }) {
                            Propagation::Prune if !node.domain.is_empty() => Err(node.prune(UNEXPLAINED)),
                            _ => node.review(),
                        }
                    })?;
                }
            }
            if !has_run {
                break;
            }
        }
        self.node.review()
    }

    fn run_heuristics(&mut self, before_relaxation: bool) -> Step {
        for each in &mut self.team.heuristics {
            let component = each.account.component;
            if component.before_relaxation == before_relaxation && component.is_due(self.node.depth()) {
                self.node.charge(&mut each.account, |node| each.plugin.search(&mut HeuristicContext { node }));
                self.node.review()?;
            }
        }
        Ok(())
    }

    fn solve_subtree(&mut self) -> Step {
        for each in &mut self.team.subtree_solvers {
            let is_owner = self.node.open.owner == Some(crate::StableHasher::of(each.account.component.name));
            if is_owner || (self.node.open.owner.is_none() && each.account.component.is_due(self.node.depth())) {
                self.node.charge(&mut each.account, |node| match each.plugin.solve(&mut SubtreeContext { node }) {
                    // A check that was cut short may have rejected a true solution, so the work does not count.
                    _ if node.should_stop() => Err(End::Stopped),
                    Subtree::Closed => Err(node.prune(UNEXPLAINED)),
                    Subtree::Open(children) => Err(node.divide(&children)),
                    Subtree::Declined => node.review(),
                })?;
            }
        }
        Ok(())
    }

    fn relax(&mut self) -> Step {
        if let Some(each) = self.team.relaxations.first_mut() {
            self.node.has_point = false;
            self.node.charge(&mut each.account, |node| match each.plugin.solve(&mut RelaxationContext { node }) {
                Relaxed::Bound(bound) if !node.domain.is_empty() => {
                    node.raise_bound(bound);
                    node.take_point(bound);
                    node.review()
                }
                Relaxed::Infeasible => Err(node.prune(UNEXPLAINED)),
                _ => node.review(),
            })?;
        } else if self.node.shared.uses_lp {
            self.node.charge(&mut self.lp, Node::solve_lp)?;
        } else {
            self.node.solve_by_bounds();
        }
        if self.node.depth() == 0 {
            lock(&self.node.shared.frontier).raise(self.node.id(), self.node.bound);
        }
        self.node.review()
    }

    fn fix_by_reduced_costs(&mut self) {
        let node = &mut self.node;
        if let Some(account) = self.reduced_cost.as_mut().filter(|each| each.component.is_due(node.depth()))
            && node.lp.is_some()
            && node.cutoff().is_finite()
        {
            node.charge(account, Node::fix_by_reduced_costs);
        }
    }

    /// Takes an integral point as a solution, or has it removed. Returns whether the relaxation has changed.
    fn enforce(&mut self) -> Step<bool> {
        let node = &mut self.node;
        let Some(values) = node.model().rounded_solution(&node.point) else {
            return node.close_single_point().map(|()| false);
        };
        let Some(place) = node.refusing_handler(&values) else {
            // Under another relaxation the objective may not be the linear one, so that relaxation submits.
            if self.team.relaxations.is_empty() {
                let solution = Solution { objective: node.model().objective(&values), values };
                node.charge(&mut self.lp, |node| node.accept(solution));
                node.review()?;
                node.close_known_tie()?;
                node.close_single_point()?;
            }
            return node.review().map(|()| false);
        };
        node.close_single_point()?;
        let mark = node.changes().len();
        let mut handlers = std::mem::take(&mut node.handlers);
        let each = &mut handlers[place];
        let step = node.charge(&mut each.account, |node| match each.plugin.enforce(&mut EnforcementContext { node }) {
            Enforcement::Continue => node.review(),
            Enforcement::Branch(children) => Err(node.divide(&children)),
            Enforcement::Prune => Err(node.prune(UNEXPLAINED)),
        });
        node.handlers = handlers;
        step?;
        self.propagate()?;
        Ok(self.node.load_cuts(true) || self.lost_point_since(mark))
    }

    /// One round of separation. Returns whether cuts entered the LP.
    fn separate(&mut self, rounds: &mut Rounds) -> Step<bool> {
        let node = &mut self.node;
        let has_risen = node.relaxed_value > rounds.value + 1e-4 * node.relaxed_value.abs().max(1e-2);
        (rounds.stalled, rounds.value) =
            if has_risen { (0, node.relaxed_value) } else { (rounds.stalled + 1, rounds.value) };
        if node.lp.is_none() || rounds.left == 0 || f64::from(rounds.stalled) >= node.parameter(&builtin::STALL_ROUNDS)
        {
            return Ok(false);
        }
        rounds.left -= 1;
        for each in &mut self.team.separators {
            if each.account.component.is_due(node.depth()) {
                node.charge(&mut each.account, |node| match each.plugin.separate(&mut SeparationContext { node }) {
                    Separation::Continue => node.review(),
                    Separation::Prune => Err(node.prune(UNEXPLAINED)),
                })?;
            }
        }
        Ok(node.load_cuts(false))
    }

    /// Divides the node, unless probing tightens it or it gets its one fresh LP.
    fn branch(&mut self, has_restarted: &mut bool) -> Step {
        let node = &mut self.node;
        if let Some(lp) = node.lp.as_ref().filter(|_| node.depth() == 0) {
            _ = node.shared.root_cuts.set(lp.cuts().cloned().collect());
        }
        let mark = node.changes().len();
        for each in &mut self.team.branching_rules {
            if each.account.component.is_due(node.depth()) {
                node.charge(&mut each.account, |node| match each.plugin.branch(&mut BranchingContext { node }) {
                    Branching::Variable(variable) if node.changes().len() == mark => Err(node.divide_on(variable)),
                    Branching::Children(children) if !node.domain.is_empty() => Err(node.divide(&children)),
                    _ => node.review(),
                })?;
                if node.changes().len() > mark {
                    return Ok(());
                }
            }
        }
        if !std::mem::replace(has_restarted, true) && node.restart_lp_at_leaf() {
            return Ok(());
        }
        Err(node.divide_on_any())
    }
}
