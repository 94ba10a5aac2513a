//! The one inference of an LP tree: add rows with multipliers, and read off what the sum implies at a node.
//!
//! Let the sum be `c'z >= h`, and let `slack` be the largest value of `c'z` over the node, minus `h`. A negative slack
//! refutes the node. Otherwise a free variable with `|c[i]| > slack` must take the value that favours `c'z`. With LP
//! duals and the cutoff row this is the dual bound and reduced-cost fixing, with a Farkas ray it is infeasibility, and
//! with a single row it is bound propagation.

use super::model::Model;
use super::node::Node;
use super::reason::Row;

/// Multipliers stay below this. A row's coefficients are at most 2, and its right side at most twice its length plus 2,
/// so no sum that fits in memory can overflow an `i128`.
pub(super) const MULTIPLIER_LIMIT: u64 = 1 << 48;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Combination {
    /// The multiplier of the cutoff row.
    pub(super) cutoff: u64,
    /// Rows with their multipliers.
    pub(super) rows: Vec<(usize, u64)>,
}

impl Combination {
    /// The variables that the sum fixes at `node`, or `None` if it refutes the node.
    pub(super) fn consequences(&self, model: &Model, rows: &[Row], node: &Node) -> Option<Vec<(usize, bool)>> {
        let (terms, right_side) = self.sum(model, rows);
        let can_gain = |&&(variable, coefficient): &&(usize, i128)| {
            if coefficient > 0 { !node.has(variable, false) } else { node.has(variable, true) }
        };
        let slack = terms.iter().filter(can_gain).map(|(_, coefficient)| coefficient).sum::<i128>() - right_side;
        let is_forced = |&&(variable, coefficient): &&(usize, i128)| {
            coefficient.abs() > slack && !node.has(variable, false) && !node.has(variable, true)
        };
        let fixing = |&(variable, coefficient): &(usize, i128)| (variable, coefficient > 0);
        (slack >= 0).then(|| terms.iter().filter(is_forced).map(fixing).collect())
    }

    /// The sum, with one term for each variable in it.
    fn sum(&self, model: &Model, rows: &[Row]) -> (Vec<(usize, i128)>, i128) {
        let cutoff = i128::from(self.cutoff);
        let mut right_side = cutoff * (1 - model.statement.bound as i128);
        let mut coefficients = vec![0; model.variables.len()];
        for &(row, multiplier) in &self.rows {
            right_side += i128::from(multiplier) * i128::from(rows[row].right_side);
            for &(variable, coefficient) in &rows[row].terms {
                coefficients[variable] += i128::from(multiplier) * i128::from(coefficient);
            }
        }
        for &variable in model.nonzero.iter().flatten() {
            coefficients[variable] -= cutoff;
        }
        (coefficients.into_iter().enumerate().filter(|(_, coefficient)| *coefficient != 0).collect(), right_side)
    }
}
