//! The engine's view: one binary variable for each switch, and these plugins.

mod chinneck;
mod conflict_search;
mod cuts;
mod handler;
mod pool;

use bnc_engine::{Component, Node};
use fixedbitset::FixedBitSet;

pub(crate) use chinneck::{CHINNECK, Chinneck};
pub(crate) use conflict_search::{CONFLICT_SEARCH, ConflictSearch, DEPTH};
pub(crate) use cuts::{CONFLICT_CUTS, ConflictCuts};
pub(crate) use handler::{FEASIBILITY, Feasibility, Findings};

/// The components of the search, besides the engine's own.
pub fn components() -> Vec<Component> {
    vec![FEASIBILITY, CONFLICT_CUTS, CHINNECK, CONFLICT_SEARCH]
}

/// The switches whose value is above `level`.
pub(crate) fn above(values: &[f64], level: f64) -> FixedBitSet {
    let mut switches = FixedBitSet::with_capacity(values.len());
    switches.extend((0..values.len()).filter(|&switch| values[switch] > level));
    switches
}

/// The switches of a useful solution weigh less than this.
fn weight_limit(node: &Node) -> f64 {
    node.cutoff() - node.model().offset()
}

fn support(switches: &FixedBitSet) -> Vec<usize> {
    switches.ones().collect()
}
