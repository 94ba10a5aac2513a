//! Why data is refused.

/// Why a value cannot be the entry of a matrix.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum NumberError {
    /// The text is not an integer, a decimal or a fraction.
    #[error("is not a number")]
    Malformed,
    /// NaN or an infinity.
    #[error("is NaN or infinite")]
    NotFinite,
    /// The nearest `f64` is infinite, or is zero although the number is not.
    #[error("is out of range: magnitudes must lie between 5e-324 and 1.7e308")]
    OutOfRange,
    /// The text is longer than [`Number::MAX_LENGTH`](crate::Number::MAX_LENGTH).
    #[error("is longer than the limit of {} characters", crate::Number::MAX_LENGTH)]
    TooLong,
    /// A fraction over zero.
    #[error("has a zero denominator")]
    ZeroDenominator,
}

/// Why a matrix or a model cannot be built. Fields count from 0; messages count from 1.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An entry is not a usable number.
    #[error("the entry in row {}, column {} {cause}", row + 1, column + 1)]
    Entry {
        /// The entry's row.
        row: usize,
        /// The entry's column.
        column: usize,
        /// What is wrong with it.
        cause: NumberError,
    },
    /// An entry lies outside the matrix.
    #[error(
        "row {}, column {} is outside the {rows} x {columns} matrix",
        row.saturating_add(1),
        column.saturating_add(1)
    )]
    Index {
        /// The entry's row.
        row: usize,
        /// The entry's column.
        column: usize,
        /// The number of rows.
        rows: usize,
        /// The number of columns.
        columns: usize,
    },
    /// Sizes that must agree do not, or a size is too large.
    #[error("{0}")]
    Shape(String),
    /// A linear model holds a NaN, an infinite coefficient or an unknown column.
    #[error("{0}")]
    Model(String),
}
