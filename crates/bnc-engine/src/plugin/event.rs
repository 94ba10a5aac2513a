//! The steps of a search, as observers see them. Together they form a proof of the lower bound.

use crate::{BoundChange, Child, Row, Solution};

/// Why a part of a node holds no solution below the cutoff.
///
/// Multipliers are pairs of a row's identifier and a number: positive on its lower side, negative on its upper.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Reason<'a> {
    /// The component's own justification, which is empty unless it gave one.
    Given(&'a [u8]),
    /// The objective minus this combination of rows bounds the part at or above the cutoff.
    Multipliers(&'a [(u64, f64)]),
    /// This combination of rows cannot hold in the part.
    Ray(&'a [(u64, f64)]),
    /// A bound of this node or of an ancestor has reached the cutoff.
    Bound,
    /// The last fixing left a variable without a value.
    EmptyDomain,
    /// There is no proof. The node's bound limits the search's final bound.
    Doubt,
}

/// One step of a search. The root is node 0.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Event<'a> {
    /// A cut enters an LP for the first time. The model's rows have their indices as identifiers.
    #[non_exhaustive]
    Cut {
        /// Its identifier in multipliers.
        id: u64,
        /// The inequality.
        row: &'a Row,
        /// The node in whose subtree it holds, unless it holds everywhere.
        local_to: Option<u64>,
    },
    /// Bounds were tightened.
    #[non_exhaustive]
    Fixings {
        /// The node.
        node: u64,
        /// The component that did it.
        component: &'static str,
        /// The new bounds.
        changes: &'a [BoundChange],
        /// Refutes the opposite of each change, within the node's bounds before this event.
        reason: Reason<'a>,
    },
    /// A node was divided.
    #[non_exhaustive]
    Branched {
        /// The node.
        node: u64,
        /// The component that did it.
        component: &'static str,
        /// The node's bound, which its children inherit.
        bound: f64,
        /// The multipliers behind the node's best LP bound; empty without one.
        multipliers: &'a [(u64, f64)],
        /// The first child's identifier; the others follow in order.
        first_child: u64,
        /// The children.
        children: &'a [Child],
    },
    /// A node was closed.
    #[non_exhaustive]
    Pruned {
        /// The node.
        node: u64,
        /// The component that did it.
        component: &'static str,
        /// Refutes the node.
        reason: Reason<'a>,
    },
    /// A solution became the incumbent, or tied with it while ties are kept.
    #[non_exhaustive]
    Solution {
        /// The component that found it.
        component: &'static str,
        /// The solution.
        solution: &'a Solution,
    },
}
