//! The methods as sources of incumbents for the exact search for a sparsest solution.

use bnc_engine::Component;
use matroid::{Float, Vectors};
use problem_data::Matrix;

use crate::{Goal, Method, Stop, System};

/// The components of [`Method::further`].
pub fn components() -> Vec<Component> {
    Method::further().map(Method::component).collect()
}

impl Method {
    /// The methods beyond the two pursuits of primal-heuristics.
    pub fn further() -> impl Iterator<Item = Self> {
        Self::ALL.iter().copied().filter(|method| !matches!(method, Self::MatchingPursuit | Self::BasisPursuit))
    }

    /// A support for `Ax = b`, where `system` is (A, b). The caller confirms it in its own arithmetic.
    /// `None` if the method finds none, or cannot run on this system.
    pub fn propose(self, system: &Vectors<Float>, stop: Stop) -> Option<Vec<usize>> {
        let target = system.columns().checked_sub(1)?;
        let entries = (0..target).flat_map(|j| system.column(j).iter().map(move |&(i, value)| (i, j, value)));
        let matrix = Matrix::from_triplets(system.rows(), target, entries).ok()?;
        let fit = System::new(&matrix, &system.dense_column(target)).ok()?.approximate(self, Goal::Within(0.0), stop);
        Some(fit.ok()??.support)
    }
}
