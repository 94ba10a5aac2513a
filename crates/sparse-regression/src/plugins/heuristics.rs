//! Forward selection, swaps and rounding as heuristics of the engine.

use bnc_engine::{Heuristic, HeuristicContext};

use super::Task;
use super::referee::Referee;
use crate::heuristics;
use crate::problem::Selection;

/// Forward selection from the node's chosen units.
#[derive(Clone)]
pub(super) struct ForwardSelection<'a>(pub(super) &'a Task<'a>);

impl Heuristic for ForwardSelection<'_> {
    fn search(&mut self, context: &mut HeuristicContext) {
        let start = self.0.selection(context).chosen;
        heuristics::forward_selection(self.0.problem, start, &mut Referee::new(self.0, context));
    }
}

/// Swaps from the incumbent.
#[derive(Clone)]
pub(super) struct Swaps<'a>(pub(super) &'a Task<'a>);

impl Heuristic for Swaps<'_> {
    fn search(&mut self, context: &mut HeuristicContext) {
        let task = self.0;
        let start = context
            .incumbent()
            .map_or_else(|| Selection::root(task.problem).chosen, |best| task.units_of(&best.values));
        heuristics::swaps(task.problem, start, &mut Referee::new(task, context));
    }
}

/// Takes the units whose share is at least a half, and swaps among all that have one. It waits longer
/// after each failure, up to a limit, so that it takes a small part of the time.
#[derive(Clone)]
pub(super) struct ShareRounding<'a> {
    task: &'a Task<'a>,
    interval: u32,
    wait: u32,
}

impl<'a> ShareRounding<'a> {
    const LONGEST_INTERVAL: u32 = 64;

    pub(super) fn new(task: &'a Task<'a>) -> Self {
        Self { task, interval: 0, wait: 0 }
    }
}

impl Heuristic for ShareRounding<'_> {
    fn search(&mut self, context: &mut HeuristicContext) {
        if self.wait > 0 {
            self.wait -= 1;
            return;
        }
        let (task, cutoff) = (self.task, context.cutoff());
        let pool = task.units_of(context.point());
        let start: Vec<usize> = pool.iter().copied().filter(|&unit| context.point()[unit] >= 0.5).collect();
        heuristics::swaps_within(task.problem, pool, &start, &mut Referee::new(task, context));
        self.interval = if context.cutoff() < cutoff { 0 } else { (self.interval + 1).min(Self::LONGEST_INTERVAL) };
        self.wait = self.interval;
    }
}
