//! Decides whether a choice of switches makes the system feasible, and says why not.
//!
//! One warm-started LP does nearly all the work, but its word is never taken: a ray or a point must pass our own check.
//! If neither does, the LP is solved again around its last point with the violations magnified, which is iterative
//! refinement. If that fails too, rational arithmetic decides.

use std::cell::Cell;
use std::sync::OnceLock;

use dashu::rational::RBig;
use fixedbitset::FixedBitSet;
use lp_core::{Limits, Lp, Status};
use matroid::{Stop, Stopped};

use crate::exact::{ExactVerdict, Rationals, conflict_by_enclosure};
use crate::ray::Ray;
use crate::scaled::Scaled;

/// The LP solver overlooks violations below about 1e-7. Magnified by this, it sees those down to rounding error.
const MAGNIFICATION: f64 = 1_048_576.0;

/// The rational row operations after which a floating-point run leaves a question open.
const RATIONAL_EFFORT: u64 = 200_000;

/// A point that satisfies the system, in the caller's units.
#[derive(Clone, Debug)]
pub(crate) struct Point {
    pub(crate) values: Vec<f64>,
    pub(crate) exact: Option<Vec<RBig>>,
}

/// A quick answer. Only the ray has been checked, and only in floating point.
pub(crate) enum Probe {
    Feasible,
    Infeasible(Ray),
    Unknown,
}

/// An answer that the search may rest on.
pub(crate) enum Verdict {
    Feasible(Point),
    /// Switches that are off, of which every feasible choice has one.
    Conflict(FixedBitSet),
    Undecided,
}

#[derive(Clone)]
pub(crate) struct Oracle<'a> {
    pub(crate) scaled: &'a Scaled<'a>,
    /// Built on first need, and shared by all workers.
    rationals: &'a OnceLock<Rationals>,
    lp: Lp,
    /// The switches that are on in `lp`.
    loaded: FixedBitSet,
    /// The scaled point of the last probe that looked feasible.
    x: Vec<f64>,
    is_minimizing: bool,
    /// LP solves and iterations so far: a measure of effort that is the same on every machine.
    pub(crate) effort: u64,
}

impl<'a> Oracle<'a> {
    pub(crate) fn new(scaled: &'a Scaled<'a>, rationals: &'a OnceLock<Rationals>, stop: Stop) -> Result<Self, Stopped> {
        let loaded = FixedBitSet::with_capacity(scaled.system.switches());
        Ok(Self { scaled, rationals, lp: scaled.lp(stop)?, loaded, x: Vec::new(), is_minimizing: false, effort: 0 })
    }

    /// Makes it prefer points with a small entry in this column, or else near the center of the ball.
    pub(crate) fn minimizing(mut self, column: Option<usize>) -> Self {
        column.inspect(|&column| self.lp.set_cost(column, 1.0));
        Self { is_minimizing: true, ..self }
    }

    pub(crate) fn is_exact(&self) -> bool {
        self.scaled.tolerance == 0.0
    }

    pub(crate) fn probe(&mut self, on: &FixedBitSet, stop: Stop) -> Result<Probe, Stopped> {
        for switch in self.loaded.symmetric_difference(on) {
            for &entry in &self.scaled.system.entries[switch] {
                set_ends(&mut self.lp, entry, self.scaled.ends(entry, on));
            }
        }
        self.loaded.clone_from(on);
        let before = self.lp.iterations();
        let mut probe = solve(&mut self.lp, self.scaled, on, stop);
        if matches!(probe, Ok(Probe::Feasible)) {
            self.lp.values().clone_into(&mut self.x);
            if let Some(ball) = &self.scaled.system.ball {
                probe = ball.search(&mut self.lp, self.scaled, on, &mut self.x, self.is_minimizing, stop);
            }
        }
        self.effort += 2 + self.lp.iterations() - before;
        probe
    }

    /// The conflict of a ray that [`probe`](Self::probe) found for `on`. In exact arithmetic it may not hold up.
    pub(crate) fn confirm(&mut self, ray: &Ray, on: &FixedBitSet, stop: Stop) -> Result<Option<FixedBitSet>, Stopped> {
        if !self.is_exact() {
            return Ok(Some(ray.conflict(on)));
        }
        self.effort += 4;
        if let Some(conflict) = conflict_by_enclosure(self.scaled, ray, on) {
            return Ok(Some(conflict));
        }
        self.effort += ray.slopes.len() as u64;
        self.rationals(stop)?.confirm(self.scaled, ray, on, stop)
    }

