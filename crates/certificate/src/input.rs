//! The problem that a certificate speaks of, and the hash that ties it to its data.

use std::fmt;

use problem_data::Matrix;
use sha2::{Digest, Sha256};

use crate::Encoder;

/// The problems that have certificates.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Problem {
    /// The fewest columns of `A` that are dependent over the rationals.
    Spark,
    /// The fewest columns of `A` that are dependent over GF(2): the distance of the code with this parity-check matrix.
    BinarySpark,
    /// The least weight of a nonzero word in the row space of `A` over GF(2).
    BinaryGenerator,
    /// The fewest nonzeros of `Ax` with `x != 0`.
    Cospark,
    /// The fewest nonzeros of `x` with `Ax = b`.
    Recovery,
}

impl Problem {
    /// A problem's place in this list is its code in the file.
    pub(crate) const ALL: [Self; 5] =
        [Self::Spark, Self::BinarySpark, Self::BinaryGenerator, Self::Cospark, Self::Recovery];
}

impl fmt::Display for Problem {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::Spark => "spark",
            Self::BinarySpark | Self::BinaryGenerator => "minimum distance",
            Self::Cospark => "cospark",
            Self::Recovery => "sparsest solution",
        })
    }
}

/// A problem with its data, exactly as the user gave them: not presolved, scaled or reordered.
#[derive(Clone, Copy, Debug)]
pub struct Input<'a> {
    pub(crate) problem: Problem,
    pub(crate) matrix: &'a Matrix,
    pub(crate) target: Option<&'a Matrix>,
}

impl<'a> Input<'a> {
    /// The spark of `matrix` over the rationals.
    pub fn spark(matrix: &'a Matrix) -> Self {
        Self { problem: Problem::Spark, matrix, target: None }
    }

    /// The minimum distance of the binary code with this parity-check matrix.
    pub fn binary_spark(parity_check: &'a Matrix) -> Self {
        Self { problem: Problem::BinarySpark, matrix: parity_check, target: None }
    }

    /// The minimum distance of the binary code that the rows of `generator` span.
    pub fn binary_generator(generator: &'a Matrix) -> Self {
        Self { problem: Problem::BinaryGenerator, matrix: generator, target: None }
    }

    /// The cospark of `matrix`. Its supports are sets of rows.
    pub fn cospark(matrix: &'a Matrix) -> Self {
        Self { problem: Problem::Cospark, matrix, target: None }
    }

    /// The sparsest solution of `matrix * x = target`, where `target` has one column.
    pub fn recovery(matrix: &'a Matrix, target: &'a Matrix) -> Self {
        Self { problem: Problem::Recovery, matrix, target: Some(target) }
    }
}

/// SHA-256 of the shape and the exact entries, so that the file format and the spelling of a number do not matter.
pub(crate) fn fingerprint(matrix: &Matrix) -> [u8; 32] {
    let mut hasher = Sha256::new();
    let mut encoder = Encoder::new();
    encoder.index(matrix.rows()).index(matrix.columns());
    for column in 0..matrix.columns() {
        encoder.vector(&matrix.exact_column(column));
        hasher.update(encoder.as_bytes());
        encoder.clear();
    }
    hasher.update(encoder.as_bytes());
    hasher.finalize().into()
}
