//! Writes the certificate of a distance.

use std::path::Path;

use bnc_engine::Run;
use certificate::{Claim, Encoder, Input, Method, Writer};
use circuit_growth::ProofError;
use problem_data::Matrix;

use crate::Error;
use crate::code::Code;
use crate::distance::{Ending, Prover};
use crate::plan::Plan;

/// Proves that the word of `optimum` is a lightest one, or without it that there is none. Returns the file's size.
pub(crate) fn write(
    path: &Path,
    matrix: &Matrix,
    is_generator: bool,
    code: &Code,
    optimum: Option<(&[usize], &Prover)>,
    run: &Run,
) -> Result<u64, Ending> {
    let input = if is_generator { Input::binary_generator(matrix) } else { Input::binary_spark(matrix) };
    let mut claim = match optimum {
        None => Claim::infeasible(),
        Some((word, Prover::Growth(_))) => Claim::optimum(word, Method::Growth),
        Some((word, Prover::Enumeration(_))) => Claim::optimum(word, Method::InformationSets),
    };
    if is_generator && optimum.is_some() {
        let entries = (0..code.length()).flat_map(|j| code.checks.column(j).iter().map(move |&(i, _)| (i, j, 1.0)));
        let checks = Matrix::from_triplets(code.checks.rows(), code.length(), entries).map_err(Error::from)?;
        claim = claim.with_parity_check(&checks);
    }
    let mut writer = Writer::create(path, &input, &claim).map_err(Error::from)?;
    match optimum {
        None => {}
        Some((word, Prover::Enumeration(plan))) => write_plan(plan, word.len(), writer.section()),
        Some((word, Prover::Growth(growth))) => match growth.certify(word.len(), &mut writer, run) {
            Err(ProofError::Stopped) => return Err(Ending::Stopped),
            result => result.map_err(Error::from)?,
        },
    }
    Ok(writer.finish().map_err(Error::from)?)
}

/// The `information-sets` section. It names the sets and levels, and the checker does the enumeration again.
fn write_plan(plan: &Plan, bound: usize, section: &mut Encoder) {
    section.index(plan.divisor).index(plan.group.generators().len());
    for generator in plan.group.generators() {
        section.indices(generator);
    }
    let mut levels = vec![0; plan.sets.len()];
    plan.steps_for(bound).iter().for_each(|step| levels[step.set] = step.level);
    section.index(plan.sets.len());
    for (set, level) in plan.sets.iter().zip(levels) {
        let mut own = set.own.clone();
        own.sort_unstable();
        section.indices(set.form.information()).indices(&own).index(level);
    }
}
