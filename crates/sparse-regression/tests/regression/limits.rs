//! Searches that stop, resume, or run in parts.

use bnc_engine::{Checkpoint, Run, Settings, Status};
use sparse_regression::Goal;

use crate::agreement::{assert_optimal, methods};
use crate::brute_force::BruteForce;
use crate::instance::{Instance, one_thread, seeded};

/// Each goal by each method, on a tall and a wide problem.
fn for_each_search(test: impl Fn(&Instance, &BruteForce, Goal, &Settings)) {
    for (seed, rows, ridge) in [(1, 30, 0.1), (2, 9, 0.0)] {
        let instance = Instance { ridge, ..Instance::correlated(&mut seeded(seed), rows, 12) };
        let brute_force = BruteForce::new(&instance);
        let loss = brute_force.optimum(Goal::Size(6.0)).unwrap();
        for goal in [Goal::Size(6.0), Goal::Penalty(0.05 * loss), Goal::Within((2.01 * loss).sqrt()), Goal::Path(7)] {
            methods()[1..3].iter().for_each(|settings| test(&instance, &brute_force, goal, settings));
        }
    }
}

#[test]
fn a_search_resumed_every_few_nodes_keeps_valid_bounds_and_reaches_the_optimum() {
    for_each_search(|instance, brute_force, goal, settings| {
        let mut checkpoint = Checkpoint::default();
        for round in 0.. {
            let run = Run::new(settings.clone().node_limit(2 + round)).resuming(checkpoint);
            let answer = instance.solve_in(goal, &run);
            if answer.status != Status::NodeLimit {
                assert!(round > 0, "{goal:?} was never stopped");
                return assert_optimal(instance, brute_force, goal, &answer, "resumed");
            }
            assert!(answer.bound.unwrap() <= brute_force.optimum(goal).unwrap() * (1.0 + 1e-10));
            checkpoint = run.checkpoint();
        }
    });
}

#[test]
fn merged_parts_give_the_optimum() {
    for_each_search(|instance, brute_force, goal, settings| {
        let run = Run::new(settings.clone().node_limit(4));
        instance.solve_in(goal, &run);
        let finish = |part| {
            let run = Run::new(settings.clone()).resuming(part);
            instance.solve_in(goal, &run);
            run.checkpoint()
        };
        let parts: Vec<Checkpoint> = run.checkpoint().split(3).unwrap().into_iter().map(finish).collect();
        let run = Run::new(settings.clone()).resuming(Checkpoint::merge(&parts).unwrap());
        assert_optimal(instance, brute_force, goal, &instance.solve_in(goal, &run), "merged");
    });
}

#[test]
fn no_time_gives_no_claim() {
    let instance = Instance::correlated(&mut seeded(3), 40, 20);
    for goal in [Goal::Size(6.0), Goal::Within(5.0), Goal::Path(4)] {
        let answer = instance.solve(goal, one_thread().time_limit(1e-9));
        assert_eq!((answer.status, answer.objective, answer.bound), (Status::TimeLimit, None, Some(0.0)));
    }
}

/// The matrix is large enough for the heuristics to work on a pool, and for the Gram cache to be used.
#[test]
fn a_planted_support_is_proven_in_wide_data() {
    let random = &mut seeded(4);
    let columns: Vec<Vec<f64>> = (0..14_100).map(|_| crate::instance::noise(random, 300)).collect();
    let planted = [5, 4000, 9000, 14_000];
    let sum = |sum: Vec<f64>, &j: &usize| crate::instance::combine(&sum, 1.0, &columns[j]);
    let response = planted.iter().fold(crate::instance::noise(random, 300), sum);
    let instance = Instance { columns, response, ridge: 20.0, ..Instance::default() };
    let answer = instance.solve(Goal::Penalty(12.0), one_thread());
    assert_eq!((answer.status, answer.model.unwrap().support), (Status::Optimal, planted.to_vec()));
}
