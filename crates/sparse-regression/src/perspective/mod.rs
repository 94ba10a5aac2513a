//! The perspective relaxation, solved by coordinate descent on a working set.
//!
//! The descent only has to decide whether the node's bound can reach the cutoff, so it stops as soon as
//! either answer is clear. Everything that prunes or fixes comes from a [`Dual`] over all allowed columns.

mod descent;
mod dual;
mod products;
mod working_set;

use descent::Descent;
pub(crate) use dual::{Bound, Dual, Question};
use dual::{Term, gain};
pub(crate) use products::GramCache;

use crate::algebra::dot;
use crate::problem::{Problem, Selection};

/// A node that cannot be pruned is solved until its duality gap is this fraction of its distance from the cutoff.
const LOOSENESS: f64 = 0.2;

/// The sweeps between two checks of the duality gap.
const SWEEPS_PER_CHECK: usize = 5;

/// After this many checks, branching is likely to gain more than further sweeps.
const MOST_CHECKS: usize = 100;

/// The most times that a node's working set is enlarged.
const MOST_ROUNDS: usize = 40;

/// Free units join the working set up to this many columns, which limits the memory of its Gram matrix.
const MOST_WORKING_COLUMNS: usize = 4096;

/// A unit at zero stays in the working set while its gain is this fraction of its cost.
const NEARLY_ACTIVE: f64 = 0.4;

/// The relaxation and its warm start.
#[derive(Clone)]
pub(crate) struct Perspective<'a> {
    problem: &'a Problem<'a>,
    cache: &'a GramCache,
    descent: Descent<'a>,
    /// The price of weight in the descent. Under a capacity it is a Lagrange multiplier.
    price: f64,
    products: Vec<f64>,
    /// The dual over all allowed columns, from the latest solve.
    pub(crate) dual: Dual,
    restricted: Dual,
}

impl<'a> Perspective<'a> {
    /// Whether the relaxation gives finite bounds: without ridge, every column needs two finite bounds.
    pub(crate) fn applies(problem: &Problem) -> bool {
        let is_boxed = |&j: &usize| problem.lower[j].is_finite() && problem.upper[j].is_finite();
        problem.ridge > 0.0 || problem.bounded && problem.units.all_columns().iter().all(is_boxed)
    }

    pub(crate) fn new(problem: &'a Problem<'a>, cache: &'a GramCache) -> Self {
        let (dual, restricted, products) = (Dual::default(), Dual::default(), vec![0.0; problem.columns()]);
        Self { problem, cache, descent: Descent::new(problem), price: 0.0, products, dual, restricted }
    }

