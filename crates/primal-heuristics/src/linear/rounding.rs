//! Rounding the LP's point, with repair of the rows that this violates.

use bnc_engine::{Component, Heuristic, HeuristicContext, Kind, Model, Submission};

use super::{Column, columns_of};

/// The component of [`Rounding`].
pub const ROUNDING: Component =
    Component::new("rounding", Kind::Heuristic, "Rounds the LP's point and repairs the violated rows").priority(10);

const TOLERANCE: f64 = 1e-9;
const MOST_REPAIRS: usize = 30;

/// Rounds each fractional variable the way that violates the rows least, shifts variables to repair what is violated,
/// and then moves each variable as far towards a lower cost as the rows allow.
///
/// Constraint handlers are invisible to it, so when they refuse the result it also tries rounding everything up, which
/// suits covering constraints. It runs less often the longer it has failed.
#[derive(Clone, Debug, Default)]
pub struct Rounding {
    columns: Vec<Column>,
    failures: u32,
    calls_to_skip: u32,
}

impl Rounding {
    /// A heuristic that reads the model at its first call.
    pub fn new() -> Self {
        Self::default()
    }
}

/// A point within the model's bounds, with its row activities.
struct Draft<'a> {
    model: &'a Model,
    columns: &'a [Column],
    values: Vec<f64>,
    activities: Vec<f64>,
}

impl Draft<'_> {
    fn violation(&self, row: usize, change: f64) -> f64 {
        let (activity, row) = (self.activities[row] + change, &self.model.rows()[row]);
        (row.lower() - activity).max(activity - row.upper()).max(0.0)
    }

    /// By how much a shift raises the sum of the violations.
    fn damage(&self, variable: usize, shift: f64) -> f64 {
        let entries = self.columns[variable].entries.iter();
        entries.map(|&(row, coefficient)| self.violation(row, coefficient * shift) - self.violation(row, 0.0)).sum()
    }

    fn shift(&mut self, variable: usize, shift: f64) {
        self.values[variable] += shift;
        for &(row, coefficient) in &self.columns[variable].entries {
            self.activities[row] += coefficient * shift;
        }
    }

    fn round(&mut self, variable: usize) {
        let (value, column) = (self.values[variable], &self.columns[variable]);
        let merit = |shift: f64, locks: u32| (self.damage(variable, shift).max(TOLERANCE), locks, shift.abs());
        let (down, up) = (value.floor() - value, value.ceil() - value);
        self.shift(variable, if merit(down, column.down_locks) < merit(up, column.up_locks) { down } else { up });
    }

    /// Shifts variables of violated rows while that lowers the total violation. Returns whether none is left.
    fn repair(&mut self, stop: impl Fn() -> bool) -> bool {
        for _ in (0..MOST_REPAIRS).take_while(|_| !stop()) {
            let Some(row) = (0..self.activities.len()).find(|&row| self.violation(row, 0.0) > TOLERANCE) else {
                return true;
            };
            let data = &self.model.rows()[row];
            let needed = self.activities[row].max(data.lower()).min(data.upper()) - self.activities[row];
            let moves = data.entries().iter().filter_map(|&(index, coefficient)| {
                let (variable, value, exact) =
                    (self.model.variables()[index], self.values[index], needed / coefficient);
                let wanted = if variable.integer { (exact.abs() - TOLERANCE).ceil().copysign(exact) } else { exact };
                let shift = (value + wanted).max(variable.lower).min(variable.upper) - value;
                let damage = if shift == 0.0 { 0.0 } else { self.damage(index, shift) };
                (damage < -TOLERANCE).then_some((damage, variable.cost * shift, index, shift))
            });
            let Some((_, _, variable, shift)) = moves.min_by(|a, b| a.0.total_cmp(&b.0).then(a.1.total_cmp(&b.1)))
            else {
                return false;
            };
            self.shift(variable, shift);
        }
        false
    }

    /// Lowers the cost one variable at a time, keeping the rows satisfied.
    fn polish(&mut self) {
        for (index, variable) in self.model.variables().iter().enumerate().filter(|(_, each)| each.cost != 0.0) {
            let direction = -variable.cost.signum();
            let mut room = (if direction > 0.0 { variable.upper } else { variable.lower } - self.values[index]).abs();
            for &(row, coefficient) in &self.columns[index].entries {
                let (data, rate) = (&self.model.rows()[row], direction * coefficient);
                room = room.min((if rate > 0.0 { data.upper() } else { data.lower() } - self.activities[row]) / rate);
            }
            let step = if variable.integer { (room + TOLERANCE).floor() } else { room };
            if step > TOLERANCE && step.is_finite() {
                self.shift(index, direction * step);
            }
        }
    }
}

impl Heuristic for Rounding {
    fn search(&mut self, context: &mut HeuristicContext) {
        if self.calls_to_skip > 0 {
            self.calls_to_skip -= 1;
            return;
        }
        let (model, fractional) = (context.model(), context.fractional_variables().collect::<Vec<_>>());
        if fractional.is_empty() {
            return;
        }
        if self.columns.is_empty() {
            self.columns = columns_of(model);
        }
        let mut point = context.point().to_vec();
        let activities = model.rows().iter().map(|row| row.activity(&point)).collect();
        let mut draft = Draft { model, columns: &self.columns, values: point.clone(), activities };
        fractional.iter().for_each(|&variable| draft.round(variable));
        let mut results = Vec::new();
        if draft.repair(|| context.should_stop()) {
            let rounded = draft.values.clone();
            draft.polish();
            results.push(context.submit(&draft.values));
            if results[0] == Submission::Rejected && rounded != draft.values {
                results.push(context.submit(&rounded));
            }
        }
        if results.iter().all(|&result| result == Submission::Rejected) {
            fractional.iter().for_each(|&variable| point[variable] = point[variable].ceil());
            results.push(context.submit(&point));
        }
        self.failures = if results.contains(&Submission::Accepted) { 0 } else { self.failures.saturating_add(1) };
        self.calls_to_skip = self.failures / 8;
    }
}
