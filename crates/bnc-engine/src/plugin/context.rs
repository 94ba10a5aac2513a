//! What each kind of plugin may do. Every context also reads as the current [`Node`].

use std::ops::Deref;

use rand_chacha::ChaCha8Rng;

use crate::solve::node::Refutation;
use crate::{BoundChange, Direction, Dive, Node, Reason, Row, Submission};

macro_rules! context {
    ($(#[$doc:meta])* $name:ident: $($ability:ident),*) => {
        $(#[$doc])*
        pub struct $name<'c, 's> {
            pub(crate) node: &'c mut Node<'s>,
        }

        impl<'s> Deref for $name<'_, 's> {
            type Target = Node<'s>;

            fn deref(&self) -> &Node<'s> {
                self.node
            }
        }

        impl $name<'_, '_> {
            /// This worker's random numbers, which follow from the seed.
            pub fn random(&mut self) -> &mut ChaCha8Rng {
                &mut self.node.random
            }

            $($ability!();)*
        }
    };
}

macro_rules! tightens {
    () => {
        /// Tightens a bound in this node. Returns false if the node is now empty, and the engine then closes it.
        pub fn tighten(&mut self, change: BoundChange) -> bool {
            self.tighten_because(change, &[])
        }

        /// Tightens a bound, with a justification for observers.
        pub fn tighten_because(&mut self, change: BoundChange, reason: &[u8]) -> bool {
            self.node.tighten(&[change], Reason::Given(reason))
        }

        /// Fixes a variable in this node. Returns false if the node is now empty.
        pub fn fix(&mut self, variable: usize, value: f64) -> bool {
            self.tighten(BoundChange::at_least(variable, value)) && self.tighten(BoundChange::at_most(variable, value))
        }
    };
}

macro_rules! cuts {
    () => {
        /// Offers a cut that holds in the whole tree. Returns false if the pool has it already.
        pub fn add_cut(&mut self, row: Row) -> bool {
            self.node.add_cut(row, false)
        }

        /// Offers a cut that holds in this node and below. Returns false if the pool has it already.
        pub fn add_local_cut(&mut self, row: Row) -> bool {
            self.node.add_cut(row, true)
        }
    };
}

macro_rules! submits {
    () => {
        /// Offers a solution, valued by the model's linear objective.
        pub fn submit(&mut self, values: &[f64]) -> Submission {
            self.node.submit(values, self.node.model().objective(values))
        }

        /// Offers the solution with these variables at 1 and all others at 0.
        pub fn submit_support(&mut self, support: &[usize]) -> Submission {
            let mut values = vec![0.0; self.node.model().variables().len()];
            support.iter().for_each(|&variable| values[variable] = 1.0);
            self.submit(&values)
        }

        /// Offers a solution with the value of a nonlinear objective, which the engine takes on trust.
        pub fn submit_with_objective(&mut self, values: &[f64], objective: f64) -> Submission {
            self.node.submit(values, objective)
        }
    };
}

context!(
    /// What a [`ConstraintHandler`](crate::ConstraintHandler) may do about an infeasible point.
    EnforcementContext: tightens, cuts
);
context!(
    /// What a [`Relaxation`](crate::Relaxation) may do.
    RelaxationContext: tightens, submits
);
context!(
    /// What a [`Separator`](crate::Separator) may do.
    SeparationContext: cuts, submits
);
context!(
    /// What a [`Propagator`](crate::Propagator) may do.
    PropagationContext: tightens, submits
);
context!(
    /// What a [`Heuristic`](crate::Heuristic) may do.
    HeuristicContext: submits
);
context!(
    /// What a [`BranchingRule`](crate::BranchingRule) may do.
    BranchingContext:
);
context!(
    /// What a [`SubtreeSolver`](crate::SubtreeSolver) may do.
    SubtreeContext: submits
);

impl RelaxationContext<'_, '_> {
    /// The relaxation's point, one value per variable. It starts as this worker's previous point.
    pub fn point_mut(&mut self) -> &mut [f64] {
        &mut self.node.point
    }
}

impl SeparationContext<'_, '_> {
    /// The multipliers of the [LP's rows](Node::lp_row) that give the tableau row of a basic variable.
    pub fn tableau_row(&mut self, variable: usize) -> Option<Vec<(usize, f64)>> {
        self.node.lp.as_mut()?.simplex.tableau_row(variable)
    }
}

impl<'s> HeuristicContext<'_, 's> {
    /// The node's LP, to be solved under other bounds. It is `None` before the relaxation and without an LP.
    pub fn dive(&mut self) -> Option<Dive<'_, 's>> {
        Dive::begin(self.node)
    }
}

impl BranchingContext<'_, '_> {
    /// The integer variables that are fractional in the point and have the highest branching priority.
    pub fn candidates(&self) -> Vec<usize> {
        let mut candidates: Vec<usize> = self.node.fractional_variables().collect();
        let highest = candidates.iter().map(|&variable| self.model().branching_priority(variable)).max();
        candidates.retain(|&variable| Some(self.model().branching_priority(variable)) == highest);
        candidates
    }

    /// The rise of the bound expected from rounding the variable in this direction, learnt from earlier nodes.
    pub fn expected_gain(&self, variable: usize, direction: Direction) -> f64 {
        self.node.pseudocosts.gain(variable, direction, self.node.point[variable])
    }

    /// The number of observations behind [`BranchingContext::expected_gain`].
    pub fn observations(&self, variable: usize, direction: Direction) -> u32 {
        self.node.pseudocosts.observations(variable, direction)
    }

    /// Strong branching: the rise of the LP's value within `iterations` after rounding a fractional variable.
    ///
    /// If that side is proven to hold nothing below the cutoff, the engine excludes it and the rise is infinite;
    /// the rule should then pass. It is `None` without an LP.
    pub fn probe(&mut self, variable: usize, direction: Direction, iterations: u64) -> Option<f64> {
        let value = self.node.point[variable];
        let (trial, opposite) = (direction.change(variable, value), direction.opposite().change(variable, value));
        match self.node.probe(trial, iterations)? {
            Ok(gain) => {
                self.node.pseudocosts.observe(variable, direction, value, gain);
                Some(gain)
            }
            Err(Refutation { multipliers, is_ray }) => {
                let reason = if is_ray { Reason::Ray(&multipliers) } else { Reason::Multipliers(&multipliers) };
                self.node.tighten(&[opposite], reason);
                Some(f64::INFINITY)
            }
        }
    }
}

impl SubtreeContext<'_, '_> {
    /// The nodes to spend in this call: `wanted`, or what a node limit leaves, and at least one.
    pub fn budget(&self, wanted: u64) -> u64 {
        wanted.min(self.node.shared.nodes_left()).max(1)
    }

    /// Fails the search because the node's task, which came through a checkpoint, makes no sense to this solver.
    pub fn refuse_task(&self, reason: &str) {
        self.node.shared.fail(crate::Error::Checkpoint(format!("the checkpoint does not fit this search: {reason}")));
    }

    /// See [`Run::open_nodes_wanted`](crate::Run::open_nodes_wanted).
    pub fn open_nodes_wanted(&self) -> Option<usize> {
        self.run().open_nodes_wanted()
    }

    /// Adds the solver's own nodes to the count.
    pub fn count_nodes(&mut self, nodes: u64) {
        self.node.effect.steps += nodes;
        self.node.shared.count_nodes(nodes);
    }
}
