//! Threads, pauses, checkpoints and splits change no answer.

use bnc_engine::{Checkpoint, Error, Outcome, Run, Status};
use circuit_growth::{CircuitGrowth, Columns};
use matroid::{Exact, NEVER};

use crate::support::*;

fn all_ties(growth: &CircuitGrowth, variables: usize, run: &Run) -> Outcome {
    with_ties(search(growth, binaries(variables), run))
}

/// Runs to the end in steps of `nodes` nodes, each from the checkpoint of the one before.
fn in_steps(growth: &CircuitGrowth, variables: usize, nodes: u64) -> (Outcome, Vec<usize>) {
    let (mut run, mut open_nodes) = (Run::new(one_thread().node_limit(nodes)), Vec::new());
    let mut bound = 0.0;
    loop {
        let outcome = all_ties(growth, variables, &run);
        assert!(outcome.bound >= bound, "the bound fell");
        if outcome.status != Status::NodeLimit {
            return (outcome, open_nodes);
        }
        bound = outcome.bound;
        open_nodes.push(run.checkpoint().open_nodes());
        run = Run::new(run.settings().clone()).resuming(run.checkpoint());
    }
}

#[test]
fn pausing_after_every_node_loses_nothing() {
    let mut random = random(4);
    for case in 0..40 {
        let a = small_matrix(&mut random);
        let exact = Exact::new(&a, NEVER).unwrap();
        let target = (case % 2 == 0).then(|| a.columns() - 1);
        let variables = target.unwrap_or(a.columns());
        let growth = CircuitGrowth::new(Columns::exact(&exact, NEVER).unwrap());
        let growth = target.into_iter().fold(growth, CircuitGrowth::target);
        let expected = brute_force(&exact, &Vec::from_iter(0..variables), target);
        assert_eq!(supports(&in_steps(&growth, variables, 1).0), expected, "{a:?} {target:?}");
    }
}

#[test]
fn a_search_that_is_cut_into_parts_gives_the_same_ties_however_it_runs() {
    let exact = Exact::new(&sparse_code(64, 120, 2), NEVER).unwrap();
    let growth = CircuitGrowth::new(Columns::exact(&exact, NEVER).unwrap());
    let whole = all_ties(&growth, 120, &Run::new(one_thread().set("circuit-growth.parts", 1.0)));
    assert_eq!(whole.status, Status::Optimal);
    assert_eq!(supports(&all_ties(&growth, 120, &Run::new(one_thread().threads(3)))), supports(&whole));

    let (stepped, open_nodes) = in_steps(&growth, 120, whole.nodes / 17);
    assert_eq!(supports(&stepped), supports(&whole));
    let after_cut: Vec<usize> = open_nodes.into_iter().skip_while(|&open| open == 1).collect();
    assert!(after_cut.first() > Some(&100) && after_cut.is_sorted_by(|a, b| a >= b), "{after_cut:?} {}", whole.nodes);

    let run = Run::new(one_thread()).until_open_nodes(16);
    let limited = |run: &Run| {
        let mut search = search(&growth, binaries(120), run);
        search.cutoff(whole.bound + 1.0);
        with_ties(search)
    };
    assert_eq!(limited(&run).status, Status::NodeLimit);
    let solve_part = |part| {
        let run = Run::new(one_thread()).resuming(part);
        (limited(&run).nodes, run.checkpoint())
    };
    let (nodes, parts): (Vec<u64>, Vec<Checkpoint>) =
        run.checkpoint().split(4).unwrap().into_iter().map(solve_part).unzip();
    assert!(nodes.iter().max() < nodes.iter().min().map(|least| 2 * least).as_ref(), "unbalanced: {nodes:?}");
    let merged = limited(&Run::new(one_thread()).resuming(Checkpoint::merge(&parts).unwrap()));
    assert_eq!((merged.status, supports(&merged)), (Status::Optimal, supports(&whole)));
}

#[test]
fn a_checkpoint_from_other_orbits_is_refused() {
    // Once two columns are exchanged, no shift is a symmetry, and only refinement finds the group.
    let order: Vec<usize> = [1, 0].into_iter().chain(2..49).collect();
    let binary = modulo_two(&array_code(7).select_columns(&order));
    let solve = |run: &Run| search(&CircuitGrowth::new(Columns::binary(&binary)), binaries(49), run).solve();
    let first = Run::new(one_thread().node_limit(5));
    assert_eq!(solve(&first).unwrap().status, Status::NodeLimit);
    let fewer_symmetries = Run::new(one_thread().set("symmetry.budget", 0.0)).resuming(first.checkpoint());
    assert!(matches!(solve(&fewer_symmetries), Err(Error::Checkpoint(message)) if message.contains("symmetry.budget")));
}
