//! The fixed variables of one node.

use fixedbitset::FixedBitSet;

use super::model::{Model, Variable};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Node {
    /// Bit `2 * variable + value` is set when the variable is fixed to that value.
    fixed: FixedBitSet,
}

impl Node {
    pub(super) fn root(model: &Model) -> Self {
        Self { fixed: FixedBitSet::with_capacity(2 * model.variables.len()) }
    }

    #[inline]
    pub(super) fn has(&self, variable: usize, value: bool) -> bool {
        self.fixed.contains(2 * variable + usize::from(value))
    }

    /// Whether all fixings of `other` hold here too.
    pub(super) fn implies(&self, other: &Self) -> bool {
        self.fixed.is_superset(&other.fixed)
    }

    /// Whether the columns that may still be nonzero span `b`.
    pub(super) fn spans_target(&self, model: &Model) -> bool {
        let is_allowed = |column: &usize| model.nonzero[*column].is_none_or(|variable| !self.has(variable, false));
        model.statement.is_solution(&(0..model.nonzero.len()).filter(is_allowed).collect::<Vec<_>>())
    }

    /// The node with these further fixings, or `None` if they contradict each other or the node.
    pub(super) fn with(mut self, model: &Model, fixings: &[(usize, bool)]) -> Option<Self> {
        fixings.iter().all(|&(variable, value)| self.fix(model, variable, value)).then_some(self)
    }

    /// Also fixes what follows from the meanings: a zero entry has no nonzero value, and an entry with one of its values
    /// is nonzero and has no other.
    fn fix(&mut self, model: &Model, variable: usize, value: bool) -> bool {
        if self.fixed.put(2 * variable + usize::from(value)) {
            return true;
        }
        let column = model.variables[variable].column();
        let mut others = model.equals[column].iter().filter(|&&other| other != variable);
        !self.has(variable, !value)
            && match (&model.variables[variable], value) {
                (Variable::Nonzero(_), false) => others.all(|&other| self.fix(model, other, false)),
                (Variable::Equals(..), true) => {
                    others.all(|&other| self.fix(model, other, false))
                        && model.nonzero[column].is_none_or(|nonzero| self.fix(model, nonzero, true))
                }
                _ => true,
            }
    }
}
