//! What a certificate asserts.

use std::fmt;

use problem_data::Matrix;

use crate::statement::{Vector, exact_columns};

/// How a certificate shows that no smaller support exists.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// The section is empty, and the checker tries every smaller support. This suits optima of up to 2 and tiny inputs.
    Exhaustive,
    /// A tree of circuit growth, with the symmetries it used.
    Growth,
    /// Pigeonhole blocks.
    Blocks,
    /// A branch-and-cut tree with the multipliers of its LP bounds.
    LpTree,
    /// Brouwer-Zimmermann enumeration of a binary code.
    InformationSets,
}

impl Method {
    /// A method's place in this list is its code in the file.
    pub(crate) const ALL: [Self; 5] =
        [Self::Exhaustive, Self::Growth, Self::Blocks, Self::LpTree, Self::InformationSets];
}

impl fmt::Display for Method {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::Exhaustive => "exhaustive",
            Self::Growth => "growth",
            Self::Blocks => "blocks",
            Self::LpTree => "lp-tree",
            Self::InformationSets => "information-sets",
        })
    }
}

/// The answer that a certificate sets out to prove.
#[derive(Clone, Debug)]
pub struct Claim {
    /// The optimal support, ascending, and the method of the lower bound. `None` claims infeasibility.
    pub(crate) optimum: Option<(Vec<usize>, Method)>,
    pub(crate) parity_checks: Vec<Vector>,
}

impl Claim {
    /// `support` (0-based, in any order) is a solution, and the section that follows shows that none is smaller.
    pub fn optimum(support: &[usize], method: Method) -> Self {
        let mut support = support.to_vec();
        support.sort_unstable();
        support.dedup();
        Self { optimum: Some((support, method)), parity_checks: Vec::new() }
    }

    /// There is no solution: the columns are independent, the code has no nonzero word, or `b` is outside the range.
    /// No section follows.
    pub fn infeasible() -> Self {
        Self { optimum: None, parity_checks: Vec::new() }
    }

    /// Gives the matrix `H` whose spark the section bounds, for a cospark (`HA = 0`) or a generator matrix (`HAᵀ = 0`
    /// over GF(2)). Every `Ax`, or every code word, is a null vector of `H`, so it is no sparser than that spark.
    #[must_use]
    pub fn with_parity_check(mut self, parity_check: &Matrix) -> Self {
        self.parity_checks = exact_columns(&parity_check.transposed());
        self
    }

    /// The lower bound that the section must prove.
    pub(crate) fn bound(&self) -> usize {
        self.optimum.as_ref().map_or(0, |(support, _)| support.len())
    }
}
