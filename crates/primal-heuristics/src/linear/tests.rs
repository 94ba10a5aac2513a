//! Rounding and diving against the enumeration of small binary programs.

use bnc_engine::{Component, Heuristic, Model, Row, Run, Search, Settings, Status};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::{DIVING, Diving, ROUNDING, Rounding};

const VARIABLES: usize = 9;

/// Checks that the heuristic leaves the optimum as it is, and returns the models in which it found a solution.
fn successes(component: Component, heuristic: impl Heuristic + Clone) -> usize {
    let random = &mut ChaCha8Rng::seed_from_u64(1);
    let succeeds = |_: &i32| {
        let mut model = Model::new();
        (0..VARIABLES).for_each(|_| _ = model.add_binary(f64::from(random.random_range(-9..10))));
        for _ in 0..4 {
            let entries: Vec<_> = (0..VARIABLES).map(|index| (index, f64::from(random.random_range(-5..9)))).collect();
            let lower = f64::from(random.random_range(0..8));
            model.add_row(Row::between(lower, entries, lower + 9.0));
        }
        let point = |bits: u32| (0..VARIABLES).map(|index| f64::from(bits >> index & 1)).collect::<Vec<_>>();
        let is_feasible = |point: &Vec<f64>| model.rows().iter().all(|row| row.violation(point) <= 0.0);
        let points = (0..1 << VARIABLES).map(point).filter(is_feasible);
        let optimum = points.map(|point| model.objective(&point)).reduce(f64::min);

        let run = Run::new(Settings::new().threads(1).disable("reliability"));
        let mut search = Search::new(&run, model.clone());
        search.add_heuristic(component, heuristic.clone());
        let outcome = search.solve().unwrap();
        assert_eq!(outcome.status, if optimum.is_some() { Status::Optimal } else { Status::Infeasible });
        assert_eq!(outcome.objective(), optimum);
        run.report().components.iter().any(|each| each.name == component.name && each.effect.solutions > 0)
    };
    (0..200).filter(succeeds).count()
}

#[test]
fn rounding_finds_solutions_and_keeps_the_optimum() {
    let found = successes(ROUNDING, Rounding::new());
    assert!(found > 100, "{found} of 200");
}

#[test]
fn diving_finds_solutions_and_keeps_the_optimum() {
    let found = successes(DIVING, Diving::new());
    assert!(found > 100, "{found} of 200");
}
