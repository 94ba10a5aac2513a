//! The certifying pass: a proof, for the input as it was given, of an optimum that is already known.

use std::path::Path;

use bnc_engine::{Component, Kind, Run};
use certificate::{Claim, Input, Writer};
use circuit_growth::ProofError;
use problem_data::Matrix;

use crate::search::growth_of;
use crate::spark::Halt;
use crate::{Answer, Columns, Error};

const CERTIFICATE: Component = Component::new("certificate", Kind::Observer, "Writes the proof");

/// What a certificate is about.
pub(crate) struct Subject<'a> {
    pub(crate) matrix: &'a Matrix,
    pub(crate) target: Option<&'a Matrix>,
    /// The exact columns of both, before presolve.
    pub(crate) columns: &'a Columns,
}

/// Writes the certificate of a proven answer and returns its size. A pass that is stopped leaves no file.
pub(crate) fn write(path: &Path, subject: &Subject, answer: &Answer, run: &Run) -> Result<u64, Halt> {
    run.measure(&CERTIFICATE, |_| {
        let input =
            subject.target.map_or(Input::spark(subject.matrix), |target| Input::recovery(subject.matrix, target));
        let create = |method| Writer::create(path, &input, &Claim::optimum(&answer.support, method));
        let writer = match answer.objective {
            None => Writer::create(path, &input, &Claim::infeasible())?,
            Some(0..=2) => create(certificate::Method::Exhaustive)?,
            Some(optimum) => {
                let target = subject.target.map(|_| subject.matrix.columns());
                let growth = growth_of(subject.columns, target, run)?;
                let mut writer = create(certificate::Method::Growth)?;
                growth.certify(optimum, &mut writer, run).map_err(|error| match error {
                    ProofError::Stopped => Halt::Stopped,
                    other => Error::Unjustified(other.to_string()).into(),
                })?;
                writer
            }
        };
        Ok(writer.finish()?)
    })
}
