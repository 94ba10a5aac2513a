//! Recovery guarantees.

mod gram;
mod isometry;
mod null_program;
mod nullspace_constant;
mod report;
mod subsets;

use bnc_engine::{Component, Run, Status};
use matroid::{Exact, Float, Oracle, Sparse, Stop, Stopped, Vectors};
use problem_data::{AsMatrix, Matrix};
use spark_ip::Error;

use crate::algebra::{Algebra, Halt, Options, option_setters, stop_status, unless_stopped};
use gram::Gram;
use isometry::{ISOMETRY_CONSTANT, Supports};
use null_program::NullProgram;
use nullspace_constant::{NULLSPACE_CONSTANT, Shares};
use report::PRECISION;
pub use report::{Diagnosis, Interval, SourceCondition};
use subsets::{Goal, maximise};

pub(crate) const COMPONENTS: [Component; 2] = [NULLSPACE_CONSTANT, ISOMETRY_CONSTANT];

type Columns = Vec<Sparse<f64>>;

/// Basis pursuit finds all k-sparse vectors exactly if α_k < 1/2. A guarantee keeps clear of the constants' precision,
/// and a share that is 1/2 but for rounding is a tie.
const GUARANTEED_SHARE: f64 = 0.5 * (1.0 - 4.0 * PRECISION);
const FAILING_SHARE: f64 = 0.5 * (1.0 - 1e-10);

/// The rough nanoseconds that linear programs may take at a time, if nobody asked for the nullspace constant.
const UNASKED_COST: f64 = 3e9;

/// The recovery guarantees of a matrix: set them up, then call [`solve`](Self::solve).
///
/// The rank and the spark follow the chosen arithmetic. Everything else is computed in floating point.
#[must_use]
pub struct Diagnose<'a> {
    matrix: &'a dyn AsMatrix,
    options: Options,
    order: Option<usize>,
    solution: Option<&'a dyn AsMatrix>,
    normalise: bool,
}

impl<'a> Diagnose<'a> {
    /// The diagnosis of a [`Matrix`], or of one from sprs or faer.
    pub fn new(matrix: &'a impl AsMatrix) -> Self {
        Self { matrix, options: Options::default(), order: None, solution: None, normalise: false }
    }

    option_setters!();

    /// Also computes the nullspace constant and the restricted isometry constant of this order, which is at least 1.
    pub fn order(self, order: usize) -> Self {
        Self { order: Some(order), ..self }
    }

    /// Also checks the strong source condition for this x.
    pub fn solution(self, x: &'a impl AsMatrix) -> Self {
        Self { solution: Some(x), ..self }
    }

    /// Scales the columns to length 1 first. That changes the constants and basis pursuit, but not the spark.
    pub fn normalise(self, normalise: bool) -> Self {
        Self { normalise, ..self }
    }

    /// Computes everything in turn, the cheap parts first. After a limit, the rest is given by bounds.
    pub fn solve(&self, run: &Run) -> Result<Diagnosis, Error> {
        let matrix = self.matrix.as_matrix()?;
        let algebra = Algebra::new(self.options, &matrix, false)?;
        let signs = self.signs(matrix.columns())?;
        if self.order.is_some_and(|order| !(1..=matrix.columns()).contains(&order)) {
            return Err(Error::Options(format!("the order k must lie between 1 and the {} columns", matrix.columns())));
        }
        let diagnosis = Diagnosis {
            status: Status::Optimal,
            rank: None,
            coherence: Interval { lower: 0.0, upper: 1.0 },
            spark: spark_ip::Answer::new(Status::Unproven, Some(1)),
            nullspace_constant: None,
            isometry_constant: self.order.map(|_| Interval { lower: 0.0, upper: f64::INFINITY }),
            unique_up_to: 0,
            basis_pursuit_up_to: 0,
            basis_pursuit_fails_at: None,
            source_condition: signs.as_ref().map(|_| SourceCondition::Undecided),
        };
        let shares = Shares::new(matrix.columns(), 1.0);
        let mut steps = Steps { asked: self, matrix: &matrix, algebra: &algebra, run, diagnosis, shares };
        if unless_stopped(steps.take_all(signs.as_deref()))?.is_none() && run.should_stop() {
            steps.diagnosis.status = stop_status(run);
        }
        Ok(steps.conclude())
    }

    fn signs(&self, columns: usize) -> Result<Option<Sparse<f64>>, Error> {
        let Some(x) = self.solution.map(|x| x.as_matrix()).transpose()? else { return Ok(None) };
        if (x.rows(), x.columns()) != (columns, 1) {
            let entries = x.rows() * x.columns();
            return Err(Error::Options(format!(
                "x must be a vector with {columns} entries, one a column, not {entries}"
            )));
        }
        Ok(Some(x.column(0).map(|(j, value)| (j, value.signum())).collect()))
    }
}

