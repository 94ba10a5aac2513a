//! The model as a minimisation, in the form that presolve edits.

use bnc_engine::{Model, Row};
use problem_data::{LinearModel, Sense};

use crate::cardinality::Cardinality;

/// A bound of this size or more is no bound, as in MPS files.
const INFINITE_BOUND: f64 = 1e30;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Variable {
    pub(crate) cost: f64,
    pub(crate) lower: f64,
    pub(crate) upper: f64,
    pub(crate) integer: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Problem {
    pub(crate) variables: Vec<Variable>,
    pub(crate) rows: Vec<Row>,
    pub(crate) offset: f64,
    pub(crate) cardinalities: Vec<Cardinality>,
}

/// What turns the model's objective into one to minimise, and back.
pub(crate) fn sign_of(model: &LinearModel) -> f64 {
    if model.sense == Sense::Maximize { -1.0 } else { 1.0 }
}

impl Problem {
    pub(crate) fn new(model: &LinearModel, cardinalities: Vec<Cardinality>) -> Self {
        let sign = sign_of(model);
        let bound = |value: f64| if value.abs() >= INFINITE_BOUND { value * f64::INFINITY } else { value };
        let variable = |column: &problem_data::Column| {
            let (mut lower, mut upper) = (bound(column.lower), bound(column.upper));
            if column.integer {
                (lower, upper) = ((lower - 1e-9).ceil() + 0.0, (upper + 1e-9).floor());
            }
            Variable { cost: sign * column.cost, lower, upper, integer: column.integer }
        };
        let row =
            |row: &problem_data::Row| Row::between(bound(row.lower), row.entries.iter().copied(), bound(row.upper));
        Self {
            variables: model.columns.iter().map(variable).collect(),
            rows: model.rows.iter().map(row).collect(),
            offset: sign * model.constant,
            cardinalities,
        }
    }

    /// Whether the two bounds of some variable or row admit no number.
    pub(crate) fn has_empty_range(&self) -> bool {
        let variables = self.variables.iter().map(|variable| (variable.lower, variable.upper));
        let mut ranges = variables.chain(self.rows.iter().map(|row| (row.lower(), row.upper())));
        ranges.any(|(lower, upper)| lower > upper || lower == f64::INFINITY || upper == f64::NEG_INFINITY)
    }

    pub(crate) fn objective(&self, values: &[f64]) -> f64 {
        self.offset + self.variables.iter().zip(values).map(|(variable, value)| variable.cost * value).sum::<f64>()
    }

    /// The engine's model of the variables and rows.
    pub(crate) fn to_model(&self) -> Model {
        let mut model = Model::new();
        for &Variable { cost, lower, upper, integer } in &self.variables {
            let add = if integer { Model::add_integer } else { Model::add_continuous };
            add(&mut model, cost, lower, upper);
        }
        self.rows.iter().for_each(|row| _ = model.add_row(row.clone()));
        model.set_offset(self.offset);
        model
    }
}
