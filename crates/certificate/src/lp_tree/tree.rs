//! The state of the check: the rows so far, and the nodes that still have to be refuted.

use std::collections::HashMap;

use super::model::Model;
use super::node::Node;
use super::reason::Row;
use super::record::Record;
use crate::Rejection;

/// Invariant: a solution below the bound, if there is one, agrees with some open node.
pub(super) struct Tree {
    pub(super) model: Model,
    pub(super) rows: Vec<Row>,
    pub(super) open: HashMap<u64, Node>,
    /// The number that the next branching gives out.
    pub(super) next_node: u64,
}

impl Tree {
    pub(super) fn new(model: Model) -> Self {
        // No solution has fewer than 0 nonzeros, so that bound starts with nothing to refute.
        let open = (model.statement.bound > 0).then(|| (0, Node::root(&model))).into_iter().collect();
        Self { model, rows: Vec::new(), open, next_node: 1 }
    }

    pub(super) fn apply(&mut self, record: &Record) -> Result<(), Rejection> {
        match record {
            Record::End => {
                if let Some(&node) = self.open.keys().min() {
                    return Err(Rejection::OpenNode { node });
                }
            }
            Record::Unspanned { node } => {
                if self.take(*node)?.spans_target(&self.model) {
                    return Err(Rejection::Spanned { node: *node });
                }
            }
            Record::Row(row) => self.rows.push(row.clone()),
            Record::Branch { node, variable } => {
                let parent = self.take(*node)?;
                self.reopen(*node, parent.clone(), &[(*variable, false)]);
                self.reopen(self.next_node, parent, &[(*variable, true)]);
                self.next_node += 1;
            }
            Record::Tighten { node, combination } => {
                let state = self.take(*node)?;
                if let Some(fixings) = combination.consequences(&self.model, &self.rows, &state) {
                    self.reopen(*node, state, &fixings);
                }
            }
            Record::Refute { node, combination } => {
                let state = self.take(*node)?;
                if combination.consequences(&self.model, &self.rows, &state).is_some() {
                    return Err(Rejection::WeakMultipliers { node: *node });
                }
            }
        }
        Ok(())
    }

    fn take(&mut self, node: u64) -> Result<Node, Rejection> {
        self.open.remove(&node).ok_or(Rejection::UnknownNode { node })
    }

    /// Contradictory fixings refute the node, so it stays closed.
    fn reopen(&mut self, node: u64, state: Node, fixings: &[(usize, bool)]) {
        if let Some(state) = state.with(&self.model, fixings) {
            self.open.insert(node, state);
        }
    }
}
