//! The depth-first search over the subsets of one frame.
//!
//! Each step takes the candidate whose exclusion costs most, searches the subsets with it, and then
//! excludes it. The bound therefore rises as fast as it can, and ends the loop after a few steps.

use super::closure::Closure;
use super::frame::Scale;
use super::level::{FRAGILE, Level};
use crate::problem::Problem;
use crate::threshold::Judge;

/// The most units that the closed forms add.
pub(super) const CLOSED_DEPTH: usize = 3;

/// The work between two looks at the stop flag.
const POLL_WORK: u64 = 1 << 21;

/// A part of the search that is left for later.
#[derive(Clone, Debug)]
pub(crate) struct Open {
    /// Units, and whether each is chosen or excluded.
    pub(crate) decisions: Vec<(usize, bool)>,
    /// The weight of all its chosen units.
    pub(crate) weight: f64,
    /// A lower bound on the loss of its selections.
    pub(crate) loss: f64,
}

/// When a search hands back what is left. It takes at least one step.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Budget {
    pub(crate) work: u64,
    pub(crate) nodes: u64,
}

/// Memory that outlives a walk.
#[derive(Clone, Debug, Default)]
pub(super) struct Workspace {
    pub(super) levels: Vec<Level>,
    closure: Closure,
    suspects: Vec<[usize; 3]>,
    positions: Vec<usize>,
    factor: Vec<f64>,
}

/// One search. Work is counted in matrix entries touched.
pub(super) struct Walk<'a> {
    pub(super) problem: &'a Problem<'a>,
    pub(super) judge: &'a mut dyn Judge,
    pub(super) space: &'a mut Workspace,
    pub(super) scale: Scale,
    /// Entry `s` is the least weight of `s` candidate units.
    pub(super) lightest: [f64; CLOSED_DEPTH + 2],
    /// Whether all candidate units have one weight.
    pub(super) uniform: bool,
    /// How many levels there is memory for.
    pub(super) most_levels: usize,
    pub(super) chosen: Vec<usize>,
    /// The decisions that lead to the current level.
    pub(super) trail: Vec<(usize, bool)>,
    pub(super) budget: Budget,
    pub(super) progress: Progress,
}

/// What a search has done, and what it has left, deepest first.
#[derive(Clone, Debug, Default)]
pub(crate) struct Progress {
    pub(crate) open: Vec<Open>,
    pub(crate) nodes: u64,
    pub(crate) work: u64,
    next_poll: u64,
    stopped: bool,
}

