//! A linear program needs no tree: it goes straight to the simplex method, which also gives its duals.

use bnc_engine::{Run, Status, builtin};
use lp_core::{Limits, Lp};

use crate::Answer;
use crate::problem::Problem;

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
