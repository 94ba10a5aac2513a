//! Linear algebra over the rationals at nearly the speed of one prime.

mod column;
mod lifting;
mod reconstruct;

use dashu::integer::IBig;
use dashu::rational::RBig;
use problem_data::Matrix;

use crate::{Oracle, Prime, Span, Sparse, Stop, Stopped, Vectors};
use column::IntegerColumn;
use lifting::ExactSpan;

/// The columns of a matrix over the rationals.
///
/// Elimination runs modulo a prime. Independence found there holds over the rationals, and every dependence is proven
/// by p-adic lifting before it is reported, so no answer depends on the prime. [`Oracle`] has rank, bases and circuits.
#[derive(Clone, Debug)]
pub struct Exact {
    columns: Vec<IntegerColumn>,
    row_lengths: Vec<usize>,
    prime: Prime,
}

/// The matrix B⁻¹A for a basis B, in fractions.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ExactTableau {
    /// The greedy basis.
    pub basis: Vec<usize>,
    /// Each other column, with the combination of basis columns that equals it.
    pub expansions: Vec<(usize, Sparse<RBig>)>,
}

/// A combination of integer columns.
struct Solution {
    numerators: Sparse<IBig>,
    denominator: IBig,
}

impl Exact {
    /// Reads the exact entries of a matrix.
    pub fn new(matrix: &Matrix, stop: Stop) -> Result<Self, Stopped> {
        let read = |j| Stopped::check(stop).map(|()| IntegerColumn::new(matrix, j));
        let columns = (0..matrix.columns()).map(read).collect::<Result<_, _>>()?;
        Ok(Self::from_integers(matrix.rows(), columns, Prime::first()))
    }

    fn from_integers(rows: usize, columns: Vec<IntegerColumn>, prime: Prime) -> Self {
        let mut row_lengths = vec![0; rows];
        columns.iter().flat_map(IntegerColumn::rows).for_each(|i| row_lengths[i] += 1);
        Self { columns, row_lengths, prime }
    }

    /// Starts each elimination at this prime. That changes the time taken, and no answer.
    #[must_use]
    pub fn with_prime(self, prime: Prime) -> Self {
        Self { prime, ..self }
    }

    /// The number of rows.
    pub fn rows(&self) -> usize {
        self.row_lengths.len()
    }

    /// The number of columns.
    pub fn columns(&self) -> usize {
        self.columns.len()
    }

    /// The number of nonzero entries.
    pub fn nonzeros(&self) -> usize {
        self.row_lengths.iter().sum()
    }

    /// A column times the positive factor that makes its entries coprime integers.
    pub fn integer_column(&self, column: usize) -> Sparse<IBig> {
        self.columns[column].integers()
    }

    /// The [integer columns](Self::integer_column) modulo a prime. Columns that are dependent over the rationals are
    /// dependent there too.
    pub fn modulo(&self, prime: Prime, stop: Stop) -> Result<Vectors<Prime>, Stopped> {
        let columns = self.columns.iter().map(|column| Stopped::check(stop).map(|()| column.modulo(&prime)));
        Ok(Vectors::from_columns(prime, self.rows(), columns.collect::<Result<_, _>>()?))
    }

    /// An upper bound on log₂ of every minor of order up to `size` in the integer columns. Modulo a larger prime, every
    /// set of up to `size` columns has its rational rank.
    pub fn hadamard_bits(&self, size: usize) -> f64 {
        let mut bits: Vec<f64> = self.columns.iter().map(|column| column.length_bits).collect();
        bits.sort_unstable_by(|a, b| b.total_cmp(a));
        bits.iter().take(size.min(self.rows())).sum()
    }

    /// The submatrix with these rows, which must ascend, and these columns. Columns keep their integer scaling.
    pub fn select(&self, rows: &[usize], columns: &[usize], stop: Stop) -> Result<Self, Stopped> {
        let mut position = vec![None; self.rows()];
        rows.iter().enumerate().for_each(|(new, &old)| position[old] = Some(new));
        let columns = columns.iter().map(|&j| Stopped::check(stop).map(|()| self.columns[j].restrict(&position)));
        Ok(Self::from_integers(rows.len(), columns.collect::<Result<_, _>>()?, self.prime))
    }

    /// Rows, ascending, that are a basis of the row space of these columns.
    pub fn independent_rows(&self, columns: &[usize], stop: Stop) -> Result<Vec<usize>, Stopped> {
        let mut rows = self.span_of(columns, stop)?.pivot_rows();
        rows.sort_unstable();
        Ok(rows)
    }

    /// The nonzeros, ascending, of an x with Σ x_j a_j = a_target on the greedy basis of `columns`, if there is one.
    pub fn solve(&self, columns: &[usize], target: usize, stop: Stop) -> Result<Option<Sparse<RBig>>, Stopped> {
        self.express(&mut self.span_of(columns, stop)?, target, stop)
    }

    /// The nonzeros, ascending, of a null vector on the first circuit to close among `columns`, or `None` if they are
    /// independent. The column that closes the circuit has the value 1.
    pub fn null_vector(&self, columns: &[usize], stop: Stop) -> Result<Option<Sparse<RBig>>, Stopped> {
        let mut span = ExactSpan::new(self);
        for &column in columns {
            if let Some(terms) = self.express(&mut span, column, stop)? {
                let mut vector: Sparse<RBig> = terms.into_iter().map(|(j, value)| (j, -value)).collect();
                vector.insert(vector.partition_point(|term| term.0 < column), (column, RBig::ONE));
                return Ok(Some(vector));
            }
            span.insert(column, stop)?;
        }
        Ok(None)
    }

    /// [`Oracle::tableau`] with its values. The expansions give a basis of the nullspace.
    pub fn exact_tableau(&self, order: &[usize], stop: Stop) -> Result<ExactTableau, Stopped> {
        let mut span = ExactSpan::new(self);
        let mut tableau = ExactTableau { basis: Vec::new(), expansions: Vec::new() };
        for &column in order {
            if let Some(terms) = self.express(&mut span, column, stop)? {
                tableau.expansions.push((column, terms));
            } else {
                span.insert(column, stop)?;
                tableau.basis.push(column);
            }
        }
        Ok(tableau)
    }

    fn span_of(&self, columns: &[usize], stop: Stop) -> Result<ExactSpan<'_>, Stopped> {
        let mut span = ExactSpan::new(self);
        for &column in columns {
            span.insert(column, stop)?;
        }
        Ok(span)
    }

    /// The combination of members that equals a column, in the scaling of the input.
    fn express(&self, span: &mut ExactSpan, column: usize, stop: Stop) -> Result<Option<Sparse<RBig>>, Stopped> {
        let Some(Solution { numerators, denominator }) = span.solve(column, stop)? else { return Ok(None) };
        let divisor = &self.columns[column].scale * denominator;
        let mut terms = Vec::with_capacity(numerators.len());
        for (member, numerator) in numerators {
            Stopped::check(stop)?;
            terms.push((member, &self.columns[member].scale * numerator / &divisor));
        }
        terms.sort_unstable_by_key(|term| term.0);
        Ok(Some(terms))
    }
}

impl Oracle for Exact {
    fn elements(&self) -> usize {
        self.columns()
    }

    fn span(&self) -> Box<dyn Span + '_> {
        Box::new(ExactSpan::new(self))
    }

    fn known_covectors(&self) -> Vec<Vec<usize>> {
        let mut rows = vec![Vec::new(); self.rows()];
        for (j, column) in self.columns.iter().enumerate() {
            column.rows().into_iter().for_each(|i| rows[i].push(j));
        }
        rows
    }
}
