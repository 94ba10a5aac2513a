//! Certificates through the public interface.

mod claims;
mod files;

use certificate::{Claim, Input, Writer};
use problem_data::Matrix;

fn matrix<const N: usize>(rows: &[[i32; N]]) -> Matrix {
    Matrix::from_rows(&rows.iter().map(|row| row.map(f64::from)).collect::<Vec<_>>()).unwrap()
}

/// A certificate with an empty section.
fn written(input: &Input<'_>, claim: &Claim) -> Vec<u8> {
    let mut bytes = Vec::new();
    Writer::new(&mut bytes, input, claim).finish().unwrap();
    bytes
}
