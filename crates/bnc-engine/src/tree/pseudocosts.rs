//! The mean rise of the bound per unit that a variable was rounded by.

use crate::BoundChange;

/// The way a fractional variable is rounded.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    /// To the integer below.
    Down,
    /// To the integer above.
    Up,
}

impl Direction {
    pub(crate) fn opposite(self) -> Self {
        if self == Self::Down { Self::Up } else { Self::Down }
    }

    pub(crate) fn change(self, variable: usize, value: f64) -> BoundChange {
        match self {
            Self::Down => BoundChange::at_most(variable, value.floor()),
            Self::Up => BoundChange::at_least(variable, value.floor() + 1.0),
        }
    }

    fn distance(self, value: f64) -> f64 {
        if self == Self::Down { value - value.floor() } else { value.floor() + 1.0 - value }
    }
}

#[derive(Clone, Copy, Default)]
struct Mean {
    sum: f64,
    count: u32,
}

impl Mean {
    fn add(&mut self, value: f64) {
        self.sum += value;
        self.count = self.count.saturating_add(1);
    }

    fn value(self) -> Option<f64> {
        (self.count > 0).then(|| self.sum / f64::from(self.count))
    }
}

#[derive(Default)]
pub(crate) struct Pseudocosts {
    by_variable: Vec<[Mean; 2]>,
    overall: [Mean; 2],
}

impl Pseudocosts {
    pub(crate) fn observe(&mut self, variable: usize, direction: Direction, value: f64, gain: f64) {
        let distance = direction.distance(value);
        if gain.is_finite() && distance > 1e-4 {
            self.by_variable.resize(self.by_variable.len().max(variable + 1), Default::default());
            self.by_variable[variable][direction as usize].add(gain.max(0.0) / distance);
            self.overall[direction as usize].add(gain.max(0.0) / distance);
        }
    }

    fn mean(&self, variable: usize, direction: Direction) -> Mean {
        self.by_variable.get(variable).map_or(Mean::default(), |means| means[direction as usize])
    }

    pub(crate) fn observations(&self, variable: usize, direction: Direction) -> u32 {
        self.mean(variable, direction).count
    }

    /// A variable without observations gets the mean of all.
    pub(crate) fn gain(&self, variable: usize, direction: Direction, value: f64) -> f64 {
        let rate = self.mean(variable, direction).value().or(self.overall[direction as usize].value());
        rate.unwrap_or(1.0) * direction.distance(value)
    }
}
