//! Random problems, and the checks that every answer must pass.

use bnc_engine::{Run, Settings};
use problem_data::{Matrix, Restrictions};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use sparse_regression::{Answer, Goal, Model, Regression};

#[derive(Clone, Debug, Default)]
pub(crate) struct Instance {
    pub(crate) columns: Vec<Vec<f64>>,
    pub(crate) response: Vec<f64>,
    pub(crate) ridge: f64,
    pub(crate) intercept: bool,
    pub(crate) restrictions: Restrictions,
}

pub(crate) fn seeded(seed: u64) -> ChaCha8Rng {
    ChaCha8Rng::seed_from_u64(seed)
}

pub(crate) fn noise(random: &mut ChaCha8Rng, rows: usize) -> Vec<f64> {
    (0..rows).map(|_| random.random_range(-1.0..1.0)).collect()
}

/// `left + factor * right`.
pub(crate) fn combine(left: &[f64], factor: f64, right: &[f64]) -> Vec<f64> {
    left.iter().zip(right).map(|(left, right)| left + factor * right).collect()
}

pub(crate) fn dot(left: &[f64], right: &[f64]) -> f64 {
    left.iter().zip(right).map(|(left, right)| left * right).sum()
}

pub(crate) fn one_thread() -> Settings {
    Settings::new().threads(1)
}

impl Instance {
    /// Correlated columns, so that greedy choices are often wrong, and a noisy response.
    pub(crate) fn correlated(random: &mut ChaCha8Rng, rows: usize, count: usize) -> Self {
        let mut columns = vec![noise(random, rows)];
        while columns.len() < count {
            let (earlier, factor) = (random.random_range(0..columns.len()), random.random_range(-1.2..1.2));
            columns.push(combine(&noise(random, rows), factor, &columns[earlier]));
        }
        let mut response = noise(random, rows);
        for column in &columns {
            response = combine(&response, random.random_range(-1.0f64..1.0).powi(3), column);
        }
        Self { columns, response, ..Self::default() }
    }

    /// Small integers, with zero, constant, repeated and dependent columns, and so with many ties.
    pub(crate) fn degenerate(random: &mut ChaCha8Rng, rows: usize, count: usize) -> Self {
        let integers = |random: &mut ChaCha8Rng| (0..rows).map(|_| f64::from(random.random_range(-2..=2))).collect();
        let mut columns: Vec<Vec<f64>> = vec![integers(random)];
        while columns.len() < count {
            let [first, second] = [0; 2].map(|_| &columns[random.random_range(0..columns.len())]);
            columns.push(match random.random_range(0..8) {
                0 => vec![f64::from(random.random_range(0..2)); rows],
                1 => combine(first, f64::from(random.random_range(-3..=1)), first),
                2 => combine(first, 1.0, second),
                _ => integers(random),
            });
        }
        let in_span = combine(&columns[0], 2.0, &columns[count - 1]);
        let response = if random.random_bool(0.3) { in_span } else { integers(random) };
        Self { columns, response, ..Self::default() }
    }

    pub(crate) fn solve_in(&self, goal: Goal, run: &Run) -> Answer {
        let matrix = Matrix::from_column_major(self.response.len(), self.columns.len(), self.columns.concat()).unwrap();
        let regression = Regression::new(&matrix, &self.response, goal).ridge(self.ridge).intercept(self.intercept);
        regression.restrictions(self.restrictions.clone()).solve(run).unwrap()
    }

    pub(crate) fn solve(&self, goal: Goal, settings: Settings) -> Answer {
        self.solve_in(goal, &Run::new(settings))
    }

    /// The model must meet the restrictions, and have the loss and the size that it claims.
    pub(crate) fn check(&self, model: &Model) {
        let resolved = self.restrictions.resolve(self.columns.len()).unwrap();
        let mut residual: Vec<f64> = self.response.iter().map(|entry| entry - model.intercept.unwrap_or(0.0)).collect();
        for j in 0..self.columns.len() {
            let value = model.support.binary_search(&j).map_or(0.0, |at| model.values[at]);
            assert!(resolved.lower[j] <= value && value <= resolved.upper[j], "column {j} of {model:?}");
            residual = combine(&residual, -value, &self.columns[j]);
        }
        let loss = 0.5 * dot(&residual, &residual) + self.ridge * dot(&model.values, &model.values);
        assert!((loss - model.loss).abs() <= 1e-9 * (1.0 + loss), "the loss is {loss} in {model:?}");
        let is_used = |j: &usize| model.support.contains(j);
        let selected = resolved.units.iter().filter(|unit| unit.required || unit.columns.iter().any(is_used));
        let size: f64 = selected.map(|unit| unit.weight).sum();
        assert!((size - model.size).abs() < 1e-9, "the size is {size} in {model:?}");
        assert_eq!(model.intercept.is_some(), self.intercept);
    }
}
