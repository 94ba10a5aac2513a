//! The heuristics, by name.

use bnc_engine::{Component, Kind};
use primal_heuristics::{BASIS_PURSUIT, MATCHING_PURSUIT};

use crate::LassoSolver;

/// A heuristic for [`System::approximate`](crate::System::approximate).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// Orthogonal matching pursuit.
    MatchingPursuit,
    /// Compressive sampling matching pursuit.
    Cosamp,
    /// Subspace pursuit.
    SubspacePursuit,
    /// Normalised iterative hard thresholding.
    HardThresholding,
    /// The least l1 norm with `Ax = b`, or under noise its denoising form.
    BasisPursuit,
    /// l1 minimisation, repeated with weights from the last solution.
    ReweightedL1,
    /// The LASSO, or with a ridge the elastic net, over a range of penalties.
    Lasso(LassoSolver),
    /// Iteratively reweighted least squares.
    Irls,
    /// The smoothed l0 method.
    SmoothedL0,
}

impl Method {
    /// Every method.
    pub const ALL: &'static [Self] = &[
        Self::MatchingPursuit,
        Self::Cosamp,
        Self::SubspacePursuit,
        Self::HardThresholding,
        Self::BasisPursuit,
        Self::ReweightedL1,
        Self::Lasso(LassoSolver::Homotopy),
        Self::Lasso(LassoSolver::CoordinateDescent),
        Self::Lasso(LassoSolver::Fista),
        Self::Lasso(LassoSolver::Admm),
        Self::Irls,
        Self::SmoothedL0,
    ];

    /// The method's name and description, and its schedule inside an exact search.
    pub fn component(self) -> Component {
        let (name, description) = match self {
            Self::MatchingPursuit => return MATCHING_PURSUIT,
            Self::BasisPursuit => return BASIS_PURSUIT,
            Self::Cosamp => ("cosamp", "CoSaMP: tries 2k new columns at a time and keeps the best k"),
            Self::SubspacePursuit => ("subspace-pursuit", "Tries k new columns at a time, keeps the best k and refits"),
            Self::HardThresholding => ("hard-thresholding", "Gradient steps that keep the k largest entries"),
            Self::ReweightedL1 => ("reweighted-l1", "Least l1 norm, repeated with weights from the last solution"),
            Self::Lasso(LassoSolver::Homotopy) => ("lasso-homotopy", "LASSO or elastic net, along its exact path"),
            Self::Lasso(LassoSolver::CoordinateDescent) => {
                ("lasso-descent", "LASSO or elastic net by coordinate descent")
            }
            Self::Lasso(LassoSolver::Fista) => ("lasso-fista", "LASSO or elastic net by accelerated proximal gradient"),
            Self::Lasso(LassoSolver::Admm) => ("lasso-admm", "LASSO or elastic net by alternating directions"),
            Self::Irls => ("irls", "Iteratively reweighted least squares"),
            Self::SmoothedL0 => ("smoothed-l0", "Projected descent on an ever sharper smooth count of nonzeros"),
        };
        Component::new(name, Kind::Heuristic, description)
            .priority(30)
            .frequency(0)
            .before_relaxation()
            .on_by_default(false)
    }
}
