//! The variables, linear objective and initial rows of a search.

use crate::Error;

/// How far a solution may be from an integer, a bound or a row's side, relative to the larger of 1 and that side.
/// For a row of integer variables alone it is absolute.
pub const FEASIBILITY_TOLERANCE: f64 = 1e-6;

/// The rounding error allowed for in a term of a row, as a share of its size.
const INTEGER_ERROR: f64 = 1e-14;
const CONTINUOUS_ERROR: f64 = 1e-11;

/// A variable of a [`Model`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Variable {
    /// Its coefficient in the objective.
    pub cost: f64,
    /// Its lower bound, or minus infinity.
    pub lower: f64,
    /// Its upper bound, or infinity.
    pub upper: f64,
    /// Whether it takes whole values only.
    pub integer: bool,
}

/// A linear constraint or cut: `lower ≤ Σ coefficient · variable ≤ upper`.
#[derive(Clone, Debug, PartialEq)]
pub struct Row {
    entries: Vec<(usize, f64)>,
    lower: f64,
    upper: f64,
    reason: Vec<u8>,
}

impl Row {
    /// A row with two sides, either of which may be infinite. Entries of one variable are summed.
    pub fn between(lower: f64, entries: impl IntoIterator<Item = (usize, f64)>, upper: f64) -> Self {
        let mut entries: Vec<_> = entries.into_iter().collect();
        entries.sort_by_key(|&(variable, _)| variable);
        entries.dedup_by(|later, kept| {
            let same = later.0 == kept.0;
            if same {
                kept.1 += later.1;
            }
            same
        });
        entries.retain(|&(_, coefficient)| coefficient != 0.0);
        Self { entries, lower, upper, reason: Vec::new() }
    }

    /// The row `entries ≥ side`.
    pub fn at_least(entries: impl IntoIterator<Item = (usize, f64)>, side: f64) -> Self {
        Self::between(side, entries, f64::INFINITY)
    }

    /// The row `entries ≤ side`.
    pub fn at_most(entries: impl IntoIterator<Item = (usize, f64)>, side: f64) -> Self {
        Self::between(f64::NEG_INFINITY, entries, side)
    }

    /// The row `entries = side`.
    pub fn equal(entries: impl IntoIterator<Item = (usize, f64)>, side: f64) -> Self {
        Self::between(side, entries, side)
    }

    /// Attaches a justification, which the engine passes to observers unread.
    pub fn because(self, reason: Vec<u8>) -> Self {
        Self { reason, ..self }
    }

    /// The nonzero coefficients, by ascending variable.
    pub fn entries(&self) -> &[(usize, f64)] {
        &self.entries
    }

    /// The lower side.
    pub fn lower(&self) -> f64 {
        self.lower
    }

    /// The upper side.
    pub fn upper(&self) -> f64 {
        self.upper
    }

    /// The justification given to [`Row::because`].
    pub fn reason(&self) -> &[u8] {
        &self.reason
    }

    /// The row's value at `point`.
    pub fn activity(&self, point: &[f64]) -> f64 {
        self.entries.iter().map(|&(variable, coefficient)| coefficient * point[variable]).sum()
    }

    /// How far the activity lies outside the sides; negative when it lies inside.
    pub fn violation(&self, point: &[f64]) -> f64 {
        let activity = self.activity(point);
        (self.lower - activity).max(activity - self.upper)
    }

    pub(crate) fn holds_at(&self, point: &[f64]) -> bool {
        is_within(self.lower, self.activity(point), self.upper)
    }

    pub(crate) fn validate(&self, variables: usize) -> Result<(), String> {
        match self.entries.iter().find(|(variable, value)| *variable >= variables || !value.is_finite()) {
            Some((variable, value)) => Err(format!("coefficient {value} on variable {variable} of {variables}")),
            None => validate_sides(self.lower, self.upper),
        }
    }
}

pub(crate) fn is_within(lower: f64, value: f64, upper: f64) -> bool {
    let slack = |side: f64| FEASIBILITY_TOLERANCE * side.abs().max(1.0);
    value >= lower - slack(lower) && value <= upper + slack(upper)
}

fn validate_sides(lower: f64, upper: f64) -> Result<(), String> {
    if lower < f64::INFINITY && upper > f64::NEG_INFINITY { Ok(()) } else { Err(format!("bounds {lower} and {upper}")) }
}

/// The variables, linear objective and initial rows of a minimisation. Constraint handlers add the rest.
#[derive(Clone, Debug, Default)]
pub struct Model {
    variables: Vec<Variable>,
    rows: Vec<Row>,
    implied: Vec<bool>,
    priorities: Vec<i32>,
    offset: f64,
}

impl Model {
    /// An empty model.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a 0/1 variable and returns its index.
    pub fn add_binary(&mut self, cost: f64) -> usize {
        self.add_integer(cost, 0.0, 1.0)
    }

    /// Adds an integer variable and returns its index.
    pub fn add_integer(&mut self, cost: f64, lower: f64, upper: f64) -> usize {
        let (lower, upper) = ((lower - 1e-9).ceil() + 0.0, (upper + 1e-9).floor());
        self.add(Variable { cost, lower, upper, integer: true })
    }

