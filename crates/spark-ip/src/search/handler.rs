//! The one place that decides whether a support is a solution.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use bnc_engine::{
    Component, ConstraintHandler, Enforcement, EnforcementContext, Kind, Run, Subtree, SubtreeContext, SubtreeSolver,
};
use matroid::{Girth, Oracle, Prime, Stop, Stopped, Vectors};
use separators::Covering;

pub(crate) const DEPENDENCE: Component =
    Component::new("dependence", Kind::ConstraintHandler, "Confirms that a support holds a circuit");

/// The columns modulo the prime that a kernel searches with.
pub(super) struct Modular {
    pub(super) vectors: Vectors<Prime>,
    /// Some set has turned out to have a smaller rank modulo the prime than over the rationals.
    pub(super) is_unlucky: AtomicBool,
}

/// Accepts the supports that hold a circuit in the problem's own arithmetic.
#[derive(Clone)]
pub(super) struct Dependence<'a> {
    pub(super) girth: Girth<'a>,
    pub(super) run: &'a Run,
    pub(super) modular: Option<&'a Modular>,
}

impl Dependence<'_> {
    fn confirm(&self, mut support: Vec<usize>, stop: Stop) -> Result<bool, Stopped> {
        if self.girth.solution_within(&support, stop)?.is_some() {
            return Ok(true);
        }
        if let Some(modular) = self.modular {
            support.extend(self.girth.target());
            if modular.vectors.basis(&support, stop)? != self.girth.oracle().basis(&support, stop)? {
                modular.is_unlucky.store(true, Relaxed);
            }
        }
        Ok(false)
    }
}

impl ConstraintHandler for Dependence<'_> {
    fn check(&mut self, values: &[f64]) -> bool {
        let support = (0..self.girth.columns()).filter(|&j| values[j] > 0.5).collect();
        self.confirm(support, &|| self.run.should_stop()) == Ok(true)
    }

    /// The support holds no solution, so a greedy basis that starts with it gives a violated covering inequality.
    fn enforce(&mut self, context: &mut EnforcementContext) -> Enforcement {
        let rounded: Vec<f64> = context.point().iter().map(|value| value.round()).collect();
        let order = self.girth.heaviest_first(&rounded);
        if let Ok(Some(cut)) = Covering::cut(self.girth, &order, &|| context.should_stop()) {
            context.add_cut(cut);
        }
        Enforcement::Continue
    }
}

/// Abandons the search before the result of a modular kernel counts, once its prime has proven unlucky.
#[derive(Clone)]
pub(super) struct Guarded<'a, S> {
    pub(super) kernel: S,
    pub(super) modular: &'a Modular,
}

impl<S: SubtreeSolver> SubtreeSolver for Guarded<'_, S> {
    fn solve(&mut self, context: &mut SubtreeContext) -> Subtree {
        let result = self.kernel.solve(context);
        if self.modular.is_unlucky.load(Relaxed) {
            context.abandon();
            return Subtree::Declined;
        }
        result
    }
}
