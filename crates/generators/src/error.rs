//! Why an instance cannot be made.

/// The most entries that a generated matrix may store.
const MOST_ENTRIES: usize = 500_000_000;

/// Why an instance cannot be made.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A parameter is out of range.
    #[error("{0}")]
    Parameter(String),
    /// The result is not a valid matrix, as when a planted sum overflows.
    #[error(transparent)]
    Data(#[from] problem_data::Error),
}

pub(crate) fn require(condition: bool, message: impl FnOnce() -> String) -> Result<(), Error> {
    if condition { Ok(()) } else { Err(Error::Parameter(message())) }
}

/// Checks that the product of `factors`, a number of stored entries, is positive and within the limit.
pub(crate) fn check_size(factors: &[usize]) -> Result<(), Error> {
    let entries = factors.iter().fold(1, |product: usize, &factor| product.saturating_mul(factor));
    require(entries > 0, || "every size must be at least 1".into())?;
    require(entries <= MOST_ENTRIES, || format!("the matrix would exceed the limit of {MOST_ENTRIES} entries"))
}
