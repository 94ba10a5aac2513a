//! The choices that a caller can make.

use matroid::Float;
use problem_data::Matrix;

/// How dependence is decided.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Arithmetic {
    /// Exact if every entry is an integer, a fraction or a decimal of at most 12 significant digits, or if a
    /// certificate is wanted. Floating point otherwise, and whenever a tolerance is given.
    #[default]
    Auto,
    /// Over the rationals. A decimal means that decimal.
    Exact,
    /// In floating point, with a relative tolerance on equilibrated data.
    Float,
}

impl Arithmetic {
    /// The tolerance to use on this data, given the caller's, or `None` for exact arithmetic.
    pub fn tolerance_for(self, given: Option<f64>, data: &[&Matrix], wants_certificate: bool) -> Option<f64> {
        let is_float = match self {
            Self::Auto => given.is_some() || !(wants_certificate || data.iter().all(|matrix| matrix.is_exact())),
            chosen => chosen == Self::Float,
        };
        is_float.then(|| given.unwrap_or(Float::DEFAULT_TOLERANCE))
    }
}

/// How the lower bound is proven.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// The one with the least predicted time, among those that the settings leave switched on.
    #[default]
    Auto,
    /// Circuit growth, for sparse matrices.
    Growth,
    /// Pigeonhole blocks, for dense matrices.
    Pigeonhole,
    /// Branch-and-cut with the linear relaxation, for any matroid.
    Lp,
}

impl Method {
    /// The name after `--method`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::Growth => "growth",
            Self::Pigeonhole => "pigeonhole",
            Self::Lp => "lp",
        }
    }
}

/// The model that [`Method::Lp`] solves. The 0/1 vector y marks the support.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Formulation {
    /// Spark-IP: y alone, with covering and cycle inequalities.
    #[default]
    Ip,
    /// Spark-MIP: Spark-IP together with the compact model.
    Mip,
    /// The baseline Ax = 0, −y + 2z ≤ x ≤ y, Σz = 1 with z binary, solved with general-purpose components only.
    Compact,
}
