//! Separates covering cuts: every feasible choice has a switch of each conflict.
//!
//! Finding the most violated one is NP-hard. A [walk](crate::walk) that turns on the switches with the largest LP values
//! first leaves conflicts that consist of small ones.

use bnc_engine::{Component, Kind, Node, Parameter, Row, Separation, SeparationContext, Separator};
use fixedbitset::FixedBitSet;
use matroid::Stopped;

use super::{above, support, weight_limit};
use crate::oracle::Oracle;
use crate::ray::Ray;

const MISSES: Parameter =
    Parameter::new("conflict-cuts.misses", 2.0, "Feasible choices after which a walk ends").range(1.0, 1e6);

pub(crate) const CONFLICT_CUTS: Component =
    Component::new("conflict-cuts", Kind::Separator, "Covers the irreducible infeasible subsystems of Farkas rays")
        .parameters(&[MISSES]);

/// The most cuts from one walk. The last ones are the strongest.
const MOST_CUTS: usize = 20;

#[derive(Clone)]
pub(crate) struct ConflictCuts<'a>(pub(crate) Oracle<'a>);

impl Separator for ConflictCuts<'_> {
    fn separate(&mut self, context: &mut SeparationContext) -> Separation {
        let Ok((rows, feasible)) = rows_of(&mut self.0, context) else { return Separation::Continue };
        rows.into_iter().for_each(|row| _ = context.add_cut(row));
        if let Some(on) = feasible
            && let Ok(Some(on)) = self.0.trim(on, weight_limit(context), &|| context.should_stop())
        {
            context.submit_support(&support(&on));
        }
        Separation::Continue
    }
}

pub(super) fn covering_row(conflict: &FixedBitSet) -> Row {
    Row::at_least(conflict.ones().map(|switch| (switch, 1.0)), 1.0)
}

/// Valid rows that the node's point violates, and a choice that looks feasible.
pub(super) fn rows_of(oracle: &mut Oracle, node: &Node) -> Result<(Vec<Row>, Option<FixedBitSet>), Stopped> {
    let (point, stop) = (node.point(), &|| node.should_stop());
    let weights = &oracle.scaled.system.weights;
    // Among switches that the point does not use, a cheap one is the likeliest to be used next.
    let mut preference = |switch: usize, ray: &Ray| {
        let tie_break = ray.pull(switch) / (1.0 + weights[switch]);
        (node.upper()[switch] > 0.5).then(|| point[switch] + 1e-6 * tie_break)
    };
    let walk = oracle.walk(above(point, 1.0 - 1e-6), &mut preference, node.parameter(&MISSES) as usize, stop)?;

    let mut rows = Vec::new();
    let is_violated = |row: &Row| row.violation(point) > 1e-4 && !row.entries().is_empty();
    for step in walk.steps.iter().rev() {
        if rows.len() >= MOST_CUTS {
            break;
        }
        if !oracle.is_exact() {
            rows.extend(step.ray.knapsack().map(|entries| Row::at_least(entries, 1.0)).filter(is_violated));
        }
        if is_violated(&covering_row(&step.conflict)) {
            rows.extend(oracle.confirm(&step.ray, &step.on, stop)?.as_ref().map(covering_row).filter(is_violated));
        }
    }
    Ok((rows, walk.feasible))
}
