//! Reductions that need no search.
//!
//! Every circuit lies within one connected component of the matroid, and a coloop is a component without circuits. So
//! the spark is the least spark of a component, and only the target's own component can help to span the target.

mod components;
mod parallel;
#[cfg(test)]
mod tests;

use bnc_engine::{Component, Kind};
use matroid::{Girth, Oracle, Prime, Stop, Stopped};

use crate::Columns;
use components::{Partition, Structure};

/// Zero and parallel columns, coloops and separate blocks.
pub(crate) const PRESOLVE: Component =
    Component::new("presolve", Kind::Presolver, "Handles zero and parallel columns, coloops and separate blocks");

/// What is left to search. All indices are those of the input.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Presolved {
    /// There is no circuit, or none through the target.
    pub(crate) infeasible: bool,
    /// With a target: columns that every solution holds, and that are in no block.
    pub(crate) forced: Vec<usize>,
    /// Without a target, the best circuit of any block is optimal. With one, an optimal support is the forced columns
    /// and, from every block, the fewest columns that span the target on that block's rows.
    pub(crate) blocks: Vec<Block>,
}

/// A part of the problem that can be solved by itself.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Block {
    /// Its columns, ascending and without the target.
    pub(crate) columns: Vec<usize>,
    /// The rows that these columns meet, ascending. Dependent ones stay, since they are sparse covectors too.
    pub(crate) rows: Vec<usize>,
    /// A solution of the block, ascending.
    pub(crate) start: Vec<usize>,
    /// No solution of the block has fewer columns.
    pub(crate) lower_bound: usize,
}

impl Block {
    pub(crate) fn new(columns: Vec<usize>, start: Vec<usize>, lower_bound: usize) -> Self {
        let lower_bound = if start.len() == columns.len() { start.len() } else { lower_bound };
        Self { columns, rows: Vec::new(), start, lower_bound }
    }
}

/// Reduces the search for a smallest circuit, or for one through the target. The blocks' starts are no worse than a
/// solution within `start`.
///
/// At least one optimal support survives, and with `keep_ties` all of them do.
pub(crate) fn matrix(
    columns: &Columns,
    girth: Girth,
    keep_ties: bool,
    start: &[usize],
    stop: Stop,
) -> Result<Presolved, Stopped> {
    let (oracle, target) = (girth.oracle(), girth.target());
    let modular = match columns {
        Columns::Exact(exact) => Some(exact.modulo(Prime::first(), stop)?),
        _ => None,
    };
    let quick = modular.as_ref().map_or(oracle, |modular| modular as &dyn Oracle);
    let rows = oracle.known_covectors();
    let mut lengths = vec![0; oracle.elements()];
    rows.iter().flatten().for_each(|&j| lengths[j] += 1);

    let zeros: Vec<usize> = (0..lengths.len()).filter(|&j| lengths[j] == 0).collect();
    let classes = parallel::classes(columns, &lengths, stop)?;
    let mut presolved = match target {
        Some(target) if lengths[target] == 0 => Presolved::default(),
        None if !zeros.is_empty() => with_blocks(zeros.into_iter().map(|j| Block::new(vec![j], vec![j], 1))),
        None if !classes.is_empty() => {
            with_blocks(classes.iter().map(|class| Block::new(class.clone(), class[..2].to_vec(), 2)))
        }
        Some(target) if let Some([parallel @ .., _]) = class_of(&classes, target) => {
            with_blocks([Block::new(parallel.to_vec(), vec![parallel[0]], 1)])
        }
        _ => {
            let mut order: Vec<usize> = (0..girth.columns()).collect();
            // Sparse columns first keep the elimination sparse and its circuits short.
            order.sort_by_key(|&j| lengths[j]);
            move_to_front(&mut order, start);
            // A solution can trade a column for a parallel one, and never needs both.
            for class in classes.iter().filter(|_| !keep_ties) {
                let kept = *class.iter().find(|j| start.contains(j)).unwrap_or(&class[0]);
                class.iter().filter(|&&j| j != kept).for_each(|&j| lengths[j] = 0);
            }
            order.retain(|&j| lengths[j] > 0);
            let structure = Structure::find(quick, oracle, &order, target, stop)?;
            match target {
                None => with_blocks(structure.into_blocks(3)),
                Some(target) => split_by_rows(structure, &rows, target),
            }
        }
    };
    assign_rows(&mut presolved.blocks, &rows, lengths.len());
    Ok(presolved)
}

/// The reductions that any matroid allows: its components.
pub(crate) fn matroid(girth: Girth, start: &[usize], stop: Stop) -> Result<Presolved, Stopped> {
    let mut order: Vec<usize> = (0..girth.columns()).collect();
    move_to_front(&mut order, start);
    Ok(with_blocks(Structure::find(girth.oracle(), girth.oracle(), &order, None, stop)?.into_blocks(1)))
}

/// No reductions: only a first solution, or the finding that there is none.
pub(crate) fn one_block(girth: Girth, start: &[usize], stop: Stop) -> Result<Presolved, Stopped> {
    let columns: Vec<usize> = (0..girth.columns()).collect();
    let mut order = columns.clone();
    move_to_front(&mut order, start);
    let solution = girth.solution_within(&order, stop)?;
    let lower_bound = solution.as_ref().map_or(0, |solution| solution.len().min(1));
    Ok(with_blocks(solution.map(|solution| Block::new(columns, solution, lower_bound))))
}

/// `order` is a permutation, and the columns keep their order otherwise.
fn move_to_front(order: &mut [usize], columns: &[usize]) {
    let mut is_behind = vec![true; order.len()];
    columns.iter().for_each(|&j| is_behind[j] = false);
    order.sort_by_key(|&j| is_behind[j]);
}

fn with_blocks(blocks: impl IntoIterator<Item = Block>) -> Presolved {
    let blocks: Vec<Block> = blocks.into_iter().collect();
    Presolved { infeasible: blocks.is_empty(), forced: Vec::new(), blocks }
}

fn class_of(classes: &[Vec<usize>], target: usize) -> Option<&[usize]> {
    classes.iter().map(Vec::as_slice).find(|class| class.last() == Some(&target))
}

/// Splits the target's component into groups of columns that share no row. Ax = b holds on each group's rows alone.
fn split_by_rows(structure: Structure, rows: &[Vec<usize>], target: usize) -> Presolved {
    let Some(whole) = structure.into_blocks(1).pop() else { return with_blocks([]) };
    let mut kept = vec![false; target + 1];
    whole.columns.iter().for_each(|&j| kept[j] = true);
    let mut partition = Partition::new(target);
    for row in rows {
        partition.join(row.iter().copied().filter(|&j| kept[j]));
    }

    let mut presolved = Presolved::default();
    for columns in partition.groups(&whole.columns) {
        let start: Vec<usize> = columns.iter().copied().filter(|j| whole.start.binary_search(j).is_ok()).collect();
        if start.len() == columns.len() {
            presolved.forced.extend(columns);
        } else if !start.is_empty() {
            presolved.blocks.push(Block::new(columns, start, 1));
        }
    }
    presolved.forced.sort_unstable();
    presolved
}

fn assign_rows(blocks: &mut [Block], rows: &[Vec<usize>], columns: usize) {
    let mut owner = vec![None; columns];
    for (index, block) in blocks.iter().enumerate() {
        block.columns.iter().for_each(|&j| owner[j] = Some(index));
    }
    for (i, row) in rows.iter().enumerate() {
        for index in row.iter().filter_map(|&j| owner[j]) {
            if blocks[index].rows.last() != Some(&i) {
                blocks[index].rows.push(i);
            }
        }
    }
}
