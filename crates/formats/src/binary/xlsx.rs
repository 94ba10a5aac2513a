//! The reader of Excel workbooks.
//!
//! A worksheet becomes comma-separated text with a line for each row, so that titles, headers and
//! names are found as in a CSV file. Only the cells that hold something count: the size that a
//! worksheet claims for itself is never used.

use std::fmt::Write;
use std::io::Cursor;

use calamine::{CellErrorType, DataRef, ExcelDateTime, Reader, SheetType, Xlsx, XlsxError};
use problem_data::Number;

use super::{Part, choose};
use crate::error::{Fault, Parsed, excerpt};
use crate::{DecimalMark, ReadOptions, delimited, limits};

/// With more worksheets than this, none is opened to see whether it is empty.
const SURVEYED_SHEETS: usize = 20;

type Workbook<'a> = Xlsx<Cursor<&'a [u8]>>;

/// A cell that is not empty. Rows and columns count from 0.
struct Cell<'a> {
    row: usize,
    column: usize,
    /// [`DataRef::Empty`] for a formula that was never calculated.
    value: DataRef<'a>,
    is_formula: bool,
}

fn damaged(error: XlsxError) -> Fault {
    Fault::new(format!("the workbook is damaged: {}", excerpt(&error.to_string())))
}

/// The chosen worksheet as text. The archive must have been verified, as `calamine` inflates
/// without a limit.
pub(super) fn read(
    bytes: &[u8],
    stored_bytes: usize,
    wanted: Option<&str>,
    options: &ReadOptions,
    notes: &mut Vec<String>,
) -> Parsed<String> {
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
    let name = choose_sheet(&mut workbook, wanted, notes)?;
    let mut cells = cells(&mut workbook, &name)?;
    cells.retain(|cell| cell.row >= options.skip_lines.unwrap_or(0));
    if cells.is_empty() {
        return Err(Fault::new(format!("the worksheet {} is empty", excerpt(&name))));
    }
    // Many cells can share one long string.
    let text_bytes = cells.iter().filter_map(Cell::text).map(|text| text.len() as u64).sum();
    limits::check_expansion(stored_bytes as u64, text_bytes)?;
    let mut formulas = cells.iter().filter(|cell| cell.is_formula).peekable();
    if formulas.peek().is_some() && formulas.all(|cell| cell.value == DataRef::Float(0.0)) {
        notes.push(
            "every formula has the stored value 0; if a program wrote the workbook, \
             recalculate and save it in a spreadsheet first"
                .into(),
        );
    }
    as_text(&cells, options.decimal)
}

fn choose_sheet(workbook: &mut Workbook, wanted: Option<&str>, notes: &mut Vec<String>) -> Parsed<String> {
    let sheets = workbook.sheets_metadata().iter().filter(|sheet| sheet.typ == SheetType::WorkSheet);
    let mut parts: Vec<_> = sheets.map(|sheet| Part { name: sheet.name.clone(), shape: None }).collect();
    if wanted.is_none() && (2..=SURVEYED_SHEETS).contains(&parts.len()) {
        for part in &mut parts {
            let cells = cells(workbook, &part.name)?;
            part.shape = (!cells.is_empty()).then(|| (rows(&cells).count(), span(&cells).len()));
        }
    }
    let index = choose(&parts, wanted, notes)?;
    Ok(parts.swap_remove(index).name)
}

/// The cells of a worksheet, row by row.
fn cells<'a>(workbook: &'a mut Workbook<'_>, name: &str) -> Parsed<Vec<Cell<'a>>> {
    let mut reader = workbook.worksheet_cells_reader(name).map_err(damaged)?;
    let mut cells = Vec::new();
    while let Some(found) = reader.next_cell_with_formula_metadata().map_err(damaged)? {
        let (row, column) = (found.pos.0 as usize, found.pos.1 as usize);
        let cell = Cell { row, column, value: found.value, is_formula: found.formula.is_some() };
        if cell.text().map_or(cell.is_formula || cell.value != DataRef::Empty, |text| !text.trim().is_empty()) {
            cells.push(cell);
        }
    }
    cells.sort_by_key(|cell| (cell.row, cell.column));
    match cells.windows(2).find(|pair| (pair[0].row, pair[0].column) == (pair[1].row, pair[1].column)) {
        Some(pair) => Err(pair[0].fault("is stored twice; the workbook is damaged")),
        None => Ok(cells),
    }
}

