//! The symmetries of a `growth` section.
//!
//! A permutation of the columns that turns every row into a row keeps the row space, so it maps circuits to circuits.

use std::collections::{BTreeSet, HashSet};

use dashu::integer::IBig;

use crate::Rejection;
use crate::reader::Reader;
use crate::statement::Statement;

type Row<'a> = Vec<(usize, &'a IBig)>;

/// Reads the permutations, each a list of the columns' images, and checks them.
pub(super) fn read(statement: &Statement, reader: &mut Reader<'_>) -> Result<Vec<Vec<usize>>, Rejection> {
    let columns = statement.columns.len();
    let mut rows = vec![Row::new(); statement.rows];
    for (column, entries) in statement.integers.iter().enumerate() {
        entries.iter().for_each(|(row, value)| rows[*row].push((column, value)));
    }
    let rows: HashSet<Row> = rows.into_iter().collect();
    let mut generators = Vec::new();
    for number in 0..reader.count(usize::MAX, "number of symmetries")? {
        let image = reader.indices(columns, "image of a column")?;
        let is_kept = |row: &Row| {
            let mut moved: Row = row.iter().map(|&(column, value)| (image[column], value)).collect();
            moved.sort_unstable();
            rows.contains(&moved)
        };
        if BTreeSet::from_iter(&image).len() < columns || !rows.iter().all(is_kept) {
            return Err(Rejection::FalseSymmetry(number));
        }
        generators.push(image);
    }
    Ok(generators)
}

/// The columns that products of the permutations send `column` to.
pub(crate) fn orbit(generators: &[Vec<usize>], column: usize) -> BTreeSet<usize> {
    let (mut orbit, mut waiting) = (BTreeSet::new(), vec![column]);
    while let Some(column) = waiting.pop() {
        if orbit.insert(column) {
            waiting.extend(generators.iter().map(|image| image[column]));
        }
    }
    orbit
}
