//! Random models under random switches, with the enumerated optimum checked against every step.

use bnc_engine::{Component, ConstraintHandler, Enforcement, EnforcementContext, Kind, Plugins, Run, Settings, Status};
use lp_core::{Limits, Lp};
use mip_solver::{Column, LinearModel, Mip, Row, Sense};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

const INFINITY: f64 = f64::INFINITY;

fn random_row(random: &mut ChaCha8Rng, point: &[f64]) -> Row {
    let (density, unit) = (random.random_range(0.2..1.0), [1.0, 1.0, 2.0, 0.1][random.random_range(0..4)]);
    let mut entries = Vec::new();
    for column in 0..point.len() {
        if random.random_bool(density) {
            let size = if random.random_bool(0.1) { 50.0 } else { 1.0 };
            entries.push((column, unit * size * f64::from(random.random_range(-7..=7))));
        }
    }
    let activity: f64 = entries.iter().map(|&(column, value)| value * point[column]).sum();
    let (row, room) = (Row::new("", entries), unit * f64::from(random.random_range(-1..8)) / 2.0);
    match random.random_range(0..8) {
        0 => row.equal_to(activity),
        1 => row.bounds(activity - room, activity + 2.0),
        2..5 => row.at_least(activity - room),
        _ => row.at_most(activity + room),
    }
}

/// Bounded integer columns and then continuous ones, with a point that most rows admit.
fn random_model(random: &mut ChaCha8Rng, integers: usize, continuous: usize) -> (LinearModel, Vec<f64>) {
    let mut model = LinearModel::new(if random.random() { Sense::Minimize } else { Sense::Maximize });
    model.constant = f64::from(random.random_range(-2..3)) / 2.0;
    let mut point = Vec::new();
    for index in 0..integers + continuous {
        let column = Column::new("").cost(f64::from(random.random_range(-6..=6)));
        let column = if index < integers {
            let (lower, upper) =
                [(0.0, 1.0), (0.0, 1.0), (0.0, 1.0), (-1.0, 1.0), (1.0, 3.0)][random.random_range(0..5)];
            column.bounds(lower, upper).integer()
        } else {
            let (lower, upper) =
                [(0.0, 2.5), (-3.0, 4.0), (0.0, INFINITY), (-INFINITY, INFINITY)][random.random_range(0..4)];
            column.bounds(lower, upper)
        };
        point.push(f64::from(random.random_range(-1..3)).clamp(column.lower, column.upper));
        model.add_column(column);
    }
    for _ in 0..random.random_range(1..7) {
        let row = random_row(random, &point);
        if random.random_bool(0.1) {
            let negated = row.entries.iter().map(|&(column, value)| (column, -2.0 * value));
            model.add_row(Row::new("", negated).bounds(-2.0 * row.upper - 1.0, -2.0 * row.lower - 1.0));
        }
        model.add_row(row);
    }
    (model, point)
}

/// The least value of `sign * objective` with its point: minus infinity if unbounded, `None` if infeasible. Each
/// integer assignment, and each support of at most `limit` columns, gets its own linear program.
fn enumerate(model: &LinearModel, sign: f64, limit: Option<usize>) -> Option<(f64, Vec<f64>)> {
    let mut lp = Lp::new();
    let mut boxes = vec![Vec::new()];
    for column in &model.columns {
        lp.add_column(sign * column.cost, column.lower, column.upper);
        let ranges: Vec<(f64, f64)> = if column.integer {
            (column.lower as i32..=column.upper as i32).map(|value| (value.into(), value.into())).collect()
        } else {
            [(column.lower, column.upper)].into_iter().chain(limit.map(|_| (0.0, 0.0))).collect()
        };
        boxes =
            boxes.iter().flat_map(|start| ranges.iter().map(move |range| [&start[..], &[*range]].concat())).collect();
    }
    model.rows.iter().for_each(|row| _ = lp.add_row(&row.entries, row.lower, row.upper));
    boxes.retain(|ranges| {
        limit.is_none_or(|limit| ranges.iter().filter(|range| **range != (0.0, 0.0)).count() <= limit)
    });
    let optima = boxes.into_iter().filter_map(|ranges| {
        ranges.iter().enumerate().for_each(|(column, range)| lp.set_bounds(column, range.0, range.1));
        let status = lp.solve(&Limits::new());
        assert_ne!(status, lp_core::Status::Trouble);
        let values = lp.values().iter().zip(&ranges).map(|(value, range)| value.clamp(range.0, range.1)).collect();
        (status != lp_core::Status::Infeasible).then(|| (lp.objective() + sign * model.constant, values))
    });
    optima.min_by(|a, b| a.0.total_cmp(&b.0))
}

