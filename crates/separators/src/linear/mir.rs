//! Mixed-integer rounding cuts from sums of a few rows.

use bnc_engine::{Component, Kind, Parameter, Row, Separation, SeparationContext, Separator};

use super::relaxation::{Quantity, Relaxation, Sum};
use super::rounding::Rounder;

const SUMMED_ROWS: Parameter = Parameter::new("mir.rows", 6.0, "Most rows summed for one cut").range(1.0, 100.0);

/// The component of [`MixedIntegerRounding`].
pub const MIXED_INTEGER_ROUNDING: Component =
    Component::new("mir", Kind::Separator, "Mixed-integer rounding cuts from sums of the model's rows")
        .priority(-10)
        .frequency(0)
        .parameters(&[SUMMED_ROWS]);

/// A round ends after this many starting rows in a row gave no cut.
const MOST_FAILURES: usize = 300;

/// Rows whose multipliers differ by more than this are not summed.
const LARGEST_MULTIPLIER: f64 = 1e4;

/// Cuts by the mixed-integer rounding of a row of the model, to which further rows are added to cancel the
/// continuous variables that lie far from their bounds. Variable bounds such as `x ≤ u·y` are substituted, which
/// yields the flow-cover cuts of fixed-charge models.
#[derive(Clone, Default)]
pub struct MixedIntegerRounding {
    /// By continuous variable: its rows and coefficients.
    columns: Vec<Vec<(usize, f64)>>,
    equation: Sum,
    rounder: Rounder,
}

/// The distance from the nearest bound, simple or variable.
fn looseness(quantity: &Quantity) -> f64 {
    let simple = (quantity.value - quantity.lower).min(quantity.upper - quantity.value);
    quantity.variable_bounds.iter().flatten().fold(simple, |nearest, bound| nearest.min(bound.distance))
}

impl MixedIntegerRounding {
    /// A separator that reads the model at its first call.
    pub fn new() -> Self {
        Self::default()
    }

    fn list_columns(&mut self, relaxation: &Relaxation) {
        self.columns = vec![Vec::new(); relaxation.variables];
        for (index, row) in relaxation.rows.iter().enumerate() {
            for &(variable, value) in row.entries().iter().filter(|entry| !relaxation.quantities[entry.0].integer) {
                self.columns[variable].push((index, value));
            }
        }
    }

    /// The tightest unused row, with its multiplier, that cancels the loosest continuous variable of the equation.
    fn next_row(&self, relaxation: &Relaxation, slacks: &[f64], used: &[usize]) -> Option<(usize, f64)> {
        let mut best: Option<(f64, usize, f64)> = None;
        for (variable, value) in self.equation.entries().filter(|entry| entry.0 < relaxation.variables) {
            let distance = looseness(&relaxation.quantities[variable]);
            if distance <= best.map_or(1e-6, |best| best.0) {
                continue;
            }
            let is_usable = |&&(row, other): &&(usize, f64)| {
                let size = (value / other).abs();
                !used.contains(&row) && slacks[row] <= 0.1 && size.max(size.recip()) <= LARGEST_MULTIPLIER
            };
            let merit = |row: usize| slacks[row] + 1e-4 * relaxation.rows[row].entries().len() as f64;
            let rows = self.columns[variable].iter().filter(is_usable);
            if let Some(&(row, other)) = rows.min_by(|a, b| merit(a.0).total_cmp(&merit(b.0))) {
                best = Some((distance, row, -value / other));
            }
        }
        best.map(|(_, row, multiplier)| (row, multiplier))
    }

    /// Sums rows, beginning with `start`, until a rounding is violated.
    fn cuts_from(&mut self, relaxation: &Relaxation, slacks: &[f64], start: usize, most_rows: usize) -> Vec<Row> {
        self.equation.reset(relaxation.quantities.len());
        let (mut used, mut next) = (Vec::new(), Some((start, 1.0)));
        while let Some((row, multiplier)) = next.filter(|_| used.len() < most_rows) {
            relaxation.add_equation(row, multiplier, &mut self.equation);
            used.push(row);
            let round = |sign| {
                self.rounder.load(relaxation, &self.equation, sign)?;
                let divisor = self.rounder.find_divisor(relaxation)?;
                self.rounder.cut(relaxation, divisor)
            };
            let cuts: Vec<Row> = [1.0, -1.0].into_iter().filter_map(round).collect();
            if !cuts.is_empty() {
                return cuts;
            }
            next = self.next_row(relaxation, slacks, &used);
        }
        Vec::new()
    }
}

impl Separator for MixedIntegerRounding {
    fn separate(&mut self, context: &mut SeparationContext) -> Separation {
        let relaxation = Relaxation::new(context, context.model().rows().len()).with_variable_bounds();
        if self.columns.is_empty() {
            self.list_columns(&relaxation);
        }
        let norm = |row: &Row| row.entries().iter().map(|entry| entry.1 * entry.1).sum::<f64>().sqrt();
        let activities = &relaxation.quantities[relaxation.variables..];
        let slacks: Vec<f64> = relaxation
            .rows
            .iter()
            .zip(activities)
            .map(|(row, activity)| looseness(activity).max(0.0) / norm(row))
            .collect();
        let mut starts: Vec<usize> = (0..slacks.len()).filter(|&row| slacks[row] < 1.0).collect();
        starts.sort_by(|&a, &b| slacks[a].total_cmp(&slacks[b]));

        let (mut cuts, mut failures) = (Vec::new(), 0);
        for start in starts {
            let found = self.cuts_from(&relaxation, &slacks, start, context.parameter(&SUMMED_ROWS) as usize);
            failures = if found.is_empty() { failures + 1 } else { 0 };
            cuts.extend(found);
            if failures >= MOST_FAILURES || context.should_stop() {
                break;
            }
        }
        cuts.into_iter().for_each(|cut| _ = context.add_local_cut(cut));
        Separation::Continue
    }
}
