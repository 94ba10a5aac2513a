use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use bnc_engine::{Run, Status};
use spark_ip::Spark;

use crate::instances::{block_diagonal, matrix, optimal_supports, random_rows, seeded};
use crate::{METHODS, one_thread, solve};

#[test]
fn a_stop_before_presolve_claims_nothing() {
    let a = matrix(&random_rows(&mut seeded(1), 6, 12, 0.8));
    let answer = Spark::new(&a).solve(&Run::new(one_thread().time_limit(0.0))).unwrap();
    assert_eq!((answer.status, answer.objective, answer.bound), (Status::TimeLimit, None, Some(1)));
}

#[test]
fn a_stop_after_presolve_keeps_its_circuit_and_values() {
    let a = matrix(&random_rows(&mut seeded(2), 12, 30, 0.8));
    for method in METHODS {
        let flag = Arc::new(AtomicBool::new(false));
        let run = Run::new(one_thread()).with_stop_flag(flag.clone());
        let answer = Spark::new(&a).method(method).extend(|_, _| flag.store(true, Relaxed)).solve(&run).unwrap();
        assert_eq!((answer.status, answer.bound), (Status::Interrupted, Some(3)));
        assert_eq!(answer.objective, Some(answer.support.len()));
        assert_eq!(solve(Spark::new(&a.select_columns(&answer.support))).objective, answer.objective);
    }
}

#[test]
fn resuming_again_and_again_reaches_the_optimum_across_blocks() {
    let random = &mut seeded(3);
    let a = matrix(&block_diagonal(&random_rows(random, 5, 8, 0.9), &random_rows(random, 5, 8, 0.9)));
    let optimal = optimal_supports(&a, None);
    for method in METHODS {
        let mut run = Run::new(one_thread().node_limit(20));
        let answer = loop {
            let answer = Spark::new(&a).method(method).all(1000).solve(&run).unwrap();
            if answer.status != Status::NodeLimit {
                break answer;
            }
            run = Run::new(one_thread().node_limit(20)).resuming(run.checkpoint());
        };
        assert_eq!((answer.status, &answer.supports), (Status::Optimal, &optimal), "{method:?}");
    }
}
