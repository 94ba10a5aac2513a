//! The null vector of least ℓ1 norm with one entry fixed, which tends to be sparse.

use bnc_engine::{Component, Heuristic, HeuristicContext, Kind, Parameter};
use lp_core::{Limits, Lp, Status};
use matroid::{Float, Girth, Vectors};
use rand::seq::SliceRandom;

const ROOT_COLUMNS: Parameter =
    Parameter::new("l1-circuit.columns", 10.0, "Columns tried as the fixed one at the root");

/// ℓ1 minimisation with one entry fixed at 1.
pub const L1_CIRCUIT: Component =
    Component::new("l1-circuit", Kind::Heuristic, "The null vector of least l1 norm with one entry fixed at 1")
        .priority(25)
        .frequency(10)
        .parameters(&[ROOT_COLUMNS]);

/// Entries of a null vector below this are rounding errors.
const NEGLIGIBLE: f64 = 1e-10;

/// The heuristic for [`L1_CIRCUIT`]: min Σ w_j |x_j| subject to Ax = 0 and x_p = 1.
///
/// The fixed column p is the target if there is one, and otherwise one that the relaxation favours. Below the root,
/// columns fixed to 0 are left out, and the weights w are less where the relaxation's point is larger. A vertex of this
/// LP is a circuit through p.
#[derive(Clone)]
pub struct L1Circuit<'a> {
    girth: Girth<'a>,
    vectors: &'a Vectors<Float>,
    /// Its columns 2j and 2j + 1 are the positive and the negative part of x_j.
    lp: Option<Lp>,
}

impl<'a> L1Circuit<'a> {
    /// `vectors` has one column for each element of the matroid.
    pub fn new(girth: Girth<'a>, vectors: &'a Vectors<Float>) -> Self {
        Self { girth, vectors, lp: None }
    }

    fn build_lp(&self, context: &HeuristicContext) -> Option<Lp> {
        let mut lp = Lp::new();
        (0..2 * self.vectors.columns()).for_each(|_| _ = lp.add_column(1.0, 0.0, f64::INFINITY));
        for i in 0..self.vectors.rows() {
            if context.should_stop() {
                return None;
            }
            let entries = self.vectors.row(i).iter().flat_map(|&(j, value)| [(2 * j, value), (2 * j + 1, -value)]);
            lp.add_row(&entries.collect::<Vec<_>>(), 0.0, 0.0);
        }
        Some(lp)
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

    fn solve(&self, lp: &mut Lp, fixed: usize, context: &HeuristicContext) -> Option<Vec<usize>> {
        for j in 0..self.girth.columns() {
            let cost = if context.depth() == 0 { 1.0 } else { 1.0 - 0.9 * favour(context, j) };
            for part in [2 * j, 2 * j + 1] {
                lp.set_cost(part, cost);
                lp.set_bounds(part, 0.0, if context.upper()[j] > 0.5 { f64::INFINITY } else { 0.0 });
            }
        }
        lp.set_bounds(2 * fixed, 1.0, 1.0);
        lp.set_bounds(2 * fixed + 1, 0.0, 0.0);
        let stop = || context.should_stop();
        let limits = Limits::new().iterations(1000 + 20 * lp.rows() as u64).stop(&stop);
        if lp.solve(&limits) != Status::Optimal {
            return None;
        }
        let sizes: Vec<f64> = lp.values().chunks(2).map(|parts| (parts[0] - parts[1]).abs()).collect();
        let mut order = self.girth.heaviest_first(&sizes);
        order.retain(|&j| sizes[j] > NEGLIGIBLE);
        self.girth.solution_within(&order, &stop).ok()?
    }
}

fn favour(context: &HeuristicContext, column: usize) -> f64 {
    context.point().get(column).copied().unwrap_or(context.lower()[column])
}

impl Heuristic for L1Circuit<'_> {
    fn search(&mut self, context: &mut HeuristicContext) {
        let Some(mut lp) = self.lp.take().or_else(|| self.build_lp(context)) else { return };
        for fixed in self.fixed_columns(context) {
            if let Some(solution) = self.solve(&mut lp, fixed, context) {
                context.submit_support(&solution);
            }
        }
        self.lp = Some(lp);
    }
}
