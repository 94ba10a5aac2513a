//! The dual ratio test, with bound flipping and Harris's tolerance.
//!
//! Along the dual edge the objective is concave and piecewise linear. Its slope starts at the leaving variable's
//! violation, and falls by `|entry| * range` at each breakpoint, where a reduced cost changes sign and its variable
//! flips to the other bound. The step ends where the slope turns negative. Breakpoints within the dual tolerance of
//! each other form a group, from which the largest pivot is taken.

use super::Simplex;

#[derive(Clone, Copy, Debug, Default)]
struct Breakpoint {
    variable: u32,
    is_positive: bool,
    /// The size of the tableau entry.
    rate: f64,
    /// The distance of the reduced cost from changing sign.
    room: f64,
}

#[derive(Clone, Debug, Default)]
pub(super) struct RatioTest {
    breakpoints: Vec<Breakpoint>,
    /// Where each group ends in `breakpoints`.
    group_ends: Vec<usize>,
    /// The variables that the chosen step flips.
    pub(super) flips: Vec<u32>,
}

/// The variable to enter, with its entry in the pivot row.
#[derive(Clone, Copy)]
pub(super) struct Entering {
    pub(super) variable: usize,
    pub(super) entry: f64,
}

/// Moves the breakpoints up to `step` to the front. Returns their number and the longest step that the others allow.
fn partition(breakpoints: &mut [Breakpoint], step: f64, tolerance: f64) -> (usize, f64) {
    let (mut count, mut next_step) = (0, f64::INFINITY);
    for place in 0..breakpoints.len() {
        let Breakpoint { rate, room, .. } = breakpoints[place];
        if room <= step * rate {
            breakpoints.swap(count, place);
            count += 1;
        } else if room + tolerance < next_step * rate {
            next_step = next_step.min((room.max(0.0) + tolerance) / rate);
        }
    }
    (count, next_step)
}

impl Simplex {
    /// Chooses the entering variable for a leaving one that lies `excess` above its upper bound, or, if negative,
    /// below its lower bound. `None` means that the dual edge is a ray, as far as entries above `smallest_pivot` go.
    pub(super) fn choose_entering(&mut self, excess: f64, smallest_pivot: f64) -> Option<Entering> {
        let (side, tolerance) = (excess.signum(), self.dual_tolerance);
        let RatioTest { breakpoints, group_ends, flips } = &mut self.ratio_test;
        breakpoints.resize(self.problem.variables() + 1, Breakpoint::default());
        let (breakpoints, motion, reduced) = (&mut breakpoints[..], &self.motion[..], &self.reduced[..]);
        let mut count = 0;
        for &(variable, entry) in self.pivot_row.entries() {
            let direction = motion[variable as usize].sign(side * entry);
            let (rate, room) = (side * entry * direction, direction * reduced[variable as usize]);
            breakpoints[count] = Breakpoint { variable, is_positive: entry > 0.0, rate, room };
            count += usize::from(rate > smallest_pivot);
        }
        let breakpoints = &mut breakpoints[..count];
        let first_step = partition(breakpoints, f64::NEG_INFINITY, tolerance).1;
        let slope_loss = |passed: &[Breakpoint]| -> f64 {
            let range = |variable: usize| self.upper[variable] - self.lower[variable];
            passed.iter().map(|point| point.rate * range(point.variable as usize)).sum()
        };

        // Steps that grow tenfold find the few breakpoints that matter, without sorting.
        let (mut near, mut step, mut slope) = (0, first_step, excess.abs());
        while slope > 0.0 && near < count && step.is_finite() {
            let (passed, next_step) = partition(&mut breakpoints[near..], step * (1.0 + 1e-12), tolerance);
            slope -= slope_loss(&breakpoints[near..near + passed]);
            near += passed;
            step = next_step.max(10.0 * step);
        }
        if near == 0 || slope > self.primal.tolerance {
            return None;
        }

        group_ends.clear();
        let (mut end, mut step, mut slope) = (0, first_step, excess.abs());
        while slope > 0.0 && end < near && step.is_finite() {
            let (passed, next_step) = partition(&mut breakpoints[end..near], step * (1.0 + 1e-12), tolerance);
            slope -= slope_loss(&breakpoints[end..end + passed]);
            end += passed;
            group_ends.push(end);
            step = next_step;
        }

        // A shorter step is better than a pivot that is small beside the others.
        let largest = breakpoints[..end].iter().fold(0.0, |largest, point| point.rate.max(largest));
        let acceptable = (0.1 * largest).min(1.0);
        let (start, chosen) = (0..group_ends.len()).rev().find_map(|group| {
            let start = group.checked_sub(1).map_or(0, |previous| group_ends[previous]);
            let best = breakpoints[start..group_ends[group]].iter().max_by(|a, b| a.rate.total_cmp(&b.rate))?;
            (best.rate >= acceptable).then_some((start, *best))
        })?;
        flips.clear();
        flips.extend(breakpoints[..start].iter().map(|point| point.variable));
        let entry = if chosen.is_positive { chosen.rate } else { -chosen.rate };
        Some(Entering { variable: chosen.variable as usize, entry })
    }
}
