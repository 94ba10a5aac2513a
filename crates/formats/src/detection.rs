//! Telling the format from the content. The extension only breaks ties.

use crate::error::{Fault, Parsed};
use crate::text::{content_lines, integers};
use crate::{Format, alist, matrix_market, quasi_cyclic};

/// The first bytes of files that users may try, and what to do instead.
const UNSUPPORTED: &[(&[u8], &str)] = &[
    (b"MATLAB 7.3", "MATLAB v7.3 files are HDF5, which is not supported; resave with save('A.mat', 'A', '-v7')"),
    (b"\x89HDF\r\n", "HDF5 is not supported; from MATLAB or Octave, resave with save('A.mat', 'A', '-v7')"),
    (b"# Created by Octave", "Octave's own text format is not supported; resave with save('-v7', 'A.mat', 'A')"),
    (b"\xd0\xcf\x11\xe0", "this is an .xls or a password-protected workbook; save it as plain .xlsx or as CSV"),
    (b"\x1f\x8b", "the file is gzipped twice; decompress it first"),
    (b"BZh91AY", "bzip2 is not supported; decompress the file first, or use gzip"),
    (b"\xfd7zXZ", "xz is not supported; decompress the file first, or use gzip"),
    (b"\x28\xb5\x2f\xfd", "Zstandard is not supported; decompress the file first, or use gzip"),
    (b"RDX", "R data files are not supported; use write.csv or Matrix::writeMM"),
    (b"X\n\0\0\0", "R data files are not supported; use write.csv or Matrix::writeMM"),
    (b"PAR1\x15", "Parquet is not supported; save the table as CSV"),
];

/// The binary format that the bytes announce. Any zip archive counts as [`Format::Npz`] here.
pub(crate) fn binary_format(bytes: &[u8]) -> Parsed<Option<Format>> {
    let is_text = || !bytes.iter().take(256).any(|&byte| byte == 0);
    for &(magic, advice) in UNSUPPORTED {
        // A column may be named RDX.
        if bytes.starts_with(magic) && !(magic == b"RDX" && is_text()) {
            return Err(Fault::new(advice));
        }
    }
    if bytes.get(257..262) == Some(b"ustar") && !is_text() {
        return Err(Fault::new("this is a tar archive; unpack it and name the matrix file inside"));
    }
    let has_matlab_version = matches!(bytes.get(124..128), Some(b"\0\x01IM" | b"\x01\0MI"));
    Ok(match bytes {
        [0x93, b'N', b'U', b'M', b'P', b'Y', ..] => Some(Format::Npy),
        [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..] => Some(Format::Npz),
        _ if has_matlab_version || bytes.starts_with(b"MATLAB 5.0 MAT-file") => Some(Format::Matlab),
        _ => None,
    })
}

/// The format of a text file that should hold a matrix.
pub(crate) fn matrix_format(text: &str, extension: Option<Format>) -> Parsed<Format> {
    if matrix_market::find_banner(text).is_some() {
        return Ok(Format::MatrixMarket);
    }
    // As a plain matrix, the size line and the coordinates would all become rows.
    if let Some(line) = matrix_market::find_misplaced_banner(text) {
        return Err(Fault::at(line, "the %%MatrixMarket banner must come first; remove what stands before it"));
    }
    let mut lines = content_lines(text).map(|(number, line)| integers::<usize>(number, line).ok());
    let first = lines.next().flatten().unwrap_or_default();
    let second = lines.next().flatten().unwrap_or_default();
    let widths = || content_lines(text).map(|(_, line)| line.split_whitespace().count());
    let is_rectangular = || widths().all(|width| width == first.len());
    let is_delimited = matches!(extension, Some(Format::Csv | Format::Tsv));
    let ambiguous = |what: &str, name: &str| {
        Err(Fault::new(format!("the file reads as {what} and as a plain matrix; pass --format {name} or --format csv")))
    };
    match first[..] {
        [_, _] if extension == Some(Format::Alist) => Ok(Format::Alist),
        [_, _, _] if extension == Some(Format::QuasiCyclic) => Ok(Format::QuasiCyclic),
        [_, _] | [_, _, _] if extension == Some(Format::MatrixMarket) => Err(Fault::new(
            "the %%MatrixMarket banner is missing; pass --format mtx if the file lists general real coordinates, \
             or --format csv if it is a plain matrix",
        )),
        [_, _] if second.len() == 2 => match (is_rectangular(), alist::read(text).is_ok()) {
            (false, is_valid) if is_valid || !is_delimited => Ok(Format::Alist),
            (true, true) if !is_delimited => ambiguous("an alist", "alist"),
            _ => Ok(Format::Csv),
        },
        [3, _, _] if !is_delimited && quasi_cyclic::read(text, &mut Vec::new()).is_ok() => {
            ambiguous("a shift table", "qc")
        }
        [columns, _, _] if columns != 3 && widths().nth(1) == Some(columns) => Ok(Format::QuasiCyclic),
        [_, _, entries] if entries > 0 && !is_delimited && matrix_market::read(text, &mut Vec::new()).is_ok() => {
            ambiguous("Matrix Market without its banner", "mtx")
        }
        _ => Ok(Format::Csv),
    }
}

/// The format of a text file that holds a linear model.
pub(crate) fn model_format(text: &str) -> Option<Format> {
    let lines = text.lines().map(str::trim).filter(|line| !line.starts_with(['*', '\\']));
    let word = lines.flat_map(|line| line.split([' ', '\t', ':', '\\'])).find(|word| !word.is_empty())?;
    match word.to_lowercase().as_str() {
        "name" | "rows" | "objsense" | "objsens" | "objname" => Some(Format::Mps),
        "min" | "minimize" | "minimise" | "minimum" | "max" | "maximize" | "maximise" | "maximum" => Some(Format::Lp),
        "subject" | "such" | "st" | "s.t." | "st." => Some(Format::Lp),
        _ => None,
    }
}
