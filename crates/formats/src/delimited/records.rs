//! Cuts text into records of fields.
//!
//! The `csv` crate does not serve here: telling a header from data needs to know which fields were
//! quoted and where blank and comment lines stood, runs of spaces must separate too, and a quote
//! that is never closed must be an error.

use std::borrow::Cow;

use super::cell::is_spreadsheet_error;
use crate::Delimiter;
use crate::error::{Fault, Parsed};

#[derive(Clone, Debug, Default)]
pub(super) struct Field<'a> {
    /// Without quotes and surrounding blanks.
    pub(super) text: Cow<'a, str>,
    pub(super) is_quoted: bool,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Record<'a> {
    pub(super) line: usize,
    pub(super) fields: Vec<Field<'a>>,
    pub(super) follows_blank_line: bool,
    /// The comment on the line just above, without its marker.
    pub(super) comment: Option<&'a str>,
}

impl Record<'_> {
    /// The number of fields up to the last that is not empty.
    pub(super) fn extent(&self) -> usize {
        self.fields.iter().rposition(|field| !field.text.is_empty()).map_or(0, |last| last + 1)
    }

    /// A field's text; empty beyond the end.
    pub(super) fn text(&self, index: usize) -> &str {
        self.fields.get(index).map_or("", |field| &field.text)
    }
}

/// The records of a text, without blank lines, lines of bare delimiters, and comments.
#[derive(Clone)]
pub(super) struct Records<'a> {
    rest: &'a str,
    line: usize,
    /// `None` makes each line one field.
    pub(super) delimiter: Option<Delimiter>,
    /// The first comment that looks like a row whose name begins with the comment marker.
    pub(super) doubtful_comment: Option<usize>,
}

impl<'a> Records<'a> {
    pub(super) fn new(text: &'a str, delimiter: Option<Delimiter>) -> Self {
        Self { rest: text, line: 1, delimiter, doubtful_comment: None }
    }

