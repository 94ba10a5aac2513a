//! Limits on size. They keep time and memory in proportion to the file, whatever its header claims.

use crate::error::{Fault, Parsed};

/// The largest file, before and after decompression.
pub(crate) const FILE_BYTES: u64 = 8 << 30;
/// Compressed data may always expand to this size.
const FREE_EXPANSION_BYTES: u64 = 256 << 20;
/// Beyond that it may expand by this factor. Deflate reaches about 1000 on constant data.
pub(crate) const EXPANSION_RATIO: u64 = 200;
/// Any file may have this many rows and columns; a larger file may have one for each of its bytes.
const FREE_DIMENSION: usize = 10_000_000;
/// The most entries that a header may announce.
const ENTRIES: u128 = 4_000_000_000;
/// The most entries that a short description may be expanded to: a shift table, or a sparse matrix
/// used as a table.
const IMPLIED_ENTRIES: u128 = 100_000_000;
/// Any worksheet may span this many cells; a larger one may span [`SPAN_RATIO`] for each that is filled.
const FREE_SPAN: u128 = 1_000_000;
const SPAN_RATIO: u128 = 20;

pub(crate) fn check_expansion(compressed: u64, expanded: u64) -> Parsed<()> {
    if expanded > FILE_BYTES {
        return Err(Fault::new(format!("the data expands beyond the limit of {} GiB", FILE_BYTES >> 30)));
    }
    if expanded > FREE_EXPANSION_BYTES.max(compressed.saturating_mul(EXPANSION_RATIO)) {
        return Err(Fault::new(format!(
            "the compressed data expands more than {EXPANSION_RATIO}-fold and beyond the limit of {} MiB; \
             if it is genuine, save it uncompressed or as a sparse matrix",
            FREE_EXPANSION_BYTES >> 20
        )));
    }
    Ok(())
}

pub(crate) fn check_dimensions(rows: usize, columns: usize, file_bytes: usize) -> Parsed<()> {
    if rows == 0 || columns == 0 {
        return Err(Fault::new(format!("the matrix is empty ({rows} x {columns})")));
    }
    let limit = FREE_DIMENSION.max(file_bytes);
    if rows.max(columns) > limit {
        return Err(Fault::new(format!(
            "a {rows} x {columns} matrix exceeds the limit of {limit} rows or columns for a file of this size"
        )));
    }
    Ok(())
}

pub(crate) fn check_gaps(spanned: u128, filled: usize) -> Parsed<()> {
    if spanned > FREE_SPAN.max(filled as u128 * SPAN_RATIO) {
        return Err(Fault::new(format!(
            "the worksheet spans {spanned} cells and fills only {filled}, which exceeds the limit on empty cells; \
             clear any stray cell far from the data"
        )));
    }
    Ok(())
}

fn check_count(count: u128, limit: u128) -> Parsed<usize> {
    let fault = || Fault::new(format!("{count} entries exceed the limit of {limit}"));
    usize::try_from(count).ok().filter(|_| count <= limit).ok_or_else(fault)
}

pub(crate) fn check_entries(count: u128) -> Parsed<usize> {
    check_count(count, ENTRIES)
}

pub(crate) fn check_implied_entries(count: u128) -> Parsed<usize> {
    check_count(count, IMPLIED_ENTRIES)
}
