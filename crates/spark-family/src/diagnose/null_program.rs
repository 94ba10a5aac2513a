//! The linear program behind the nullspace constant and the source condition.

use lp_core::{Limits, Lp, Status};
use matroid::{Stop, Stopped};

use super::{Columns, PRECISION};

/// A solution counts as a null vector if no row's sum exceeds this share of the largest term.
const RESIDUAL: f64 = 1e-8;

/// Aᵀw may miss the sign of a free column by this much, which is within the precision of the verdict.
const FREE_RESIDUAL: f64 = 0.5 * PRECISION;

/// max Σ sign_j x_j subject to Ax = 0 and Σ |x_j| ≤ 1, where the sum leaves out the free columns.
///
/// For any w and any such x, Σ sign_j x_j = (sign − Aᵀw)ᵀx. So the duals give an upper bound whatever their quality,
/// provided that sign − Aᵀw vanishes on the free columns.
#[derive(Clone)]
pub(super) struct NullProgram {
    /// The columns, with each row scaled to the largest entry 1.
    columns: std::sync::Arc<Columns>,
    rows: usize,
    free: Vec<bool>,
    /// Variables 2j and 2j + 1 are the positive and the negative part of x_j.
    lp: Lp,
}

/// The result of one program.
pub(super) struct Extreme {
    pub(super) upper: f64,
    /// A null vector with Σ |x_j| = 1, if one was found.
    pub(super) vector: Option<Vec<f64>>,
}

impl NullProgram {
    pub(super) fn new(columns: &Columns, rows: usize, free: &[usize], stop: Stop) -> Result<Self, Stopped> {
        let mut largest = vec![0.0f64; rows];
        columns.iter().flatten().for_each(|&(i, value)| largest[i] = largest[i].max(value.abs()));
        let (mut lp, mut by_row, mut scaled) = (Lp::new(), vec![Vec::new(); rows], Columns::new());
        for (j, column) in columns.iter().enumerate() {
            Stopped::check(stop)?;
            scaled.push(column.iter().map(|&(i, value)| (i, value / largest[i])).collect());
            for sign in [1.0, -1.0] {
                let part = lp.add_column(0.0, 0.0, f64::INFINITY);
                scaled[j].iter().for_each(|&(i, value)| by_row[i].push((part, sign * value)));
            }
        }
        for row in by_row {
            Stopped::check(stop)?;
            lp.add_row(&row, 0.0, 0.0);
        }
        let free: Vec<bool> = (0..columns.len()).map(|j| free.binary_search(&j).is_ok()).collect();
        let counted: Vec<_> = (0..lp.columns()).filter(|part| !free[part / 2]).map(|part| (part, 1.0)).collect();
        lp.add_row(&counted, f64::NEG_INFINITY, 1.0);
        Ok(Self { columns: scaled.into(), rows, free, lp })
    }

    /// The rough nanoseconds of one program after another.
    pub(super) fn cost(&self) -> f64 {
        let nonzeros: usize = self.columns.iter().map(Vec::len).sum();
        1e4 + 4.0 * (self.rows * (nonzeros + 10 * self.columns.len())) as f64
    }

    /// Solves the program for these columns and signs.
    pub(super) fn maximise(&mut self, signs: &[(usize, f64)], stop: Stop) -> Result<Extreme, Stopped> {
        self.set_costs(signs, 1.0);
        let status = self.lp.solve(&Limits::new().stop(stop));
        let extreme = match status {
            Status::Optimal => Extreme { upper: self.dual_bound(signs), vector: self.null_vector() },
            _ => Extreme { upper: f64::INFINITY, vector: None },
        };
        self.set_costs(signs, 0.0);
        if status == Status::Stopped { Err(Stopped) } else { Ok(extreme) }
    }

    fn set_costs(&mut self, signs: &[(usize, f64)], weight: f64) {
        for &(j, sign) in signs {
            self.lp.set_cost(2 * j, -weight * sign);
            self.lp.set_cost(2 * j + 1, weight * sign);
        }
    }

    /// Columns of very different lengths give huge terms that cancel, so the bound includes their rounding error.
    fn dual_bound(&self, signs: &[(usize, f64)]) -> f64 {
        let duals = self.lp.duals();
        let product = |column: &Vec<(usize, f64)>| {
            let terms = column.iter().map(|&(i, value)| value * duals[i]);
            let (sum, size) = terms.fold((0.0, 0.0), |(sum, size), term| (sum + term, size + term.abs()));
            (sum, (column.len() as f64).sqrt() * f64::EPSILON * size)
        };
        let mut rest: Vec<(f64, f64)> = self.columns.iter().map(product).collect();
        signs.iter().for_each(|&(j, sign)| rest[j].0 += sign);
        let bound = |(&(rest, rounding), &free): (&(f64, f64), &bool)| match (free, rest.abs() + rounding) {
            (false, most) if most.is_finite() => most,
            (true, most) if most <= FREE_RESIDUAL => 0.0,
            _ => f64::INFINITY,
        };
        rest.iter().zip(&self.free).map(bound).fold(0.0, f64::max)
    }

    fn null_vector(&self) -> Option<Vec<f64>> {
        let x: Vec<f64> = self.lp.values().chunks(2).map(|parts| parts[0] - parts[1]).collect();
        let (mut sums, mut largest) = (vec![0.0; self.rows], 0.0f64);
        for (column, x) in self.columns.iter().zip(&x).filter(|(_, x)| **x != 0.0) {
            for &(i, value) in column {
                sums[i] += value * x;
                largest = largest.max((value * x).abs());
            }
        }
        let length: f64 = x.iter().map(|x| x.abs()).sum();
        let is_null = length > RESIDUAL && sums.iter().all(|sum| sum.abs() <= RESIDUAL * largest);
        is_null.then(|| x.iter().map(|x| x / length).collect())
    }
}
