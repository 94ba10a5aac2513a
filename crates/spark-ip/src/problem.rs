//! One block, as its search and that search's plugins see it.

use std::borrow::Cow;
use std::marker::PhantomData;

use matroid::{Girth, Oracle, Span, Stop, Stopped};
use problem_data::Matrix;

use crate::Columns;
use crate::presolve::Block;

/// The part of the input that one search works on: variable j says whether its column j is in the circuit.
///
/// It lives for `'search`. A plugin may borrow from it, and from anything that lives for `'data`.
pub struct Problem<'search, 'data> {
    pub(crate) girth: Girth<'search>,
    pub(crate) block: &'search Block,
    pub(crate) data: Option<&'search Columns>,
    /// The whole input, with the target appended.
    pub(crate) input: Option<&'search Matrix>,
    pub(crate) outlives: PhantomData<&'search &'data ()>,
}

/// What is asked of the search of one [`Problem`]. Supports are lists of its variables.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Brief {
    /// No solution has fewer columns.
    pub lower_bound: usize,
    /// Only solutions with fewer columns are wanted.
    pub cutoff: usize,
    /// A solution, though perhaps none below the cutoff.
    pub start: Vec<usize>,
    /// How many optimal supports to collect.
    pub most_supports: usize,
    /// The solution to audit the search against.
    pub known_solution: Option<Vec<usize>>,
}

impl<'search> Problem<'search, '_> {
    /// The matroid and its target.
    pub fn girth(&self) -> Girth<'search> {
        self.girth
    }

    /// For each variable, its column of the input.
    pub fn columns(&self) -> &'search [usize] {
        &self.block.columns
    }

    /// The block's columns and target in the arithmetic of the solve. A bare matroid has none.
    pub fn data(&self) -> Option<&'search Columns> {
        self.data
    }

    /// The block's entries, with the target as the last column if there is one. A bare matroid has none.
    pub fn matrix(&self) -> Option<Cow<'search, Matrix>> {
        let input = self.input?;
        let elements = elements_of(self.block, self.girth.target().map(|_| input.columns() - 1));
        Some(match elements.len() == input.columns() {
            true => Cow::Borrowed(input),
            false => Cow::Owned(input.select_columns(&elements).select_rows(&self.block.rows)),
        })
    }

    /// The variables of those columns of the input that are in this block.
    pub(crate) fn variables_of(&self, columns: &[usize]) -> Vec<usize> {
        positions(self.columns(), columns)
    }
}

/// A block's columns, followed by the target.
pub(crate) fn elements_of(block: &Block, target: Option<usize>) -> Vec<usize> {
    block.columns.iter().copied().chain(target).collect()
}

/// A matroid restricted to some ascending elements, which are numbered afresh.
pub(crate) struct Restriction<'a> {
    pub(crate) oracle: &'a dyn Oracle,
    pub(crate) elements: &'a [usize],
}

impl Oracle for Restriction<'_> {
    fn elements(&self) -> usize {
        self.elements.len()
    }

    fn span(&self) -> Box<dyn Span + '_> {
        Box::new(RestrictedSpan { span: self.oracle.span(), elements: self.elements })
    }

    fn known_covectors(&self) -> Vec<Vec<usize>> {
        self.oracle.known_covectors().iter().map(|covector| positions(self.elements, covector)).collect()
    }
}

struct RestrictedSpan<'a> {
    span: Box<dyn Span + 'a>,
    elements: &'a [usize],
}

impl Span for RestrictedSpan<'_> {
    fn insert(&mut self, element: usize, stop: Stop) -> Result<bool, Stopped> {
        self.span.insert(self.elements[element], stop)
    }

    fn expansion(&mut self, element: usize, stop: Stop) -> Result<Option<Vec<usize>>, Stopped> {
        Ok(self.span.expansion(self.elements[element], stop)?.map(|members| positions(self.elements, &members)))
    }
}

fn positions(elements: &[usize], set: &[usize]) -> Vec<usize> {
    set.iter().filter_map(|element| elements.binary_search(element).ok()).collect()
}
