//! The orbits of a growing set of permutations, as a union-find forest.

/// A partition of the columns. Each class is named by its least member.
#[derive(Clone, Debug)]
pub(crate) struct Orbits {
    parents: Vec<usize>,
}

impl Orbits {
    pub(crate) fn new(columns: usize) -> Self {
        Self { parents: (0..columns).collect() }
    }

    pub(crate) fn least(&mut self, mut column: usize) -> usize {
        while self.parents[column] != column {
            self.parents[column] = self.parents[self.parents[column]];
            column = self.parents[column];
        }
        column
    }

    /// Joins each column with its image, and says whether any two classes merged.
    pub(crate) fn join(&mut self, image: &[usize]) -> bool {
        let mut merged = false;
        for (column, &other) in image.iter().enumerate() {
            let (first, second) = (self.least(column), self.least(other));
            self.parents[first.max(second)] = first.min(second);
            merged |= first != second;
        }
        merged
    }
}
