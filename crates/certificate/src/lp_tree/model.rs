//! The 0/1 variables of an LP tree, and the system that they speak of.

use std::collections::{BTreeMap, HashSet};

use dashu::rational::RBig;

use crate::reader::Reader;
use crate::statement::{Statement, Vector, transpose};
use crate::{Encoder, Rejection};

/// The meaning of a 0/1 variable: a statement about the solution `x`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Variable {
    /// `x[j] != 0`. It costs 1.
    Nonzero(usize),
    /// `x[j]` has this nonzero value. It costs nothing.
    Equals(usize, RBig),
}

impl Variable {
    pub(super) fn write_all(variables: &[Self], encoder: &mut Encoder) {
        encoder.index(variables.len());
        for variable in variables {
            match variable {
                Self::Nonzero(column) => encoder.index(2 * column),
                Self::Equals(column, value) => encoder.index(2 * column + 1).rational(value),
            };
        }
    }

    pub(super) fn read_all(reader: &mut Reader<'_>, columns: usize) -> Result<Vec<Self>, Rejection> {
        let count = reader.unsigned()?;
        let read = |_| {
            let head = reader.index(2 * columns, "variable")?;
            Ok(if head % 2 == 0 { Self::Nonzero(head / 2) } else { Self::Equals(head / 2, reader.rational()?) })
        };
        (0..count).map(read).collect()
    }

    pub(super) fn column(&self) -> usize {
        let (Self::Nonzero(column) | Self::Equals(column, _)) = self;
        *column
    }
}

pub(super) struct Model {
    pub(super) variables: Vec<Variable>,
    /// By column, its `Nonzero` variable. A column without one may appear in no row.
    pub(super) nonzero: Vec<Option<usize>>,
    /// By column, its `Equals` variables. Their values differ, so at most one is true.
    pub(super) equals: Vec<Vec<usize>>,
    /// The rows of `(A, b)`.
    pub(super) equations: Vec<Vector>,
    pub(super) statement: Statement,
}

impl Model {
    /// `None` if a variable is repeated or out of range, or an `Equals` has the value 0 or no `Nonzero` to go with it.
    pub(super) fn new(statement: &Statement, variables: Vec<Variable>) -> Option<Self> {
        let columns = statement.columns.len();
        let (mut nonzero, mut equals) = (vec![None; columns], vec![Vec::new(); columns]);
        let mut seen = HashSet::new();
        for (index, variable) in variables.iter().enumerate() {
            match variable {
                _ if !seen.insert(variable) => return None,
                Variable::Nonzero(column) => *nonzero.get_mut(*column)? = Some(index),
                Variable::Equals(_, value) if value.is_zero() => return None,
                Variable::Equals(column, _) => equals.get_mut(*column)?.push(index),
            }
        }
        if (0..columns).any(|column| nonzero[column].is_none() && !equals[column].is_empty()) {
            return None;
        }
        let mut equations = transpose(&statement.columns, statement.rows);
        for (row, value) in statement.target.as_ref()? {
            equations[*row].push((columns, value.clone()));
        }
        Some(Self { variables, nonzero, equals, equations, statement: statement.clone() })
    }

    /// The equation `(w'A)x = w'b`: its nonzero coefficients by column, and its right side.
    pub(super) fn equation(&self, weights: &Vector) -> (BTreeMap<usize, RBig>, RBig) {
        let mut coefficients = BTreeMap::<usize, RBig>::new();
        for (row, weight) in weights {
            for (column, value) in &self.equations[*row] {
                *coefficients.entry(*column).or_default() += weight * value;
            }
        }
        coefficients.retain(|_, value| !value.is_zero());
        let right_side = coefficients.remove(&self.nonzero.len()).unwrap_or_default();
        (coefficients, right_side)
    }

    pub(super) fn find_equals(&self, column: usize, value: &RBig) -> Option<usize> {
        let has_value = |index: &usize| matches!(&self.variables[*index], Variable::Equals(_, own) if own == value);
        self.equals[column].iter().copied().find(has_value)
    }
}
