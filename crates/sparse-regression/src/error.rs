//! Why a regression cannot be solved.

/// Bad input, or a failure of the search.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The matrix, the response or the restrictions are not valid.
    #[error(transparent)]
    Data(#[from] problem_data::Error),
    /// A size does not match, or a parameter or a column is out of range.
    #[error("{0}")]
    Input(String),
    /// The engine refused the settings or a checkpoint, or failed.
    #[error(transparent)]
    Engine(#[from] bnc_engine::Error),
}
