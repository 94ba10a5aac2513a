//! Coordinate descent on the working set.
//!
//! A free unit with the *share* z in [0, 1] costs `ridge |x|^2 / z + price * weight * z`, and its bounds
//! shrink to `z * lower <= x <= z * upper`. Each step minimises over one unit's x and z together.

use super::dual::{Dual, Term, gain};
use crate::algebra::{add_multiple, dot, dots};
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

/// The point of the descent. It is kept from node to node as a warm start.
#[derive(Clone)]
pub(super) struct Descent<'a> {
    problem: &'a Problem<'a>,
    pub(super) members: Vec<Member>,
    is_member: Vec<bool>,
    /// By column; zero outside the working set.
    pub(super) values: Vec<f64>,
    pub(super) residual: Vec<f64>,
}

impl<'a> Descent<'a> {
    pub(super) fn new(problem: &'a Problem<'a>) -> Self {
        let (is_member, values) = (vec![false; problem.units.len()], vec![0.0; problem.columns()]);
        Self { problem, members: Vec::new(), is_member, values, residual: problem.target.clone() }
    }

    pub(super) fn contains(&self, unit: usize) -> bool {
        self.is_member[unit]
    }

    /// Moves to a node, whose free units are ascending.
    pub(super) fn enter(&mut self, selection: &Selection) {
        selection.chosen.iter().for_each(|&unit| self.admit(unit));
        self.members.iter_mut().for_each(|member| member.is_chosen = selection.chosen.contains(&member.unit));
        self.retain(|member| member.is_chosen || selection.free.binary_search(&member.unit).is_ok());
        self.refresh();
    }

    pub(super) fn admit(&mut self, unit: usize) {
        if std::mem::replace(&mut self.is_member[unit], true) {
            return;
        }
        // Gershgorin's bound on the largest eigenvalue of the correlation matrix.
        let problem = self.problem;
        let columns = || problem.units[unit].columns.iter().copied().filter(|&j| problem.norms[j] > 0.0);
        let cosine = |i, j| (dot(problem.column(i), problem.column(j)) / (problem.norms[i] * problem.norms[j])).abs();
        let row_sum = |i| 1.0 + columns().filter(|&j| j != i).map(|j| cosine(i, j)).sum::<f64>();
        let coupling = columns().map(row_sum).fold(1.0, f64::max);
        self.members.push(Member { unit, is_chosen: false, share: 0.0, coupling });
    }

    /// Drops the other members and zeroes their values. The residual is stale until [`Self::refresh`].
    pub(super) fn retain(&mut self, keep: impl Fn(&Member) -> bool) {
        self.members.retain(|member| {
            let stays = keep(member);
            if !stays {
                self.is_member[member.unit] = false;
                self.problem.units[member.unit].columns.iter().for_each(|&j| self.values[j] = 0.0);
            }
            stays
        });
    }