    /// Adds a continuous variable and returns its index.
    pub fn add_continuous(&mut self, cost: f64, lower: f64, upper: f64) -> usize {
        self.add(Variable { cost, lower, upper, integer: false })
    }

    fn add(&mut self, variable: Variable) -> usize {
        self.variables.push(variable);
        self.variables.len() - 1
    }

    /// Adds a constraint and returns its index, which is also its identifier in [events](crate::Event).
    pub fn add_row(&mut self, row: Row) -> usize {
        self.rows.push(row);
        self.implied.push(false);
        self.rows.len() - 1
    }

    /// Adds a row that only strengthens the relaxation. Solutions are not checked against it, so a heuristic
    /// need not fill in helper variables that appear in such rows alone.
    pub fn add_implied_row(&mut self, row: Row) -> usize {
        let index = self.add_row(row);
        self.implied[index] = true;
        index
    }

    /// Fractional variables of the highest priority are branched on first. The default is zero.
    pub fn set_branching_priority(&mut self, variable: usize, priority: i32) {
        self.priorities.resize(self.priorities.len().max(variable + 1), 0);
        self.priorities[variable] = priority;
    }

    /// Sets the constant of the objective.
    pub fn set_offset(&mut self, offset: f64) {
        self.offset = offset;
    }

    /// The variables.
    pub fn variables(&self) -> &[Variable] {
        &self.variables
    }

    /// The rows, implied ones included.
    pub fn rows(&self) -> &[Row] {
        &self.rows
    }

    /// The constant of the objective.
    pub fn offset(&self) -> f64 {
        self.offset
    }

    /// The linear objective at `point`.
    pub fn objective(&self, point: &[f64]) -> f64 {
        self.offset + self.variables.iter().zip(point).map(|(variable, value)| variable.cost * value).sum::<f64>()
    }

    pub(crate) fn branching_priority(&self, variable: usize) -> i32 {
        self.priorities.get(variable).copied().unwrap_or(0)
    }

    /// Whether every solution's objective is the offset plus an integer.
    pub(crate) fn has_integral_objective(&self) -> bool {
        let mut costed = self.variables.iter().filter(|variable| variable.cost != 0.0).peekable();
        costed.peek().is_some() && costed.all(|variable| variable.integer && variable.cost.fract() == 0.0)
    }

    /// The point with its integer variables rounded, if it then meets the bounds and rows. Rounding comes first:
    /// a large coefficient can turn a tiny fraction into a large violation.
    pub(crate) fn rounded_solution(&self, point: &[f64]) -> Option<Vec<f64>> {
        let mut rounded = Vec::with_capacity(point.len());
        for (variable, &value) in self.variables.iter().zip(point) {
            let whole = if variable.integer { value.round() + 0.0 } else { value };
            if !((whole - value).abs() <= FEASIBILITY_TOLERANCE && is_within(variable.lower, whole, variable.upper)) {
                return None;
            }
            rounded.push(whole.max(variable.lower).min(variable.upper));
        }
        self.constraints().all(|row| self.is_met(row, &rounded)).then_some(rounded)
    }

    /// The rows that solutions are checked against.
    pub(crate) fn constraints(&self) -> impl Iterator<Item = &Row> {
        self.rows.iter().zip(&self.implied).filter(|(_, implied)| !**implied).map(|(row, _)| row)
    }

    /// Rounded integers carry no error from the LP, so a row of them alone gets no tolerance relative to its side,
    /// which would let a budget of 10⁷ be overspent by 10. No row can be held closer than the rounding of its sum.
    fn is_met(&self, row: &Row, rounded: &[f64]) -> bool {
        let violation = row.violation(rounded);
        let error = |&(variable, coefficient): &(usize, f64)| {
            let share = if self.variables[variable].integer { INTEGER_ERROR } else { CONTINUOUS_ERROR };
            share * (coefficient * rounded[variable]).abs()
        };
        let is_mixed = || row.entries.iter().any(|&(variable, _)| !self.variables[variable].integer);
        violation <= FEASIBILITY_TOLERANCE
            || violation <= FEASIBILITY_TOLERANCE + row.entries.iter().map(error).sum::<f64>()
            || (is_mixed() && row.holds_at(rounded))
    }

    pub(crate) fn validate(&self) -> Result<(), Error> {
        for (index, variable) in self.variables.iter().enumerate() {
            let cost = if variable.cost.is_finite() { Ok(()) } else { Err(format!("cost {}", variable.cost)) };
            let checked = cost.and_then(|()| validate_sides(variable.lower, variable.upper));
            checked.map_err(|fault| Error::Model(format!("variable {index} has {fault}")))?;
        }
        for (index, row) in self.rows.iter().enumerate() {
            row.validate(self.variables.len()).map_err(|fault| Error::Model(format!("row {index} has {fault}")))?;
        }
        if self.offset.is_finite() { Ok(()) } else { Err(Error::Model(format!("the offset is {}", self.offset))) }
    }

    pub(crate) fn has_crossed_bounds(&self) -> bool {
        self.variables.iter().any(|each| each.lower > each.upper) || self.rows.iter().any(|row| row.lower > row.upper)
    }
}
