//! The reader of NumPy's `.npy`: a magic string, a Python dictionary, and the raw elements.

use problem_data::Matrix;

use super::elements::{Elements, Kind};
use crate::error::{Fault, Parsed, excerpt};

/// Stands for the type of an array with named fields.
const RECORD: &str = "a record";

pub(super) struct Array<'a> {
    /// NumPy's code for the type, such as `<f8`.
    pub(super) type_code: &'a str,
    pub(super) shape: Vec<usize>,
    pub(super) is_row_major: bool,
    pub(super) data: &'a [u8],
}

/// The text after a key of the header.
fn after_key<'a>(header: &'a str, key: &str) -> Parsed<&'a str> {
    let value = header.split_once(key).and_then(|(_, rest)| rest.split_once(':'));
    value.map(|(_, rest)| rest.trim_start()).ok_or_else(|| Fault::new(format!("the .npy header lacks its {key}")))
}

impl<'a> Array<'a> {
    pub(super) fn parse(bytes: &'a [u8]) -> Parsed<Self> {
        let truncated = || Fault::new("the file is truncated or damaged within the .npy header");
        let (length, rest) = match bytes.strip_prefix(b"\x93NUMPY").ok_or_else(truncated)? {
            [1, _, a, b, rest @ ..] => (u32::from_le_bytes([*a, *b, 0, 0]), rest),
            [2 | 3, _, a, b, c, d, rest @ ..] => (u32::from_le_bytes([*a, *b, *c, *d]), rest),
            _ => return Err(truncated()),
        };
        let (header, data) = rest.split_at_checked(length as usize).ok_or_else(truncated)?;
        let header = std::str::from_utf8(header).map_err(|_| truncated())?;

        let description = after_key(header, "descr")?;
        let type_code = match description.strip_prefix(['\'', '"']) {
            Some(rest) => rest.split(['\'', '"']).next().unwrap_or_default(),
            None => RECORD,
        };
        let is_row_major = match after_key(header, "fortran_order")? {
            order if order.starts_with("False") => true,
            order if order.starts_with("True") => false,
            _ => return Err(truncated()),
        };
        let sizes = after_key(header, "shape")?.strip_prefix('(').and_then(|rest| rest.split_once(')'));
        let sizes = sizes.ok_or_else(truncated)?.0.split(',').map(str::trim).filter(|size| !size.is_empty());
        let shape = sizes.map(|size| size.trim_end_matches('L').parse().map_err(|_| truncated()));
        Ok(Self { type_code, shape: shape.collect::<Parsed<_>>()?, is_row_major, data })
    }

    pub(super) fn elements(&self) -> Parsed<Elements<'a>> {
        let (kind, size) = match self.type_code.trim_start_matches(['<', '>', '|', '=']).as_bytes() {
            [b'f', size @ (b'2' | b'4' | b'8')] => (Kind::Float, size),
            [b'i', size @ (b'1' | b'2' | b'4' | b'8')] => (Kind::Signed, size),
            [b'u', size @ (b'1' | b'2' | b'4' | b'8')] | [b'b', size @ b'1'] => (Kind::Unsigned, size),
            [b'c', ..] => return Err(Fault::complex()),
            [b'O', ..] => {
                return Err(Fault::new(
                    "the array holds pickled Python objects; save a dense one as A.astype(float), \
                     and a sparse one with scipy.sparse.save_npz",
                ));
            }
            _ => {
                let code = excerpt(self.type_code);
                return Err(Fault::new(format!("the element type {code} is not supported; save A.astype(float)")));
            }
        };
        let (size, is_big_endian) = (usize::from(size - b'0'), self.type_code.starts_with('>'));
        Ok(Elements { bytes: self.data, kind, size, is_big_endian })
    }

    /// The elements, after checking that they fill the shape.
    pub(super) fn all_elements(&self) -> Parsed<Elements<'a>> {
        let elements = self.elements()?;
        if self.shape.iter().try_fold(1usize, |count, &size| count.checked_mul(size)) != Some(elements.len()) {
            return Err(Fault::new("the file is truncated or damaged: an array does not fill its shape"));
        }
        Ok(elements)
    }

    /// Where an index within the shape stands among the elements.
    pub(super) fn position<const N: usize>(&self, index: [usize; N]) -> usize {
        let axes = index.into_iter().zip(&self.shape[..N]);
        let step = |position: usize, (index, size): (usize, &usize)| position * size + index;
        if self.is_row_major { axes.fold(0, step) } else { axes.rev().fold(0, step) }
    }

    /// NumPy's letter for the kind of element, such as `f`; none for a record.
    pub(super) fn kind(&self) -> Option<char> {
        self.type_code.trim_start_matches(['<', '>', '|', '=']).chars().next().filter(|_| self.type_code != RECORD)
    }

    /// The rows and columns; a one-dimensional array is a column.
    pub(super) fn matrix_shape(&self) -> Parsed<(usize, usize)> {
        match self.shape[..] {
            [] => Ok((1, 1)),
            [rows] => Ok((rows, 1)),
            [rows, columns] => Ok((rows, columns)),
            _ => Err(Fault::new(format!("the array has {} dimensions, but a matrix has 2", self.shape.len()))),
        }
    }

    pub(super) fn to_matrix(&self) -> Parsed<Matrix> {
        self.elements()?.to_dense(self.matrix_shape()?, self.is_row_major)
    }
}
