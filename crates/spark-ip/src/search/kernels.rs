//! The searches that a subtree solver carries, with no LP.

use std::sync::atomic::AtomicBool;

use bnc_engine::{Outcome, Run};
use circuit_growth::{CIRCUIT_GROWTH, CircuitGrowth, NARROW_GROWTH, NarrowGrowth, TERNARY_WORDS, TernaryWords};
use matroid::{Exact, Prime, Stopped};
use pigeonhole::{BLOCKS, Blocks, INFORMATION_SETS, InformationSets};

use super::Task;
use super::handler::{Guarded, Modular};
use crate::Columns;
use crate::spark::Halt;

pub(crate) fn growth_of<'a>(
    columns: &'a Columns,
    target: Option<usize>,
    run: &Run,
) -> Result<CircuitGrowth<'a>, Stopped> {
    let growth = CircuitGrowth::new(match columns {
        Columns::Exact(exact) => circuit_growth::Columns::exact(exact, &|| run.should_stop())?,
        Columns::Float(vectors) => circuit_growth::Columns::over(vectors),
    });
    Ok(match target {
        Some(target) => growth.target(target),
        None => growth,
    })
}

impl Task<'_, '_> {
    pub(super) fn grow(&self, growth: CircuitGrowth) -> Result<Outcome, Halt> {
        let mut search = self.search(self.support_model(), None);
        search.add_heuristic(NARROW_GROWTH, NarrowGrowth::new(&growth));
        search.add_heuristic(TERNARY_WORDS, TernaryWords::new(&growth));
        search.without_lp().add_subtree_solver(CIRCUIT_GROWTH, growth);
        self.finish(search, &|_, _| ())
    }

    pub(super) fn pigeonhole(&self, columns: &Columns) -> Result<Outcome, Halt> {
        let target = self.problem.girth.target();
        match columns {
            Columns::Exact(exact) => self.exact_pigeonhole(exact),
            Columns::Float(vectors) => {
                let mut search = self.search(self.support_model(), None);
                search.without_lp().add_subtree_solver(BLOCKS, Blocks::new(vectors, target));
                search.add_heuristic(INFORMATION_SETS, InformationSets::new(vectors, target));
                self.finish(search, &|_, _| ())
            }
        }
    }

    /// Searches modulo one prime after another, until one gives every set that the search relied on its rational rank.
    ///
    /// The support of a rational circuit holds a circuit modulo p. The kernel submits that one, and the handler either
    /// confirms it or finds the ranks to differ. Only the finitely many prime factors of the minors can be unlucky.
    fn exact_pigeonhole(&self, exact: &Exact) -> Result<Outcome, Halt> {
        let target = self.problem.girth.target();
        let mut prime = Prime::first();
        let sizes: Vec<usize> = (1..=exact.rows() + 1).collect();
        let faithful = sizes.partition_point(|&size| exact.hadamard_bits(size) < f64::from(prime.modulus().ilog2()));
        loop {
            let vectors = exact.modulo(prime, &|| self.run.should_stop())?;
            let modular = Modular { vectors, is_unlucky: AtomicBool::new(false) };
            let kernel = Blocks::new(&modular.vectors, target).rational_up_to(faithful);
            let mut search = self.search(self.support_model(), Some(&modular));
            search.label(format!("modulo {}", prime.modulus()));
            search.without_lp().add_subtree_solver(BLOCKS, Guarded { kernel, modular: &modular });
            search.add_heuristic(INFORMATION_SETS, InformationSets::new(&modular.vectors, target));
            let outcome = self.finish(search, &|_, _| ())?;
            if !outcome.abandoned {
                return Ok(outcome);
            }
            tracing::debug!(prime = prime.modulus(), "the prime divides a minor; searching again");
            prime = prime.next();
        }
    }
}
