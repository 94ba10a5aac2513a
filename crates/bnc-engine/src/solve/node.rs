//! The node that a worker is at, as plugins read it.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Instant;

use lp_core::Lp;
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use crate::plugin::registry::{Account, Active};
use crate::relaxation::cut_pool::CutPool;
use crate::relaxation::linear::Linear;
use crate::solve::shared::Shared;
use crate::tree::domain::Domain;
use crate::tree::open_node::{OpenNode, Origin};
use crate::tree::pseudocosts::Pseudocosts;
use crate::{
    BoundChange, Component, ConstraintHandler, Effect, FEASIBILITY_TOLERANCE, Kind, Model, Parameter, Row, Run,
    Solution, StableHasher,
};

/// Steps that no plugin takes are entered under this name.
pub(crate) const ENGINE: Component = Component::new("engine", Kind::BranchingRule, "The engine itself");

/// Checked multipliers which show that a trial bound leaves nothing below the cutoff.
pub(crate) struct Refutation {
    pub(crate) multipliers: Vec<(u64, f64)>,
    pub(crate) is_ray: bool,
}

/// The node being solved. Every plugin's context reads as this.
pub struct Node<'s> {
    pub(crate) shared: &'s Shared<'s>,
    pub(crate) open: Arc<OpenNode>,
    /// The branching that made the node, until its effect has been measured.
    pub(crate) origin: Option<Origin>,
    pub(crate) domain: Domain,
    pub(crate) bound: f64,
    pub(crate) point: Vec<f64>,
    pub(crate) has_point: bool,
    /// The relaxation's value at the point, against which branching gains are measured.
    pub(crate) relaxed_value: f64,
    /// The multipliers behind `bound`, kept only for observers.
    pub(crate) multipliers: Vec<(u64, f64)>,
    pub(crate) lp: Option<Linear<'s>>,
    pub(crate) pool: CutPool,
    pub(crate) pseudocosts: Pseudocosts,
    pub(crate) handlers: Vec<Active<dyn ConstraintHandler + 's>>,
    pub(crate) random: ChaCha8Rng,
    /// The component that is running, and what it has achieved in this call.
    pub(crate) component: (&'static str, Kind),
    pub(crate) effect: Effect,
    /// The least bound of the parts that this node gave up for their objective.
    pub(crate) closed_bound: f64,
    pub(crate) node_iterations: u64,
    pub(crate) probe_iterations: u64,
}

impl<'s> Node<'s> {
    pub(crate) fn new(
        shared: &'s Shared<'s>,
        worker: usize,
        handlers: Vec<Active<dyn ConstraintHandler + 's>>,
    ) -> Self {
        let mut random = ChaCha8Rng::seed_from_u64(shared.settings.seed);
        random.set_stream(worker as u64);
        Self {
            shared,
            open: Arc::default(),
            origin: None,
            domain: Domain::new(shared.model),
            bound: f64::NEG_INFINITY,
            point: vec![0.0; shared.model.variables().len()],
            has_point: false,
            relaxed_value: f64::NEG_INFINITY,
            multipliers: Vec::new(),
            lp: None,
            pool: CutPool::default(),
            pseudocosts: Pseudocosts::default(),
            handlers,
            random,
            component: (ENGINE.name, ENGINE.kind),
            effect: Effect::default(),
            closed_bound: f64::INFINITY,
            node_iterations: 0,
            probe_iterations: 0,
        }
    }

    pub(crate) fn enter(&mut self, open: Arc<OpenNode>) {
        self.domain.enter(&open);
        (self.bound, self.has_point, self.closed_bound) = (open.bound, false, f64::INFINITY);
        self.multipliers.clear();
        self.origin = open.origin;
        self.open = open;
    }

    /// Runs a step in a component's name, and enters its time and effect in the account.
    pub(crate) fn charge<T>(&mut self, account: &mut Account, step: impl FnOnce(&mut Self) -> T) -> T {
        let caller = std::mem::replace(&mut self.component, (account.component.name, account.component.kind));
        let callers_effect = std::mem::take(&mut self.effect);
        let start = Instant::now();
        let result = step(self);
        account.report.seconds += start.elapsed().as_secs_f64();
        account.report.calls += 1;
        account.report.effect += std::mem::replace(&mut self.effect, callers_effect);
        self.component = caller;
        result
    }

    /// The number that stands for this node in [events](crate::Event).
    pub fn id(&self) -> u64 {
        self.open.id
    }

