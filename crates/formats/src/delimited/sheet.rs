//! The rows of data in a delimited text, and the messages about them.

use super::cell::{Problem, Spelling};
use super::dialect;
use super::layout::{self, Layout, Purpose};
use super::records::{Field, Record, Records};
use crate::error::{Fault, Parsed, excerpt};
use crate::{DecimalMark, Delimiter, ReadOptions};

/// A text whose dialect and layout are settled.
pub(super) struct Sheet<'a> {
    data: Records<'a>,
    pub(super) layout: Layout,
    pub(super) spelling: Spelling,
    /// The decimal mark that the cells or the delimiter point to.
    pub(super) shown_mark: Option<DecimalMark>,
}

/// One row of data, without its name.
pub(super) struct Row<'a> {
    pub(super) line: usize,
    pub(super) index: usize,
    pub(super) cells: &'a [Field<'a>],
}

/// What a pass over the rows found.
pub(super) struct Rows {
    pub(super) count: usize,
    pub(super) names: Option<Vec<String>>,
    pub(super) notes: Vec<String>,
}

/// Whether a row's first cell is what a spreadsheet calls its row of sums.
fn is_total(label: &str) -> bool {
    const LABELS: [&str; 9] =
        ["total", "totals", "grand total", "subtotal", "sum", "summe", "gesamt", "mean", "average"];
    LABELS.iter().any(|total| label.trim_end_matches(':').eq_ignore_ascii_case(total))
}

impl<'a> Sheet<'a> {
    pub(super) fn open(text: &'a str, options: &'a ReadOptions, purpose: Purpose) -> Parsed<Self> {
        let mut data = dialect::records(text, options);
        let mut layout = layout::detect(&data, options, purpose)?;
        for _ in 0..layout.leading_records {
            data.next(&mut Record::default())?;
        }
        let first = layout.margin + usize::from(layout.has_row_names);
        let mark = match options.decimal {
            None => dialect::detect_mark(&data, first, &mut layout.notes)?,
            given => given,
        };
        let spelling = dialect::spelling(data.delimiter).with_mark(mark.unwrap_or(DecimalMark::Point));
        let shown_mark = mark.or((data.delimiter == Some(Delimiter::Semicolon)).then_some(DecimalMark::Comma));
        Ok(Self { data, layout, spelling, shown_mark })
    }

    fn first_column(&self) -> usize {
        self.layout.margin + usize::from(self.layout.has_row_names)
    }

    pub(super) fn columns(&self) -> usize {
        self.layout.width - self.first_column()
    }

    /// Visits every row, after checking that it is as wide as the others.
    pub(super) fn for_each_row(&self, visit: &mut dyn FnMut(&Row) -> Parsed<()>) -> Parsed<Rows> {
        let Layout { margin, width, has_row_names, .. } = self.layout;
        let (mut records, mut record) = (self.data.clone(), Record::default());
        let mut rows = Rows { count: 0, names: has_row_names.then(Vec::new), notes: self.layout.notes.clone() };
        let mut total = None;
        while records.next(&mut record)? {
            if record.fields.len() < width || record.extent() > width {
                return Err(self.ragged_fault(&record, rows.count, records.rest().is_empty()));
            }
            if let Some(column) = (0..margin).find(|&column| !record.text(column).is_empty()) {
                return Err(Fault::at(
                    record.line,
                    format!("column {} has a value here, but is empty above", column + 1),
                ));
            }
            if let Some(names) = &mut rows.names {
                names.push(crate::writing::unguarded(record.text(margin)).to_owned());
            }
            visit(&Row { line: record.line, index: rows.count, cells: &record.fields[self.first_column()..width] })?;
            rows.count += 1;
            let label = record.text(margin);
            if total.is_none() && rows.count > 2 && is_total(label) {
                total = Some(format!(
                    "line {} ({}) is read as data; if it sums up other rows, remove it",
                    record.line,
                    excerpt(label)
                ));
            }
        }
        rows.notes.extend(total);
        if let Some(line) = records.doubtful_comment {
            rows.notes
                .push(format!("line {line} is skipped as a comment; if it is a row, put its first cell in quotes"));
        }
        Ok(rows)
    }

