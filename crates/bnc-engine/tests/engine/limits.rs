//! A search that stops short gives a valid bound and never claims a proof.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use bnc_engine::{Component, Error, Event, Heuristic, HeuristicContext, Kind, Run, Settings, Status};

use crate::problems::Problem;

const OPTIMUM: f64 = 1030.0;

fn assert_stops(run: &Run, status: Status) {
    let outcome = Problem::parity(60).solve(run);
    assert_eq!(outcome.status, status);
    assert!(outcome.bound <= OPTIMUM && outcome.objective().is_none_or(|objective| objective >= OPTIMUM));
}

#[test]
fn each_limit_has_its_status() {
    assert_stops(&Run::new(Settings::new().time_limit(0.0)), Status::TimeLimit);
    assert_stops(&Run::new(Settings::new().time_limit(0.05).threads(3)), Status::TimeLimit);
    assert_stops(&Run::new(Settings::new().memory_limit(1)), Status::MemoryLimit);
    let run = Run::new(Settings::new().node_limit(100).threads(1));
    assert_stops(&run, Status::NodeLimit);
    assert_eq!(run.report().nodes, 100);
}

#[test]
fn the_gap_limit_stops_with_a_start_solution() {
    let (problem, run) = (Problem::parity(60), Run::new(Settings::new().gap(0.99)));
    let mut search = problem.search(&run);
    search.start_solution((0..61).map(|index| f64::from(index >= 30)).collect());
    let outcome = search.solve().unwrap();
    assert_eq!((outcome.status, outcome.objective(), outcome.bound), (Status::GapLimit, Some(OPTIMUM), 31.0));
}

#[test]
fn the_stop_flag_interrupts() {
    let flag = Arc::new(AtomicBool::new(false));
    let (problem, run) = (Problem::parity(60), Run::default().with_stop_flag(flag.clone()));
    let mut search = problem.search(&run);
    search.add_observer(Component::new("stopper", Kind::Observer, ""), |event: &Event| {
        if matches!(event, Event::Pruned { .. }) {
            flag.store(true, Ordering::Relaxed);
        }
    });
    assert_eq!(search.solve().unwrap().status, Status::Interrupted);
}

#[derive(Clone)]
struct Panics;

impl Heuristic for Panics {
    fn search(&mut self, context: &mut HeuristicContext) {
        assert!(context.depth() < 12, "too deep");
    }
}

#[test]
fn a_panic_on_a_worker_is_an_error() {
    let (problem, run) = (Problem::parity(60), Run::new(Settings::new().threads(4)));
    let mut search = problem.search(&run);
    search.add_heuristic(Component::new("panics", Kind::Heuristic, ""), Panics);
    assert_eq!(search.solve(), Err(Error::Plugin { component: "panics", message: "too deep".into() }));
}
