//! The reader of MATLAB's version 5 files, which `save -v6` and `save -v7` write.
//!
//! After a header of 128 bytes the file is a run of tagged elements, each a variable or a compressed
//! variable. A variable is itself a run of elements: flags, dimensions, name, and data. The fields of
//! a structure are offered as `NAME.FIELD`, which is how SuiteSparse stores `Problem.A`.

use std::borrow::Cow;

use problem_data::Matrix;

use super::elements::{Elements, Kind, compressed};
use super::{Part, choose};
use crate::compression::{Wrapping, inflate};
use crate::error::{Fault, Parsed, excerpt};
use crate::limits;

const HEADER_BYTES: usize = 128;
const VARIABLE: u32 = 14;
const COMPRESSED: u32 = 15;
const STRUCTURE_CLASS: usize = 2;
const SPARSE_CLASS: usize = 5;
const SINGLE_CLASS: usize = 7;
const LAST_NUMERIC_CLASS: usize = 15;
/// Tables, strings and other objects, which have no dimensions before their name.
const OPAQUE_CLASS: usize = 17;
const COMPLEX_FLAG: usize = 0x800;
const LOGICAL_FLAG: usize = 0x200;
const DEEPEST_STRUCTURE: usize = 8;
/// MATLAB allows 63 characters.
const LONGEST_NAME: usize = 256;

fn damaged() -> Fault {
    Fault::new("the MATLAB file is truncated or damaged")
}

/// A run of tagged elements.
#[derive(Clone, Copy)]
struct Stream<'a> {
    rest: &'a [u8],
    is_big_endian: bool,
}

impl<'a> Stream<'a> {
    fn word(&mut self) -> Parsed<u32> {
        let (&bytes, rest) = self.rest.split_first_chunk().ok_or_else(damaged)?;
        self.rest = rest;
        Ok(if self.is_big_endian { u32::from_be_bytes(bytes) } else { u32::from_le_bytes(bytes) })
    }

    /// The next element's type and content.
    fn element(&mut self) -> Parsed<(u32, Self)> {
        let tag = self.word()?;
        // Up to four bytes share their eight with the tag.
        let (kind, length, alignment) =
            if tag >> 16 == 0 { (tag, self.word()?, 8) } else { (tag & 0xffff, tag >> 16, 4) };
        let content = self.rest.get(..length as usize).ok_or_else(damaged)?;
        let padded = if kind == COMPRESSED { content.len() } else { content.len().next_multiple_of(alignment) };
        self.rest = self.rest.get(padded..).unwrap_or_default();
        Ok((kind, Self { rest: content, ..*self }))
    }

    fn numbers(&mut self) -> Parsed<Elements<'a>> {
        let (code, content) = self.element()?;
        let (kind, size) = match code {
            1 | 3 | 5 => (Kind::Signed, 1 << (code / 2)),
            2 | 4 | 6 => (Kind::Unsigned, 1 << (code / 2 - 1)),
            7 => (Kind::Float, 4),
            9 => (Kind::Float, 8),
            12 => (Kind::Signed, 8),
            13 => (Kind::Unsigned, 8),
            _ => return Err(damaged()),
        };
        Ok(Elements { bytes: content.rest, kind, size, is_big_endian: self.is_big_endian })
    }
}

struct Variable<'a> {
    name: String,
    flags: usize,
    dimensions: Vec<usize>,
    data: Stream<'a>,
}

fn name_from(bytes: &[u8]) -> String {
    let length = bytes.iter().take(LONGEST_NAME).take_while(|&&byte| byte != 0).count();
    String::from_utf8_lossy(&bytes[..length]).into_owned()
}

impl<'a> Variable<'a> {
    fn parse(mut data: Stream<'a>) -> Parsed<Self> {
        let flags = *data.numbers()?.counts()?.first().ok_or_else(damaged)?;
        let dimensions = if flags & 0xff == OPAQUE_CLASS { Vec::new() } else { data.numbers()?.counts()? };
        let name = name_from(data.element()?.1.rest);
        Ok(Self { name, flags, dimensions, data })
    }

    fn class(&self) -> usize {
        self.flags & 0xff
    }

    fn shape(&self) -> Option<(usize, usize)> {
        match self.dimensions[..] {
            [rows, columns] if (SPARSE_CLASS..=LAST_NUMERIC_CLASS).contains(&self.class()) => Some((rows, columns)),
            _ => None,
        }
    }

