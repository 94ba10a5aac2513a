//! The answer, in the terms of the problem.

use bnc_engine::Status;
use dashu::rational::RBig;
use problem_data::{Matrix, Unit};

use crate::ConstrainedRecovery;
use crate::formulation::Layout;
use crate::norm::product;

/// The best solution found, and what is proven about it. The *counted vector* is `x`, or `Bx` under an analysis operator.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Answer {
    /// How the search ended. `Infeasible` means that no `x` at all meets the error and the bounds.
    pub status: Status,
    /// The weight of the selected units, which is the number of nonzeros unless there are weights or groups.
    pub objective: Option<f64>,
    /// No solution is lighter.
    pub bound: f64,
    /// The entries of the counted vector that are nonzero or in a required unit, ascending.
    pub support: Vec<usize>,
    /// The counted vector on the support.
    pub values: Vec<f64>,
    /// The same in exact arithmetic.
    pub exact_values: Option<Vec<RBig>>,
    /// All of `x`; empty without a solution.
    pub x: Vec<f64>,
    /// The same in exact arithmetic.
    pub exact_x: Option<Vec<RBig>>,
    /// The labels of the selected units, ascending: groups, or entries of the counted vector if there are no groups.
    pub selected: Vec<usize>,
    /// The equally light supports that were [collected](ConstrainedRecovery::all). Each has all entries of its units, and
    /// all units without weight.
    pub supports: Vec<Vec<usize>>,
    /// The norm of `Ax − b`, computed from the data as given.
    pub residual: Option<f64>,
    /// The tolerance, or `None` for exact arithmetic.
    pub tolerance: Option<f64>,
}

impl Answer {
    pub(crate) fn new(status: Status, bound: f64, tolerance: Option<f64>) -> Self {
        let (support, values, x, selected, supports) = Default::default();
        let (objective, exact_values, exact_x, residual) = Default::default();
        Self {
            status,
            objective,
            bound,
            support,
            values,
            exact_values,
            x,
            exact_x,
            selected,
            supports,
            residual,
            tolerance,
        }
    }

    pub(crate) fn with_solution(
        self,
        problem: &ConstrainedRecovery,
        layout: &Layout,
        found: switched_system::Answer,
    ) -> Self {
        if found.objective.is_none() {
            return self;
        }
        let (mut x, mut exact_x) = (found.point, found.exact_point);
        x.truncate(problem.a.columns());
        exact_x.iter_mut().for_each(|exact| exact.truncate(x.len()));
        let exact = exact_x.as_ref().map(|x| problem.analysis.map_or_else(|| x.clone(), |b| exact_product(b, x)));
        let counted = match &exact {
            Some(exact) => exact.iter().map(|value| value.to_f64().value()).collect(),
            None => problem.analysis.map_or_else(|| x.clone(), |operator| product(operator, &x)),
        };

        let units = |switches: &[usize]| -> Vec<&Unit> {
            let chosen = switches.iter().map(|&switch| &layout.units[layout.switched[switch]]);
            let mut units: Vec<_> = chosen.chain(layout.units.iter().filter(|unit| unit.required)).collect();
            units.sort_by_key(|unit| unit.label);
            units
        };
        let (mut support, mut selected) = (Vec::new(), Vec::new());
        for unit in units(&found.switches) {
            let before = support.len();
            support.extend(unit.columns.iter().filter(|&&entry| unit.required || counted[entry] != 0.0));
            selected.extend((support.len() > before || unit.weight > 0.0).then_some(unit.label));
        }
        support.sort_unstable();
        let entries = |switches: &Vec<usize>| {
            let mut entries: Vec<usize> = units(switches).iter().flat_map(|unit| &unit.columns).copied().collect();
            entries.sort_unstable();
            entries
        };
        Self {
            objective: found.objective,
            values: support.iter().map(|&entry: &usize| counted[entry]).collect(),
            exact_values: exact.map(|exact| support.iter().map(|&entry| exact[entry].clone()).collect()),
            supports: found.choices.iter().map(entries).collect(),
            residual: Some(problem.norm.of_residual(problem.a, problem.b, &x)),
            support,
            selected,
            x,
            exact_x,
            ..self
        }
    }
}

fn exact_product(matrix: &Matrix, x: &[RBig]) -> Vec<RBig> {
    let mut product = vec![RBig::ZERO; matrix.rows()];
    for (column, factor) in x.iter().enumerate().filter(|(_, factor)| !factor.is_zero()) {
        matrix.exact_column(column).into_iter().for_each(|(row, value)| product[row] += factor * value);
    }
    product
}
