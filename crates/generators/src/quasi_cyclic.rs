//! Parity-check matrices made of shifted identity blocks.

use problem_data::Matrix;

use crate::error::{Error, check_size, require};

/// The base matrix of the IEEE 802.16e rate-1/2 code at block size 96; -1 is a zero block.
#[rustfmt::skip]
const RATE_HALF_SHIFTS: [[i8; 24]; 12] = [
    [-1, 94, 73, -1, -1, -1, -1, -1, 55, 83, -1, -1,  7,  0, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1],
    [-1, 27, -1, -1, -1, 22, 79,  9, -1, -1, -1, 12, -1,  0,  0, -1, -1, -1, -1, -1, -1, -1, -1, -1],
    [-1, -1, -1, 24, 22, 81, -1, 33, -1, -1, -1,  0, -1, -1,  0,  0, -1, -1, -1, -1, -1, -1, -1, -1],
    [61, -1, 47, -1, -1, -1, -1, -1, 65, 25, -1, -1, -1, -1, -1,  0,  0, -1, -1, -1, -1, -1, -1, -1],
    [-1, -1, 39, -1, -1, -1, 84, -1, -1, 41, 72, -1, -1, -1, -1, -1,  0,  0, -1, -1, -1, -1, -1, -1],
    [-1, -1, -1, -1, 46, 40, -1, 82, -1, -1, -1, 79,  0, -1, -1, -1, -1,  0,  0, -1, -1, -1, -1, -1],
    [-1, -1, 95, 53, -1, -1, -1, -1, -1, 14, 18, -1, -1, -1, -1, -1, -1, -1,  0,  0, -1, -1, -1, -1],
    [-1, 11, 73, -1, -1, -1,  2, -1, -1, 47, -1, -1, -1, -1, -1, -1, -1, -1, -1,  0,  0, -1, -1, -1],
    [12, -1, -1, -1, 83, 24, -1, 43, -1, -1, -1, 51, -1, -1, -1, -1, -1, -1, -1, -1,  0,  0, -1, -1],
    [-1, -1, -1, -1, -1, 94, -1, 59, -1, -1, 70, 72, -1, -1, -1, -1, -1, -1, -1, -1, -1,  0,  0, -1],
    [-1, -1,  7, 65, -1, -1, -1, -1, 39, 49, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1,  0,  0],
    [43, -1, -1, -1, -1, 66, -1, 41, -1, -1, -1, 26,  7, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1,  0],
];

/// Row t of the block with shift s has its one in column (t + s) mod `size`.
fn expand(
    block_rows: usize,
    block_columns: usize,
    size: usize,
    shift: &dyn Fn(usize, usize) -> Option<usize>,
) -> Result<Matrix, Error> {
    check_size(&[block_rows, block_columns, size])?;
    let blocks = (0..block_rows).flat_map(|i| (0..block_columns).filter_map(move |j| Some((i, j, shift(i, j)?))));
    let ones =
        blocks.flat_map(|(i, j, shift)| (0..size).map(move |t| (i * size + t, j * size + (t + shift) % size, 1.0)));
    Ok(Matrix::from_triplets(block_rows * size, block_columns * size, ones)?)
}

/// The 12z x 24z parity-check matrix of the IEEE 802.16e and 802.22 rate-1/2 code with block size z.
///
/// A shift s of the standard's table becomes floor(s z / 96). Block size 16 gives WRAN 192 x 384.
pub fn rate_half_code(block: usize) -> Result<Matrix, Error> {
    expand(12, 24, block, &|i, j| u64::try_from(RATE_HALF_SHIFTS[i][j]).ok().map(|s| (s * block as u64 / 96) as usize))
}

/// The parity-check matrix of an array code: block (i, j) has size `prime` and shift i j.
///
/// There are at most `prime` block rows and block columns.
pub fn array_code(prime: usize, block_rows: usize, block_columns: usize) -> Result<Matrix, Error> {
    check_size(&[block_rows, block_columns, prime])?;
    let is_prime = prime >= 2 && (2..=prime.isqrt()).all(|divisor| !prime.is_multiple_of(divisor));
    require(is_prime, || format!("the block size of an array code must be prime, and {prime} is not"))?;
    require(block_rows.max(block_columns) <= prime, || {
        format!("an array code has at most {prime} block rows and block columns")
    })?;
    expand(block_rows, block_columns, prime, &|i, j| Some(i * j % prime))
}

/// The 93 x 155 parity-check matrix of Tanner's (155, 64) code: block (i, j) has size 31 and shift
/// 5^i 2^j.
pub fn tanner_code() -> Matrix {
    expand(3, 5, 31, &|i, j| Some(5usize.pow(i as u32) << j)).expect("the size is within the limit")
}
