//! The last word on a solution: the rows as the user gave them, before presolve.
//!
//! In a row with a continuous variable, the engine's tolerance is relative to the side, however small that variable's
//! term is. Here only the continuous terms earn a relative tolerance, as only they come out of the LP with an error.

use bnc_engine::{Component, ConstraintHandler, FEASIBILITY_TOLERANCE, Kind};

use crate::problem::Problem;

pub(crate) const GIVEN_ROWS: Component =
    Component::new("given-rows", Kind::ConstraintHandler, "Checks each solution against the rows before presolve");

/// The error allowed for in a term, as a share of its size.
const CONTINUOUS_ERROR: f64 = 2e-7;
const INTEGER_ERROR: f64 = 1e-14;

#[derive(Clone)]
pub(crate) struct GivenRows<'a>(pub(crate) &'a Problem);

impl ConstraintHandler for GivenRows<'_> {
    fn check(&mut self, values: &[f64]) -> bool {
        let error = |&(variable, coefficient): &(usize, f64)| {
            let share = if self.0.variables[variable].integer { INTEGER_ERROR } else { CONTINUOUS_ERROR };
            share * (coefficient * values[variable]).abs()
        };
        let mut rows = self.0.rows.iter();
        rows.all(|row| row.violation(values) <= FEASIBILITY_TOLERANCE + row.entries().iter().map(error).sum::<f64>())
    }
}
