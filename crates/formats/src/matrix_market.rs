//! The Matrix Market reader.

use problem_data::{Matrix, Number, Numbers, Triplets};

use crate::error::{Fault, Parsed, excerpt};
use crate::limits;
use crate::text::fortran_number;

#[derive(Clone, Copy, PartialEq)]
enum Symmetry {
    General,
    Symmetric,
    Skew,
}

#[derive(Clone, Copy)]
struct Banner {
    is_vector: bool,
    is_array: bool,
    is_pattern: bool,
    symmetry: Symmetry,
}

/// The number of the banner's line, and the words after `%%MatrixMarket`.
pub(crate) fn find_banner(text: &str) -> Option<(usize, &str)> {
    const NAME: &str = "matrixmarket";
    let lines = text.lines().map(str::trim).enumerate();
    lines.take_while(|(_, line)| line.is_empty() || line.starts_with(['%', '#'])).find_map(|(index, line)| {
        let (name, words) = line.strip_prefix('%')?.trim_start_matches(['%', ' ']).split_at_checked(NAME.len())?;
        name.eq_ignore_ascii_case(NAME).then_some((index + 1, words))
    })
}

/// The number of an early line that holds a banner behind other text, such as a title or a quote.
pub(crate) fn find_misplaced_banner(text: &str) -> Option<usize> {
    const BANNER: &[u8] = b"%matrixmarket";
    const SEARCHED_BYTES: usize = 1 << 14;
    let start = &text.as_bytes()[..text.len().min(SEARCHED_BYTES)];
    let position = start.windows(BANNER.len()).position(|window| window.eq_ignore_ascii_case(BANNER))?;
    Some(text[..position].matches('\n').count() + 1)
}

impl Banner {
    const COORDINATE: Self = Self { is_vector: false, is_array: false, is_pattern: false, symmetry: Symmetry::General };

    fn parse(line: usize, words: &str) -> Parsed<Self> {
        let mut banner = Self::COORDINATE;
        let mut has_layout = false;
        for word in words.to_lowercase().split_whitespace() {
            match word {
                "matrix" | "general" | "real" | "double" | "integer" | "unsigned-integer" => {}
                "vector" => banner.is_vector = true,
                "coordinate" | "array" => (has_layout, banner.is_array) = (true, word == "array"),
                "pattern" => banner.is_pattern = true,
                "symmetric" | "hermitian" => banner.symmetry = Symmetry::Symmetric,
                "skew-symmetric" | "skew" => banner.symmetry = Symmetry::Skew,
                "complex" => return Err(Fault { line: Some(line), ..Fault::complex() }),
                _ => return Err(Fault::at(line, format!("the banner has the unknown word {}", excerpt(word)))),
            }
        }
        if !has_layout {
            return Err(Fault::at(line, "the banner says neither `coordinate` nor `array`"));
        }
        if banner.is_array && banner.is_pattern {
            return Err(Fault::at(line, "an `array` file cannot be a `pattern`"));
        }
        Ok(banner)
    }

    fn mirrored(self, value: &Number) -> Number {
        if self.symmetry == Symmetry::Skew { -value.clone() } else { value.clone() }
    }
}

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
struct Scanner<'a> {
    rest: &'a [u8],
    line: usize,
}

impl<'a> Scanner<'a> {
    fn fault(&self, cause: impl Into<String>) -> Fault {
        Fault::at(self.line, cause)
    }

