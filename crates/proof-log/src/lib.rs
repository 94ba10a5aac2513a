//! Streams the steps of an LP-based search into the `lp-tree` section of a certificate.
//!
//! The search must look for a solution of `Ax = b` below the known optimum, with that optimum as its
//! [cutoff](bnc_engine::Search::cutoff). Each row, cut and propagation carries the bytes of a
//! [`Reason`](certificate::lp_tree::Reason), and has the coefficients that the reason gives, or their negatives. Every
//! step is checked as it is written, so a step without a valid reason is an [`Error`] that names its component, and never
//! a bad file.
//!
//! ```
//! use bnc_engine::{Model, Row, Run, Search};
//! use certificate::lp_tree::{Reason, Variable};
//! use certificate::{Claim, Input, Method, Writer, verify};
//! use problem_data::Matrix;
//! use proof_log::{PROOF_LOG, ProofLog};
//!
//! let (a, b) = (Matrix::from_rows(&[[1.0, 0.0], [0.0, 1.0]])?, Matrix::from_rows(&[[3.0], [4.0]])?);
//! let mut model = Model::new();
//! for j in 0..2 {
//!     let y = model.add_binary(1.0);
//!     model.add_row(Row::at_least([(y, 1.0)], 1.0).because(Reason::covering(&[(j, 1.into())]).as_bytes().into()));
//! }
//!
//! let (input, mut bytes, run) = (Input::recovery(&a, &b), Vec::new(), Run::default());
//! let writer = Writer::new(&mut bytes, &input, &Claim::optimum(&[0, 1], Method::LpTree));
//! let log = ProofLog::new(writer, &input, &[Variable::Nonzero(0), Variable::Nonzero(1)], &model)?;
//! let mut search = Search::new(&run, model);
//! search.cutoff(2.0).prefer_switch(&PROOF_LOG, true).add_observer(PROOF_LOG, log.observer());
//! search.solve()?;
//! log.finish()?;
//!
//! assert_eq!(verify(&bytes[..], &a, Some(&b))?.optimum(), Some(2));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod transcript;

use std::sync::{Mutex, PoisonError};

use bnc_engine::{Component, Event, Kind, Model, Observer};
use certificate::lp_tree::{TreeError, TreeWriter, Variable};
use certificate::{Input, Writer};

use transcript::Transcript;

/// The observer that writes the proof.
pub const PROOF_LOG: Component =
    Component::new("proof-log", Kind::Observer, "Writes the steps of the LP search into the certificate");

/// Why no certificate was written.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A step does not follow from its reason.
    #[error("component `{component}` cannot justify {step}, so no certificate is written")]
    Unjustified {
        /// The component that took the step.
        component: &'static str,
        /// The kind of step.
        step: &'static str,
    },
    /// A reason is false, the search did not end, or the file could not be written.
    #[error(transparent)]
    Tree(#[from] TreeError),
}

/// The proof of one search.
pub struct ProofLog<'a> {
    /// The first failure ends the transcript, which also removes its unfinished file.
    state: Mutex<Result<Transcript<'a>, Error>>,
}

impl<'a> ProofLog<'a> {
    /// Starts the section of `writer`, which was made for `input`. `variables` gives the meaning of each variable of
    /// `model`. An `Equals` variable may be continuous there, as long as nothing branches on it.
    pub fn new(writer: Writer<'a>, input: &Input<'_>, variables: &[Variable], model: &Model) -> Result<Self, Error> {
        if variables.len() != model.variables().len() {
            return Err(TreeError::Variables.into());
        }
        Ok(Self { state: Mutex::new(Ok(Transcript::new(TreeWriter::new(writer, input, variables)?, model))) })
    }

    /// The plugin to add to the search, under [`PROOF_LOG`].
    pub fn observer(&self) -> impl Observer + '_ {
        move |event: &Event| {
            let mut state = self.state.lock().unwrap_or_else(PoisonError::into_inner);
            if let Ok(transcript) = &mut *state
                && let Err(error) = transcript.record(event)
            {
                *state = Err(error);
            }
        }
    }

    /// Whether [`finish`](Self::finish) is bound to fail, so that a plugin may abandon the search.
    pub fn has_failed(&self) -> bool {
        self.state.lock().unwrap_or_else(PoisonError::into_inner).as_ref().map_or(true, Transcript::has_failed)
    }

    /// Ends the certificate and returns its size in bytes. After a search that stopped early, drop the log instead.
    pub fn finish(self) -> Result<u64, Error> {
        self.state.into_inner().unwrap_or_else(PoisonError::into_inner)?.finish()
    }
}
