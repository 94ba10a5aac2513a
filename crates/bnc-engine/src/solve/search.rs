//! Setting up one branch-and-cut search.

use std::hash::Hasher;
use std::ops::{Deref, DerefMut};
use std::sync::atomic::{AtomicBool, AtomicU64};
use std::sync::{Arc, Condvar, Mutex, OnceLock};

use crate::plugin::reliability::Reliability;
use crate::plugin::selectors::{BestBound, BestEstimate, BreadthFirst, DepthFirst};
use crate::solve::monitor::{self, Slot};
use crate::solve::shared::Shared;
use crate::tree::checkpoint::StoredSearch;
use crate::tree::frontier::Frontier;
use crate::tree::incumbent::{Comparison, Incumbent};
use crate::tree::open_node::OpenNode;
use crate::{
    Component, Error, Event, Kind, Model, Outcome, Parameter, Plugins, Run, Settings, Solution, StableHasher, builtin,
    lock,
};

/// A continuous objective is closed to this relative gap, or to a smaller one that the settings ask for.
const RELATIVE_GAP: f64 = 1e-6;
const SMALLEST_RELATIVE_GAP: f64 = 1e-9;

type Combination<'a> = Box<dyn Fn(&[Solution]) -> (Vec<f64>, f64) + 'a>;

/// One branch-and-cut search: a [`Model`], its plugins and its options.
///
/// It dereferences to its [`Plugins`], whose methods add them.
pub struct Search<'a> {
    run: &'a Run,
    model: Model,
    plugins: Plugins<'a>,
    settings: Settings,
    label: String,
    starts: Vec<Vec<f64>>,
    known_solution: Option<Solution>,
    combination: Option<Combination<'a>>,
    comparison: Comparison,
    lower_bound: f64,
    wants_lp: bool,
    auxiliary_nodes: Option<u64>,
}

impl<'a> Deref for Search<'a> {
    type Target = Plugins<'a>;

    fn deref(&self) -> &Plugins<'a> {
        &self.plugins
    }
}

impl DerefMut for Search<'_> {
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.plugins
    }
}

impl<'a> Search<'a> {
    /// A search with the LP, reduced-cost fixing, reliability branching and best-bound selection.
    pub fn new(run: &'a Run, model: Model) -> Self {
        let settings = run.settings().clone();
        let comparison = Comparison {
            integral_from: None,
            relative_gap: settings.gap.unwrap_or(RELATIVE_GAP).clamp(SMALLEST_RELATIVE_GAP, RELATIVE_GAP),
            absolute_gap: 1e-9,
            ceiling: f64::INFINITY,
            ties: 1,
            telling_variables: 0,
        };
        Self {
            run,
            model,
            plugins: Plugins::new(),
            settings,
            label: String::new(),
            starts: Vec::new(),
            known_solution: None,
            combination: None,
            comparison,
            lower_bound: f64::NEG_INFINITY,
            wants_lp: true,
            auxiliary_nodes: None,
        }
    }

    /// The model.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// Searches without the LP. A node that no subtree solver takes is bounded by its variables' bounds alone.
    pub fn without_lp(&mut self) -> &mut Self {
        self.wants_lp = false;
        self
    }

    /// Declares that every objective is the model's offset plus an integer. This is found without help when the
    /// costs say so and no other relaxation replaces the LP.
    pub fn integral_objective(&mut self) -> &mut Self {
        self.comparison.integral_from = Some(self.model.offset());
        self
    }

    /// Sets the difference below which continuous objectives are equal however small they are. The default, 1e-9,
    /// suits objectives scaled to about 1.
    pub fn absolute_gap(&mut self, gap: f64) -> &mut Self {
        self.comparison.absolute_gap = gap;
        self
    }

    /// Looks only for solutions whose objective is below `cutoff`, a continuous one by more than the gap tolerance.
    /// If there is none, the status is infeasible.
    pub fn cutoff(&mut self, cutoff: f64) -> &mut Self {
        self.comparison.ceiling = cutoff;
        self
    }

    /// Starts from a lower bound that the caller has proven.
    pub fn lower_bound(&mut self, bound: f64) -> &mut Self {
        self.lower_bound = bound;
        self
    }

    /// Offers a solution before the root. It is checked like any other, and dropped if it is not feasible.
    pub fn start_solution(&mut self, values: Vec<f64>) -> &mut Self {
        self.starts.push(values);
        self
    }

    /// On resuming, turns the checkpoint's solutions into the values and objective of one, which is taken on trust.
    /// A merged checkpoint holds a solution from each part. Without this only the best is kept, which loses too much
    /// when a solution is a table of results that different parts contribute to.
    pub fn combine_stored_solutions(&mut self, combine: impl Fn(&[Solution]) -> (Vec<f64>, f64) + 'a) -> &mut Self {
        self.combination = Some(Box::new(combine));
        self
    }

