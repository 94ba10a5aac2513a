//! A depth-first search for a light set of switches that meets every conflict, deepened step by step.
//!
//! It suits systems whose conflicts are large, as with a dense matrix. There the LP of the covering model is nearly
//! useless, but one maximal infeasible choice rules out all its subsets, and testing that takes a few bit operations.
//!
//! A node branches on the unmet conflict with the fewest free switches: child `i` turns on the `i`-th and keeps the
//! earlier ones off, which divides the solutions, since each has one of them. A node is pruned if its weight, plus the
//! lightest weight for each of some disjoint unmet conflicts, reaches the limit. Only a node that meets all known
//! conflicts costs an LP, which gives a solution or new conflicts.

use bnc_engine::{Child, Component, Kind, Parameter, Subtree, SubtreeContext, SubtreeSolver};
use fixedbitset::{Block, FixedBitSet};
use matroid::Stopped;

use super::pool::Pool;
use super::{Findings, above, support, weight_limit};
use crate::oracle::{Oracle, Verdict};
use crate::ray::Ray;

pub(crate) const DEPTH: Parameter = Parameter::new(
    "conflict-search.depth",
    3.0,
    "Below the LP, it takes nodes in which at most so many more switches fit",
);
const MISSES: Parameter =
    Parameter::new("conflict-search.misses", 2.0, "Feasible choices after which a walk ends").range(1.0, 1e6);

pub(crate) const CONFLICT_SEARCH: Component =
    Component::new("conflict-search", Kind::SubtreeSolver, "Meets all conflicts by a deepening search on bit sets")
        .parameters(&[DEPTH, MISSES]);

/// The effort of one call, in words scanned.
const EFFORT: u64 = 20_000_000;
/// One part in so many of the LP work goes into looking for solutions beyond the limit.
const GREEDY_PERIOD: u64 = 12;
/// The most nodes of one call.
const NODES: u64 = 1_000_000;

#[derive(Clone)]
pub(crate) struct ConflictSearch<'a> {
    oracle: Oracle<'a>,
    findings: &'a Findings,
    pool: Pool,
    /// The least positive weight. Switches without weight are on from the start.
    lightest: f64,
    /// How far the limit rises from one pass to the next.
    step: f64,
    /// The cost of a simplex iteration in words scanned.
    iteration_effort: u64,
    /// Whether it only shows what one call at the root achieves.
    is_trial: bool,
    /// The oracle's effort at which the next greedy completion is due.
    next_greedy: u64,

    on: FixedBitSet,
    free: FixedBitSet,
    /// For each node on the path, the conflicts that it does not meet.
    unmet: Vec<Vec<u32>>,
    scratch: Vec<Block>,
    /// This pass looks for objectives below this.
    limit: f64,
    effort: u64,
    nodes: u64,
    most_nodes: u64,
}

/// Why a pass ended early.
enum Break {
    Budget,
    Stopped,
}

impl From<Stopped> for Break {
    fn from(_: Stopped) -> Self {
        Self::Stopped
    }
}

impl<'a> ConflictSearch<'a> {
    pub(crate) fn new(oracle: Oracle<'a>, findings: &'a Findings) -> Self {
        let system = oracle.scaled.system;
        let positive: Vec<f64> = system.weights.iter().copied().filter(|&weight| weight > 0.0).collect();
        let lightest = positive.iter().copied().fold(f64::INFINITY, f64::min);
        let mean = positive.iter().sum::<f64>() / positive.len() as f64;
        Self {
            findings,
            pool: Pool::new(system.switches()),
            lightest,
            step: lightest.max(0.5 * mean),
            iteration_effort: 500 + (system.matrix.nonzeros() + 4 * system.conditions.len()) as u64,
            is_trial: false,
            next_greedy: 0,
            on: FixedBitSet::new(),
            free: FixedBitSet::new(),
            unmet: Vec::new(),
            scratch: Vec::new(),
            limit: 0.0,
            effort: 0,
            nodes: 0,
            most_nodes: 0,
            oracle,
        }
    }