    /// Moves past blank and comment lines, and tells whether a word follows.
    #[inline]
    fn next_line(&mut self) -> bool {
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
    fn count(&mut self, what: &str) -> Parsed<usize> {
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
    fn index(&mut self, what: &str, size: usize) -> Parsed<usize> {
        match self.count(what)? {
            0 => Err(self.fault(format!("the {what} 0 is out of range: Matrix Market counts from 1"))),
            index if index > size => Err(self.fault(format!("the {what} {index} is out of range 1 to {size}"))),
            index => Ok(index - 1),
        }
    }

    #[inline(always)]
    fn value(&mut self, row: usize, column: usize) -> Parsed<Number> {
        let word = self.word("value")?;
        fortran_number(word).map_err(|error| {
            let word = excerpt(&String::from_utf8_lossy(word));
            self.fault(format!("{word} in row {}, column {} {error}", row + 1, column + 1))
        })
    }

    #[inline]
    fn end_line(&mut self, expected: &str) -> Parsed<()> {
        if self.at_line_end() { Ok(()) } else { Err(self.fault(format!("the line holds more than {expected}"))) }
    }

    #[inline]
    fn start_entry(&mut self, found: usize, expected: usize) -> Parsed<()> {
        if self.next_line() {
            return Ok(());
        }
        Err(self.fault(format!("the file is truncated: it ends after {found} of {expected} entries")))
    }
}

/// Reads a file. One without a banner is taken to be `coordinate real general`.
pub(crate) fn read(text: &str, notes: &mut Vec<String>) -> Parsed<Matrix> {
    let banner = find_banner(text).map_or(Ok(Banner::COORDINATE), |(line, words)| Banner::parse(line, words))?;
    let mut scanner = Scanner { rest: text.as_bytes(), line: 1 };
    scanner.next_line();
    let rows = scanner.count("number of rows")?;
    let columns = if banner.is_vector { 1 } else { scanner.count("number of columns")? };
    let entries = match (banner.is_array, banner.symmetry, rows as u128) {
        (false, ..) => scanner.count("number of entries")? as u128,
        (true, Symmetry::General, side) => side * columns as u128,
        (true, Symmetry::Symmetric, side) => side * (side + 1) / 2,
        (true, Symmetry::Skew, side) => side * side.saturating_sub(1) / 2,
    };
    scanner.end_line("the sizes that the banner calls for")?;
    let located = |fault: Fault| scanner.fault(fault.cause);
    limits::check_dimensions(rows, columns, text.len()).map_err(located)?;
    let entries = limits::check_entries(entries).map_err(located)?;
    if banner.symmetry != Symmetry::General && rows != columns {
        return Err(scanner.fault(format!("a symmetric or skew matrix must be square, not {rows} x {columns}")));
    }
    let read_entries = if banner.is_array { read_array } else { read_coordinates };
    let matrix = read_entries(&mut scanner, banner, (rows, columns), entries)?;
    if scanner.next_line() {
        return Err(scanner.fault(format!("there are more than the {entries} entries that the size line announces")));
    }
    if banner.symmetry == Symmetry::Skew && (0..rows).any(|index| matrix.entry(index, index) != Number::ZERO) {
        notes.push("the banner says skew-symmetric, but the diagonal is not zero; it is kept as written".into());
    }
    Ok(matrix)
}

fn read_coordinates(scanner: &mut Scanner, banner: Banner, shape: (usize, usize), entries: usize) -> Parsed<Matrix> {
    let mut triplets = Triplets::new(shape.0, shape.1)?;
    let mut triangles = [Vec::new(), Vec::new()];
    for found in 0..entries {
        scanner.start_entry(found, entries)?;
        let row = scanner.index("row index", shape.0)?;
        let column = if banner.is_vector { 0 } else { scanner.index("column index", shape.1)? };
        let value = if banner.is_pattern { Number::ONE } else { scanner.value(row, column)? };
        scanner.end_line(if banner.is_pattern { "the indices of a pattern" } else { "indices and one real value" })?;
        if banner.symmetry != Symmetry::General && row != column && value.to_f64() != 0.0 {
            triplets.push(column, row, banner.mirrored(&value))?;
            triangles[usize::from(row < column)].push((row.max(column) as u32, row.min(column) as u32));
        }
        triplets.push(row, column, value)?;
    }
    refuse_mirrored_pairs(triangles)?;
    Ok(triplets.into_matrix()?)
}

/// A symmetric file that lists both halves would be read with its entries doubled.
fn refuse_mirrored_pairs([lower, mut upper]: [Vec<(u32, u32)>; 2]) -> Parsed<()> {
    upper.sort_unstable();
    match lower.iter().find(|entry| upper.binary_search(entry).is_ok()) {
        Some((row, column)) => Err(Fault::new(format!(
            "the banner announces one triangle, but both ({0}, {1}) and ({1}, {0}) are listed; \
             if the file holds the whole matrix, its banner must say `general`",
            row + 1,
            column + 1
        ))),
        None => Ok(()),
    }
}

fn read_array(scanner: &mut Scanner, banner: Banner, shape: (usize, usize), entries: usize) -> Parsed<Matrix> {
    let (rows, columns) = shape;
    let mut values = Numbers::with_capacity(entries.min(scanner.rest.len() / 2));
    let mut found = 0;
    for column in 0..columns {
        for row in 0..rows {
            if banner.symmetry != Symmetry::General && row < column {
                values.push(banner.mirrored(&values.get(row * rows + column)));
            } else if banner.symmetry == Symmetry::Skew && row == column {
                values.push(Number::ZERO);
            } else {
                scanner.start_entry(found, entries)?;
                values.push(scanner.value(row, column)?);
                found += 1;
                // Values laid out as rows would be read as columns.
                if rows > 1 && columns > 1 {
                    scanner.end_line("one value; an `array` file lists its entries one a line, column by column")?;
                }
            }
        }
    }
    Ok(Matrix::from_numbers(rows, columns, values)?)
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
