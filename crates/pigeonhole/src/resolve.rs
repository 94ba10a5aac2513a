//! From a hit to its circuits.
//!
//! A hit is a list of groups whose union may be dependent. Wanted are the circuits of the size searched for that lie in
//! the union and meet every group. The union may hold many dependencies, so this is a small branch and bound of its own:
//! a column is in the circuit or not, and rank tests on the full-length columns prune.

use std::ops::ControlFlow;

use matroid::Vectors;

use crate::arithmetic::{Factor, Kernels, Relation};

/// Where a search sends its results.
pub(crate) trait Sink {
    /// Takes the forced columns and then the others of a possible circuit. May end the search.
    fn candidate(&mut self, columns: &[usize]) -> ControlFlow<()>;

    /// Counts work, and may end the search.
    fn spend(&mut self, ticks: f64) -> ControlFlow<()>;
}

/// A column that is still undecided.
#[derive(Clone, Copy, Debug)]
struct Open {
    column: usize,
    /// Its group, until a chosen column meets that.
    unmet: Option<usize>,
}

/// A column on the factor's stack.
#[derive(Clone, Copy, Debug)]
struct Entry {
    column: usize,
    relation: Relation,
    /// The lengths of the basis and of the list of terms after it.
    rank: usize,
    terms: usize,
}

/// Finds the circuits within hits. Successive lists of columns share their beginning, which is factored only once.
#[derive(Clone, Debug)]
pub(crate) struct Resolver<T> {
    factor: T,
    rows: usize,
    entries: Vec<Entry>,
    terms: Vec<(usize, f64)>,
    /// By column: its largest share in a dependency of the current list, or 0 if it is in none.
    shares: Vec<f64>,
    chosen: Vec<usize>,
    /// The open columns of each level of the recursion, one list after another. A group's columns are adjacent.
    open: Vec<Open>,
    /// How many of the first chosen columns need not be part of the circuit.
    optional: usize,
}

impl<T: Factor> Resolver<T> {
    pub(crate) fn new<'a, F: Kernels<Factor<'a> = T>>(vectors: &'a Vectors<F>) -> Self {
        let (entries, terms, chosen, open) = Default::default();
        let shares = vec![0.0; vectors.columns()];
        Self { factor: F::factor(vectors), rows: vectors.rows(), entries, terms, shares, chosen, open, optional: 0 }
    }

