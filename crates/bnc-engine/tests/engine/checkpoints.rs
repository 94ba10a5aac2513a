//! Stopping, storing, splitting and merging do not change the answer.

use bnc_engine::{Checkpoint, Model, Outcome, Row, Run, Search, Settings, Status};

use crate::problems::{ENUMERATE, Enumerate, Problem};

fn stored(run: &Run) -> Checkpoint {
    serde_json::from_str(&serde_json::to_string(&run.checkpoint()).unwrap()).unwrap()
}

fn solve(problem: &Problem, run: &Run, seed: u64) -> Outcome {
    let mut search = problem.search(run);
    search.add_subtree_solver(ENUMERATE.on_by_default(seed.is_multiple_of(3)), Enumerate);
    search.solve().unwrap()
}

fn assert_optimum(problem: &Problem, outcome: &Outcome) {
    let optimum = problem.optima().first().map(|point| problem.model.objective(point));
    assert!(outcome.status.is_proven());
    assert_eq!(outcome.objective().map(|value| (value * 1e6).round()), optimum.map(|value| (value * 1e6).round()));
}

#[test]
fn a_run_of_two_searches_resumes_after_every_few_nodes() {
    let mut stops = 0;
    for seed in 0..60 {
        let problems = [Problem::random(seed), Problem::random(seed + 1000)];
        let mut checkpoint = Checkpoint::default();
        for round in 0.. {
            let limit = if seed % 3 == 0 { 500 } else { 2 };
            let run = Run::new(Settings::new().node_limit(limit).threads(1 + round % 3)).resuming(checkpoint);
            let outcomes = problems.iter().map(|problem| solve(problem, &run, seed));
            let proven: Vec<_> = outcomes.take_while(|outcome| outcome.status.is_proven()).collect();
            checkpoint = stored(&run);
            if proven.len() == 2 {
                problems.iter().zip(&proven).for_each(|(problem, outcome)| assert_optimum(problem, outcome));
                break;
            }
            stops += 1;
        }
    }
    assert!(stops > 100);
}

fn solved_parts(problem: &Problem, seed: u64, count: usize) -> Vec<Checkpoint> {
    let run = Run::new(Settings::new().threads(1)).until_open_nodes(count + 1);
    solve(problem, &run, seed);
    let solve_part = |part| {
        let run = Run::default().resuming(part);
        let outcome = solve(problem, &run, seed);
        if outcome.status.is_proven() {
            assert_optimum(problem, &outcome);
        } else {
            assert_eq!(outcome.status, Status::Unproven);
        }
        stored(&run)
    };
    stored(&run).split(count).unwrap().into_iter().map(solve_part).collect()
}

#[test]
fn merged_parts_give_the_optimum_without_more_search() {
    for seed in 0..80 {
        let problem = Problem::random(seed);
        let run = Run::default().resuming(Checkpoint::merge(&solved_parts(&problem, seed, 3)).unwrap());
        let outcome = solve(&problem, &run, seed);
        assert_optimum(&problem, &outcome);
        assert_eq!(outcome.nodes, 0);
    }
}

#[test]
fn parts_that_do_not_fit_are_refused() {
    let (parts, others) = (solved_parts(&Problem::parity(8), 1, 3), solved_parts(&Problem::parity(10), 1, 3));
    let refusal = |chosen: &[&Checkpoint]| {
        Checkpoint::merge(&chosen.iter().copied().cloned().collect::<Vec<_>>()).unwrap_err().to_string()
    };
    assert_eq!(refusal(&[&parts[0], &parts[2]]), "nothing is proven: part 2 of 3 is missing");
    assert_eq!(refusal(&[&parts[0], &parts[2], &parts[2]]), "part 3 is given twice");
    assert_eq!(refusal(&[&parts[0], &others[1], &parts[2]]), "the parts come from different splits");
}

#[test]
fn a_checkpoint_of_another_search_is_refused() {
    let run = Run::new(Settings::new().node_limit(3));
    Problem::parity(8).solve(&run);
    let (other, run) = (Problem::parity(10), Run::default().resuming(stored(&run)));
    assert!(other.search(&run).solve().unwrap_err().to_string().contains("another search"));
}

#[test]
fn a_checkpoint_of_other_rows_or_another_offset_is_refused() {
    let run = Run::default();
    Problem::parity(8).solve(&run);
    let edits: [fn(&mut Model); 2] =
        [|model| _ = model.add_row(Row::at_most([(8, 1.0)], 0.0)), |model| model.set_offset(5.0)];
    for edit in edits {
        let (mut other, resumed) = (Problem::parity(8), Run::default().resuming(stored(&run)));
        edit(&mut other.model);
        assert!(other.search(&resumed).solve().unwrap_err().to_string().contains("another search"));
    }
}

#[test]
fn what_a_cutoff_closed_is_searched_again_under_a_higher_one() {
    let problem = Problem::parity(4);
    let solve_below = |cutoff, checkpoint| {
        let run = Run::default().resuming(checkpoint);
        let mut search = problem.search(&run);
        search.cutoff(cutoff);
        (search.solve().unwrap(), stored(&run))
    };
    let (_, checkpoint) = solve_below(1002.0, Checkpoint::default());
    let (same, _) = solve_below(1002.0, checkpoint.clone());
    assert_eq!((same.status, same.nodes), (Status::Infeasible, 0));
    let (higher, _) = solve_below(1003.0, checkpoint);
    assert_eq!((higher.status, higher.objective()), (Status::Optimal, Some(1002.0)));
}

#[test]
fn a_search_chosen_after_the_node_limit_cut_a_probe_short_is_not_stored() {
    let solve = |settings: Settings, checkpoint| {
        let (run, small) = (Run::new(settings.threads(1)).resuming(checkpoint), Problem::parity(4));
        let mut probe = small.search(&run);
        probe.auxiliary(1000);
        let count = if probe.solve().unwrap().status.is_proven() { 6 } else { 8 };
        (Problem::parity(count).solve(&run).status, stored(&run))
    };
    let (_, stopped) = solve(Settings::new().node_limit(0), Checkpoint::default());
    let (status, finished) = solve(Settings::new(), stopped);
    assert_eq!(status, Status::Optimal);
    let (status, kept) = solve(Settings::new().node_limit(0), finished.clone());
    assert_eq!((status, kept), (Status::NodeLimit, finished));
}

#[test]
fn a_search_that_ended_unbounded_leaves_no_open_node() {
    let (mut model, run) = (Model::new(), Run::default());
    model.add_integer(-1.0, 0.0, f64::INFINITY);
    assert!(Search::new(&run, model).solve().unwrap().relaxation_unbounded);
    assert_eq!(run.checkpoint().open_nodes(), 0);
}
