//! Open nodes are light: bound changes and a link to what their ancestors changed, and no basis.

use std::sync::Arc;

use crate::{BoundChange, Direction};

/// A part of a node, made by a branching rule, a constraint handler or a subtree solver.
#[derive(Clone, Debug, PartialEq)]
pub struct Child {
    pub(crate) changes: Vec<BoundChange>,
    pub(crate) task: Vec<u64>,
    pub(crate) bound: f64,
}

impl Default for Child {
    fn default() -> Self {
        Self { changes: Vec::new(), task: Vec::new(), bound: f64::NEG_INFINITY }
    }
}

impl Child {
    /// A child with the bounds of its parent.
    pub fn new() -> Self {
        Self::default()
    }

    /// Tightens a bound.
    pub fn with(mut self, change: BoundChange) -> Self {
        self.changes.push(change);
        self
    }

    /// Adds `variable ≥ value`.
    pub fn at_least(self, variable: usize, value: f64) -> Self {
        self.with(BoundChange::at_least(variable, value))
    }

    /// Adds `variable ≤ value`.
    pub fn at_most(self, variable: usize, value: f64) -> Self {
        self.with(BoundChange::at_most(variable, value))
    }

    /// Adds `variable = value`.
    pub fn fix(self, variable: usize, value: f64) -> Self {
        self.at_least(variable, value).at_most(variable, value)
    }

    /// Attaches words that come back as [`Node::task`](crate::Node::task), maybe on another thread or, through a
    /// checkpoint, in another process. A subtree solver says with them which part of the child is still open.
    pub fn task(self, task: Vec<u64>) -> Self {
        Self { task, ..self }
    }

    /// Gives a lower bound on what is open in the child. It never falls below the parent's.
    pub fn bound(self, bound: f64) -> Self {
        Self { bound, ..self }
    }

    /// The bound changes.
    pub fn changes(&self) -> &[BoundChange] {
        &self.changes
    }
}

/// What a divided node changed. Its descendants share it.
pub(crate) struct Path {
    pub(crate) parent: Option<Arc<Path>>,
    pub(crate) node: u64,
    pub(crate) level: usize,
    pub(crate) changes: Box<[BoundChange]>,
}

impl Drop for Path {
    /// Frees a chain in a loop, as recursion would overflow the stack on a deep one.
    fn drop(&mut self) {
        let mut next = self.parent.take();
        while let Some(mut path) = next.and_then(Arc::into_inner) {
            next = path.parent.take();
        }
    }
}

/// The branching on a variable that made a node, from which pseudocosts learn.
#[derive(Clone, Copy)]
pub(crate) struct Origin {
    pub(crate) variable: usize,
    pub(crate) direction: Direction,
    pub(crate) value: f64,
    pub(crate) parent_objective: f64,
}

#[derive(Clone, Default)]
pub(crate) struct OpenNode {
    pub(crate) id: u64,
    pub(crate) parent: Option<Arc<Path>>,
    pub(crate) changes: Box<[BoundChange]>,
    pub(crate) task: Box<[u64]>,
    /// The hashed name of the subtree solver that handed it back.
    pub(crate) owner: Option<u64>,
    /// Whether it stands for all solutions within its bounds. Below a subtree solver, tasks and symmetry may have
    /// given some of them to other nodes.
    pub(crate) is_whole: bool,
    pub(crate) bound: f64,
    pub(crate) estimate: f64,
    pub(crate) depth: u32,
    pub(crate) origin: Option<Origin>,
}

impl OpenNode {
    pub(crate) fn root(bound: f64) -> Self {
        Self { bound, estimate: bound, is_whole: true, ..Self::default() }
    }
}
