//! The nullspace constant α_k: the largest share of a null vector's ℓ1 norm that k entries can hold.
//!
//! For given columns and signs the share is a linear program. It is subadditive, so the share of a list plus those of
//! the best single columns after it bounds every longer list.

use std::sync::Arc;

use bnc_engine::{Component, Kind};
use matroid::{Stop, Stopped};

use super::Interval;
use super::null_program::NullProgram;
use super::subsets::Measure;

pub(super) const NULLSPACE_CONSTANT: Component =
    Component::new("nullspace-constant", Kind::SubtreeSolver, "Searches the signed supports, with one LP for each");

/// What is known about the constants of all orders.
#[derive(Clone)]
pub(super) struct Shares {
    /// Each column with a bound on its own share, largest first.
    singles: Arc<Vec<(usize, f64)>>,
    /// By order, from 0 to the number of columns.
    known: Vec<Interval>,
}

impl Shares {
    /// Knows only that no column's share exceeds `single`.
    pub(super) fn new(columns: usize, single: f64) -> Self {
        let known = vec![Interval { lower: 0.0, upper: 1.0 }; columns + 1];
        let mut shares = Self { singles: Arc::new((0..columns).map(|j| (j, single)).collect()), known };
        shares.add_up_singles();
        shares
    }

    pub(super) fn of_order(&self, order: usize) -> Interval {
        self.known[order.min(self.known.len() - 1)]
    }

    /// Solves the program of each single column, as far as the time goes.
    pub(super) fn solve_singles(&mut self, program: &mut NullProgram, stop: Stop) -> Result<(), Stopped> {
        let mut singles = self.singles.to_vec();
        let result = singles.iter_mut().try_for_each(|(j, bound)| {
            Stopped::check(stop)?;
            let extreme = program.maximise(&[(*j, 1.0)], stop)?;
            *bound = bound.min(extreme.upper);
            extreme.vector.iter().for_each(|vector| self.note_null_vector(vector));
            Ok(())
        });
        // Tasks name columns by their place here, which rounding must not change: bounds are compared on a grid.
        singles.sort_by_key(|single| (std::cmp::Reverse((single.1 * 1e4 + 0.123) as u32), single.0));
        self.singles = Arc::new(singles);
        self.add_up_singles();
        result
    }

    fn add_up_singles(&mut self) {
        let mut bounds: Vec<f64> = self.singles.iter().map(|single| single.1).collect();
        bounds.sort_by(|a, b| b.total_cmp(a));
        let mut sum = 0.0;
        for (known, next) in self.known.iter_mut().zip(bounds.into_iter().chain([0.0])) {
            known.upper = known.upper.min(sum).max(known.lower);
            sum += next;
        }
    }

    fn note_null_vector(&mut self, vector: &[f64]) {
        for (known, share) in self.known[1..].iter_mut().zip(largest_shares(vector)) {
            known.lower = known.lower.max(share);
            known.upper = known.upper.max(share);
        }
    }

    /// Enters bounds on one order. The constants grow with the order, and no faster than it does.
    pub(super) fn note(&mut self, order: usize, bounds: Interval) {
        for (other, known) in self.known.iter_mut().enumerate() {
            let ratio = other as f64 / order as f64;
            known.lower = known.lower.max(bounds.lower * ratio.min(1.0));
            known.upper = known.upper.min(bounds.upper * ratio.max(1.0)).max(known.lower);
        }
    }

    /// The largest order that is proven to lie below a share.
    pub(super) fn last_below(&self, share: f64) -> usize {
        self.known.iter().rposition(|known| known.upper < share).unwrap_or(0)
    }

    /// The smallest order that is proven to reach a share.
    pub(super) fn first_reaching(&self, share: f64) -> Option<usize> {
        self.known.iter().position(|known| known.lower >= share)
    }

    pub(super) fn measure(&self, order: usize, program: &NullProgram) -> SignedSupports {
        let mut singles = self.singles.to_vec();
        let mut largest = 0.0f64;
        // The bounds must fall along the list, also within one cell of the grid.
        for single in singles.iter_mut().rev() {
            largest = largest.max(single.1);
            single.1 = largest;
        }
        SignedSupports { order: order.min(singles.len()), singles: singles.into(), program: program.clone() }
    }
}

/// The sums of the 1, 2, 3, … largest magnitudes.
fn largest_shares(vector: &[f64]) -> impl Iterator<Item = f64> {
    let mut magnitudes: Vec<f64> = vector.iter().map(|x| x.abs()).collect();
    magnitudes.sort_by(|a, b| b.total_cmp(a));
    magnitudes.into_iter().scan(0.0, |sum, magnitude| {
        *sum += magnitude;
        Some(f64::min(*sum, 1.0))
    })
}

/// Item 2p is the column at place p with a positive sign, and 2p + 1 the same with a negative one.
#[derive(Clone)]
pub(super) struct SignedSupports {
    order: usize,
    singles: Arc<[(usize, f64)]>,
    program: NullProgram,
}

impl Measure for SignedSupports {
    fn size(&self) -> usize {
        self.order
    }

    fn items(&self) -> usize {
        2 * self.singles.len()
    }

    fn cost(&self) -> f64 {
        self.program.cost()
    }

    fn value(&mut self, list: &[usize], stop: Stop) -> Result<Interval, Stopped> {
        let signs: Vec<_> = list.iter().map(|item| (self.singles[item / 2].0, [1.0, -1.0][item % 2])).collect();
        let extreme = self.program.maximise(&signs, stop)?;
        let lower = extreme.vector.and_then(|vector| largest_shares(&vector).nth(self.order - 1));
        Ok(Interval { lower: lower.unwrap_or(0.0), upper: extreme.upper.min(1.0) })
    }

    fn extensions(&mut self, list: &[usize], value: f64) -> Vec<(usize, f64)> {
        let first = list.last().map_or(0, |item| item / 2 + 1);
        // With x, −x is a null vector too, so the first sign can be positive.
        let signs = if list.is_empty() { 1 } else { 2 };
        let extend = |(place, best): (usize, &[(usize, f64)])| {
            let bound = (value + best.iter().map(|single| single.1).sum::<f64>()).min(1.0);
            (0..signs).map(move |sign| (2 * place + sign, bound))
        };
        self.singles.windows(self.order - list.len()).enumerate().skip(first).flat_map(extend).collect()
    }
}
