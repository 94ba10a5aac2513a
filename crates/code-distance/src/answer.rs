//! What a solve returns.

use bnc_engine::Status;

use crate::Method;

/// The minimum distance, or the bounds on it that were reached.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Answer {
    /// How the solve ended. A code with no nonzero word is [`Status::Infeasible`].
    pub status: Status,
    /// The weight of the lightest word found.
    pub distance: Option<usize>,
    /// No nonzero word is lighter. It is `None` if there is no such word.
    pub bound: Option<usize>,
    /// The supports of the lightest words found, each ascending, in lexicographic order. There is at most one unless
    /// [`Distance::all`](crate::Distance::all) asked for more.
    pub words: Vec<Vec<usize>>,
    /// Whether `words` is proven to hold every word of least weight.
    pub has_all_words: bool,
    /// The dimension of the code, unless the solve ended first or the matrix was too large to eliminate.
    pub dimension: Option<usize>,
    /// The method that searched, if one did.
    pub method: Option<Method>,
    /// The size of the certificate, if one was asked for and the solve lasted until it was written.
    pub certificate_bytes: Option<u64>,
}

/// Why there is no answer.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The matrix is malformed.
    #[error(transparent)]
    Data(#[from] problem_data::Error),
    /// An entry has no value in GF(2).
    #[error(transparent)]
    NotBinary(#[from] matroid::NotAnInteger),
    /// The method that was asked for is switched off or cannot take this code, or both methods are.
    #[error("{0}")]
    NoMethod(&'static str),
    /// The engine failed.
    #[error(transparent)]
    Engine(#[from] bnc_engine::Error),
    /// The certificate could not be written.
    #[error(transparent)]
    Write(#[from] certificate::WriteError),
    /// The certifying pass contradicted the search.
    #[error(transparent)]
    Proof(#[from] circuit_growth::ProofError),
}

impl Error {
    /// Whether the cause lies in the data or the options that the user gave.
    pub fn is_bad_input(&self) -> bool {
        match self {
            Self::Data(_) | Self::NotBinary(_) | Self::NoMethod(_) => true,
            Self::Engine(error) => error.is_bad_input(),
            Self::Write(error) => error.is_bad_input(),
            Self::Proof(_) => false,
        }
    }
}
