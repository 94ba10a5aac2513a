//! Translates the engine's events into steps of the proof tree.
//!
//! Invariant: the proof's nodes that stand for an engine node have all of its fixings, and perhaps more. More fixings
//! only make a refutation easier, so whatever the engine's multipliers show for its node, they show for these.

use std::collections::HashMap;

use bnc_engine::{BoundChange, Child, Event, Model, Reason, Side};
use certificate::lp_tree::{Multipliers, NodeId, TreeError, TreeWriter};

use crate::Error;

pub(crate) struct Transcript<'a> {
    tree: TreeWriter<'a>,
    /// By row or cut, its reason. Rows without one are left out of every combination.
    reasons: HashMap<u64, Box<[u8]>>,
    model_rows: u64,
    /// By open engine node, the proof's nodes that cover it. A binary branching gives each child one.
    nodes: HashMap<u64, Vec<NodeId>>,
}

/// What must hold at a node after a step.
#[derive(Clone, Copy)]
enum Goal<'g> {
    Refuted,
    Fixed(&'g [BoundChange]),
}

impl<'a> Transcript<'a> {
    pub(crate) fn new(tree: TreeWriter<'a>, model: &Model) -> Self {
        let rows = (0..).zip(model.rows()).filter(|(_, row)| !row.reason().is_empty());
        let reasons = rows.map(|(id, row)| (id, row.reason().into())).collect();
        Self { tree, reasons, model_rows: model.rows().len() as u64, nodes: HashMap::from([(0, vec![NodeId::ROOT])]) }
    }

    pub(crate) fn has_failed(&self) -> bool {
        self.tree.has_failed()
    }

    pub(crate) fn finish(self) -> Result<u64, Error> {
        Ok(self.tree.finish()?)
    }

    pub(crate) fn record(&mut self, event: &Event) -> Result<(), Error> {
        match *event {
            Event::Cut { id, row, .. } if !row.reason().is_empty() => _ = self.reasons.insert(id, row.reason().into()),
            Event::Fixings { node, component, changes, reason, .. } => {
                for part in self.nodes.get(&node).cloned().unwrap_or_default() {
                    self.justify(part, Goal::Fixed(changes), reason, component, "a fixing")?;
                }
            }
            Event::Pruned { node, component, reason, .. } => {
                for part in self.nodes.remove(&node).unwrap_or_default() {
                    self.justify(part, Goal::Refuted, reason, component, "a pruning")?;
                }
            }
            Event::Branched { node, component, multipliers, first_child, children, .. } => {
                let mut rest = self.nodes.remove(&node).unwrap_or_default();
                for (id, child) in (first_child..).zip(children) {
                    let parts = self.carve(&mut rest, child)?;
                    self.nodes.insert(id, parts);
                }
                for part in rest {
                    self.justify(part, Goal::Refuted, Reason::Multipliers(multipliers), component, "a branching")?;
                }
            }
            Event::Solution { component, .. } => {
                return Err(Error::Unjustified { component, step: "a solution below the claimed optimum" });
            }
            _ => {}
        }
        Ok(())
    }

    /// Splits off the parts of `rest` that lie in `child`, and leaves the others in `rest`.
    fn carve(&mut self, rest: &mut Vec<NodeId>, child: &Child) -> Result<Vec<NodeId>, TreeError> {
        let mut inside = Vec::new();
        for mut part in std::mem::take(rest) {
            for (variable, value) in child.changes().iter().filter_map(fixing) {
                let sides = self.tree.branch(part, variable)?;
                rest.push(sides[usize::from(!value)]);
                part = sides[usize::from(value)];
            }
            inside.push(part);
        }
        rest.retain(|&part| !self.tree.is_refuted(part));
        inside.retain(|&part| !self.tree.is_refuted(part));
        Ok(inside)
    }

    /// Tries the given reason, then what the engine and plugins take for granted: the count of chosen columns, the rank
    /// of the allowed ones, and the model's own rows one by one.
    fn justify(
        &mut self,
        node: NodeId,
        goal: Goal,
        reason: Reason,
        component: &'static str,
        step: &'static str,
    ) -> Result<(), Error> {
        let is_reached = |tree: &TreeWriter| match goal {
            Goal::Refuted => tree.is_refuted(node),
            Goal::Fixed(changes) => changes.iter().filter_map(fixing).all(|(i, value)| tree.implies(node, i, value)),
        };
        let Self { tree, reasons, .. } = self;
        let named = |multipliers: &[(u64, f64)]| -> Vec<(&[u8], f64)> {
            multipliers.iter().filter_map(|(id, multiplier)| Some((&**reasons.get(id)?, multiplier.abs()))).collect()
        };
        match reason {
            _ if is_reached(tree) => return Ok(()),
            Reason::Multipliers(multipliers) => tree.infer(node, Multipliers::Duals(&named(multipliers)))?,
            Reason::Ray(multipliers) => tree.infer(node, Multipliers::Ray(&named(multipliers)))?,
            Reason::Given(bytes) if !bytes.is_empty() => tree.infer(node, Multipliers::Ray(&[(bytes, 1.0)]))?,
            _ => {}
        }
        if !is_reached(tree) {
            tree.infer(node, Multipliers::Duals(&[]))?;
        }
        if !is_reached(tree) {
            tree.refute_by_rank(node)?;
        }
        let mut rows = (0..self.model_rows).filter_map(|id| reasons.get(&id));
        while !is_reached(tree) {
            let row = rows.next().ok_or(Error::Unjustified { component, step })?;
            tree.infer(node, Multipliers::Ray(&[(row, 1.0)]))?;
        }
        Ok(())
    }
}

/// The value that a bound leaves for a 0/1 variable, if it leaves only one. A continuous variable stands for a truth
/// value too, so any bound above 0 makes it true, and any bound below 1 false.
fn fixing(change: &BoundChange) -> Option<(usize, bool)> {
    match change.side {
        Side::Lower => (change.value > 0.0).then_some((change.variable, true)),
        Side::Upper => (change.value < 1.0).then_some((change.variable, false)),
    }
}
