//! Basis pursuit: the solution of Ax = b of least ℓ1 norm, and its reweighted successors.

use bnc_engine::{Component, Heuristic, HeuristicContext, Kind, Parameter};
use matroid::{Float, Girth, Stop, Vectors};

use crate::l1_program::{L1Program, largest_first};

/// How many reweighted solves follow the plain one.
pub const REWEIGHTINGS: Parameter =
    Parameter::new("basis-pursuit.reweightings", 4.0, "Reweighted solves after the plain one").range(0.0, 100.0);

/// Basis pursuit, plain and reweighted.
pub const BASIS_PURSUIT: Component =
    Component::new("basis-pursuit", Kind::Heuristic, "The solution of least l1 norm, then reweighted by its entries")
        .priority(40)
        .frequency(0)
        .before_relaxation()
        .parameters(&[REWEIGHTINGS]);

/// The weights stop growing below this share of the mean nonzero magnitude, so that a zero can come back.
const SMOOTHING: f64 = 0.3;

/// The supports of basis pursuit and of up to `reweightings` reweighted solves, each with its largest entry first.
///
/// `system` is (A, b). A weight of 1 / (|x_j| + ε) makes the weighted norm of the last solution nearly its number of
/// nonzeros. The solves end early when a support repeats.
pub fn basis_pursuit(system: &Vectors<Float>, reweightings: usize, stop: Stop) -> Vec<Vec<usize>> {
    let mut supports: Vec<Vec<usize>> = Vec::new();
    let (Some(target), Some(mut program)) = (system.columns().checked_sub(1), L1Program::new(system, stop)) else {
        return supports;
    };
    let mut weights = vec![1.0; target];
    while supports.len() <= reweightings
        && let Some(sizes) = program.solve(target, &weights, stop)
    {
        let support = largest_first(&sizes, target);
        if supports.last() == Some(&support) {
            break;
        }
        let floor = SMOOTHING * sizes[..target].iter().sum::<f64>() / support.len().max(1) as f64;
        weights = sizes[..target].iter().map(|size| if *size > 0.0 { floor / (size + floor) } else { 1.0 }).collect();
        supports.push(support);
    }
    supports
}

/// The heuristic for [`BASIS_PURSUIT`].
#[derive(Clone, Debug)]
pub struct BasisPursuit<'a> {
    girth: Girth<'a>,
    system: &'a Vectors<Float>,
}

impl<'a> BasisPursuit<'a> {
    /// `system` is (A, b), and `girth` has b as its target.
    pub fn new(girth: Girth<'a>, system: &'a Vectors<Float>) -> Self {
        Self { girth, system }
    }
}

impl Heuristic for BasisPursuit<'_> {
    fn search(&mut self, context: &mut HeuristicContext) {
        let run = context.run();
        let stop = || run.should_stop();
        for order in basis_pursuit(self.system, context.parameter(&REWEIGHTINGS) as usize, &stop) {
            if let Ok(Some(support)) = self.girth.solution_within(&order, &stop) {
                context.submit_support(&support);
            }
        }
    }
}