impl Walk<'_> {
    /// Searches the first level. With `split_on`, only branches on that unit, unless the level can be pruned.
    pub(super) fn run(mut self, split_on: Option<usize>) -> Progress {
        self.visit(0, split_on);
        self.progress
    }

    fn visit(&mut self, depth: usize, split_on: Option<usize>) {
        self.progress.nodes += 1;
        if self.space.levels[depth].loss.max(self.space.levels[depth].bound) < self.threshold(depth, 0.0) {
            self.offer(depth, &[]);
        }
        loop {
            let reach = self.reach(depth, 0.0);
            if reach == 0 || self.is_overweight(depth) {
                return;
            }
            if reach == 1 {
                return self.close_singles(depth);
            }
            let level = &self.space.levels[depth];
            let is_fragile = level.pivots.iter().fold(level.loss < FRAGILE, |any, &pivot| any | (pivot < FRAGILE));
            // The first level is as fresh as it can be, and always takes a step.
            let is_first_step = self.progress.work == 0;
            if !is_first_step && (is_fragile || self.is_spent()) {
                return self.leave_open(depth, None);
            }
            if reach <= CLOSED_DEPTH && split_on.is_none() && self.can_close(depth) && self.close(depth, reach) {
                return;
            }
            let level = &self.space.levels[depth];
            let position = split_on.and_then(|unit| level.position_of(unit)).unwrap_or_else(|| most_important(level));
            let unit = level.entries[position].unit;
            let is_split = split_on.is_some() || !level.has_gram || depth + 1 >= self.most_levels;
            self.progress.work += 1 + if level.has_gram { level.len().pow(2) as u64 } else { 0 };
            self.descend(depth, position, is_split);
            self.trail.push((unit, false));
            self.space.levels[depth].exclude(unit);
            if is_split && self.reach(depth, 0.0) > 0 {
                return self.leave_open(depth, None);
            }
        }
    }

    /// Searches the subsets with the unit at `position`, or leaves them open.
    fn descend(&mut self, depth: usize, position: usize, is_split: bool) {
        let entry = self.space.levels[depth].entries[position];
        if self.threshold(depth, entry.weight) <= self.space.levels[depth].bound {
            return;
        }
        if is_split {
            return self.leave_open(depth, Some(position));
        }
        let closed_depth = if self.can_close(depth) { CLOSED_DEPTH } else { 1 };
        let keep_inverse = self.reach(depth, entry.weight) > closed_depth;
        if self.space.levels.len() == depth + 1 {
            self.space.levels.push(Level::default());
        }
        let (parents, children) = self.space.levels.split_at_mut(depth + 1);
        if !children[0].choose(&parents[depth], position, keep_inverse) {
            return self.leave_open(depth, Some(position));
        }
        let length = self.trail.len();
        self.trail.push((entry.unit, true));
        self.chosen.push(entry.unit);
        self.visit(depth + 1, None);
        self.chosen.pop();
        self.trail.truncate(length);
    }

    /// The threshold on the level's scale, for its chosen units and `extra` weight.
    #[inline]
    fn threshold(&self, depth: usize, extra: f64) -> f64 {
        self.scale.to_level(self.judge.threshold().at(self.space.levels[depth].weight + extra))
    }

    /// How many more units a selection of interest can have besides `extra` weight, counted up to one more
    /// than the closed forms handle. More would lower the threshold to the bound.
    fn reach(&self, depth: usize, extra: f64) -> usize {
        let level = &self.space.levels[depth];
        let counts = 1..=level.len().min(CLOSED_DEPTH + 1);
        counts.take_while(|&count| self.threshold(depth, extra + self.lightest[count]) > level.bound).count()
    }

    /// Whether the candidates that cannot be spared weigh too much. A candidate cannot be spared if
    /// excluding it lifts the bound to the threshold; their weight lowers the threshold, and so on.
    fn is_overweight(&self, depth: usize) -> bool {
        let level = &self.space.levels[depth];
        if !level.has_inverse {
            return false;
        }
        let mut extra = 0.0;
        loop {
            let room = self.threshold(depth, extra) - level.bound;
            if room <= 0.0 {
                return true;
            }
            let mut needed = 0.0;
            for ((entry, coefficient), &pivot) in
                level.entries.iter().zip(&level.coefficients).zip(&level.inverse_pivots)
            {
                if coefficient * coefficient >= room * pivot && pivot > 0.0 {
                    needed += entry.weight / entry.width as f64;
                }
            }
            if needed <= extra || self.threshold(depth, needed) == self.threshold(depth, extra) {
                return false;
            }
            extra = needed;
        }
    }

    fn can_close(&self, depth: usize) -> bool {
        let level = &self.space.levels[depth];
        level.has_gram && level.entries.iter().fold(true, |all, entry| all & (entry.width == 1))
    }

    /// Tries each candidate unit as the only addition.
    fn close_singles(&mut self, depth: usize) {
        let level = &self.space.levels[depth];
        self.progress.work += level.len() as u64;
        let mut gap = level.loss - self.threshold(depth, self.lightest[1]);
        let mut positions = std::mem::take(&mut self.space.positions);
        for position in 0..level.len() {
            let level = &self.space.levels[depth];
            let (entry, pivot) = (level.entries[position], level.pivots[position]);
            if entry.width == 1 && pivot > 0.0 && level.correlations[position].powi(2) <= gap * pivot {
                continue;
            }
            positions.clear();
            if entry.width == 1 {
                positions.push(position);
            } else if level.has_gram {
                positions.extend((0..level.len()).filter(|&other| level.entries[other].unit == entry.unit));
            } else {
                // Nothing has been reordered, and a unit's columns stand together.
                let is_first = position == 0 || level.entries[position - 1].unit != entry.unit;
                positions.extend((position..position + entry.width).filter(|_| is_first));
            }
            if positions.first() == Some(&position) {
                self.examine(depth, &positions, entry.weight);
                gap = self.space.levels[depth].loss - self.threshold(depth, self.lightest[1]);
            }
        }
        self.space.positions = positions;
    }

    /// Tries every set of at most `reach` candidates, which are single columns. False if the closed
    /// forms do not apply, so that the level must branch.
    fn close(&mut self, depth: usize, reach: usize) -> bool {
        self.close_singles(depth);
        let count = self.space.levels[depth].len();
        for size in 2..=reach {
            let threshold = self.threshold(depth, self.lightest[size]);
            // With one threshold and one weight, every pair of interest lies in a triple that is a suspect,
            // and the triple is no worse.
            let weight = self.space.levels[depth].weight + self.lightest[reach];
            let is_covered = size < reach && self.uniform && self.judge.threshold().prefers_all(weight);
            if is_covered || threshold <= self.space.levels[depth].bound {
                continue;
            }
            if !self.space.closure.prepare(&self.space.levels[depth], threshold) {
                return false;
            }
            self.progress.work += count.pow(2) as u64;
            let mut row = 1;
            while row < count {
                let mut suspects = std::mem::take(&mut self.space.suspects);
                let (next, work) = self.space.closure.scan(size, row..count.min(row + 64), &mut suspects);
                row = next;
                self.progress.work += work as u64;
                for suspect in suspects.drain(..) {
                    let entries = &self.space.levels[depth].entries;
                    let weight = suspect[..size].iter().map(|&position| entries[position].weight).sum();
                    if !self.is_stopped() {
                        self.examine(depth, &suspect[..size], weight);
                    }
                }
                self.space.suspects = suspects;
                if self.is_stopped() {
                    self.leave_open(depth, None);
                    return true;
                }
            }
        }
        true
    }

    /// Offers the chosen units with these candidates, unless the Gram matrix rules them out.
    fn examine(&mut self, depth: usize, positions: &[usize], weight: f64) {
        self.progress.work += 64;
        let level = &self.space.levels[depth];
        let loss = level.loss_with(positions, &mut self.space.factor).max(level.bound);
        if loss < self.threshold(depth, weight) {
            self.offer(depth, positions);
        }
    }

    fn offer(&mut self, depth: usize, positions: &[usize]) {
        let mut units = self.chosen.clone();
        units.extend(positions.iter().map(|&position| self.space.levels[depth].entries[position].unit));
        units.dedup();
        if !positions.is_empty() {
            self.progress.work += (4 * self.problem.rows * units.len().pow(2)) as u64;
        }
        self.judge.offer(&units);
    }

    /// Hands back the level, or its subsets with the unit at `position`.
    fn leave_open(&mut self, depth: usize, position: Option<usize>) {
        let level = &self.space.levels[depth];
        let entry = position.map(|position| level.entries[position]);
        self.progress.open.push(Open {
            decisions: self.trail.iter().copied().chain(entry.map(|entry| (entry.unit, true))).collect(),
            weight: level.weight + entry.map_or(0.0, |entry| entry.weight),
            loss: self.scale.to_problem(level.bound),
        });
    }

    fn is_spent(&mut self) -> bool {
        self.progress.work >= self.budget.work || self.progress.nodes >= self.budget.nodes || self.is_stopped()
    }

    fn is_stopped(&mut self) -> bool {
        if self.progress.work >= self.progress.next_poll {
            self.progress.next_poll = self.progress.work + POLL_WORK;
            self.progress.stopped |= (self.problem.stop)();
        }
        self.progress.stopped
    }
}

/// The candidate whose exclusion costs most, or without an inverse the one that gains most.
fn most_important(level: &Level) -> usize {
    let mut best = (0, f64::NEG_INFINITY);
    for (position, entry) in level.entries.iter().enumerate() {
        let worth = if level.has_inverse { level.drop_cost(position) } else { level.gain(position) };
        // Under a weight limit a heavy unit is as good a choice as a light one: it uses the limit up sooner.
        let score = worth * entry.width as f64;
        if score > best.1 {
            best = (position, score);
        }
    }
    best.0
}