    /// Reports each set of `size` columns that meets every group and is a circuit modulo the `forced` columns. If
    /// `strict`, its dependency must involve all of those.
    pub(crate) fn resolve<'g>(
        &mut self,
        (forced, strict): (&[usize], bool),
        groups: impl Iterator<Item = &'g [usize]>,
        size: usize,
        sink: &mut dyn Sink,
    ) -> ControlFlow<()> {
        self.optional = if strict { 0 } else { forced.len() };
        self.chosen.clear();
        self.chosen.extend(forced);
        self.open.clear();
        for (group, columns) in groups.enumerate() {
            self.open.extend(columns.iter().map(|&column| Open { column, unmet: Some(group) }));
        }
        self.branch(0, size, sink)
    }

    /// Chooses `missing` more among the open columns from `start` on.
    fn branch(&mut self, start: usize, mut missing: usize, sink: &mut dyn Sink) -> ControlFlow<()> {
        loop {
            let unmet = self.unmet_groups(start);
            if unmet > missing {
                return ControlFlow::Continue(());
            }
            if unmet == missing {
                self.retain(start, |_, open| open.unmet.is_some());
            }
            if self.open.len() - start < missing {
                return ControlFlow::Continue(());
            }
            let ticks = self.factor_all(start);
            sink.spend(ticks)?;
            // A circuit meets each group, and the columns that were dropped are in no circuit.
            if !self.may_hold_circuit(start, missing) || self.unmet_groups(start) < unmet {
                return ControlFlow::Continue(());
            }
            if missing == 0 {
                return sink.candidate(&self.chosen);
            }
            if self.open.len() - start <= missing {
                self.chosen.extend(self.open.drain(start..).map(|open| open.column).inspect(|_| missing -= 1));
                if missing > 0 {
                    return ControlFlow::Continue(());
                }
                continue;
            }
            // Without the column of the largest share the rest is soonest independent.
            let share = |&place: &usize| self.shares[self.open[place].column];
            let place = (start..self.open.len()).max_by(|a, b| share(a).total_cmp(&share(b))).unwrap_or(start);
            let taken = self.open.remove(place);
            let (chosen, end) = (self.chosen.len(), self.open.len());
            self.chosen.push(taken.column);
            self.open.extend_from_within(start..);
            self.open[end..].iter_mut().filter(|open| open.unmet == taken.unmet).for_each(|open| open.unmet = None);
            self.branch(end, missing - 1, sink)?;
            self.chosen.truncate(chosen);
            self.open.truncate(end);
            if self.unmet_groups(start) < unmet {
                return ControlFlow::Continue(());
            }
        }
    }

    fn unmet_groups(&self, start: usize) -> usize {
        self.open[start..].chunk_by(|a, b| a.unmet == b.unmet).filter(|run| run[0].unmet.is_some()).count()
    }

    fn retain(&mut self, start: usize, keep: impl Fn(&[f64], &Open) -> bool) {
        let mut place = 0;
        self.open.retain(|open| {
            place += 1;
            place <= start || keep(&self.shares, open)
        });
    }

    /// Factors the chosen and then the open columns, fills in the shares, and returns the work done.
    fn factor_all(&mut self, start: usize) -> f64 {
        let columns = self.chosen.iter().copied().chain(self.open[start..].iter().map(|open| open.column));
        let common = columns.clone().zip(&self.entries).take_while(|(column, entry)| *column == entry.column).count();
        self.entries.truncate(common);
        let (mut rank, terms) = self.entries.last().map_or((0, 0), |entry| (entry.rank, entry.terms));
        self.factor.truncate(rank);
        self.terms.truncate(terms);
        let mut ticks = 200;
        for column in columns.skip(common) {
            let relation = self.factor.push(column, &mut self.terms);
            ticks += 100 + rank * self.rows;
            rank += usize::from(relation == Relation::Independent);
            self.entries.push(Entry { column, relation, rank, terms: self.terms.len() });
        }
        for entry in &self.entries {
            self.shares[entry.column] = if entry.relation == Relation::Independent { 0.0 } else { f64::MIN_POSITIVE };
        }
        self.terms.iter().for_each(|&(column, share)| self.shares[column] = self.shares[column].max(share));
        ticks as f64
    }

    /// Whether the factored columns leave room for a circuit. Drops the open columns that are in no dependency.
    fn may_hold_circuit(&mut self, start: usize, missing: usize) -> bool {
        let count = |entries: &[Entry], relation| entries.iter().filter(|entry| entry.relation == relation).count();
        // No proper subset of a circuit is dependent.
        let proper = if missing == 0 { self.chosen.len().saturating_sub(1) } else { self.chosen.len() };
        if count(&self.entries[..proper], Relation::Dependent) > 0 {
            return false;
        }
        if count(&self.entries, Relation::Doubtful) > 0 {
            return true;
        }
        let nullity = count(&self.entries, Relation::Dependent);
        // Every column of a circuit is part of a dependency.
        if nullity == 0 || self.chosen[self.optional..].iter().any(|&column| self.shares[column] == 0.0) {
            return false;
        }
        self.retain(start, |shares, open| shares[open.column] > 0.0);
        // A single dependency is the only circuit, so all that is certainly in it must fit.
        let certain = self.factor.certain_share();
        nullity > 1 || self.open[start..].iter().filter(|open| self.shares[open.column] > certain).count() <= missing
    }
}