fn rows<'a, 'b>(cells: &'a [Cell<'b>]) -> impl Iterator<Item = &'a [Cell<'b>]> {
    cells.chunk_by(|a, b| a.row == b.row)
}

/// The columns from the first to the last that is used.
fn span(cells: &[Cell]) -> std::ops::Range<usize> {
    let columns = || cells.iter().map(|cell| cell.column);
    columns().min().unwrap_or(0)..columns().max().map_or(0, |last| last + 1)
}

fn as_text(cells: &[Cell], mark: Option<DecimalMark>) -> Parsed<String> {
    let columns = span(cells);
    limits::check_gaps(rows(cells).count() as u128 * columns.len() as u128, cells.len())?;
    let (mut text, mut line, mut follows_number) = (String::new(), 0, false);
    for row in rows(cells) {
        // In a single column, an empty row among the numbers is a missing value.
        let gap = if columns.len() == 1 && follows_number { "\"\"\n" } else { "\n" };
        text.extend((line..row[0].row).map(|_| gap));
        let mut column = columns.start;
        for cell in row {
            text.extend((column..cell.column).map(|_| ','));
            cell.write(&mut text, mark)?;
            column = cell.column;
        }
        text.extend((column + 1..columns.end).map(|_| ','));
        text.push('\n');
        (line, follows_number) = (row[0].row + 1, row[0].text().is_none());
    }
    Ok(text)
}

impl Cell<'_> {
    fn text(&self) -> Option<&str> {
        match &self.value {
            DataRef::SharedString(text) => Some(text),
            DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => Some(text),
            _ => None,
        }
    }

    /// An error that names the cell as a spreadsheet does.
    fn fault(&self, cause: &str) -> Fault {
        let (mut letters, mut rest) = (String::new(), self.column + 1);
        while rest > 0 {
            letters.insert(0, char::from(b'A' + ((rest - 1) % 26) as u8));
            rest = (rest - 1) / 26;
        }
        Fault::at(self.row + 1, format!("cell {letters}{} {cause}", self.row + 1))
    }

    /// Appends the cell as a field. `mark` is that of the numbers that are stored as text.
    fn write(&self, line: &mut String, mark: Option<DecimalMark>) -> Parsed<()> {
        // Writing to a string cannot fail.
        let _ = match &self.value {
            DataRef::Float(value) => match Number::from_f64(*value) {
                Ok(number) if mark == Some(DecimalMark::Comma) => {
                    write!(line, "\"{}\"", number.to_string().replace('.', ","))
                }
                Ok(number) => write!(line, "{number}"),
                Err(error) => return Err(self.fault(&error.to_string())),
            },
            DataRef::Int(value) => write!(line, "{value}"),
            DataRef::Bool(value) => write!(line, "{value}"),
            DataRef::DateTime(date) => write!(line, "{}", date_text(date)),
            DataRef::Error(CellErrorType::NA) => write!(line, "#N/A"),
            DataRef::Error(error) => {
                return Err(self.fault(&format!("holds the error {}", excerpt(&error.to_string()))));
            }
            DataRef::Empty => {
                return Err(self.fault("is a formula without a value; open the workbook in a spreadsheet and save it"));
            }
            _ => {
                let text = self.text().unwrap_or_default().trim();
                if mark.is_none() && delimited::has_doubtful_comma(text) {
                    return Err(self.fault(&format!(
                        "is the text {}, which may have a decimal mark or a thousands separator; \
                         pass --decimal point or --decimal comma",
                        excerpt(text)
                    )));
                }
                write!(line, "\"{}\"", text.replace('"', "\"\"").replace(['\r', '\n'], " "))
            }
        };
        Ok(())
    }
}

/// A date is stored as a count of days, but is not read as one: a spreadsheet makes a date of `1/3`.
fn date_text(date: &ExcelDateTime) -> String {
    const DAYS_TO_YEAR_10000: f64 = 2_958_466.0;
    if date.is_duration() || !(0.0..DAYS_TO_YEAR_10000).contains(&date.as_f64()) {
        return format!("{} days", date.as_f64());
    }
    match date.to_ymd_hms_milli() {
        (year, month, day, 0, 0, 0, _) => format!("{year}-{month:02}-{day:02}"),
        (year, month, day, hour, minute, second, _) => {
            format!("{year}-{month:02}-{day:02} {hour:02}:{minute:02}:{second:02}")
        }
    }
}
