//! The solver's builder: it chooses between value classes and the methods for a smallest circuit through b.

use std::ops::Deref;
use std::path::PathBuf;

use bnc_engine::{Plugins, Run, Status};
use matroid::{Float, Oracle, Vectors};
use problem_data::{AsMatrix, Matrix};
use spark_ip::{Arithmetic, Error, Spark};

use crate::classes::{self, VALUE_CLASSES};
use crate::pursuit::first_solution;

/// Up to this share of nonzeros, rows are short enough for value classes to give the better bound.
const SPARSE_DENSITY: f64 = 0.12;
/// Above this share they give next to none.
const DENSE_DENSITY: f64 = 0.35;
/// In between, pigeonhole blocks are used if they are predicted to take less than this.
const QUICK_SECONDS: f64 = 0.05;

/// How the lower bound is proven.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// Chosen from the matrix's density and the predicted time, among those that the settings leave switched on.
    #[default]
    Auto,
    /// Branch-and-cut with value classes, for sparse matrices.
    Classes,
    /// Circuit growth from b.
    Growth,
    /// Pigeonhole blocks, for dense matrices.
    Pigeonhole,
    /// Branch-and-cut with covering and cycle inequalities alone.
    Lp,
}

impl Method {
    /// The name after `--method`.
    pub fn name(self) -> &'static str {
        if self == Self::Classes { "classes" } else { self.for_circuits().name() }
    }

    fn for_circuits(self) -> spark_ip::Method {
        match self {
            Self::Auto | Self::Classes => spark_ip::Method::Auto,
            Self::Growth => spark_ip::Method::Growth,
            Self::Pigeonhole => spark_ip::Method::Pigeonhole,
            Self::Lp => spark_ip::Method::Lp,
        }
    }
}

/// The sparsest solution found. It dereferences to the [smallest circuit through b](spark_ip::Answer), which has the
/// status, bound, support and values.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Answer {
    circuit: spark_ip::Answer,
    /// Whether the solution is the only sparsest one, if that is proven either way.
    pub unique: Option<bool>,
    /// The method of the proof, or `None` if presolve left nothing to search.
    pub method: Option<Method>,
}

impl Deref for Answer {
    type Target = spark_ip::Answer;

    fn deref(&self) -> &spark_ip::Answer {
        &self.circuit
    }
}

/// The search for the x with Ax = b and the fewest nonzeros: set it up, then call [`solve`](Self::solve).
///
/// Limits, threads and component switches belong to the [`Run`].
#[must_use]
pub struct Recovery<'a> {
    matrix: &'a dyn AsMatrix,
    target: &'a dyn AsMatrix,
    arithmetic: Arithmetic,
    tolerance: Option<f64>,
    method: Method,
    start: Option<Vec<usize>>,
    most_supports: Option<usize>,
    decides_uniqueness: bool,
    certificate: Option<PathBuf>,
    known_solution: Option<Vec<usize>>,
    plugins: Plugins<'a>,
}

impl<'a> Recovery<'a> {
    /// `matrix` is a [`Matrix`] or one from sprs or faer; `target` is b, as one column or a slice.
    pub fn new(matrix: &'a impl AsMatrix, target: &'a impl AsMatrix) -> Self {
        Self {
            matrix,
            target,
            arithmetic: Arithmetic::Auto,
            tolerance: None,
            method: Method::Auto,
            start: None,
            most_supports: None,
            decides_uniqueness: false,
            certificate: None,
            known_solution: None,
            plugins: Plugins::new(),
        }
    }

    /// Chooses the arithmetic.
    pub fn arithmetic(self, arithmetic: Arithmetic) -> Self {
        Self { arithmetic, ..self }
    }

    /// Computes in floating point with this relative tolerance, between 0 and 1. The default is 1e-9.
    pub fn tolerance(self, tolerance: f64) -> Self {
        Self { tolerance: Some(tolerance), ..self }
    }

    /// Forces a method.
    pub fn method(self, method: Method) -> Self {
        Self { method, ..self }
    }

    /// Starts from the solution within these columns, in place of the first heuristics.
    pub fn start(self, support: impl Into<Vec<usize>>) -> Self {
        Self { start: Some(support.into()), ..self }
    }

    /// Lists every optimal support, up to `most` of them.
    pub fn all(self, most: usize) -> Self {
        Self { most_supports: Some(most), ..self }
    }

    /// Searches on until [`Answer::unique`] is decided.
    pub fn unique(self) -> Self {
        Self { decides_uniqueness: true, ..self }
    }

    /// Writes a proof of the answer to this file, in a second pass once the answer is proven. Needs exact arithmetic.
    pub fn certificate(self, path: impl Into<PathBuf>) -> Self {
        Self { certificate: Some(path.into()), ..self }
    }

    /// Audits the search against an optimal support: a step that loses it is an error that names the component.
    pub fn known_solution(self, support: impl Into<Vec<usize>>) -> Self {
        Self { known_solution: Some(support.into()), ..self }
    }

