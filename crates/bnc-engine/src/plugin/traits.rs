//! The plugin kinds and their outcomes.
//!
//! At each node the engine runs propagators, early heuristics and subtree solvers, then the relaxation with rounds
//! of separators, then heuristics, and at last constraint handlers or a branching rule. A step may discard
//! solutions whose objective is not below [`Node::cutoff`](crate::Node::cutoff), and no others.

use crate::{
    BranchingContext, Child, EnforcementContext, Event, HeuristicContext, PropagationContext, RelaxationContext,
    SeparationContext, SubtreeContext,
};

/// Decides which points are solutions, beyond the model's bounds and rows. It is never switched off.
pub trait ConstraintHandler: Send {
    /// Whether `values` is feasible. It meets the bounds and rows, and its integer variables are whole.
    ///
    /// Every solution passes here before it counts, except one that a resumed checkpoint holds.
    fn check(&mut self, values: &[f64]) -> bool;

    /// Runs when the relaxation's point is integral and [`ConstraintHandler::check`] refused it. It should remove
    /// the point by a lazy cut, a tightened bound or a branching. If it does none of these, the engine branches on
    /// an integer variable, which is slow but correct.
    fn enforce(&mut self, _context: &mut EnforcementContext) -> Enforcement {
        Enforcement::Continue
    }
}

/// What a constraint handler did about an infeasible point.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Enforcement {
    /// Go on, with whatever cuts and bounds the context received.
    Continue,
    /// Divide the node. The children must cover all its solutions below the cutoff.
    Branch(Vec<Child>),
    /// The node holds no solution below the cutoff.
    Prune,
}

/// Bounds a node from below, in place of the LP.
pub trait Relaxation: Send {
    /// Runs after propagation, and again if a later step removes its point. The point, written to
    /// [`RelaxationContext::point_mut`], guides branching. It submits the solutions that it meets, since only it
    /// knows their objective.
    fn solve(&mut self, context: &mut RelaxationContext) -> Relaxed;
}

/// What a relaxation found.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Relaxed {
    /// No solution in the node has a smaller objective.
    Bound(f64),
    /// The node holds no solution.
    Infeasible,
    /// Nothing is known, because of a limit or numerical trouble. The node keeps its parent's bound.
    Failed,
}

/// Finds inequalities that the LP's fractional point violates.
pub trait Separator: Send {
    /// Runs in each round of separation, with the LP solved to optimality. The engine selects among the cuts.
    fn separate(&mut self, context: &mut SeparationContext) -> Separation;
}

/// What a separator found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Separation {
    /// Go on, with whatever cuts the context received.
    Continue,
    /// The node holds no solution below the cutoff.
    Prune,
}

/// Tightens a node's bounds.
pub trait Propagator: Send {
    /// Runs when a node is entered, and again whenever a bound has changed since its last call began.
    fn propagate(&mut self, context: &mut PropagationContext) -> Propagation;
}

/// What a propagator found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Propagation {
    /// Go on, with whatever bounds the context received.
    Continue,
    /// The node holds no solution below the cutoff.
    Prune,
}

/// Looks for good solutions.
pub trait Heuristic: Send {
    /// Runs after the relaxation, or before it if [registered so](crate::Component::before_relaxation).
    /// What it submits is checked, and need not lie within the node.
    fn search(&mut self, context: &mut HeuristicContext);
}

/// Divides a node.
pub trait BranchingRule: Send {
    /// Runs when the node stays open after its relaxation. Rules are asked in order of priority.
    fn branch(&mut self, context: &mut BranchingContext) -> Branching;
}

/// What a branching rule decided.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Branching {
    /// Divide this unfixed integer variable at its value in the point.
    Variable(usize),
    /// Make these children, the first to be searched first. They must cover all solutions below the cutoff.
    Children(Vec<Child>),
    /// Ask the next rule. If a probe has tightened a bound, the node is solved again instead.
    Pass,
}

/// Orders the open nodes. One selector is active in a search.
pub trait NodeSelector: Send {
    /// The queue gives out the node of least rank first, and among equals the newest.
    fn rank(&mut self, node: &Candidate) -> f64;

    /// Whether the worker takes this node of its current dive next, and so keeps its warm start, or sends it to
    /// the queue.
    fn keep_diving(&mut self, _node: &Candidate) -> bool {
        false
    }
}

/// An open node as a [`NodeSelector`] sees it.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Candidate {
    /// Its lower bound.
    pub bound: f64,
    /// The bound, rounded up if the objective is integral.
    pub rounded_bound: f64,
    /// The pseudocost estimate of its best solution.
    pub estimate: f64,
    /// Its depth; the root has zero.
    pub depth: u32,
    /// Whether a subtree solver handed it back.
    pub handed_back: bool,
    /// The least rounded bound of all open nodes.
    pub best_bound: f64,
    /// The current cutoff.
    pub cutoff: f64,
    /// Nodes that this worker has taken since it last went to the queue.
    pub dive_length: u32,
}

/// Searches a whole subtree by its own method.
pub trait SubtreeSolver: Send {
    /// Runs after propagation and before the relaxation. It works for about
    /// [`SubtreeContext::budget`] nodes, or until [`Node::should_stop`](crate::Node::should_stop), and submits the
    /// solutions that it meets. Aim at 1 to 50 ms a call: threads share, and checkpoints save, only what is
    /// handed back.
    fn solve(&mut self, context: &mut SubtreeContext) -> Subtree;
}

/// What a subtree solver achieved.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Subtree {
    /// Nothing below the cutoff is left in the node.
    Closed,
    /// These parts are still open, the first to be searched first.
    Open(Vec<Child>),
    /// The node is left as it is: for the next method, or open if the search is stopping.
    Declined,
}

/// Watches a search. There is one for all threads, called under a lock; the events of one node arrive in order.
pub trait Observer: Send {
    /// Runs at each step of the search.
    fn observe(&mut self, event: &Event);
}

impl<F: FnMut(&Event) + Send> Observer for F {
    fn observe(&mut self, event: &Event) {
        self(event)
    }
}
