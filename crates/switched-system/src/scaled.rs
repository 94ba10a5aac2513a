//! The system in floating point, equilibrated, and what the tolerance means on it.

use dashu::rational::RBig;
use fixedbitset::FixedBitSet;
use lp_core::Lp;
use matroid::{Stop, Stopped};

use crate::ball::dot;
use crate::system::{Interval, System};
use crate::units::choose_units;

/// The relative error of a sum of products in floating point, generously.
const ROUNDING: f64 = 1e-14;

/// A lower and an upper end.
pub(crate) type Ends = [f64; 2];

pub(crate) struct Scaled<'a> {
    pub(crate) system: &'a System,
    pub(crate) columns: usize,
    pub(crate) rows: Vec<Vec<(usize, f64)>>,
    /// By entry of `z = (x, Ax)`: its value in the caller's units is this times the scaled one.
    pub(crate) units: Vec<f64>,
    /// By entry of `z`, a factor that makes the slopes of a ray comparable: a row's length, or a column's inverse length.
    pub(crate) lengths: Vec<f64>,
    pub(crate) off: Vec<Ends>,
    pub(crate) on: Vec<Ends>,
    /// Zero in exact arithmetic.
    pub(crate) tolerance: f64,
}

impl<'a> Scaled<'a> {
    pub(crate) fn new(system: &'a System, tolerance: f64, stop: Stop) -> Result<Self, Stopped> {
        let columns = system.matrix.columns();
        let mut rows = vec![Vec::new(); system.matrix.rows()];
        for column in 0..columns {
            Stopped::check(stop)?;
            system.matrix.column(column).for_each(|(row, value)| rows[row].push((column, value)));
        }
        let mut off: Vec<Ends> = system.conditions.iter().map(|condition| ends(&condition.off)).collect();
        let mut on: Vec<Ends> = system.conditions.iter().map(|condition| ends(&condition.on)).collect();
        let units = choose_units(&rows, &off, stop)?;
        for (row, entries) in rows.iter_mut().enumerate() {
            entries.iter_mut().for_each(|(column, value)| *value *= units[*column] / units[columns + row]);
        }
        for (entry, unit) in units.iter().enumerate() {
            off[entry].iter_mut().chain(&mut on[entry]).for_each(|end| *end /= unit);
        }
        let mut lengths = vec![0.0_f64; units.len()];
        for (entry, entries) in (columns..).zip(&rows) {
            for &(column, value) in entries {
                lengths[column] += value * value;
                lengths[entry] += value * value;
            }
        }
        for (entry, length) in lengths.iter_mut().enumerate() {
            *length = length.max(1e-30).powf(if entry < columns { -0.5 } else { 0.5 });
        }
        Ok(Self { system, columns, rows, units, lengths, off, on, tolerance })
    }

    pub(crate) fn is_on(&self, entry: usize, switches: &FixedBitSet) -> bool {
        self.system.conditions[entry].switch.is_some_and(|switch| switches[switch])
    }

    pub(crate) fn ends(&self, entry: usize, switches: &FixedBitSet) -> Ends {
        if self.is_on(entry, switches) { self.on[entry] } else { self.off[entry] }
    }

    /// How far a row may miss this side and still count as satisfied. A column must meet its bounds exactly.
    ///
    /// Infeasibility is proven for half this allowance and a point is accepted within all of it, so that rounding
    /// cannot leave a system with neither.
    pub(crate) fn allowance(&self, entry: usize, side: f64) -> f64 {
        if entry < self.columns || side.is_infinite() { 0.0 } else { self.tolerance * side.abs().max(1.0) }
    }

    /// The feasibility LP with all switches off.
    pub(crate) fn lp(&self, stop: Stop) -> Result<Lp, Stopped> {
        let mut lp = Lp::new();
        for &[lower, upper] in &self.off[..self.columns] {
            lp.add_column(0.0, lower, upper);
        }
        for (entries, &[lower, upper]) in self.rows.iter().zip(&self.off[self.columns..]) {
            Stopped::check(stop)?;
            lp.add_row(entries, lower, upper);
        }
        Ok(lp)
    }

    /// `z = (x, Ax)` for `x` moved into its bounds.
    pub(crate) fn complete(&self, x: &[f64], switches: &FixedBitSet) -> Vec<f64> {
        let clamp = |column: usize| {
            let [lower, upper] = self.ends(column, switches);
            x[column].max(lower).min(upper)
        };
        let mut z: Vec<f64> = (0..self.columns).map(clamp).collect();
        for entries in &self.rows {
            z.push(entries.iter().map(|&(column, value)| value * z[column]).sum());
        }
        z
    }

    /// The switches that `x`, in the caller's units, seems to need. Some may come twice.
    pub(crate) fn used_switches(&self, x: &[f64]) -> impl Iterator<Item = usize> {
        let mut all = FixedBitSet::with_capacity(self.system.switches());
        all.insert_range(..);
        let z = self.complete(&x.iter().zip(&self.units).map(|(value, unit)| value / unit).collect::<Vec<_>>(), &all);
        let is_outside = move |&entry: &usize| {
            let side = z[entry].max(self.off[entry][0]).min(self.off[entry][1]);
            (z[entry] - side).abs() > self.allowance(entry, side)
        };
        (0..self.units.len()).filter(is_outside).filter_map(|entry| self.system.conditions[entry].switch)
    }

    /// Whether the rows of a [completed](Self::complete) point hold within the tolerance. Large terms excuse their own
    /// rounding error, but never more than a thousand allowances.
    pub(crate) fn is_feasible(&self, z: &[f64], switches: &FixedBitSet) -> bool {
        let in_radii = self.system.ball.as_ref().map(|ball| ball.entries(self, z)).unwrap_or_default();
        dot(&in_radii, &in_radii).sqrt() <= 1.0 + self.tolerance
            && self.rows.iter().enumerate().all(|(row, entries)| {
                let entry = self.columns + row;
                let [lower, upper] = self.ends(entry, switches);
                let side = z[entry].max(lower).min(upper);
                let (miss, allowance) = ((z[entry] - side).abs(), self.allowance(entry, side));
                let size = || entries.iter().map(|&(column, value)| (value * z[column]).abs()).sum::<f64>();
                miss <= allowance || miss <= (ROUNDING * size()).min(1e3 * allowance)
            })
    }
}

fn ends(interval: &Interval) -> Ends {
    let float = |end: &Option<RBig>, absent| end.as_ref().map_or(absent, |end| end.to_f64().value());
    [float(&interval.lower, f64::NEG_INFINITY), float(&interval.upper, f64::INFINITY)]
}
