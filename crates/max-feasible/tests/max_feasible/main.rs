//! The solver against brute force, with an independent LP solver deciding each subsystem.

use bnc_engine::{Run, Settings, Status};
use max_feasible::MaxFeasible;
use minilp::{ComparisonOp, OptimizationDirection, Problem};
use problem_data::{Column, LinearModel, Row};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

const INFINITY: f64 = f64::INFINITY;

/// Small integers, so that ties and degenerate vertices are common.
fn random_model(seed: u64, rows: usize, columns: usize) -> LinearModel {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    let mut model = LinearModel::default();
    for j in 0..columns {
        let (lower, upper) = [(-INFINITY, INFINITY), (0.0, INFINITY), (-1.0, 2.0)][random.random_range(0..3)];
        model.add_column(Column::new(format!("x{j}")).bounds(lower, upper));
    }
    for i in 0..rows {
        let row = Row::new(format!("r{i}"), (0..columns).map(|j| (j, f64::from(random.random_range(-2..=2)))));
        let side = f64::from(random.random_range(-4..=2));
        model.add_row(match random.random_range(0..6) {
            0 => row.equal_to(side),
            1 => row.bounds(side, side + 1.0),
            2 => row.at_least(-side),
            _ => row.at_most(side),
        });
    }
    model
}

fn is_feasible_without(model: &LinearModel, dropped: &[usize]) -> bool {
    let mut problem = Problem::new(OptimizationDirection::Minimize);
    // No vertex of these small systems comes near this box.
    let bounded = |column: &Column| problem.add_var(0.0, (column.lower.max(-1e4), column.upper.min(1e4)));
    let variables: Vec<_> = model.columns.iter().map(bounded).collect();
    for (_, row) in model.rows.iter().enumerate().filter(|(i, _)| !dropped.contains(i)) {
        let terms: Vec<_> = row.entries.iter().map(|&(j, value)| (variables[j], value)).collect();
        for (operator, side) in [(ComparisonOp::Ge, row.lower - 1e-6), (ComparisonOp::Le, row.upper + 1e-6)] {
            if side.is_finite() {
                problem.add_constraint(&terms[..], operator, side);
            }
        }
    }
    problem.solve().is_ok()
}

fn smallest_sets(model: &LinearModel) -> Vec<Vec<usize>> {
    let rows = model.rows.len();
    let of_size = |size| {
        let masks = (0..1u32 << rows).filter(|mask| mask.count_ones() == size);
        let sets = masks.map(|mask| (0..rows).filter(|i| mask >> i & 1 == 1).collect::<Vec<_>>());
        let mut sets: Vec<_> = sets.filter(|set| is_feasible_without(model, set)).collect();
        sets.sort();
        sets
    };
    (0..).map(of_size).find(|sets| !sets.is_empty()).unwrap()
}

fn assert_point_satisfies_the_rest(model: &LinearModel, answer: &max_feasible::Answer) {
    assert!(model.columns.iter().zip(&answer.point).all(|(column, x)| (column.lower..=column.upper).contains(x)));
    for (_, row) in model.rows.iter().enumerate().filter(|(i, _)| !answer.dropped.contains(i)) {
        let activity: f64 = row.entries.iter().map(|&(j, value)| value * answer.point[j]).sum();
        assert!(activity >= row.lower - 1e-7 && activity <= row.upper + 1e-7, "{} is violated", row.name);
    }
}

fn variants() -> [Settings; 6] {
    let one = || Settings::new().threads(1);
    [
        one(),
        one().disable("conflict-search"),
        one().disable("heuristics").set("conflict-search.depth", 1e9),
        one().disable("heuristics").disable("subtree-solvers").disable("separators"),
        one().disable("heuristics").set("conflict-search.depth", 1.0),
        Settings::new().threads(3).disable("heuristics"),
    ]
}

#[test]
fn every_variant_finds_all_smallest_sets() {
    for seed in 0..60 {
        let model = random_model(seed, 10, 1 + seed as usize % 4);
        let expected = smallest_sets(&model);
        for (variant, settings) in variants().into_iter().enumerate() {
            let tolerance = (seed as usize + variant).is_multiple_of(2).then_some(1e-9);
            let problem = MaxFeasible::new(&model).tolerance(tolerance);
            let answer = problem.solve(&Run::new(settings.clone())).unwrap();
            let optimum = Some(expected[0].len());
            assert_eq!((answer.status, answer.objective, answer.bound), (Status::Optimal, optimum, optimum), "{seed}");
            assert!(expected.contains(&answer.dropped));
            assert_point_satisfies_the_rest(&model, &answer);
            assert_eq!(problem.all(1000).solve(&Run::new(settings)).unwrap().choices, expected, "{seed} {variant}");
        }
    }
}

