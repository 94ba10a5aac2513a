//! Branching on the relaxation's shares.

use bnc_engine::{Branching, BranchingContext, BranchingRule, Child};

/// Branches on the fractional unit of largest share, or else on a free one that is fully in. Excluding
/// such a unit raises the bound most, and choosing it leads towards a good solution.
#[derive(Clone)]
pub(super) struct LargestShare;

impl BranchingRule for LargestShare {
    fn branch(&mut self, context: &mut BranchingContext) -> Branching {
        let mut best = (None, 0.0);
        for (unit, &share) in context.point().iter().enumerate().filter(|entry| *entry.1 > 0.0) {
            let score = if share < 1.0 { 1.0 + share } else { share };
            if score > best.1 && !context.is_fixed(unit) {
                best = (Some(unit), score);
            }
        }
        match best.0 {
            Some(unit) => Branching::Children(vec![Child::new().at_least(unit, 1.0), Child::new().at_most(unit, 0.0)]),
            None => Branching::Pass,
        }
    }
}
