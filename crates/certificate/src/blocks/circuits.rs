//! The small circuits within some groups of columns, found modulo a prime and decided over the rationals.

use dashu::base::BitTest;
use dashu::integer::UBig;

use super::Fault;
use crate::Rejection;
use crate::modulus::Modulus;
use crate::rank::{Echelon, residues};
use crate::statement::Statement;

/// A vector with one entry for each column of the current list.
type Combination = Vec<u64>;

pub(super) struct Circuits<'a> {
    statement: &'a Statement,
    /// The most columns that a circuit may have, without the target.
    largest: usize,
    modulus: Modulus,
    /// Whether the prime exceeds every minor of a small set, so that such a set has its rational rank.
    is_faithful: bool,
    /// The columns of the last list, each with the null vector that it closed, if any.
    list: Vec<(usize, Option<Combination>)>,
    /// The independent columns of the list, each followed by its combination of the list.
    echelon: Echelon,
}

impl<'a> Circuits<'a> {
    pub(super) fn new(statement: &'a Statement, largest: usize, modulus: Modulus) -> Self {
        let is_faithful = hadamard_square(statement, largest + 1).bit_len() <= 2 * modulus.floor_bits();
        Self { statement, largest, modulus, is_faithful, list: Vec::new(), echelon: Echelon::new(modulus) }
    }

    /// Decides each circuit modulo the target that lies within the groups, meets them all and is small enough.
    pub(super) fn decide_all(&mut self, groups: &[&[usize]]) -> Result<(), Fault> {
        let target = self.statement.target.as_ref().map(|_| self.statement.columns.len());
        let columns: Vec<usize> = target.into_iter().chain(groups.concat()).collect();
        let basis = self.null_space(&columns);
        let mut later_groups = Vec::new();
        for (index, group) in groups.iter().enumerate() {
            later_groups.extend(group.iter().map(|_| groups.len() - 1 - index));
        }
        let search = Search { circuits: self, columns: &columns, first: usize::from(target.is_some()), later_groups };
        search.branch(&basis, 0, 0, false)
    }

    /// A basis of the null vectors of these columns. The beginning that they share with the last list is kept.
    fn null_space(&mut self, columns: &[usize]) -> Vec<Combination> {
        let rows = self.statement.rows;
        let common = self.list.iter().zip(columns).take_while(|(old, new)| old.0 == **new).count();
        self.list.truncate(common);
        self.echelon.truncate(self.list.iter().filter(|(_, null)| null.is_none()).count());
        for (place, &column) in columns.iter().enumerate().skip(common) {
            let mut vector = residues(&self.statement.integers[column], rows + place + 1, self.modulus);
            vector[rows + place] = 1;
            self.echelon.reduce(&mut vector);
            if vector[..rows].iter().all(|&entry| entry == 0) {
                self.list.push((column, Some(vector.split_off(rows))));
            } else {
                self.echelon.push(vector);
                self.list.push((column, None));
            }
        }
        let mut basis: Vec<Combination> = self.list.iter().filter_map(|(_, null)| null.clone()).collect();
        basis.iter_mut().for_each(|vector| vector.resize(columns.len(), 0));
        basis
    }

    fn decide(&self, mut support: Vec<usize>) -> Result<(), Fault> {
        support.sort_unstable();
        if self.statement.is_solution(&support) {
            Err(Fault::Rejected(Rejection::SmallerSolution(support)))
        } else if self.statement.rank(&support) == support.len() {
            Err(Fault::UnluckyPrime)
        } else {
            Ok(())
        }
    }
}

/// Goes through the columns of the groups, and makes each zero or nonzero in the null vector.
struct Search<'a> {
    circuits: &'a Circuits<'a>,
    columns: &'a [usize],
    /// The place of the first column that is not the target.
    first: usize,
    /// For each column of the groups, the number of groups after its own.
    later_groups: Vec<usize>,
}

impl Search<'_> {
    /// `basis` spans the null vectors with the zeros chosen among the `passed` columns. Of those, `nonzeros` are
    /// nonzero, and `has_met` says whether one is in the current group.
    fn branch(&self, basis: &[Combination], passed: usize, nonzeros: usize, has_met: bool) -> Result<(), Fault> {
        // With a faithful prime, a small circuit that misses the target is one over the rationals too.
        let misses_target = self.first == 1 && basis.iter().all(|vector| vector[0] == 0);
        if basis.is_empty() || (misses_target && self.circuits.is_faithful) {
            return Ok(());
        }
        let Some(&later_groups) = self.later_groups.get(passed) else {
            // A circuit has just one null vector, up to a factor.
            let [vector] = basis else { return Ok(()) };
            let support = (self.first..self.columns.len()).filter(|&place| vector[place] != 0);
            return self.circuits.decide(support.map(|place| self.columns[place]).collect());
        };
        let place = self.first + passed;
        let group_goes_on = self.later_groups.get(passed + 1) == Some(&later_groups);
        let pivot = basis.iter().position(|vector| vector[place] != 0);
        if has_met || group_goes_on {
            let smaller = pivot.map(|pivot| self.vanishing_at(basis, pivot, place));
            self.branch(smaller.as_deref().unwrap_or(basis), passed + 1, nonzeros, has_met && group_goes_on)?;
        }
        if pivot.is_some() && nonzeros + 1 + later_groups <= self.circuits.largest {
            self.branch(basis, passed + 1, nonzeros + 1, group_goes_on)?;
        }
        Ok(())
    }

    /// A basis of the vectors that are zero at `place`, where vector `pivot` is not.
    fn vanishing_at(&self, basis: &[Combination], pivot: usize, place: usize) -> Vec<Combination> {
        let (modulus, lead) = (self.circuits.modulus, basis[pivot][place]);
        let cancel = |vector: &Combination| {
            vector
                .iter()
                .zip(&basis[pivot])
                .map(|(&a, &b)| modulus.determinant([a, vector[place]], [b, lead]))
                .collect()
        };
        basis[..pivot].iter().chain(&basis[pivot + 1..]).map(cancel).collect()
    }
}

/// Hadamard's bound on the square of every minor of order up to `order`. A column of such a minor is no longer than
/// that many largest entries of the whole column.
fn hadamard_square(statement: &Statement, order: usize) -> UBig {
    let largest = |mut values: Vec<UBig>| {
        values.sort_unstable_by(|a, b| b.cmp(a));
        values.into_iter().take(order)
    };
    let squares = statement.integers.iter().map(|column| column.iter().map(|(_, value)| value.sqr()).collect());
    largest(squares.map(|squares| largest(squares).sum::<UBig>().max(UBig::ONE)).collect()).product()
}
