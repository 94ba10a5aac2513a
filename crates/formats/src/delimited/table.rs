//! Delimited text as a table, whose columns may hold text or lack values.

use std::collections::HashSet;

use super::cell::Problem;
use super::layout::Purpose;
use super::sheet::Sheet;
use crate::error::{Fault, Parsed, excerpt};
use crate::{Cells, ReadOptions, Table, TableColumn};

/// A column while it is not yet known to hold numbers or text.
#[derive(Clone, Default)]
struct Tally {
    values: Vec<Option<f64>>,
    numbers: usize,
    texts: usize,
    first_text: Option<Fault>,
}

pub(crate) fn read_table(text: &str, options: &ReadOptions) -> Parsed<Table> {
    let sheet = Sheet::open(text, options, Purpose::Table)?;
    let mut tallies = vec![Tally::default(); sheet.columns()];
    let rows = sheet.for_each_row(&mut |row| {
        for (column, (field, tally)) in row.cells.iter().zip(&mut tallies).enumerate() {
            let number = sheet.spelling.read(&field.text);
            match number {
                Ok(_) => tally.numbers += 1,
                Err(Problem::Missing) => {}
                Err(Problem::Text) => {
                    tally.texts += 1;
                    tally.first_text.get_or_insert_with(|| sheet.cell_fault(row, column, Problem::Text));
                }
                Err(problem) => return Err(sheet.cell_fault(row, column, problem)),
            }
            tally.values.push(number.ok().map(|number| number.to_f64()));
        }
        Ok(())
    })?;

    let mut columns = Vec::new();
    for (index, tally) in tallies.into_iter().enumerate() {
        let cells = match tally.first_text {
            None => Cells::Numbers(tally.values),
            // A slip among numbers must not turn a measurement into categories.
            Some(fault) if tally.numbers >= tally.texts => return Err(fault),
            Some(_) => Cells::Text(Vec::new()),
        };
        let name = sheet.layout.names.as_ref().map_or_else(|| (index + 1).to_string(), |names| names[index].clone());
        columns.push(TableColumn { name, cells });
    }
    let mut table = Table { columns, row_names: rows.names, notes: rows.notes };
    fill_text_columns(&sheet, &mut table)?;
    if options.row_names.is_none() && table.row_names.is_none() {
        take_row_names(&mut table);
    }
    if options.row_names != Some(false) {
        note_identifiers(&mut table);
    }
    Ok(table)
}

fn fill_text_columns(sheet: &Sheet, table: &mut Table) -> Parsed<()> {
    if table.columns.iter().all(|column| matches!(column.cells, Cells::Numbers(_))) {
        return Ok(());
    }
    sheet.for_each_row(&mut |row| {
        for (field, column) in row.cells.iter().zip(&mut table.columns) {
            if let Cells::Text(cells) = &mut column.cells {
                let is_missing = sheet.spelling.read(&field.text) == Err(Problem::Missing);
                cells.push((!is_missing).then(|| field.text.to_string()));
            }
        }
        Ok(())
    })?;
    let resembles_number = |text: &String| !text.starts_with(char::is_alphabetic) && text.contains(char::is_numeric);
    for (index, column) in table.columns.iter().enumerate() {
        if matches!(&column.cells, Cells::Text(cells) if cells.iter().flatten().all(resembles_number)) {
            let column = sheet.describe_column(index);
            table.notes.push(format!("{column} is read as text, as dates and numbers with units are not numbers"));
        }
    }
    Ok(())
}

fn never_repeats(cells: &[Option<String>]) -> bool {
    cells.len() > 2 && cells.iter().flatten().collect::<HashSet<_>>().len() == cells.len()
}

/// Warns of names that stand in another column than the first.
fn note_identifiers(table: &mut Table) {
    for column in &table.columns {
        if matches!(&column.cells, Cells::Text(cells) if never_repeats(cells)) {
            let name = excerpt(&column.name);
            table.notes.push(format!("{name} has another text in every row; if it names the rows, --ignore it"));
        }
    }
}

/// A first column of text that never repeats names the rows: as categories it would explain anything.
fn take_row_names(table: &mut Table) {
    let [TableColumn { cells: Cells::Text(cells), .. }, _, ..] = &table.columns[..] else { return };
    if never_repeats(cells) {
        table.row_names = Some(cells.iter().flatten().cloned().collect());
        table.columns.remove(0);
        table.notes.push("the first column is read as row names; pass --row-names no to keep it as data".into());
    }
}
