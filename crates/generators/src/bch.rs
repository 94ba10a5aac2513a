//! Parity-check matrices of binary BCH codes.
//!
//! With a primitive element a of GF(2^m) and n = 2^m - 1, the code of designed distance d has the
//! zeros a, ..., a^(d-1) and their conjugates. Its check polynomial h(x) has all other powers of a as
//! zeros, and the shifts of h's reversed coefficients are the rows of the matrix.

use problem_data::Matrix;

use crate::error::{Error, require};

const LONGEST: usize = 4095;

/// The powers of x modulo the smallest primitive polynomial whose order is `length`.
fn powers_of_primitive(length: usize) -> Vec<usize> {
    let size = length + 1;
    let cycle = |polynomial: usize| -> Vec<usize> {
        let times_x = |&power: &usize| if power * 2 >= size { (power * 2) ^ polynomial } else { power * 2 };
        std::iter::successors(Some(1), |power| Some(times_x(power)).filter(|&next| next != 1)).collect()
    };
    // x is a unit modulo each odd polynomial, so its powers return to 1.
    (size + 1..2 * size).step_by(2).map(cycle).find(|powers| powers.len() == length).expect("every degree has one")
}

/// The coefficients of h(x), highest first.
fn check_polynomial(length: usize, distance: usize) -> Vec<usize> {
    let powers = powers_of_primitive(length);
    let mut logarithms = vec![0; length + 1];
    powers.iter().enumerate().for_each(|(exponent, &power)| logarithms[power] = exponent);
    let mut is_zero_of_code = vec![false; length];
    for mut exponent in 1..distance {
        while !is_zero_of_code[exponent] {
            is_zero_of_code[exponent] = true;
            exponent = exponent * 2 % length;
        }
    }
    let mut coefficients = vec![1];
    for exponent in (0..length).filter(|&exponent| !is_zero_of_code[exponent]) {
        coefficients.push(0);
        for index in (1..coefficients.len()).rev() {
            if coefficients[index - 1] != 0 {
                coefficients[index] ^= powers[(logarithms[coefficients[index - 1]] + exponent) % length];
            }
        }
    }
    coefficients
}

/// The (n - k) x n parity-check matrix of the primitive narrow-sense BCH code with this length and
/// designed distance. The length is 2^m - 1, from 3 to 4095.
pub fn bch_code(length: usize, distance: usize) -> Result<Matrix, Error> {
    require((3..=LONGEST).contains(&length) && (length + 1).is_power_of_two(), || {
        format!("the length of a BCH code is 2^m - 1, from 3 to {LONGEST}, and not {length}")
    })?;
    require((2..=length).contains(&distance), || format!("the designed distance must lie between 2 and {length}"))?;
    let coefficients = check_polynomial(length, distance);
    let rows = length + 1 - coefficients.len();
    let offsets = || (0..coefficients.len()).filter(|&offset| coefficients[offset] != 0);
    let ones = (0..rows).flat_map(|row| offsets().map(move |offset| (row, row + offset, 1.0)));
    Ok(Matrix::from_triplets(rows, length, ones)?)
}

/// [`bch_code`] with an overall parity bit: one more column, and a row of ones. The length and the
/// distance are those before the extension.
pub fn extended_bch_code(length: usize, distance: usize) -> Result<Matrix, Error> {
    let code = bch_code(length, distance)?;
    let ones = (0..length).flat_map(|column| code.column(column).map(move |(row, one)| (row, column, one)));
    let parity = (0..=length).map(|column| (code.rows(), column, 1.0));
    Ok(Matrix::from_triplets(code.rows() + 1, length + 1, ones.chain(parity))?)
}
