//! Checks a Farkas ray, and reads off which switches it rests on.
//!
//! For any row multipliers `y`, the vector `g = (-A'y, y)` has `g'z = 0` for every `z = (x, Ax)`. If the least value of
//! `g'z` over the intervals is positive, the system is infeasible. That value with all switches off is the *gap*, and
//! turning on a switch lowers it by the switch's *loss*, which is often infinite. So every feasible choice has
//! `sum of the losses of its switches >= gap`.
//!
//! Nothing here trusts the LP solver. An entry of `A'y` counts as zero only if it cancels to [`CANCELLATION`] of its
//! terms, so an accepted ray is exact for a matrix whose entries differ by at most that share.

use fixedbitset::FixedBitSet;

use crate::scaled::Scaled;

const CANCELLATION: f64 = 1e-11;

/// Multipliers below these shares of the largest are tried as zeros, in this order. Any multipliers are valid.
const NOISE_LEVELS: [f64; 3] = [1e-11, 1e-8, 0.0];

/// A checked proof that one choice of switches is infeasible.
#[derive(Clone, Debug)]
pub(crate) struct Ray {
    /// The nonzeros of `g`, by entry of `z`, ascending.
    pub(crate) slopes: Vec<(usize, f64)>,
    gap: f64,
    /// The switches with a positive loss, ascending.
    losses: Vec<(usize, f64)>,
    /// Aligned with the losses: how steeply the ray leans on the switch's entries, as a share of the steepest.
    pulls: Vec<f64>,
}

impl Ray {
    /// `None` unless the multipliers prove that the system is infeasible with these switches on.
    pub(crate) fn check(scaled: &Scaled, multipliers: &[f64], on: &FixedBitSet) -> Option<Self> {
        let largest = multipliers.iter().fold(0.0, |largest, multiplier| multiplier.abs().max(largest));
        NOISE_LEVELS.iter().find_map(|level| {
            let ray = Self::from_slopes(scaled, slopes(scaled, multipliers, level * largest, on), 0.0);
            (ray.margin(on) > 0.0).then_some(ray)
        })
    }

    /// The gap and the losses hold for all slopes that differ from these by at most the share `uncertainty`.
    pub(crate) fn from_slopes(scaled: &Scaled, slopes: Vec<(usize, f64)>, uncertainty: f64) -> Self {
        let rounding = (2 * slopes.len() + 8) as f64 * f64::EPSILON;
        let (mut gap, mut losses) = (0.0, Vec::new());
        let ball = scaled.system.ball.as_ref();
        let mut against_ball = 0.0_f64;
        for &(entry, slope) in &slopes {
            // Over a ball, the least value of a linear function is minus the radius times the length of its slopes.
            if let Some(ball) = ball.filter(|ball| ball.columns.contains(&entry)) {
                against_ball = against_ball.hypot(slope * (ball.radius / scaled.units[entry]));
                continue;
            }
            let least = |side: f64| {
                slope * side
                    - slope.abs() * (0.5 * scaled.allowance(entry, side) + (uncertainty + rounding) * side.abs())
            };
            let end = usize::from(slope < 0.0);
            let (off, on) = (scaled.off[entry][end], scaled.on[entry][end]);
            gap += least(off) - rounding * (slope * off).abs();
            if let Some(switch) = scaled.system.conditions[entry].switch.filter(|_| off != on) {
                losses.push((switch, least(off) - least(on), slope.abs() * scaled.lengths[entry]));
            }
        }
        gap -= against_ball * (1.0 + 0.5 * scaled.tolerance);
        losses.sort_by_key(|&(switch, ..)| switch);
        losses.dedup_by(|next, kept| {
            next.0 == kept.0 && {
                (kept.1, kept.2) = (kept.1 + next.1, kept.2 + next.2);
                true
            }
        });
        let steepest = losses.iter().fold(0.0, |steepest, (.., pull)| f64::max(steepest, *pull));
        let (losses, pulls) = losses.into_iter().map(|(switch, loss, pull)| ((switch, loss), pull / steepest)).unzip();
        Self { slopes, gap, losses, pulls }
    }

    /// A guess, from 0 to 1, of how much turning on this switch would help.
    pub(crate) fn pull(&self, switch: usize) -> f64 {
        self.losses.binary_search_by_key(&switch, |loss| loss.0).map_or(0.0, |place| self.pulls[place])
    }

    /// What is left of the gap with these switches on. Not a positive number if the ray proves nothing there.
    pub(crate) fn margin(&self, on: &FixedBitSet) -> f64 {
        self.gap - self.losses.iter().filter(|(switch, _)| on[*switch]).map(|(_, loss)| loss).sum::<f64>()
    }

    /// Switches, none of them in `on`, of which every feasible choice has one. Those with the smallest losses are left
    /// out for as long as they cannot close the gap together.
    pub(crate) fn conflict(&self, on: &FixedBitSet) -> FixedBitSet {
        let mut margin = self.margin(on) * (1.0 - 1e-9);
        let mut conflict = FixedBitSet::with_capacity(on.len());
        let mut small = Vec::new();
        for &(switch, loss) in self.losses.iter().filter(|(switch, _)| !on[*switch]) {
            if loss < margin { small.push((switch, loss)) } else { conflict.insert(switch) }
        }
        small.sort_by(|a, b| a.1.total_cmp(&b.1));
        for (switch, loss) in small {
            margin -= loss;
            conflict.set(switch, margin <= 0.0);
        }
        conflict
    }

    /// The coefficients of the valid row `sum of min(1, loss / gap) * switch >= 1`, if some are below 1. They are
    /// rounded up, which keeps the row valid.
    pub(crate) fn knapsack(&self) -> Option<Vec<(usize, f64)>> {
        let share = |&(switch, loss): &(usize, f64)| (switch, (loss / self.gap * (1.0 + 1e-9)).clamp(1e-4, 1.0));
        self.losses.iter().any(|(_, loss)| *loss < self.gap).then(|| self.losses.iter().map(share).collect())
    }
}

/// `g`, without the multipliers that are at most `noise` or that lean on a side which their row does not have.
fn slopes(scaled: &Scaled, multipliers: &[f64], noise: f64, on: &FixedBitSet) -> Vec<(usize, f64)> {
    let is_usable = |&(entry, multiplier): &(usize, f64)| {
        multiplier.abs() > noise && scaled.ends(entry, on)[usize::from(multiplier < 0.0)].is_finite()
    };
    let of_rows: Vec<_> = (scaled.columns..).zip(multipliers.iter().copied()).filter(is_usable).collect();
    let mut sums = vec![(0.0, 0.0); scaled.columns];
    for &(entry, multiplier) in &of_rows {
        for &(column, value) in &scaled.rows[entry - scaled.columns] {
            sums[column].0 -= multiplier * value;
            sums[column].1 += (multiplier * value).abs();
        }
    }
    let cancels = |sum: f64, size: f64| size.is_finite() && sum.abs() <= CANCELLATION * size;
    let of_columns = sums.into_iter().enumerate().filter(|(_, (sum, size))| !cancels(*sum, *size));
    of_columns.map(|(column, (sum, _))| (column, sum)).chain(of_rows).collect()
}
