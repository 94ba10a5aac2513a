//! The values that single rows suggest for each column, and the variables that stand for them.
//!
//! If column j is the only chosen one in row i, then x_j = b_i / a_ij. Rows that suggest the same value form a class.
//! Variable j of the search is y_j = [x_j ≠ 0], and each class has a further variable s = [x_j has that value]. Then
//! u_j = y_j − Σ s says that x_j is *unvalued*: not zero, and in no class.
//!
//! In floating point a class is an interval, and a column's intervals are disjoint. Merging two only weakens a row.

use std::ops::Range;

use dashu::rational::RBig;
use matroid::{Field, Float, Rationals, Stop, Stopped, Vectors};

/// A row of an accepted floating-point solution is taken to be off by at most this many tolerances.
const ROW_MARGIN: f64 = 10.0;
/// A class is this much wider than its rows demand, so that it also holds what combinations of rows suggest.
const CLASS_MARGIN: f64 = 8.0;
/// More than the relative error of converting numbers to `f64` and summing their products.
pub(super) const ROUNDING: f64 = 1e-13;

/// A field in which values can be compared by size.
pub(crate) trait Numbers: Field {
    fn approximate(value: &Self::Element) -> f64;

    fn exact(value: &Self::Element) -> Option<&RBig>;

    /// How far a row of a solution may be from its right side.
    fn slack(&self) -> f64;
}

impl Numbers for Float {
    fn approximate(value: &f64) -> f64 {
        *value
    }

    fn exact(_: &f64) -> Option<&RBig> {
        None
    }

    fn slack(&self) -> f64 {
        ROW_MARGIN * self.tolerance().max(ROUNDING)
    }
}

impl Numbers for Rationals {
    fn approximate(value: &RBig) -> f64 {
        value.to_f64().value()
    }

    fn exact(value: &RBig) -> Option<&RBig> {
        Some(value)
    }

    fn slack(&self) -> f64 {
        0.0
    }
}

/// An interval, or in exact arithmetic one number.
#[derive(Clone, Debug)]
pub(super) struct Class {
    pub(super) low: f64,
    pub(super) high: f64,
    pub(super) exact: Option<RBig>,
}

impl Class {
    /// The x with |coefficient · x − side| ≤ slack.
    pub(super) fn solving<F: Numbers>(field: &F, coefficient: &F::Element, side: &F::Element, slack: f64) -> Self {
        let value = field.mul(side, &field.inverse(coefficient));
        let middle = F::approximate(&value);
        let radius = if F::EXACT { 0.0 } else { slack / F::approximate(coefficient).abs() + ROUNDING * middle.abs() };
        Self { low: middle - radius, high: middle + radius, exact: F::exact(&value).cloned() }
    }

    fn meets(&self, other: &Self) -> bool {
        self.low <= other.high && other.low <= self.high && self.exact == other.exact
    }
}

/// The variables of which one is 1 when a column has a given value.
#[derive(Clone, Debug)]
pub(super) struct StandIn {
    /// The classes that the value may lie in.
    pub(super) classes: Range<usize>,
    /// Whether it may lie in none.
    pub(super) unvalued: bool,
}

/// The classes of all columns.
pub(crate) struct Values {
    /// Column j's class variables are `starts[j]..starts[j + 1]`.
    starts: Vec<usize>,
    classes: Vec<Class>,
}

impl Values {
    /// `vectors` is (A, b).
    pub(super) fn new<F: Numbers>(vectors: &Vectors<F>, stop: Stop) -> Result<Self, Stopped> {
        let (field, columns) = (vectors.field(), vectors.columns() - 1);
        let sides = vectors.dense_column(columns);
        let (mut starts, mut classes) = (vec![columns], Vec::new());
        for column in 0..columns {
            if stop() {
                return Err(Stopped);
            }
            let rows = vectors.column(column).iter().filter(|(row, _)| is_nonzero(field, &sides[*row], field.slack()));
            let slack = CLASS_MARGIN * field.slack();
            let mut own: Vec<Class> =
                rows.map(|(row, entry)| Class::solving(field, entry, &sides[*row], slack)).collect();
            own.sort_by(|a, b| a.low.total_cmp(&b.low).then_with(|| a.exact.cmp(&b.exact)));
            own.dedup_by(|later, kept| {
                let meets = kept.meets(later);
                if meets {
                    kept.high = kept.high.max(later.high);
                }
                meets
            });
            classes.extend(own);
            starts.push(columns + classes.len());
        }
        Ok(Self { starts, classes })
    }

    pub(super) fn columns(&self) -> usize {
        self.starts.len() - 1
    }

    pub(super) fn variables(&self) -> usize {
        self.columns() + self.classes.len()
    }

    /// The class variables of a column.
    pub(super) fn of(&self, column: usize) -> Range<usize> {
        self.starts[column]..self.starts[column + 1]
    }

    pub(super) fn class(&self, variable: usize) -> &Class {
        &self.classes[variable - self.columns()]
    }

    pub(super) fn stand_in(&self, column: usize, value: &Class) -> StandIn {
        let mut meeting = self.of(column).filter(|&variable| self.class(variable).meets(value));
        let Some(first) = meeting.next() else { return StandIn { classes: 0..0, unvalued: true } };
        let class = self.class(first);
        let is_inside = class.low <= value.low && value.high <= class.high;
        StandIn { classes: first..meeting.next_back().unwrap_or(first) + 1, unvalued: !is_inside }
    }

    /// The variables' values for a solution x, given by its nonzeros.
    pub(super) fn point_of<F: Numbers>(&self, field: &F, solution: &[(usize, F::Element)]) -> Vec<f64> {
        let mut point = vec![0.0; self.variables()];
        for (column, value) in solution {
            point[*column] = 1.0;
            let stand_in = self.stand_in(*column, &Class::solving(field, &field.one(), value, 0.0));
            stand_in.classes.take(1).for_each(|variable| point[variable] = 1.0);
        }
        point
    }
}

/// Whether an equation with this right side is violated by x = 0.
pub(super) fn is_nonzero<F: Numbers>(field: &F, side: &F::Element, slack: f64) -> bool {
    !field.is_zero(side) && (F::EXACT || F::approximate(side).abs() > slack)
}
