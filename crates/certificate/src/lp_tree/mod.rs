//! The `lp-tree` section: a branch-and-cut proof that `Ax = b` has no solution with fewer than `K` nonzeros.
//!
//! Suppose that it has one, `x`. Then each 0/1 [`Variable`] has a truth value, and each row that the checker derives
//! from a [`Reason`] holds for these values, as does the *cutoff row* `sum of Nonzero(j) <= K - 1`. So does every
//! nonnegative combination of them. A node is a set of fixed variables. It is split on a variable, tightened by what
//! one combination implies, or refuted by a combination that no completion satisfies. When no node is left, there is
//! no such `x`.
//!
//! An LP solver only suggests the multipliers. They are integers in the file, so the check involves no rounding.

mod combination;
mod model;
mod node;
mod reason;
mod record;
#[cfg(test)]
mod tests;
mod tree;
mod writer;

pub use model::Variable;
pub use reason::Reason;
pub use writer::{Multipliers, NodeId, TreeError, TreeWriter};

use crate::reader::Reader;
use crate::statement::Statement;
use crate::{Method, Rejection};
use model::Model;
use record::Record;
use tree::Tree;

pub(crate) fn check(statement: &Statement, reader: &mut Reader<'_>) -> Result<(), Rejection> {
    if statement.target.is_none() {
        return Err(Rejection::WrongMethod(Method::LpTree));
    }
    let variables = Variable::read_all(reader, statement.columns.len())?;
    let model = Model::new(statement, variables).ok_or_else(|| reader.malformed("list of variables"))?;
    let mut tree = Tree::new(model);
    loop {
        let record = Record::read(reader, &tree)?;
        tree.apply(&record)?;
        if record == Record::End {
            return Ok(());
        }
    }
}
