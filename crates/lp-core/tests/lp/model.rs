//! A plain copy of a linear program, random instances, and checks of an answer that share no code with the solver.

use lp_core::{Lp, Status};
use rand::Rng;
use rand_chacha::ChaCha8Rng;

pub(crate) const INFINITY: f64 = f64::INFINITY;

#[derive(Clone, Debug)]
pub(crate) struct Row {
    pub(crate) entries: Vec<(usize, f64)>,
    pub(crate) bounds: (f64, f64),
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Model {
    pub(crate) costs: Vec<f64>,
    pub(crate) bounds: Vec<(f64, f64)>,
    pub(crate) rows: Vec<Row>,
}

/// Bounds of any kind that admit `inside`, often only just.
pub(crate) fn bounds_around(random: &mut ChaCha8Rng, inside: f64) -> (f64, f64) {
    let (lower, upper) = (inside - f64::from(random.random_range(0..3)), inside + f64::from(random.random_range(0..3)));
    match random.random_range(0..12) {
        0 => (-INFINITY, INFINITY),
        1 => (inside, inside),
        2..5 => (lower, INFINITY),
        5..7 => (-INFINITY, upper),
        _ => (lower, upper),
    }
}

/// A row with small integer entries that usually admits `point`.
pub(crate) fn random_row(random: &mut ChaCha8Rng, point: &[f64], density: f64) -> Row {
    let mut entries = Vec::new();
    for column in 0..point.len() {
        if random.random_bool(density) {
            entries.push((column, f64::from(random.random_range(-4..=4))));
        }
    }
    let miss = if random.random_bool(0.05) { 7.0 } else { 0.0 };
    let activity: f64 = entries.iter().map(|&(column, value)| value * point[column]).sum();
    Row { entries, bounds: bounds_around(random, activity + miss) }
}

impl Model {
    /// A degenerate instance of any status, and the point that it was built around.
    pub(crate) fn random(random: &mut ChaCha8Rng, size: usize) -> (Self, Vec<f64>) {
        let (rows, columns) = (random.random_range(0..=size), random.random_range(1..=size));
        let density = random.random_range(0.05..1.0);
        let point: Vec<f64> = (0..columns).map(|_| f64::from(random.random_range(-2..=2))).collect();
        let model = Self {
            costs: (0..columns).map(|_| f64::from(random.random_range(-2..=2))).collect(),
            bounds: point.iter().map(|&value| bounds_around(random, value)).collect(),
            rows: (0..rows).map(|_| random_row(random, &point, density)).collect(),
        };
        (model, point)
    }

    /// A covering problem with unit costs, as branch and cut meets it.
    pub(crate) fn covering(random: &mut ChaCha8Rng, rows: usize, columns: usize) -> Self {
        let mut row = || Row {
            entries: rand::seq::index::sample(random, columns, 6).iter().map(|column| (column, 1.0)).collect(),
            bounds: (1.0, INFINITY),
        };
        Self { costs: vec![1.0; columns], bounds: vec![(0.0, 1.0); columns], rows: (0..rows).map(|_| row()).collect() }
    }

    pub(crate) fn to_lp(&self) -> Lp {
        let mut lp = Lp::new();
        for (&cost, &(lower, upper)) in self.costs.iter().zip(&self.bounds) {
            lp.add_column(cost, lower, upper);
        }
        for row in &self.rows {
            lp.add_row(&row.entries, row.bounds.0, row.bounds.1);
        }
        lp
    }

    /// `weight * c - A'y`.
    pub(crate) fn reduced_costs(&self, weight: f64, duals: &[f64]) -> Vec<f64> {
        let mut reduced: Vec<f64> = self.costs.iter().map(|cost| weight * cost).collect();
        for (row, dual) in self.rows.iter().zip(duals) {
            row.entries.iter().for_each(|&(column, value)| reduced[column] -= dual * value);
        }
        reduced
    }

    /// The lower bound on `weight * c'x` that the multipliers prove.
    pub(crate) fn dual_bound(&self, weight: f64, duals: &[f64]) -> f64 {
        let least = |slope: f64, (lower, upper): (f64, f64)| {
            let term = slope * if slope > 0.0 { lower } else { upper };
            if !term.is_finite() && slope.abs() < 1e-7 { 0.0 } else { term }
        };
        let reduced = self.reduced_costs(weight, duals);
        let columns: f64 = reduced.iter().zip(&self.bounds).map(|(&slope, &bounds)| least(slope, bounds)).sum();
        columns + self.rows.iter().zip(duals).map(|(row, &dual)| least(dual, row.bounds)).sum::<f64>()
    }

    /// Asserts that the answer in `lp` proves `status`.
    pub(crate) fn assert_proven(&self, lp: &Lp, status: Status) {
        match status {
            Status::Optimal => {
                self.assert_feasible(lp);
                assert_close(self.costs.iter().zip(lp.values()).map(|(c, x)| c * x).sum(), lp.objective());
                assert_close(self.dual_bound(1.0, lp.duals()), lp.objective());
                for (expected, &reported) in self.reduced_costs(1.0, lp.duals()).into_iter().zip(lp.reduced_costs()) {
                    assert_close(expected, reported);
                }
            }
            Status::Infeasible => assert!(self.dual_bound(0.0, lp.farkas_ray().expect("a ray")) > 0.0),
            Status::Unbounded => self.assert_feasible(lp),
            _ => panic!("{status:?} on {self:?}"),
        }
    }

    fn assert_feasible(&self, lp: &Lp) {
        let assert_within = |value: f64, (lower, upper): (f64, f64)| assert_close(value, value.clamp(lower, upper));
        lp.values().iter().zip(&self.bounds).for_each(|(&value, &bounds)| assert_within(value, bounds));
        for (row, &reported) in self.rows.iter().zip(lp.row_activities()) {
            let activity = row.entries.iter().map(|&(column, value)| value * lp.values()[column]).sum();
            assert_close(activity, reported);
            assert_within(activity, row.bounds);
        }
    }
}

#[track_caller]
pub(crate) fn assert_close(left: f64, right: f64) {
    assert!(
        left == right || (left - right).abs() <= 1e-6 * (1.0 + left.abs().min(right.abs())),
        "{left} is not {right}"
    );
}