    /// Collects up to `most` optimal solutions that differ in the first `variables` variables, which must be
    /// integer. If an optimal search returns fewer, there are no others.
    pub fn keep_ties(&mut self, most: usize, variables: usize) -> &mut Self {
        (self.comparison.ties, self.comparison.telling_variables) = (most.max(1), variables);
        self
    }

    /// Checks every step against a feasible solution: one that loses it before an equal one is found fails the
    /// search with [`Error::KnownSolutionLost`]. Below a node that a subtree solver handed back, only global cuts
    /// and the final bound are checked.
    pub fn known_solution(&mut self, values: Vec<f64>, objective: f64) -> &mut Self {
        self.known_solution = Some(Solution { objective, values });
        self
    }

    /// Gives a parameter this value in this search, unless the user has set it.
    pub fn prefer(&mut self, parameter: &Parameter, value: f64) -> &mut Self {
        self.settings.values.entry(parameter.key.into()).or_insert(value);
        self
    }

    /// Switches a component on or off in this search, unless the user has switched it or its kind.
    pub fn prefer_switch(&mut self, component: &Component, on: bool) -> &mut Self {
        let is_selector = component.kind == Kind::NodeSelector;
        let is_chosen =
            |each: &Component| each.kind == Kind::NodeSelector && self.run.settings().switch(each) == Some(true);
        if !(is_selector && builtin::COMPONENTS.iter().any(is_chosen)) {
            self.settings.switches.insert(0, (component.name.into(), on));
        }
        self
    }

    /// Switches a component on in this search, whatever the user has switched.
    pub fn require(&mut self, component: &Component) -> &mut Self {
        self.settings.switches.push((component.name.into(), true));
        self
    }

    /// Names what the model does not show and the open nodes depend on, such as the prime. A checkpoint is resumed
    /// only under the same label.
    pub fn label(&mut self, label: impl Into<String>) -> &mut Self {
        self.label = label.into();
        self
    }

    /// Makes this a probe or a small step of a larger solve, of at most `nodes` nodes. It runs on one thread, and
    /// so repeats exactly; it shows no progress, ignores the gap limit and stays out of checkpoints.
    pub fn auxiliary(&mut self, nodes: u64) -> &mut Self {
        self.auxiliary_nodes = Some(nodes);
        self
    }

    /// Runs the search.
    pub fn solve(mut self) -> Result<Outcome, Error> {
        self.validate()?;
        let variables = self.model.variables().len();
        let _span = tracing::debug_span!("search", label = self.label, variables).entered();
        let has = |kind| self.plugins.components().iter().any(|each| each.kind == kind);
        let (has_relaxation, has_handler) = (has(Kind::Relaxation), has(Kind::ConstraintHandler));
        if !has_relaxation && self.model.has_integral_objective() {
            self.integral_objective();
        }
        self.add_built_in_plugins();

        let (slot, stored) = self.find_in_journal()?;
        let (frontier, next_node) = match &stored {
            Some(stored) => stored.frontier(variables)?,
            None => (self.first_frontier(), 1),
        };
        let incumbent = Incumbent::new(self.comparison);
        if let Some(stored) = &stored {
            let mut solutions = stored.solutions(variables)?;
            if let Some(combine) = self.combination.as_ref().filter(|_| !solutions.is_empty()) {
                let (values, objective) = combine(&solutions.into_iter().map(Arc::unwrap_or_clone).collect::<Vec<_>>());
                solutions = vec![Arc::new(Solution { objective, values })];
            }
            solutions.iter().for_each(|solution| _ = incumbent.offer(solution));
        }
        let enabled = self.plugins.observers.iter().filter(|(component, _)| self.settings.is_enabled(component));
        let observers: Vec<_> = enabled.map(|(_, watcher)| &**watcher as &(dyn Fn(&Event) + Sync)).collect();
        let shared = Shared {
            run: self.run,
            settings: &self.settings,
            model: &self.model,
            observers: &observers,
            known_solution: self.known_solution.as_ref(),
            uses_lp: self.wants_lp && !has_relaxation,
            auxiliary_nodes: self.auxiliary_nodes,
            incumbent,
            frontier: Mutex::new(frontier),
            work_changed: Condvar::new(),
            root_cuts: OnceLock::new(),
            next_node: AtomicU64::new(next_node),
            next_cut: AtomicU64::new(self.model.rows().len() as u64),
            nodes: AtomicU64::new(0),
            limit: OnceLock::new(),
            failure: OnceLock::new(),
            abandoned: AtomicBool::new(stored.as_ref().is_some_and(|stored| stored.abandoned)),
            unbounded: AtomicBool::new(stored.as_ref().is_some_and(|stored| stored.unbounded)),
        };

        monitor::run_workers(&shared, &self.plugins, &self.starts, slot);
        let outcome = Outcome::of(&shared, !has_handler && self.model.variables().iter().all(|each| !each.integer))?;
        monitor::report_progress(&shared);
        if let Some(slot) = slot {
            monitor::enter_in_journal(&shared, slot);
            monitor::save_if_due(&shared, Some(slot));
        }
        tracing::debug!(status = outcome.status.name(), outcome.bound, outcome.nodes, "search ended");
        Ok(outcome)
    }

