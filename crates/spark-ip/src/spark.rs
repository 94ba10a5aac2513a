//! The solver's builder, and its steps from the input to the answer.

use std::borrow::Cow;
use std::path::PathBuf;

use bnc_engine::{Outcome, Plugins, Run, Search, Status};
use matroid::{Exact, Float, Girth, Oracle, Stopped, Vectors};
use problem_data::{AsMatrix, Matrix};

use crate::blocks::BlockSolver;
use crate::presolve::{self, PRESOLVE, Presolved};
use crate::{Answer, Arithmetic, Brief, Columns, Error, Formulation, Method, Problem, certify, values};

type Extension<'a> = Box<dyn for<'search> Fn(&mut Search<'search>, &Problem<'search, 'a>) + 'a>;
type BlockMethod<'a> = Box<dyn Fn(&Problem<'_, 'a>, &Brief) -> Result<Option<Outcome>, Error> + 'a>;

#[derive(Clone, Copy)]
enum Source<'a> {
    Matrix(&'a dyn AsMatrix),
    Matroid(&'a dyn Oracle),
}

/// The search for a smallest circuit: set it up, then call [`solve`](Self::solve).
///
/// Limits, threads and component switches belong to the [`Run`].
#[must_use]
pub struct Spark<'a> {
    source: Source<'a>,
    target: Option<&'a dyn AsMatrix>,
    arithmetic: Arithmetic,
    tolerance: Option<f64>,
    certificate: Option<PathBuf>,
    cospark_of: Option<&'a Matrix>,
    start: Vec<usize>,
    pub(crate) method: Method,
    pub(crate) formulation: Formulation,
    pub(crate) below: usize,
    pub(crate) at_least: usize,
    pub(crate) most_supports: Option<usize>,
    pub(crate) known_solution: Option<Vec<usize>>,
    pub(crate) plugins: Plugins<'a>,
    pub(crate) extensions: Vec<Extension<'a>>,
    pub(crate) block_method: Option<BlockMethod<'a>>,
}

/// Ends a solve early.
pub(crate) enum Halt {
    Stopped,
    Failed(Error),
}

impl From<Stopped> for Halt {
    fn from(_: Stopped) -> Self {
        Self::Stopped
    }
}

impl<E: Into<Error>> From<E> for Halt {
    fn from(error: E) -> Self {
        Self::Failed(error.into())
    }
}

impl<'a> Spark<'a> {
    /// The fewest dependent columns of a matrix: a [`Matrix`], or one from sprs or faer.
    pub fn new(matrix: &'a impl AsMatrix) -> Self {
        Self::of(Source::Matrix(matrix))
    }

    /// The girth of any matroid, by branch-and-cut. [`matroid::Independence`] makes an oracle from a function.
    pub fn of_matroid(oracle: &'a dyn Oracle) -> Self {
        Self::of(Source::Matroid(oracle))
    }

    fn of(source: Source<'a>) -> Self {
        Self {
            source,
            target: None,
            arithmetic: Arithmetic::Auto,
            tolerance: None,
            certificate: None,
            cospark_of: None,
            start: Vec::new(),
            method: Method::Auto,
            formulation: Formulation::Ip,
            below: usize::MAX,
            at_least: 0,
            most_supports: None,
            known_solution: None,
            plugins: Plugins::new(),
            extensions: Vec::new(),
            block_method: None,
        }
    }

    /// Seeks the fewest columns that span the vector b instead: the sparsest solution of Ax = b.
    pub fn target(self, target: &'a impl AsMatrix) -> Self {
        Self { target: Some(target), ..self }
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

    /// Chooses the model of [`Method::Lp`]. Any but the default implies that method, and needs a matrix and no target.
    pub fn formulation(self, formulation: Formulation) -> Self {
        Self { formulation, ..self }
    }

    /// Starts from the circuit within these columns. They are ignored if they hold none.
    pub fn start(self, support: impl Into<Vec<usize>>) -> Self {
        Self { start: support.into(), ..self }
    }

    /// Seeks only solutions with fewer than `size` columns. If there is none, the status is infeasible.
    pub fn below(self, size: usize) -> Self {
        Self { below: size, ..self }
    }

    /// Takes it as proven that every solution has at least `size` columns.
    pub fn at_least(self, size: usize) -> Self {
        Self { at_least: size, ..self }
    }

    /// Lists every optimal support, up to `most` of them.
    pub fn all(self, most: usize) -> Self {
        Self { most_supports: Some(most), ..self }
    }

    /// Writes a proof of the answer to this file, in a second pass once the answer is proven. Needs exact arithmetic.
    pub fn certificate(self, path: impl Into<PathBuf>) -> Self {
        Self { certificate: Some(path.into()), ..self }
    }

    /// Makes the certificate a proof of the cospark of `generator`, whose range must be this matrix's nullspace.
    pub fn as_cospark_of(self, generator: &'a Matrix) -> Self {
        Self { cospark_of: Some(generator), ..self }
    }

    /// Audits the search against a smallest circuit: a cut, fixing or pruning that loses it is an error that names the
    /// component. See [`Search::known_solution`].
    pub fn known_solution(self, support: impl Into<Vec<usize>>) -> Self {
        Self { known_solution: Some(support.into()), ..self }
    }

    /// Adds plugins for which variable j is column j of the input. So that this holds, presolve is left out; and a
    /// separator or branching rule among them makes [`Method::Lp`] the automatic choice, since no other calls it.
    ///
    /// Plugins may discard supports that are not circuits, but must keep the smallest circuits.
    pub fn plugins<'b: 'a>(mut self, plugins: &Plugins<'b>) -> Self {
        self.plugins.extend(plugins);
        self
    }

    /// Calls `extension` on each search before it starts, to add plugins that work on the presolved [`Problem`].
    pub fn extend(mut self, extension: impl for<'s> Fn(&mut Search<'s>, &Problem<'s, 'a>) + 'a) -> Self {
        self.extensions.push(Box::new(extension));
        self
    }

    /// Offers each block to a search of the caller's own, which returns `None` to leave it to the usual methods. The
    /// first variables of its outcome must be the problem's, and its solutions must be confirmed.
    pub fn block_method(
        self,
        method: impl Fn(&Problem<'_, 'a>, &Brief) -> Result<Option<Outcome>, Error> + 'a,
    ) -> Self {
        Self { block_method: Some(Box::new(method)), ..self }
    }

    /// Solves the problem. At a limit, the answer holds the best solution so far and a valid bound.
    pub fn solve(&self, run: &Run) -> Result<Answer, Error> {
        self.validate()?;
        let mut answer = Answer::new(Status::Unproven, Some(self.at_least.max(usize::from(self.target.is_none()))));
        let steps = match self.source {
            Source::Matrix(matrix) => self.solve_matrix(matrix.as_matrix()?, run, &mut answer),
            Source::Matroid(oracle) => self.search(oracle, None, run).map(|found| answer = found),
        };
        match steps {
            Ok(()) => {}
            Err(Halt::Stopped) => answer.status = run.stop_reason().unwrap_or(Status::NodeLimit),
            Err(Halt::Failed(error)) => return Err(error),
        }
        Ok(answer)
    }

    fn solve_matrix(&self, matrix: Cow<Matrix>, run: &Run, answer: &mut Answer) -> Result<(), Halt> {
        let target = self.target.map(|target| target.as_matrix()).transpose()?;
        if let Some(target) = target.as_ref().filter(|target| target.columns() != 1) {
            return Err(Error::Options(format!("the target must be one column, not {}", target.columns())).into());
        }
        let joined = target.as_ref().map(|target| matrix.with_column(target)).transpose()?;
        let input = joined.as_ref().unwrap_or(&matrix);
        let tolerance = self.arithmetic.tolerance_for(self.tolerance, &[input], self.certificate.is_some());
        answer.tolerance = tolerance;

        let stop = || run.should_stop();
        let columns = match tolerance {
            Some(tolerance) => Columns::Float(Vectors::float(input, Float::new(tolerance), &stop)?),
            None => Columns::Exact(Exact::new(input, &stop)?),
        };
        *answer = Answer { tolerance, ..self.search(columns.oracle(), Some((&columns, input)), run)? };
        values::complete(answer, &columns, input, target.is_some(), run);

        if let Some(path) = self.certificate.as_ref().filter(|_| answer.status.is_proven()) {
            let (target, cospark_of, method) = (target.as_deref(), self.cospark_of, self.method);
            let subject = certify::Subject { matrix: &matrix, target, columns: &columns, cospark_of, method };
            answer.certificate_bytes = Some(certify::write(path, &subject, answer, run)?);
        }
        Ok(())
    }

    fn search(&self, oracle: &dyn Oracle, data: Option<(&Columns, &Matrix)>, run: &Run) -> Result<Answer, Halt> {
        let girth = Girth::new(oracle, self.target.is_some());
        let given = self.start.iter().chain(self.known_solution.iter().flatten());
        if let Some(column) = given.copied().find(|&column| column >= girth.columns()) {
            return Err(Error::Options(format!("there is no column {column}: there are {}", girth.columns())).into());
        }
        let presolved = self.presolve(girth, data.map(|data| data.0), run)?;
        Ok(BlockSolver { spark: self, run, girth, data }.solve(presolved)?)
    }

    fn presolve(&self, girth: Girth, columns: Option<&Columns>, run: &Run) -> Result<Presolved, Stopped> {
        let stop = || run.should_stop();
        if !run.settings().is_enabled(&PRESOLVE) || !self.plugins.components().is_empty() {
            return presolve::one_block(girth, &self.start, &stop);
        }
        run.measure(&PRESOLVE, |effect| {
            let presolved = match columns {
                Some(columns) => presolve::matrix(columns, girth, self.most_supports.is_some(), &self.start, &stop)?,
                None => presolve::matroid(girth, &self.start, &stop)?,
            };
            let left: usize = presolved.blocks.iter().map(|block| block.columns.len()).sum();
            effect.fixings = (girth.columns() - left) as u64;
            Ok(presolved)
        })
    }

    fn validate(&self) -> Result<(), Error> {
        let is_matroid = matches!(self.source, Source::Matroid(_));
        let is_float = self.arithmetic == Arithmetic::Float || self.tolerance.is_some();
        let is_kernel = matches!(self.method, Method::Growth | Method::Pigeonhole);
        let has_values = self.formulation != Formulation::Ip;
        let faults = [
            (self.tolerance.is_some_and(|t| !(t > 0.0 && t < 1.0)), "the tolerance must lie strictly between 0 and 1"),
            (self.tolerance.is_some() && self.arithmetic == Arithmetic::Exact, "exact arithmetic takes no tolerance"),
            (self.most_supports == Some(0), "the number of solutions to list must be at least 1"),
            (has_values && is_kernel, "the mip and compact models are solved by the lp method only"),
            (has_values && self.target.is_some(), "the mip and compact models cannot have a target"),
            (
                is_matroid && (is_kernel || has_values || self.target.is_some() || self.certificate.is_some()),
                "a target, a certificate, and every method and model but the default need a matrix, not a bare matroid",
            ),
            (self.certificate.is_some() && is_float, "a certificate needs exact arithmetic, with no tolerance"),
            (self.certificate.is_some() && self.below != usize::MAX, "a search below a size cannot be certified"),
        ];
        if let Some((_, message)) = faults.iter().find(|(is_fault, _)| *is_fault) {
            return Err(Error::Options(message.to_string()));
        }
        self.certificate.iter().try_for_each(|path| Ok(certificate::check_writable(path)?))
    }
}
