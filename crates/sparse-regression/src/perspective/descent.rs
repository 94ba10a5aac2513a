//! Coordinate descent on the working set.
//!
//! A free unit with the *share* z in [0, 1] costs `ridge |x|^2 / z + price * weight * z`, and its bounds
//! shrink to `z * lower <= x <= z * upper`. Each step minimises over one unit's x and z together.
//! Nothing here needs to be accurate: it only looks for residuals that give a good bound.

use super::dual::{Dual, Term, gain};
use super::working_set::WorkingSet;
use crate::algebra::dot;
use crate::problem::{Problem, Selection};

/// A unit of the working set.
#[derive(Clone, Copy, Debug)]
pub(super) struct Member {
    pub(super) unit: usize,
    pub(super) is_chosen: bool,
    pub(super) share: f64,
    /// For a group, a factor by which its diagonal Gram matrix dominates the full one.
    coupling: f64,
}

/// One column's cost on one side of zero: with the best share it is linear in |x| up to a knee, where the
/// share reaches 1.
#[derive(Clone, Copy)]
struct Side {
    slope: f64,
    knee: f64,
}

/// What a step on a member needs, worked out once for a price.
#[derive(Clone, Copy)]
enum Step {
    Column {
        member: usize,
        slot: usize,
        curvature: f64,
        inverse: f64,
        sides: [Side; 2],
    },
    Group {
        member: usize,
        cost: f64,
    },
    /// A column whose share is 1.
    Whole {
        slot: usize,
        curvature: f64,
        inverse: f64,
    },
}

/// The point of the descent. It is kept from node to node as a warm start.
#[derive(Clone)]
pub(super) struct Descent<'a> {
    problem: &'a Problem<'a>,
    pub(super) members: Vec<Member>,
    pub(super) set: WorkingSet,
    steps: Vec<Step>,
    /// The squared norm of the target.
    total: f64,
    /// The state of the linear congruential generator that orders the steps.
    shuffle: u64,
}

impl<'a> Descent<'a> {
    pub(super) fn new(problem: &'a Problem<'a>) -> Self {
        let (set, total) = (WorkingSet::new(problem.columns()), dot(&problem.target, &problem.target));
        Self { problem, members: Vec::new(), set, steps: Vec::new(), total, shuffle: 0 }
    }

    pub(super) fn contains(&self, unit: usize) -> bool {
        self.set.contains(self.problem.units.columns(unit)[0])
    }

    /// Moves to a node, whose free units are ascending.
    pub(super) fn enter(&mut self, selection: &Selection) {
        self.members.iter_mut().for_each(|member| member.is_chosen = selection.chosen.contains(&member.unit));
        self.retain(|member| member.is_chosen || selection.free.binary_search(&member.unit).is_ok());
        selection.chosen.iter().for_each(|&unit| self.admit(unit, true));
    }

    pub(super) fn admit(&mut self, unit: usize, is_chosen: bool) {
        if self.contains(unit) {
            return;
        }
        let (problem, set) = (self.problem, &mut self.set);
        problem.units.columns(unit).iter().for_each(|&j| set.insert(problem, j));
        // Gershgorin's bound on the largest eigenvalue of the correlation matrix.
        let columns = || problem.units.columns(unit).iter().copied().filter(|&j| problem.norms[j] > 0.0);
        let cosine = |i, j| (set.gram(set.slot(i), set.slot(j)) / (problem.norms[i] * problem.norms[j])).abs();
        let coupling = columns().map(|i| columns().map(|j| cosine(i, j)).sum()).fold(1.0, f64::max);
        self.members.push(Member { unit, is_chosen, share: 0.0, coupling });
    }

    /// Drops the other members.
    pub(super) fn retain(&mut self, keep: impl Fn(&Member) -> bool) {
        for member in self.members.extract_if(.., |member| !keep(member)) {
            self.problem.units.columns(member.unit).iter().for_each(|&j| self.set.remove(j));
        }
    }

    /// Takes `count` steps on each member, in a fresh order on each call. On columns that share a common
    /// factor, a fixed order needs many more.
    pub(super) fn sweep(&mut self, price: f64, count: usize) {
        self.plan(price);
        let (problem, steps) = (self.problem, std::mem::take(&mut self.steps));
        for step in (0..count).flat_map(|_| &steps) {
            match *step {
                Step::Column { member, slot, curvature, inverse, ref sides } => {
                    let pull = self.set.products[slot] + curvature * self.set.values[slot];
                    let Side { slope, knee } = sides[usize::from(pull > 0.0)];
                    let size = ((pull.abs() - slope) * inverse).max(0.0);
                    let (value, share) = if size < knee {
                        (size.copysign(pull), size / knee)
                    } else {
                        (problem.clip(self.set.columns[slot], pull / (curvature + 2.0 * problem.ridge)), 1.0)
                    };
                    self.set.assign(slot, value);
                    self.members[member].share = share;
                }
                Step::Group { member, cost } => {
                    self.members[member].share = self.step_group(self.members[member], cost)
                }
                Step::Whole { slot, curvature, inverse } => {
                    let pull = self.set.products[slot] + curvature * self.set.values[slot];
                    self.set.assign(slot, problem.clip(self.set.columns[slot], pull * inverse));
                }
            }
        }
        self.steps = steps;
    }