    /// The nonzero entries of x.
    pub(super) fn entries(&self) -> impl Iterator<Item = (usize, f64)> + '_ {
        let columns = self.members.iter().flat_map(|member| &self.problem.units[member.unit].columns);
        columns.map(|&j| (j, self.values[j])).filter(|entry| entry.1 != 0.0)
    }

    /// Computes the residual afresh.
    pub(super) fn refresh(&mut self) {
        self.residual = self.problem.residual(self.entries());
    }

    /// One step on each member.
    pub(super) fn sweep(&mut self, price: f64) {
        let problem = self.problem;
        for index in 0..self.members.len() {
            let member = self.members[index];
            let unit = &problem.units[member.unit];
            let cost = if member.is_chosen { 0.0 } else { price * unit.weight };
            self.members[index].share = match unit.columns[..] {
                [j] if cost > 0.0 => self.step_column(j, cost),
                _ if cost > 0.0 => self.step_group(&unit.columns, cost, member.coupling),
                _ => {
                    unit.columns.iter().for_each(|&j| self.step_whole(j));
                    1.0
                }
            };
        }
    }

    /// The inner product of a column with what the others leave of the target, at this curvature.
    #[inline]
    fn pull(&self, column: usize, curvature: f64) -> f64 {
        dot(self.problem.column(column), &self.residual) + curvature * self.values[column]
    }

    #[inline]
    fn assign(&mut self, column: usize, value: f64) {
        let old = std::mem::replace(&mut self.values[column], value);
        if old != value {
            add_multiple(&mut self.residual, old - value, self.problem.column(column));
        }
    }

    /// A step on a column whose share is 1.
    fn step_whole(&mut self, column: usize) {
        let problem = self.problem;
        let pull = self.pull(column, problem.norms[column].powi(2));
        self.assign(column, problem.clip(column, if pull == 0.0 { 0.0 } else { pull / problem.curvature(column) }));
    }

    /// With the best share the cost is linear in |x| up to a knee, where the share reaches 1.
    fn step_column(&mut self, column: usize, cost: f64) -> f64 {
        let problem = self.problem;
        let curvature = problem.norms[column].powi(2);
        let pull = self.pull(column, curvature);
        let limit = if pull > 0.0 { problem.upper[column] } else { -problem.lower[column] };
        let knee = (cost / problem.ridge).sqrt().min(limit);
        let size = if knee > 0.0 { (pull.abs() - problem.ridge * knee - cost / knee) / curvature } else { 0.0 };
        let (value, share) = if size <= 0.0 {
            (0.0, 0.0)
        } else if size < knee {
            (size.copysign(pull), size / knee)
        } else {
            (problem.clip(column, pull / problem.curvature(column)), 1.0)
        };
        self.assign(column, value);
        share
    }

    /// A proximal gradient step on a group. For a fixed share the columns separate, and the best share is
    /// where their gains add up to the cost.
    fn step_group(&mut self, columns: &[usize], cost: f64, coupling: f64) -> f64 {
        let problem = self.problem;
        let curvature = |j: usize| coupling * problem.norms[j].powi(2);
        let pulls: Vec<(usize, f64)> = columns.iter().map(|&j| (j, self.pull(j, curvature(j)))).collect();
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
            while high - low > 1e-7 * high && high > 1e-30 {
                let middle = 0.5 * (low + high);
                *(if is_too_small(middle) { &mut low } else { &mut high }) = middle;
            }
        }
        pulls.iter().for_each(|&(j, pull)| self.assign(j, value(j, pull, high)));
        high
    }

    /// The relaxed loss of the point, and the weight that the shares of the free units use.
    pub(super) fn primal(&self) -> (f64, f64) {
        let problem = self.problem;
        let (mut loss, mut weight) = (problem.offset + 0.5 * dot(&self.residual, &self.residual), 0.0);
        for member in self.members.iter().filter(|member| member.share > 0.0) {
            let unit = &problem.units[member.unit];
            loss += problem.ridge * unit.columns.iter().map(|&j| self.values[j].powi(2)).sum::<f64>() / member.share;
            weight += if member.is_chosen { 0.0 } else { unit.weight * member.share };
        }
        (loss, weight)
    }

    /// The part of every dual bound that does not depend on the columns.
    pub(super) fn dual_constant(&self) -> f64 {
        self.problem.offset + dot(&self.problem.target, &self.residual) - 0.5 * dot(&self.residual, &self.residual)
    }

    /// The dual of the working set alone. It steers the descent and bounds nothing.
    pub(super) fn restricted_dual(&self, dual: &mut Dual) {
        let problem = self.problem;
        dual.base = self.dual_constant();
        dual.terms.clear();
        for member in &self.members {
            let unit = &problem.units[member.unit];
            let mut total = 0.0;
            let add = |at: usize, product| total += gain(problem, unit.columns[at], product, 0.0);
            dots(&self.residual, unit.columns.len(), |at| problem.column(unit.columns[at]), add);
            if member.is_chosen {
                dual.base -= total;
            } else {
                dual.terms.push(Term { unit: member.unit, gain: total, weight: unit.weight });
            }
        }
    }
}
