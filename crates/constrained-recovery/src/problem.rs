//! The problem and its options.

use bnc_engine::{Run, Status};
use problem_data::{Matrix, Restrictions};
use switched_system::Solver;

use crate::formulation::{Layout, Radius, formulate};
use crate::{Answer, DEFAULT_TOLERANCE, Error, Norm};

/// Finds the lightest support on which `Ax = b` can be met, exactly or [within](Self::within) an error.
#[derive(Clone, Debug)]
pub struct ConstrainedRecovery<'a> {
    pub(crate) a: &'a Matrix,
    pub(crate) b: &'a Matrix,
    pub(crate) norm: Norm,
    pub(crate) delta: f64,
    pub(crate) restrictions: Restrictions,
    pub(crate) analysis: Option<&'a Matrix>,
    /// The caller's choice of arithmetic, if there is one.
    tolerance: Option<Option<f64>>,
    most_solutions: usize,
}

impl<'a> ConstrainedRecovery<'a> {
    /// An exact fit without side conditions. `b` has one column.
    pub fn new(a: &'a Matrix, b: &'a Matrix) -> Self {
        let restrictions = Restrictions::new();
        Self {
            a,
            b,
            norm: Norm::Infinity,
            delta: 0.0,
            restrictions,
            analysis: None,
            tolerance: None,
            most_solutions: 1,
        }
    }

    /// Allows a residual of up to `delta` in this norm.
    pub fn within(self, norm: Norm, delta: f64) -> Self {
        Self { norm, delta, ..self }
    }

    /// Sets bounds, forced columns, weights and groups.
    pub fn restrictions(self, restrictions: Restrictions) -> Self {
        Self { restrictions, ..self }
    }

    /// Counts the nonzeros of `operator * x` in place of those of `x`. Bounds still hold for `x`, while weights, groups
    /// and forced indices refer to the operator's rows.
    pub fn analysis(self, operator: &'a Matrix) -> Self {
        Self { analysis: Some(operator), ..self }
    }

    /// Chooses floating point with this relative tolerance, or exact arithmetic for `None`. By default an exact fit to
    /// [exact](Matrix::is_exact) data is exact, and anything else has the [`DEFAULT_TOLERANCE`].
    pub fn tolerance(self, tolerance: Option<f64>) -> Self {
        Self { tolerance: Some(tolerance), ..self }
    }

    /// Collects up to `most` optimal supports. If an optimal search returns fewer, there are no others.
    pub fn all(self, most: usize) -> Self {
        Self { most_solutions: most, ..self }
    }

    /// Runs the search.
    pub fn solve(&self, run: &Run) -> Result<Answer, Error> {
        self.validate()?;
        let (layout, tolerance) = (Layout::new(self)?, self.chosen_tolerance());
        let Some(system) = formulate(self, &layout, Radius::Given, run)? else {
            return Ok(Answer::new(run.stop_reason().unwrap_or(Status::Unproven), layout.required_weight(), tolerance));
        };
        let solver = Solver::new(&system).tolerance(tolerance).offset(layout.required_weight());
        let mut found = solver.all(self.most_solutions).solve(run)?;

        // The search ends at any point within the error, often on its edge. The best fit on the support is more useful.
        let radius = (self.norm != Norm::Two).then_some(self.a.columns());
        if let (Some(_), Some(_), true) = (found.objective, tolerance, self.delta > 0.0)
            && let Some(refit) = formulate(self, &layout, Radius::Variable, run)?
            && let Some(point) = Solver::new(&refit).tolerance(tolerance).minimize(&found.switches, radius, run)
        {
            found.point = point;
        }
        Ok(Answer::new(found.status, found.bound, tolerance).with_solution(self, &layout, found))
    }

    fn chosen_tolerance(&self) -> Option<f64> {
        let is_exact = || self.delta == 0.0 && [self.a, self.b].into_iter().chain(self.analysis).all(Matrix::is_exact);
        self.tolerance.unwrap_or_else(|| (!is_exact()).then_some(DEFAULT_TOLERANCE))
    }

    fn validate(&self) -> Result<(), Error> {
        let (rows, columns) = (self.a.rows(), self.a.columns());
        if (self.b.rows(), self.b.columns()) != (rows, 1) {
            let shape = format!("{} x {}", self.b.rows(), self.b.columns());
            return Err(Error::Input(format!("the matrix has {rows} rows, but the right-hand side is {shape}")));
        }
        if let Some(width) = self.analysis.map(Matrix::columns).filter(|&width| width != columns) {
            return Err(Error::Input(format!(
                "the matrix has {columns} columns, but the analysis operator has {width}"
            )));
        }
        if !(self.delta >= 0.0 && self.delta.is_finite()) {
            return Err(Error::Input("delta must be finite and not negative".into()));
        }
        Ok(())
    }
}
