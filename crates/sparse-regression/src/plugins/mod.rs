//! The methods as plugins of the engine. Engine variable `u` is 1 when unit `u` is selected.

mod branching;
mod heuristics;
mod referee;
mod relaxation;
mod subtree;

use std::collections::HashMap;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};

use bnc_engine::{ConstraintHandler, Model, Node, Outcome, Run, Search};

use crate::fit::Fit;
use crate::path::Table;
use crate::perspective::{GramCache, Perspective};
use crate::problem::{Problem, Selection};
use crate::threshold::{Shape, Threshold, WEIGHT_SLACK, whole_size};
use crate::{Error, Goal, components};

/// What all plugins of one search share.
pub(crate) struct Task<'a> {
    problem: &'a Problem<'a>,
    goal: Goal,
    /// Whether all weights are whole numbers.
    is_integral: bool,
    /// The weight of the required units.
    required: f64,
    /// The relative gap to which each size of a path is closed.
    pub(crate) gap: f64,
    cache: GramCache,
    table: Mutex<Table>,
    /// The latest fit that was handed in; for a path, the latest of each size.
    kept: Mutex<HashMap<usize, Fit>>,
    /// Whether a fit that the search relied on did not converge.
    is_doubtful: AtomicBool,
}

impl<'a> Task<'a> {
    pub(crate) fn new(problem: &'a Problem<'a>, goal: Goal, run: &Run) -> Self {
        let required = problem.weight(&Selection::root(problem).chosen);
        let total: f64 = problem.units.total_weight();
        let is_integral = total < 1e9 && problem.units.weights.iter().all(|weight| weight.fract() == 0.0);
        let (goal, last) = match goal {
            Goal::Penalty(0.0) => (Goal::Size(total), 0),
            Goal::Size(size) if is_integral => (Goal::Size(size.floor()), 0),
            Goal::Path(last) => (Goal::Path(last.min(whole_size(total))), last.min(whole_size(total))),
            other => (other, 0),
        };
        Self {
            problem,
            goal,
            is_integral,
            required,
            gap: run.settings().gap.unwrap_or(1e-6).clamp(1e-9, 1e-6),
            cache: GramCache::new(problem),
            table: Mutex::new(Table::new(problem.units.len(), whole_size(required).min(last + 1), last)),
            kept: Mutex::default(),
            is_doubtful: AtomicBool::new(false),
        }
    }

    /// Builds the search and runs it.
    pub(crate) fn solve(&self, run: &Run) -> Result<Outcome, Error> {
        let problem = self.problem;
        let mut search = Search::new(run, self.model());
        search.without_lp().label(format!("{:?} ridge {}", self.goal, problem.ridge));
        search.lower_bound(self.objective_bound(problem.offset, self.required));
        match self.goal {
            Goal::Within(_) if self.is_integral => search.integral_objective(),
            Goal::Within(_) => search.absolute_gap(0.0),
            _ => search.absolute_gap(0.5 * problem.resolution.powi(2)),
        };
        if let Goal::Path(_) = self.goal {
            search.combine_stored_solutions(|solutions| {
                let mut table = self.table();
                solutions.iter().for_each(|solution| table.absorb(&solution.values));
                table.encode()
            });
        }
        search.add_constraint_handler(components::LEAST_SQUARES, Feasibility(self));
        if Perspective::applies(problem) {
            search.add_relaxation(components::PERSPECTIVE, relaxation::PerspectiveBound::new(self));
        } else {
            search.add_relaxation(components::FULL_FIT, relaxation::FullFit(self));
        }
        search.add_subtree_solver(components::SUBSET_SEARCH, subtree::SubsetSearch::new(self));
        search.add_heuristic(components::FORWARD_SELECTION, heuristics::ForwardSelection(self));
        search.add_heuristic(components::SWAPS, heuristics::Swaps(self));
        search.add_heuristic(components::SHARE_ROUNDING, heuristics::ShareRounding::new(self));
        search.add_branching_rule(components::LARGEST_SHARE, branching::LargestShare);
        Ok(search.solve()?)
    }

    fn model(&self) -> Model {
        let mut model = Model::new();
        for (&weight, &required) in self.problem.units.weights.iter().zip(&self.problem.units.required) {
            let cost = if let Goal::Within(_) = self.goal { weight } else { 0.0 };
            model.add_integer(cost, f64::from(required), 1.0);
        }
        if let Goal::Path(_) = self.goal {
            (0..self.table().variables()).for_each(|_| _ = model.add_continuous(0.0, 0.0, f64::INFINITY));
        }
        model
    }

    pub(crate) fn table(&self) -> MutexGuard<'_, Table> {
        self.table.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(crate) fn is_doubtful(&self) -> bool {
        self.is_doubtful.load(Ordering::Relaxed)
    }

