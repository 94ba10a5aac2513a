//! Tells titles, the header and row names from the data, by the first records of a file.

use std::collections::BTreeMap;

use super::cell::{Problem, Spelling};
use super::dialect;
use super::records::{Record, Records};
use crate::error::{Fault, Parsed, excerpt};
use crate::{Delimiter, ReadOptions};

const SAMPLE_RECORDS: usize = 200;
/// Headers that R and pandas give to a column of row names.
const ROW_NAME_LABELS: [&str; 5] = ["", "row_names", "rownames", "row.names", "unnamed: 0"];
/// Headers of a column that may only number the rows.
const NUMBERING_LABELS: [&str; 9] = ["#", "id", "index", "idx", "row", "no", "no.", "nr", "obs"];

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Purpose {
    /// Every cell must be a number.
    Matrix,
    /// Columns may hold text, and cells may be missing.
    Table,
}

/// Where the data stands in the records.
pub(super) struct Layout {
    /// The number of records above the data.
    pub(super) leading_records: usize,
    /// The number of empty columns on the left.
    pub(super) margin: usize,
    /// The number of fields in a row, with margin and row name.
    pub(super) width: usize,
    pub(super) has_row_names: bool,
    /// The names of the data columns.
    pub(super) names: Option<Vec<String>>,
    pub(super) notes: Vec<String>,
}

struct Survey<'a> {
    sample: Vec<Record<'a>>,
    delimiter: Option<Delimiter>,
    spelling: Spelling,
    options: &'a ReadOptions,
    purpose: Purpose,
    /// A record of data that shows the width.
    typical: usize,
    margin: usize,
    width: usize,
}

pub(super) fn detect<'a>(records: &Records<'a>, options: &'a ReadOptions, purpose: Purpose) -> Parsed<Layout> {
    let mut survey = Survey::new(records, options, purpose)?;
    let mut notes = Vec::new();
    let (header, start) = survey.find_header(&mut notes)?;
    if start == survey.sample.len() {
        return Err(Fault::new("there is text or a header, but no row of numbers below it"));
    }
    if let Some(title) = survey.sample[..start].first().filter(|_| header != Some(0)) {
        let text: Vec<_> = title.fields.iter().map(|field| &*field.text).collect();
        let (line, text) = (title.line, excerpt(text.join(" ").trim()));
        let count = start - usize::from(header.is_some());
        let more = if count > 1 { format!(", with {} more below it", count - 1) } else { String::new() };
        notes.push(format!("line {line} ({text}) is skipped as a title{more}"));
    }
    let lacks_corner = header.is_some_and(|header| survey.lacks_corner(header));
    let has_row_names = survey.find_row_names(header, start, &mut notes)?;
    let first = survey.margin + usize::from(has_row_names);
    if first >= survey.width {
        return Err(Fault::at(survey.sample[start].line, "there are row names but no numbers; try --delimiter"));
    }
    let names = match header {
        Some(header) => Some(names(&survey.sample[header], first - usize::from(lacks_corner), survey.width - first)),
        None => survey.commented_names(start).filter(|_| !has_row_names && options.header.is_none()),
    };
    let Survey { margin, width, .. } = survey;
    Ok(Layout { leading_records: start, margin, width, has_row_names, names, notes })
}

/// `count` names from field `first` on; an empty one becomes the column's number.
fn names(header: &Record, first: usize, count: usize) -> Vec<String> {
    let name = |index: usize| match header.text(first + index) {
        "" => (index + 1).to_string(),
        name => crate::writing::unguarded(name).to_owned(),
    };
    (0..count).map(name).collect()
}

/// Whether the texts are `first`, `first + 1` and so on, written as plain integers.
fn counts_from<'a>(first: usize, texts: impl Iterator<Item = &'a str>) -> bool {
    texts.zip(first..).all(|(text, expected)| text == expected.to_string())
}

