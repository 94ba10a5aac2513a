//! The input of the search: a matrix over some field.

use std::collections::{HashMap, VecDeque};
use std::fmt;
use std::sync::Arc;

use matroid::{Binary, Exact, Field, Prime, Stop, Stopped, Vectors};
use symmetry::LabelledMatrix;

use crate::kernel::{Pattern, Walk};
use crate::rank::{LazyEchelon, RankTest};

/// Floating-point entries this close are equal for symmetry. Equilibration rounds equal entries apart by less.
const SAME_ENTRY: f64 = 1e-13;

/// How many distinct values of about one magnitude an entry is compared with, to find its label.
const VALUES_REMEMBERED: usize = 32;

/// The columns among which circuits are sought. Cloning is cheap.
#[derive(Clone)]
pub struct Columns<'a> {
    pattern: Arc<Pattern>,
    values: Arc<dyn Values + 'a>,
}

impl<'a> Columns<'a> {
    /// Columns over the rationals. Ranks are taken modulo a prime, and no result depends on the prime.
    pub fn exact(matrix: &'a Exact, stop: Stop) -> Result<Self, Stopped> {
        Self::exact_modulo(matrix, Prime::first(), stop)
    }

    /// [`Self::exact`] with a given prime, which changes only the time taken.
    pub fn exact_modulo(matrix: &'a Exact, prime: Prime, stop: Stop) -> Result<Self, Stopped> {
        // The pattern is that of the integers, since an entry may vanish modulo the prime.
        let rows_of = |j| Stopped::check(stop).map(|()| matrix.integer_column(j).iter().map(|entry| entry.0).collect());
        let columns: Vec<Vec<usize>> = (0..matrix.columns()).map(rows_of).collect::<Result<_, _>>()?;
        let values = Rational { matrix, residues: matrix.modulo(prime, stop)? };
        Ok(Self { pattern: Arc::new(Pattern::new(matrix.rows(), &columns, false)), values: Arc::new(values) })
    }

    /// Columns over any field. In floating point, an entry within the tolerance counts as zero.
    pub fn over<F: Field>(vectors: &'a Vectors<F>) -> Self {
        Self::with_parity(vectors, false)
    }

    /// Columns over GF(2), where every row that is met an odd number of times prunes.
    pub fn binary(vectors: &'a Vectors<Binary>) -> Self {
        Self::with_parity(vectors, true)
    }

    fn with_parity<F: Field>(vectors: &'a Vectors<F>, binary: bool) -> Self {
        let rows_of = |j| {
            let nonzeros = vectors.column(j).iter().filter(|(_, value)| !vectors.field().decide_zero(value));
            nonzeros.map(|entry| entry.0).collect()
        };
        let columns: Vec<Vec<usize>> = (0..vectors.columns()).map(rows_of).collect();
        Self { pattern: Arc::new(Pattern::new(vectors.rows(), &columns, binary)), values: Arc::new(vectors) }
    }

    pub(crate) fn pattern(&self) -> &Pattern {
        &self.pattern
    }

    pub(crate) fn walk(&self, target: Option<usize>) -> Walk<'_> {
        Walk::new(&self.pattern, self.rank_test(target))
    }

    pub(crate) fn rank_test(&self, target: Option<usize>) -> Box<dyn RankTest + '_> {
        self.values.rank_test(target)
    }

    /// The integer columns, if the field is the rationals.
    pub(crate) fn rational(&self) -> Option<&Exact> {
        self.values.rational()
    }

    pub(crate) fn labelled(&self) -> LabelledMatrix {
        self.values.labelled()
    }
}

impl fmt::Debug for Columns<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "Columns({} x {})", self.pattern.rows(), self.pattern.columns())
    }
}

/// What the search needs of the entries, with the field hidden.
trait Values: Send + Sync {
    fn rank_test(&self, target: Option<usize>) -> Box<dyn RankTest + '_>;

    fn labelled(&self) -> LabelledMatrix;

    fn rational(&self) -> Option<&Exact> {
        None
    }
}

struct Rational<'a> {
    matrix: &'a Exact,
    residues: Vectors<Prime>,
}

impl Values for Rational<'_> {
    fn rank_test(&self, target: Option<usize>) -> Box<dyn RankTest + '_> {
        Box::new(LazyEchelon::new(&self.residues, self.matrix, target))
    }

    fn rational(&self) -> Option<&Exact> {
        Some(self.matrix)
    }

    fn labelled(&self) -> LabelledMatrix {
        let mut labels = HashMap::new();
        let mut label = |(row, value)| {
            let unused = labels.len() as u64;
            (row, *labels.entry(value).or_insert(unused))
        };
        let column = |j| self.matrix.integer_column(j).into_iter().map(&mut label).collect::<Vec<_>>();
        LabelledMatrix::new((0..self.matrix.columns()).map(column))
    }
}

impl<F: Field> Values for &Vectors<F> {
    fn rank_test(&self, target: Option<usize>) -> Box<dyn RankTest + '_> {
        Box::new(LazyEchelon::new(self, *self, target))
    }

    /// Elements of a field cannot be hashed, so each is compared with the latest values in the order of magnitude.
    /// Missing an equal value only loses symmetry.
    fn labelled(&self) -> LabelledMatrix {
        let field = self.field();
        let entries_of = |j| self.column(j).iter().map(move |(row, value)| (j, *row, value));
        let mut entries: Vec<_> = (0..self.columns()).flat_map(entries_of).collect();
        entries.sort_by(|a, b| field.magnitude(a.2).total_cmp(&field.magnitude(b.2)));
        let mut columns = vec![Vec::new(); self.columns()];
        let mut latest = VecDeque::new();
        for (position, (column, row, value)) in entries.into_iter().enumerate() {
            let is_same = |other| {
                let difference = field.sub(value, other);
                field.is_zero(&difference) && field.magnitude(&difference) <= SAME_ENTRY
            };
            let known = latest.iter().find(|(other, _)| is_same(*other)).map(|&(_, label)| label);
            if known.is_none() {
                latest.push_front((value, position as u64));
                latest.truncate(VALUES_REMEMBERED);
            }
            columns[column].push((row, known.unwrap_or(position as u64)));
        }
        LabelledMatrix::new(columns)
    }
}