    fn validate(&self) -> Result<(), Error> {
        self.settings.validate_limits()?;
        self.model.validate()?;
        let variables = self.model.variables().len();
        let mut given = self.starts.iter().chain(self.known_solution.iter().map(|known| &known.values));
        if let Some(values) = given.find(|values| values.len() != variables) {
            return Err(Error::Model(format!("a solution has {} values for {variables} variables", values.len())));
        }
        if [self.lower_bound, self.comparison.ceiling, self.comparison.absolute_gap].iter().any(|each| each.is_nan()) {
            return Err(Error::Model("the cutoff, lower bound or absolute gap is not a number".into()));
        }
        Ok(())
    }

    fn add_built_in_plugins(&mut self) {
        let value = |parameter| self.settings.value(parameter);
        let share = value(&builtin::PLUNGE_SHARE);
        let reliability = Reliability {
            reliable_after: value(&builtin::RELIABLE_AFTER) as u32,
            lookahead: value(&builtin::LOOKAHEAD) as u32,
            iterations: value(&builtin::PROBE_ITERATIONS) as u64,
        };
        self.plugins.add_branching_rule(builtin::RELIABILITY, reliability);
        self.plugins.add_node_selector(builtin::DEPTH_FIRST, DepthFirst);
        self.plugins.add_node_selector(builtin::BEST_ESTIMATE, BestEstimate { share });
        self.plugins.add_node_selector(builtin::BEST_BOUND, BestBound { share });

        // A search needs some order, even with every selector switched off.
        let last_resort = Component::new("any-order", Kind::NodeSelector, "").priority(i32::MIN);
        self.require(&last_resort);
        if self.run.open_node_target.is_some() && self.auxiliary_nodes.is_none() {
            self.plugins.add_node_selector(last_resort.priority(i32::MAX), BreadthFirst);
        } else {
            self.plugins.add_node_selector(last_resort, BestBound { share: 0.0 });
        }
    }

    fn first_frontier(&self) -> Frontier {
        let mut frontier = Frontier::new();
        if !self.model.has_crossed_bounds() {
            frontier.insert(Arc::new(OpenNode::root(self.lower_bound)), self.lower_bound);
        }
        frontier
    }

    /// This search's place in the run's journal, and the state stored there.
    fn find_in_journal(&self) -> Result<(Option<Slot>, Option<StoredSearch>), Error> {
        if self.auxiliary_nodes.is_some() {
            return Ok((None, None));
        }
        let fingerprint = self.fingerprint();
        let (place, stored) = lock(&self.run.journal).begin();
        let fits = stored.as_ref().is_none_or(|stored| stored.fingerprint == fingerprint);
        let slot = Slot { place, fingerprint, part: stored.as_ref().and_then(|stored| stored.part) };
        let stored = stored.filter(|stored| stored.holds_for(&self.comparison));
        // At a limit the solver may have cut its presolve or probe short, and so have set up another search than
        // a full run would. Such a search must neither be stored nor replace a stored one.
        let is_out_of_nodes = self.settings.node_limit.is_some_and(|limit| self.run.nodes() >= limit);
        match (self.run.should_stop() || is_out_of_nodes, fits) {
            (true, _) => Ok((None, stored.filter(|_| fits))),
            (false, true) => Ok((Some(slot), stored)),
            (false, false) => Err(Error::Checkpoint(
                "the checkpoint belongs to another search: the problem, method or components differ".into(),
            )),
        }
    }

    fn fingerprint(&self) -> u64 {
        let mut hasher = StableHasher::default();
        hasher.write(self.label.as_bytes());
        for variable in self.model.variables() {
            [variable.cost, variable.lower, variable.upper].iter().for_each(|value| hasher.write_u64(value.to_bits()));
            hasher.write_u64(u64::from(variable.integer));
        }
        // Implied rows change neither what is a solution nor what an open node holds.
        for row in self.model.constraints() {
            [row.lower(), row.upper()].iter().for_each(|side| hasher.write_u64(side.to_bits()));
            for &(variable, coefficient) in row.entries() {
                [variable as u64, coefficient.to_bits()].into_iter().for_each(|word| hasher.write_u64(word));
            }
        }
        if self.model.offset() != 0.0 {
            hasher.write_u64(self.model.offset().to_bits());
        }
        hasher.write_u64(self.comparison.ties as u64);
        for component in self.plugins.components() {
            if component.kind == Kind::SubtreeSolver && self.settings.is_enabled(&component) {
                hasher.write(component.name.as_bytes());
            }
        }
        hasher.finish()
    }
}