    fn ragged_fault(&self, record: &Record, index: usize, is_last: bool) -> Fault {
        let Layout { margin, width, .. } = self.layout;
        let found = if record.extent() > width { record.extent() } else { record.fields.len() }.saturating_sub(margin);
        let (line, expected) = (record.line, width - margin);
        let mut cause = format!("the rows are ragged: this one has {found} cells, and others have {expected}");
        if self.data.delimiter == Some(Delimiter::Comma) && found.max(expected) == 2 {
            cause += "; if the commas are decimal marks, pass --decimal comma";
        } else if index == 0 && self.layout.names.is_none() {
            cause += &format!("; if this is a title or a size line, pass --skip-lines {line}");
        } else if is_last && found < expected {
            cause += "; the file may be truncated, or end in a remark";
        }
        Fault::at(line, cause)
    }

    /// A column's number, with its name if it has one.
    pub(super) fn describe_column(&self, column: usize) -> String {
        let name = self.layout.names.as_ref().map(|names| format!(" ({})", excerpt(&names[column])));
        format!("column {}{}", column + 1, name.unwrap_or_default())
    }

    pub(super) fn cell_fault(&self, row: &Row, column: usize, problem: Problem) -> Fault {
        let text = &row.cells[column].text;
        let shown = if text.is_empty() { "the cell".into() } else { excerpt(text) };
        let cause = match problem {
            Problem::Missing if text.is_empty() => "is empty".into(),
            Problem::Missing => "is NaN or a missing value".into(),
            Problem::Text => "is not a number".into(),
            Problem::Complex => "is complex; only real matrices are supported".into(),
            Problem::SpreadsheetError => "is a spreadsheet's error value".into(),
            Problem::Unusable(error) => error.to_string(),
            Problem::OtherMark if self.spelling.mark == DecimalMark::Point => {
                "has a decimal comma, but the file is read with decimal points (--decimal)".into()
            }
            Problem::OtherMark => "has a decimal point, but the file is read with decimal commas (--decimal)".into(),
        };
        let (line, place) = (row.line, self.describe_column(column));
        Fault::at(line, format!("{shown} in row {}, {place} {cause}{}", row.index + 1, self.hint(row, column, problem)))
    }

    /// The option that may mend a bad cell.
    fn hint(&self, row: &Row, column: usize, problem: Problem) -> String {
        let is_empty = row.cells[column].text.is_empty();
        let has_words = row.cells.iter().any(|cell| self.spelling.read(&cell.text) == Err(Problem::Text));
        let has_numbers = row.cells.iter().any(|cell| self.spelling.is_numeric(&cell.text));
        let may_be_name = column == 0 && problem == Problem::Text && !self.layout.has_row_names && self.columns() > 1;
        match (row.index, &self.layout.names) {
            (0, Some(_)) if has_words && !has_numbers => format!(
                "; if this line holds the column names, pass --skip-lines {}; if it holds units, remove it",
                row.line - 1
            ),
            (0, Some(_)) if is_empty && self.columns() == 1 => {
                format!("; if it only sets off a title, pass --skip-lines {}", row.line)
            }
            (0, None) if may_be_name => {
                "; pass --header yes if this line is a header, or --row-names yes if this column holds names".into()
            }
            (0, None) if has_words || (is_empty && column == 0) => {
                "; if this line is a header, pass --header yes".into()
            }
            _ if may_be_name => "; if this column holds row names, pass --row-names yes".into(),
            _ if is_empty && self.data.delimiter == Some(Delimiter::Tab) => {
                "; if several tabs only align the columns, pass --delimiter space".into()
            }
            _ => String::new(),
        }
    }
}
