//! The searches' view of the engine.

use std::cell::RefCell;

use bnc_engine::{HeuristicContext, Node, SubtreeContext};

/// What a search needs from the engine.
pub(crate) trait Host {
    /// Hands over the columns of a possible circuit, a target among them.
    fn submit(&self, columns: &[usize]);

    /// Whether a solution of this size, without the target, is still of use.
    fn admits(&self, size: usize) -> bool;

    /// Counts nodes.
    fn count(&self, _nodes: u64) {}

    /// Whether the search must return now.
    fn should_stop(&self) -> bool;
}

/// A plugin's context as a [`Host`]. Kernels poll it while their visitor submits to it, hence the cell.
pub(crate) struct Engine<'a, C> {
    context: RefCell<&'a mut C>,
    target: Option<usize>,
}

impl<'a, C> Engine<'a, C> {
    pub(crate) fn new(context: &'a mut C, target: Option<usize>) -> Self {
        Self { context: RefCell::new(context), target }
    }

    fn support(&self, columns: &[usize]) -> Vec<usize> {
        columns.iter().copied().filter(|&column| Some(column) != self.target).collect()
    }
}

fn admits(node: &Node, size: usize) -> bool {
    node.model().offset() + (size as f64) < node.cutoff()
}

impl Host for Engine<'_, SubtreeContext<'_, '_>> {
    fn submit(&self, columns: &[usize]) {
        self.context.borrow_mut().submit_support(&self.support(columns));
    }

    fn admits(&self, size: usize) -> bool {
        admits(&self.context.borrow(), size)
    }

    fn count(&self, nodes: u64) {
        self.context.borrow_mut().count_nodes(nodes);
    }

    fn should_stop(&self) -> bool {
        self.context.borrow().should_stop()
    }
}

impl Host for Engine<'_, HeuristicContext<'_, '_>> {
    fn submit(&self, columns: &[usize]) {
        self.context.borrow_mut().submit_support(&self.support(columns));
    }

    fn admits(&self, size: usize) -> bool {
        admits(&self.context.borrow(), size)
    }

    fn should_stop(&self) -> bool {
        self.context.borrow().should_stop()
    }
}

/// Whether the model counts the `columns` of a matrix and nothing else, so that its optima are circuits.
pub(crate) fn counts_columns(node: &Node, columns: usize) -> bool {
    let variables = node.model().variables();
    variables.len() == columns && variables.iter().all(|variable| variable.cost == 1.0 && variable.lower == 0.0)
}
