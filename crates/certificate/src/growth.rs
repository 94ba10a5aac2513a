//! The `growth` section: a tree of sets of columns, none of which extends to a circuit below the bound.
//!
//! A smallest solution is a circuit, or with a target forms one with it. Each node of the tree has *chosen* and *free*
//! columns, and stands for the circuits that hold all chosen columns and otherwise only free ones. It gives a reason
//! why each of them holds one of its children. Each child is chosen in turn, with the earlier ones no longer free.

mod node;
mod symmetries;

use crate::modulus::Modulus;
use crate::rank::{IntegerVector, exact_rank, modular_rank};
use crate::reader::Reader;
use crate::statement::{Field, Statement};
use crate::{Rejection, binary_code};
use node::Node;
pub(crate) use symmetries::orbit;

/// The codes of the reasons. Code `OPEN_ROW + i` names row i.
const BOUND: usize = 0;
const DEPENDENT: usize = 1;
const INDEPENDENT_ROWS: usize = 2;
const OPEN_ROW: usize = 3;

pub(crate) fn check(statement: &Statement, reader: &mut Reader<'_>) -> Result<(), Rejection> {
    let Some(mut largest) = statement.bound.checked_sub(1) else { return Ok(()) };
    if reader.index(2, "parity flag")? == 1 {
        let is_code = statement.field == Field::Binary && statement.target.is_none();
        if !is_code || !binary_code::divides_weights(2, &binary_code::basis(statement)) {
            return Err(Rejection::FalseParity);
        }
        largest -= largest % 2;
    }
    let columns = statement.columns.len();
    if statement.target.is_some() {
        return check_tree(statement, &mut Node::new(statement, largest + 1), columns, reader);
    }
    let mut node = Node::new(statement, largest);
    let generators = symmetries::read(statement, reader)?;
    for start in reader.indices(columns, "start column")? {
        if !node.is_free(start) {
            return Err(reader.malformed("start column"));
        }
        check_tree(statement, &mut node, start, reader)?;
        // The excluded columns are whole orbits, so a circuit through this orbit has an image in the tree just checked.
        orbit(&generators, start).into_iter().for_each(|column| node.set_free(column, false));
    }
    (0..columns).find(|&column| node.is_free(column)).map_or(Ok(()), |column| Err(Rejection::MissingStart(column)))
}

/// Checks the tree of the circuits through `start`, which is no longer free afterwards.
fn check_tree(statement: &Statement, node: &mut Node, start: usize, reader: &mut Reader<'_>) -> Result<(), Rejection> {
    // The children of each node on the current path, and how many of them have been entered.
    let mut path: Vec<(Vec<usize>, usize)> = Vec::new();
    node.choose(start);
    path.push((check_node(statement, node, reader)?, 0));
    while let Some((children, entered)) = path.last_mut() {
        if let Some(&child) = children.get(*entered) {
            *entered += 1;
            if !node.is_free(child) {
                return Err(reader.malformed("child column"));
            }
            node.choose(child);
            path.push((check_node(statement, node, reader)?, 0));
        } else {
            children.iter().for_each(|&child| node.set_free(child, true));
            node.take_back();
            path.pop();
        }
    }
    Ok(())
}

/// Checks the reason at one node, and returns its children.
fn check_node(statement: &Statement, node: &mut Node, reader: &mut Reader<'_>) -> Result<Vec<usize>, Rejection> {
    let rows = match reader.index(OPEN_ROW + statement.rows, "reason")? {
        BOUND if node.weigh().is_none() => return Ok(Vec::new()),
        BOUND => return Err(Rejection::WeakGrowthBound(node.chosen().to_vec())),
        DEPENDENT => return check_dependent(statement, node).map(|()| Vec::new()),
        INDEPENDENT_ROWS => {
            let rows = reader.set(statement.rows, "row")?;
            if rank_on(statement, node.chosen(), &rows) < node.chosen().len() {
                return Err(Rejection::FalseBranching(node.chosen().to_vec()));
            }
            rows
        }
        code if node.is_open(code - OPEN_ROW) => vec![code - OPEN_ROW],
        _ => return Err(Rejection::FalseBranching(node.chosen().to_vec())),
    };
    let children = reader.indices(statement.columns.len(), "child column")?;
    // Every circuit here has a free column in one of the rows. Those that are not children must be too costly.
    match node.affordable_column(&rows, &children) {
        Some(column) => Err(Rejection::MissingGrowthBranch { chosen: node.chosen().to_vec(), column }),
        None => Ok(children),
    }
}

/// No circuit through the target holds a dependent set of other columns. Without a target, that set is a solution.
fn check_dependent(statement: &Statement, node: &Node) -> Result<(), Rejection> {
    let others = &node.chosen()[usize::from(statement.target.is_some())..];
    if statement.rank(others) == others.len() {
        Err(Rejection::FalseDependence(others.to_vec()))
    } else if statement.target.is_none() && others.len() < statement.bound {
        Err(Rejection::SmallerSolution(others.to_vec()))
    } else {
        Ok(())
    }
}

/// The exact rank of some columns on some rows, which ascend.
fn rank_on(statement: &Statement, columns: &[usize], rows: &[usize]) -> usize {
    let on_rows = |&column: &usize| -> IntegerVector {
        let entries = statement.integers[column].iter();
        entries.filter_map(|(row, value)| Some((rows.binary_search(row).ok()?, value.clone()))).collect()
    };
    let vectors: Vec<IntegerVector> = columns.iter().map(on_rows).collect();
    let vectors: Vec<&IntegerVector> = vectors.iter().collect();
    match statement.field {
        Field::Rationals => exact_rank(&vectors, rows.len()),
        Field::Binary => modular_rank(&vectors, rows.len(), Modulus::TWO),
    }
}
