//! The state that the dual and the primal simplex method share. Everything here is in scaled units.
//!
//! The methods work on their own copy of the costs and bounds, which they perturb against degeneracy and shift to
//! absorb small errors. The driver takes all of that back before it checks an answer.

mod driver;
mod dual;
mod infeasibility;
mod pivot;
mod pivot_row;
mod primal;
mod ratio;
mod recompute;
mod warm_start;

use crate::basis::BasisStatus;
use crate::factor::{Builder, Factorization};
use crate::limits::{Status, Step, Watch};
use crate::problem::Problem;
use crate::vector::SparseVector;
use infeasibility::Infeasibilities;
use pivot_row::PivotRow;
use ratio::RatioTest;
use warm_start::SavedFactors;

/// Marks a steepest-edge weight that has to be computed.
const UNKNOWN_WEIGHT: f64 = 0.0;

/// The way in which a variable may leave its current value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(i8)]
enum Motion {
    Down = -1,
    /// Basic or fixed.
    Still = 0,
    Up = 1,
    Both = 2,
}

impl Motion {
    /// The sign of the move; for a free variable, the sign of `wish`.
    #[inline]
    fn sign(self, wish: f64) -> f64 {
        if self == Self::Both { wish.signum() } else { f64::from(self as i8) }
    }
}

/// The limits of the running solve.
struct Budget<'a> {
    watch: Watch<'a>,
    last_iteration: u64,
    /// No sound solve takes this long: beyond it the method is cycling on rounding errors.
    hopeless_iteration: u64,
    /// In scaled units.
    cutoff: f64,
}

impl Budget<'_> {
    fn allow_iteration(&self, iterations: u64) -> Step {
        if iterations >= self.last_iteration {
            return Err(Status::IterationLimit);
        }
        if iterations >= self.hopeless_iteration {
            return Err(Status::Trouble);
        }
        self.watch.poll()
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Simplex {
    pub(crate) problem: Problem,
    pub(crate) iterations: u64,

    // By variable.
    pub(crate) status: Vec<BasisStatus>,
    motion: Vec<Motion>,
    cost: Vec<f64>,
    lower: Vec<f64>,
    upper: Vec<f64>,
    /// Current for nonbasic variables; for the basic ones after [`Self::gather_values`].
    pub(crate) values: Vec<f64>,
    /// Iterations keep only those of movable variables current.
    reduced: Vec<f64>,
    true_cost: Vec<f64>,
    /// The reduced costs that go with the answer; their logical part is the duals, or the Farkas ray.
    pub(crate) proof: Vec<f64>,
    /// The squared norm of a basic variable's row of the inverse basis.
    weights: Vec<f64>,
    /// The primal method's estimates of its edge lengths.
    devex: Vec<f64>,

    // By basis position.
    basic: Vec<u32>,
    primal: Infeasibilities,

    /// The scaled costs are this times the caller's.
    pub(crate) cost_scale: f64,
    /// The objective of the basic solution, kept up to date by the dual method; after a cutoff, the proven bound.
    pub(crate) objective: f64,
    dual_tolerance: f64,
    pivot_threshold: f64,
    random: u64,

    factors_are_current: bool,
    true_costs_are_current: bool,
    /// Whether `cost` and `reduced` are the true ones of this basis.
    duals_are_true: bool,
    bounds_are_true: bool,

    factorization: Factorization,
    builder: Builder,
    saved: SavedFactors,

    /// The leaving position's row of the inverse basis, and of the tableau.
    inverse_row: SparseVector,
    pivot_row: PivotRow,
    /// The entering column of the tableau.
    column: SparseVector,
    /// The inverse basis times `inverse_row`, for the weight update.
    projection: SparseVector,
    /// The effect of bound flips on the basic variables.
    flip_effect: SparseVector,
    scratch: SparseVector,
    ratio_test: RatioTest,
}

impl Simplex {
    /// Makes a variable nonbasic at the given place.
    #[inline]
    fn place(&mut self, variable: usize, status: BasisStatus) {
        let (lower, upper) = (self.lower[variable], self.upper[variable]);
        let (value, motion) = match status {
            BasisStatus::AtLower => (lower, Motion::Up),
            BasisStatus::AtUpper => (upper, Motion::Down),
            BasisStatus::Free | BasisStatus::Basic => (0.0, Motion::Both),
        };
        self.status[variable] = status;
        self.values[variable] = value;
        self.motion[variable] = if lower == upper { Motion::Still } else { motion };
    }

    /// Moves a nonbasic variable to its other bound, and returns the change of its value.
    #[inline]
    fn flip(&mut self, variable: usize) -> f64 {
        let before = self.values[variable];
        let is_low = self.status[variable] == BasisStatus::AtLower;
        self.place(variable, if is_low { BasisStatus::AtUpper } else { BasisStatus::AtLower });
        self.values[variable] - before
    }

    #[inline]
    fn is_boxed(&self, variable: usize) -> bool {
        (self.upper[variable] - self.lower[variable]).is_finite()
    }

    /// How fast the objective falls when the variable moves the way it may; positive if it is dual infeasible.
    #[inline]
    fn dual_infeasibility(&self, variable: usize) -> f64 {
        let descent = -self.reduced[variable];
        descent * self.motion[variable].sign(descent)
    }

    /// A number in `[1, 2)` from a fixed sequence, so that equal calls give equal runs.
    #[inline]
    fn jitter(&mut self) -> f64 {
        self.random = self.random.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        f64::from_bits(1.0_f64.to_bits() | (self.random >> 12))
    }
}