    fn plan(&mut self, price: f64) {
        let problem = self.problem;
        self.steps.clear();
        for (index, member) in self.members.iter_mut().enumerate() {
            let cost = if member.is_chosen { 0.0 } else { price * problem.units.weights[member.unit] };
            match *problem.units.columns(member.unit) {
                [j] if cost > 0.0 => {
                    let unbounded = (cost / problem.ridge).sqrt();
                    let side = |limit: f64| match unbounded.min(limit) {
                        knee if knee > 0.0 => Side { slope: problem.ridge * knee + cost / knee, knee },
                        _ => Side { slope: f64::INFINITY, knee: 1.0 },
                    };
                    let (curvature, sides) =
                        (problem.norms[j].powi(2), [side(-problem.lower[j]), side(problem.upper[j])]);
                    let (slot, inverse) = (self.set.slot(j), 1.0 / curvature);
                    self.steps.push(Step::Column { member: index, slot, curvature, inverse, sides });
                }
                _ if cost > 0.0 => self.steps.push(Step::Group { member: index, cost }),
                ref columns => {
                    member.share = 1.0;
                    self.steps.extend(columns.iter().map(|&j| Step::Whole {
                        slot: self.set.slot(j),
                        curvature: problem.norms[j].powi(2),
                        inverse: 1.0 / problem.curvature(j).max(f64::MIN_POSITIVE),
                    }));
                }
            }
        }
        for index in 1..self.steps.len() {
            self.shuffle = self.shuffle.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
            self.steps.swap(index, (((self.shuffle >> 32) * (index as u64 + 1)) >> 32) as usize);
        }
    }

    /// A proximal gradient step on a group. For a fixed share the columns separate, and the best share is
    /// where their gains add up to the cost.
    fn step_group(&mut self, member: Member, cost: f64) -> f64 {
        let (problem, set) = (self.problem, &mut self.set);
        let curvature = |j: usize| member.coupling * problem.norms[j].powi(2);
        let pull = |&j: &usize| (j, set.products[set.slot(j)] + curvature(j) * set.values[set.slot(j)]);
        let pulls: Vec<(usize, f64)> = problem.units.columns(member.unit).iter().map(pull).collect();
        let value = |j: usize, pull: f64, share: f64| {
            let is_zero = share == 0.0 || pull == 0.0;
            if is_zero { 0.0 } else { share * problem.clip(j, pull / (curvature(j) * share + 2.0 * problem.ridge)) }
        };
        let is_too_small = |share: f64| {
            let gains =
                pulls.iter().map(|&(j, pull)| gain(problem, j, pull - curvature(j) * value(j, pull, share), 0.0));
            gains.sum::<f64>() > cost
        };
        let (mut low, mut high) = (0.0, if is_too_small(0.0) { 1.0 } else { 0.0 });
        if high > 0.0 && !is_too_small(1.0) {
            while high - low > 1e-6 * high && high > 1e-30 {
                let middle = 0.5 * (low + high);
                *(if is_too_small(middle) { &mut low } else { &mut high }) = middle;
            }
        }
        pulls.iter().for_each(|&(j, pull)| set.assign(set.slot(j), value(j, pull, high)));
        high
    }

    /// The relaxed loss of the point, and the weight that the shares of the free units use. Also fills in
    /// the dual of the working set alone, which steers the descent and bounds nothing.
    pub(super) fn measure(&self, dual: &mut Dual) -> (f64, f64) {
        let (problem, set) = (self.problem, &self.set);
        let explained: f64 =
            set.columns.iter().zip(&set.values).map(|(&j, value)| problem.correlations[j] * value).sum();
        let squared_residual = self.total - explained - dot(&set.values, &set.products);
        dual.base = problem.offset + self.total - explained - 0.5 * squared_residual;
        dual.terms.clear();
        let (mut loss, mut used) = (problem.offset + 0.5 * squared_residual, 0.0);
        for member in &self.members {
            let (mut total, mut squares, weight) = (0.0, 0.0, problem.units.weights[member.unit]);
            for &j in problem.units.columns(member.unit) {
                total += gain(problem, j, set.products[set.slot(j)], 0.0);
                squares += set.values[set.slot(j)].powi(2);
            }
            loss += problem.ridge * squares / member.share.max(f64::MIN_POSITIVE);
            if member.is_chosen {
                dual.base -= total;
            } else {
                used += weight * member.share;
                dual.terms.push(Term { unit: member.unit, gain: total, weight });
            }
        }
        (loss, used)
    }
}
