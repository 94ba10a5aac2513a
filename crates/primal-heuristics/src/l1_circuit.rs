//! The null vector of least ℓ1 norm with one entry fixed, which tends to be sparse.

use bnc_engine::{Component, Heuristic, HeuristicContext, Kind, Parameter};
use matroid::{Float, Girth, Vectors};
use rand::seq::SliceRandom;

use crate::l1_program::{L1Program, largest_first};

const ROOT_COLUMNS: Parameter =
    Parameter::new("l1-circuit.columns", 10.0, "Columns tried as the fixed one at the root");

/// ℓ1 minimisation with one entry fixed at 1.
pub const L1_CIRCUIT: Component =
    Component::new("l1-circuit", Kind::Heuristic, "The null vector of least l1 norm with one entry fixed at 1")
        .priority(25)
        .frequency(10)
        .parameters(&[ROOT_COLUMNS]);

/// The heuristic for [`L1_CIRCUIT`]: min Σ w_j |x_j| subject to Ax = 0 and x_p = 1.
///
/// The fixed column p is the target if there is one, and otherwise one that the relaxation favours. Below the root,
/// columns fixed to 0 are left out, and the weights w are less where the relaxation's point is larger. A vertex of this
/// LP is a circuit through p.
#[derive(Clone)]
pub struct L1Circuit<'a> {
    girth: Girth<'a>,
    vectors: &'a Vectors<Float>,
    program: Option<L1Program>,
}

impl<'a> L1Circuit<'a> {
    /// `vectors` has one column for each element of the matroid.
    pub fn new(girth: Girth<'a>, vectors: &'a Vectors<Float>) -> Self {
        Self { girth, vectors, program: None }
    }

    fn fixed_columns(&self, context: &mut HeuristicContext) -> Vec<usize> {
        if let Some(target) = self.girth.target() {
            return vec![target];
        }
        let mut columns: Vec<usize> = (0..self.girth.columns()).filter(|&j| context.upper()[j] > 0.5).collect();
        columns.shuffle(context.random());
        columns.sort_by(|&a, &b| favour(context, b).total_cmp(&favour(context, a)));
        columns.truncate(if context.depth() == 0 { context.parameter(&ROOT_COLUMNS) as usize } else { 1 });
        columns
    }

    fn solve(&self, program: &mut L1Program, fixed: usize, context: &HeuristicContext) -> Option<Vec<usize>> {
        let weight = |j: usize| match (context.upper()[j] > 0.5, context.depth()) {
            (false, _) => f64::INFINITY,
            (true, 0) => 1.0,
            (true, _) => 1.0 - 0.9 * favour(context, j),
        };
        let (weights, stop): (Vec<f64>, _) =
            ((0..self.girth.columns()).map(weight).collect(), || context.should_stop());
        let sizes = program.solve(fixed, &weights, &stop)?;
        self.girth.solution_within(&largest_first(&sizes, self.girth.columns()), &stop).ok()?
    }
}

fn favour(context: &HeuristicContext, column: usize) -> f64 {
    context.point().get(column).copied().unwrap_or(context.lower()[column])
}

impl Heuristic for L1Circuit<'_> {
    fn search(&mut self, context: &mut HeuristicContext) {
        let build = || L1Program::new(self.vectors, &|| context.should_stop());
        let Some(mut program) = self.program.take().or_else(build) else { return };
        for fixed in self.fixed_columns(context) {
            if let Some(solution) = self.solve(&mut program, fixed, context) {
                context.submit_support(&solution);
            }
        }
        self.program = Some(program);
    }
}
