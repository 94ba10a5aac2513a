//! Limits, threads, checkpoints, parts and the heuristic.

use bnc_engine::Checkpoint;
use pigeonhole::{INFORMATION_SETS, InformationSets, predicted_seconds};

use crate::matrices::*;
use crate::*;

/// A system that is cut into lanes, with three optimal supports of 9 columns among 48.
fn three_solutions() -> (Vectors<Float>, Supports) {
    let random = &mut random(1);
    let mut columns = generic(random, 27, 49);
    for first in [0, 9, 18] {
        columns[first] = (0..27).map(|i| columns[48][i] - (1..9).map(|k| columns[first + k][i]).sum::<f64>()).collect();
    }
    (float(&matrix(&columns)), [0, 9, 18].map(|first| (first..first + 9).collect()).into())
}

fn solve_with_ties(run: &Run, vectors: &Vectors<Float>) -> Outcome {
    let mut search = search(run, vectors, Some(48));
    search.keep_ties(10, 48);
    search.solve().unwrap()
}

#[test]
fn threads_find_the_same_ties() {
    let (vectors, expected) = three_solutions();
    assert_eq!(supports(&solve_with_ties(&Run::new(Settings::new().threads(3)), &vectors)), expected);
}

#[test]
fn the_bound_rises_from_limit_to_limit_and_nothing_is_lost() {
    let (vectors, expected) = three_solutions();
    let mut run = Run::new(one_thread().node_limit(1));
    let mut bounds = Vec::new();
    let outcome = loop {
        let outcome = solve_with_ties(&run, &vectors);
        if outcome.status != Status::NodeLimit {
            break outcome;
        }
        bounds.push(outcome.bound);
        run = Run::new(one_thread().node_limit(1500)).resuming(run.checkpoint());
    };
    assert_eq!((outcome.status, supports(&outcome)), (Status::Optimal, expected));
    assert!(
        bounds.is_sorted() && bounds[0] < 3.0 && bounds.contains(&8.0) && bounds.last() == Some(&9.0),
        "{bounds:?}"
    );
}

#[test]
fn parts_share_the_work_evenly_and_merge_to_the_proof() {
    let mut columns = generic(&mut random(2), 26, 56);
    plant(&mut random(2), &mut columns, &[1.0; 12]);
    let vectors = float(&matrix(&columns));
    let solve = |run: &Run| {
        let mut search = search(run, &vectors, Some(56));
        search.cutoff(11.0);
        search.solve().unwrap()
    };
    let run = Run::new(one_thread()).until_open_nodes(4);
    assert_eq!(solve(&run).status, Status::NodeLimit);
    let finish = |part| {
        let run = Run::new(one_thread()).resuming(part);
        (solve(&run).nodes, run.checkpoint())
    };
    let (nodes, parts): (Vec<u64>, Vec<_>) = run.checkpoint().split(2).unwrap().into_iter().map(finish).unzip();
    assert!(nodes[0] < 2 * nodes[1] && nodes[1] < 2 * nodes[0], "{nodes:?}");
    assert_eq!(solve(&Run::new(one_thread()).resuming(Checkpoint::merge(&parts).unwrap())).status, Status::Infeasible);
}

#[test]
fn information_sets_find_the_optimum_before_the_proof_reaches_its_size() {
    for seed in 0..4 {
        let mut columns = generic(&mut random(seed), 36, 72);
        let support = plant(&mut random(seed), &mut columns, &[1.0; 11]);
        let (vectors, run) = (float(&matrix(&columns)), Run::new(one_thread().seed(seed)));
        let mut search = search(&run, &vectors, Some(72));
        search.add_heuristic(INFORMATION_SETS, InformationSets::new(&vectors, Some(72)));
        assert_eq!(supports(&search.solve().unwrap()), Supports::from([support]));
        let finder = run.report().components.into_iter().find(|component| component.effect.solutions > 0);
        assert_eq!(finder.unwrap().name, INFORMATION_SETS.name, "seed {seed}");
    }
}

#[test]
fn information_sets_leave_small_optima_as_they_are() {
    for seed in 0..60 {
        let vectors = modular(&matrix(&small(seed)));
        let target = (seed % 2 == 0).then_some(vectors.columns() - 1);
        let run = Run::new(one_thread().set("information-sets.effort", 100.0));
        let mut search = search(&run, &vectors, target);
        let expected = optimal_supports(&vectors, target);
        search.lower_bound(expected.first().map_or(1, Vec::len) as f64);
        search.add_heuristic(INFORMATION_SETS, InformationSets::new(&vectors, target));
        assert_eq!(ties(search), expected, "seed {seed}");
    }
}

#[test]
fn a_model_with_other_costs_is_declined() {
    let vectors = modular(&matrix(&vec![vec![1.0, 0.0], vec![0.0, 1.0], vec![1.0, 1.0], vec![1.0, 1.0]]));
    let (mut model, run) = (Model::new(), Run::new(one_thread()));
    [1.0, 1.0, 5.0].into_iter().for_each(|cost| _ = model.add_binary(cost));
    let mut search = Search::new(&run, model);
    let handler = Handler(|support: &[usize]| is_solution(&vectors, Some(3), support));
    search.add_constraint_handler(Component::new("test", Kind::ConstraintHandler, ""), handler);
    search.add_subtree_solver(BLOCKS, Blocks::new(&vectors, Some(3)));
    assert_eq!(supports(&search.solve().unwrap()), Supports::from([vec![0, 1]]));
}

#[test]
fn predictions_grow_with_the_size_and_fall_with_the_rank() {
    let by_size: Vec<f64> = (1..20).map(|size| predicted_seconds(40, 81, size, true, false)).collect();
    assert!(by_size.is_sorted_by(|a, b| a < b));
    assert!(predicted_seconds(50, 81, 13, true, false) < by_size[12]);
    assert_eq!(predicted_seconds(500, 5000, 499, false, true), f64::INFINITY);
    assert_eq!(predicted_seconds(0, 0, 5, true, true), 0.0);
}