fn random_settings(random: &mut ChaCha8Rng) -> Settings {
    let mut settings = Settings::new().threads(if random.random_bool(0.1) { 2 } else { 1 }).seed(random.random());
    for component in mip_solver::components().iter().chain(bnc_engine::builtin::COMPONENTS) {
        if component.kind.is_optional() && random.random_bool(0.25) {
            settings = settings.disable(component.name);
        } else if component.kind == Kind::Separator && random.random() {
            settings = settings.set(format!("{}.frequency", component.name), 1.0);
        }
    }
    settings
}

/// Solves `mip`, which stands for `whole` with at most `limit` nonzeros, and compares with the enumeration.
fn assert_solved(mut mip: Mip, whole: &LinearModel, limit: Option<usize>, random: &mut ChaCha8Rng) {
    let sign = if whole.sense == Sense::Maximize { -1.0 } else { 1.0 };
    let best = enumerate(whole, sign, limit);
    if let Some((_, values)) = best.as_ref().filter(|best| best.0.is_finite()) {
        mip = mip.known_solution(values.clone());
    }
    let answer = mip.solve(&Run::new(random_settings(random))).unwrap();
    let Some((optimum, _)) = best else { return assert_eq!(answer.status, Status::Infeasible) };
    assert_eq!(answer.status, if optimum.is_finite() { Status::Optimal } else { Status::Unbounded });
    for row in &whole.rows {
        let activity: f64 = row.entries.iter().map(|&(column, value)| value * answer.values[column]).sum();
        assert!(row.lower - 1e-4 <= activity && activity <= row.upper + 1e-4);
    }
    assert!(limit.is_none_or(|limit| answer.values.iter().filter(|value| **value != 0.0).count() <= limit));
    if optimum.is_finite() {
        let tolerance = 1e-5 * (1.0 + optimum.abs());
        assert!((sign * answer.objective.unwrap() - optimum).abs() < tolerance, "{answer:?} misses {optimum}");
        assert!((sign * answer.bound - optimum).abs() < tolerance);
    }
}

/// Rows that the solver learns of only when a point violates them.
#[derive(Clone)]
struct LazyRows<'a>(&'a [bnc_engine::Row]);

impl ConstraintHandler for LazyRows<'_> {
    fn check(&mut self, values: &[f64]) -> bool {
        self.0.iter().all(|row| row.violation(values) <= 1e-6)
    }

    fn enforce(&mut self, context: &mut EnforcementContext) -> Enforcement {
        self.0.iter().for_each(|row| _ = context.add_cut(row.clone()));
        Enforcement::Continue
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 6000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, max_shrink_iters: 0, ..Default::default()
    })]

    #[test]
    fn mixed_models(seed: u64, integers in 0..7_usize, continuous in 0..4_usize) {
        let random = &mut ChaCha8Rng::seed_from_u64(seed);
        let (model, _) = random_model(random, integers, continuous);
        assert_solved(Mip::new(&model), &model, None, random);
    }

    #[test]
    fn cardinality_constraints(seed: u64, integers in 0..3_usize, continuous in 2..6_usize, limit in 0..5_usize) {
        let random = &mut ChaCha8Rng::seed_from_u64(seed);
        let (model, _) = random_model(random, integers, continuous);
        assert_solved(Mip::new(&model).at_most_nonzero(0..integers + continuous, limit), &model, Some(limit), random);
    }

    #[test]
    fn presolve_is_safe_with_lazy_rows(seed: u64) {
        let random = &mut ChaCha8Rng::seed_from_u64(seed);
        let (model, point) = random_model(random, 6, 0);
        let mut whole = model.clone();
        whole.rows.extend((0..2).map(|_| random_row(random, &point)));
        let lazy = |row: &Row| bnc_engine::Row::between(row.lower, row.entries.clone(), row.upper);
        let hidden: Vec<_> = whole.rows[model.rows.len()..].iter().map(lazy).collect();
        let mut plugins = Plugins::new();
        plugins.add_constraint_handler(Component::new("lazy", Kind::ConstraintHandler, ""), LazyRows(&hidden));
        assert_solved(Mip::new(&model).plugins(&plugins), &whole, None, random);
    }
}
