//! A linear or mixed-integer program as plain data.

use crate::Error;

/// The direction of the objective.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Sense {
    /// Smaller is better.
    #[default]
    Minimize,
    /// Larger is better.
    Maximize,
}

/// A variable. An absent bound is infinite.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Column {
    /// The name.
    pub name: String,
    /// The objective coefficient, in the model's own sense.
    pub cost: f64,
    /// The lower bound.
    pub lower: f64,
    /// The upper bound.
    pub upper: f64,
    /// Whether the value must be an integer.
    pub integer: bool,
}

impl Column {
    /// A continuous, nonnegative variable without cost.
    pub fn new(name: impl Into<String>) -> Self {
        Self { name: name.into(), cost: 0.0, lower: 0.0, upper: f64::INFINITY, integer: false }
    }

    /// Sets the objective coefficient.
    pub fn cost(self, cost: f64) -> Self {
        Self { cost, ..self }
    }

    /// Sets both bounds.
    pub fn bounds(self, lower: f64, upper: f64) -> Self {
        Self { lower, upper, ..self }
    }

    /// Requires an integer value.
    pub fn integer(self) -> Self {
        Self { integer: true, ..self }
    }

    /// Requires the value 0 or 1.
    pub fn binary(self) -> Self {
        self.integer().bounds(0.0, 1.0)
    }
}

/// The constraint `lower <= sum of coefficient * column <= upper`. An absent side is infinite.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Row {
    /// The name.
    pub name: String,
    /// The left-hand side.
    pub lower: f64,
    /// The right-hand side.
    pub upper: f64,
    /// (column, coefficient). [`Row::new`] makes them ascending, distinct and nonzero.
    pub entries: Vec<(usize, f64)>,
}

impl Row {
    /// A row without bounds. The coefficients of a repeated column add up.
    pub fn new(name: impl Into<String>, entries: impl IntoIterator<Item = (usize, f64)>) -> Self {
        let mut entries: Vec<_> = entries.into_iter().collect();
        entries.sort_by_key(|&(column, _)| column);
        entries.dedup_by(|later, earlier| {
            let repeated = later.0 == earlier.0;
            if repeated {
                earlier.1 += later.1;
            }
            repeated
        });
        entries.retain(|&(_, coefficient)| coefficient != 0.0);
        Self { name: name.into(), lower: f64::NEG_INFINITY, upper: f64::INFINITY, entries }
    }

    /// Sets both sides.
    pub fn bounds(self, lower: f64, upper: f64) -> Self {
        Self { lower, upper, ..self }
    }

    /// Sets the left-hand side.
    pub fn at_least(self, lower: f64) -> Self {
        Self { lower, ..self }
    }

    /// Sets the right-hand side.
    pub fn at_most(self, upper: f64) -> Self {
        Self { upper, ..self }
    }

    /// Makes the row an equation.
    pub fn equal_to(self, value: f64) -> Self {
        self.bounds(value, value)
    }
}

/// Optimise `constant + sum of cost * column` subject to the rows, bounds and integrality.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct LinearModel {
    /// The name; may be empty.
    pub name: String,
    /// Whether to minimise or maximise.
    pub sense: Sense,
    /// The objective's constant term.
    pub constant: f64,
    /// The variables.
    pub columns: Vec<Column>,
    /// The constraints.
    pub rows: Vec<Row>,
}

impl LinearModel {
    /// An empty model.
    pub fn new(sense: Sense) -> Self {
        Self { sense, ..Self::default() }
    }

    /// Adds a variable and returns its index.
    pub fn add_column(&mut self, column: Column) -> usize {
        self.columns.push(column);
        self.columns.len() - 1
    }

    /// Adds a constraint and returns its index.
    pub fn add_row(&mut self, row: Row) -> usize {
        self.rows.push(row);
        self.rows.len() - 1
    }

    /// Checks that coefficients are finite, no bound is NaN, and rows name existing columns.
    /// Bounds that cross pass: they make the model infeasible, not malformed.
    pub fn validate(&self) -> Result<(), Error> {
        let fail = |message: String| Err(Error::Model(message));
        if !self.constant.is_finite() {
            return fail("the objective constant is NaN or infinite".into());
        }
        for Column { name, cost, lower, upper, .. } in &self.columns {
            if !cost.is_finite() {
                return fail(format!("the cost of column {name} is NaN or infinite"));
            }
            if lower.is_nan() || upper.is_nan() {
                return fail(format!("a bound of column {name} is NaN"));
            }
        }
        for Row { name, lower, upper, entries } in &self.rows {
            if lower.is_nan() || upper.is_nan() {
                return fail(format!("a side of row {name} is NaN"));
            }
            for &(column, coefficient) in entries {
                if column >= self.columns.len() {
                    return fail(format!("row {name} uses the unknown column index {column}"));
                }
                if !coefficient.is_finite() {
                    return fail(format!("a coefficient of row {name} is NaN or infinite"));
                }
            }
        }
        Ok(())
    }
}