/// A diagnosis in progress. It is valid after every step.
struct Steps<'a> {
    asked: &'a Diagnose<'a>,
    matrix: &'a Matrix,
    algebra: &'a Algebra,
    run: &'a Run,
    diagnosis: Diagnosis,
    shares: Shares,
}

impl Steps<'_> {
    fn take_all(&mut self, signs: Option<&[(usize, f64)]>) -> Result<(), Halt> {
        let (run, rows, count) = (self.run, self.matrix.rows(), self.matrix.columns());
        let stop: Stop = &|| run.should_stop();
        let rank = self.rank(self.matrix, stop)?;
        self.diagnosis.rank = Some(rank);
        let columns = self.columns(stop)?;
        if let Some(signs) = signs {
            self.diagnosis.source_condition = Some(self.source_condition(&columns, signs, stop)?);
        }
        let gram = Gram::new(&columns, rows, stop)?;
        self.diagnosis.coherence = gram.coherence(stop);
        self.shares = Shares::new(count, if rank == count { 0.0 } else { self.single_share(&gram.lengths) });

        let mut program = NullProgram::new(&columns, rows, &[], stop)?;
        if rank < count && (self.asked.order.is_some() || program.cost() * count as f64 <= UNASKED_COST) {
            self.shares.solve_singles(&mut program, stop)?;
            self.narrow_basis_pursuit(&program)?;
        }
        if let Some(order) = self.asked.order {
            self.constants(order, &gram, &program, stop)?;
        }
        self.diagnosis.spark = self.algebra.spark(self.matrix).solve(run)?;
        self.note(self.diagnosis.spark.status)
    }

    /// Enters how a search ended. After a limit other than the gap, no more are started.
    fn note(&mut self, status: Status) -> Result<(), Halt> {
        self.diagnosis.status = if status.is_proven() { self.diagnosis.status } else { status };
        match status {
            Status::Unproven | Status::GapLimit => Ok(()),
            _ if status.is_proven() => Ok(()),
            _ => Err(Halt::Stopped),
        }
    }

    fn rank(&self, matrix: &Matrix, stop: Stop) -> Result<usize, Stopped> {
        let all: Vec<usize> = (0..matrix.columns()).collect();
        let Some(tolerance) = self.algebra.tolerance else { return Exact::new(matrix, stop)?.rank(&all, stop) };
        let vectors = Vectors::float(matrix, Float::new(tolerance), stop)?;
        let rank = vectors.rank(&all, stop)?;
        self.algebra.note_call(vectors.field().closest_call());
        Ok(rank)
    }

    fn columns(&self, stop: Stop) -> Result<Columns, Stopped> {
        let column = |j: usize| {
            Stopped::check(stop)?;
            let mut column: Sparse<f64> = self.matrix.column(j).collect();
            let length = if self.asked.normalise { gram::length(&column) } else { 1.0 };
            column.iter_mut().for_each(|entry| entry.1 /= length);
            Ok(column)
        };
        (0..self.matrix.columns()).map(column).collect()
    }

    /// A null vector has l_j |x_j| ≤ μ Σ l_i |x_i| over the other columns, where l are the lengths. That bounds one
    /// column's share, and for equal lengths gives the classical guarantee k < (1 + 1/μ) / 2.
    fn single_share(&self, lengths: &[f64]) -> f64 {
        let (shortest, longest) = lengths.iter().fold((f64::INFINITY, 0.0f64), |(a, b), &l| (a.min(l), b.max(l)));
        let reach = self.diagnosis.coherence.upper * longest;
        if shortest > 0.0 && reach.is_finite() { reach / (reach + shortest) } else { 1.0 }
    }

    fn source_condition(
        &mut self,
        columns: &Columns,
        signs: &[(usize, f64)],
        stop: Stop,
    ) -> Result<SourceCondition, Stopped> {
        let support: Vec<usize> = signs.iter().map(|sign| sign.0).collect();
        if self.rank(&self.matrix.select_columns(&support), stop)? < support.len() {
            return Ok(SourceCondition::DependentSupport);
        }
        // With independent columns, Aᵀw can be any vector.
        if self.diagnosis.rank == Some(columns.len()) {
            return Ok(SourceCondition::Holds(0.0));
        }
        let extreme = NullProgram::new(columns, self.matrix.rows(), &support, stop)?.maximise(signs, stop)?;
        let ratio = |z: Vec<f64>| {
            let inside: f64 = support.iter().map(|&j| z[j].abs()).sum();
            signs.iter().map(|&(j, sign)| sign * z[j]).sum::<f64>() / (1.0 - inside).max(f64::EPSILON)
        };
        Ok(match (extreme.vector.map_or(0.0, ratio), extreme.upper) {
            (_, upper) if upper < 1.0 - PRECISION => SourceCondition::Holds(upper),
            (lower, _) if lower > 1.0 + PRECISION => SourceCondition::Fails(lower),
            (lower, _) if lower >= 1.0 - 2.0 * PRECISION => SourceCondition::Tied,
            _ => {
                self.diagnosis.status = Status::Unproven;
                SourceCondition::Undecided
            }
        })
    }

    /// Decides one order after another whether basis pursuit finds all vectors, as long as that is cheap.
    fn narrow_basis_pursuit(&mut self, program: &NullProgram) -> Result<(), Halt> {
        let goal = Goal::Below(GUARANTEED_SHARE * (1.0 - PRECISION), (UNASKED_COST / program.cost()) as u64 + 1);
        loop {
            let order = self.shares.last_below(GUARANTEED_SHARE) + 1;
            let known = self.shares.of_order(order);
            if known.lower >= GUARANTEED_SHARE || order > self.matrix.columns() {
                return Ok(());
            }
            let (found, _) = maximise(NULLSPACE_CONSTANT, self.shares.measure(order, program), known, goal, self.run)?;
            self.shares.note(order, found);
            if found.upper >= GUARANTEED_SHARE {
                return Ok(());
            }
        }
    }

    fn constants(&mut self, order: usize, gram: &Gram, program: &NullProgram, stop: Stop) -> Result<(), Halt> {
        let (supports, known) = Supports::new(gram, order, stop);
        let (found, status) = match supports {
            Some(supports) => maximise(ISOMETRY_CONSTANT, supports, known, Goal::Maximum, self.run)?,
            None => (known, stop_status(self.run)),
        };
        self.diagnosis.isometry_constant = Some(found);
        self.note(status)?;
        let (measure, known) = (self.shares.measure(order, program), self.shares.of_order(order));
        let (found, status) = maximise(NULLSPACE_CONSTANT, measure, known, Goal::Maximum, self.run)?;
        self.shares.note(order, found);
        self.note(status)
    }

    /// The spark is at least 1 + 1/μ, by Gershgorin's theorem. It also exceeds 2k if α_k < 1/2, since the larger half of
    /// a circuit holds half of its norm. Both are used only where rounding and the tolerance cannot undo them.
    fn spark_bound(&self) -> usize {
        let slack = PRECISION + 100.0 * self.algebra.tolerance.unwrap_or(0.0);
        let coherence = self.diagnosis.coherence.upper + slack;
        let by_coherence = if coherence < 1.0 { (1.0 + 1.0 / coherence).ceil() as usize } else { 1 };
        let by_shares = 2 * self.shares.last_below(GUARANTEED_SHARE - slack) + 1;
        let most = self.diagnosis.spark.objective.or(self.diagnosis.rank.map(|rank| rank + 1));
        by_coherence.max(by_shares).min(most.unwrap_or(1))
    }

    fn conclude(mut self) -> Diagnosis {
        let (columns, bound) = (self.matrix.columns(), self.spark_bound());
        let (diagnosis, spark_size) = (&mut self.diagnosis, |rank: usize| (rank < columns).then_some(rank + 1));
        let spark = &mut diagnosis.spark;
        if diagnosis.rank == Some(columns) {
            (spark.status, spark.bound) = (Status::Infeasible, None);
            self.shares = Shares::new(columns, 0.0);
        }
        spark.bound = spark.bound.map(|own| own.max(bound));
        (spark.tolerance, spark.closest_call) = (self.algebra.tolerance, self.algebra.note_call(spark.closest_call));
        diagnosis.unique_up_to = spark.unique_up_to().unwrap_or(columns);
        // A circuit holds its whole norm.
        let circuit = spark.objective.or(diagnosis.rank.and_then(spark_size));
        if let Some(size) = circuit {
            self.shares.note(size, Interval { lower: 1.0, upper: 1.0 });
        }
        diagnosis.nullspace_constant = self.asked.order.map(|order| self.shares.of_order(order));
        diagnosis.basis_pursuit_up_to = self.shares.last_below(GUARANTEED_SHARE);
        diagnosis.basis_pursuit_fails_at = self.shares.first_reaching(FAILING_SHARE);
        self.diagnosis
    }
}
