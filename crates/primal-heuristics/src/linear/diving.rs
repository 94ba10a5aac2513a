//! Diving: round one variable, propagate, solve the LP again, and repeat until its point is integral.

use bnc_engine::{
    BoundChange, Component, Dive, FEASIBILITY_TOLERANCE, Heuristic, HeuristicContext, Kind, Parameter, Submission,
};
use lp_core::Status;
use propagators::{LinearBounds, TrialBounds};

use super::{Column, columns_of};

const EFFORT: Parameter =
    Parameter::new("diving.effort", 0.05, "Simplex iterations for dives, as a share of those for nodes");

/// The component of [`Diving`].
pub const DIVING: Component =
    Component::new("diving", Kind::Heuristic, "Rounds variables one by one, solving the LP in between")
        .frequency(5)
        .parameters(&[EFFORT]);

/// The iterations that dives may take beyond their share.
const FREE_ITERATIONS: f64 = 1000.0;

/// What the fixed work of a solve counts for, in iterations.
const SOLVE_COST: u64 = 3;

/// How the next variable and its direction are chosen. Successive dives take turns.
#[derive(Clone, Copy)]
enum Rule {
    /// Towards a higher cost, where that costs least for each row of the column: good for covering and partitioning.
    CostPerRow,
    /// In the direction that endangers the fewest rows.
    FewestLocks,
    /// Towards the incumbent, or without one, to the nearest integer.
    Nearest,
    /// Upwards, the largest fraction first.
    Upwards,
}

const RULES: [Rule; 4] = [Rule::CostPerRow, Rule::FewestLocks, Rule::Nearest, Rule::Upwards];

/// LP diving under four rules in turn, with bound propagation and one step of backtracking. Its effort is held to a
/// share of the search's own, which grows with its successes.
#[derive(Clone, Debug, Default)]
pub struct Diving {
    columns: Vec<Column>,
    propagator: LinearBounds,
    dives: usize,
    successes: u32,
    spent: u64,
}

impl Diving {
    /// A heuristic that reads the model at its first call.
    pub fn new() -> Self {
        Self::default()
    }

    /// The rounding to try and its opposite, or `None` if the point is integral.
    fn choose(&self, dive: &Dive, point: &[f64], rule: Rule) -> Option<[BoundChange; 2]> {
        let (variables, incumbent) = (dive.node().model().variables(), dive.node().incumbent());
        let is_fractional = |&index: &usize| {
            variables[index].integer && (point[index] - point[index].round()).abs() > FEASIBILITY_TOLERANCE
        };
        let choices = (0..point.len()).filter(is_fractional).map(|index| {
            let (column, cost, fraction) =
                (&self.columns[index], variables[index].cost, point[index] - point[index].floor());
            let is_up = match rule {
                Rule::CostPerRow => cost >= 0.0,
                Rule::FewestLocks if column.up_locks != column.down_locks => column.up_locks < column.down_locks,
                Rule::FewestLocks => fraction > 0.5,
                Rule::Nearest => incumbent.as_ref().map_or(fraction > 0.5, |best| best.values[index] > point[index]),
                Rule::Upwards => true,
            };
            let (distance, locks) =
                if is_up { (1.0 - fraction, column.up_locks) } else { (fraction, column.down_locks) };
            let penalty = match rule {
                Rule::CostPerRow => distance * (cost.abs() + 1e-6) / (column.entries.len() + 1) as f64,
                Rule::FewestLocks => f64::from(locks) + distance,
                Rule::Nearest | Rule::Upwards => distance,
            };
            (penalty, index, is_up)
        });
        let (_, index, is_up) = choices.min_by(|a, b| a.0.total_cmp(&b.0))?;
        let (up, down) =
            (BoundChange::at_least(index, point[index].ceil()), BoundChange::at_most(index, point[index].floor()));
        Some(if is_up { [up, down] } else { [down, up] })
    }

    /// Takes a step if the LP then has an optimum below the cutoff, and otherwise leaves the bounds as they were.
    fn try_step(&mut self, dive: &mut Dive, bounds: &mut TrialBounds, change: BoundChange, limit: u64) -> bool {
        let mark = bounds.mark();
        if !(bounds.tighten(change) && self.propagator.propagate_trial(dive.node().model(), bounds, Some(mark))) {
            bounds.undo_to(mark);
            return false;
        }
        let changed: Vec<usize> = bounds.changes_since(mark).map(|change| change.variable).collect();
        let load = |dive: &mut Dive, bounds: &TrialBounds| {
            changed.iter().for_each(|&index| dive.set_bounds(index, bounds.of(index).0, bounds.of(index).1));
        };
        load(dive, bounds);
        let before = dive.lp().iterations();
        let status = dive.solve(limit.saturating_sub(self.spent));
        self.spent += dive.lp().iterations() - before + SOLVE_COST;
        if status != Status::Optimal {
            bounds.undo_to(mark);
            load(dive, bounds);
        }
        status == Status::Optimal
    }

    fn dive(&mut self, mut dive: Dive, rule: Rule, limit: u64) {
        let mut bounds = TrialBounds::new(dive.node().lower().to_vec(), dive.node().upper().to_vec());
        let mut point = dive.node().point().to_vec();
        while let Some(steps) = self.choose(&dive, &point, rule) {
            let mut is_taken =
                |&step: &BoundChange| self.spent < limit && self.try_step(&mut dive, &mut bounds, step, limit);
            if !steps.iter().any(&mut is_taken) || dive.node().should_stop() {
                return;
            }
            point.copy_from_slice(dive.lp().values());
        }
        self.successes += u32::from(dive.submit(&point) == Submission::Accepted);
    }
}

impl Heuristic for Diving {
    fn search(&mut self, context: &mut HeuristicContext) {
        if context.fractional_variables().next().is_none() {
            return;
        }
        if self.columns.is_empty() {
            self.columns = columns_of(context.model());
        }
        for _ in 0..if context.depth() == 0 { RULES.len() } else { 1 } {
            let share = context.parameter(&EFFORT) * (1.0 + 10.0 * f64::from(self.successes) / (self.dives + 1) as f64);
            let allowance = FREE_ITERATIONS + share * context.lp_iterations() as f64;
            if self.spent as f64 >= allowance || context.bound() >= context.cutoff() {
                return;
            }
            // A dive cut off halfway is wasted, so one that has begun may overdraw.
            let limit = (allowance + FREE_ITERATIONS) as u64;
            let limit = limit.saturating_add(2 * self.columns.len() as u64);
            let Some(dive) = context.dive() else { return };
            self.dives += 1;
            self.dive(dive, RULES[(self.dives - 1) % RULES.len()], limit);
        }
    }
}