    /// Adds this variable to the list or, for a single structure, its fields.
    fn flatten_into(mut self, variables: &mut Vec<Self>, depth: usize) -> Parsed<()> {
        if self.class() != STRUCTURE_CLASS || self.dimensions != [1, 1] || depth == DEEPEST_STRUCTURE {
            variables.push(self);
            return Ok(());
        }
        let name_length = *self.data.numbers()?.counts()?.first().ok_or_else(damaged)?;
        for name in self.data.element()?.1.rest.chunks(name_length.max(1)) {
            let (_, content) = self.data.element()?;
            if !content.rest.is_empty() {
                let field = Self { name: format!("{}.{}", self.name, name_from(name)), ..Self::parse(content)? };
                field.flatten_into(variables, depth + 1)?;
            }
        }
        Ok(())
    }

    fn to_matrix(&self) -> Parsed<Matrix> {
        let Some(shape) = self.shape() else {
            let (name, dimensions) = (excerpt(&self.name), self.dimensions.len());
            return Err(Fault::new(match dimensions {
                3.. => format!("{name} has {dimensions} dimensions, but a matrix has 2"),
                _ => format!("{name} is text, a cell array, a table or another object, not a numeric matrix"),
            }));
        };
        if self.flags & COMPLEX_FLAG != 0 {
            return Err(Fault::complex());
        }
        let mut data = self.data;
        if self.class() != SPARSE_CLASS {
            let values = data.numbers()?;
            let is_widened = values.kind == Kind::Float && values.size == 4 && self.class() != SINGLE_CLASS;
            return if is_widened { widened(values, shape) } else { values.to_dense(shape, false) };
        }
        let (rows, starts) = (data.numbers()?.counts()?, data.numbers()?.counts()?);
        let entries = compressed(&starts, &rows, shape.1)?;
        let mut values = data.numbers()?;
        // MATLAB tags the bytes of a logical sparse matrix as doubles.
        if self.flags & LOGICAL_FLAG != 0 && values.len() < starts[shape.1] {
            values = Elements { kind: Kind::Unsigned, size: 1, ..values };
        }
        values.to_sparse(shape, &mut entries.map(|(position, column, row)| (position, row, column)))
    }
}

/// Doubles that were stored in single precision because that lost nothing.
fn widened(values: Elements, shape: (usize, usize)) -> Parsed<Matrix> {
    let single = if values.is_big_endian { f32::from_be_bytes } else { f32::from_le_bytes };
    let doubles = values.bytes.as_chunks().0.iter().flat_map(|&bytes| f64::from(single(bytes)).to_le_bytes());
    let bytes: Vec<u8> = doubles.collect();
    Elements { bytes: &bytes, kind: Kind::Float, size: 8, is_big_endian: false }.to_dense(shape, false)
}

pub(super) fn read(bytes: &[u8], wanted: Option<&str>, notes: &mut Vec<String>) -> Parsed<Matrix> {
    let (header, rest) = bytes.split_at_checked(HEADER_BYTES).ok_or_else(damaged)?;
    let mut file = Stream { rest, is_big_endian: header.ends_with(b"MI") };
    let (mut buffers, mut expanded) = (Vec::new(), 0);
    while !file.rest.is_empty() {
        let start = file.rest;
        let buffer = match file.element()? {
            (COMPRESSED, content) => Cow::Owned(inflate(content.rest, Wrapping::Zlib)?),
            _ => Cow::Borrowed(&start[..start.len() - file.rest.len()]),
        };
        expanded += buffer.len() as u64;
        limits::check_expansion((bytes.len() - file.rest.len()) as u64, expanded)?;
        buffers.push(buffer);
    }
    let mut variables = Vec::new();
    for buffer in &buffers {
        let (VARIABLE, content) = Stream { rest: buffer, ..file }.element()? else { return Err(damaged()) };
        let variable = Variable::parse(content)?;
        // The variable without a name is MATLAB's own store for objects.
        if !variable.name.is_empty() {
            variable.flatten_into(&mut variables, 0)?;
        }
    }
    // `Problem` alone stands for its fields.
    let prefix = wanted.map(|wanted| format!("{wanted}."));
    let is_field = |variable: &Variable| prefix.as_ref().is_some_and(|prefix| variable.name.starts_with(prefix));
    let names_structure = variables.iter().any(is_field);
    variables.retain(|variable| !names_structure || is_field(variable));
    let part = |variable: &Variable| Part { name: variable.name.clone(), shape: variable.shape() };
    let parts: Vec<_> = variables.iter().map(part).collect();
    variables[choose(&parts, wanted.filter(|_| !names_structure), notes)?].to_matrix()
}
