//! What a diagnosis holds.

use bnc_engine::Status;

/// The relative precision of the constants, which is the engine's gap.
pub(super) const PRECISION: f64 = 1e-6;

/// Bounds on a number that is computed in floating point. They hold to a relative 1e-6.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Interval {
    /// The number is at least this.
    pub lower: f64,
    /// The number is at most this, which may be infinite.
    pub upper: f64,
}

impl Interval {
    /// Whether the bounds agree, so that the number is known.
    pub fn is_tight(self) -> bool {
        self.upper - self.lower <= 2.0 * PRECISION * self.lower + 1e-12
    }
}

/// Whether a given x is the only solution of least ℓ1 norm for its own right-hand side.
///
/// It is so exactly if the columns of its support are independent, and some w has Aᵀw = sign(x) on the support and
/// |Aᵀw| < 1 elsewhere. The number in a variant is the least such maximum of |Aᵀw| outside the support.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum SourceCondition {
    /// Basis pursuit finds x.
    Holds(f64),
    /// Another solution has a smaller ℓ1 norm.
    Fails(f64),
    /// The maximum is 1 to within rounding: another solution has the same ℓ1 norm, as far as can be told.
    Tied,
    /// The columns of the support are dependent, so x is neither the sparsest solution nor the only one of least norm.
    DependentSupport,
    /// A limit or numerical trouble came first.
    Undecided,
}

/// What a matrix guarantees. Whatever a limit cut short is given by valid bounds.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Diagnosis {
    /// [`Status::Optimal`] if all that was asked for is known, and otherwise why it is not.
    pub status: Status,
    /// The rank, unless a limit came first.
    pub rank: Option<usize>,
    /// The mutual coherence μ: the largest cosine between two columns, or 1 if a column is zero.
    pub coherence: Interval,
    /// The spark. Its bound includes what the coherence and the nullspace constants prove.
    pub spark: spark_ip::Answer,
    /// The nullspace constant of the order that was asked for.
    pub nullspace_constant: Option<Interval>,
    /// The restricted isometry constant of that order.
    pub isometry_constant: Option<Interval>,
    /// Every x with at most this many nonzeros is the unique sparsest solution for its right-hand side.
    pub unique_up_to: usize,
    /// Basis pursuit finds every x with at most this many nonzeros.
    pub basis_pursuit_up_to: usize,
    /// Some x with this many nonzeros is not the only solution of least ℓ1 norm.
    pub basis_pursuit_fails_at: Option<usize>,
    /// The verdict on the x that was given.
    pub source_condition: Option<SourceCondition>,
}
