//! The certifying pass: a proof, for the input as it was given, of an optimum that is already known.

use std::path::Path;

use bnc_engine::{Component, Kind, Run};
use certificate::{Claim, Input, WriteError, Writer};
use circuit_growth::ProofError;
use matroid::Prime;
use problem_data::Matrix;

use crate::search::choice::{Choice, Shape};
use crate::search::growth_of;
use crate::spark::Halt;
use crate::{Answer, Columns, Error, Method};

const CERTIFICATE: Component = Component::new("certificate", Kind::Observer, "Writes the proof");

/// What a certificate is about.
pub(crate) struct Subject<'a> {
    pub(crate) matrix: &'a Matrix,
    pub(crate) target: Option<&'a Matrix>,
    /// The exact columns of both, before presolve.
    pub(crate) columns: &'a Columns,
    /// The matrix whose cospark this is, if the claim is about that.
    pub(crate) cospark_of: Option<&'a Matrix>,
    /// The method that was asked for.
    pub(crate) method: Method,
}

/// Writes the certificate of a proven answer and returns its size. A pass that is stopped leaves no file.
pub(crate) fn write(path: &Path, subject: &Subject, answer: &Answer, run: &Run) -> Result<u64, Halt> {
    run.measure(&CERTIFICATE, |_| {
        let input = match (subject.cospark_of, subject.target) {
            (Some(generator), _) => Input::cospark(generator),
            (None, Some(target)) => Input::recovery(subject.matrix, target),
            (None, None) => Input::spark(subject.matrix),
        };
        let create = |method| {
            let claim = Claim::optimum(&answer.support, method);
            let claim = if subject.cospark_of.is_some() { claim.with_parity_check(subject.matrix) } else { claim };
            Writer::create(path, &input, &claim)
        };
        let writer = match answer.objective {
            None => Writer::create(path, &input, &Claim::infeasible())?,
            Some(0..=2) => create(certificate::Method::Exhaustive)?,
            Some(optimum) => write_section(subject, answer, optimum, create, run)?,
        };
        Ok(writer.finish()?)
    })
}

/// Proves the bound by the method that suits the whole input, which presolve may have cut into quite other blocks.
fn write_section<'w>(
    subject: &Subject,
    answer: &Answer,
    optimum: usize,
    create: impl Fn(certificate::Method) -> Result<Writer<'w>, WriteError>,
    run: &Run,
) -> Result<Writer<'w>, Halt> {
    let target = subject.target.map(|_| subject.matrix.columns());
    let growth = || growth_of(subject.columns, target, run);
    let choice = match (subject.method, answer.method) {
        (Method::Pigeonhole, _) => Choice::Pigeonhole,
        (_, Some(Method::Growth)) => Choice::Growth(growth()?),
        _ => Shape::of(subject.columns, target.is_some()).choose(Some(&growth), true, optimum - 1, run)?,
    };
    match (choice, subject.columns) {
        (Choice::Growth(growth), _) => {
            let mut writer = create(certificate::Method::Growth)?;
            growth.certify(optimum, &mut writer, run).map_err(|error| match error {
                ProofError::Stopped => Halt::Stopped,
                other => Error::Unjustified(other.to_string()).into(),
            })?;
            Ok(writer)
        }
        (_, Columns::Exact(exact)) => {
            let (mut writer, stop) = (create(certificate::Method::Blocks)?, || run.should_stop());
            pigeonhole::certify(&exact.modulo(Prime::first(), &stop)?, target, optimum, &mut writer, &stop)?;
            Ok(writer)
        }
        (_, Columns::Float(_)) => Err(Error::Unjustified("the arithmetic is not exact".into()).into()),
    }
}
