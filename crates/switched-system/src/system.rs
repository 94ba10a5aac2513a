//! The problem: intervals for `x` and `Ax`, some of which a switch widens.

use std::ops::Range;

use dashu::rational::RBig;
use fixedbitset::FixedBitSet;
use problem_data::{Matrix, Number};

use crate::Error;
use crate::ball::Ball;

/// A closed interval with exact ends. An absent end is infinite.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Interval {
    pub(crate) lower: Option<RBig>,
    pub(crate) upper: Option<RBig>,
}

impl Interval {
    /// Every number.
    pub const ALL: Self = Self { lower: None, upper: None };
    /// Zero alone.
    pub const ZERO: Self = Self { lower: Some(RBig::ZERO), upper: Some(RBig::ZERO) };

    /// The interval between two floats, each of which means its shortest decimal. Ends that cross make it empty.
    pub fn new(lower: f64, upper: f64) -> Result<Self, Error> {
        if lower == f64::INFINITY || upper == f64::NEG_INFINITY {
            return Ok(Self::exact(Some(RBig::ONE), Some(RBig::ZERO)));
        }
        let end = |value: f64| match Number::from_f64(value) {
            _ if value.is_infinite() => Ok(None),
            Ok(number) => Ok(Some(number.to_rational())),
            Err(cause) => Err(Error::Input(format!("a bound is unusable: {cause}"))),
        };
        Ok(Self::exact(end(lower)?, end(upper)?))
    }

    /// The interval between two fractions.
    pub fn exact(lower: Option<RBig>, upper: Option<RBig>) -> Self {
        Self { lower, upper }
    }

    /// Whether the ends cross.
    pub fn is_empty(&self) -> bool {
        matches!((&self.lower, &self.upper), (Some(lower), Some(upper)) if lower > upper)
    }

    pub(crate) fn contains(&self, value: &RBig) -> bool {
        self.lower.as_ref().is_none_or(|lower| lower <= value) && self.upper.as_ref().is_none_or(|upper| value <= upper)
    }

    fn includes(&self, other: &Self) -> bool {
        let reaches =
            |own: &Option<RBig>, end: &Option<RBig>| end.as_ref().map_or(own.is_none(), |end| self.contains(end));
        reaches(&self.lower, &other.lower) && reaches(&self.upper, &other.upper)
    }
}

/// Where one entry of `x`, or one row of `Ax`, must lie.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Condition {
    pub(crate) off: Interval,
    pub(crate) on: Interval,
    pub(crate) switch: Option<usize>,
}

impl Condition {
    /// A condition that no switch changes.
    pub fn always(interval: Interval) -> Self {
        Self { off: interval.clone(), on: interval, switch: None }
    }

    /// The interval is `off` until the switch is turned on, and then `on`, which must include it.
    pub fn switched(switch: usize, off: Interval, on: Interval) -> Self {
        Self { off, on, switch: Some(switch) }
    }
}

/// A linear system with switches.
#[derive(Clone, Debug)]
pub struct System {
    pub(crate) matrix: Matrix,
    /// One for each entry of `z = (x, Ax)`.
    pub(crate) conditions: Vec<Condition>,
    pub(crate) weights: Vec<f64>,
    /// By switch, the entries of `z` that it frees.
    pub(crate) entries: Vec<Vec<usize>>,
    pub(crate) ball: Option<Ball>,
}

impl System {
    /// Takes a condition for each column and each row of `matrix`, and the cost of turning on each switch.
    ///
    /// Fails on a wrong length, a weight that is negative or not finite, an unknown switch, or a switched condition
    /// whose `off` is empty or not within its `on`.
    pub fn new(
        matrix: Matrix,
        columns: Vec<Condition>,
        rows: Vec<Condition>,
        weights: Vec<f64>,
    ) -> Result<Self, Error> {
        let fail = |message: &str| Err(Error::Input(message.into()));
        if (rows.len(), columns.len()) != (matrix.rows(), matrix.columns()) {
            return fail("each row and each column needs one condition");
        }
        if weights.iter().any(|&weight| weight < 0.0) || !weights.iter().sum::<f64>().is_finite() {
            return fail("weights must be finite and not negative");
        }
        let mut conditions = columns;
        conditions.extend(rows);
        let mut entries = vec![Vec::new(); weights.len()];
        for (entry, condition) in conditions.iter().enumerate() {
            match condition.switch {
                None => {}
                Some(switch) if switch >= weights.len() => return fail("a condition names a switch without a weight"),
                Some(_) if condition.off.is_empty() || !condition.on.includes(&condition.off) => {
                    return fail("a switch must widen an interval that is not empty");
                }
                Some(switch) => entries[switch].push(entry),
            }
        }
        Ok(Self { matrix, conditions, weights, entries, ball: None })
    }

    /// Requires these entries of `x`, which must be free and without a switch, to have a Euclidean norm of at most
    /// `radius`. A system has at most one such ball, and it needs floating point.
    pub fn with_ball(mut self, columns: Range<usize>, radius: f64) -> Result<Self, Error> {
        let is_free =
            |column| column < self.matrix.columns() && self.conditions[column] == Condition::always(Interval::ALL);
        if !(self.ball.is_none() && radius > 0.0 && radius.is_finite() && columns.clone().all(is_free)) {
            return Err(Error::Input(
                "a ball needs free columns and a positive radius, and must be the only one".into(),
            ));
        }
        // The cube around the ball keeps the LP bounded.
        self.conditions[columns.clone()].fill(Condition::always(Interval::new(-radius, radius)?));
        Ok(Self { ball: Some(Ball { columns, radius }), ..self })
    }

    pub(crate) fn switches(&self) -> usize {
        self.weights.len()
    }

    pub(crate) fn weight(&self, on: &FixedBitSet) -> f64 {
        on.ones().map(|switch| self.weights[switch]).sum()
    }
}
