//! Lower bounds from any vector of residuals.
//!
//! For every r, `|Ax - b|^2 / 2 >= b'r - |r|^2 / 2 - r'Ax`. So a selection S has a loss of at least
//! `b'r - |r|^2 / 2` less the sum over its columns of the *gain* `h(v) = max (v x - ridge x^2)`, where
//! `v = a'r` and x ranges over the column's bounds. The bound is linear in S, and holds however far the
//! descent that produced r is from converging.

use crate::problem::Problem;

/// The gain of a column whose inner product with the residuals is within `error` of `product`.
#[inline]
pub(super) fn gain(problem: &Problem, column: usize, product: f64, error: f64) -> f64 {
    if !problem.bounded {
        return (product.abs() + error).powi(2) * (0.25 / problem.ridge);
    }
    let at = |product: f64| {
        let best = problem.clip(column, if product == 0.0 { 0.0 } else { product / (2.0 * problem.ridge) });
        best * (product - problem.ridge * best)
    };
    // The gain is convex, so an end of the interval has the largest.
    at(product - error).max(at(product + error))
}

/// A free unit in the bound.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Term {
    pub(crate) unit: usize,
    pub(crate) gain: f64,
    pub(crate) weight: f64,
}

impl Term {
    /// What choosing the unit takes off a bound that charges `price` for its weight.
    #[inline]
    pub(crate) fn surplus(&self, price: f64) -> f64 {
        self.gain - price * self.weight
    }
}

/// Adding the free units T to the chosen ones gives a loss of at least `base` less the gains of T.
#[derive(Clone, Debug, Default)]
pub(crate) struct Dual {
    pub(crate) base: f64,
    pub(crate) terms: Vec<Term>,
}

/// What a node is asked.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Question {
    /// How low can the loss plus this price times the added weight be?
    Price(f64),
    /// How low can the loss be with at most this much added weight?
    Capacity(f64),
}

/// A bound on the answer to a question. It stays valid if a unit whose surplus at `price` is positive is
/// excluded and the surplus added, or if one with a negative surplus is chosen and the deficit added.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Bound {
    pub(crate) value: f64,
    pub(crate) price: f64,
}

impl Dual {
    /// The best bound on the question. `guess` is a price near the one that a capacity will have.
    pub(crate) fn bound(&self, question: Question, guess: f64) -> Bound {
        let (price, credit) = match question {
            Question::Price(price) => (price, 0.0),
            Question::Capacity(capacity) => {
                let price = self.critical_price(capacity, 0.5 * guess).or_else(|| self.critical_price(capacity, 0.0));
                price.map_or((0.0, 0.0), |price| (price, price * capacity))
            }
        };
        let surplus: f64 = self.terms.iter().map(|term| term.surplus(price)).filter(|&surplus| surplus > 0.0).sum();
        Bound { value: self.base - credit - surplus, price }
    }

    /// The terms with a surplus at `price`, by falling gain per weight.
    pub(super) fn ranked(&self, price: f64) -> Vec<Term> {
        let mut terms: Vec<Term> = self.terms.iter().copied().filter(|term| term.surplus(price) > 0.0).collect();
        terms.sort_unstable_by(|a, b| (b.gain / b.weight).total_cmp(&(a.gain / a.weight)).then(a.unit.cmp(&b.unit)));
        terms
    }

    /// The multiplier of the fractional knapsack of gains, if it is above `least`.
    fn critical_price(&self, capacity: f64, least: f64) -> Option<f64> {
        let mut weight = 0.0;
        let overflows = |term: &Term| {
            weight += term.weight;
            weight > capacity
        };
        self.ranked(least).into_iter().find(overflows).map(|term| term.gain / term.weight)
    }

    /// A lower bound on the weight that must be added to bring the loss down to `loss`.
    pub(crate) fn least_weight(&self, loss: f64) -> f64 {
        let (mut needed, mut weight) = (self.base - loss, 0.0);
        if needed <= 0.0 {
            return 0.0;
        }
        for term in self.ranked(0.0) {
            if term.gain >= needed {
                return weight + term.weight * needed / term.gain;
            }
            needed -= term.gain;
            weight += term.weight;
        }
        f64::INFINITY
    }
}