    /// Makes it spend one full call on the root of a one-node search, and hand back only the bound reached.
    pub(crate) fn trial(self) -> Self {
        Self { is_trial: true, ..self }
    }

    fn weight(&self, switch: usize) -> f64 {
        self.oracle.scaled.system.weights[switch]
    }

    fn enter(&mut self, context: &SubtreeContext) {
        self.on = above(context.lower(), 0.5);
        self.free = &above(context.upper(), 0.5) ^ &self.on;
        self.unmet = vec![self.pool.unmet(&self.on)];
        self.effort += u64::from(self.pool.len());
    }

    /// Searches the node at the end of the path, whose switches bring the objective to `cost`.
    fn descend(&mut self, cost: f64, context: &mut SubtreeContext) -> Result<(), Break> {
        let depth = self.unmet.len() - 1;
        self.nodes += 1;
        // With no conflict left, a solution here is better than any that adds to it.
        if self.unmet[depth].is_empty() && self.consult_oracle(context)? {
            return Ok(());
        }
        if self.effort > EFFORT || self.nodes > self.most_nodes {
            return Err(Break::Budget);
        }
        let Some(switches) = self.branches(cost, context.cutoff()) else { return Ok(()) };
        for &switch in &switches {
            self.free.remove(switch);
            let cost = cost + self.weight(switch);
            let room = self.limit.min(context.cutoff()) - cost;
            if room > 0.0 && self.may_hold_solution(switch, room) {
                let rest = self.unmet[depth].iter().copied().filter(|&conflict| !self.pool.contains(conflict, switch));
                self.unmet.push(rest.collect());
                self.effort += self.unmet[depth].len() as u64;
                self.on.insert(switch);
                self.descend(cost, context)?;
                self.on.remove(switch);
                self.unmet.pop();
            }
        }
        self.free.extend(switches);
        Ok(())
    }

    /// A quick look at a child in which at most one more switch fits.
    fn may_hold_solution(&mut self, switch: usize, room: f64) -> bool {
        let unmet = self.unmet.last().expect("the path has a node");
        if room <= self.lightest {
            return unmet.iter().rev().all(|&conflict| self.pool.contains(conflict, switch));
        }
        room > 2.0 * self.lightest
            || self.pool.is_met_by_pair(unmet, switch, &self.free, &mut self.scratch, &mut self.effort)
    }

    /// The switches to branch on, unless the node is pruned. Those in most conflicts come first, because keeping them
    /// off shrinks the conflicts of the later children most.
    fn branches(&mut self, cost: f64, cutoff: f64) -> Option<Vec<usize>> {
        let (unmet, room) = (self.unmet.last().expect("the path has a node"), self.limit.min(cutoff) - cost);
        let survey = self.pool.survey(unmet, &self.free, &mut self.scratch);
        self.effort += (2 * unmet.len() * self.pool.words() + 100) as u64;
        if survey.disjoint as f64 * self.lightest >= room {
            return None;
        }
        let mut switches = self.pool.members(survey.smallest, &self.free);
        if room > 3.0 * self.lightest {
            let sample = &unmet[unmet.len().saturating_sub(256)..];
            self.effort += (sample.len() * switches.len()) as u64;
            switches.sort_by_cached_key(|&switch| {
                sample.iter().filter(|&&conflict| !self.pool.contains(conflict, switch)).count()
            });
        }
        Some(switches)
    }

