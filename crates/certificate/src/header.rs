//! The start and the end of the file, in both directions. `docs/certificates.md` gives the layout.

use problem_data::Matrix;

use crate::input::fingerprint;
use crate::reader::Reader;
use crate::{Claim, Encoder, Input, Method, Problem, Rejection};

const MAGIC: &[u8] = b"ellzero proof\n";
pub(crate) const VERSION: u64 = 1;
pub(crate) const END: &[u8] = b"end\n";

pub(crate) fn write(encoder: &mut Encoder, input: &Input<'_>, claim: &Claim) {
    encoder.raw(MAGIC).unsigned(VERSION).index(input.problem as usize);
    encoder.index(input.matrix.rows()).index(input.matrix.columns()).raw(&fingerprint(input.matrix));
    if let Some(target) = input.target {
        encoder.raw(&fingerprint(target));
    }
    let Some((support, method)) = &claim.optimum else {
        encoder.byte(0);
        return;
    };
    encoder.byte(1).indices(support).index(*method as usize);
    if has_parity_checks(input.problem) {
        encoder.index(claim.parity_checks.len());
        for check in &claim.parity_checks {
            encoder.vector(check);
        }
    }
}

/// Reads the header, and makes sure that it was written for these data.
pub(crate) fn read<'a>(
    reader: &mut Reader<'_>,
    matrix: &'a Matrix,
    target: Option<&'a Matrix>,
) -> Result<(Input<'a>, Claim), Rejection> {
    for &expected in MAGIC {
        if reader.byte()? != expected {
            return Err(Rejection::NotACertificate);
        }
    }
    match reader.unsigned()? {
        VERSION => {}
        other => return Err(Rejection::UnknownVersion(other)),
    }
    let problem = Problem::ALL[reader.index(Problem::ALL.len(), "problem")?];
    let (rows, columns) = (reader.unsigned()?, reader.unsigned()?);
    if reader.raw(32)? != fingerprint(matrix) || (rows, columns) != (matrix.rows() as u64, matrix.columns() as u64) {
        return Err(Rejection::OtherMatrix { rows, columns });
    }
    match (problem, target) {
        (Problem::Recovery, None) => return Err(Rejection::MissingTarget),
        (Problem::Recovery, Some(target)) => {
            if reader.raw(32)? != fingerprint(target) || (target.rows(), target.columns()) != (matrix.rows(), 1) {
                return Err(Rejection::OtherTarget);
            }
        }
        (_, Some(_)) => return Err(Rejection::UnexpectedTarget(problem)),
        (_, None) => {}
    }
    let input = Input { problem, matrix, target };
    Ok((input, read_claim(reader, &input)?))
}

fn read_claim(reader: &mut Reader<'_>, input: &Input<'_>) -> Result<Claim, Rejection> {
    if reader.index(2, "claim")? == 0 {
        return Ok(Claim::infeasible());
    }
    let elements = if input.problem == Problem::Cospark { input.matrix.rows() } else { input.matrix.columns() };
    let support = reader.set(elements, "support")?;
    let mut claim = Claim::optimum(&support, Method::ALL[reader.index(Method::ALL.len(), "method")?]);
    if has_parity_checks(input.problem) {
        for _ in 0..reader.unsigned()? {
            claim.parity_checks.push(reader.vector(elements, "parity check")?);
        }
    }
    Ok(claim)
}

pub(crate) fn read_end(reader: &mut Reader<'_>) -> Result<(), Rejection> {
    if reader.raw(END.len())? == END && reader.is_at_end()? {
        Ok(())
    } else {
        Err(reader.malformed("end of the proof"))
    }
}

fn has_parity_checks(problem: Problem) -> bool {
    matches!(problem, Problem::Cospark | Problem::BinaryGenerator)
}
