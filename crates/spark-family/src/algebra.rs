//! The linear algebra between the searches, in either arithmetic.
//!
//! Vectors hold fractions in both. In floating point each is the value of a double, and a sum that cancels to within
//! the tolerance is zero: the searches rescale their input, and would take rounding noise for data.

use std::cell::{Cell, OnceCell};
use std::time::{Duration, Instant};

use bnc_engine::{Run, Status};
use dashu::base::{Abs, Gcd, UnsignedAbs};
use dashu::integer::UBig;
use dashu::rational::RBig;
use matroid::{Echelon, Exact, Float, Sparse, Stop, Stopped, Vectors};
use problem_data::Matrix;
use spark_ip::{Arithmetic, Error, Method, Spark};

/// After a stop, a step without which there would be no answer at all may go on for this long.
const GRACE: Duration = Duration::from_millis(50);

pub(crate) type Vector = Sparse<RBig>;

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

impl From<Error> for Halt {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

impl From<problem_data::Error> for Halt {
    fn from(error: problem_data::Error) -> Self {
        Self::Failed(error.into())
    }
}

/// The result of some steps, or `None` if they were stopped.
pub(crate) fn unless_stopped<T>(result: Result<T, Halt>) -> Result<Option<T>, Error> {
    match result {
        Ok(value) => Ok(Some(value)),
        Err(Halt::Stopped) => Ok(None),
        Err(Halt::Failed(error)) => Err(error),
    }
}

/// The status of a solve that a [`Stop`] has ended.
pub(crate) fn stop_status(run: &Run) -> Status {
    run.stop_reason().unwrap_or(Status::Unproven)
}

pub(crate) fn with_grace(run: &Run) -> impl Fn() -> bool {
    let stopped_at = OnceCell::new();
    move || run.should_stop() && stopped_at.get_or_init(Instant::now).elapsed() > GRACE
}

/// The options that all solvers pass on to their searches.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Options {
    pub(crate) arithmetic: Arithmetic,
    pub(crate) tolerance: Option<f64>,
    pub(crate) method: Method,
}

/// Adds the builder methods that set a solver's `options`.
macro_rules! option_setters {
    () => {
        /// Chooses the arithmetic.
        pub fn arithmetic(mut self, arithmetic: spark_ip::Arithmetic) -> Self {
            self.options.arithmetic = arithmetic;
            self
        }

        /// Computes in floating point with this relative tolerance, between 0 and 1. The default is 1e-9.
        pub fn tolerance(mut self, tolerance: f64) -> Self {
            self.options.tolerance = Some(tolerance);
            self
        }

        /// Forces a method on the searches for smallest circuits.
        pub fn method(mut self, method: spark_ip::Method) -> Self {
            self.options.method = method;
            self
        }
    };
}
pub(crate) use option_setters;

/// A greedy basis of some columns, and each other column as a combination of it.
pub(crate) struct Tableau {
    pub(crate) basis: Vec<usize>,
    pub(crate) expansions: Vec<(usize, Vector)>,
}

impl Tableau {
    /// A basis of the nullspace: the fundamental circuits.
    pub(crate) fn null_vectors(&self) -> Vec<Vector> {
        let circuit = |(column, terms): &(usize, Vector)| {
            sorted(terms.iter().map(|(member, value)| (*member, -value)).chain([(*column, RBig::ONE)]).collect())
        };
        self.expansions.iter().map(circuit).collect()
    }

    /// A basis of the row space: for each basis column, the row in which it has a 1 and the others a 0.
    pub(crate) fn rows(&self) -> Vec<Vector> {
        let mut rows: Vec<Vector> = self.basis.iter().map(|&member| vec![(member, RBig::ONE)]).collect();
        for (column, terms) in &self.expansions {
            for (member, value) in terms {
                rows[self.basis.partition_point(|other| other < member)].push((*column, value.clone()));
            }
        }
        rows.into_iter().map(sorted).collect()
    }
}

fn sorted(mut vector: Vector) -> Vector {
    vector.sort_unstable_by_key(|term| term.0);
    vector
}