    /// Decides the current choice, and returns whether it is feasible. If not, the path gains unmet conflicts.
    fn consult_oracle(&mut self, context: &mut SubtreeContext) -> Result<bool, Break> {
        let (run, before) = (context.run(), self.oracle.effort);
        let stop = &|| run.should_stop();
        // A switch that the ray hardly leans on is the least likely to end infeasibility.
        let mut preference = |switch: usize, ray: &Ray| self.free[switch].then(|| -ray.pull(switch));
        let walk = self.oracle.walk(self.on.clone(), &mut preference, context.parameter(&MISSES) as usize, stop)?;
        let mut conflicts: Vec<FixedBitSet> = Vec::new();
        for step in walk.steps.iter().rev() {
            if !conflicts.iter().any(|later| later.is_subset(&step.conflict)) {
                conflicts.extend(self.oracle.confirm(&step.ray, &step.on, stop)?);
            }
        }
        if conflicts.is_empty() {
            match self.findings.decide(&mut self.oracle, &self.on, run)? {
                Verdict::Conflict(conflict) => conflicts.push(conflict),
                Verdict::Feasible(_) => _ = context.submit_support(&support(&self.on)),
                Verdict::Undecided => {
                    context.abandon();
                    return Err(Break::Stopped);
                }
            }
        }
        if !conflicts.is_empty() && self.oracle.effort >= self.next_greedy {
            self.complete_greedily(context)?;
        }
        self.effort += (self.oracle.effort - before) * self.iteration_effort;
        for conflict in conflicts.iter().rev() {
            let number = self.pool.push(conflict);
            self.unmet.iter_mut().for_each(|unmet| unmet.push(number));
        }
        Ok(conflicts.is_empty())
    }

    /// Deepening meets no solution before the optimum, so a run that stops early needs these.
    fn complete_greedily(&mut self, context: &mut SubtreeContext) -> Result<(), Stopped> {
        let (run, before, weights) = (context.run(), self.oracle.effort, &self.oracle.scaled.system.weights);
        let stop = &|| run.should_stop();
        let mut preference = |switch: usize, ray: &Ray| Some(ray.pull(switch) / weights[switch]);
        if let Some(on) = self.oracle.walk(self.on.clone(), &mut preference, 1, stop)?.feasible
            && let Some(on) = self.oracle.trim(on, weight_limit(context), stop)?
        {
            context.submit_support(&support(&on));
        }
        self.next_greedy = before + GREEDY_PERIOD * (self.oracle.effort - before);
        Ok(())
    }

    /// Hands the node back as its children, each of which is known to hold nothing below `bound`.
    fn divide(&mut self, cost: f64, bound: f64, context: &SubtreeContext) -> Subtree {
        self.enter(context);
        if self.unmet[0].is_empty() {
            return Subtree::Closed;
        }
        self.limit = f64::INFINITY;
        let mut earlier = Child::new().bound(bound);
        let mut children = Vec::new();
        for switch in self.branches(cost, context.cutoff()).unwrap_or_default() {
            children.push(earlier.clone().at_least(switch, 1.0));
            earlier = earlier.at_most(switch, 0.0);
        }
        Subtree::Open(children)
    }
}

impl SubtreeSolver for ConflictSearch<'_> {
    fn solve(&mut self, context: &mut SubtreeContext) -> Subtree {
        let cost = context.model().objective(context.lower());
        if !self.is_trial && context.cutoff() - cost > (context.parameter(&DEPTH) + 1.0) * self.lightest {
            return Subtree::Declined;
        }
        self.pool.make_room();
        let allowed = context.run().settings().node_limit.map_or(NODES, |limit| NODES.min(limit / 2));
        (self.effort, self.nodes, self.most_nodes) =
            (0, 0, if self.is_trial { allowed } else { context.budget(NODES) });
        self.enter(context);
        let mut bound = context.bound().max(cost);
        let result = loop {
            if bound >= context.cutoff() {
                break Subtree::Closed;
            }
            self.limit = (bound + self.step).max(bound.next_up());
            match self.descend(cost, context) {
                Ok(()) => bound = self.limit,
                Err(Break::Budget) if self.is_trial => break Subtree::Open(vec![Child::new().bound(bound)]),
                Err(Break::Budget) => break self.divide(cost, bound, context),
                Err(Break::Stopped) => break Subtree::Declined,
            }
        };
        context.count_nodes(self.nodes.min(self.most_nodes));
        result
    }
}
