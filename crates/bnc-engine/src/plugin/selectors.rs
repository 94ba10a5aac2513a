//! The built-in orders of open nodes.

use crate::{Candidate, NodeSelector};

/// Without an incumbent there is no gap to measure a dive by, so it ends after this many nodes.
const BLIND_DIVE_LENGTH: u32 = 200;

/// A dive goes on while its bound is within `share` of the gap: it keeps the LP warm and finds solutions early.
/// Nodes that a subtree solver handed back have no warm start to keep, and wait until their bound is the least.
fn is_worth_diving(node: &Candidate, share: f64) -> bool {
    if node.rounded_bound <= node.best_bound {
        true
    } else if node.handed_back {
        false
    } else if node.cutoff.is_finite() {
        node.rounded_bound - node.best_bound <= share * (node.cutoff - node.best_bound)
    } else {
        node.dive_length < BLIND_DIVE_LENGTH
    }
}

#[derive(Clone)]
pub(crate) struct BestBound {
    pub(crate) share: f64,
}

impl NodeSelector for BestBound {
    fn rank(&mut self, node: &Candidate) -> f64 {
        node.bound
    }

    fn keep_diving(&mut self, node: &Candidate) -> bool {
        is_worth_diving(node, self.share)
    }
}

#[derive(Clone)]
pub(crate) struct BestEstimate {
    pub(crate) share: f64,
}

impl NodeSelector for BestEstimate {
    fn rank(&mut self, node: &Candidate) -> f64 {
        node.estimate
    }

    fn keep_diving(&mut self, node: &Candidate) -> bool {
        is_worth_diving(node, self.share)
    }
}

#[derive(Clone)]
pub(crate) struct DepthFirst;

impl NodeSelector for DepthFirst {
    fn rank(&mut self, node: &Candidate) -> f64 {
        -f64::from(node.depth)
    }

    fn keep_diving(&mut self, _node: &Candidate) -> bool {
        true
    }
}

/// Shallow nodes are the large ones, so taking them first gives the parts of a split similar sizes.
#[derive(Clone)]
pub(crate) struct BreadthFirst;

impl NodeSelector for BreadthFirst {
    fn rank(&mut self, node: &Candidate) -> f64 {
        f64::from(node.depth)
    }
}
