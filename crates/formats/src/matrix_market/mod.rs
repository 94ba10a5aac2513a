//! The Matrix Market reader.

mod scanner;
mod streaming;

use problem_data::{Matrix, Number, Numbers, Triplets};

use crate::error::{Fault, Parsed, excerpt};
use crate::limits;
use scanner::Scanner;
pub(crate) use streaming::{CHUNK_BYTES, stream};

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

/// What the banner and the size line say.
#[derive(Clone, Copy)]
struct Header {
    banner: Banner,
    shape: (usize, usize),
    entries: usize,
}

impl Header {
    /// Reads the start of a file of `file_bytes`, and gives a scanner of the rest of `text`.
    fn read(text: &str, file_bytes: usize) -> Parsed<(Self, Scanner<'_>)> {
        let banner = find_banner(text).map_or(Ok(Banner::COORDINATE), |(line, words)| Banner::parse(line, words))?;
        let mut scanner = Scanner::new(text);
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
        limits::check_dimensions(rows, columns, file_bytes).map_err(located)?;
        let entries = limits::check_entries(entries).map_err(located)?;
        if banner.symmetry != Symmetry::General && rows != columns {
            return Err(scanner.fault(format!("a symmetric or skew matrix must be square, not {rows} x {columns}")));
        }
        Ok((Self { banner, shape: (rows, columns), entries }, scanner))
    }

    /// Checks that nothing follows the entries.
    fn end(self, scanner: &mut Scanner) -> Parsed<()> {
        if !scanner.next_line() {
            return Ok(());
        }
        Err(scanner.fault(format!("there are more than the {} entries that the size line announces", self.entries)))
    }

    fn note_diagonal(self, matrix: &Matrix, notes: &mut Vec<String>) {
        let is_skew = self.banner.symmetry == Symmetry::Skew;
        if is_skew && (0..matrix.rows()).any(|index| matrix.entry(index, index) != Number::ZERO) {
            notes.push("the banner says skew-symmetric, but the diagonal is not zero; it is kept as written".into());
        }
    }
}

/// Reads a file. One without a banner is taken to be `coordinate real general`.
pub(crate) fn read(text: &str, notes: &mut Vec<String>) -> Parsed<Matrix> {
    let (header, mut scanner) = Header::read(text, text.len())?;
    let matrix = if header.banner.is_array {
        read_array(&mut scanner, header)?
    } else {
        let mut coordinates = Coordinates::new(header)?;
        coordinates.take(&mut scanner)?;
        coordinates.into_matrix(&scanner)?
    };
    header.end(&mut scanner)?;
    header.note_diagonal(&matrix, notes);
    Ok(matrix)
}

/// The entries of a `coordinate` file that have been read.
struct Coordinates {
    header: Header,
    found: usize,
    triplets: Triplets,
    /// The entries below and above the diagonal of a symmetric matrix, each by its place below.
    triangles: [Vec<(u32, u32)>; 2],
}

impl Coordinates {
    fn new(header: Header) -> Parsed<Self> {
        let triplets = Triplets::new(header.shape.0, header.shape.1)?;
        Ok(Self { header, found: 0, triplets, triangles: Default::default() })
    }

    /// Reads until the scanner ends or all entries are there.
    fn take(&mut self, scanner: &mut Scanner) -> Parsed<()> {
        let Header { banner, shape, entries } = self.header;
        let expected = if banner.is_pattern { "the indices of a pattern" } else { "indices and one real value" };
        while self.found < entries && scanner.next_line() {
            let row = scanner.index("row index", shape.0)?;
            let column = if banner.is_vector { 0 } else { scanner.index("column index", shape.1)? };
            let value = if banner.is_pattern { Number::ONE } else { scanner.value(row, column)? };
            scanner.end_line(expected)?;
            if banner.symmetry != Symmetry::General && row != column && value.to_f64() != 0.0 {
                self.triplets.push(column, row, banner.mirrored(&value))?;
                self.triangles[usize::from(row < column)].push((row.max(column) as u32, row.min(column) as u32));
            }
            self.triplets.push(row, column, value)?;
            self.found += 1;
        }
        Ok(())
    }

    fn into_matrix(self, scanner: &Scanner) -> Parsed<Matrix> {
        if self.found < self.header.entries {
            return Err(scanner.truncated(self.found, self.header.entries));
        }
        refuse_mirrored_pairs(self.triangles)?;
        Ok(self.triplets.into_matrix()?)
    }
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

fn read_array(scanner: &mut Scanner, header: Header) -> Parsed<Matrix> {
    let Header { banner, shape: (rows, columns), entries } = header;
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
