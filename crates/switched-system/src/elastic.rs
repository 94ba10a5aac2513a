//! The elastic LP: every switch is on, but using the room that it gives has a price.
//!
//! For constraints that may be dropped its optimum is the least sum of violations. For entries of `x` that are zero
//! while their switch is off, it is basis pursuit.

use fixedbitset::FixedBitSet;
use lp_core::{Limits, Lp, Status};
use matroid::{Stop, Stopped};

use crate::scaled::Scaled;

/// A use of a switch below this, in scaled units, is rounding error.
const NEGLIGIBLE: f64 = 1e-9;

#[derive(Clone)]
pub(crate) struct Elastic {
    lp: Lp,
    /// By switch, its elastic columns with their upper bounds.
    stretches: Vec<Vec<(usize, f64)>>,
}

impl Elastic {
    pub(crate) fn new(scaled: &Scaled, stop: Stop) -> Result<Self, Stopped> {
        let mut lp = Lp::new();
        for &[lower, upper] in &scaled.off[..scaled.columns] {
            lp.add_column(0.0, lower, upper);
        }
        if let Some(ball) = &scaled.system.ball {
            // The cube inside the ball.
            let share = (ball.columns.len() as f64).sqrt().recip();
            ball.columns.clone().for_each(|j| lp.set_bounds(j, share * scaled.off[j][0], share * scaled.off[j][1]));
        }
        let mut stretches = vec![Vec::new(); scaled.system.switches()];
        // By entry of `z`, the columns that move it down or up from its interval.
        let mut moves = vec![Vec::new(); scaled.units.len()];
        for (switch, entries) in scaled.system.entries.iter().enumerate() {
            for (&entry, (end, sign)) in entries.iter().flat_map(|entry| [(entry, (0, -1.0)), (entry, (1, 1.0))]) {
                if scaled.on[entry][end] != scaled.off[entry][end] {
                    let room = (scaled.on[entry][end] - scaled.off[entry][end]).abs();
                    let column = lp.add_column(0.0, 0.0, room);
                    stretches[switch].push((column, room));
                    moves[entry].push((column, sign));
                }
            }
        }
        for (entry, row) in (scaled.columns..).zip(&scaled.rows) {
            Stopped::check(stop)?;
            let mut terms = row.clone();
            for &(column, value) in row {
                terms.extend(moves[column].iter().map(|&(stretch, sign)| (stretch, sign * value)));
            }
            terms.extend(moves[entry].iter().map(|&(stretch, sign)| (stretch, -sign)));
            lp.add_row(&terms, scaled.off[entry][0], scaled.off[entry][1]);
        }
        Ok(Self { lp, stretches })
    }

    /// Sets the price of a unit of a switch's room. `None` takes the room away.
    pub(crate) fn set_price(&mut self, switch: usize, price: Option<f64>) {
        for &(column, room) in &self.stretches[switch] {
            self.lp.set_cost(column, price.unwrap_or(0.0));
            self.lp.set_bounds(column, 0.0, if price.is_some() { room } else { 0.0 });
        }
    }

    /// The least total price, or `None` if the LP has no optimum.
    pub(crate) fn solve(&mut self, stop: Stop) -> Result<Option<f64>, Stopped> {
        match self.lp.solve(&Limits::new().stop(stop)) {
            Status::Optimal => Ok(Some(self.lp.objective())),
            Status::Stopped => Err(Stopped),
            _ => Ok(None),
        }
    }

    /// How much of its room a switch uses at the optimum.
    pub(crate) fn usage(&self, switch: usize) -> f64 {
        self.stretches[switch].iter().map(|&(column, _)| self.lp.values()[column]).sum()
    }

    /// The switches in use. Turning them on makes the system feasible.
    pub(crate) fn used(&self) -> FixedBitSet {
        let mut used = FixedBitSet::with_capacity(self.stretches.len());
        used.extend((0..self.stretches.len()).filter(|&switch| self.usage(switch) > NEGLIGIBLE));
        used
    }

    /// How fast the total price would fall if the switch's room were free.
    pub(crate) fn sensitivity(&self, switch: usize) -> f64 {
        let gain = |&(column, _): &(usize, f64)| self.lp.cost(column) - self.lp.reduced_costs()[column];
        self.stretches[switch].iter().map(gain).fold(0.0, f64::max)
    }
}
