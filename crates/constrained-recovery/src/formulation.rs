//! Writes the problem as a linear system with one switch for each unit that is not required.
//!
//! | Norm | Further columns | Rows |
//! |---|---|---|
//! | infinity, or an exact fit | | `b − δ ≤ Ax ≤ b + δ` |
//! | 1 | `u, v ≥ 0` | `Ax − u + v = b`, `Σ(u + v) ≤ δ` |
//! | 2 | `r`, in a ball | `Ax − r = b` |
//! | Dantzig | `r` | `Ax − r = b`, `−δ ≤ Aᵀr ≤ δ` |
//!
//! The Dantzig rows do not form `AᵀA`, which would square the condition number.

use bnc_engine::Run;
use dashu::rational::RBig;
use problem_data::{Matrix, Number, ResolvedRestrictions, Triplets, Unit};
use switched_system::{Condition, Interval, System};

use crate::{ConstrainedRecovery, Error, Norm};

/// The side conditions, spelled out.
pub(crate) struct Layout {
    /// For each entry of `x`.
    bounds: Vec<Interval>,
    /// Their members are entries of `x`, or of `Bx`.
    pub(crate) units: Vec<Unit>,
    /// The unit of each switch.
    pub(crate) switched: Vec<usize>,
}

impl Layout {
    pub(crate) fn new(problem: &ConstrainedRecovery) -> Result<Self, Error> {
        let (restrictions, columns) = (problem.restrictions.clone(), problem.a.columns());
        let (bounds, units) = match problem.analysis {
            None => {
                let resolved = restrictions.resolve(columns)?;
                (intervals(&resolved)?, resolved.units)
            }
            Some(operator) => {
                let (bounds, rest) = restrictions.split();
                (intervals(&bounds.resolve(columns)?)?, rest.resolve(operator.rows())?.units)
            }
        };
        let switched = (0..units.len()).filter(|&unit| !units[unit].required).collect();
        Ok(Self { bounds, units, switched })
    }

    pub(crate) fn required_weight(&self) -> f64 {
        self.units.iter().filter(|unit| unit.required).fold(0.0, |sum, unit| sum + unit.weight)
    }

    /// The conditions on the counted vector, whose entries lie in `ranges` once their unit is selected.
    fn counted(&self, ranges: &[Interval]) -> Vec<Condition> {
        let mut conditions = vec![Condition::always(Interval::ZERO); ranges.len()];
        for &entry in self.units.iter().filter(|unit| unit.required).flat_map(|unit| &unit.columns) {
            conditions[entry] = Condition::always(ranges[entry].clone());
        }
        for (switch, &unit) in self.switched.iter().enumerate() {
            for &entry in &self.units[unit].columns {
                conditions[entry] = Condition::switched(switch, Interval::ZERO, ranges[entry].clone());
            }
        }
        conditions
    }
}

fn intervals(resolved: &ResolvedRestrictions) -> Result<Vec<Interval>, Error> {
    resolved.lower.iter().zip(&resolved.upper).map(|(&lower, &upper)| Interval::new(lower, upper)).collect()
}

/// What bounds the residual.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Radius {
    Given,
    /// A variable between 0 and `δ`, in the column after `x`, for a refit to minimise.
    Variable,
}

