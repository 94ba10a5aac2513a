//! Random programs against minilp, and against rescaled copies of themselves.

use lp_core::{Limits, Status};
use minilp::{ComparisonOp, OptimizationDirection, Problem};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::model::{Model, assert_close};

pub(crate) fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() }
}

/// The optimum within `|x| <= radius` by minilp, which is only reliable on boxed columns; `None` if infeasible.
fn boxed_optimum(model: &Model, radius: f64) -> Option<f64> {
    let mut problem = Problem::new(OptimizationDirection::Minimize);
    let columns = model.costs.iter().zip(&model.bounds);
    let variables: Vec<_> =
        columns.map(|(&cost, bounds)| problem.add_var(cost, (bounds.0.max(-radius), bounds.1.min(radius)))).collect();
    for row in &model.rows {
        let terms = || row.entries.iter().filter(|entry| entry.1 != 0.0).map(|entry| (variables[entry.0], entry.1));
        for (comparison, side) in [(ComparisonOp::Ge, row.bounds.0), (ComparisonOp::Le, row.bounds.1)] {
            if side.is_finite() {
                problem.add_constraint(terms(), comparison, side);
            }
        }
    }
    problem.solve().ok().map(|solution| solution.objective())
}

proptest! {
    #![proptest_config(seeded(1500))]

    #[test]
    fn agrees_with_minilp(seed: u64) {
        let (model, _) = Model::random(&mut ChaCha8Rng::seed_from_u64(seed), 9);
        let mut lp = model.to_lp();
        let status = lp.solve(&Limits::new());
        model.assert_proven(&lp, status);
        let radius = lp.values().iter().fold(1000.0, |radius, value| value.abs().max(radius));
        match (status, boxed_optimum(&model, radius)) {
            (Status::Optimal, Some(optimum)) => assert_close(lp.objective(), optimum),
            (Status::Unbounded, Some(near)) => prop_assert!(boxed_optimum(&model, 4.0 * radius) < Some(near - 1.0)),
            (Status::Infeasible, None) => {}
            other => prop_assert!(false, "{other:?} on {model:?}"),
        }
    }

    #[test]
    fn units_do_not_change_the_answer(seed: u64) {
        let random = &mut ChaCha8Rng::seed_from_u64(seed);
        let (model, _) = Model::random(random, 30);
        let mut lp = model.to_lp();
        let status = lp.solve(&Limits::new());
        model.assert_proven(&lp, status);

        let mut unit = || 10.0_f64.powi(random.random_range(-3..=3));
        let mut scaled = model.clone();
        let units: Vec<f64> = model.costs.iter().map(|_| unit()).collect();
        for (column, unit) in units.iter().enumerate() {
            scaled.costs[column] *= unit;
            scaled.bounds[column] = (model.bounds[column].0 / unit, model.bounds[column].1 / unit);
        }
        for row in &mut scaled.rows {
            let factor = unit();
            row.entries.iter_mut().for_each(|(column, value)| *value *= factor * units[*column]);
            row.bounds = (row.bounds.0 * factor, row.bounds.1 * factor);
        }
        let mut scaled_lp = scaled.to_lp();
        prop_assert_eq!(scaled_lp.solve(&Limits::new()), status);
        assert_close(scaled_lp.objective(), lp.objective());
    }
}
