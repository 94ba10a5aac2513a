//! The reader of shift tables.
//!
//! The first line gives the numbers of block columns and block rows, and the block size z. A shift
//! s stands for the block whose row t has its one in column (t + s) mod z, and -1 for a zero block.

use problem_data::{Matrix, Number, Triplets};

use crate::error::{Fault, Parsed};
use crate::limits;
use crate::text::{content_lines, integers};

pub(crate) fn read(text: &str, notes: &mut Vec<String>) -> Parsed<Matrix> {
    let mut lines = content_lines(text);
    let (number, line) = lines.next().ok_or_else(|| Fault::new("the file holds only comments"))?;
    let [block_columns, block_rows, size] = integers::<usize>(number, line)?[..] else {
        return Err(Fault::at(number, "a shift table begins with block columns, block rows and block size"));
    };
    let (rows, columns) = (block_rows.saturating_mul(size), block_columns.saturating_mul(size));
    limits::check_dimensions(rows, columns, text.len())?;

    let mut blocks = Vec::new();
    for block_row in 0..block_rows {
        let truncated = || Fault::new(format!("the shift table is truncated after {block_row} of {block_rows} rows"));
        let (number, line) = lines.next().ok_or_else(truncated)?;
        let shifts = integers::<i64>(number, line)?;
        if shifts.len() != block_columns {
            let cause = format!("the row has {} shifts, but the table has {block_columns} block columns", shifts.len());
            return Err(Fault::at(number, cause));
        }
        for (block_column, shift) in shifts.into_iter().enumerate().filter(|&(_, shift)| shift != -1) {
            // Standards scale a larger shift in different ways, so reducing it would be a guess.
            if !(0..size as i64).contains(&shift) {
                return Err(Fault::at(number, format!("the shift {shift} is out of range -1 to {}", size - 1)));
            }
            blocks.push((block_column, block_row, shift as usize));
        }
    }
    for (extra, (number, line)) in lines.enumerate() {
        let flags = integers::<u8>(number, line).unwrap_or_default();
        if extra > 0 || flags.len() != block_columns || flags.iter().any(|&flag| flag > 1) {
            return Err(Fault::at(number, format!("the shift table has more than its {block_rows} rows")));
        }
        notes.push(format!("line {number} is taken as a puncturing pattern and ignored"));
    }

    limits::check_implied_entries(blocks.len() as u128 * size as u128)?;
    blocks.sort_unstable();
    let mut triplets = Triplets::new(rows, columns)?;
    for stack in blocks.chunk_by(|a, b| a.0 == b.0) {
        for offset in 0..size {
            for &(block_column, block_row, shift) in stack {
                let row = block_row * size + (offset + size - shift) % size;
                triplets.push(row, block_column * size + offset, Number::ONE)?;
            }
        }
    }
    Ok(triplets.into_matrix()?)
}