/// The arithmetic of one solve. It is chosen once, from the input, since derived matrices say nothing about that.
pub(crate) struct Algebra {
    /// `None` in exact arithmetic.
    pub(crate) tolerance: Option<f64>,
    method: Method,
    closest_call: Cell<Option<f64>>,
}

impl Algebra {
    pub(crate) fn new(options: Options, input: &Matrix, wants_certificate: bool) -> Result<Self, Error> {
        let tolerance = options.arithmetic.tolerance_for(options.tolerance, &[input], wants_certificate);
        let fault = match options.tolerance {
            Some(tolerance) if !(tolerance > 0.0 && tolerance < 1.0) => {
                "the tolerance must lie strictly between 0 and 1"
            }
            Some(_) if options.arithmetic == Arithmetic::Exact => "exact arithmetic takes no tolerance",
            _ if wants_certificate && tolerance.is_some() => "a certificate needs exact arithmetic, with no tolerance",
            _ => return Ok(Self { tolerance, method: options.method, closest_call: Cell::new(None) }),
        };
        Err(Error::Options(fault.into()))
    }

    /// A search in this arithmetic.
    pub(crate) fn spark<'a>(&self, matrix: &'a Matrix) -> Spark<'a> {
        let spark = Spark::new(matrix).method(self.method);
        match self.tolerance {
            Some(tolerance) => spark.tolerance(tolerance),
            None => spark.arithmetic(Arithmetic::Exact),
        }
    }

    /// Keeps the rank decision that came nearest to the tolerance, and returns it.
    pub(crate) fn note_call(&self, call: Option<f64>) -> Option<f64> {
        let distance = |pivot: &f64| (pivot / self.tolerance.unwrap_or(1.0)).ln().abs();
        let calls = call.into_iter().chain(self.closest_call.get());
        self.closest_call.set(calls.min_by(|a, b| distance(a).total_cmp(&distance(b))));
        self.closest_call.get()
    }

    pub(crate) fn tableau(&self, matrix: &Matrix, stop: Stop) -> Result<Tableau, Halt> {
        let order: Vec<usize> = (0..matrix.columns()).collect();
        let Some(tolerance) = self.tolerance else {
            let tableau = Exact::new(matrix, stop)?.exact_tableau(&order, stop)?;
            return Ok(Tableau { basis: tableau.basis, expansions: tableau.expansions });
        };
        let vectors = Vectors::float(matrix, Float::new(tolerance), stop)?;
        let (mut echelon, mut expansions) = (Echelon::new(&vectors), Vec::new());
        for column in order {
            Stopped::check(stop)?;
            if !echelon.push(column) {
                let unscale = |(member, value): (usize, f64)| {
                    Ok((member, fraction(value * vectors.column_scale(member) / vectors.column_scale(column))?))
                };
                let terms = echelon.express(column).into_iter().flatten().map(unscale);
                expansions.push((column, terms.collect::<Result<_, Error>>()?));
            }
        }
        self.note_call(vectors.field().closest_call());
        Ok(Tableau { basis: echelon.members().to_vec(), expansions })
    }

    /// The matrix with these rows.
    pub(crate) fn matrix<'v>(
        &self,
        rows: impl IntoIterator<Item = &'v Vector>,
        columns: usize,
        stop: Stop,
    ) -> Result<Matrix, Halt> {
        let rows: Vec<&Vector> = rows.into_iter().collect();
        let unstopped = rows.iter().enumerate().take_while(|_| !stop());
        let entries = unstopped.flat_map(|(i, row)| row.iter().map(move |(j, value)| (i, *j, value)));
        let matrix = match self.tolerance {
            None => {
                Matrix::from_exact_triplets(rows.len(), columns, entries.map(|(i, j, value)| (i, j, value.clone())))
            }
            Some(_) => Matrix::from_triplets(rows.len(), columns, entries.map(|(i, j, value)| (i, j, double(value)))),
        };
        Stopped::check(stop)?;
        Ok(matrix?)
    }

    /// The rows of a matrix.
    pub(crate) fn rows(&self, matrix: &Matrix, stop: Stop) -> Result<Vec<Vector>, Halt> {
        let mut rows = vec![Vector::new(); matrix.rows()];
        for j in 0..matrix.columns() {
            Stopped::check(stop)?;
            for (i, number) in matrix.column_numbers(j) {
                let value = if self.tolerance.is_some() { fraction(number.to_f64())? } else { number.to_rational() };
                rows[i].push((j, value));
            }
        }
        Ok(rows)
    }

    /// The solution of a search, unless a limit left no time to compute its values.
    pub(crate) fn solution(&self, answer: &spark_ip::Answer) -> Option<Vector> {
        self.note_call(answer.closest_call);
        let values = match self.tolerance {
            None => answer.exact_values.clone()?,
            Some(_) => answer.values.iter().map(|&value| fraction(value).ok()).collect::<Option<_>>()?,
        };
        (!values.is_empty()).then(|| answer.support.iter().copied().zip(values).collect())
    }

    fn sum(&self, terms: impl Iterator<Item = RBig>) -> RBig {
        let Some(tolerance) = self.tolerance else { return terms.fold(RBig::ZERO, |sum, term| sum + term) };
        let terms: Vec<RBig> = terms.collect();
        let largest = terms.iter().fold(0.0, |largest: f64, term| largest.max(double(term).abs()));
        let sum = terms.into_iter().fold(RBig::ZERO, |sum, term| sum + term);
        if double(&sum).abs() <= tolerance * largest { RBig::ZERO } else { fraction(double(&sum)).unwrap_or(sum) }
    }

    pub(crate) fn dot(&self, a: &Vector, b: &Vector) -> RBig {
        self.sum(a.iter().filter_map(|(index, value)| Some(value * entry(b, *index)?)))
    }

    /// a − factor · b.
    pub(crate) fn subtract_multiple(&self, a: &Vector, factor: &RBig, b: &Vector) -> Vector {
        let terms =
            sorted(a.iter().cloned().chain(b.iter().map(|(index, value)| (*index, -(factor * value)))).collect());
        let sum = |terms: &[(usize, RBig)]| (terms[0].0, self.sum(terms.iter().map(|term| term.1.clone())));
        terms.chunk_by(|a, b| a.0 == b.0).map(sum).filter(|term| !term.1.is_zero()).collect()
    }

    /// The multiple of a vector that starts positive and has coprime integers, which every file format holds exactly.
    /// In floating point, or if those would be too large for a double, it has the largest entry 1.
    pub(crate) fn normalised(&self, vector: &Vector) -> Vector {
        let Some(largest) = vector.iter().map(|term| term.1.clone().abs()).max() else { return Vector::new() };
        let content =
            self.tolerance.is_none().then(|| content(vector)).filter(|content| double(&(&largest / content)) < 1e300);
        let divisor = content.unwrap_or(largest) * vector[0].1.sign();
        vector.iter().map(|(index, value)| (*index, value / &divisor)).collect()
    }
}

/// The largest fraction of which all entries are whole multiples.
fn content(vector: &Vector) -> RBig {
    let (mut numerator, mut denominator) = (UBig::ZERO, UBig::ONE);
    for (_, value) in vector.iter().filter(|term| !term.1.is_zero()) {
        numerator = numerator.gcd(value.numerator().unsigned_abs());
        denominator *= value.denominator() / (&denominator).gcd(value.denominator());
    }
    RBig::from_parts(numerator.into(), denominator)
}

pub(crate) fn entry(vector: &Vector, index: usize) -> Option<&RBig> {
    vector.binary_search_by_key(&index, |term| term.0).ok().map(|place| &vector[place].1)
}

pub(crate) fn double(value: &RBig) -> f64 {
    value.to_f64().value()
}

fn fraction(value: f64) -> Result<RBig, Error> {
    let overflow =
        |_| Error::Options("the entries differ too much in size for floating point: use exact arithmetic".into());
    RBig::try_from(value).map_err(overflow)
}