    /// Its depth; the root has zero.
    pub fn depth(&self) -> u32 {
        self.open.depth
    }

    /// The words that [`Child::task`](crate::Child::task) attached to this node.
    ///
    /// A subtree solver sees only its own, and other plugins see only those that no subtree solver attached.
    pub fn task(&self) -> &[u64] {
        if self.open.owner == self.owner() { &self.open.task } else { &[] }
    }

    pub(crate) fn owner(&self) -> Option<u64> {
        (self.component.1 == Kind::SubtreeSolver).then(|| StableHasher::of(self.component.0))
    }

    /// The lower bounds of all variables in this node.
    pub fn lower(&self) -> &[f64] {
        &self.domain.lower
    }

    /// The upper bounds of all variables in this node.
    pub fn upper(&self) -> &[f64] {
        &self.domain.upper
    }

    /// Whether the variable has one value left.
    pub fn is_fixed(&self, variable: usize) -> bool {
        self.domain.lower[variable] >= self.domain.upper[variable]
    }

    /// Every bound change between the model and this node, oldest first.
    pub fn changes(&self) -> &[BoundChange] {
        &self.domain.trail
    }

    /// The relaxation's point. It is empty until the relaxation has been solved in this node.
    pub fn point(&self) -> &[f64] {
        if self.has_point { &self.point } else { &[] }
    }

    /// The unfixed integer variables that are fractional in the point.
    pub fn fractional_variables(&self) -> impl Iterator<Item = usize> {
        let values = self.point().iter().zip(self.shared.model.variables()).enumerate();
        values
            .filter(|(_, (value, variable))| variable.integer && (*value - value.round()).abs() > FEASIBILITY_TOLERANCE)
            .map(|(index, _)| index)
            .filter(|&index| !self.is_fixed(index))
    }

    /// The node's lower bound, rounded up if the objective is integral.
    pub fn bound(&self) -> f64 {
        self.shared.incumbent.comparison.round(self.bound)
    }

    /// Only solutions with an objective below this are still wanted. It falls as any thread finds solutions, allows
    /// for the gap tolerance and for ties, and is a possible value of an integral objective.
    pub fn cutoff(&self) -> f64 {
        self.shared.incumbent.cutoff()
    }

    /// The best solution so far.
    pub fn incumbent(&self) -> Option<Arc<Solution>> {
        self.shared.incumbent.best()
    }

    /// Whether solutions that equal the incumbent are collected; see [`Search::keep_ties`](crate::Search::keep_ties).
    pub fn keeps_ties(&self) -> bool {
        self.shared.incumbent.comparison.ties > 1
    }

    /// Whether the plugin must return now. Ask at least every 50 ms.
    pub fn should_stop(&self) -> bool {
        self.shared.should_stop()
    }

    /// Ends the whole search without a proof, for instance to start it again with another prime.
    pub fn abandon(&self) {
        self.shared.abandoned.store(true, Relaxed);
    }

    /// Whether anyone observes the search, and so whether reasons are worth writing.
    pub(crate) fn is_observed(&self) -> bool {
        !self.shared.observers.is_empty()
    }

    /// The model.
    pub fn model(&self) -> &'s Model {
        self.shared.model
    }

    /// The run.
    pub fn run(&self) -> &'s Run {
        self.shared.run
    }

    /// A parameter's value in this search.
    pub fn parameter(&self, parameter: &Parameter) -> f64 {
        self.shared.settings.value(parameter)
    }

    /// The LP, whose columns are the variables. A separator finds it solved to optimality.
    pub fn lp(&self) -> Option<&Lp> {
        self.lp.as_ref().map(|lp| &lp.simplex)
    }

    /// A row of the LP: the model's rows come first, then the cuts in use.
    pub fn lp_row(&self, index: usize) -> Option<&Row> {
        self.lp.as_ref()?.row(index)
    }

    /// Whether a row of the LP holds only in a part of the tree.
    pub fn is_lp_row_local(&self, index: usize) -> bool {
        let cut = index.checked_sub(self.model().rows().len()).and_then(|at| self.lp.as_ref()?.cuts().nth(at));
        cut.is_some_and(|cut| cut.scope.is_some())
    }

    /// The simplex iterations that this worker has spent on nodes, for budgeting a heuristic's own.
    pub fn lp_iterations(&self) -> u64 {
        self.node_iterations
    }
}
