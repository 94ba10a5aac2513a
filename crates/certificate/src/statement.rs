//! The one question that every section answers: has this matrix a solution with fewer than so many columns?

use dashu::rational::RBig;
use problem_data::Matrix;

use crate::Rejection;
use crate::modulus::Modulus;
use crate::rank::{IntegerVector, exact_rank, modular_rank, primitive};

/// A sparse rational vector with ascending indices and no zero value.
pub(crate) type Vector = Vec<(usize, RBig)>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Field {
    Rationals,
    Binary,
}

/// "No set of fewer than `bound` columns is a solution." Without a target a solution is a dependent set, and with one
/// it is a set that spans the target.
#[derive(Clone)]
pub(crate) struct Statement {
    pub(crate) field: Field,
    pub(crate) rows: usize,
    /// The exact columns. Over GF(2) they hold a 1 for each odd entry, and nothing else.
    pub(crate) columns: Vec<Vector>,
    /// Only over the rationals.
    pub(crate) target: Option<Vector>,
    /// Each column scaled to coprime integers, and after them the target, if there is one.
    pub(crate) integers: Vec<IntegerVector>,
    pub(crate) bound: usize,
}

impl Statement {
    pub(crate) fn new(
        field: Field,
        rows: usize,
        mut columns: Vec<Vector>,
        target: Option<Vector>,
        bound: usize,
    ) -> Result<Self, Rejection> {
        if field == Field::Binary {
            columns = columns.iter().map(odd_entries).collect::<Result<_, _>>()?;
        }
        let integers = columns.iter().chain(&target).map(|column| primitive(column)).collect();
        Ok(Self { field, rows, columns, target, integers, bound })
    }

    /// The prime to search with. Over the rationals, what it finds needs confirming by [`Self::is_solution`].
    pub(crate) fn modulus(&self) -> Modulus {
        match self.field {
            Field::Rationals => Modulus::LARGE,
            Field::Binary => Modulus::TWO,
        }
    }

    /// The exact rank of these columns in the statement's field. The index after the last column is the target.
    pub(crate) fn rank(&self, columns: &[usize]) -> usize {
        let vectors: Vec<_> = columns.iter().map(|&column| &self.integers[column]).collect();
        match self.field {
            Field::Rationals => exact_rank(&vectors, self.rows),
            Field::Binary => modular_rank(&vectors, self.rows, Modulus::TWO),
        }
    }

    /// Decides exactly whether these distinct columns are a solution.
    pub(crate) fn is_solution(&self, support: &[usize]) -> bool {
        match self.target {
            None => self.rank(support) < support.len(),
            Some(_) => self.rank(support) == self.rank(&[support, &[self.columns.len()]].concat()),
        }
    }
}

pub(crate) fn exact_columns(matrix: &Matrix) -> Vec<Vector> {
    let nonzero = |column| matrix.exact_column(column).into_iter().filter(|(_, value)| !value.is_zero()).collect();
    (0..matrix.columns()).map(nonzero).collect()
}

/// Turns columns with `length` entries into rows, or rows into columns.
pub(crate) fn transpose(vectors: &[Vector], length: usize) -> Vec<Vector> {
    let mut transposed = vec![Vector::new(); length];
    for (position, vector) in vectors.iter().enumerate() {
        for (index, value) in vector {
            transposed[*index].push((position, value.clone()));
        }
    }
    transposed
}

fn odd_entries(vector: &Vector) -> Result<Vector, Rejection> {
    if vector.iter().any(|(_, value)| !value.denominator().is_one()) {
        return Err(Rejection::NotBinary);
    }
    let odd = vector.iter().filter(|(_, value)| Modulus::TWO.reduce(value.numerator()) == 1);
    Ok(odd.map(|(index, _)| (*index, RBig::ONE)).collect())
}
