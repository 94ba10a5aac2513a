//! Presolve: tighter bounds, and fewer and stronger rows.
//!
//! Columns are fixed but never removed or substituted, so plugins and solutions need no mapping. Every reduction but
//! dual fixing keeps all integer feasible points, which makes it safe beside constraints that presolve cannot see.

mod bounds;
mod rows;

use bnc_engine::{Component, Error, FEASIBILITY_TOLERANCE, Kind, Run};

use crate::problem::Problem;

pub(crate) const ROW_PRESOLVE: Component =
    Component::new("row-presolve", Kind::Presolver, "Tightens bounds and coefficients, and drops redundant rows")
        .priority(20);

pub(crate) const DUAL_FIXING: Component =
    Component::new("dual-fixing", Kind::Presolver, "Fixes a column that no row keeps from its cheapest bound")
        .priority(10);

pub(crate) const PROBING: Component =
    Component::new("probing", Kind::Presolver, "Tries both values of each 0/1 column and keeps what both imply");

const MOST_ROUNDS: usize = 10;

/// Probing costs far more than the other steps, so only this many rounds have it.
const PROBING_ROUNDS: usize = 2;

/// The number of reductions that a step made; `None` if it proved the problem infeasible.
type Reductions = Option<u64>;

pub(crate) struct Presolved {
    pub(crate) problem: Problem,
    /// The columns that dual fixing fixed.
    dual_fixed: Vec<usize>,
}

/// The reduced problem, or `None` if it is infeasible. With `may_drop_solutions`, only one optimum need survive.
pub(crate) fn presolve(given: &Problem, may_drop_solutions: bool, run: &Run) -> Option<Presolved> {
    let (mut problem, mut dual_fixed) = (given.clone(), Vec::new());
    for round in 0..MOST_ROUNDS {
        let mut step = |component: &Component, reduce: &mut dyn FnMut(&mut Problem) -> Reductions| {
            if !run.settings().is_enabled(component) || run.should_stop() {
                return Some(0);
            }
            run.measure(component, |effect| reduce(&mut problem).inspect(|&count| effect.fixings = count))
        };
        let mut count =
            step(&ROW_PRESOLVE, &mut |problem| Some(bounds::propagate(problem)? + rows::simplify(problem, run)?))?;
        if may_drop_solutions {
            count += step(&DUAL_FIXING, &mut |problem| Some(bounds::fix_by_cost(problem, &mut dual_fixed)))?;
        }
        if round < PROBING_ROUNDS {
            count += step(&PROBING, &mut |problem| bounds::probe(problem, run))?;
        }
        if count == 0 {
            break;
        }
    }
    Some(Presolved { problem, dual_fixed })
}

impl Presolved {
    /// Turns a solution of the given problem into one of the reduced problem that is at least as good.
    pub(crate) fn translate(&self, values: &[f64]) -> Vec<f64> {
        let mut values = values.to_vec();
        self.dual_fixed.iter().for_each(|&column| values[column] = self.problem.variables[column].lower);
        values
    }

    /// The translation of a known solution, or an error if presolve has lost it.
    pub(crate) fn audit(presolved: Option<&Self>, known: &[f64]) -> Result<Vec<f64>, Error> {
        let lost = |step: String| Error::KnownSolutionLost { component: "presolve", step };
        let presolved = presolved.ok_or_else(|| lost("the proof of infeasibility".into()))?;
        let values = presolved.translate(known);
        let scale = values.iter().fold(1.0, |largest, value| value.abs().max(largest));
        for (column, (variable, value)) in presolved.problem.variables.iter().zip(&values).enumerate() {
            if (variable.lower - value).max(value - variable.upper) > FEASIBILITY_TOLERANCE * scale {
                return Err(lost(format!("the bounds {} and {} of column {column}", variable.lower, variable.upper)));
            }
        }
        match presolved.problem.rows.iter().find(|row| row.violation(&values) > FEASIBILITY_TOLERANCE * scale) {
            Some(row) => Err(lost(format!("the row {row:?}"))),
            None => Ok(values),
        }
    }
}