/// The system, whose first columns are `x`. `None` if the run stops first.
pub(crate) fn formulate(
    problem: &ConstrainedRecovery,
    layout: &Layout,
    radius: Radius,
    run: &Run,
) -> Result<Option<System>, Error> {
    let (a, zero) = (problem.a, || Some(RBig::ZERO));
    let delta = Number::from_f64(problem.delta).map_err(|cause| Error::Input(format!("delta: {cause}")))?.to_rational();
    let mut builder = Builder { run, entries: Vec::new(), columns: Vec::new(), rows: Vec::new(), radius: None, delta };
    builder.columns = match problem.analysis {
        None => layout.counted(&layout.bounds),
        Some(_) => layout.bounds.iter().cloned().map(Condition::always).collect(),
    };
    if radius == Radius::Variable {
        builder.radius = Some(builder.add_column(Interval::exact(zero(), Some(builder.delta.clone()))));
    }

    let targets = (0..a.rows()).map(|row| problem.b.entry(row, 0).to_rational());
    let equation = |target: RBig| Condition::always(Interval::exact(Some(target.clone()), Some(target)));
    let mut ball = None;
    match problem.norm {
        Norm::Infinity => builder.add_band(a, 0, &targets.collect::<Vec<_>>()),
        Norm::One | Norm::Two if problem.delta == 0.0 => _ = builder.add_rows(a, 0, targets.map(equation)),
        Norm::One => {
            let first = builder.add_rows(a, 0, targets.map(equation));
            let total = builder.add_limit(&RBig::ZERO, 1);
            for (row, sign) in (first..first + a.rows()).flat_map(|row| [(row, -1), (row, 1)]) {
                let part = builder.add_column(Interval::exact(zero(), None));
                builder
                    .entries
                    .extend([(row, part, Number::from_integer(sign)), (total, part, Number::from_integer(1))]);
            }
        }
        Norm::Two | Norm::Dantzig => {
            let (first, residuals) = (builder.add_rows(a, 0, targets.map(equation)), builder.columns.len());
            for row in first..first + a.rows() {
                let residual = builder.add_column(Interval::ALL);
                builder.entries.push((row, residual, Number::from_integer(-1)));
            }
            match problem.norm {
                Norm::Two => ball = Some(residuals..builder.columns.len()),
                _ => builder.add_band(&a.transposed(), residuals, &vec![RBig::ZERO; a.columns()]),
            }
        }
    }
    if let Some(operator) = problem.analysis {
        builder.add_rows(operator, 0, layout.counted(&vec![Interval::ALL; operator.rows()]));
    }
    match (builder.finish(layout.switched.iter().map(|&unit| layout.units[unit].weight).collect())?, ball) {
        (Some(system), Some(columns)) => system.with_ball(columns, problem.delta).map(Some),
        (system, _) => Ok(system),
    }
}

struct Builder<'a> {
    run: &'a Run,
    entries: Vec<(usize, usize, Number)>,
    columns: Vec<Condition>,
    rows: Vec<Condition>,
    /// The column of a variable radius.
    radius: Option<usize>,
    delta: RBig,
}

impl Builder<'_> {
    fn add_column(&mut self, interval: Interval) -> usize {
        self.columns.push(Condition::always(interval));
        self.columns.len() - 1
    }

    /// Adds `matrix` over the columns from `first_column`, and returns its first row.
    fn add_rows(
        &mut self,
        matrix: &Matrix,
        first_column: usize,
        conditions: impl IntoIterator<Item = Condition>,
    ) -> usize {
        let first = self.rows.len();
        self.rows.extend(conditions);
        self.place(matrix, first, first_column);
        first
    }

    fn place(&mut self, matrix: &Matrix, first_row: usize, first_column: usize) {
        for column in (0..matrix.columns()).take_while(|_| !self.run.should_stop()) {
            let entries = matrix.column_numbers(column);
            self.entries.extend(entries.map(|(row, value)| (first_row + row, first_column + column, value)));
        }
    }

    /// Adds a row without entries that says `sign * (row - center) <= radius`, and returns it.
    fn add_limit(&mut self, center: &RBig, sign: i128) -> usize {
        let mut side = center.clone();
        match self.radius {
            Some(radius) => self.entries.push((self.rows.len(), radius, Number::from_integer(-sign))),
            None => side += &self.delta * RBig::from(sign),
        }
        let interval = if sign > 0 { Interval::exact(None, Some(side)) } else { Interval::exact(Some(side), None) };
        self.rows.push(Condition::always(interval));
        self.rows.len() - 1
    }

    /// Keeps each row of `matrix` within the radius of its center.
    fn add_band(&mut self, matrix: &Matrix, first_column: usize, centers: &[RBig]) {
        if self.radius.is_none() {
            let band =
                |center| Condition::always(Interval::exact(Some(center - &self.delta), Some(center + &self.delta)));
            let bands: Vec<_> = centers.iter().map(band).collect();
            self.add_rows(matrix, first_column, bands);
            return;
        }
        for sign in [-1, 1] {
            self.place(matrix, self.rows.len(), first_column);
            centers.iter().for_each(|center| _ = self.add_limit(center, sign));
        }
    }

    fn finish(self, weights: Vec<f64>) -> Result<Option<System>, Error> {
        if self.run.should_stop() {
            return Ok(None);
        }
        let mut triplets = Triplets::new(self.rows.len(), self.columns.len())?;
        self.entries.into_iter().try_for_each(|(row, column, value)| triplets.push(row, column, value))?;
        System::new(triplets.into_matrix()?, self.columns, self.rows, weights).map(Some)
    }
}
