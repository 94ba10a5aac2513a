//! An independent set of columns that grows and shrinks like a stack.

use crate::elimination::Elimination;
use crate::{Field, Oracle, Span, Sparse, Stop, Stopped, Vectors};

/// The echelon form of an independent set of columns, its *members*.
///
/// Each query reduces one column against the members, in time linear in the rows and the fill it meets. Pushing and
/// popping do not allocate once the buffers have grown.
#[derive(Clone, Debug)]
pub struct Echelon<'a, F: Field> {
    vectors: &'a Vectors<F>,
    elimination: Elimination<F>,
    members: Vec<usize>,
}

impl<'a, F: Field> Echelon<'a, F> {
    /// The empty set.
    pub fn new(vectors: &'a Vectors<F>) -> Self {
        Self { vectors, elimination: Elimination::new(vectors.field().clone(), vectors.rows()), members: Vec::new() }
    }

    /// The members, in the order they were pushed.
    pub fn members(&self) -> &[usize] {
        &self.members
    }

    /// The number of members.
    pub fn rank(&self) -> usize {
        self.members.len()
    }

    /// One row for each member, such that the members are independent on these rows alone.
    pub fn pivot_rows(&self) -> Vec<usize> {
        self.elimination.pivot_rows()
    }

    /// Adds a column and returns true, or returns false and changes nothing if the members span it.
    pub fn push(&mut self, column: usize) -> bool {
        if self.elimination.is_full() {
            return false;
        }
        self.residual(column);
        let independent = self.elimination.append(self.vectors.row_lengths());
        if independent {
            self.members.push(column);
        }
        independent
    }

    /// Removes the last member.
    pub fn pop(&mut self) -> Option<usize> {
        let last = self.members.pop()?;
        self.elimination.truncate(self.members.len());
        Some(last)
    }

    /// Keeps the first `rank` members.
    pub fn truncate(&mut self, rank: usize) {
        self.members.truncate(rank);
        self.elimination.truncate(rank);
    }

    /// Whether a column is a combination of the members.
    pub fn spans(&mut self, column: usize) -> bool {
        self.reduce(column).is_none()
    }

    /// A column modulo the members, with an entry for every row and zeros in the pivot rows.
    pub fn residual(&mut self, column: usize) -> &[F::Element] {
        self.elimination.reduce(self.vectors.column(column).iter().cloned());
        self.elimination.residual()
    }

    /// The nonzero coefficients, by member, of the combination that equals a column, if the members span it.
    pub fn express(&mut self, column: usize) -> Option<Sparse<F::Element>> {
        if !self.spans(column) {
            return None;
        }
        let terms = self.members.iter().zip(self.elimination.back_substitute());
        let nonzeros = terms.filter(|(_, value)| !self.vectors.field().decide_zero(value));
        Some(nonzeros.map(|(member, value)| (*member, value.clone())).collect())
    }

    /// The circuit that a column closes with the members, ascending and with that column, if they span it.
    pub fn circuit(&mut self, column: usize) -> Option<Vec<usize>> {
        let mut circuit: Vec<usize> = self.express(column)?.iter().map(|term| term.0).chain([column]).collect();
        circuit.sort_unstable();
        Some(circuit)
    }

    /// Row weights w that are orthogonal to the members but not to a column, unless the members span it.
    /// [`Vectors::combine_rows`] turns them into the covector.
    pub fn separating_weights(&mut self, column: usize) -> Option<Sparse<F::Element>> {
        self.reduce(column).map(|row| self.elimination.residual_weights(row))
    }

    /// Row weights w that are orthogonal to the members, with weight 1 on `row`, which must not be a pivot row, and
    /// otherwise only on pivot rows. All such rows together give a basis of the members' orthogonal complement.
    pub fn orthogonal_weights(&self, row: usize) -> Sparse<F::Element> {
        self.elimination.residual_weights(row)
    }

    /// Reduces a column and returns the row that it would pivot on.
    fn reduce(&mut self, column: usize) -> Option<usize> {
        self.residual(column);
        self.elimination.pivot_row(self.vectors.row_lengths())
    }
}

impl<F: Field> Span for Echelon<'_, F> {
    fn insert(&mut self, element: usize, stop: Stop) -> Result<bool, Stopped> {
        Stopped::check(stop)?;
        Ok(self.push(element))
    }

    fn expansion(&mut self, element: usize, stop: Stop) -> Result<Option<Vec<usize>>, Stopped> {
        Stopped::check(stop)?;
        Ok(self.express(element).map(|terms| terms.iter().map(|term| term.0).collect()))
    }
}

impl<F: Field> Oracle for Vectors<F> {
    fn elements(&self) -> usize {
        self.columns()
    }

    fn span(&self) -> Box<dyn Span + '_> {
        Box::new(Echelon::new(self))
    }

    fn known_covectors(&self) -> Vec<Vec<usize>> {
        let mut rows = vec![Vec::new(); self.rows()];
        for j in 0..self.columns() {
            let entries = self.column(j).iter().filter(|(_, value)| !self.field().is_zero(value));
            entries.for_each(|(i, _)| rows[*i].push(j));
        }
        rows
    }
}
