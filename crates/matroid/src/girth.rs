//! The problem that the matroid components of a search work on.

use crate::{Oracle, Stop, Stopped};

/// The search for a smallest circuit of a matroid, or for a smallest one through a *target*.
///
/// The target is the last element and is not counted. All other elements are *columns*, and column j is the search's
/// 0/1 variable j. A *solution* is a set of columns that holds such a circuit.
#[derive(Clone, Copy)]
pub struct Girth<'a> {
    oracle: &'a dyn Oracle,
    target: Option<usize>,
}

impl<'a> Girth<'a> {
    /// Any circuit, or with `has_target` one through the last element.
    pub fn new(oracle: &'a dyn Oracle, has_target: bool) -> Self {
        Self { oracle, target: oracle.elements().checked_sub(1).filter(|_| has_target) }
    }

    /// The matroid.
    pub fn oracle(&self) -> &'a dyn Oracle {
        self.oracle
    }

    /// The element that the circuit must hold.
    pub fn target(&self) -> Option<usize> {
        self.target
    }

    /// The number of columns.
    pub fn columns(&self) -> usize {
        self.target.unwrap_or_else(|| self.oracle.elements())
    }

    /// A minimal solution among these columns, ascending, that prefers the earlier ones.
    pub fn solution_within(&self, order: &[usize], stop: Stop) -> Result<Option<Vec<usize>>, Stopped> {
        self.oracle.circuit(order, self.target, stop)
    }

    /// The target, followed by these columns.
    pub fn target_first(&self, columns: impl IntoIterator<Item = usize>) -> Vec<usize> {
        self.target.into_iter().chain(columns).collect()
    }

    /// The columns by descending weight, and in ascending order among equals.
    pub fn heaviest_first(&self, weights: &[f64]) -> Vec<usize> {
        let mut order: Vec<usize> = (0..self.columns()).collect();
        order.sort_by(|&a, &b| (weights[b] + 0.0).total_cmp(&(weights[a] + 0.0)));
        order
    }

    /// The solution that a fundamental circuit gives, unless it misses the target.
    pub fn solution_of(&self, element: usize, expansion: &[usize]) -> Option<Vec<usize>> {
        let circuit = expansion.iter().copied().chain([element]);
        let columns: Vec<usize> = circuit.filter(|&each| Some(each) != self.target).collect();
        (self.target.is_none() || columns.len() == expansion.len()).then_some(columns)
    }
}

impl std::fmt::Debug for Girth<'_> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_struct("Girth").field("columns", &self.columns()).field("target", &self.target).finish()
    }
}