impl<'a> Survey<'a> {
    fn new(records: &Records<'a>, options: &'a ReadOptions, purpose: Purpose) -> Parsed<Self> {
        let sample = records.sample(SAMPLE_RECORDS)?;
        if sample.is_empty() {
            return Err(Fault::new("the file is empty apart from comments, separators and skipped lines"));
        }
        let (delimiter, spelling) = (records.delimiter, dialect::spelling(records.delimiter));
        let mut by_extent = BTreeMap::new();
        for (index, record) in sample.iter().enumerate() {
            let numbers = record.fields.iter().filter(|field| spelling.is_numeric(&field.text)).count();
            let (rows_of_numbers, rows, last) = by_extent.entry(record.extent()).or_insert((0, 0, 0));
            *rows_of_numbers += usize::from(numbers > 0) + usize::from(numbers > 0 && numbers + 1 >= record.extent());
            (*rows, *last) = (*rows + 1, index);
        }
        let typical = by_extent.values().max().map_or(0, |&(_, _, last)| last);
        // Where most rows lack their last value, a like row that has it shows the width.
        let form = |record: &Record| (record.fields.len(), spelling.is_numeric(record.text(0)));
        let is_fuller = |&index: &usize| {
            let (record, extent) = (&sample[index], sample[index].extent());
            let is_alike = form(record) == form(&sample[typical]);
            is_alike && extent > sample[typical].extent() && spelling.is_numeric(record.text(extent - 1))
        };
        let typical =
            (0..sample.len()).filter(is_fuller).max_by_key(|&index| sample[index].extent()).unwrap_or(typical);
        let width = sample[typical].extent().max(1);
        // A title that a blank line sets off may stand to the left of the table.
        let is_title = |record: &&Record| record.extent() == 1 && spelling.read(record.text(0)) == Err(Problem::Text);
        let titles = sample.iter().take_while(is_title).count();
        let body = sample.get(titles..).filter(|rest| rest.first().is_some_and(|first| first.follows_blank_line));
        let is_empty = |column: usize| body.unwrap_or(&sample).iter().all(|record| record.text(column).is_empty());
        let margin = (0..width - 1).take_while(|&column| is_empty(column)).count();
        Ok(Self { sample, delimiter, spelling, options, purpose, typical, margin, width })
    }

    fn texts(&self, record: usize, first: usize) -> impl Iterator<Item = &str> + Clone {
        let record = &self.sample[record];
        (first..record.extent()).map(|index| record.text(index))
    }

    fn is_text(&self, text: &str) -> bool {
        self.spelling.read(text) == Err(Problem::Text)
    }

    fn has_numbers(&self, record: usize) -> bool {
        self.texts(record, 0).any(|text| self.spelling.is_numeric(text))
    }

    fn is_all_words(&self, record: usize) -> bool {
        !self.has_numbers(record) && self.texts(record, 0).any(|text| self.is_text(text))
    }

    fn blank_line_follows(&self, record: usize) -> bool {
        self.sample.get(record + 1).is_some_and(|next| next.follows_blank_line)
    }

    fn first_column(&self, start: usize) -> impl Iterator<Item = &str> + Clone {
        self.sample[start..].iter().map(|record| record.text(self.margin))
    }

    /// Whether a record such as `Samples, 20` is a remark and not a short row with a name.
    fn is_remark(&self, record: usize) -> bool {
        let begins_with_text = |record: usize| self.is_text(self.sample[record].text(self.margin));
        let next_full = (record..self.sample.len()).find(|&next| self.sample[next].extent() == self.width);
        let is_set_apart = next_full.is_some_and(|full| {
            self.is_all_words(full) || (record..full).any(|between| self.blank_line_follows(between))
        });
        let is_prose = self.delimiter == Some(Delimiter::Space) && !begins_with_text(self.typical);
        let is_odd = self.sample[record].extent() != self.width;
        begins_with_text(record) && (is_set_apart && is_odd || is_prose && (is_odd || self.blank_line_follows(record)))
    }

