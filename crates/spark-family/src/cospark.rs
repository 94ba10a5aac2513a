//! The cospark, as the spark of a matrix whose nullspace is the range.

use std::path::PathBuf;

use bnc_engine::{Run, Status};
use dashu::base::Abs;
use dashu::rational::RBig;
use matroid::Stop;
use problem_data::{AsMatrix, Matrix};
use spark_ip::Error;

use crate::algebra::{Algebra, Halt, Options, Vector, double, option_setters, stop_status, unless_stopped, with_grace};

/// The search for the fewest nonzeros of Ax with x ≠ 0: set it up, then call [`solve`](Self::solve).
#[must_use]
pub struct Cospark<'a> {
    matrix: &'a dyn AsMatrix,
    options: Options,
    most_supports: Option<usize>,
    certificate: Option<PathBuf>,
}

/// The sparsest Ax found, and what is proven about it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct CosparkAnswer {
    /// The status, bounds and effort. Supports are rows of A, and the values are those of Ax. Dependent columns give
    /// the cospark 0 and an empty support.
    pub image: spark_ip::Answer,
    /// The x, with all its entries. It is empty without a solution, and if a limit left no time to compute it.
    pub x: Vec<f64>,
    /// The x in fractions, in exact arithmetic.
    pub exact_x: Option<Vec<RBig>>,
}

impl<'a> Cospark<'a> {
    /// The cospark of a [`Matrix`], or of one from sprs or faer.
    pub fn new(matrix: &'a impl AsMatrix) -> Self {
        Self { matrix, options: Options::default(), most_supports: None, certificate: None }
    }

    option_setters!();

    /// Lists every optimal support, up to `most` of them.
    pub fn all(self, most: usize) -> Self {
        Self { most_supports: Some(most), ..self }
    }

    /// Writes a proof of the answer to this file, once the answer is proven. Needs exact arithmetic.
    pub fn certificate(self, path: impl Into<PathBuf>) -> Self {
        Self { certificate: Some(path.into()), ..self }
    }

    /// Solves the problem. At a limit, the answer holds the best solution so far and a valid bound.
    pub fn solve(&self, run: &Run) -> Result<CosparkAnswer, Error> {
        let matrix = self.matrix.as_matrix()?;
        let algebra = Algebra::new(self.options, &matrix, self.certificate.is_some())?;
        let mut image = unless_stopped(self.search(&matrix, &algebra, run))?
            .unwrap_or_else(|| spark_ip::Answer::new(stop_status(run), Some(0)));
        let x = unless_stopped(preimage(&matrix, &image, &algebra, &with_grace(run)))?.flatten();
        (image.tolerance, image.closest_call) = (algebra.tolerance, algebra.note_call(image.closest_call));
        let x = x.map(|x| {
            let mut dense = vec![RBig::ZERO; matrix.columns()];
            x.into_iter().for_each(|(j, value)| dense[j] = value);
            dense
        });
        let values = x.iter().flatten().map(double).collect();
        Ok(CosparkAnswer { image, x: values, exact_x: x.filter(|_| algebra.tolerance.is_none()) })
    }

    fn search(&self, matrix: &Matrix, algebra: &Algebra, run: &Run) -> Result<spark_ip::Answer, Halt> {
        let stop = || run.should_stop();
        let tableau = algebra.tableau(&matrix.transposed(), &stop)?;
        if tableau.basis.len() < matrix.columns() {
            return Ok(self.zero(matrix)?);
        }
        let parity_check = algebra.matrix(&tableau.null_vectors(), matrix.rows(), &stop)?;
        let mut spark = algebra.spark(&parity_check);
        if let Some(most) = self.most_supports {
            spark = spark.all(most);
        }
        if let Some(path) = &self.certificate {
            spark = spark.certificate(path).as_cospark_of(matrix);
        }
        Ok(spark.solve(run)?)
    }

    /// The answer for dependent columns.
    fn zero(&self, matrix: &Matrix) -> Result<spark_ip::Answer, Error> {
        let mut answer = spark_ip::Answer::new(Status::Optimal, Some(0));
        (answer.objective, answer.supports, answer.has_all_supports) = (Some(0), vec![Vec::new()], true);
        if let Some(path) = &self.certificate {
            let claim = certificate::Claim::optimum(&[], certificate::Method::Exhaustive);
            let writer = certificate::Writer::create(path, &certificate::Input::cospark(matrix), &claim)?;
            answer.certificate_bytes = Some(writer.finish()?);
        }
        Ok(answer)
    }
}

/// The x that gives the answer's Ax: a null vector of the rows outside the support, scaled to fit.
fn preimage(matrix: &Matrix, image: &spark_ip::Answer, algebra: &Algebra, stop: Stop) -> Result<Option<Vector>, Halt> {
    if image.objective.is_none() {
        return Ok(None);
    }
    let zero_rows: Vec<usize> = (0..matrix.rows()).filter(|i| image.support.binary_search(i).is_err()).collect();
    let mut tableau = algebra.tableau(&matrix.select_rows(&zero_rows), stop)?;
    tableau.expansions.truncate(1);
    let Some(x) = tableau.null_vectors().pop() else { return Ok(None) };
    if image.support.is_empty() {
        return Ok(Some(algebra.normalised(&x)));
    }
    let largest = algebra.solution(image).into_iter().flatten().max_by_key(|term| term.1.clone().abs());
    let Some((row, wanted)) = largest else { return Ok(None) };
    let reached = algebra.dot(&algebra.rows(&matrix.select_rows(&[row]), stop)?[0], &x);
    Ok((!reached.is_zero()).then(|| x.into_iter().map(|(j, value)| (j, value * &wanted / &reached)).collect()))
}
