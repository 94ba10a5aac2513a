//! The words of a Matrix Market file.

use problem_data::Number;

use crate::error::{Fault, Parsed, excerpt};
use crate::text::fortran_number;

/// The number of bytes before the first blank or control character, searched eight at a time.
#[inline]
fn word_length(bytes: &[u8]) -> usize {
    const ONES: u64 = u64::MAX / 0xff;
    let (groups, rest) = bytes.as_chunks::<8>();
    for (index, &group) in groups.iter().enumerate() {
        // Subtracting 0x21 turns on the top bit of a byte below it. A borrow only spoils later bytes.
        let group = u64::from_le_bytes(group);
        let blanks = group.wrapping_sub(ONES * 0x21) & !group & (ONES * 0x80);
        if blanks != 0 {
            return index * 8 + blanks.trailing_zeros() as usize / 8;
        }
    }
    groups.len() * 8 + rest.iter().take_while(|&&byte| byte > b' ').count()
}

/// Walks over the words of the file in one pass; this is the reader's inner loop.
pub(super) struct Scanner<'a> {
    pub(super) rest: &'a [u8],
    line: usize,
}

impl<'a> Scanner<'a> {
    pub(super) fn new(text: &'a str) -> Self {
        Self { rest: text.as_bytes(), line: 1 }
    }

    pub(super) fn fault(&self, cause: impl Into<String>) -> Fault {
        Fault::at(self.line, cause)
    }

    /// Moves past blank and comment lines, and tells whether a word follows.
    #[inline]
    pub(super) fn next_line(&mut self) -> bool {
        loop {
            match self.rest {
                [] => return false,
                [b'%' | b'#', ..] => {
                    let end = self.rest.iter().position(|&byte| byte == b'\n');
                    self.rest = &self.rest[end.unwrap_or(self.rest.len())..];
                }
                [byte @ ..=b' ', rest @ ..] => {
                    self.line += usize::from(*byte == b'\n');
                    self.rest = rest;
                }
                _ => return true,
            }
        }
    }

    #[inline]
    fn at_line_end(&mut self) -> bool {
        while let [b' ' | b'\t' | b'\r', rest @ ..] = self.rest {
            self.rest = rest;
        }
        matches!(self.rest, [] | [b'\n' | b'%' | b'#', ..])
    }

    #[inline(always)]
    fn word(&mut self, what: &str) -> Parsed<&'a [u8]> {
        if self.at_line_end() {
            let cause = if self.rest.is_empty() { "the file is truncated" } else { "the line ends" };
            return Err(self.fault(format!("{cause} before the {what}")));
        }
        let word;
        (word, self.rest) = self.rest.split_at(word_length(self.rest));
        Ok(word)
    }

    #[inline(always)]
    pub(super) fn count(&mut self, what: &str) -> Parsed<usize> {
        self.at_line_end();
        let (mut value, mut length) = (0usize, 0);
        while let Some(digit @ b'0'..=b'9') = self.rest.get(length) {
            value = value.wrapping_mul(10).wrapping_add(usize::from(digit - b'0'));
            length += 1;
        }
        if (1..=9).contains(&length) && self.rest.get(length).is_none_or(|&byte| byte <= b' ') {
            self.rest = &self.rest[length..];
            return Ok(value);
        }
        self.unusual_count(what)
    }

    /// A long count, or one such as `1.0e+00` that was printed as a float.
    #[cold]
    fn unusual_count(&mut self, what: &str) -> Parsed<usize> {
        let word = self.word(what)?;
        let value = Number::parse(word).ok().map(|number| number.to_rational()).filter(|value| value.is_int());
        value
            .and_then(|value| value.numerator().try_into().ok())
            .ok_or_else(|| self.fault(format!("{} is not a valid {what}", excerpt(&String::from_utf8_lossy(word)))))
    }

    #[inline(always)]
    pub(super) fn index(&mut self, what: &str, size: usize) -> Parsed<usize> {
        match self.count(what)? {
            0 => Err(self.fault(format!("the {what} 0 is out of range: Matrix Market counts from 1"))),
            index if index > size => Err(self.fault(format!("the {what} {index} is out of range 1 to {size}"))),
            index => Ok(index - 1),
        }
    }

    #[inline(always)]
    pub(super) fn value(&mut self, row: usize, column: usize) -> Parsed<Number> {
        let word = self.word("value")?;
        fortran_number(word).map_err(|error| {
            let word = excerpt(&String::from_utf8_lossy(word));
            self.fault(format!("{word} in row {}, column {} {error}", row + 1, column + 1))
        })
    }

    #[inline]
    pub(super) fn end_line(&mut self, expected: &str) -> Parsed<()> {
        if self.at_line_end() { Ok(()) } else { Err(self.fault(format!("the line holds more than {expected}"))) }
    }

    #[inline]
    pub(super) fn start_entry(&mut self, found: usize, expected: usize) -> Parsed<()> {
        if self.next_line() { Ok(()) } else { Err(self.truncated(found, expected)) }
    }

    pub(super) fn truncated(&self, found: usize, expected: usize) -> Fault {
        self.fault(format!("the file is truncated: it ends after {found} of {expected} entries"))
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn word_length_agrees_with_a_plain_search() {
        for filler in [b'!', b'7', 0x80, 0xa0, 0xff] {
            for (position, byte) in (0..19).flat_map(|position| (0..=255).map(move |byte| (position, byte))) {
                let mut bytes = [filler; 19];
                bytes[position] = byte;
                assert_eq!(super::word_length(&bytes), if byte <= b' ' { position } else { 19 });
            }
        }
    }
}
