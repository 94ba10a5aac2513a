//! The linear programs that need no tree: a model without integers, and the one that a solution's integers leave.

use bnc_engine::{ConstraintHandler, Run, Status, builtin};
use lp_core::{Limits, Lp};

use crate::Answer;
use crate::given_rows::GivenRows;
use crate::problem::Problem;

/// A polished solution may cost this share more, which is what the loosened sides of cuts can have gained.
const POLISHING_LOSS: f64 = 1e-8;

/// Recomputes the continuous values of a solution from the given rows. The search's values lie on cuts and derived
/// bounds, whose safety margins turn 22 into 21.9999999997.
pub(crate) fn polish(given: &Problem, answer: &mut Answer, run: &Run) {
    let is_wanted = given.variables.iter().any(|each| !each.integer) && !run.should_stop();
    let Some(objective) = answer.objective.filter(|_| is_wanted) else { return };
    let mut rest = given.clone();
    let members = given.cardinalities.iter().flat_map(|constraint| &constraint.members).copied();
    let zeros = members.filter(|&member| answer.values[member] == 0.0);
    for index in zeros.chain((0..given.variables.len()).filter(|&index| given.variables[index].integer)) {
        (rest.variables[index].lower, rest.variables[index].upper) = (answer.values[index], answer.values[index]);
    }
    let Answer { objective: Some(_), mut values, .. } = solve(&rest, run) else { return };
    values.iter_mut().zip(&rest.variables).for_each(|(value, each)| *value = value.max(each.lower).min(each.upper));
    let polished = given.objective(&values);
    if polished <= objective + POLISHING_LOSS * objective.abs() && GivenRows(given).check(&values) {
        (answer.objective, answer.bound, answer.values) = (Some(polished), answer.bound.min(polished), values);
    }
}

/// Solves a model as a linear program, with its duals.
pub(crate) fn solve(problem: &Problem, run: &Run) -> Answer {
    let mut lp = Lp::new();
    for variable in &problem.variables {
        lp.add_column(variable.cost, variable.lower, variable.upper);
    }
    for row in &problem.rows {
        lp.add_row(row.entries(), row.lower(), row.upper());
    }
    let status = run.measure(&builtin::LP, |effect| {
        let status = lp.solve(&Limits::new().stop(&|| run.should_stop()));
        effect.steps = lp.iterations();
        status
    });
    let values = lp.values().to_vec();
    match status {
        lp_core::Status::Optimal => {
            let objective = problem.objective(&values);
            let (duals, reduced_costs) = (lp.duals().to_vec(), lp.reduced_costs().to_vec());
            let found = Answer { objective: Some(objective), bound: objective, ..Answer::empty(Status::Optimal) };
            Answer { values, duals, reduced_costs, ..found }
        }
        lp_core::Status::Infeasible => {
            Answer { farkas_ray: lp.farkas_ray().unwrap_or_default().to_vec(), ..Answer::empty(Status::Infeasible) }
        }
        lp_core::Status::Unbounded => Answer { values, ..Answer::empty(Status::Unbounded) },
        _ => Answer::empty(run.stop_reason().unwrap_or(Status::Unproven)),
    }
}
