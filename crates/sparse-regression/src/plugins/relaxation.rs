//! The two relaxations: the perspective one, and the plain fit for problems that it does not apply to.

use bnc_engine::{BoundChange, Relaxation, RelaxationContext, Relaxed};

use super::Task;
use super::referee::Referee;
use crate::perspective::{Bound, Perspective, Question};
use crate::problem::Selection;
use crate::threshold::{Judge, Shape, Threshold, WEIGHT_SLACK, whole_size};
use crate::{Goal, components};

/// The node without the free units that are too heavy to add, which are fixed out. If no free unit is left,
/// its one selection is offered and the node is finished.
fn open_selection(task: &Task, context: &mut RelaxationContext) -> Option<(Selection, Threshold)> {
    let problem = task.problem;
    let mut selection = task.selection(context);
    let threshold = task.threshold(context.cutoff());
    let weight = problem.weight(&selection.chosen);
    let fits = |unit: &usize| threshold.at(weight + problem.units.weights[*unit]) > problem.offset;
    if !selection.free.iter().any(fits) {
        Referee::new(task, context).offer(&selection.chosen);
        return None;
    }
    if !selection.free.iter().all(fits) {
        selection.free.retain(|unit| fits(unit) || !context.tighten(BoundChange::at_most(*unit, 0.0)));
    }
    Some((selection, threshold))
}

/// The question that a threshold puts to a node whose chosen units have this weight, and the answer that
/// prunes it. A path puts one for each size; this is the one for `size`.
pub(super) fn question(threshold: &Threshold, weight: f64, size: f64) -> (Question, f64) {
    match threshold.shape {
        Shape::Priced { price, .. } => (Question::Price(price), threshold.at(weight)),
        _ => (Question::Capacity(size - weight), threshold.at(size)),
    }
}

/// The perspective relaxation, with screening.
#[derive(Clone)]
pub(super) struct PerspectiveBound<'a> {
    task: &'a Task<'a>,
    perspective: Perspective<'a>,
    total_weight: f64,
}

impl<'a> PerspectiveBound<'a> {
    pub(super) fn new(task: &'a Task<'a>) -> Self {
        let total_weight = task.problem.units.total_weight();
        Self { task, perspective: Perspective::new(task.problem, &task.cache), total_weight }
    }

    /// Solves for the sizes of a path from the largest down, until one of them cannot be pruned. `Some(false)`
    /// if all can. Each dual is tried on the next size before that is solved.
    fn is_any_size_open(&mut self, selection: &Selection, threshold: &Threshold, weight: f64) -> Option<bool> {
        let mut has_dual = false;
        for size in (whole_size(weight) + usize::from(weight.fract() == 0.0)..=threshold.capacity as usize).rev() {
            let (question, cutoff) = question(threshold, weight, size as f64 * (1.0 + 0.5 * WEIGHT_SLACK));
            if has_dual && self.perspective.dual.bound(question, 0.0).value >= cutoff {
                continue;
            }
            has_dual = true;
            if self.perspective.solve(selection, question, cutoff)?.value < cutoff {
                return Some(true);
            }
        }
        Some(false)
    }

    /// Fixes each unit whose other state would lift the bound to the cutoff; see [`Bound`].
    fn screen(&self, context: &mut RelaxationContext, bound: Bound, cutoff: f64) {
        let room = cutoff - bound.value;
        for term in &self.perspective.dual.terms {
            let surplus = term.surplus(bound.price);
            if surplus >= room {
                context.tighten(BoundChange::at_least(term.unit, 1.0));
            } else if -surplus >= room {
                context.tighten(BoundChange::at_most(term.unit, 0.0));
            }
        }
    }

    /// Writes the shares as the point, and offers them if they are whole.
    fn publish(&self, context: &mut RelaxationContext) {
        let point = context.point_mut();
        point.fill(0.0);
        self.perspective.shares().for_each(|(unit, share)| point[unit] = share);
        if self.perspective.shares().all(|(_, share)| share == 1.0) {
            let units: Vec<usize> = self.perspective.shares().map(|(unit, _)| unit).collect();
            Referee::new(self.task, context).offer(&units);
        }
    }
}

impl Relaxation for PerspectiveBound<'_> {
    fn solve(&mut self, context: &mut RelaxationContext) -> Relaxed {
        let task = self.task;
        let Some((selection, threshold)) = open_selection(task, context) else { return Relaxed::Infeasible };
        let weight = task.problem.weight(&selection.chosen);
        if let Goal::Path(_) = task.goal {
            // The chosen units alone are the one selection of their size, which the loop over sizes leaves out.
            Referee::new(task, context).offer(&selection.chosen);
            return match self.is_any_size_open(&selection, &task.threshold(context.cutoff()), weight) {
                Some(true) => {
                    self.publish(context);
                    Relaxed::Bound(0.0)
                }
                Some(false) => Relaxed::Infeasible,
                None => Relaxed::Failed,
            };
        }
        let size = threshold.capacity.min(self.total_weight * (1.0 + WEIGHT_SLACK));
        let (question, cutoff) = question(&threshold, weight, size);
        let Some(bound) = self.perspective.solve(&selection, question, cutoff) else { return Relaxed::Failed };
        if bound.value >= cutoff {
            return Relaxed::Infeasible;
        }
        self.publish(context);
        if context.run().settings().is_enabled(&components::SCREENING) {
            self.screen(context, bound, cutoff);
            if selection.free.iter().all(|&unit| context.is_fixed(unit)) {
                let chosen = task.selection(context).chosen;
                Referee::new(task, context).offer(&chosen);
                return Relaxed::Infeasible;
            }
        }
        Relaxed::Bound(match task.goal {
            // The search may stop at the threshold, but solutions count up to the handler's more lenient limit.
            Goal::Within(delta) => weight + self.perspective.dual.least_weight(task.allowed_loss(delta, 1.0)),
            _ => task.objective_bound(bound.value, weight),
        })
    }
}