    /// The selected units of a solution.
    pub(crate) fn units_of(&self, values: &[f64]) -> Vec<usize> {
        (0..self.problem.units.len()).filter(|&unit| values[unit] != 0.0).collect()
    }

    fn selection(&self, node: &Node) -> Selection {
        let count = self.problem.units.len();
        let (mut free, mut length, mut chosen) = (vec![0; count], 0, Vec::new());
        for (unit, (&lower, &upper)) in node.lower()[..count].iter().zip(node.upper()).enumerate() {
            // Free and excluded units alternate without a pattern, so this avoids a branch.
            free[length] = unit;
            length += usize::from(lower < upper);
            if lower > 0.0 {
                chosen.push(unit);
            }
        }
        free.truncate(length);
        Selection { chosen, free }
    }

    /// Fits units, and notes if the fit failed for another reason than a stop.
    fn fit(&self, units: &[usize]) -> Fit {
        let fit = Fit::of(self.problem, units);
        if !fit.converged && !(self.problem.stop)() {
            self.is_doubtful.store(true, Ordering::Relaxed);
        }
        fit
    }

    /// Keeps the fit of a selection that is handed in, so that the answer need not repeat it after a limit.
    fn keep(&self, weight: f64, fit: Fit) {
        let size = if let Goal::Path(_) = self.goal { whole_size(weight) } else { 0 };
        self.kept.lock().unwrap_or_else(PoisonError::into_inner).insert(size, fit);
    }

    /// The fit of a solution. One that came from a checkpoint is fitted again. A fit that a limit cut short stands
    /// unless the answer `is_proven`: its values are within their bounds, and finishing it would overrun the limit.
    pub(crate) fn fit_of_solution(&self, units: &[usize], is_proven: bool) -> Fit {
        let mut columns = self.problem.columns_of(units);
        columns.sort_unstable();
        let kept = self.kept.lock().unwrap_or_else(PoisonError::into_inner);
        let fit = kept.values().find(|fit| (fit.converged || !is_proven) && fit.columns == columns).cloned();
        fit.unwrap_or_else(|| Fit::of(self.problem, units))
    }

    /// The loss of a residual that exceeds `delta` by this many resolutions.
    fn allowed_loss(&self, delta: f64, resolutions: f64) -> f64 {
        (0.5 * (delta + resolutions * self.problem.resolution).powi(2)).max(f64::MIN_POSITIVE)
    }

    /// What a selection must achieve to beat the engine's cutoff.
    fn threshold(&self, cutoff: f64) -> Threshold {
        let below = |loss: f64| self.problem.distinctly_below(loss);
        let (capacity, shape) = match self.goal {
            Goal::Size(size) => (size, Shape::Best(below(cutoff))),
            Goal::Penalty(price) => (f64::INFINITY, Shape::Priced { cutoff: below(cutoff), price }),
            Goal::Within(delta) => {
                let capacity = if self.is_integral { cutoff - 1.0 } else { cutoff.next_down() };
                (capacity, Shape::Enough(self.allowed_loss(delta, 0.5)))
            }
            Goal::Path(last) => {
                let losses = self.table().best.iter().map(|entry| below(entry.0 * (1.0 - self.gap))).collect();
                (last as f64, Shape::Steps(losses))
            }
        };
        Threshold { capacity: capacity * (1.0 + WEIGHT_SLACK), shape }
    }

    /// A bound on the engine's objective from bounds on a selection's loss and weight. The objective of a
    /// path adds up sizes that different nodes supply, so no single node bounds it.
    fn objective_bound(&self, loss: f64, weight: f64) -> f64 {
        match self.goal {
            Goal::Size(_) => loss,
            Goal::Penalty(price) => loss + price * weight,
            Goal::Within(_) => weight,
            Goal::Path(_) => 0.0,
        }
    }
}

/// Decides which selections are solutions.
#[derive(Clone)]
struct Feasibility<'a>(&'a Task<'a>);

impl ConstraintHandler for Feasibility<'_> {
    fn check(&mut self, values: &[f64]) -> bool {
        let task = self.0;
        let units = task.units_of(values);
        match task.goal {
            Goal::Size(size) => task.problem.weight(&units) <= size * (1.0 + 2.0 * WEIGHT_SLACK),
            // More lenient than the threshold, so that rounding cannot make the search want what is refused here.
            Goal::Within(delta) => {
                let fit = task.fit(&units);
                let is_within = fit.loss <= task.allowed_loss(delta, 1.0);
                if is_within {
                    task.keep(task.problem.weight(&units), fit);
                }
                is_within
            }
            Goal::Penalty(_) | Goal::Path(_) => true,
        }
    }
}
