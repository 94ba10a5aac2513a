//! Finds the delimiter and the decimal mark.

use super::cell::Spelling;
use super::records::{Record, Records};
use crate::error::{Fault, Parsed, excerpt};
use crate::{DecimalMark, Delimiter, ReadOptions};

const SAMPLE_RECORDS: usize = 50;

/// The records of the text, after any skipped lines and Excel's `sep=` line.
pub(super) fn records<'a>(text: &'a str, options: &ReadOptions) -> Records<'a> {
    let mut records = Records::new(text, None);
    for _ in 0..options.skip_lines.unwrap_or(0).min(text.len()) {
        records.take_line();
    }
    let first_line = records.clone().take_line().trim_matches(['"', '\r']).to_lowercase();
    let declared = first_line.strip_prefix("sep=").and_then(|rest| rest.get(..1)?.parse().ok());
    if declared.is_some() {
        records.take_line();
    }
    records.delimiter = options.delimiter.or(declared).or_else(|| detect_delimiter(&records, options.decimal));
    records
}

pub(super) fn spelling(delimiter: Option<Delimiter>) -> Spelling {
    Spelling { mark: DecimalMark::Point, groups_by_spaces: delimiter == Some(Delimiter::Semicolon) }
}

/// The delimiter that puts the most digits into cells that are numbers. Among equals the earlier
/// wins, so `1,2` is two cells.
fn detect_delimiter(records: &Records, decimal: Option<DecimalMark>) -> Option<Delimiter> {
    use Delimiter::{Comma, Pipe, Semicolon, Space, Tab};
    let score = |&delimiter: &Option<Delimiter>| {
        let mut candidate = records.clone();
        candidate.delimiter = delimiter;
        // A quote that is never closed must not hand the choice to a delimiter that overlooks it.
        let unquoted;
        let sample = match candidate.sample(SAMPLE_RECORDS) {
            Ok(sample) => sample,
            Err(_) => {
                let lines = records.rest().split_inclusive('\n').take(SAMPLE_RECORDS);
                unquoted = lines.map(|line| line.replace('"', "")).collect::<String>();
                Records::new(&unquoted, delimiter).sample(SAMPLE_RECORDS).unwrap_or_default()
            }
        };
        let split = sample.iter().filter(|record| delimiter.is_none() || record.fields.len() > 1);
        let fields = || split.clone().flat_map(|record| &record.fields);
        // Where commas are decimal marks they can only also be delimiters between quoted cells.
        let has_quoted_number = || fields().any(|field| field.is_quoted && field.text.contains(','));
        if delimiter == Some(Comma) && decimal == Some(DecimalMark::Comma) && !has_quoted_number() {
            return (0, false);
        }
        let numbers = fields().filter(|field| spelling(delimiter).is_numeric(&field.text));
        let digits = numbers.map(|field| field.text.chars().filter(|c| c.is_alphanumeric()).count()).sum::<usize>();
        (digits, split.count() * 2 > sample.len())
    };
    let candidates = [Some(Tab), Some(Semicolon), Some(Pipe), Some(Comma), Some(Space), None];
    candidates.into_iter().rev().max_by_key(score).flatten()
}

/// The decimal mark that the data shows, or `None` if no cell depends on it.
///
/// `1.234` and `1,234` read both ways and show nothing. If they are all there is, a point is a
/// decimal point unless semicolons suggest a country where it is not, and a comma is refused.
pub(super) fn detect_mark(data: &Records, first: usize, notes: &mut Vec<String>) -> Parsed<Option<DecimalMark>> {
    let (text, delimiter) = (data.rest(), data.delimiter);
    let may_hold_commas = text.contains(if delimiter == Some(Delimiter::Comma) { '"' } else { ',' });
    let point_is_usual = !matches!(delimiter, Some(Delimiter::Semicolon | Delimiter::Tab));
    if !may_hold_commas && (point_is_usual || !text.contains('.')) {
        return Ok(None);
    }
    let (mut records, mut record) = (data.clone(), Record::default());
    let mut doubtful: Option<(usize, String)> = None;
    let mut has_whole_number = false;
    while records.next(&mut record)? {
        for text in record.fields.iter().skip(first).map(|field| &*field.text) {
            if !text.contains(['.', ',']) {
                has_whole_number |= text.starts_with(|c: char| c.is_ascii_digit());
                continue;
            }
            let reads = |mark| spelling(delimiter).with_mark(mark).read(text).is_ok();
            match (reads(DecimalMark::Point), reads(DecimalMark::Comma)) {
                (true, false) => return Ok(Some(DecimalMark::Point)),
                (false, true) => return Ok(Some(DecimalMark::Comma)),
                (true, true) if doubtful.as_ref().is_none_or(|(_, old)| text.contains(',') && !old.contains(',')) => {
                    doubtful = Some((record.line, text.into()));
                }
                _ => {}
            }
        }
    }
    let Some((line, text)) = doubtful else { return Ok(None) };
    let shown = excerpt(&text);
    if text.contains(',') || delimiter == Some(Delimiter::Semicolon) {
        let cause = "may have a decimal mark or a thousands separator; pass --decimal point or --decimal comma";
        return Err(Fault::at(line, format!("{shown} {cause}")));
    }
    if has_whole_number && !point_is_usual {
        notes.push(format!(
            "{shown} on line {line} is read as a decimal; if points group thousands, pass --decimal comma"
        ));
    }
    Ok(None)
}
