//! Every variant against enumeration, with an independent LP solver finding the least residual on each support.

use bnc_engine::{Run, Settings, Status};
use constrained_recovery::{Answer, ConstrainedRecovery, Norm};
use minilp::{ComparisonOp, OptimizationDirection, Problem, Variable};
use problem_data::{Matrix, ResolvedRestrictions, Restrictions};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::column;

const ROWS: usize = 4;
const COLUMNS: usize = 7;

struct Instance {
    a: Vec<Vec<f64>>,
    b: Vec<f64>,
    norm: Norm,
    delta: f64,
    /// It has as many rows as `a` has columns, so that the same restrictions fit with and without it.
    operator: Option<Vec<Vec<f64>>>,
    restrictions: Restrictions,
}

fn dot(left: &[f64], right: &[f64]) -> f64 {
    left.iter().zip(right).map(|(a, b)| a * b).sum()
}

impl Instance {
    fn random(seed: u64) -> Self {
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        let mut integers = |count, low: i32, high| -> Vec<f64> {
            (0..count).map(|_| random.random_range(low..=high).into()).collect()
        };
        let a: Vec<_> = (0..ROWS).map(|_| integers(COLUMNS, -2, 2)).collect();
        let (x, operator) = (integers(COLUMNS, 0, 1), (0..COLUMNS).map(|_| integers(COLUMNS, -1, 1)).collect());
        let (lower, upper, weights) = (integers(COLUMNS, -2, 0), integers(COLUMNS, 1, 3), integers(COLUMNS, 0, 6));
        let groups: Vec<usize> = integers(COLUMNS, 0, 4).iter().map(|&label| label as usize).collect();

        let mut restrictions = Restrictions::new().nonnegative(random.random_bool(0.3));
        if random.random_bool(0.3) {
            restrictions = restrictions.lower(lower).upper(upper);
        }
        if random.random_bool(0.3) {
            restrictions = restrictions.weights(weights.iter().map(|weight| weight * 0.37).collect::<Vec<_>>());
        }
        if random.random_bool(0.25) {
            restrictions = restrictions.groups(groups);
        }
        if random.random_bool(0.25) {
            restrictions = restrictions.force_in([0]).force_out([1]);
        }
        let norm = [Norm::One, Norm::Infinity, Norm::Dantzig][seed as usize % 3];
        let delta = [0.0, 0.313, 1.171][random.random_range(0..3)];
        let b = a.iter().map(|row| dot(row, &x)).collect();
        Self { a, b, norm, delta, operator: random.random_bool(0.25).then_some(operator), restrictions }
    }

    /// The bounds on `x`, and the units.
    fn resolved(&self) -> (ResolvedRestrictions, ResolvedRestrictions) {
        let whole = self.restrictions.clone();
        let (bounds, rest) = if self.operator.is_some() { whole.split() } else { (whole.clone(), whole) };
        (bounds.resolve(COLUMNS).unwrap(), rest.resolve(COLUMNS).unwrap())
    }

    fn counted_row(&self, entry: usize) -> Vec<f64> {
        let identity = || (0..COLUMNS).map(|j| f64::from(j == entry)).collect();
        self.operator.as_ref().map_or_else(identity, |operator| operator[entry].clone())
    }

    /// The rows and sides whose differences the norm measures.
    fn measured(&self) -> Vec<(Vec<f64>, f64)> {
        let column = |j: usize| self.a.iter().map(|row| row[j]).collect::<Vec<_>>();
        let gram = |j| ((0..COLUMNS).map(|k| dot(&column(j), &column(k))).collect(), dot(&column(j), &self.b));
        match self.norm {
            Norm::Dantzig => (0..COLUMNS).map(gram).collect(),
            _ => self.a.iter().cloned().zip(self.b.iter().copied()).collect(),
        }
    }

    fn least_residual(&self, free: &[usize]) -> f64 {
        let (bounds, mut problem) = (self.resolved().0, Problem::new(OptimizationDirection::Minimize));
        let x: Vec<_> =
            (0..COLUMNS).map(|j| problem.add_var(0.0, (bounds.lower[j].max(-1e4), bounds.upper[j].min(1e4)))).collect();
        let terms = |row: &[f64]| -> Vec<(Variable, f64)> {
            x.iter().copied().zip(row.iter().copied()).filter(|term| term.1 != 0.0).collect()
        };
        for entry in (0..COLUMNS).filter(|entry| !free.contains(entry)) {
            problem.add_constraint(terms(&self.counted_row(entry)), ComparisonOp::Le, 1e-7);
            problem.add_constraint(terms(&self.counted_row(entry)), ComparisonOp::Ge, -1e-7);
        }
        let largest = problem.add_var(1.0, (0.0, f64::INFINITY));
        for (row, side) in self.measured() {
            let error = if self.norm == Norm::One { problem.add_var(1.0, (0.0, f64::INFINITY)) } else { largest };
            problem.add_constraint([terms(&row), vec![(error, -1.0)]].concat(), ComparisonOp::Le, side);
            problem.add_constraint([terms(&row), vec![(error, 1.0)]].concat(), ComparisonOp::Ge, side);
        }
        problem.solve().map_or(f64::INFINITY, |solution| solution.objective())
    }