    /// The units with a positive share in the latest solve.
    pub(crate) fn shares(&self) -> impl Iterator<Item = (usize, f64)> + '_ {
        self.descent.members.iter().map(|member| (member.unit, member.share)).filter(|entry| entry.1 > 0.0)
    }

    /// Bounds the answer to the question, as tightly as comparing it with `cutoff` needs. The node's free
    /// units are ascending. `None` if the run stops meanwhile.
    pub(crate) fn solve(&mut self, node: &Selection, question: Question, cutoff: f64) -> Option<Bound> {
        let problem = self.problem;
        let mut wanted = problem.columns_of(&node.free);
        wanted.extend(problem.columns_of(&node.chosen));
        self.descent.enter(node);
        match question {
            Question::Price(price) => self.price = price,
            Question::Capacity(capacity) => {
                // A working set that cannot fill the capacity says nothing about its price.
                let free = self.descent.members.iter().filter(|member| !member.is_chosen);
                if self.price == 0.0 || free.map(|member| problem.units.weights[member.unit]).sum::<f64>() <= capacity {
                    self.price_all(node, &wanted)?;
                    self.price = self.dual.bound(Question::Capacity(2.0 * capacity), 0.0).price;
                    self.enlarge(self.price, 2 * capacity as usize + 8);
                    self.price = self.price.max(0.01 * self.dual.bound(question, 0.0).price);
                }
            }
        }
        let mut round = 0;
        loop {
            let estimate = self.descend(question, cutoff);
            self.price_all(node, &wanted)?;
            let bound = self.dual.bound(question, self.price);
            round += 1;
            let is_decided = bound.value >= cutoff || is_close(estimate, bound.value, cutoff) || round == MOST_ROUNDS;
            if is_decided || !self.enlarge(bound.price.min(self.price), self.descent.members.len().max(16)) {
                self.shrink();
                return Some(bound);
            }
        }
    }

    /// Sweeps until the working set's duality gap decides. Returns an estimate of its optimum from above.
    fn descend(&mut self, question: Question, cutoff: f64) -> f64 {
        let mut estimate = f64::INFINITY;
        let (mut exponent, mut direction) = (0.5, 0.0);
        for check in 0..MOST_CHECKS {
            if check % 4 == 3 && (self.problem.stop)() {
                break;
            }
            self.descent.sweep(self.price, SWEEPS_PER_CHECK);
            let (loss, weight) = self.descent.measure(&mut self.restricted);
            let lower = self.restricted.bound(question, self.price).value;
            estimate = loss + self.price * weight;
            if let Question::Capacity(capacity) = question {
                // The Lagrangian falls short of the optimum by about the square of the violation.
                let ratio = (weight / capacity).clamp(0.25, 4.0);
                let violation = self.price * (weight - capacity).abs();
                estimate += violation * (3.0 * (ratio - 1.0).abs()).min(1.0) - self.price * capacity;
                // The step on the multiplier shrinks when it overshoots and grows when it does not.
                let sign = (ratio - 1.0).signum();
                exponent = if sign == -direction { 0.5 * exponent } else { f64::min(1.2 * exponent, 2.0) };
                direction = sign;
                self.price *= ratio.powf(exponent);
            }
            if lower >= cutoff || is_close(estimate, lower, cutoff) {
                break;
            }
        }
        estimate
    }

    /// Builds the dual over all allowed columns, with each gain enlarged by the rounding of its product.
    fn price_all(&mut self, node: &Selection, wanted: &[usize]) -> Option<()> {
        let problem = self.problem;
        let entries = self.descent.set.entries();
        let residual = problem.residual(entries.iter().copied());
        let error = self.cache.fill(problem, entries, &residual, wanted, &mut self.products)?;
        self.descent.set.refresh(&self.products);
        let constant = problem.offset + dot(&problem.target, &residual) - 0.5 * dot(&residual, &residual);
        let unit_gain = |unit: usize| -> f64 {
            let columns = problem.units.columns(unit).iter();
            columns.map(|&j| gain(problem, j, self.products[j], error * problem.norms[j])).sum()
        };
        self.dual.base = constant - node.chosen.iter().map(|&unit| unit_gain(unit)).sum::<f64>();
        self.dual.terms.clear();
        let weights = problem.units.weights.as_slice();
        if problem.bounded || problem.units.has_groups() {
            self.dual.terms.extend(node.free.iter().map(|&unit| Term {
                unit,
                gain: unit_gain(unit),
                weight: weights[unit],
            }));
        } else {
            // The usual case in a tight loop: the wanted columns begin with those of the free units.
            let (products, norms, factor) = (self.products.as_slice(), problem.norms.as_slice(), 0.25 / problem.ridge);
            let term = |(&unit, &j): (&usize, &usize)| Term {
                unit,
                gain: factor * (products[j].abs() + error * norms[j]).powi(2),
                weight: weights[unit],
            };
            self.dual.terms.extend(node.free.iter().zip(wanted).map(term));
        }
        Some(())
    }

    /// Admits the most promising outsiders. False if none has a surplus at `price`.
    fn enlarge(&mut self, price: f64, most: usize) -> bool {
        let mut outsiders = self.dual.ranked(NEARLY_ACTIVE * price);
        outsiders.retain(|term| !self.descent.contains(term.unit));
        let mut has_gained = false;
        for term in outsiders.iter().take(most) {
            if self.descent.set.columns.len() + self.problem.units.columns(term.unit).len() <= MOST_WORKING_COLUMNS {
                self.descent.admit(term.unit, false);
                has_gained |= term.surplus(price) >= 0.0;
            }
        }
        has_gained
    }

    /// Drops the members at zero that are far from entering.
    fn shrink(&mut self) {
        let (terms, price) = (&self.dual.terms, NEARLY_ACTIVE * self.price);
        let is_near =
            |unit| terms.binary_search_by_key(&unit, |term| term.unit).is_ok_and(|at| terms[at].surplus(price) > 0.0);
        self.descent.retain(|member| member.share > 0.0 || is_near(member.unit));
    }
}

/// Whether a better bound than `lower` is not worth its cost, when the optimum is about `estimate`.
fn is_close(estimate: f64, lower: f64, cutoff: f64) -> bool {
    // Unlike `clamp`, this does not panic on an estimate that is not a number.
    estimate - lower <= (LOOSENESS * (cutoff - estimate)).max(1e-9 * estimate.abs()).min(0.02 * estimate.abs())
}
