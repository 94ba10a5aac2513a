//! Reads one cell as a number, in the spellings that people and spreadsheets use.

use problem_data::{Number, NumberError};

use crate::DecimalMark;

/// Why a cell gives no number.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Problem {
    /// Empty, or a word such as `NA`.
    Missing,
    Text,
    Complex,
    SpreadsheetError,
    /// A number, but with the other decimal mark.
    OtherMark,
    Unusable(NumberError),
}

/// How numbers are spelt in a file.
#[derive(Clone, Copy)]
pub(super) struct Spelling {
    pub(super) mark: DecimalMark,
    /// Whether a plain space may group thousands. Elsewhere it more likely separates two numbers.
    pub(super) groups_by_spaces: bool,
}

const MISSING: [&str; 11] = ["", "na", "n/a", "n.a.", "nan", "-nan", "<na>", "null", "#n/a", "?", "."];
const SPREADSHEET_ERRORS: [&str; 16] = [
    "#N/A", "#DIV/0", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#NULL!", "#SPILL!", "#CALC!", "#ERROR!", "#NV", "#WERT!",
    "#ZAHL!", "#BEZUG!", "#VALEUR!", "#NOMBRE!",
];

/// Whether the text begins with what a spreadsheet shows in place of a value.
pub(super) fn is_spreadsheet_error(text: &str) -> bool {
    // A column that is too narrow is copied as a run of hashes.
    let is_overflow = text.starts_with("###") && text.trim_start_matches('#').starts_with([',', ';', '\t']);
    is_overflow || SPREADSHEET_ERRORS.iter().any(|error| text.starts_with(error))
}

impl Spelling {
    pub(super) fn with_mark(self, mark: DecimalMark) -> Self {
        Self { mark, ..self }
    }

    #[inline]
    pub(super) fn read(self, text: &str) -> Result<Number, Problem> {
        if (self.mark == DecimalMark::Point || !text.contains('.'))
            && let Ok(number) = Number::parse(text.as_bytes())
        {
            return Ok(number);
        }
        self.read_unusual(text)
    }

    /// Whether the cell is meant as a number under either decimal mark, usable or not.
    pub(super) fn is_numeric(self, text: &str) -> bool {
        !matches!(self.read(text), Err(Problem::Text | Problem::Missing))
    }

    fn read_unusual(self, text: &str) -> Result<Number, Problem> {
        if MISSING.iter().any(|word| text.eq_ignore_ascii_case(word)) {
            return Err(Problem::Missing);
        }
        match self.respelt(text) {
            Err(NumberError::Malformed) => {}
            result => return result.map_err(Problem::Unusable),
        }
        let other = if self.mark == DecimalMark::Point { DecimalMark::Comma } else { DecimalMark::Point };
        match text {
            _ if text.eq_ignore_ascii_case("true") => Ok(Number::ONE),
            _ if text.eq_ignore_ascii_case("false") => Ok(Number::ZERO),
            _ if self.with_mark(other).respelt(text).is_ok() => Err(Problem::OtherMark),
            _ if is_spreadsheet_error(text) && !text.contains([',', ';', '\t', ' ', '|']) => {
                Err(Problem::SpreadsheetError)
            }
            _ if is_complex(text) => Err(Problem::Complex),
            _ => Err(Problem::Text),
        }
    }

    /// Brings the text into the spelling of [`Number::parse`].
    fn respelt(self, text: &str) -> Result<Number, NumberError> {
        let plain: String = text.chars().filter_map(plain_character).collect();
        let (sign, body) =
            match (plain.strip_prefix('(').and_then(|rest| rest.strip_suffix(')')), plain.strip_suffix('-')) {
                (Some(body), _) | (None, Some(body)) => ("-", body.trim()),
                _ => plain.split_at(usize::from(plain.starts_with(['+', '-']))),
            };
        if body == "∞" {
            return Err(NumberError::NotFinite);
        }
        let (mark, grouping) = if self.mark == DecimalMark::Point { ('.', ',') } else { (',', '.') };
        let is_separator = |c: char| c == grouping || c == '\'' || c == '\u{a0}' || (c == ' ' && self.groups_by_spaces);
        let (whole, rest) =
            body.split_at(body.find(|c: char| !c.is_ascii_digit() && !is_separator(c)).unwrap_or(body.len()));
        let groups: Vec<_> = whole.split(is_separator).collect();
        let is_grouped = || {
            let ends_well = rest.is_empty() || rest.starts_with(mark);
            let leads_well = (1..=3).contains(&groups[0].len()) && !groups[0].starts_with('0');
            ends_well && leads_well && groups[1..].iter().all(|group| group.len() == 3)
        };
        if (groups.len() > 1 && !is_grouped()) || rest.contains(grouping) || body.starts_with(['+', '-']) {
            return Err(NumberError::Malformed);
        }
        format!("{sign}{}{}", groups.concat(), rest.replace(mark, ".")).parse()
    }
}

/// Maps typographic and full-width forms to ASCII, and drops invisible characters.
fn plain_character(character: char) -> Option<char> {
    match character {
        '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{feff}' => None,
        '−' | '–' => Some('-'),
        '’' => Some('\''),
        '⁄' => Some('/'),
        '\u{202f}' | '\u{2009}' => Some('\u{a0}'),
        '！'..='～' => char::from_u32(character as u32 - 0xfee0),
        _ => Some(character),
    }
}

/// Recognises `1+2i` and `(1+2j)`. A bare `2i` could be a name.
fn is_complex(text: &str) -> bool {
    let Some(body) = text.trim_matches(['(', ')']).strip_suffix(['i', 'j']) else { return false };
    let is_number = |part: &str| part.replace(' ', "").parse::<f64>().is_ok();
    body.len() < 100 && body.match_indices(['+', '-']).any(|(at, _)| is_number(&body[..at]) && is_number(&body[at..]))
}
