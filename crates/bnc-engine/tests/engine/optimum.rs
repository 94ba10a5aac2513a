//! Whatever is switched on, the optimum is the one that enumeration finds.

use bnc_engine::{Model, Row, Run, Search, Settings, Status};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::problems::{ENUMERATE, Enumerate, Problem};

fn settings() -> impl Strategy<Value = Settings> {
    let names = ["reduced-cost", "reliability", "best-bound", "depth-first", "best-estimate", "enumerate"];
    (any::<[bool; 6]>(), 1..4usize, 0..3u8).prop_map(move |(on, threads, age)| {
        let mut settings =
            Settings::new().threads(threads).set("lp.row-age", age.into()).set("lp.pool-age", age.into());
        settings.switches.extend(names.iter().map(|name| name.to_string()).zip(on));
        settings
    })
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 600, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn agrees_with_enumeration(seed: u64, settings in settings(), uses_lp in prop::bool::weighted(0.8), ties: bool) {
        let problem = Problem::random(seed);
        let mut optima = problem.optima();
        let run = Run::new(settings);
        let mut search = problem.search(&run);
        search.add_subtree_solver(ENUMERATE, Enumerate);
        if !uses_lp {
            search.without_lp();
        }
        if ties {
            search.keep_ties(10_000, problem.model.variables().len());
        }
        let optimum = optima.first().map(|point| problem.model.objective(point));
        if let (Some(point), Some(objective)) = (optima.first(), optimum) {
            search.known_solution(point.clone(), objective);
        }
        let outcome = search.solve().unwrap();
        prop_assert_eq!(outcome.status, if optimum.is_some() { Status::Optimal } else { Status::Infeasible });
        if let Some(optimum) = optimum {
            prop_assert!((outcome.objective().unwrap() - optimum).abs() < 1e-9);
            prop_assert!((outcome.bound - optimum).abs() < 1e-4 && outcome.bound <= optimum + 1e-9);
        }
        if ties {
            let mut found: Vec<_> = outcome.solutions.into_iter().map(|each| each.values).collect();
            found.sort_by(|a, b| a.partial_cmp(b).unwrap());
            optima.sort_by(|a, b| a.partial_cmp(b).unwrap());
            prop_assert_eq!(found, optima);
        }
    }
}

#[test]
fn rounding_does_not_hide_a_violated_row() {
    let mut model = Model::new();
    let (x, z) = (model.add_continuous(-1.0, 0.0, 10.0), model.add_binary(3.0));
    model.add_row(Row::at_most([(x, 1.0), (z, -1e7)], 0.0));
    let outcome = Search::new(&Run::default(), model).solve().unwrap();
    assert_eq!((outcome.status, outcome.objective()), (Status::Optimal, Some(-7.0)));
}

#[test]
fn an_unbounded_lp_proves_nothing_about_integers() {
    let status = |add: fn(&mut Model, f64, f64, f64) -> usize| {
        let mut model = Model::new();
        add(&mut model, -1.0, 0.0, f64::INFINITY);
        Search::new(&Run::default(), model).solve().unwrap().status
    };
    assert_eq!(status(Model::add_continuous), Status::Unbounded);
    assert_eq!(status(Model::add_integer), Status::Unproven);
}

#[test]
fn a_cutoff_at_the_optimum_leaves_nothing() {
    let (problem, run) = (Problem::parity(4), Run::default());
    let mut search = problem.search(&run);
    search.cutoff(1002.0);
    let outcome = search.solve().unwrap();
    assert_eq!((outcome.status, outcome.bound), (Status::Infeasible, 1002.0));
    let mut search = problem.search(&run);
    search.cutoff(1003.0);
    assert_eq!(search.solve().unwrap().objective(), Some(1002.0));
}

#[test]
fn one_thread_repeats_its_run() {
    let effort = || {
        let run = Run::new(Settings::new().threads(1));
        let outcome = Problem::parity(10).solve(&run);
        (outcome, run.report().component("lp").unwrap().effect)
    };
    assert_eq!(effort(), effort());
}

#[test]
fn a_malformed_model_is_an_error() {
    let mut model = Model::new();
    model.add_row(Row::at_least([(3, 1.0)], 1.0));
    let error = Search::new(&Run::default(), model).solve().unwrap_err();
    assert_eq!(error.to_string(), "invalid model: row 0 has coefficient 1 on variable 3 of 0");
}

#[test]
fn a_cutoff_at_a_continuous_optimum_leaves_nothing() {
    let (mut model, run) = (Model::new(), Run::default());
    let x = model.add_continuous(1.0, 0.0, 9.0);
    model.add_row(Row::at_least([(x, 2.0)], 3.0));
    let mut search = Search::new(&run, model);
    search.cutoff(1.5);
    assert_eq!(search.solve().unwrap().status, Status::Infeasible);
}

#[test]
fn a_large_budget_is_not_overspent_by_one() {
    let mut model = Model::new();
    let (first, second) = (model.add_binary(-3.0), model.add_binary(-2.0));
    model.add_row(Row::at_most([(first, 5e6), (second, 5e6 + 1.0)], 1e7));
    assert_eq!(Search::new(&Run::default(), model).solve().unwrap().objective(), Some(-3.0));
}

#[test]
fn a_row_of_large_terms_may_have_its_rounding_error() {
    let mut model = Model::new();
    let (x, y) = (model.add_continuous(0.06, -1e9, 1e9), model.add_continuous(9000.0, -2.0, 5.0));
    model.add_row(Row::equal([(x, -300.0), (y, 8e6)], 0.0));
    let outcome = Search::new(&Run::default(), model).solve().unwrap();
    assert_eq!((outcome.status, outcome.objective().map(f64::round)), (Status::Optimal, Some(-21200.0)));
}
