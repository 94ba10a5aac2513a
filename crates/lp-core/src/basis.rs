//! A saved basis, for a later warm start.

use std::sync::Arc;

/// Where a column, or the activity of a row, stands in a basis.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum BasisStatus {
    /// Its value follows from the others.
    Basic,
    /// Nonbasic at its lower bound.
    AtLower,
    /// Nonbasic at its upper bound.
    AtUpper,
    /// Nonbasic at zero, having no bounds.
    Free,
}

/// A basis with its pricing weights, from [`Lp::basis`](crate::Lp::basis).
///
/// It recognises rows by their coefficients, so it stays useful after rows are added or removed, and in another
/// [`Lp`](crate::Lp) with the same columns.
#[derive(Clone, Debug, Default)]
pub struct Basis {
    /// By variable: the columns, then the rows.
    pub(crate) status: Vec<BasisStatus>,
    /// The basic variables with their steepest-edge weights.
    pub(crate) weights: Vec<(u32, f32)>,
    pub(crate) row_keys: Arc<Vec<u64>>,
}
