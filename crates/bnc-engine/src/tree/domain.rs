//! The bounds of the current node, with a trail, so that moving to another node costs only the changes between them.

use std::sync::Arc;

use crate::Model;
use crate::tree::open_node::{OpenNode, Path};

/// One of a variable's two bounds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    /// The lower bound.
    Lower,
    /// The upper bound.
    Upper,
}

/// A new bound for a variable.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct BoundChange {
    /// The variable.
    pub variable: usize,
    /// Which bound changes.
    pub side: Side,
    /// Its new value.
    pub value: f64,
}

impl BoundChange {
    /// `variable ≥ value`.
    pub fn at_least(variable: usize, value: f64) -> Self {
        Self { variable, side: Side::Lower, value }
    }

    /// `variable ≤ value`.
    pub fn at_most(variable: usize, value: f64) -> Self {
        Self { variable, side: Side::Upper, value }
    }

    pub(crate) fn admits(&self, point: &[f64]) -> bool {
        match self.side {
            Side::Lower => crate::model::is_within(self.value, point[self.variable], f64::INFINITY),
            Side::Upper => crate::model::is_within(f64::NEG_INFINITY, point[self.variable], self.value),
        }
    }
}

/// A node on the way from the root to the current node, and where its changes begin on the trail.
struct Frame {
    node: u64,
    start: usize,
}

pub(crate) struct Domain {
    pub(crate) lower: Vec<f64>,
    pub(crate) upper: Vec<f64>,
    pub(crate) trail: Vec<BoundChange>,
    replaced: Vec<f64>,
    frames: Vec<Frame>,
    /// The trail's length when the bounds of a variable crossed.
    emptied_at: Option<usize>,
}

impl Domain {
    pub(crate) fn new(model: &Model) -> Self {
        let (lower, upper) = model.variables().iter().map(|each| (each.lower, each.upper)).unzip();
        Self { lower, upper, trail: Vec::new(), replaced: Vec::new(), frames: Vec::new(), emptied_at: None }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.emptied_at.is_some()
    }

    pub(crate) fn is_tightened_by(&self, change: &BoundChange) -> bool {
        match change.side {
            Side::Lower => change.value > self.lower[change.variable],
            Side::Upper => change.value < self.upper[change.variable],
        }
    }

    fn bound_mut(&mut self, change: &BoundChange) -> &mut f64 {
        match change.side {
            Side::Lower => &mut self.lower[change.variable],
            Side::Upper => &mut self.upper[change.variable],
        }
    }

    pub(crate) fn apply(&mut self, change: BoundChange) {
        if self.is_tightened_by(&change) {
            let old = std::mem::replace(self.bound_mut(&change), change.value);
            self.replaced.push(old);
            self.trail.push(change);
            if self.lower[change.variable] > self.upper[change.variable] {
                self.emptied_at.get_or_insert(self.trail.len());
            }
        }
    }

    pub(crate) fn undo_to(&mut self, length: usize) {
        while self.trail.len() > length {
            if let (Some(change), Some(old)) = (self.trail.pop(), self.replaced.pop()) {
                *self.bound_mut(&change) = old;
            }
        }
        self.emptied_at.take_if(|at| *at > length);
    }

    /// Backs up to the deepest ancestor that the current node shares with `node`, and goes down from there.
    pub(crate) fn enter(&mut self, node: &OpenNode) {
        let mut missing = Vec::new();
        let mut shared = node.parent.as_deref();
        while let Some(path) = shared.filter(|path| !self.descends_from(path.level, path.node)) {
            missing.push(path);
            shared = path.parent.as_deref();
        }
        let kept = shared.map_or(0, |path| path.level + 1);
        if let Some(frame) = self.frames.get(kept) {
            self.undo_to(frame.start);
            self.frames.truncate(kept);
        }
        let steps = missing.iter().rev().map(|path| (path.node, &path.changes));
        for (id, changes) in steps.chain([(node.id, &node.changes)]) {
            self.frames.push(Frame { node: id, start: self.trail.len() });
            changes.iter().for_each(|&change| self.apply(change));
        }
    }

    /// The current node's place among the frames.
    pub(crate) fn level(&self) -> usize {
        self.frames.len().saturating_sub(1)
    }

    /// Whether the current node is, or lies below, the node at this level.
    pub(crate) fn descends_from(&self, level: usize, node: u64) -> bool {
        self.frames.get(level).is_some_and(|frame| frame.node == node)
    }

    pub(crate) fn has_own_changes(&self) -> bool {
        self.trail.len() > self.frames[self.level()].start
    }

    /// The current node, with all that was fixed in it, as the parent of its children.
    pub(crate) fn path(&self, node: &OpenNode) -> Arc<Path> {
        let changes = self.trail[self.frames[self.level()].start..].into();
        Arc::new(Path { parent: node.parent.clone(), node: node.id, level: self.level(), changes })
    }

    pub(crate) fn contains(&self, point: &[f64]) -> bool {
        self.trail.iter().all(|change| change.admits(point))
    }
}
