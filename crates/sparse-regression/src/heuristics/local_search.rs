//! Forward selection and swaps, for every goal.

use super::stepwise::Stepwise;
use crate::algebra::dots;
use crate::fit::Fit;
use crate::problem::Problem;
use crate::threshold::{Judge, Shape, WEIGHT_SLACK};

/// A matrix with more entries is searched through a pool of its most promising units.
const WHOLE_MATRIX: usize = 1 << 22;

/// The least size of such a pool.
const POOL: usize = 512;

/// Changes of the loss below this fraction of the initial loss are rounding.
const NEGLIGIBLE: f64 = 1e-14;

/// Forward selection of this many units may take long enough to meet a limit.
const LONG_SELECTION: usize = 32;

/// The most times that the swaps go round the selection.
const MOST_LAPS: usize = 8;

/// A selection being improved. It never drops a required unit.
pub(crate) struct LocalSearch<'a> {
    state: Stepwise<'a>,
    judge: &'a mut dyn Judge,
}

/// The units worth trying beside `start`: all of them, or on large data those most correlated with its residual.
pub(crate) fn pool(problem: &Problem, start: &[usize]) -> Vec<usize> {
    let mut units: Vec<usize> = (0..problem.units.len()).collect();
    let size = POOL.max(4 * start.len());
    if problem.rows * problem.columns() <= WHOLE_MATRIX || units.len() <= size {
        return units;
    }
    let mut products = problem.correlations.clone();
    if !start.is_empty() {
        let residual = problem.residual(Fit::of(problem, start).entries());
        dots(&residual, problem.columns(), |j| problem.column(j), |j, product| products[j] = product);
    }
    let column_gain = |&j: &usize| {
        let value = problem.clip(j, products[j] / problem.curvature(j).max(f64::MIN_POSITIVE));
        value * products[j]
    };
    let score = |&unit: &usize| {
        problem.units.columns(unit).iter().map(column_gain).sum::<f64>()
            / problem.units.weights[unit].max(f64::MIN_POSITIVE)
    };
    let scores: Vec<f64> = units.iter().map(score).collect();
    units.select_nth_unstable_by(size, |&a, &b| scores[b].total_cmp(&scores[a]).then(a.cmp(&b)));
    units.truncate(size);
    units
}

impl<'a> LocalSearch<'a> {
    /// Starts from the units of `start`, which include the required ones.
    pub(crate) fn new(
        problem: &'a Problem<'a>,
        mut pool: Vec<usize>,
        start: &[usize],
        judge: &'a mut dyn Judge,
    ) -> Self {
        pool.extend(start);
        pool.sort_unstable();
        pool.dedup();
        let mut state = Stepwise::new(problem, pool);
        for unit in start {
            if let Ok(candidate) = state.pool.binary_search(unit) {
                state.add(candidate);
            }
        }
        Self { state, judge }
    }

    /// Adds the unit with the most gain per weight while one fits and pays. Returns the selection.
    pub(crate) fn forward(mut self) -> Vec<usize> {
        let offers_each = matches!(self.judge.threshold().shape, Shape::Enough(_) | Shape::Steps(_));
        loop {
            // An offer that a stop interrupts is worth little, so a long selection is offered whenever it has doubled.
            let count = self.state.selected.len();
            if offers_each || (count >= LONG_SELECTION && count.is_power_of_two()) {
                self.offer();
            }
            match self.best(self.judge.threshold().capacity, self.price(), true) {
                Some(candidate) if !(self.state.problem.stop)() => self.state.add(candidate),
                _ => break,
            }
        }
        self.offer();
        self.state.units()
    }

    /// Exchanges units until no single exchange helps. Returns the last selection.
    pub(crate) fn swaps(mut self) -> Vec<usize> {
        let capacity = self.judge.threshold().capacity;
        match self.judge.threshold().shape {
            Shape::Best(_) => self.improve(capacity),
            Shape::Priced { .. } => self.improve_priced(),
            // Each success lowers the capacity, and the search tries again with one unit less.
            Shape::Enough(_) => loop {
                let capacity = self.judge.threshold().capacity;
                self.improve(capacity);
                if self.judge.threshold().capacity == capacity {
                    break;
                }
            },
            Shape::Steps(_) => {
                (1..=capacity as usize).rev().for_each(|size| self.improve(size as f64 * (1.0 + WEIGHT_SLACK)))
            }
        }
        self.state.units()
    }

