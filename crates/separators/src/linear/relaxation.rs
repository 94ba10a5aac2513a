//! The LP as rounding cuts see it: every row `a'x - s = 0` has a variable `s` for its activity.

use bnc_engine::{Node, Row};

/// A sum this small beside the sum of its absolute terms is taken to have cancelled.
const CANCELLATION: f64 = 1e-12;

/// The largest coefficient of a cut is at most this times the smallest, which keeps the LP well conditioned.
const LARGEST_SPREAD: f64 = 1e6;

/// A cut's side is loosened by this share of the numbers behind it, to cover their rounding errors.
const SAFETY: f64 = 1e-11;

const LEAST_EFFICACY: f64 = 1e-5;

/// A variable of the model, or after those, the activity of a row of the LP.
#[derive(Clone, Copy)]
pub(super) struct Quantity {
    pub(super) lower: f64,
    pub(super) upper: f64,
    pub(super) value: f64,
    pub(super) integer: bool,
    /// The tightest known bounds of a continuous variable in terms of an integer one: lower, then upper.
    pub(super) variable_bounds: [Option<VariableBound>; 2],
}

/// The bound `constant + slope * variable`.
#[derive(Clone, Copy)]
pub(super) struct VariableBound {
    pub(super) variable: usize,
    pub(super) slope: f64,
    pub(super) constant: f64,
    /// Its distance from the bounded variable in the LP's point.
    pub(super) distance: f64,
}

/// A sparse sum that remembers how much cancelled in each entry.
#[derive(Clone, Default)]
pub(super) struct Sum {
    /// By index: the value and the sum of its absolute terms.
    cells: Vec<(f64, f64)>,
    pattern: Vec<usize>,
}

impl Sum {
    pub(super) fn reset(&mut self, length: usize) {
        self.pattern.drain(..).for_each(|index| self.cells[index] = (0.0, 0.0));
        self.cells.resize(length, (0.0, 0.0));
    }

    pub(super) fn add(&mut self, index: usize, value: f64) {
        let cell = &mut self.cells[index];
        if cell.1 == 0.0 && value != 0.0 {
            self.pattern.push(index);
        }
        *cell = (cell.0 + value, cell.1 + value.abs());
    }

    pub(super) fn entries(&self) -> impl Iterator<Item = (usize, f64)> + '_ {
        let cells = self.pattern.iter().map(|&index| (index, self.cells[index]));
        cells.filter(|(_, (value, size))| value.abs() > CANCELLATION * size).map(|(index, cell)| (index, cell.0))
    }
}

pub(super) struct Relaxation<'n> {
    pub(super) rows: Vec<&'n Row>,
    pub(super) variables: usize,
    pub(super) quantities: Vec<Quantity>,
}

impl<'n> Relaxation<'n> {
    /// The node's variables and the first `rows` rows of its LP.
    pub(super) fn new(node: &'n Node, rows: usize) -> Self {
        let (model, point) = (node.model(), node.point());
        let rows: Vec<&Row> = (0..rows).map_while(|index| node.lp_row(index)).collect();
        let quantity =
            |lower, upper, value, integer| Quantity { lower, upper, value, integer, variable_bounds: [None; 2] };
        let mut quantities: Vec<Quantity> = (0..point.len())
            .map(|index| {
                quantity(node.lower()[index], node.upper()[index], point[index], model.variables()[index].integer)
            })
            .collect();
        for row in &rows {
            let is_whole = |value: f64| value.is_infinite() || value.fract() == 0.0;
            let integer = is_whole(row.lower())
                && is_whole(row.upper())
                && row.entries().iter().all(|&(index, value)| quantities[index].integer && is_whole(value));
            quantities.push(quantity(row.lower(), row.upper(), row.activity(point), integer));
        }
        Self { rows, variables: point.len(), quantities }
    }

    /// Reads the rows of one continuous and one integer variable as bounds of the former.
    pub(super) fn with_variable_bounds(mut self) -> Self {
        for row in &self.rows {
            let &[first, second] = row.entries() else { continue };
            let ((bounded, divisor), (variable, other)) =
                if self.quantities[first.0].integer { (second, first) } else { (first, second) };
            if self.quantities[bounded].integer || !self.quantities[variable].integer {
                continue;
            }
            for (side, is_upper) in [(row.lower(), divisor < 0.0), (row.upper(), divisor > 0.0)] {
                let (slope, constant) = (-other / divisor, side / divisor);
                let distance =
                    (constant + slope * self.quantities[variable].value - self.quantities[bounded].value).abs();
                let best = &mut self.quantities[bounded].variable_bounds[usize::from(is_upper)];
                if side.is_finite() && best.is_none_or(|best| distance < best.distance) {
                    *best = Some(VariableBound { variable, slope, constant, distance });
                }
            }
        }
        self
    }

    /// Adds `multiplier` times the equation `a'x - s = 0` of a row.
    pub(super) fn add_equation(&self, row: usize, multiplier: f64, sum: &mut Sum) {
        self.rows[row].entries().iter().for_each(|&(index, value)| sum.add(index, multiplier * value));
        sum.add(self.variables + row, -multiplier);
    }

    /// Turns `sum ≤ side`, over the model's variables, into a cut if it is violated and numerically sound. `magnitude`
    /// is the sum of the absolute terms of `side`.
    ///
    /// A fixed variable, or one with a tiny coefficient, is replaced by the bound that keeps the inequality valid.
    pub(super) fn finish(&self, sum: &Sum, mut side: f64, mut magnitude: f64) -> Option<Row> {
        let is_free = |index: usize| self.quantities[index].lower < self.quantities[index].upper;
        let largest =
            sum.entries().filter(|entry| is_free(entry.0)).fold(0.0, |largest, entry| entry.1.abs().max(largest));
        let mut entries = Vec::new();
        for (index, value) in sum.entries() {
            if is_free(index) && value.abs() * LARGEST_SPREAD >= largest {
                entries.push((index, value / largest));
            } else {
                let least =
                    value * if value > 0.0 { self.quantities[index].lower } else { self.quantities[index].upper };
                (side, magnitude) = (side - least, magnitude + least.abs());
            }
        }
        let side = (side + SAFETY * magnitude) / largest;
        let activity: f64 = entries.iter().map(|&(index, value)| value * self.quantities[index].value).sum();
        let norm = entries.iter().map(|entry| entry.1 * entry.1).sum::<f64>().sqrt();
        (side.is_finite() && activity - side > LEAST_EFFICACY * norm).then(|| Row::at_most(entries, side))
    }
}