    /// Adds plugins for which variable j says whether x_j is nonzero; see [`Spark::plugins`]. With value classes,
    /// further variables follow those of the columns.
    pub fn plugins<'b: 'a>(mut self, plugins: &Plugins<'b>) -> Self {
        self.plugins.extend(plugins);
        self
    }

    /// Solves the problem. At a limit, the answer holds the best solution so far and a valid bound.
    pub fn solve(&self, run: &Run) -> Result<Answer, Error> {
        let (a, b) = (self.matrix.as_matrix()?, self.target.as_matrix()?);
        let tolerance = self.arithmetic.tolerance_for(self.tolerance, &[&a, &b], self.certificate.is_some());
        let field = Float::new(tolerance.unwrap_or(Float::DEFAULT_TOLERANCE));
        let floats =
            Vectors::float(&a.with_column(&b)?, field, &|| run.should_stop()).ok().filter(|_| b.columns() == 1);
        let start = self.start.clone().or_else(|| first_solution(floats.as_ref()?, run));
        let uses_classes = self.uses_classes(&a, start.as_deref(), tolerance.is_none(), run)?;
        let own_certificate = self.certificate.as_ref().filter(|_| uses_classes && tolerance.is_none());
        own_certificate.map(|path| certificate::check_writable(path)).transpose()?;

        let has_searched = std::cell::Cell::new(false);
        let mut spark = Spark::new(&*a).target(&*b).method(self.method.for_circuits()).start(start.unwrap_or_default());
        spark = spark.arithmetic(if own_certificate.is_some() { Arithmetic::Exact } else { self.arithmetic });
        spark = spark.plugins(&self.plugins);
        if let Some(tolerance) = self.tolerance {
            spark = spark.tolerance(tolerance);
        }
        if let Some(most) = self.most_supports.or(self.decides_uniqueness.then_some(1)) {
            spark = spark.all(most);
        }
        if let Some(known) = &self.known_solution {
            spark = spark.known_solution(known.clone());
        }
        if let Some(path) = self.certificate.as_ref().filter(|_| own_certificate.is_none()) {
            spark = spark.certificate(path);
        }
        if uses_classes {
            spark = spark.block_method(|problem, brief| {
                has_searched.set(true);
                classes::solve(problem, brief, &self.plugins, run)
            });
        }
        let mut circuit = spark.solve(run)?;

        if let Some(path) = own_certificate.filter(|_| circuit.status.is_proven()) {
            let support = circuit.objective.map(|_| circuit.support.as_slice());
            circuit.certificate_bytes = classes::certify(path, &a, &b, support, run)?;
            if circuit.certificate_bytes.is_none() {
                circuit.status = run.stop_reason().unwrap_or(Status::NodeLimit);
            }
        }
        let method = match circuit.method {
            _ if has_searched.get() => Some(Method::Classes),
            Some(spark_ip::Method::Growth) => Some(Method::Growth),
            Some(spark_ip::Method::Pigeonhole) => Some(Method::Pigeonhole),
            other => other.map(|_| Method::Lp),
        };
        Ok(Answer { unique: self.uniqueness(&circuit, floats.as_ref(), run), method, circuit })
    }

    fn uses_classes(&self, a: &Matrix, start: Option<&[usize]>, is_exact: bool, run: &Run) -> Result<bool, Error> {
        let is_enabled = run.settings().is_enabled(&VALUE_CLASSES);
        if self.method == Method::Classes && !is_enabled {
            return Err(Error::Options("the method classes is asked for, but value-classes is switched off".into()));
        }
        if self.method != Method::Auto || !is_enabled {
            return Ok(self.method == Method::Classes);
        }
        let density = a.nonzeros() as f64 / (a.rows() as f64 * a.columns() as f64);
        let rank = a.rows().min(a.columns());
        let size = start.map_or(rank / 2, <[usize]>::len).saturating_sub(1);
        let is_quick = || pigeonhole::predicted_seconds(rank, a.columns() + 1, size, true, is_exact) < QUICK_SECONDS;
        Ok(density <= SPARSE_DENSITY || (density <= DENSE_DENSITY && !is_quick()))
    }

    /// An optimal support is independent, so it carries one solution. Without a search for ties, x is known to be alone
    /// if it is zero or the columns of A are independent.
    fn uniqueness(&self, circuit: &spark_ip::Answer, floats: Option<&Vectors<Float>>, run: &Run) -> Option<bool> {
        if circuit.objective.is_none() || circuit.objective != circuit.bound {
            return None;
        }
        if circuit.supports.len() > 1 {
            return Some(false);
        }
        if self.most_supports.is_some() || self.decides_uniqueness {
            return (circuit.status == Status::Optimal).then_some(circuit.has_all_supports);
        }
        let floats = floats?;
        let columns: Vec<usize> = (0..floats.columns() - 1).collect();
        let (a, stop) = (self.matrix.as_matrix().ok()?, || run.should_stop());
        let rank = || match circuit.tolerance {
            Some(_) => floats.rank(&columns, &stop),
            None => Vectors::modular(&a, matroid::Prime::first(), &stop)?.rank(&columns, &stop),
        };
        (circuit.support.is_empty() || (columns.len() <= floats.rows() && rank() == Ok(columns.len()))).then_some(true)
    }
}
