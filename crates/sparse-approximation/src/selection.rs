//! From a method's rankings of the columns to the best fit for the goal.
//!
//! Each leading part of a ranking is a candidate support, and one orthogonalisation gives the loss of them all.

use crate::algebra::{Projection, largest};
use crate::{Error, Goal, Stop, System, TOLERANCE, nonnegative};

pub(crate) struct Selection<'a> {
    system: &'a System,
    /// In the units of the scaled system.
    goal: Goal,
    stop: Stop<'a>,
    best: Option<Vec<f64>>,
    best_value: f64,
    last_ranking: Vec<usize>,
}

impl<'a> Selection<'a> {
    pub(crate) fn new(system: &'a System, goal: Goal, stop: Stop<'a>) -> Result<Self, Error> {
        let goal = match goal {
            Goal::Size(size) => Goal::Size(size.min(system.useful_columns())),
            Goal::Penalty(price) => {
                // A price above the loss of x = 0 already forbids every column.
                Goal::Penalty((nonnegative(price, "price of a nonzero")? / system.unit() / system.unit()).min(1.0))
            }
            Goal::Within(delta) => Goal::Within((nonnegative(delta, "error bound")? / system.unit()).max(TOLERANCE)),
        };
        let mut selection =
            Self { system, goal, stop, best: None, best_value: f64::INFINITY, last_ranking: Vec::new() };
        selection.evaluate(&[]);
        Ok(selection)
    }

    pub(crate) fn goal(&self) -> Goal {
        self.goal
    }

    /// Whether the goal is `Ax = b`.
    pub(crate) fn is_exact(&self) -> bool {
        self.goal == Goal::Within(TOLERANCE) && !self.system.has_ridge()
    }

    pub(crate) fn has_solution(&self) -> bool {
        self.best.is_some()
    }

    /// The largest support that could improve on the best.
    pub(crate) fn useful_size(&self) -> usize {
        let size = match self.goal {
            Goal::Size(_) if self.best_value <= TOLERANCE * TOLERANCE => 0,
            Goal::Size(size) => size,
            Goal::Penalty(price) => (self.best_value / price) as usize,
            Goal::Within(_) => (self.best_value - 1.0) as usize,
        };
        size.min(self.system.useful_columns())
    }

    /// The number of nonzeros of the best fit.
    pub(crate) fn best_size(&self) -> usize {
        self.best.iter().flatten().filter(|&&value| value != 0.0).count()
    }

    fn value(&self, size: usize, squared_error: f64) -> f64 {
        match self.goal {
            Goal::Size(_) => squared_error,
            Goal::Penalty(price) => squared_error / 2.0 + price * size as f64,
            Goal::Within(delta) if squared_error.sqrt() <= delta => size as f64,
            Goal::Within(_) => f64::INFINITY,
        }
    }

    /// Ranks the nonzeros of an estimate by magnitude.
    pub(crate) fn offer_estimate(&mut self, x: &[f64]) {
        self.offer(largest(x, usize::MAX));
    }

    pub(crate) fn offer(&mut self, ranking: Vec<usize>) {
        if ranking != self.last_ranking {
            self.evaluate(&ranking);
            self.last_ranking = ranking;
        }
    }

    fn evaluate(&mut self, ranking: &[usize]) {
        // Wrong columns drop out of an exact fit, so there a longer part can still give a smaller support.
        let longest = if self.is_exact() { usize::MAX } else { self.useful_size() };
        let mut projection = Projection::new(self.system);
        let mut best = (self.value(0, projection.squared_error()), 0);
        let is_fitted = |projection: &Projection| projection.squared_error().sqrt() <= TOLERANCE;
        for &column in ranking {
            let is_reached = matches!(self.goal, Goal::Within(_)) && best.0.is_finite();
            if projection.len() == longest || is_reached || is_fitted(&projection) || (self.stop)() {
                break;
            }
            projection.push(column);
            let value = self.value(projection.len(), projection.squared_error());
            if value < best.0 {
                best = (value, projection.len());
            }
        }
        if best.0 < self.best_value {
            (self.best_value, self.best) = (best.0, Some(projection.solution(best.1)));
        }
        if is_fitted(&projection) {
            let sizes = projection.solution(projection.len());
            let mut needed = largest(&sizes, usize::MAX);
            needed.retain(|&j| sizes[j].abs() > TOLERANCE / 100.0);
            if needed.len() < projection.len() {
                self.evaluate(&needed);
            }
        }
    }

    /// The best scaled `x`. If no ranking has met the goal, the last is continued with all other columns.
    pub(crate) fn finish(mut self) -> Option<Vec<f64>> {
        if self.best.is_none() {
            let mut ranking = std::mem::take(&mut self.last_ranking);
            let projection = Projection::onto(self.system, &ranking, self.stop);
            let descent = self.system.descent(&projection.solution(projection.len()));
            let mut likeness: Vec<f64> = descent.iter().map(|value| value.abs() + f64::MIN_POSITIVE).collect();
            ranking.iter().for_each(|&j| likeness[j] = 0.0);
            ranking.extend(largest(&likeness, usize::MAX));
            self.evaluate(&ranking);
        }
        self.best
    }
}
