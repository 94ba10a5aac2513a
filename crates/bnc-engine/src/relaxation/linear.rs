//! One worker's LP: the model's rows, then the cuts that are in use.

use std::sync::Arc;

use lp_core::{BasisStatus, Limits, Lp, Status};

use crate::relaxation::cut_pool::{Cut, CutPool};
use crate::relaxation::safe_bound::SafeBound;
use crate::solve::shared::Shared;
use crate::tree::domain::Domain;
use crate::{Model, Row};

/// What a solve proved, after its multipliers were checked. They stay in [`Linear::safe`].
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Proven {
    /// The LP has an optimal point, and this bound.
    Optimal(f64),
    /// This bound has reached the cutoff.
    Cutoff(f64),
    Infeasible,
    Unbounded,
    /// The iteration limit came first.
    Unfinished,
    Nothing,
}

pub(crate) struct Linear<'s> {
    model: &'s Model,
    pub(crate) simplex: Lp,
    /// The cuts after the model's rows, each with the number of solves that it has been slack.
    cuts: Vec<(Arc<Cut>, u32)>,
    pub(crate) safe: SafeBound,
}

fn build(model: &Model, cuts: &[(Arc<Cut>, u32)]) -> Lp {
    let mut simplex = Lp::new();
    for variable in model.variables() {
        simplex.add_column(variable.cost, variable.lower, variable.upper);
    }
    for row in model.rows().iter().chain(cuts.iter().map(|(cut, _)| &cut.row)) {
        simplex.add_row(row.entries(), row.lower(), row.upper());
    }
    simplex
}

impl<'s> Linear<'s> {
    pub(crate) fn new(model: &'s Model) -> Self {
        Self { model, simplex: build(model, &[]), cuts: Vec::new(), safe: SafeBound::default() }
    }

    pub(crate) fn row(&self, index: usize) -> Option<&Row> {
        let rows = self.model.rows();
        rows.get(index).or_else(|| self.cuts.get(index - rows.len()).map(|(cut, _)| &cut.row))
    }

    pub(crate) fn cuts(&self) -> impl Iterator<Item = &Arc<Cut>> {
        self.cuts.iter().map(|(cut, _)| cut)
    }

    pub(crate) fn add(&mut self, cut: Arc<Cut>) {
        self.simplex.add_row(cut.row.entries(), cut.row.lower(), cut.row.upper());
        self.cuts.push((cut, 0));
    }

    /// Moves to the pool the cuts that do not hold in this node, and those slack for more than `oldest` solves.
    pub(crate) fn retire_cuts(&mut self, domain: &Domain, oldest: u32, pool: &mut CutPool) {
        let (mut index, mut removed) = (self.model.rows().len(), Vec::new());
        self.cuts.retain(|(cut, age)| {
            let stays = *age <= oldest && cut.holds_in(domain);
            if !stays {
                removed.push(index);
                pool.take_back(cut.clone());
            }
            index += 1;
            stays
        });
        if !removed.is_empty() {
            self.simplex.remove_rows(&removed);
        }
    }

    pub(crate) fn age_cuts(&mut self) {
        for (index, (_, age)) in (self.model.rows().len()..).zip(&mut self.cuts) {
            *age = if self.simplex.row_status(index) == BasisStatus::Basic { age.saturating_add(1) } else { 0 };
        }
    }

    pub(crate) fn take_bounds(&mut self, domain: &Domain) {
        for (variable, (&lower, &upper)) in domain.lower.iter().zip(&domain.upper).enumerate() {
            if self.simplex.bounds(variable) != (lower, upper) {
                self.simplex.set_bounds(variable, lower, upper);
            }
        }
    }

    /// Forgets the basis and the scaling.
    pub(crate) fn restart(&mut self) {
        tracing::debug!("rebuilding the LP after numerical trouble");
        self.simplex = build(self.model, &self.cuts);
    }

    /// Solves the node's LP. If the answer does not stand its check, it goes on without a cutoff, then starts afresh.
    pub(crate) fn solve(&mut self, domain: &Domain, shared: &Shared, iterations: &mut u64) -> Proven {
        for attempt in 0..3 {
            if attempt == 2 {
                self.restart();
            }
            let cutoff = if attempt == 0 { shared.lp_cutoff() } else { f64::INFINITY };
            match self.attempt(domain, shared, cutoff, u64::MAX, iterations) {
                Proven::Nothing | Proven::Unfinished if !shared.should_stop() => {}
                proven => return proven,
            }
        }
        Proven::Nothing
    }

    pub(crate) fn attempt(
        &mut self,
        domain: &Domain,
        shared: &Shared,
        cutoff: f64,
        limit: u64,
        spent: &mut u64,
    ) -> Proven {
        self.take_bounds(domain);
        let (before, stop) = (self.simplex.iterations(), || shared.should_stop());
        let status = self.simplex.solve(&Limits::new().iterations(limit).cutoff(cutoff).stop(&stop));
        *spent += self.simplex.iterations() - before;

        let model_rows = (0..).zip(self.model.rows());
        let rows = model_rows.chain(self.cuts.iter().map(|(cut, _)| (cut.id, &cut.row)));
        let mut rebuild = |multipliers: &[f64], point| {
            let rows = rows.clone().zip(multipliers).map(|((id, row), &multiplier)| (id, row, multiplier));
            self.safe.rebuild(self.model, domain, rows, point)
        };
        match status {
            Status::Optimal | Status::Cutoff => {
                let bound = rebuild(self.simplex.duals(), Some(self.simplex.values()));
                match (shared.is_useless(bound), status) {
                    (true, _) => Proven::Cutoff(bound),
                    (false, Status::Optimal) => Proven::Optimal(bound),
                    (false, _) => Proven::Nothing,
                }
            }
            Status::Infeasible if self.simplex.farkas_ray().is_some_and(|ray| rebuild(ray, None) > 0.0) => {
                Proven::Infeasible
            }
            Status::Unbounded => Proven::Unbounded,
            Status::IterationLimit => Proven::Unfinished,
            _ => Proven::Nothing,
        }
    }
}
