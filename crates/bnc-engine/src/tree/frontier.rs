//! The ledger of open nodes.
//!
//! A node stays in the ledger until it is closed or replaced by its children, wherever it waits or runs. The
//! ledger alone therefore gives a valid bound and a complete checkpoint at any moment. The queue and the workers'
//! deques hold identifiers only.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::sync::Arc;

use priority_queue::PriorityQueue;

use crate::tree::open_node::OpenNode;

/// An integer with the order of the number.
fn ordered(value: f64) -> i64 {
    let bits = (value + 0.0).to_bits() as i64;
    bits ^ ((bits >> 63) & i64::MAX)
}

pub(crate) struct Frontier {
    /// Each node with its bound, which may rise while the node runs.
    nodes: BTreeMap<u64, (Arc<OpenNode>, f64)>,
    /// Each bound that occurs, and how often.
    bounds: BTreeMap<i64, (f64, usize)>,
    queue: PriorityQueue<u64, (Reverse<i64>, u64)>,
    /// The least bound of what was closed within the tolerance of a continuous objective.
    pub(crate) closed_bound: f64,
    /// The least bound of what was closed without proof.
    pub(crate) doubt_bound: f64,
    /// The least bound in the other parts of a split search.
    pub(crate) outside_bound: f64,
    pub(crate) idle_workers: usize,
}

impl Frontier {
    pub(crate) fn new() -> Self {
        Self {
            nodes: BTreeMap::new(),
            bounds: BTreeMap::new(),
            queue: PriorityQueue::new(),
            closed_bound: f64::INFINITY,
            doubt_bound: f64::INFINITY,
            outside_bound: f64::INFINITY,
            idle_workers: 0,
        }
    }

    pub(crate) fn len(&self) -> usize {
        self.nodes.len()
    }

    pub(crate) fn get(&self, id: u64) -> Option<&Arc<OpenNode>> {
        self.nodes.get(&id).map(|(node, _)| node)
    }

    pub(crate) fn nodes(&self) -> Vec<(Arc<OpenNode>, f64)> {
        self.nodes.values().cloned().collect()
    }

    pub(crate) fn insert(&mut self, node: Arc<OpenNode>, bound: f64) {
        self.bounds.entry(ordered(bound)).or_insert((bound, 0)).1 += 1;
        self.nodes.insert(node.id, (node, bound));
    }

    pub(crate) fn remove(&mut self, id: u64) -> Option<(Arc<OpenNode>, f64)> {
        let (node, bound) = self.nodes.remove(&id)?;
        self.queue.remove(&id);
        match self.bounds.get_mut(&ordered(bound)) {
            Some((_, count)) if *count > 1 => *count -= 1,
            _ => drop(self.bounds.remove(&ordered(bound))),
        }
        Some((node, bound))
    }

    /// Raises the bound of a running node.
    pub(crate) fn raise(&mut self, id: u64, bound: f64) {
        if let Some((node, old)) = self.remove(id) {
            self.insert(node, bound.max(old));
        }
    }

    /// The least bound of the open nodes.
    pub(crate) fn open_bound(&self) -> f64 {
        self.bounds.first_key_value().map_or(f64::INFINITY, |(_, &(bound, _))| bound)
    }

    /// The least bound of everything that is not proven to be at or above the cutoff.
    pub(crate) fn unsettled_bound(&self) -> f64 {
        self.open_bound().min(self.doubt_bound).min(self.outside_bound)
    }

    pub(crate) fn enqueue(&mut self, id: u64, rank: f64) {
        self.queue.push(id, (Reverse(ordered(rank)), id));
    }

    pub(crate) fn first_in_queue(&self) -> Option<&Arc<OpenNode>> {
        self.queue.peek().and_then(|(&id, _)| self.get(id))
    }

    pub(crate) fn dequeue(&mut self) -> Option<Arc<OpenNode>> {
        self.queue.pop().and_then(|(id, _)| self.get(id).cloned())
    }

    /// Takes out of the queue, but not the ledger, the nodes whose bound is `useless`.
    pub(crate) fn dequeue_all(&mut self, useless: impl Fn(f64) -> bool) -> Vec<u64> {
        let queued = self.queue.iter().map(|(&id, _)| id);
        let mut ids: Vec<u64> = queued.filter(|&id| self.get(id).is_some_and(|node| useless(node.bound))).collect();
        ids.sort_unstable();
        ids.iter().for_each(|id| _ = self.queue.remove(id));
        ids
    }
}
