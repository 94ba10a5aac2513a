//! Recovery with a sparse matrix, by branch-and-cut on the values that its rows suggest.

mod equation;
mod matches;
mod plugins;
mod system;
#[cfg(test)]
mod tests;
mod values;

use std::path::Path;

use bnc_engine::{Component, Outcome, Plugins, Run, Search, Status, builtin};
use certificate::{Claim, Input, Writer};
use matroid::{Float, Girth, Stopped, Vectors};
use primal_heuristics::{GREEDY_CIRCUIT, GreedyCircuit};
use problem_data::Matrix;
use proof_log::{PROOF_LOG, ProofLog};
use spark_ip::{Brief, Columns, Error, Problem};

pub(crate) use plugins::VALUE_CLASSES;
use plugins::{CLASS_BRANCHING, Family, Plugin, ROW_CYCLES, ROW_MISMATCHES, ROW_PAIRS, SPANS_TARGET, SPARSE_COVECTORS};
use system::System;
use values::Numbers;

pub(crate) const COMPONENTS: &[Component] =
    &[VALUE_CLASSES, SPANS_TARGET, ROW_CYCLES, ROW_MISMATCHES, ROW_PAIRS, SPARSE_COVECTORS, CLASS_BRANCHING];

/// The search with its cuts, and no heuristic.
fn search<'a, F: Numbers>(system: &'a System<'a, F>, run: &'a Run) -> Search<'a> {
    let plugin = |family| Plugin { system, run, family };
    let mut search = Search::new(run, system.model(run.settings().is_enabled(&CLASS_BRANCHING)));
    search.label("value classes").prefer(&builtin::ORTHOGONALITY, 0.5);
    // The LP takes most of the time, and separation is cheap: cut often, keep no slack row, probe briefly.
    search.prefer(&builtin::NODE_ROUNDS, 3.0).prefer(&builtin::ROW_AGE, 1.0).prefer(&builtin::PROBE_ITERATIONS, 20.0);
    search
        .add_constraint_handler(SPANS_TARGET, plugin(Family::SparseCovectors))
        .add_separator(ROW_CYCLES, plugin(Family::RowCycles))
        .add_separator(ROW_MISMATCHES, plugin(Family::RowMismatches))
        .add_separator(ROW_PAIRS, plugin(Family::RowPairs))
        .add_separator(SPARSE_COVECTORS, plugin(Family::SparseCovectors));
    search
}

/// Solves one block. It declines only if the run stops before the search is set up.
pub(crate) fn solve(problem: &Problem, brief: &Brief, plugins: &Plugins, run: &Run) -> Result<Option<Outcome>, Error> {
    let stop = || run.should_stop();
    let outcome = match (problem.data(), problem.matrix()) {
        (Some(Columns::Float(vectors)), _) => Ok(solve_in(vectors, vectors, brief, plugins, run)),
        (_, Some(matrix)) => Vectors::rational(&matrix, &stop).and_then(|exact| {
            Ok(solve_in(&exact, &Vectors::float(&matrix, Float::default(), &stop)?, brief, plugins, run))
        }),
        _ => Err(Stopped),
    };
    outcome.unwrap_or(Ok(None))
}

/// `vectors` decide what is a solution, and `floats` only guide the heuristic.
fn solve_in<F: Numbers>(
    vectors: &Vectors<F>,
    floats: &Vectors<Float>,
    brief: &Brief,
    plugins: &Plugins,
    run: &Run,
) -> Result<Option<Outcome>, Error> {
    let Ok(system) = run.measure(&VALUE_CLASSES, |_| System::new(vectors, false, &|| run.should_stop())) else {
        return Ok(None);
    };
    let columns = system.values.columns();
    let mut start = vec![0.0; system.values.variables()];
    brief.start.iter().for_each(|&column| start[column] = 1.0);

    let mut search = search(&system, run);
    search.cutoff(brief.cutoff as f64).lower_bound(brief.lower_bound as f64).start_solution(start);
    search.keep_ties(brief.most_supports, columns);
    search.add_heuristic(GREEDY_CIRCUIT.frequency(10), GreedyCircuit::new(Girth::new(floats, true))).extend(plugins);
    if let Some(known) = &brief.known_solution
        && let Some(solution) = system.span(known.iter().copied(), &|| false).and_then(|mut span| span.express(columns))
    {
        search.known_solution(system.values.point_of(vectors.field(), &solution), known.len() as f64);
    }
    Ok(Some(search.solve()?))
}

/// Proves once more, on the input as given and with a reason for every step, that nothing is sparser than `support`.
/// Returns the size of the certificate, or `None` if a limit came first.
pub(crate) fn certify(
    path: &Path,
    a: &Matrix,
    b: &Matrix,
    support: Option<&[usize]>,
    run: &Run,
) -> Result<Option<u64>, Error> {
    let input = Input::recovery(a, b);
    let Some(support) = support.filter(|support| !support.is_empty()) else {
        let claim = support.map_or(Claim::infeasible(), |empty| Claim::optimum(empty, certificate::Method::Exhaustive));
        return Ok(Some(Writer::create(path, &input, &claim)?.finish()?));
    };
    let stop = || run.should_stop();
    let Ok(vectors) = Vectors::rational(&a.with_column(b)?, &stop) else { return Ok(None) };
    let Ok(system) = System::new(&vectors, true, &stop) else { return Ok(None) };
    let unjustified = |error: proof_log::Error| match error {
        proof_log::Error::Tree(certificate::lp_tree::TreeError::Write(error)) => Error::Certificate(error),
        other => Error::Unjustified(other.to_string()),
    };
    let writer = Writer::create(path, &input, &Claim::optimum(support, certificate::Method::LpTree))?;
    let log = ProofLog::new(writer, &input, &system.meanings(), &system.model(false)).map_err(unjustified)?;

    // A checkpoint cannot hold half a certificate, so this search stays out of it.
    let mut search = search(&system, run);
    search.cutoff(support.len() as f64).auxiliary(u64::MAX);
    search.require(&PROOF_LOG).add_observer(PROOF_LOG, log.observer());
    match search.solve()?.status {
        Status::Infeasible => log.finish().map(Some).map_err(unjustified),
        Status::Optimal => Err(Error::Unjustified("the second pass found a sparser solution".into())),
        Status::Unproven => Err(Error::Unjustified("a node of the second pass could not be settled".into())),
        _ => Ok(None),
    }
}
