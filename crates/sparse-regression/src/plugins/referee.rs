//! The engine's cutoff and solutions, as the methods see them.

use bnc_engine::{HeuristicContext, RelaxationContext, SubtreeContext};

use super::Task;
use crate::Goal;
use crate::problem::Selection;
use crate::threshold::{Judge, Threshold, WEIGHT_SLACK};

/// A plugin's context that takes solutions.
pub(super) trait Submit {
    fn current_cutoff(&self) -> f64;
    fn hand_in(&mut self, values: &[f64], objective: f64);
}

macro_rules! submit_for {
    ($($context:ident),*) => {$(
        impl Submit for $context<'_, '_> {
            fn current_cutoff(&self) -> f64 {
                self.cutoff()
            }

            fn hand_in(&mut self, values: &[f64], objective: f64) {
                self.submit_with_objective(values, objective);
            }
        }
    )*};
}
submit_for!(HeuristicContext, RelaxationContext, SubtreeContext);

/// The [`Judge`] of one call of a plugin.
pub(super) struct Referee<'a> {
    task: &'a Task<'a>,
    context: &'a mut dyn Submit,
    threshold: Threshold,
    /// A weight limit of this call alone.
    limit: f64,
}

impl<'a> Referee<'a> {
    pub(super) fn new(task: &'a Task<'a>, context: &'a mut dyn Submit) -> Self {
        Self { task, threshold: task.threshold(context.current_cutoff()), context, limit: f64::INFINITY }
    }

    /// Looks only for selections of at most this weight.
    pub(super) fn up_to(mut self, limit: f64) -> Self {
        self.limit = limit;
        self.threshold.capacity = self.threshold.capacity.min(limit);
        self
    }

    fn submit(&mut self, units: &[usize], objective: f64) {
        let mut values = vec![0.0; self.task.problem.units.len()];
        units.iter().for_each(|&unit| values[unit] = 1.0);
        self.context.hand_in(&values, objective);
    }
}

impl Judge for Referee<'_> {
    fn threshold(&self) -> &Threshold {
        &self.threshold
    }

    fn offer(&mut self, units: &[usize]) {
        let task = self.task;
        let weight = task.problem.weight(units);
        // Summed in another order, a weight that the caller found within the capacity may lie just above it.
        if weight * (1.0 - 0.5 * WEIGHT_SLACK) > self.threshold.capacity {
            return;
        }
        match task.goal {
            // The constraint handler does the fit.
            Goal::Within(_) => self.submit(units, weight),
            Goal::Path(_) => {
                let fit = task.fit(units);
                let mut table = task.table();
                if table.enter(weight, fit.loss, units) {
                    task.keep(weight, fit);
                    // The smallest size is filled too, since a table with a gap has no objective.
                    if table.best[table.first].0.is_infinite() {
                        let required = Selection::root(task.problem).chosen;
                        table.enter(task.required, task.fit(&required).loss, &required);
                    }
                    let (values, objective) = table.encode();
                    drop(table);
                    self.context.hand_in(&values, objective);
                }
            }
            Goal::Size(_) | Goal::Penalty(_) => {
                let fit = task.fit(units);
                let objective = task.objective_bound(fit.loss, weight);
                if objective < self.context.current_cutoff() {
                    task.keep(weight, fit);
                    self.submit(units, objective);
                }
            }
        }
        self.threshold = task.threshold(self.context.current_cutoff());
        self.threshold.capacity = self.threshold.capacity.min(self.limit);
    }
}
