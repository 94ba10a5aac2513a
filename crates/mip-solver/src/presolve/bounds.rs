//! The reductions that change bounds.

use bnc_engine::{BoundChange, Model, Run, Side};
use propagators::{LinearBounds, TrialBounds};

use super::Reductions;
use crate::problem::Problem;

/// Probing may read this many row entries, plus the number below for each entry of the model.
const FREE_PROBING_EFFORT: u64 = 1_000_000;
const PROBING_EFFORT_PER_ENTRY: u64 = 50;

fn bounds_of(problem: &Problem) -> TrialBounds {
    let (lower, upper) = problem.variables.iter().map(|variable| (variable.lower, variable.upper)).unzip();
    TrialBounds::new(lower, upper)
}

fn adopt(problem: &mut Problem, bounds: &TrialBounds) -> Reductions {
    for (index, variable) in problem.variables.iter_mut().enumerate() {
        (variable.lower, variable.upper) = bounds.of(index);
    }
    Some(bounds.mark() as u64)
}

/// Takes the bounds that the rows imply.
pub(super) fn propagate(problem: &mut Problem) -> Reductions {
    let mut bounds = bounds_of(problem);
    LinearBounds::new().propagate_trial(&problem.to_model(), &mut bounds, None).then_some(())?;
    adopt(problem, &bounds)
}

/// Dual fixing: if moving a variable one way neither raises the cost nor endangers a row, then any solution can be
/// moved that way to the bound and is no worse for it.
pub(super) fn fix_by_cost(problem: &mut Problem, fixed: &mut Vec<usize>) -> u64 {
    // By variable: whether a row may object to a smaller value, and to a larger one.
    let mut is_locked = vec![[false; 2]; problem.variables.len()];
    for row in &problem.rows {
        for &(variable, coefficient) in row.entries() {
            is_locked[variable][usize::from(coefficient < 0.0)] |= row.lower().is_finite();
            is_locked[variable][usize::from(coefficient > 0.0)] |= row.upper().is_finite();
        }
    }
    let before = fixed.len();
    for (index, variable) in problem.variables.iter_mut().enumerate().filter(|(_, each)| each.lower < each.upper) {
        if !is_locked[index][0] && variable.cost >= 0.0 && variable.lower.is_finite() {
            variable.upper = variable.lower;
        } else if !is_locked[index][1] && variable.cost <= 0.0 && variable.upper.is_finite() {
            variable.lower = variable.upper;
        } else {
            continue;
        }
        fixed.push(index);
    }
    (fixed.len() - before) as u64
}

/// Propagates both values of each two-valued integer variable. Every solution takes one of them, so a value that
/// fails is excluded, and a bound that both imply holds.
pub(super) fn probe(problem: &mut Problem, run: &Run) -> Reductions {
    let (model, mut bounds, mut propagator) = (problem.to_model(), bounds_of(problem), LinearBounds::new());
    let entries: usize = model.rows().iter().map(|row| row.entries().len()).sum();
    for index in (0..model.variables().len()).filter(|&index| model.variables()[index].integer) {
        if propagator.effort() > FREE_PROBING_EFFORT + PROBING_EFFORT_PER_ENTRY * entries as u64 || run.should_stop() {
            break;
        }
        let ((lower, upper), mark) = (bounds.of(index), bounds.mark());
        if upper - lower == 1.0 {
            let sides = [BoundChange::at_most(index, lower), BoundChange::at_least(index, upper)];
            let implied = common_consequences(&model, &mut propagator, &mut bounds, sides)?;
            let is_feasible = implied.into_iter().all(|change| bounds.tighten(change));
            (is_feasible && propagator.propagate_trial(&model, &mut bounds, Some(mark))).then_some(())?;
        }
    }
    adopt(problem, &bounds)
}

/// The changes that hold after either of `sides`, or `None` if neither is feasible.
fn common_consequences(
    model: &Model,
    propagator: &mut LinearBounds,
    bounds: &mut TrialBounds,
    sides: [BoundChange; 2],
) -> Option<Vec<BoundChange>> {
    let mark = bounds.mark();
    let mut attempt =
        |bounds: &mut TrialBounds, side| bounds.tighten(side) && propagator.propagate_trial(model, bounds, Some(mark));
    let first: Option<Vec<BoundChange>> = attempt(bounds, sides[0]).then(|| bounds.changes_since(mark).collect());
    bounds.undo_to(mark);
    let second_is_feasible = attempt(bounds, sides[1]);
    let weaker = |change: BoundChange| match change.side {
        Side::Lower => BoundChange::at_least(change.variable, change.value.min(bounds.of(change.variable).0)),
        Side::Upper => BoundChange::at_most(change.variable, change.value.max(bounds.of(change.variable).1)),
    };
    let common = match (first, second_is_feasible) {
        (Some(changes), true) => Some(changes.into_iter().map(weaker).collect()),
        (Some(_), false) => Some(vec![sides[0]]),
        (None, true) => Some(vec![sides[1]]),
        (None, false) => None,
    };
    bounds.undo_to(mark);
    common
}