    pub(super) fn rest(&self) -> &'a str {
        self.rest
    }

    /// Takes the rest of the line.
    pub(super) fn take_line(&mut self) -> &'a str {
        let line;
        (line, self.rest) = self.rest.split_once('\n').unwrap_or((self.rest, ""));
        self.line += 1;
        line
    }

    /// Up to `count` further records, fewer if they are very long.
    pub(super) fn sample(&self, count: usize) -> Parsed<Vec<Record<'a>>> {
        const ENOUGH_RECORDS: usize = 8;
        const ENOUGH_BYTES: usize = 1 << 17;
        let (mut records, mut record, mut sample) = (self.clone(), Record::default(), Vec::new());
        while sample.len() < count && records.next(&mut record)? {
            sample.push(std::mem::take(&mut record));
            if sample.len() >= ENOUGH_RECORDS && self.rest.len() - records.rest.len() > ENOUGH_BYTES {
                break;
            }
        }
        Ok(sample)
    }

    /// Fills `record` with the next record, and tells whether there was one.
    pub(super) fn next(&mut self, record: &mut Record<'a>) -> Parsed<bool> {
        (record.follows_blank_line, record.comment) = (false, None);
        while !self.rest.is_empty() {
            if let Some(comment) = self.take_comment() {
                record.comment = Some(comment);
                continue;
            }
            record.line = self.line;
            record.fields.clear();
            while self.take_field(&mut record.fields)? {}
            // pandas writes a missing value in a single column as "".
            let is_missing_value = matches!(&record.fields[..], [field] if field.is_quoted);
            if (record.extent() > 0 || is_missing_value) && !self.is_markdown_rule(record) {
                return Ok(true);
            }
            (record.follows_blank_line, record.comment) = (record.extent() == 0, None);
        }
        Ok(false)
    }

    fn is_markdown_rule(&self, record: &Record) -> bool {
        let is_rule = |field: &Field| field.text.len() != 1 && field.text.chars().all(|c| "-:".contains(c));
        self.delimiter == Some(Delimiter::Pipe) && record.fields.iter().all(is_rule)
    }

    fn take_comment(&mut self) -> Option<&'a str> {
        let start = self.rest.trim_start_matches([' ', '\t']);
        if !(start.starts_with(['#', '%']) || start.starts_with("//")) || is_spreadsheet_error(start) {
            return None;
        }
        // `#` alone is a common name for a column of row numbers.
        let after_marker = start.as_bytes().get(1).copied();
        if after_marker.is_some() && after_marker == self.separator() && self.delimiter != Some(Delimiter::Tab) {
            return None;
        }
        let number = self.line;
        let comment = self.take_line().trim().trim_start_matches(['#', '%', '/']);
        if comment.starts_with(char::is_alphanumeric) && comment.ends_with(|c: char| c.is_ascii_digit()) {
            let is_split = self.separator().is_some_and(|separator| comment.as_bytes().contains(&separator));
            self.doubtful_comment = self.doubtful_comment.or(is_split.then_some(number));
        }
        Some(comment)
    }

    /// The delimiter, if it is one character.
    fn separator(&self) -> Option<u8> {
        match self.delimiter? {
            Delimiter::Comma => Some(b','),
            Delimiter::Semicolon => Some(b';'),
            Delimiter::Tab => Some(b'\t'),
            Delimiter::Pipe => Some(b'|'),
            Delimiter::Space => None,
        }
    }

    #[inline]
    fn skip_blanks(&mut self) {
        let tab_separates = self.delimiter == Some(Delimiter::Tab);
        let is_blank = |byte: &u8| matches!(byte, b' ' | b'\r') || (*byte == b'\t' && !tab_separates);
        self.rest = &self.rest[self.rest.bytes().take_while(is_blank).count()..];
    }

    /// Appends a field, and tells whether the record goes on.
    #[inline]
    fn take_field(&mut self, fields: &mut Vec<Field<'a>>) -> Parsed<bool> {
        self.skip_blanks();
        let by_spaces = self.delimiter == Some(Delimiter::Space);
        let ends = if by_spaces { [b' ', b'\t'] } else { [self.separator().unwrap_or(b'\n'); 2] };
        let quoted = if self.rest.starts_with('"') { Some(self.take_quoted()?) } else { None };
        let end = self.rest.bytes().position(|byte| byte == b'\n' || byte == ends[0] || byte == ends[1]);
        let bare;
        (bare, self.rest) = self.rest.split_at(end.unwrap_or(self.rest.len()));
        fields.push(match (quoted, bare.trim()) {
            (None, bare) => Field { text: bare.into(), is_quoted: false },
            (Some(text), "") => Field { text, is_quoted: true },
            (Some(text), _) => Field { text: format!("\"{text}\"{}", bare.trim_end()).into(), is_quoted: false },
        });
        if by_spaces {
            self.skip_blanks();
        }
        let has_remark = by_spaces && (self.rest.starts_with("# ") || self.rest.starts_with("% "));
        if self.rest.is_empty() || self.rest.starts_with('\n') || has_remark {
            self.take_line();
            return Ok(false);
        }
        self.rest = &self.rest[usize::from(!by_spaces)..];
        Ok(true)
    }

    fn take_quoted(&mut self) -> Parsed<Cow<'a, str>> {
        let body = &self.rest[1..];
        let mut end = 0;
        loop {
            let unclosed = || Fault::at(self.line, "a quote is never closed; the file may be truncated");
            end += body[end..].find('"').ok_or_else(unclosed)?;
            if !body[end + 1..].starts_with('"') {
                break;
            }
            end += 2;
        }
        self.rest = &body[end + 1..];
        self.line += body[..end].matches('\n').count();
        let text = body[..end].trim();
        Ok(if text.contains('"') { text.replace("\"\"", "\"").into() } else { text.into() })
    }
}
