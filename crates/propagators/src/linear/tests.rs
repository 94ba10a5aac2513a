//! Propagation against the enumeration of small models.

use bnc_engine::{Run, Search, Settings, Status};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::*;

const VARIABLES: usize = 4;

/// Variables in `[-1, 2]`, some continuous, and the feasible points of the half-integer grid.
fn random_model(random: &mut ChaCha8Rng, continuous: usize) -> (Model, Vec<Vec<f64>>) {
    let mut model = Model::new();
    for variable in 0..VARIABLES {
        let add = if variable < continuous { Model::add_continuous } else { Model::add_integer };
        add(&mut model, f64::from(random.random_range(-3..4)), -1.0, 2.0);
    }
    for _ in 0..3 {
        let entries: Vec<_> =
            (0..VARIABLES).map(|index| (index, 0.1 * f64::from(random.random_range(-4..5)))).collect();
        let lower = 0.1 * f64::from(random.random_range(-6..6));
        model.add_row(Row::between(lower, entries, lower + [0.0, 0.3, f64::INFINITY][random.random_range(0..3)]));
    }
    let mut points = vec![Vec::new()];
    for variable in 0..VARIABLES {
        let values = || (-2..=4).step_by(if variable < continuous { 1 } else { 2 }).map(|half| f64::from(half) / 2.0);
        points = points.iter().flat_map(|point| values().map(move |value| [&point[..], &[value]].concat())).collect();
    }
    points.retain(|point| model.rows().iter().all(|row| row.violation(point) < 1e-9));
    (model, points)
}

#[test]
fn no_feasible_point_is_removed() {
    let (random, mut changes, mut refutations) = (&mut ChaCha8Rng::seed_from_u64(1), 0, 0);
    for case in 0..1500 {
        let (model, points) = random_model(random, case % 3);
        let mut side = |bound: f64| if random.random_bool(0.15) { bound * f64::INFINITY } else { bound };
        let (lower, upper) = (0..VARIABLES).map(|_| (side(-1.0), side(2.0))).unzip();
        let mut bounds = TrialBounds::new(lower, upper);
        if !LinearBounds::new().propagate_trial(&model, &mut bounds, None) {
            assert!(points.is_empty());
            refutations += 1;
        }
        changes += bounds.mark();
        for (variable, &value) in points.iter().flat_map(|point| point.iter().enumerate()) {
            assert!(bounds.of(variable).0 - 1e-9 <= value && value <= bounds.of(variable).1 + 1e-9);
        }
    }
    assert!(changes > 1000 && refutations > 50, "{changes} changes, {refutations} refutations");
}

#[test]
fn a_search_without_the_lp_keeps_the_optimum() {
    let random = &mut ChaCha8Rng::seed_from_u64(2);
    for _ in 0..300 {
        let (model, points) = random_model(random, 0);
        let best = points.iter().min_by(|a, b| model.objective(a).total_cmp(&model.objective(b)));
        let run = Run::new(Settings::new().threads(1));
        let mut search = Search::new(&run, model.clone());
        search.without_lp().add_propagator(LINEAR_BOUNDS, LinearBounds::new());
        if let Some(best) = best {
            search.known_solution(best.clone(), model.objective(best));
        }
        let outcome = search.solve().unwrap();
        assert_eq!(outcome.status, if best.is_some() { Status::Optimal } else { Status::Infeasible });
        assert_eq!(outcome.objective(), best.map(|best| model.objective(best)));
    }
}
