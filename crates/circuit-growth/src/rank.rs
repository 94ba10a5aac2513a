//! The rank test at nodes without an open row, the only place where the values of the entries matter.

use matroid::{Echelon, Field, NEVER, Oracle, Vectors};

/// What the values say about the chosen columns.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Rank {
    /// They are independent on the rows returned.
    Independent,
    /// They are independent, though the search's field does not show on which rows.
    IndependentSomewhere,
    /// They hold this circuit. With a target it passes through the target, which is not listed.
    Solution(Vec<usize>),
    /// They hold a circuit, but none through the target.
    Dependent,
}

/// Tests sets of chosen columns, one after another.
pub(crate) trait RankTest: Send {
    /// Decides `chosen`, and fills `rows` if they are [`Rank::Independent`].
    fn test(&mut self, chosen: &[u32], rows: &mut Vec<u32>) -> Rank;
}

/// An echelon form that catches up with the search only when asked, and keeps the columns that have not changed since.
///
/// Columns that are independent modulo a prime are independent over the rationals, on the same rows. Any dependence is
/// left to the oracle, so an unlucky prime costs time and nothing else.
pub(crate) struct LazyEchelon<'a, F: Field> {
    echelon: Echelon<'a, F>,
    oracle: &'a dyn Oracle,
    target: Option<usize>,
}

impl<'a, F: Field> LazyEchelon<'a, F> {
    pub(crate) fn new(vectors: &'a Vectors<F>, oracle: &'a dyn Oracle, target: Option<usize>) -> Self {
        Self { echelon: Echelon::new(vectors), oracle, target }
    }

    fn ask_oracle(&self, chosen: &[u32]) -> Rank {
        let others: Vec<usize> = chosen.iter().map(|&j| j as usize).filter(|&j| Some(j) != self.target).collect();
        let circuit = |target| self.oracle.circuit(&others, target, NEVER).ok().flatten();
        match circuit(self.target) {
            Some(circuit) => Rank::Solution(circuit),
            None if self.target.is_some() && circuit(None).is_some() => Rank::Dependent,
            None => Rank::IndependentSomewhere,
        }
    }
}

impl<F: Field> RankTest for LazyEchelon<'_, F> {
    fn test(&mut self, chosen: &[u32], rows: &mut Vec<u32>) -> Rank {
        let members = self.echelon.members().iter().zip(chosen);
        let unchanged = members.take_while(|&(&member, &column)| member == column as usize).count();
        self.echelon.truncate(unchanged);
        if !chosen[unchanged..].iter().all(|&column| self.echelon.push(column as usize)) {
            return self.ask_oracle(chosen);
        }
        rows.clear();
        rows.extend(self.echelon.pivot_rows().into_iter().map(|row| row as u32));
        Rank::Independent
    }
}
