//! Every cut against every feasible point of small models, at the root and below it.

use bnc_engine::{Component, Event, Model, Row, Run, Search, Separator, Settings, Status};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::{GOMORY, Gomory, KNAPSACK_COVER, KnapsackCover, MIXED_INTEGER_ROUNDING, MixedIntegerRounding};

const INTEGERS: usize = 6;

/// Integer variables and two continuous ones, the first with a variable upper bound.
fn random_model(random: &mut ChaCha8Rng) -> Model {
    let mut model = Model::new();
    for variable in 0..INTEGERS {
        let (lower, upper) = [(0.0, 1.0), (-1.0, 0.0), (-1.0, 2.0)][variable.saturating_sub(3)];
        model.add_integer(f64::from(random.random_range(-9..5)), lower, upper);
    }
    (0..2).for_each(|_| _ = model.add_continuous(f64::from(random.random_range(-3..3)), 0.0, 2.5));
    model.add_row(Row::at_most([(INTEGERS, 1.0), (0, -2.0)], 0.25));
    for _ in 0..3 {
        let (length, unit) = (INTEGERS + random.random_range(0..=2), [1.0, 0.3][random.random_range(0..2)]);
        let entries: Vec<_> = (0..length).map(|index| (index, unit * f64::from(random.random_range(-4..10)))).collect();
        let upper = unit * f64::from(random.random_range(3..16));
        model.add_row(Row::between(upper - unit * [6.0, f64::INFINITY][random.random_range(0..2)], entries, upper));
    }
    model
}

/// For each integer assignment, the corners of the polygon that is left to the two continuous variables.
fn extreme_points(model: &Model) -> Vec<Vec<f64>> {
    let mut assignments = vec![Vec::new()];
    for variable in &model.variables()[..INTEGERS] {
        let values = || (variable.lower as i32..=variable.upper as i32).map(f64::from);
        assignments = assignments.iter().flat_map(|a| values().map(move |value| [&a[..], &[value]].concat())).collect();
    }
    let mut rows = model.rows().to_vec();
    rows.extend([INTEGERS, INTEGERS + 1].map(|index| Row::between(0.0, [(index, 1.0)], 2.5)));
    let mut points = Vec::new();
    for assignment in assignments {
        let at = |x: f64, y: f64| [&assignment[..], &[x, y]].concat();
        let mut lines = Vec::new();
        for row in &rows {
            let [base, x, y] = [at(0.0, 0.0), at(1.0, 0.0), at(0.0, 1.0)].map(|point| row.activity(&point));
            let sides = [row.lower(), row.upper()].into_iter().filter(|side| side.is_finite());
            lines.extend(sides.map(|side| (x - base, y - base, side - base)));
        }
        for (place, (a, b, e)) in lines.iter().enumerate() {
            for (c, d, f) in lines[..place].iter().filter(|(c, d, _)| (a * d - b * c).abs() > 1e-9) {
                points.push(at((e * d - b * f) / (a * d - b * c), (a * f - e * c) / (a * d - b * c)));
                points.pop_if(|point| rows.iter().any(|row| row.violation(point) > 1e-10));
            }
        }
    }
    points
}

fn assert_valid(component: Component, separator: impl Separator + Clone) {
    let (random, mut checked) = (&mut ChaCha8Rng::seed_from_u64(1), 0);
    for _ in 0..400 {
        let model = random_model(random);
        let points = extreme_points(&model);
        let best = points.iter().min_by(|a, b| model.objective(a).total_cmp(&model.objective(b)));
        // With these off the root keeps the model's bounds, so that its cuts must hold at every feasible point.
        let run = Run::new(Settings::new().threads(1).disable("reduced-cost").disable("reliability"));
        let mut cuts = Vec::new();
        let mut search = Search::new(&run, model.clone());
        search.add_separator(component.frequency(1), separator.clone());
        search.add_observer(Component::new("cuts", bnc_engine::Kind::Observer, ""), |event: &Event| {
            if let Event::Cut { row, local_to: None, .. } = event {
                cuts.push((*row).clone());
            }
        });
        if let Some(best) = best {
            search.known_solution(best.clone(), model.objective(best));
        }
        let outcome = search.solve().unwrap();
        assert_eq!(outcome.status, if best.is_some() { Status::Optimal } else { Status::Infeasible });
        assert!(best.is_none_or(|best| (outcome.objective().unwrap() - model.objective(best)).abs() < 1e-4));
        for cut in &cuts {
            assert!(points.iter().all(|point| cut.violation(point) < 1e-8), "{cut:?} cuts into {model:?}");
        }
        checked += cuts.len();
    }
    assert!(checked > 100, "only {checked} cuts");
}

#[test]
fn gomory_cuts_are_valid() {
    assert_valid(GOMORY, Gomory::new());
}

#[test]
fn rounding_cuts_are_valid() {
    assert_valid(MIXED_INTEGER_ROUNDING, MixedIntegerRounding::new());
}

#[test]
fn cover_cuts_are_valid() {
    assert_valid(KNAPSACK_COVER, KnapsackCover::new());
}
