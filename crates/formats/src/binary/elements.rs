//! Arrays of machine numbers, as NumPy and MATLAB store them.

use problem_data::{Matrix, Number, NumberError, Numbers, Triplets};

use crate::error::{Fault, Parsed};
use crate::limits;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Float,
    Signed,
    Unsigned,
}

/// A run of numbers of one type.
#[derive(Clone, Copy)]
pub(super) struct Elements<'a> {
    pub(super) bytes: &'a [u8],
    pub(super) kind: Kind,
    /// 1, 2, 4 or 8 bytes; a float has at least 2.
    pub(super) size: usize,
    pub(super) is_big_endian: bool,
}

impl Elements<'_> {
    pub(super) fn len(&self) -> usize {
        self.bytes.len() / self.size
    }

    #[inline]
    fn bits(&self, position: usize) -> u64 {
        let bytes = &self.bytes[position * self.size..][..self.size];
        let append = |bits: u64, &byte: &u8| bits << 8 | u64::from(byte);
        match (<[u8; 8]>::try_from(bytes), self.is_big_endian) {
            (Ok(word), false) => u64::from_le_bytes(word),
            (_, false) => bytes.iter().rev().fold(0, append),
            (_, true) => bytes.iter().fold(0, append),
        }
    }

    #[inline]
    fn integer(&self, position: usize) -> i128 {
        let (bits, unused) = (self.bits(position), 64 - 8 * self.size);
        if self.kind == Kind::Signed { i128::from((bits << unused) as i64 >> unused) } else { i128::from(bits) }
    }

    #[inline]
    fn number(&self, position: usize) -> Result<Number, NumberError> {
        match (self.kind, self.size) {
            (Kind::Float, 8) => Number::from_f64(f64::from_bits(self.bits(position))),
            (Kind::Float, 4) => single(f32::from_bits(self.bits(position) as u32)),
            (Kind::Float, _) => Number::from_f64(half(self.bits(position) as u16)),
            _ => Ok(Number::from_integer(self.integer(position))),
        }
    }

    fn entry(&self, position: usize, row: usize, column: usize) -> Parsed<Number> {
        self.number(position).map_err(|cause| problem_data::Error::Entry { row, column, cause }.into())
    }

    pub(super) fn integers(self) -> Parsed<impl Iterator<Item = i128>> {
        if self.kind == Kind::Float {
            return Err(Fault::new("the file is damaged: sizes or indices are not integers"));
        }
        Ok((0..self.len()).map(move |position| self.integer(position)))
    }

    /// The elements as sizes or indices.
    pub(super) fn counts(&self) -> Parsed<Vec<usize>> {
        let count = |value| {
            usize::try_from(value).map_err(|_| Fault::new(format!("the size or index {value} is out of range")))
        };
        self.integers()?.map(count).collect()
    }

    /// The elements as a dense matrix.
    pub(super) fn to_dense(self, (rows, columns): (usize, usize), is_row_major: bool) -> Parsed<Matrix> {
        limits::check_dimensions(rows, columns, self.bytes.len())?;
        let count = limits::check_entries(rows as u128 * columns as u128)?;
        if self.len() != count {
            let state = if self.len() < count { "truncated" } else { "damaged" };
            return Err(Fault::new(format!(
                "the file is {state}: it has {} of {rows} x {columns} entries",
                self.len()
            )));
        }
        let (row_step, column_step) = if is_row_major { (columns, 1) } else { (1, rows) };
        let mut values = Numbers::with_capacity(count);
        for column in 0..columns {
            for row in 0..rows {
                values.push(self.entry(row * row_step + column * column_step, row, column)?);
            }
        }
        Ok(Matrix::from_numbers(rows, columns, values)?)
    }

    /// A sparse matrix from (position among the elements, row, column).
    pub(super) fn to_sparse(
        self,
        (rows, columns): (usize, usize),
        entries: &mut dyn Iterator<Item = (usize, usize, usize)>,
    ) -> Parsed<Matrix> {
        limits::check_dimensions(rows, columns, self.bytes.len())?;
        let mut triplets = Triplets::new(rows, columns)?;
        for (position, row, column) in entries {
            if position >= self.len() {
                return Err(Fault::new("the sparse matrix is damaged: it has more indices than values"));
            }
            if row >= rows || column >= columns {
                return Err(problem_data::Error::Index { row, column, rows, columns }.into());
            }
            triplets.push(row, column, self.entry(position, row, column)?)?;
        }
        Ok(triplets.into_matrix()?)
    }
}

/// The (position, outer index, inner index) of each entry of a compressed sparse structure.
pub(super) fn compressed<'a>(
    starts: &'a [usize],
    indices: &'a [usize],
    outer: usize,
) -> Parsed<impl Iterator<Item = (usize, usize, usize)> + 'a> {
    if starts.len().checked_sub(1) != Some(outer)
        || starts[0] != 0
        || !starts.is_sorted()
        || starts[outer] > indices.len()
    {
        return Err(Fault::new("the sparse matrix is damaged: its index pointers are out of range"));
    }
    Ok((0..outer).flat_map(move |j| (starts[j]..starts[j + 1]).map(move |position| (position, j, indices[position]))))
}

/// A single-precision number means its own shortest decimal, so that 0.1 is 1/10 here too. A whole
/// one means itself.
fn single(value: f32) -> Result<Number, NumberError> {
    if value.fract() == 0.0 { Number::from_f64(value.into()) } else { format!("{value:e}").parse() }
}

fn half(bits: u16) -> f64 {
    let (exponent, fraction) = (i32::from(bits >> 10 & 0x1f), f64::from(bits & 0x3ff));
    let magnitude = match exponent {
        0 => fraction * 2f64.powi(-24),
        31 => f64::NAN,
        _ => (1024.0 + fraction) * 2f64.powi(exponent - 25),
    };
    if bits >> 15 == 1 { -magnitude } else { magnitude }
}
