//! Decisions in rational arithmetic: for exact answers, and for the calls that floating point cannot make.

mod enclosure;
mod simplex;

use std::collections::BTreeMap;

use dashu::base::Abs;
use dashu::rational::RBig;
use fixedbitset::FixedBitSet;
use lp_core::BasisStatus;
use matroid::{Exact, Stop, Stopped};

use crate::ray::Ray;
use crate::scaled::Scaled;
use crate::system::Interval;
use simplex::Outcome;

type Sparse = Vec<(usize, RBig)>;

pub(crate) enum ExactVerdict {
    Point(Vec<RBig>),
    Conflict(FixedBitSet),
}

/// The conflict of a floating-point ray, if error bounds alone show that it holds exactly.
pub(crate) fn conflict_by_enclosure(scaled: &Scaled, ray: &Ray, on: &FixedBitSet) -> Option<FixedBitSet> {
    let ray = Ray::from_slopes(scaled, ray.slopes.clone(), enclosure::uncertainty(scaled, ray)?);
    (ray.margin(on) > 0.0).then(|| ray.conflict(on))
}

/// The matrix by rows, twice: as fractions, and as the columns of an eliminator.
pub(crate) struct Rationals {
    rows: Vec<Sparse>,
    transposed: Exact,
}

impl Rationals {
    pub(crate) fn new(scaled: &Scaled, stop: Stop) -> Result<Self, Stopped> {
        let matrix = scaled.system.matrix.transposed();
        let rows = (0..matrix.columns()).map(|row| Stopped::check(stop).map(|()| matrix.exact_column(row)));
        Ok(Self { rows: rows.collect::<Result<_, _>>()?, transposed: Exact::new(&matrix, stop)? })
    }

    /// Decides a choice of switches, starting from a basis. With a tolerance, the rows get half their allowance.
    pub(crate) fn decide(
        &self,
        scaled: &Scaled,
        on: &FixedBitSet,
        start: &[BasisStatus],
        stop: Stop,
    ) -> Result<ExactVerdict, Stopped> {
        let intervals: Vec<_> =
            (0..start.len()).map(|entry| interval(scaled, entry, scaled.is_on(entry, on))).collect();
        Ok(match simplex::solve(&self.rows, &intervals, start, stop)? {
            Outcome::Point(x) => ExactVerdict::Point(x),
            Outcome::Ray(multipliers) => ExactVerdict::Conflict(
                self.conflict(scaled, &multipliers, on).expect("the exact simplex method ends with a valid ray"),
            ),
        })
    }

    /// Rebuilds a floating-point ray exactly from its pattern, and gives its conflict if that is a proof too.
    ///
    /// A vertex of the alternative polyhedron is the one dependency among its rows, on the columns where it cancels.
    pub(crate) fn confirm(
        &self,
        scaled: &Scaled,
        ray: &Ray,
        on: &FixedBitSet,
        stop: Stop,
    ) -> Result<Option<FixedBitSet>, Stopped> {
        let (of_columns, of_rows) = ray.slopes.split_at(ray.slopes.partition_point(|term| term.0 < scaled.columns));
        let cancels = |column: &usize| of_columns.binary_search_by_key(column, |term| term.0).is_err();
        let cancelled: Vec<_> = (0..scaled.columns).filter(cancels).collect();
        let rows: Vec<_> = of_rows.iter().map(|(entry, _)| entry - scaled.columns).collect();
        let places: Vec<_> = (0..rows.len()).collect();
        let Some(dependency) = self.transposed.select(&cancelled, &rows, stop)?.null_vector(&places, stop)? else {
            return Ok(None);
        };
        // The last entry is 1. Whole multipliers of the right sign keep the sums free of large denominators.
        let mut factor = RBig::from(dependency.last().map_or(1, |(place, _)| of_rows[*place].1.signum() as i8));
        for (_, value) in &dependency {
            factor *= RBig::from((&factor * value).denominator().clone());
        }
        let multipliers: Sparse = dependency.iter().map(|(place, value)| (rows[*place], value * &factor)).collect();
        Ok(self.conflict(scaled, &multipliers, on))
    }

    /// [`Ray::check`] and [`Ray::conflict`] without rounding.
    fn conflict(&self, scaled: &Scaled, multipliers: &Sparse, on: &FixedBitSet) -> Option<FixedBitSet> {
        let mut slopes = vec![RBig::ZERO; scaled.units.len()];
        for (row, multiplier) in multipliers {
            self.rows[*row].iter().for_each(|(column, value)| slopes[*column] -= multiplier * value);
            slopes[scaled.columns + row] = multiplier.clone();
        }
        let mut margin = RBig::ZERO;
        let mut conflict = FixedBitSet::with_capacity(on.len());
        let mut losses = BTreeMap::<usize, RBig>::new();
        for (entry, slope) in slopes.iter().enumerate().filter(|(_, slope)| !slope.is_zero()) {
            let side = |is_on| {
                let Interval { lower, upper } = interval(scaled, entry, is_on);
                if *slope > RBig::ZERO { lower } else { upper }
            };
            let current = side(scaled.is_on(entry, on))?;
            margin += slope * &current;
            if let Some(switch) = scaled.system.conditions[entry].switch.filter(|&switch| !on[switch]) {
                match side(true) {
                    None => conflict.insert(switch),
                    Some(wider) => *losses.entry(switch).or_default() += (slope * (current - wider)).abs(),
                }
            }
        }
        if margin <= RBig::ZERO {
            return None;
        }
        let mut losses: Vec<_> = losses.into_iter().filter(|(switch, _)| !conflict[*switch]).collect();
        losses.sort_by(|a, b| a.1.cmp(&b.1));
        for (switch, loss) in losses {
            margin -= loss;
            conflict.set(switch, margin <= RBig::ZERO);
        }
        Some(conflict)
    }
}

/// The interval of an entry in the caller's units, widened by half the allowance.
fn interval(scaled: &Scaled, entry: usize, is_on: bool) -> Interval {
    let condition = &scaled.system.conditions[entry];
    let (exact, [lower, upper]) =
        if is_on { (&condition.on, scaled.on[entry]) } else { (&condition.off, scaled.off[entry]) };
    let room = |side| RBig::try_from(0.5 * scaled.allowance(entry, side) * scaled.units[entry]).unwrap_or_default();
    Interval::exact(
        exact.lower.as_ref().map(|end| end - room(lower)),
        exact.upper.as_ref().map(|end| end + room(upper)),
    )
}
