//! Walks from an infeasible choice of switches towards feasibility, one switch of the current conflict at a time.
//!
//! Each ray on the way is a vertex of the alternative polyhedron, and so an irreducible infeasible subsystem. The walk
//! yields many different conflicts for a few pivots each, and they shrink as it goes. Where it steps over the edge it
//! yields a solution.

use fixedbitset::FixedBitSet;
use matroid::{Stop, Stopped};

use crate::oracle::{Oracle, Probe};
use crate::ray::Ray;

/// An infeasible choice.
pub(crate) struct Step {
    pub(crate) on: FixedBitSet,
    pub(crate) ray: Ray,
    /// The ray's conflict, not yet [confirmed](Oracle::confirm).
    pub(crate) conflict: FixedBitSet,
}

#[derive(Default)]
pub(crate) struct Walk {
    pub(crate) steps: Vec<Step>,
    /// The first choice that looked feasible.
    pub(crate) feasible: Option<FixedBitSet>,
}

/// Ranks a switch of a ray's conflict: the highest is turned on next, and one without a rank stays off.
pub(crate) type Preference<'p> = &'p mut dyn FnMut(usize, &Ray) -> Option<f64>;

impl Oracle<'_> {
    /// Starts at `on`. A switch that ends infeasibility is turned off again, and the walk ends at the `misses`-th of these.
    pub(crate) fn walk(
        &mut self,
        mut on: FixedBitSet,
        preference: Preference,
        misses: usize,
        stop: Stop,
    ) -> Result<Walk, Stopped> {
        let (mut walk, mut missed, mut last) = (Walk::default(), Vec::new(), None);
        loop {
            match self.probe(&on, stop)? {
                Probe::Infeasible(ray) => walk.steps.push(Step { on: on.clone(), conflict: ray.conflict(&on), ray }),
                probe => {
                    if matches!(probe, Probe::Feasible) && walk.feasible.is_none() {
                        walk.feasible = Some(on.clone());
                    }
                    last.inspect(|&switch| on.remove(switch));
                    missed.extend(last);
                }
            }
            let Some(Step { ray, conflict, .. }) = walk.steps.last().filter(|_| missed.len() < misses) else {
                return Ok(walk);
            };
            let untried = conflict.ones().filter(|switch| !missed.contains(switch));
            let ranked = untried.filter_map(|switch| Some((preference(switch, ray)?, switch)));
            let Some((_, switch)) = ranked.max_by(|a, b| a.0.total_cmp(&b.0)) else { return Ok(walk) };
            on.insert(switch);
            last = Some(switch);
        }
    }

    /// Turns off what a feasible choice does not need, dearest first. Gives up once the result cannot cost less than
    /// `limit`.
    pub(crate) fn trim(&mut self, mut on: FixedBitSet, limit: f64, stop: Stop) -> Result<Option<FixedBitSet>, Stopped> {
        let weights = &self.scaled.system.weights;
        let mut order: Vec<usize> = on.ones().filter(|&switch| weights[switch] > 0.0).collect();
        order.sort_by(|&a, &b| weights[b].total_cmp(&weights[a]));
        let mut needed = 0.0;
        for switch in order {
            on.remove(switch);
            if !matches!(self.probe(&on, stop)?, Probe::Feasible) {
                on.insert(switch);
                needed += weights[switch];
                if needed >= limit {
                    return Ok(None);
                }
            }
        }
        Ok(Some(on))
    }
}