#[test]
fn both_methods_agree_beyond_brute_force_and_limits_give_valid_bounds() {
    for seed in 0..4 {
        let model = random_model(seed, 28, 5);
        let solve = |settings| MaxFeasible::new(&model).solve(&Run::new(settings)).unwrap();
        let [_, by_lp, by_search, ..] = variants();
        let optimum = solve(by_lp.clone()).objective;
        assert_eq!(solve(by_search.clone()).objective, optimum);
        for stopped in [solve(by_lp.node_limit(2)), solve(by_search.node_limit(20))] {
            assert!(stopped.bound <= optimum && optimum <= stopped.objective);
            assert_eq!(stopped.status == Status::Optimal, stopped.bound == stopped.objective);
        }
        let guess = MaxFeasible::new(&model).heuristic(true).solve(&Run::default()).unwrap();
        assert_eq!(guess.status, Status::Unproven);
        assert!(guess.objective >= optimum && guess.objective <= optimum.map(|count| count + 3));
        assert_point_satisfies_the_rest(&model, &guess);
    }
}

#[test]
fn rescaling_changes_nothing() {
    for seed in 0..20 {
        let model = random_model(seed, 12, 3);
        let mut scaled = model.clone();
        let column = &mut scaled.columns[0];
        (column.lower, column.upper) = (column.lower / 1e8, column.upper / 1e8);
        for (row, factor) in scaled.rows.iter_mut().zip([1e-8, 1.0, 1e8].iter().cycle()) {
            row.entries.iter_mut().for_each(|(j, value)| *value *= if *j == 0 { 1e8 * factor } else { *factor });
            (row.lower, row.upper) = (row.lower * factor, row.upper * factor);
        }
        let solve = |model| MaxFeasible::new(model).solve(&Run::new(Settings::new().threads(1))).unwrap().objective;
        assert_eq!(solve(&scaled), solve(&model), "{seed}");
    }
}

/// The origin satisfies these rows, so no side says how large a point has to be.
#[test]
fn small_sides_count_where_none_excludes_zero() {
    let mut model = LinearModel::default();
    let x = model.add_column(Column::new("x"));
    (model.columns[x].lower, model.columns[x].upper) = (-2e-8, 3e-8);
    for (factor, side) in [(1e8, 4.0), (-2e8, 1.0), (-5e8, 1.0), (3e8, 3.0)] {
        model.add_row(Row::new("", [(x, factor)]).at_most(side));
    }
    model.add_row(Row::new("empty", []).at_least(2.0));
    let answer = MaxFeasible::new(&model).solve(&Run::new(Settings::new().threads(1))).unwrap();
    assert_eq!(answer.dropped, [4]);
    assert_point_satisfies_the_rest(&model, &answer);
}

fn one_variable(sides: &[(f64, f64)]) -> LinearModel {
    let mut model = LinearModel::default();
    model.add_column(Column::new("x"));
    sides.iter().for_each(|&(lower, upper)| _ = model.add_row(Row::new("", [(0, 1.0)]).bounds(lower, upper)));
    model
}

#[test]
fn the_tolerance_decides_a_narrow_miss() {
    let model = one_variable(&[(0.0, 1.0), (1.0 + 1e-8, 2.0)]);
    let dropped =
        |model, tolerance| MaxFeasible::new(model).tolerance(tolerance).solve(&Run::default()).unwrap().objective;
    assert_eq!([1e-9, 1e-7].map(|tolerance| dropped(&model, Some(tolerance))), [Some(1), Some(0)]);
    let model = one_variable(&[(0.0, 1.0), (1.0 + 1e-14, 2.0)]);
    assert_eq!([None, Some(1e-9)].map(|tolerance| dropped(&model, tolerance)), [Some(1), Some(0)]);
}

#[test]
fn degenerate_models() {
    let run = Run::default();
    assert_eq!(MaxFeasible::new(&LinearModel::default()).solve(&run).unwrap().objective, Some(0));

    let mut model = one_variable(&[(2.0, 1.0), (5.0, 5.0), (-INFINITY, -1.0), (6.0, 7.0), (6.0, 7.0)]);
    model.add_row(Row::new("empty", []).at_least(1.0));
    assert_eq!(MaxFeasible::new(&model).solve(&run).unwrap().dropped, [0, 1, 2, 5]);
    assert_eq!(MaxFeasible::new(&model).keep([1]).solve(&run).unwrap().dropped, [0, 2, 3, 4, 5]);
    for kept in [&[0][..], &[2], &[1, 3]] {
        let answer = MaxFeasible::new(&model).keep(kept.to_vec()).solve(&run).unwrap();
        assert_eq!((answer.status, answer.bound), (Status::Infeasible, None));
    }
    assert!(MaxFeasible::new(&model).keep([6]).solve(&run).unwrap_err().to_string().contains("row 7 is kept"));

    model.columns[0].integer = true;
    assert!(MaxFeasible::new(&model).solve(&run).unwrap_err().to_string().contains("column x is integer"));
    model.columns[0].upper = -1.0;
    assert_eq!(MaxFeasible::new(&model).relax(true).solve(&run).unwrap().status, Status::Infeasible);
}
