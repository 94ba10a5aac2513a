//! Bounds rebuilt from row multipliers, so that a poor LP solution weakens a bound but cannot falsify it.
//!
//! For any multipliers y, every feasible x has cᵀx = yᵀAx + (c − Aᵀy)ᵀx. Each row's term is at least y times the side
//! that its sign selects, and each variable's term is at least its value at one of the variable's bounds. The sum,
//! less a bound on its rounding errors, is a lower bound. With c = 0, a positive sum proves infeasibility.
//!
//! A variable without the bound that its term needs allows no such proof. There, as in any floating-point MIP
//! solver, a reduced cost within the LP's tolerance is taken at the LP's point.

use crate::tree::domain::Domain;
use crate::{Model, Row};

/// A bound beyond this would magnify the noise in a reduced cost, so it is treated as missing.
const LARGE_BOUND: f64 = 1e6;
const DUAL_TOLERANCE: f64 = 1e-7;
const RAY_TOLERANCE: f64 = 1e-9;

#[derive(Default)]
pub(crate) struct SafeBound {
    /// c − Aᵀy.
    pub(crate) reduced_costs: Vec<f64>,
    /// The sum of the magnitudes behind each reduced cost.
    sizes: Vec<f64>,
    /// The multipliers that were used, by row identifier.
    pub(crate) multipliers: Vec<(u64, f64)>,
    pub(crate) bound: f64,
}

impl SafeBound {
    /// The bound from `rows`, each an identifier, a row and its multiplier. Without a `point` they are a ray.
    pub(crate) fn rebuild<'r>(
        &mut self,
        model: &Model,
        domain: &Domain,
        rows: impl Iterator<Item = (u64, &'r Row, f64)>,
        point: Option<&[f64]>,
    ) -> f64 {
        let weight = if point.is_some() { 1.0 } else { 0.0 };
        self.reduced_costs.clear();
        self.reduced_costs.extend(model.variables().iter().map(|variable| weight * variable.cost));
        self.sizes.clear();
        self.sizes.extend(self.reduced_costs.iter().map(|cost| cost.abs()));
        self.multipliers.clear();

        let mut sum = weight * model.offset();
        let mut magnitude = sum.abs();
        for (id, row, multiplier) in rows {
            let side = if multiplier > 0.0 { row.lower() } else { row.upper() };
            if multiplier == 0.0 || !multiplier.is_finite() || side.is_infinite() {
                continue;
            }
            self.multipliers.push((id, multiplier));
            sum += multiplier * side;
            magnitude += (multiplier * side).abs();
            for &(variable, coefficient) in row.entries() {
                self.reduced_costs[variable] -= multiplier * coefficient;
                self.sizes[variable] += (multiplier * coefficient).abs();
            }
        }
        for (variable, (cost, &size)) in self.reduced_costs.iter_mut().zip(&self.sizes).enumerate() {
            let (lower, upper) = (domain.lower[variable], domain.upper[variable]);
            let mut value = if *cost > 0.0 { lower } else { upper };
            let reach = lower.abs().max(upper.abs());
            if reach <= LARGE_BOUND {
                sum += *cost * value;
                magnitude += size * reach;
                continue;
            }
            let noise = if point.is_some() { DUAL_TOLERANCE * size.max(1.0) } else { RAY_TOLERANCE * size };
            let is_noise = value.abs() > LARGE_BOUND && cost.abs() <= noise;
            if is_noise {
                value = point.map_or(0.0, |point| point[variable]);
            }
            sum += *cost * value;
            magnitude += size * value.abs();
            if is_noise {
                *cost = 0.0;
            }
        }
        let operations = (self.multipliers.len() + self.sizes.len() + 2) as f64;
        let bound = sum - operations * f64::EPSILON * magnitude;
        self.bound = if bound.is_finite() { bound } else { f64::NEG_INFINITY };
        self.bound
    }
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};

    use super::*;

    #[test]
    fn no_multipliers_give_a_bound_above_the_optimum() {
        let mut random = rand_chacha::ChaCha8Rng::seed_from_u64(1);
        let mut finite_optima = 0;
        for _ in 0..2000 {
            let mut model = Model::new();
            (0..4).for_each(|_| _ = model.add_binary(f64::from(random.random_range(-3..4))));
            for _ in 0..3 {
                let entries: Vec<_> = (0..4).map(|index| (index, f64::from(random.random_range(-2..3)))).collect();
                model.add_row(Row::at_least(entries, f64::from(random.random_range(-2..2))));
            }
            let points = (0..16).map(|bits| (0..4).map(|index| f64::from(bits >> index & 1)).collect::<Vec<_>>());
            let feasible = points.filter(|point| model.rows().iter().all(|row| row.holds_at(point)));
            let optimum = feasible.map(|point| model.objective(&point)).fold(f64::INFINITY, f64::min);
            let rows: Vec<_> = model.rows().iter().map(|row| (0, row, random.random_range(-1.0..3.0))).collect();
            let (domain, mut safe) = (Domain::new(&model), SafeBound::default());
            assert!(safe.rebuild(&model, &domain, rows.iter().copied(), Some(&[0.0; 4])) <= optimum);
            assert!(safe.rebuild(&model, &domain, rows.iter().copied(), None) <= 0.0 || optimum.is_infinite());
            finite_optima += usize::from(optimum.is_finite());
        }
        assert!(finite_optima > 1000);
    }

    #[test]
    fn a_real_reduced_cost_on_a_missing_bound_proves_nothing() {
        let mut model = Model::new();
        model.add_continuous(-1e-3, 0.0, f64::INFINITY);
        let bound = SafeBound::default().rebuild(&model, &Domain::new(&model), std::iter::empty(), Some(&[0.0]));
        assert_eq!(bound, f64::NEG_INFINITY);
    }
}