    fn optimum(&self) -> Option<f64> {
        let units = self.resolved().1.units;
        let selection = |mask: u32| {
            let chosen = || {
                units.iter().enumerate().filter(|(i, unit)| unit.required || mask >> i & 1 == 1).map(|(_, unit)| unit)
            };
            (
                chosen().map(|unit| unit.weight).sum::<f64>(),
                chosen().flat_map(|unit| unit.columns.clone()).collect::<Vec<_>>(),
            )
        };
        let mut selections: Vec<_> = (0..1 << units.len()).map(selection).collect();
        selections.sort_by(|a, b| a.0.total_cmp(&b.0));
        selections.iter().find(|(_, free)| self.least_residual(free) <= self.delta + 1e-5).map(|(weight, _)| *weight)
    }

    fn solve(&self, settings: Settings, tolerance: Option<f64>) -> Answer {
        let (a, b) = (Matrix::from_rows(&self.a).unwrap(), column(&self.b));
        let operator = self.operator.as_ref().map(|rows| Matrix::from_rows(rows).unwrap());
        let problem = ConstrainedRecovery::new(&a, &b).within(self.norm, self.delta).tolerance(tolerance);
        let problem = operator.iter().fold(problem, ConstrainedRecovery::analysis);
        problem.restrictions(self.restrictions.clone()).solve(&Run::new(settings)).unwrap()
    }

    fn assert_is_solution(&self, answer: &Answer) {
        let (bounds, units) = self.resolved();
        assert!((0..COLUMNS).all(|j| (bounds.lower[j]..=bounds.upper[j]).contains(&answer.x[j])));
        let errors = self.measured().into_iter().map(|(row, side)| (dot(&row, &answer.x) - side).abs());
        let residual = if self.norm == Norm::One { errors.sum() } else { errors.fold(0.0, f64::max) };
        assert!(residual <= self.delta + 1e-7 && (residual - answer.residual.unwrap()).abs() < 1e-9);
        for entry in 0..COLUMNS {
            let stated = answer.support.binary_search(&entry).map_or(0.0, |place| answer.values[place]);
            assert!((dot(&self.counted_row(entry), &answer.x) - stated).abs() < 1e-7);
        }
        let selected = || units.units.iter().filter(|unit| answer.selected.contains(&unit.label));
        assert!((selected().map(|unit| unit.weight).sum::<f64>() - answer.objective.unwrap()).abs() < 1e-9);
        let free: Vec<usize> = selected().flat_map(|unit| unit.columns.clone()).collect();
        assert!(answer.support.iter().all(|entry| free.contains(entry)));
        if answer.tolerance.is_some() {
            assert!(residual <= self.least_residual(&free) + 1e-4, "the fit on the support is not the best");
        }
    }
}

#[test]
fn every_variant_agrees_with_enumeration() {
    let one = || Settings::new().threads(1);
    let variants = [
        one(),
        one().disable("conflict-search").disable("heuristics"),
        one().disable("heuristics").set("conflict-search.depth", 1e9),
        Settings::new().threads(2).disable("subtree-solvers").disable("separators"),
    ];
    for seed in 0..180 {
        let instance = Instance::random(seed);
        let optimum = instance.optimum();
        for (variant, settings) in (0..).zip(&variants) {
            let answer = instance.solve(settings.clone(), (seed + variant).is_multiple_of(2).then_some(1e-9));
            let Some(optimum) = optimum else {
                assert_eq!(answer.status, Status::Infeasible, "{seed}");
                continue;
            };
            assert_eq!(answer.status, Status::Optimal, "{seed} {variant}");
            assert!((answer.objective.unwrap() - optimum).abs() < 1e-9, "{seed} {variant}: {answer:?}, not {optimum}");
            assert!((answer.bound - optimum).abs() <= 2e-6 * optimum, "{seed} {variant}: {answer:?}");
            instance.assert_is_solution(&answer);
        }
    }
}
