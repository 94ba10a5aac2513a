//! A heuristic's use of the LP. Nothing done here reaches the search, except solutions.

use lp_core::{Basis, Limits, Lp};

use crate::{Node, Submission};

/// The node's LP under a heuristic's own bounds. The node gets its bounds and basis back when this is dropped.
pub struct Dive<'c, 's> {
    node: &'c mut Node<'s>,
    basis: Basis,
}

impl<'c, 's> Dive<'c, 's> {
    pub(crate) fn begin(node: &'c mut Node<'s>) -> Option<Self> {
        let lp = node.lp.as_mut().filter(|_| node.has_point)?;
        lp.take_bounds(&node.domain);
        let basis = lp.simplex.basis();
        Some(Self { node, basis })
    }

    /// The node that the dive began at.
    pub fn node(&self) -> &Node<'s> {
        self.node
    }

    /// The LP, with the dive's bounds and last solution.
    pub fn lp(&self) -> &Lp {
        &self.node.lp.as_ref().expect("a dive begins only with an LP").simplex
    }

    fn lp_mut(&mut self) -> &mut Lp {
        &mut self.node.lp.as_mut().expect("a dive begins only with an LP").simplex
    }

    /// Sets a variable's bounds for the rest of the dive.
    pub fn set_bounds(&mut self, variable: usize, lower: f64, upper: f64) {
        self.lp_mut().set_bounds(variable, lower, upper);
    }

    /// Solves the LP within `iterations`, the search's limits and its cutoff.
    pub fn solve(&mut self, iterations: u64) -> lp_core::Status {
        let shared = self.node.shared;
        let stop = || shared.should_stop();
        let before = self.lp().iterations();
        let status = self.lp_mut().solve(&Limits::new().iterations(iterations).cutoff(shared.lp_cutoff()).stop(&stop));
        self.node.effect.steps += self.lp().iterations() - before;
        status
    }

    /// Offers a solution, valued by the model's linear objective.
    pub fn submit(&mut self, values: &[f64]) -> Submission {
        self.node.submit(values, self.node.model().objective(values))
    }
}

impl Drop for Dive<'_, '_> {
    fn drop(&mut self) {
        if let Some(lp) = &mut self.node.lp {
            lp.take_bounds(&self.node.domain);
            lp.simplex.set_basis(&self.basis);
        }
    }
}
