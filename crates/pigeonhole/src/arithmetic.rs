//! What the search needs from its arithmetic.

use std::ops::ControlFlow;

use matroid::{Field, Float, Prime, Stop, Stopped, Vectors};

use crate::buckets::Buckets;
use crate::{float, modular};

/// A field that the search has kernels for: [`Prime`] or [`Float`].
pub trait Arithmetic: Kernels {}

impl Arithmetic for Prime {}

impl Arithmetic for Float {}

/// The kernels of one field. Other crates cannot name this trait, which seals [`Arithmetic`].
pub trait Kernels: Field<Element: Copy> {
    /// Columns modulo the span of the eliminated ones.
    type Quotient: Quotient<Self>;

    /// The rank tests behind a hit.
    type Factor<'a>: Factor;

    /// Maps `columns` to at most `most` random coordinates, and to no more than their rank. Dependent columns stay so.
    fn project(vectors: &Vectors<Self>, columns: &[usize], most: usize, stop: Stop) -> Result<Image<Self>, Stopped>;

    /// An empty factorisation.
    fn factor(vectors: &Vectors<Self>) -> Self::Factor<'_>;
}

/// Columns under a random linear map. Any leading coordinates are a random image too.
#[derive(Debug)]
pub struct Image<F: Field> {
    /// The number of coordinates.
    pub(crate) rank: usize,
    /// One column after another.
    pub(crate) entries: Vec<F::Element>,
}

impl<F: Field> Image<F> {
    /// The first `dimensions` coordinates of a column, or all if it has fewer.
    pub(crate) fn column(&self, column: usize, dimensions: usize) -> &[F::Element] {
        &self.entries[column * self.rank..][..dimensions.min(self.rank)]
    }
}

/// A list of vectors in a quotient space: a filter that may suspect independent columns, but misses no dependent ones.
pub trait Quotient<F: Field>: Clone + Send {
    /// No vectors.
    fn new(field: &F) -> Self;

    /// Takes these columns of an image, in this order, with `dimensions` coordinates.
    fn load(&mut self, image: &Image<F>, order: &[usize], dimensions: usize);

    /// Makes `child` the first `kept` vectors modulo the `group` after them. Returns whether a vector of the group may
    /// depend on those eliminated before it.
    fn eliminate(&self, kept: usize, group: usize, child: &mut Self, stop: Stop) -> Result<bool, Stopped>;

    /// Visits each of the first `count` vectors that may be zero, as `[j]`, and if `pairs` is set, each pair that may
    /// be parallel, as `[i, j]`. A zero vector counts as parallel only to another zero vector.
    fn scan(&mut self, count: usize, pairs: bool, buckets: &mut Buckets, visit: Visit) -> ControlFlow<()>;
}

/// Takes the positions of a suspect, and may end the scan.
pub(crate) type Visit<'a> = &'a mut dyn FnMut(&[usize]) -> ControlFlow<()>;

/// How a column relates to those pushed before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Relation {
    /// No change within the tolerance makes the independent columns so far dependent.
    Independent,
    /// It is their combination, up to rounding.
    Dependent,
    /// Neither is certain.
    Doubtful,
}

/// A stack of full-length columns with the dependencies among them.
pub trait Factor: Clone + Send {
    /// Keeps the first `count` independent columns.
    fn truncate(&mut self, count: usize);

    /// Adds a column if it is independent. If not, lists the other columns of its circuit in `terms`, each with the
    /// size of its coefficient, as a share of all.
    fn push(&mut self, column: usize, terms: &mut Vec<(usize, f64)>) -> Relation;

    /// The share above which no change within the tolerance can make a coefficient zero.
    fn certain_share(&self) -> f64;
}

impl Kernels for Prime {
    type Quotient = modular::Residues;
    type Factor<'a> = matroid::Echelon<'a, Prime>;

    fn project(vectors: &Vectors<Self>, columns: &[usize], most: usize, stop: Stop) -> Result<Image<Self>, Stopped> {
        modular::project(vectors, columns, most, stop)
    }

    fn factor(vectors: &Vectors<Self>) -> Self::Factor<'_> {
        matroid::Echelon::new(vectors)
    }
}

impl Kernels for Float {
    type Quotient = float::Residuals;
    type Factor<'a> = float::Orthogonal<'a>;

    fn project(vectors: &Vectors<Self>, columns: &[usize], most: usize, stop: Stop) -> Result<Image<Self>, Stopped> {
        float::project(vectors, columns, most, stop)
    }

    fn factor(vectors: &Vectors<Self>) -> Self::Factor<'_> {
        float::Orthogonal::new(vectors)
    }
}
