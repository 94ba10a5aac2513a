//! The binary formats: NumPy, MATLAB and Excel.

mod archive;
mod elements;
mod matlab;
mod npy;
mod npz;
mod scipy_sparse;
mod xlsx;

use crate::error::{Fault, Parsed, excerpt};
use crate::input::Decoded;
use crate::{Format, ReadOptions};
use archive::Archive;

/// Reads `bytes`, the content of a file of `stored_bytes` after any gzip is undone.
pub(crate) fn read(
    bytes: &[u8],
    stored_bytes: usize,
    variable: Option<&str>,
    format: Format,
    options: &ReadOptions,
    notes: &mut Vec<String>,
) -> Parsed<Decoded<'static>> {
    let mut archive = match format {
        Format::Npy => return npy::Array::parse(bytes)?.to_matrix().map(Decoded::Matrix),
        Format::Matlab => return matlab::read(bytes, variable, notes).map(Decoded::Matrix),
        _ => Archive::open(bytes, stored_bytes)?,
    };
    let has = |ending: &str| archive.names.iter().any(|name| name.to_lowercase().ends_with(ending));
    if has(".npy") || archive.names.is_empty() {
        npz::read(&mut archive, variable, notes).map(Decoded::Matrix)
    } else if has("workbook.bin") || archive.find("content.xml").is_some() {
        Err(Fault::new(".xlsb and OpenDocument files are not supported; save the sheet as .xlsx or as CSV"))
    } else if has("[content_types].xml") {
        archive.verify()?;
        xlsx::read(bytes, stored_bytes, variable, options, notes).map(Decoded::Worksheet)
    } else {
        Err(Fault::new("this zip archive is neither .npz nor .xlsx; unpack it and name the matrix file inside"))
    }
}

/// A variable, array or worksheet that `FILE:NAME` can choose.
struct Part {
    name: String,
    /// The rows and columns, if the part is known to hold numbers.
    shape: Option<(usize, usize)>,
}

/// The index of the named part. Without a name, that of the only part with more than one number.
fn choose(parts: &[Part], wanted: Option<&str>, notes: &mut Vec<String>) -> Parsed<usize> {
    const LISTED: usize = 20;
    let list = |indices: &[usize]| {
        let describe = |&index: &usize| match &parts[index] {
            Part { name, shape: Some((rows, columns)) } => format!("{} ({rows} x {columns})", excerpt(name)),
            Part { name, shape: None } => excerpt(name),
        };
        let more = if indices.len() > LISTED { ", ..." } else { "" };
        indices.iter().take(LISTED).map(describe).collect::<Vec<_>>().join(", ") + more
    };
    let all: Vec<_> = (0..parts.len()).collect();
    if parts.is_empty() {
        return Err(Fault::new("the file is empty: it holds no data"));
    }
    if let Some(wanted) = wanted {
        let found = parts.iter().position(|part| part.name == wanted);
        return found
            .ok_or_else(|| Fault::new(format!("nothing is named {}; there are {}", excerpt(wanted), list(&all))));
    }
    let with_shape = |test: fn((usize, usize)) -> bool| -> Vec<usize> {
        all.iter().copied().filter(|&index| parts[index].shape.is_some_and(test)).collect()
    };
    let choices = [with_shape(|(rows, columns)| rows.saturating_mul(columns) > 1), with_shape(|_| true)];
    match choices.iter().find(|choices| !choices.is_empty()).unwrap_or(&all)[..] {
        [only] => {
            if parts.len() > 1 {
                notes.push(format!("reading {}, the only matrix in the file", list(&[only])));
            }
            Ok(only)
        }
        ref several => Err(Fault::new(format!("choose one of {} with FILE:NAME", list(several)))),
    }
}