/// No selection fits better than all allowed units together.
#[derive(Clone)]
pub(super) struct FullFit<'a>(pub(super) &'a Task<'a>);

impl Relaxation for FullFit<'_> {
    fn solve(&mut self, context: &mut RelaxationContext) -> Relaxed {
        let (task, problem) = (self.0, self.0.problem);
        let Some((selection, threshold)) = open_selection(task, context) else { return Relaxed::Infeasible };
        let weight = problem.weight(&selection.chosen);
        let fit = task.fit(&selection.allowed());
        if !fit.converged {
            return Relaxed::Failed;
        }
        if fit.loss >= threshold.at(weight) {
            return Relaxed::Infeasible;
        }
        // A unit's share grows with the length of its part of the fit.
        let mut lengths = vec![0.0; problem.columns()];
        fit.entries().for_each(|(j, value)| lengths[j] = value.abs() * problem.norms[j]);
        let total = lengths.iter().sum::<f64>().max(f64::MIN_POSITIVE);
        let share = |unit: usize| problem.units.columns(unit).iter().map(|&j| lengths[j]).sum::<f64>() / total;
        let point = context.point_mut();
        point.fill(0.0);
        selection.free.iter().for_each(|&unit| point[unit] = 0.99 * share(unit));
        let mut used = selection.chosen.clone();
        used.extend(selection.free.iter().filter(|&&unit| share(unit) > 0.0));
        let mut referee = Referee::new(task, context);
        referee.offer(&selection.chosen);
        referee.offer(&used);
        Relaxed::Bound(task.objective_bound(fit.loss, weight))
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;
    use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

    use bnc_engine::{Outcome, Run, Settings, Status};
    use problem_data::{Matrix, Restrictions};

    use super::*;
    use crate::preparation::Ingredients;
    use crate::problem::Problem;

    const ORDER: usize = 40;

    /// Stops a search at each poll in turn, until one ends by itself. The only solution has all columns, and fitting
    /// them within their bounds takes a step for each.
    fn for_each_stop(goal: Goal, mut test: impl FnMut(&Task, &Outcome)) {
        let matrix = Matrix::from_triplets(ORDER, ORDER, (0..ORDER).map(|j| (j, j, 1.0))).unwrap();
        for ridge in [0.0, 1e-3] {
            let ingredients =
                Ingredients { matrix: &matrix, response: &[2.0; ORDER], ridge, intercept: false, tolerance: 1e-12 };
            for last_poll in 0.. {
                let (flag, polls) = (Arc::new(AtomicBool::new(false)), AtomicUsize::new(0));
                let settings = Settings::new().threads(1).disable("subset-search").disable("heuristics");
                let run = Run::new(settings).with_stop_flag(flag.clone());
                let stop = || {
                    flag.fetch_or(polls.fetch_add(1, Ordering::Relaxed) == last_poll, Ordering::Relaxed);
                    run.should_stop()
                };
                let restrictions = Restrictions::new().upper(vec![1.0; ORDER]).force_in(0..ORDER);
                let problem = Problem::new(&ingredients, restrictions.resolve(ORDER).unwrap(), &stop).unwrap();
                let task = Task::new(&problem, goal, &run);
                let outcome = task.solve(&run).unwrap();
                test(&task, &outcome);
                if !run.should_stop() {
                    assert!(outcome.status == Status::Optimal && last_poll > 0);
                    break;
                }
            }
        }
    }

    #[test]
    fn a_stop_within_a_fit_does_not_lose_its_selection() {
        for_each_stop(Goal::Within(6.5), |_, outcome| assert!(outcome.bound <= ORDER as f64, "{:?}", outcome.status));
    }

    #[test]
    fn a_fit_that_was_cut_short_is_the_answer_and_is_not_called_optimal() {
        let mut cut_short = 0;
        for_each_stop(Goal::Size(ORDER as f64), |task, outcome| {
            let Some(solution) = outcome.solution() else { return };
            let fit = task.fit_of_solution(&task.units_of(&solution.values), false);
            assert_eq!(fit.loss, solution.objective);
            assert!(fit.values.iter().all(|&value| value <= 1.0));
            assert!(fit.converged || outcome.status != Status::Optimal);
            cut_short += usize::from(fit.values.contains(&1.0) && !fit.converged);
        });
        assert!(cut_short > 0);
    }
}