    /// Whether a header is one name short because the row names have none, as R writes it.
    fn lacks_corner(&self, header: usize) -> bool {
        let record = &self.sample[header];
        let first = &self.sample[self.typical].fields[self.margin];
        let is_named = self.options.row_names.unwrap_or_else(|| {
            self.is_text(&first.text)
                || (first.is_quoted && !self.sample[self.typical].fields[self.width - 1].is_quoted)
        });
        let is_short =
            record.extent() + 1 == self.width && record.fields.len() < self.sample[self.typical].fields.len();
        let has_values = self.width > self.margin + 1;
        is_short && is_named && has_values && !self.blank_line_follows(header)
    }

    /// The width of the table if this record were its header: a named column may be empty below.
    fn spanned_width(&self, record: usize) -> Option<usize> {
        let extent = self.sample[record].extent();
        let is_filled = self.texts(record, self.margin + 1).all(|text| !text.is_empty());
        let spans = (self.width..=self.sample[self.typical].fields.len()).contains(&extent);
        (is_filled && (spans || self.lacks_corner(record))).then_some(extent.max(self.width))
    }

    /// The header, if any, and the first record of data.
    fn find_header(&mut self, notes: &mut Vec<String>) -> Parsed<(Option<usize>, usize)> {
        if self.options.header == Some(false) {
            return Ok((None, 0));
        }
        let count = self.sample.len();
        // In a single column, the blank line between a title and the header is saved as "".
        let is_gap =
            |record: usize| self.sample[record].extent() == 0 && record + 1 < count && self.is_all_words(record + 1);
        let first_numbers =
            (0..count).find(|&record| !self.is_all_words(record) && !self.is_remark(record) && !is_gap(record));
        // Without any number, the second record is reported as the first bad row.
        let start = first_numbers.unwrap_or(1);
        let spanning: Vec<_> = (0..start).filter(|&record| self.spanned_width(record).is_some()).collect();
        let is_single_column = self.width == self.margin + 1;
        let attached = spanning.iter().find(|&&record| !is_single_column && !self.blank_line_follows(record));
        if let Some(&header) = attached.or(spanning.last()) {
            self.width = self.spanned_width(header).unwrap_or(self.width);
            return Ok((Some(header), header + 1));
        }
        if start < count && self.is_numeric_header(start, notes)? {
            self.width = self.spanned_width(start).unwrap_or(self.width);
            return Ok((Some(start), start + 1));
        }
        let Some(above) = start.checked_sub(1).filter(|&above| !self.blank_line_follows(above)) else {
            return Ok((None, start));
        };
        let (record, width) = (&self.sample[above], self.width - self.margin);
        let named = self.texts(above, 0).filter(|text| !text.is_empty()).count();
        if named > 1 && record.extent() == self.width {
            return Ok((Some(above), start));
        }
        if named > 1 && (self.delimiter != Some(Delimiter::Space) || named + 1 == width) {
            let hint = if named + 1 == width { "--row-names yes if the rows begin with names, or " } else { "" };
            let line = record.line;
            return Err(Fault::at(
                line,
                format!(
                    "there are {named} names, but the rows have {width} cells; pass {hint}--skip-lines {line} if this is a title"
                ),
            ));
        }
        Ok((None, start))
    }

