//! The constraint handler: a choice of switches is a solution if the system is feasible with it.

use std::collections::HashMap;
use std::sync::{Mutex, MutexGuard, PoisonError};

use bnc_engine::{Component, ConstraintHandler, Enforcement, EnforcementContext, Kind, Run};
use fixedbitset::FixedBitSet;
use matroid::Stopped;

use super::above;
use super::cuts::{covering_row, rows_of};
use crate::oracle::{Oracle, Point, Verdict};

pub(crate) const FEASIBILITY: Component = Component::new(
    "linear-feasibility",
    Kind::ConstraintHandler,
    "Checks a point, or a Farkas ray that cuts the choice off",
);

/// What the workers have decided, for the final answer.
#[derive(Default)]
pub(crate) struct Findings {
    points: Mutex<HashMap<FixedBitSet, Point>>,
    /// The choices for which neither a point nor a ray was found.
    undecided: Mutex<Vec<FixedBitSet>>,
}

impl Findings {
    /// [`Oracle::decide`], remembered.
    pub(crate) fn decide(&self, oracle: &mut Oracle, on: &FixedBitSet, run: &Run) -> Result<Verdict, Stopped> {
        if let Some(point) = self.point(on) {
            return Ok(Verdict::Feasible(point));
        }
        let verdict = oracle.decide(on, &|| run.should_stop())?;
        match &verdict {
            Verdict::Feasible(point) => _ = lock(&self.points).insert(on.clone(), point.clone()),
            Verdict::Undecided => lock(&self.undecided).push(on.clone()),
            Verdict::Conflict(_) => {}
        }
        Ok(verdict)
    }

    pub(crate) fn point(&self, on: &FixedBitSet) -> Option<Point> {
        lock(&self.points).get(on).cloned()
    }

    pub(crate) fn undecided(&self) -> Vec<FixedBitSet> {
        lock(&self.undecided).clone()
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

#[derive(Clone)]
pub(crate) struct Feasibility<'a> {
    oracle: Oracle<'a>,
    findings: &'a Findings,
    run: &'a Run,
    /// The conflict of the last choice that was refused, if it has one.
    conflict: Option<FixedBitSet>,
}

impl<'a> Feasibility<'a> {
    pub(crate) fn new(oracle: Oracle<'a>, findings: &'a Findings, run: &'a Run) -> Self {
        Self { oracle, findings, run, conflict: None }
    }
}

impl ConstraintHandler for Feasibility<'_> {
    fn check(&mut self, values: &[f64]) -> bool {
        self.conflict = None;
        match self.findings.decide(&mut self.oracle, &above(values, 0.5), self.run) {
            Ok(Verdict::Feasible(_)) => return true,
            Ok(Verdict::Conflict(conflict)) => self.conflict = Some(conflict),
            Ok(Verdict::Undecided) | Err(Stopped) => {}
        }
        false
    }

    /// Every feasible choice has a switch of the conflict, and this one has none.
    fn enforce(&mut self, context: &mut EnforcementContext) -> Enforcement {
        let Some(conflict) = self.conflict.take() else {
            if !context.should_stop() {
                context.abandon();
            }
            return Enforcement::Continue;
        };
        if conflict.is_clear() {
            return Enforcement::Prune;
        }
        context.add_cut(covering_row(&conflict));
        if let Ok((rows, _)) = rows_of(&mut self.oracle, context) {
            rows.into_iter().for_each(|row| _ = context.add_cut(row));
        }
        Enforcement::Continue
    }
}