    pub(crate) fn decide(&mut self, on: &FixedBitSet, stop: Stop) -> Result<Verdict, Stopped> {
        let probe = self.probe(on, stop)?;
        let start = if matches!(probe, Probe::Feasible) { &self.x } else { &vec![0.0; self.scaled.columns] };
        let z = self.scaled.complete(start, on);
        let verdict = match probe {
            Probe::Infeasible(ray) => self.confirm(&ray, on, stop)?.map(Verdict::Conflict),
            _ if self.is_exact() => None,
            Probe::Feasible if self.scaled.is_feasible(&z, on) => Some(self.accept(&z)),
            Probe::Feasible => self.refine(&z, MAGNIFICATION, on, stop)?,
            Probe::Unknown => self.refine(&z, 1.0, on, stop)?,
        };
        verdict.map_or_else(|| self.decide_in_rationals(on, stop), Ok)
    }

    /// Solves for the correction to `center`, with the rows widened by a little more than the half allowance for which a
    /// ray must hold.
    fn refine(&self, center: &[f64], factor: f64, on: &FixedBitSet, stop: Stop) -> Result<Option<Verdict>, Stopped> {
        let mut lp = self.lp.clone();
        for (entry, value) in center.iter().enumerate() {
            let [lower, upper] = self.scaled.ends(entry, on);
            let room = |side| 0.75 * self.scaled.allowance(entry, side);
            set_ends(&mut lp, entry, [lower - room(lower), upper + room(upper)].map(|end| (end - value) * factor));
        }
        Ok(match solve(&mut lp, self.scaled, on, stop)? {
            Probe::Infeasible(ray) => Some(Verdict::Conflict(ray.conflict(on))),
            Probe::Feasible => {
                let x: Vec<f64> = lp.values().iter().zip(center).map(|(step, value)| value + step / factor).collect();
                let z = self.scaled.complete(&x, on);
                self.scaled.is_feasible(&z, on).then(|| self.accept(&z))
            }
            Probe::Unknown => None,
        })
    }

    fn accept(&self, z: &[f64]) -> Verdict {
        let values = z[..self.scaled.columns].iter().zip(&self.scaled.units).map(|(value, unit)| value * unit + 0.0);
        Verdict::Feasible(Point { values: values.collect(), exact: None })
    }

    fn decide_in_rationals(&self, on: &FixedBitSet, stop: Stop) -> Result<Verdict, Stopped> {
        let statuses = (0..self.lp.columns()).map(|column| self.lp.column_status(column));
        let start: Vec<_> = statuses.chain((0..self.lp.rows()).map(|row| self.lp.row_status(row))).collect();
        let (operations, is_exact) = (Cell::new(0), self.is_exact());
        let give_up = || stop() || (!is_exact && operations.replace(operations.get() + 1) > RATIONAL_EFFORT);
        Ok(match self.rationals(stop)?.decide(self.scaled, on, &start, &give_up) {
            Ok(ExactVerdict::Conflict(conflict)) => Verdict::Conflict(conflict),
            // Rational arithmetic knows only the cube around a ball.
            Ok(ExactVerdict::Point(_)) if self.scaled.system.ball.is_some() => Verdict::Undecided,
            Ok(ExactVerdict::Point(x)) => {
                let values = x.iter().map(|value| value.to_f64().value()).collect();
                Verdict::Feasible(Point { values, exact: is_exact.then_some(x) })
            }
            Err(Stopped) => Stopped::check(stop).map(|()| Verdict::Undecided)?,
        })
    }

    fn rationals(&self, stop: Stop) -> Result<&'a Rationals, Stopped> {
        if let Some(rationals) = self.rationals.get() {
            return Ok(rationals);
        }
        let built = Rationals::new(self.scaled, stop)?;
        Ok(self.rationals.get_or_init(|| built))
    }
}

fn set_ends(lp: &mut Lp, entry: usize, [lower, upper]: [f64; 2]) {
    match entry.checked_sub(lp.columns()) {
        None => lp.set_bounds(entry, lower, upper),
        Some(row) => lp.set_row_bounds(row, lower, upper),
    }
}

fn solve(lp: &mut Lp, scaled: &Scaled, on: &FixedBitSet, stop: Stop) -> Result<Probe, Stopped> {
    Ok(match lp.solve(&Limits::new().stop(stop)) {
        Status::Optimal => Probe::Feasible,
        Status::Stopped => return Err(Stopped),
        _ => lp.farkas_ray().and_then(|ray| Ray::check(scaled, ray, on)).map_or(Probe::Unknown, Probe::Infeasible),
    })
}
