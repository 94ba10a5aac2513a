//! Presolve and branch and cut, and what to conclude when the relaxation is unbounded.

use bnc_engine::{Error, Kind, Plugins, Run, Search, Status, builtin};
use primal_heuristics::{DIVING, Diving, ROUNDING, Rounding};
use propagators::{LINEAR_BOUNDS, LinearBounds};
use separators::{GOMORY, Gomory, KNAPSACK_COVER, KnapsackCover, MIXED_INTEGER_ROUNDING, MixedIntegerRounding};

use crate::cardinality::{CARDINALITY, CARDINALITY_BOUNDS, Cardinality, Supports};
use crate::given_rows::{GIVEN_ROWS, GivenRows};
use crate::presolve::{Presolved, presolve};
use crate::problem::Problem;
use crate::{Answer, continuous};

/// What the user adds to a search.
#[derive(Clone, Default)]
pub(crate) struct Options<'a> {
    pub(crate) plugins: Plugins<'a>,
    pub(crate) starts: Vec<Vec<f64>>,
    pub(crate) known_solution: Option<Vec<f64>>,
}

impl Options<'_> {
    /// Whether a plugin may remove points that the rows allow.
    fn may_hide_constraints(&self) -> bool {
        let is_harmless = |kind| matches!(kind, Kind::Heuristic | Kind::NodeSelector | Kind::Observer);
        !self.plugins.components().iter().all(|component| is_harmless(component.kind))
    }
}

/// Minimises. An unbounded relaxation gives the tree nothing to branch on, so while cardinality constraints remain,
/// the problem is divided on their members here, and each part gets its own search.
pub(crate) fn solve(problem: Problem, options: &Options, run: &Run) -> Result<Answer, Error> {
    if let Some(answer) = branch_and_cut(&problem, options, f64::INFINITY, run)? {
        return Ok(answer);
    }
    // The known solution lies in one part only.
    let options = &Options { known_solution: None, ..options.clone() };
    let mut best = Answer::empty(Status::Infeasible);
    let mut open = vec![(problem, true)];
    while let Some((part, is_unbounded)) = open.pop() {
        let answer = if !is_unbounded {
            branch_and_cut(&part, options, best.objective.unwrap_or(f64::INFINITY), run)?
        } else if let Some(parts) = divide(&part) {
            open.extend(parts.into_iter().filter(|part| !part.has_empty_range()).map(|part| (part, false)));
            continue;
        } else {
            Some(decide_unbounded(&part, options, run)?)
        };
        let Some(answer) = answer else {
            open.push((part, true));
            continue;
        };
        if answer.status == Status::Unbounded {
            return Ok(answer);
        }
        best.bound = best.bound.min(answer.bound);
        if answer.objective.is_some() {
            (best.objective, best.values) = (answer.objective, answer.values);
        }
        if !answer.status.is_proven() {
            best.status = answer.status;
        }
        if !answer.status.is_proven() && !matches!(answer.status, Status::Unproven | Status::GapLimit) {
            best.bound = if open.is_empty() { best.bound } else { f64::NEG_INFINITY };
            break;
        }
    }
    if best.status == Status::Infeasible && best.objective.is_some() {
        best.status = Status::Optimal;
    }
    Ok(best)
}

/// The parts in which one member of a cardinality constraint is zero, and in which it counts. Both are rid of it.
fn divide(problem: &Problem) -> Option<Vec<Problem>> {
    let members = problem.cardinalities.iter().flat_map(|constraint| &constraint.members);
    let range = |member: usize| problem.variables[member].upper - problem.variables[member].lower;
    let &member = members.max_by(|&&a, &&b| range(a).total_cmp(&range(b)))?;
    let part = |counts: bool| {
        let mut part = problem.clone();
        for constraint in part.cardinalities.iter_mut().filter(|constraint| constraint.members.contains(&member)) {
            constraint.members.retain(|&other| other != member);
            constraint.limit = constraint.limit.checked_sub(usize::from(counts))?;
        }
        part.cardinalities.retain(Cardinality::can_bind);
        if !counts {
            let variable = &mut part.variables[member];
            (variable.lower, variable.upper) = (variable.lower.max(0.0), variable.upper.min(0.0));
        }
        Some(part)
    };
    Some([false, true].into_iter().filter_map(part).collect())
}

/// With rational data, a mixed-integer program whose relaxation is unbounded is itself unbounded or infeasible: a
/// multiple of the ray is integral. So one feasible point decides.
fn decide_unbounded(problem: &Problem, options: &Options, run: &Run) -> Result<Answer, Error> {
    if options.may_hide_constraints() {
        return Ok(Answer::empty(Status::Unproven));
    }
    let mut costless = problem.clone();
    costless.variables.iter_mut().for_each(|variable| variable.cost = 0.0);
    Ok(match branch_and_cut(&costless, options, f64::INFINITY, run)? {
        Some(found) if found.objective.is_some() => Answer { values: found.values, ..Answer::empty(Status::Unbounded) },
        other => Answer::empty(other.map_or(Status::Unproven, |answer| answer.status)),
    })
}

/// Searches for solutions below `cutoff`. It is `None` if the relaxation is unbounded.
fn branch_and_cut(given: &Problem, options: &Options, cutoff: f64, run: &Run) -> Result<Option<Answer>, Error> {
    let may_drop_solutions = !options.may_hide_constraints() && given.cardinalities.is_empty();
    let presolved = presolve(given, may_drop_solutions, run);
    let known_solution = options.known_solution.as_ref().map(|known| Presolved::audit(presolved.as_ref(), known));
    let known_solution = known_solution.transpose()?;
    let Some(presolved) = presolved else { return Ok(Some(Answer::empty(Status::Infeasible))) };

    let mut model = presolved.problem.to_model();
    let supports = Supports::new(&given.cardinalities, &mut model);
    let mut search = Search::new(run, model);
    let largest_cost = given.variables.iter().fold(0.0, |largest, variable| variable.cost.abs().max(largest));
    search.cutoff(cutoff).absolute_gap(1e-9 * if largest_cost > 0.0 { largest_cost.min(1.0) } else { 1.0 });
    search.prefer(&builtin::ORTHOGONALITY, 0.5);
    search
        .add_constraint_handler(GIVEN_ROWS, GivenRows(given))
        .add_propagator(LINEAR_BOUNDS, LinearBounds::new())
        .add_separator(KNAPSACK_COVER, KnapsackCover::new())
        .add_separator(MIXED_INTEGER_ROUNDING, MixedIntegerRounding::new())
        .add_separator(GOMORY, Gomory::new())
        .add_heuristic(ROUNDING, Rounding::new())
        .add_heuristic(DIVING, Diving::new());
    if !given.cardinalities.is_empty() {
        search.add_constraint_handler(CARDINALITY, supports.clone());
        search.add_propagator(CARDINALITY_BOUNDS, supports.clone());
    }
    search.extend(&options.plugins);
    for start in &options.starts {
        search.start_solution(supports.extend(&presolved.translate(start)));
    }
    if let Some(known) = known_solution {
        search.known_solution(supports.extend(&known), given.objective(&known));
    }

    let outcome = search.solve()?;
    let values = outcome.solution().map_or_else(Vec::new, |solution| solution.values[..given.variables.len()].to_vec());
    let mut answer =
        Answer { objective: outcome.objective(), bound: outcome.bound, values, ..Answer::empty(outcome.status) };
    if !options.may_hide_constraints() {
        continuous::polish(given, &mut answer, run);
    }
    Ok((!outcome.relaxation_unbounded).then_some(answer))
}
