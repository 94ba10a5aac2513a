//! Cuts a region into parts of about equal predicted size.

use crate::kernel::{Child, Listener, Walk};
use crate::region::Region;
use crate::starts::Starts;

/// Regions are not cut below this many chosen columns. A long chain of only children would otherwise never end.
const DEEPEST_CUT: usize = 24;

/// Cuts regions, and reports the parts in the order of the search.
pub(crate) struct Divider<'a, 'w, L> {
    pub(crate) starts: &'a Starts,
    pub(crate) walk: &'a mut Walk<'w>,
    /// Hears of the nodes that are expanded. The parts cover the other circuits within its limit.
    pub(crate) listener: &'a mut L,
    pub(crate) report: &'a mut dyn FnMut(&mut L, Region),
}

impl<L: Listener> Divider<'_, '_, L> {
    /// Cuts a region, given the size of each branch as a multiple of the size that a part should have.
    pub(crate) fn divide(&mut self, region: &Region, sizes: &[f64]) {
        let (mut first, mut gathered) = (0, 0.0);
        for (branch, &size) in sizes.iter().enumerate() {
            if size > 1.5 && region.chosen.len() < DEEPEST_CUT {
                self.report(region, first, branch);
                self.divide_branch(region, branch, size);
                (first, gathered) = (branch + 1, 0.0);
            } else if gathered + size >= 1.0 {
                self.report(region, first, branch + 1);
                (first, gathered) = (branch + 1, 0.0);
            } else {
                gathered += size;
            }
        }
        self.report(region, first, sizes.len());
    }

    fn divide_branch(&mut self, region: &Region, branch: usize, size: f64) {
        region.enter(self.starts, self.walk);
        region.exclude(self.starts, 0..branch, self.walk);
        self.walk.choose(region.column(self.starts, branch));
        let children: Vec<Child> = self.walk.expand(self.listener).to_vec();
        let total: f64 = children.iter().map(|child| f64::from(child.share)).sum();
        let sizes: Vec<f64> = children.iter().map(|child| size * f64::from(child.share) / total).collect();
        self.divide(&region.below(self.starts, branch, &children), &sizes);
    }

    fn report(&mut self, region: &Region, first: usize, end: usize) {
        if first < end {
            (self.report)(self.listener, region.slice(first..end));
        }
    }
}
