//! Delimited text: CSV and its relatives.
//!
//! Reading goes in steps. [`dialect`] finds the delimiter and the decimal mark, [`records`] cuts the
//! text into cells, [`layout`] tells titles, header and row names from data, and [`cell`] reads the
//! numbers. Where two readings are likely the file is refused with the option that chooses.

mod cell;
mod dialect;
mod layout;
mod records;
mod sheet;
mod table;

use problem_data::{Matrix, Numbers};

use crate::error::Parsed;
use crate::{DecimalMark, Delimiter, NamedMatrix, ReadOptions};
use layout::Purpose;
use sheet::Sheet;
pub(crate) use table::read_table;

/// The options for a worksheet that was turned into comma-separated text.
pub(crate) fn worksheet_options(options: &ReadOptions) -> ReadOptions {
    let decimal = options.decimal.or(Some(DecimalMark::Point));
    ReadOptions { delimiter: Some(Delimiter::Comma), decimal, ..options.clone() }
}

/// Whether a cell such as `1,234` is a number under both decimal marks.
pub(crate) fn has_doubtful_comma(text: &str) -> bool {
    let reads = |mark| dialect::spelling(None).with_mark(mark).read(text).is_ok();
    text.contains(',') && reads(DecimalMark::Point) && reads(DecimalMark::Comma)
}

pub(crate) fn read_matrix(text: &str, options: &ReadOptions) -> Parsed<NamedMatrix> {
    let sheet = Sheet::open(text, options, Purpose::Matrix)?;
    let mut values = Numbers::default();
    let rows = sheet.for_each_row(&mut |row| {
        for (column, field) in row.cells.iter().enumerate() {
            let number = sheet.spelling.read(&field.text);
            values.push(number.map_err(|problem| sheet.cell_fault(row, column, problem))?);
        }
        Ok(())
    })?;
    Ok(NamedMatrix {
        matrix: Matrix::from_numbers(sheet.columns(), rows.count, values)?.transposed(),
        column_names: sheet.layout.names.clone(),
        row_names: rows.names,
        notes: rows.notes,
        decimal: sheet.shown_mark,
    })
}
