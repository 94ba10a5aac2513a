//! What the global and the local form of a matroid separator differ in.

use bnc_engine::{FEASIBILITY_TOLERANCE, Row, SeparationContext};
use matroid::Girth;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Scope {
    Global,
    Local,
}

impl Scope {
    /// The columns to work on, heaviest first. While no column is fixed to 0, the local form has nothing to add.
    pub(crate) fn order(self, girth: Girth, context: &SeparationContext) -> Option<Vec<usize>> {
        let mut order = girth.heaviest_first(context.point());
        if self == Self::Local {
            order.retain(|&j| context.upper()[j] > 0.5);
        }
        (self == Self::Global || order.len() < girth.columns()).then_some(order)
    }

    /// Adds the cut if the point violates it.
    pub(crate) fn offer(self, context: &mut SeparationContext, cut: Row) {
        if cut.violation(context.point()) > FEASIBILITY_TOLERANCE {
            match self {
                Self::Global => context.add_cut(cut),
                Self::Local => context.add_local_cut(cut),
            };
        }
    }
}
