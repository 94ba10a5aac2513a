//! The search problem, as users of the crate set it up.

use std::sync::{Arc, OnceLock};

use bnc_engine::Run;
use matroid::Stopped;
use symmetry::{Finder, Group};

use crate::Columns;
use crate::components::{SYMMETRY, SYMMETRY_BUDGET};
use crate::estimate::branch_work;
use crate::kernel::{Pattern, Walk};
use crate::region::Region;
use crate::starts::Starts;

/// About how long one unit of predicted work takes. Only its ratio to other methods' predictions matters.
const SECONDS_PER_WORK: f64 = 3e-9;

/// Beyond this, even listing the entries for symmetry would delay a stop.
const MOST_NONZEROS_FOR_SYMMETRY: usize = 500_000;

/// Finds the smallest circuits of a matrix, as a [`SubtreeSolver`](bnc_engine::SubtreeSolver).
///
/// Variable j of the model must be the 0/1 indicator of column j, and the objective their sum. The solver takes any
/// node: columns fixed to 1 are in the circuit, and columns fixed to 0 are not. It assumes that every circuit is a
/// solution. If the model has further constraints, switch [`SYMMETRY`] off, unless they are symmetric too.
///
/// Clones share the matrix and its symmetry.
#[derive(Clone, Debug)]
pub struct CircuitGrowth<'a> {
    pub(crate) columns: Columns<'a>,
    pub(crate) target: Option<usize>,
    even: bool,
    single_columns: Arc<OnceLock<Starts>>,
    orbits: Arc<OnceLock<Starts>>,
}

impl<'a> CircuitGrowth<'a> {
    /// A search for the smallest circuits.
    pub fn new(columns: Columns<'a>) -> Self {
        Self { columns, target: None, even: false, single_columns: Arc::default(), orbits: Arc::default() }
    }

    /// Seeks only circuits through the last column, which is `column`. It has no variable and is not counted, so the
    /// solutions are the smallest sets that span it.
    ///
    /// # Panics
    /// If `column` is not the last one.
    #[must_use]
    pub fn target(self, column: usize) -> Self {
        assert_eq!(column + 1, self.pattern().columns(), "the target must be the last column");
        Self { target: Some(column), ..self }
    }

    /// Declares that every circuit has an even number of columns, as in a binary code whose checks span a row of ones.
    /// The search then skips the odd sizes. It has no effect with a target.
    #[must_use]
    pub fn even_sizes(self, even: bool) -> Self {
        Self { even, ..self }
    }

    /// Predicts how long one thread takes to rule out circuits of up to `size` columns, from random paths down the
    /// tree. It is meant for choosing a method: it repeats exactly, and can be off by an order of magnitude.
    pub fn predicted_seconds(&self, size: usize, run: &Run) -> Result<f64, Stopped> {
        if !self.pattern().fits() {
            return Ok(f64::INFINITY);
        }
        let starts = self.starts(self.uses_symmetry(run), run)?;
        let region = Region::whole(starts, self.required([]));
        let limit = self.limit_for(size.min(self.pattern().columns()));
        let work = branch_work(self.pattern(), starts, &region, limit, &mut self.walk(), &|| run.should_stop())?;
        // The passes before the last cost about half as much again.
        Ok(1.5 * SECONDS_PER_WORK * work.iter().sum::<f64>())
    }

    pub(crate) fn pattern(&self) -> &Pattern {
        self.columns.pattern()
    }

    pub(crate) fn walk(&self) -> Walk<'_> {
        self.columns.walk(self.target)
    }

    /// The columns that every circuit holds: the target, then those of `fixed`.
    pub(crate) fn required(&self, fixed: impl IntoIterator<Item = usize>) -> Vec<u32> {
        self.target.into_iter().chain(fixed).map(|column| column as u32).collect()
    }

    /// The distance between the sizes that circuits can have.
    pub(crate) fn step(&self) -> usize {
        if self.even && self.target.is_none() { 2 } else { 1 }
    }

    /// The least size from `size` up that a circuit can have.
    pub(crate) fn possible_size(&self, size: usize) -> usize {
        size.next_multiple_of(self.step())
    }

    /// The walk's limit for solutions of up to `size` columns.
    pub(crate) fn limit_for(&self, size: usize) -> usize {
        size - size % self.step() + usize::from(self.target.is_some())
    }

    /// With a target there is a single start, which leaves nothing for symmetry to save.
    pub(crate) fn uses_symmetry(&self, run: &Run) -> bool {
        self.target.is_none()
            && self.pattern().nonzeros() <= MOST_NONZEROS_FOR_SYMMETRY
            && run.settings().is_enabled(&SYMMETRY)
    }

    /// The orbits, or the single columns, in the order of the search.
    pub(crate) fn starts(&self, symmetric: bool, run: &Run) -> Result<&Starts, Stopped> {
        let pattern = self.pattern();
        if !symmetric {
            return Ok(self.single_columns.get_or_init(|| Starts::new(pattern, Group::trivial(pattern.columns()))));
        }
        if let Some(starts) = self.orbits.get() {
            return Ok(starts);
        }
        let starts = run.measure(&SYMMETRY, |effect| {
            let budget = run.settings().value(&SYMMETRY_BUDGET) as u64;
            let group = Finder::new(&self.columns.labelled()).budget(budget).find(&|| run.should_stop());
            let starts = Starts::new(pattern, group.ok_or(Stopped)?);
            effect.fixings = (pattern.columns() - starts.len()) as u64;
            tracing::debug!(columns = pattern.columns(), orbits = starts.len(), "symmetry");
            Ok(starts)
        })?;
        Ok(self.orbits.get_or_init(|| starts))
    }
}