    /// Whether a record that holds numbers is a header all the same.
    fn is_numeric_header(&self, record: usize, notes: &mut Vec<String>) -> Parsed<bool> {
        let next = record + 1;
        if self.options.header.is_some() || next == self.sample.len() {
            return Ok(self.options.header == Some(true));
        }
        let (line, corner) = (self.sample[record].line, self.sample[record].text(self.margin));
        let rest = self.texts(record, self.margin + 1);
        let rows_are_named = self.first_column(next).all(|text| self.is_text(text));
        if corner.is_empty() && rest.clone().next().is_some() {
            let rows_are_numbered = (0..=1).any(|first| counts_from(first, self.first_column(next)));
            let columns_are_numbered = counts_from(0, rest.clone()) || counts_from(1, rest.clone());
            if rows_are_named || (rows_are_numbered && columns_are_numbered) || counts_from(0, rest.clone()) {
                return Ok(true);
            }
        }
        let names_a_number = |column: usize| {
            let mut below = self.sample[next..].iter().map(|row| row.text(column));
            self.is_text(self.sample[record].text(column)) && below.any(|text| self.spelling.is_numeric(text))
        };
        if self.purpose == Purpose::Table && (self.margin..self.width).any(names_a_number) {
            return Ok(true);
        }
        let ambiguous = |what: &str| {
            Err(Fault::at(
                line,
                format!("the first row {what}, and may be a header or data; pass --header yes or --header no"),
            ))
        };
        let stem = |text: &str| text.replace(|c: char| c.is_ascii_digit(), "");
        if rows_are_named && self.is_text(corner) && stem(corner) != stem(self.sample[next].text(self.margin)) {
            let years: Vec<u64> = rest.clone().map_while(|text| text.parse().ok()).collect();
            let is_telling = years.len() > 3 || (years.len() > 1 && years[0] >= 1000);
            if is_telling && years.len() == rest.count() && years.is_sorted_by(|a, b| a < b) {
                return ambiguous("holds ascending whole numbers");
            }
        }
        let (all, count) = (self.texts(record, self.margin), self.width - self.margin);
        let has_decimals = self.texts(next, 0).all(|text| text.contains(['.', ',']));
        let is_pandas_header = count > 1 && counts_from(0, all.clone());
        if is_pandas_header && (has_decimals || count > 4) {
            return ambiguous("counts 0, 1, ... as pandas names columns");
        }
        if count > 2 && (is_pandas_header || (has_decimals && counts_from(1, all))) {
            notes.push(format!("line {line} is read as data; if it numbers the columns, pass --header yes"));
        }
        Ok(false)
    }

    fn find_row_names(&self, header: Option<usize>, start: usize, notes: &mut Vec<String>) -> Parsed<bool> {
        if let Some(given) = self.options.row_names {
            return Ok(given);
        }
        if self.width == self.margin + 1 {
            return Ok(false);
        }
        let label = header.map(|header| self.sample[header].text(self.margin).to_lowercase());
        let is_labelled = |labels: &[&str]| label.as_deref().is_some_and(|label| labels.contains(&label));
        let column = self.first_column(start);
        let is_whole = column.clone().all(|text| text.parse::<u64>().is_ok() || !self.spelling.is_numeric(text));
        if header.is_some_and(|header| self.lacks_corner(header)) {
            return Ok(true);
        }
        let line = self.sample[header.unwrap_or(start)].line;
        let choice = "may hold row names or data; pass --row-names yes or --row-names no";
        if is_labelled(&ROW_NAME_LABELS) {
            let mut names: Vec<_> = column.clone().collect();
            names.sort_unstable();
            let repeats = names.windows(2).any(|pair| pair[0] == pair[1] && self.spelling.is_numeric(pair[0]));
            if !is_whole || repeats {
                return Err(Fault::at(line, format!("the first column has no name and {choice}")));
            }
            return Ok(true);
        }
        if is_labelled(&NUMBERING_LABELS) && (0..=1).any(|first| counts_from(first, column.clone())) {
            if self.purpose == Purpose::Matrix {
                return Err(Fault::at(line, format!("the first column counts the rows and {choice}")));
            }
            notes.push("the first column counts the rows; pass --row-names yes to leave it out".into());
            return Ok(false);
        }
        // A name begins with a letter; `5%` and `$5` are numbers in a spelling that is refused.
        let words = column.clone().filter(|text| text.starts_with(char::is_alphabetic)).count();
        let is_named = words * 2 > column.clone().count() && column.clone().all(|text| self.is_text(text));
        if is_named && self.purpose == Purpose::Matrix {
            notes.push("the first column is read as row names".into());
            return Ok(true);
        }
        Ok(false)
    }

    /// The header that `numpy.savetxt` writes as a comment.
    fn commented_names(&self, start: usize) -> Option<Vec<String>> {
        let delimiter = self.delimiter.filter(|&delimiter| delimiter != Delimiter::Space)?;
        let header = Records::new(self.sample[start].comment?, Some(delimiter)).sample(1).ok()?.pop()?;
        let is_header = header.extent() == self.width && header.fields.iter().all(|field| self.is_text(&field.text));
        is_header.then(|| names(&header, self.margin, self.width - self.margin))
    }
}
