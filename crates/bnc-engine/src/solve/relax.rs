//! Bounding a node by the LP or by its variables' bounds, and what follows from the LP's multipliers.

use crate::relaxation::cut_pool::Selection;
use crate::relaxation::linear::{Linear, Proven};
use crate::solve::node::Refutation;
use crate::solve::steps::{End, Step};
use crate::{BoundChange, Event, Node, Reason, builtin};

/// A continuous variable's bound is changed only if that removes this share of its range.
const WORTHWHILE_SHARE: f64 = 0.2;

impl Node<'_> {
    /// Solves the LP. It leaves the node without a point after numerical trouble.
    pub(crate) fn solve_lp(&mut self) -> Step {
        let mut lp = self.lp.take().unwrap_or_else(|| self.first_lp());
        lp.retire_cuts(&self.domain, self.parameter(&builtin::ROW_AGE) as u32, &mut self.pool);
        let mut iterations = 0;
        let proven = lp.solve(&self.domain, self.shared, &mut iterations);
        self.node_iterations += iterations;
        self.effect.steps += iterations;
        self.has_point = false;
        let step = match proven {
            Proven::Optimal(bound) => {
                if bound > self.bound && self.is_observed() {
                    self.multipliers.clone_from(&lp.safe.multipliers);
                }
                self.raise_bound(bound);
                self.point.copy_from_slice(lp.simplex.values());
                self.take_point(lp.simplex.objective() + self.model().offset());
                lp.age_cuts();
                Ok(())
            }
            Proven::Cutoff(bound) => {
                self.raise_bound(bound);
                self.learn_pseudocost(bound);
                Err(self.prune(Reason::Multipliers(&lp.safe.multipliers)))
            }
            Proven::Infeasible => Err(self.prune(Reason::Ray(&lp.safe.multipliers))),
            Proven::Unbounded if self.depth() == 0 => {
                self.shared.unbounded.store(true, std::sync::atomic::Ordering::Relaxed);
                Err(End::Stopped)
            }
            _ => Ok(()),
        };
        self.lp = Some(lp);
        step
    }

    /// Without a relaxation, each variable takes its cheapest bound. No point of the node costs less.
    pub(crate) fn solve_by_bounds(&mut self) {
        let mut bound = self.model().offset();
        for (index, variable) in self.model().variables().iter().enumerate() {
            let (lower, upper) = (self.domain.lower[index], self.domain.upper[index]);
            let cheapest = if variable.cost < 0.0 { upper } else { lower };
            self.point[index] = if cheapest.is_finite() { cheapest } else { 0f64.max(lower).min(upper) };
            bound += if variable.cost == 0.0 { 0.0 } else { variable.cost * cheapest };
        }
        self.raise_bound(bound);
        self.take_point(bound);
    }

    /// Adopts the point that a relaxation wrote, moved inside the node's bounds.
    pub(crate) fn take_point(&mut self, value: f64) {
        for ((entry, &lower), &upper) in self.point.iter_mut().zip(&self.domain.lower).zip(&self.domain.upper) {
            *entry = entry.max(lower).min(upper);
        }
        self.learn_pseudocost(value);
        (self.has_point, self.relaxed_value) = (true, value);
    }

    fn learn_pseudocost(&mut self, value: f64) {
        if let Some(origin) = self.origin.take() {
            self.pseudocosts.observe(origin.variable, origin.direction, origin.value, value - origin.parent_objective);
        }
    }

    /// Reduced-cost fixing. The multipliers that prove the bound prove `bound + |d|·t` for the points that lie t away
    /// from the bound which a variable of reduced cost d was taken at. Where that reaches the cutoff, nothing is lost.
    pub(crate) fn fix_by_reduced_costs(&mut self) {
        let Some(lp) = self.lp.take() else { return };
        let room = (self.shared.useless_from() - lp.safe.bound) * (1.0 + 1e-9);
        let mut changes = Vec::new();
        for (index, &cost) in lp.safe.reduced_costs.iter().enumerate() {
            let (lower, upper) = (self.domain.lower[index], self.domain.upper[index]);
            let mut reach = room / cost.abs();
            if !(cost.abs() > 1e-7 && reach >= 0.0 && reach < upper - lower) {
                continue;
            }
            if self.model().variables()[index].integer {
                reach = reach.floor();
            } else if reach > (1.0 - WORTHWHILE_SHARE) * (upper - lower) {
                continue;
            }
            changes.push(match cost > 0.0 {
                true => BoundChange::at_most(index, lower + reach),
                false => BoundChange::at_least(index, upper - reach),
            });
        }
        self.tighten(&changes, Reason::Multipliers(&lp.safe.multipliers));
        self.lp = Some(lp);
    }

    /// Moves violated cuts from the pool into the LP, and returns whether there were any. Lazy cuts are needed for
    /// correctness, so for them any violation will do.
    pub(crate) fn load_cuts(&mut self, is_lazy: bool) -> bool {
        let selection = Selection {
            most: self.parameter(&builtin::CUTS_PER_ROUND) as usize,
            efficacy: if is_lazy { 1e-8 } else { self.parameter(&builtin::EFFICACY) },
            orthogonality: if is_lazy { 0.0 } else { self.parameter(&builtin::ORTHOGONALITY) },
            pool_age: self.parameter(&builtin::POOL_AGE) as u32,
        };
        let Some(lp) = self.lp.as_mut() else { return false };
        let selected = self.pool.select(&self.point, &self.domain, selection);
        for waiting in &selected {
            let cut = &waiting.cut;
            if waiting.is_new {
                self.shared.notify(&Event::Cut { id: cut.id, row: &cut.row, local_to: cut.scope.map(|scope| scope.1) });
            }
            lp.add(cut.clone());
        }
        !selected.is_empty()
    }

    /// The rise of the LP's value under a trial bound, or the proof that the trial leaves nothing.
    pub(crate) fn probe(&mut self, trial: BoundChange, limit: u64) -> Option<Result<f64, Refutation>> {
        let lp = self.lp.as_mut().filter(|_| self.has_point && !self.domain.is_empty())?;
        let (basis, mark) = (lp.simplex.basis(), self.domain.trail.len());
        self.domain.apply(trial);
        let mut iterations = 0;
        let proven = match self.domain.is_empty() {
            true => Proven::Nothing,
            false => lp.attempt(&self.domain, self.shared, self.shared.lp_cutoff(), limit, &mut iterations),
        };
        let value = lp.simplex.objective() + self.shared.model.offset();
        self.domain.undo_to(mark);
        lp.take_bounds(&self.domain);
        lp.simplex.set_basis(&basis);
        self.probe_iterations += iterations;
        self.effect.steps += iterations;
        match proven {
            Proven::Optimal(_) | Proven::Unfinished => Some(Ok((value - self.relaxed_value).max(0.0))),
            Proven::Cutoff(_) | Proven::Infeasible => {
                Some(Err(Refutation { multipliers: lp.safe.multipliers.clone(), is_ray: proven == Proven::Infeasible }))
            }
            _ => None,
        }
    }
}

impl<'s> Node<'s> {
    /// A worker that joins after the root starts with the root's cuts in its pool and LP.
    fn first_lp(&mut self) -> Linear<'s> {
        let mut lp = Linear::new(self.model());
        for cut in self.shared.root_cuts.get().into_iter().flatten() {
            self.pool.note_in_lp(cut);
            lp.add(cut.clone());
        }
        lp
    }
}