    fn price(&self) -> f64 {
        if let Shape::Priced { price, .. } = self.judge.threshold().shape { price } else { 0.0 }
    }

    fn objective(&self) -> f64 {
        self.state.loss() + self.price() * self.state.weight()
    }

    fn offer(&mut self) {
        let loss = self.state.loss() - NEGLIGIBLE * self.state.initial_loss;
        if loss < self.judge.threshold().at(self.state.weight()) {
            self.judge.offer(&self.state.units());
        }
    }

    /// The candidate within the capacity whose gain exceeds its cost by most, or has the best ratio to its weight.
    fn best(&self, capacity: f64, price: f64, by_ratio: bool) -> Option<usize> {
        let room = capacity - self.state.weight();
        let mut best = (None, 0.0);
        for (candidate, gain) in self.state.gains() {
            let weight = self.state.weight_of(candidate);
            let surplus = gain - price * weight - NEGLIGIBLE * self.state.initial_loss;
            let score = if by_ratio { surplus / weight } else { surplus };
            if score > best.1 && weight <= room {
                best = (Some(candidate), score);
            }
        }
        best.0
    }

    fn optional(&self) -> Vec<usize> {
        let is_optional = |candidate: &usize| !self.state.problem.units.required[self.state.pool[*candidate]];
        self.state.selected.iter().copied().filter(is_optional).collect()
    }

    /// Swaps to a local optimum, then sees whether a unit that does not pay by itself leads to a better one.
    fn improve_priced(&mut self) {
        self.improve(f64::INFINITY);
        let mut best = self.objective();
        let mut failures = 0;
        while failures < 2
            && let Some(candidate) = self.best(f64::INFINITY, 0.0, true)
        {
            self.state.add(candidate);
            let weight = self.state.weight() * (1.0 + WEIGHT_SLACK);
            self.exchange(weight, 0.0);
            self.offer();
            let objective = self.objective();
            failures = if objective < best { 0 } else { failures + 1 };
            best = best.min(objective);
        }
        self.improve(f64::INFINITY);
    }

    /// Drops the least useful units down to the capacity, swaps, and offers the result.
    fn improve(&mut self, capacity: f64) {
        while self.state.weight() > capacity {
            let mut least = (None, f64::INFINITY);
            for candidate in self.optional() {
                if (self.state.problem.stop)() {
                    return;
                }
                self.state.remove(candidate);
                let loss = self.state.loss();
                self.state.add(candidate);
                if loss < least.1 {
                    least = (Some(candidate), loss);
                }
            }
            let Some(candidate) = least.0 else { return };
            self.state.remove(candidate);
        }
        self.exchange(capacity, self.price());
        self.offer();
    }

    /// Takes each unit out in turn and refills greedily, keeping the result if it is better.
    fn exchange(&mut self, capacity: f64, price: f64) {
        let objective = |state: &Stepwise| state.loss() + price * state.weight();
        self.refill(capacity, price);
        let mut current = objective(&self.state);
        for _ in 0..MOST_LAPS {
            let before = current;
            for candidate in self.optional() {
                if (self.state.problem.stop)() {
                    return;
                }
                self.state.remove(candidate);
                let added = self.refill(capacity, price);
                if added == [candidate] {
                    continue;
                }
                let tried = objective(&self.state);
                if tried < current - NEGLIGIBLE * self.state.initial_loss {
                    current = tried;
                } else {
                    added.into_iter().rev().for_each(|other| self.state.remove(other));
                    self.state.add(candidate);
                }
            }
            if current == before {
                break;
            }
        }
    }

    fn refill(&mut self, capacity: f64, price: f64) -> Vec<usize> {
        let mut added = Vec::new();
        while !(self.state.problem.stop)()
            && let Some(candidate) = self.best(capacity, price, false)
        {
            self.state.add(candidate);
            added.push(candidate);
        }
        added
    }
}
