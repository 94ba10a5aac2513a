//! The usual matrices of compressed sensing.

use std::f64::consts::PI;

use problem_data::Matrix;
use rand::Rng;
use rand_distr::StandardNormal;

use crate::error::{Error, check_size, require};
use crate::stream::{Stream, subset};

/// A dense matrix, filled column by column.
fn filled(rows: usize, columns: usize, mut entry: impl FnMut(usize, usize) -> f64) -> Result<Matrix, Error> {
    check_size(&[rows, columns])?;
    let mut values = Vec::with_capacity(rows * columns);
    for column in 0..columns {
        values.extend((0..rows).map(|row| entry(row, column)));
    }
    Ok(Matrix::from_column_major(rows, columns, values)?)
}

/// Independent standard normal entries.
pub fn gaussian(rows: usize, columns: usize, seed: u64) -> Result<Matrix, Error> {
    let mut random = Stream::Matrix.of(seed);
    filled(rows, columns, |_, _| random.sample(StandardNormal))
}

/// Independent entries of +1 and -1.
pub fn bernoulli(rows: usize, columns: usize, seed: u64) -> Result<Matrix, Error> {
    let mut random = Stream::Matrix.of(seed);
    filled(rows, columns, |_, _| if random.random() { 1.0 } else { -1.0 })
}

/// Randomly chosen rows of the orthonormal DCT-II matrix of order `columns`.
pub fn partial_dct(rows: usize, columns: usize, seed: u64) -> Result<Matrix, Error> {
    check_size(&[rows, columns])?;
    require(rows <= columns, || format!("a DCT matrix of order {columns} does not have {rows} rows"))?;
    let frequencies = subset(&mut Stream::Matrix.of(seed), columns, rows);
    let order = columns as u64;
    filled(rows, columns, |row, column| {
        let frequency = frequencies[row] as u64;
        let scale = (if frequency == 0 { 1.0 } else { 2.0 } / order as f64).sqrt();
        // The angle in steps of pi / 2n, folded into [0, pi] and taken from pi / 2. Zeros then come
        // out as zeros, and equal entries as equal.
        let steps = frequency * (2 * column as u64 + 1) % (4 * order);
        let folded = steps.min(4 * order - steps);
        scale * ((order as f64 - folded as f64) * PI / (2 * order) as f64).sin()
    })
}

/// The identity beside Sylvester's Hadamard matrix. The order is a power of two; for an even power
/// the spark is twice its square root.
pub fn identity_and_hadamard(order: usize) -> Result<Matrix, Error> {
    check_size(&[order, order, 2])?;
    require(order.is_power_of_two(), || format!("the order must be a power of two, and {order} is not"))?;
    filled(order, 2 * order, |row, column| match column.checked_sub(order) {
        None => f64::from(row == column),
        Some(column) if (row & column).count_ones() % 2 == 0 => 1.0,
        Some(_) => -1.0,
    })
}
