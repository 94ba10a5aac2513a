//! The maximum feasible subsystem: the fewest constraints to drop from an infeasible linear system.
//!
//! The bounds of the variables stay, and the objective is ignored. An equation or a range counts as one constraint. The
//! dropped constraints must meet every irreducible infeasible subsystem, and [`switched_system`] finds such a cover.
//!
//! ```
//! use max_feasible::MaxFeasible;
//! use problem_data::{Column, LinearModel, Row};
//!
//! let mut model = LinearModel::default();
//! let x = model.add_column(Column::new("x"));
//! model.add_row(Row::new("at least 3", [(x, 1.0)]).at_least(3.0));
//! model.add_row(Row::new("at most 1", [(x, 1.0)]).at_most(1.0));
//! model.add_row(Row::new("exactly 4", [(x, 1.0)]).equal_to(4.0));
//!
//! let answer = MaxFeasible::new(&model).solve(&bnc_engine::Run::default())?;
//! assert_eq!((answer.dropped, answer.point), (vec![1], vec![4.0]));
//! # Ok::<(), max_feasible::Error>(())
//! ```

use bnc_engine::{Run, Status};
use dashu::rational::RBig;
use problem_data::{LinearModel, Matrix};
use switched_system::{Condition, Interval, Solver, System};
pub use switched_system::{DEFAULT_TOLERANCE, Error, components};

/// The problem, with its options.
#[derive(Clone, Debug)]
pub struct MaxFeasible<'a> {
    model: &'a LinearModel,
    tolerance: Option<f64>,
    kept: Vec<usize>,
    relax: bool,
    heuristic: bool,
    most_solutions: usize,
}

/// The best set of constraints to drop that was found, and what is proven about it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Answer {
    /// How the search ended. `Infeasible` means that the bounds and the kept constraints contradict each other.
    pub status: Status,
    /// The number of dropped constraints, if a solution is known.
    pub objective: Option<usize>,
    /// At least so many must be dropped. `None` if no number is enough.
    pub bound: Option<usize>,
    /// The rows to drop, ascending.
    pub dropped: Vec<usize>,
    /// A value for each column that satisfies the bounds and all other rows; empty without a solution.
    pub point: Vec<f64>,
    /// The same in exact arithmetic.
    pub exact_point: Option<Vec<RBig>>,
    /// The equally small sets that were [collected](MaxFeasible::all).
    pub choices: Vec<Vec<usize>>,
}

impl<'a> MaxFeasible<'a> {
    /// The problem in floating point with the default tolerance.
    pub fn new(model: &'a LinearModel) -> Self {
        let tolerance = Some(DEFAULT_TOLERANCE);
        Self { model, tolerance, kept: Vec::new(), relax: false, heuristic: false, most_solutions: 1 }
    }

    /// Sets by how much a constraint may be missed, relative to its equilibrated size. `None` is exact arithmetic, in
    /// which each number of the model means its shortest decimal.
    pub fn tolerance(self, tolerance: Option<f64>) -> Self {
        Self { tolerance, ..self }
    }

    /// Forbids dropping these rows.
    pub fn keep(mut self, rows: impl IntoIterator<Item = usize>) -> Self {
        self.kept.extend(rows);
        self
    }

    /// Treats integer columns as continuous. Without this they are refused.
    pub fn relax(self, relax: bool) -> Self {
        Self { relax, ..self }
    }

    /// Runs Chinneck's heuristic alone.
    pub fn heuristic(self, heuristic: bool) -> Self {
        Self { heuristic, ..self }
    }

    /// Collects up to `most` smallest sets. If an optimal search returns fewer, there are no others.
    pub fn all(self, most: usize) -> Self {
        Self { most_solutions: most, ..self }
    }

    /// Runs the search.
    pub fn solve(&self, run: &Run) -> Result<Answer, Error> {
        let (system, droppable, empty) = self.system()?;
        let solver = Solver::new(&system).tolerance(self.tolerance).offset(empty.len() as f64);
        let answer = solver.heuristic(self.heuristic).all(self.most_solutions).solve(run)?;
        let rows = |switches: &Vec<usize>| {
            let mut rows: Vec<usize> = switches.iter().map(|&switch| droppable[switch]).chain(empty.clone()).collect();
            rows.sort_unstable();
            rows
        };
        Ok(Answer {
            status: answer.status,
            objective: answer.objective.map(|count| count as usize),
            bound: answer.bound.is_finite().then_some(answer.bound.round() as usize),
            dropped: answer.objective.map(|_| rows(&answer.switches)).unwrap_or_default(),
            choices: answer.choices.iter().map(rows).collect(),
            point: answer.point,
            exact_point: answer.exact_point,
        })
    }

    /// The system, the row of each switch, and the rows whose own sides cross, which every solution drops.
    fn system(&self) -> Result<(System, Vec<usize>, Vec<usize>), Error> {
        let LinearModel { columns, rows, .. } = self.model;
        self.model.validate()?;
        if let Some(column) = columns.iter().find(|column| column.integer && !self.relax) {
            let name = &column.name;
            return Err(Error::Input(format!("column {name} is integer, and only linear systems are supported")));
        }
        let mut is_kept = vec![false; rows.len()];
        for &row in &self.kept {
            let unknown =
                || Error::Input(format!("row {} is kept, but there are {}", row.saturating_add(1), rows.len()));
            *is_kept.get_mut(row).ok_or_else(unknown)? = true;
        }

        let (mut conditions, mut droppable, mut empty) = (Vec::new(), Vec::new(), Vec::new());
        for (index, row) in rows.iter().enumerate() {
            let sides = Interval::new(row.lower, row.upper)?;
            conditions.push(if is_kept[index] {
                Condition::always(sides)
            } else if sides.is_empty() {
                empty.push(index);
                Condition::always(Interval::ALL)
            } else {
                droppable.push(index);
                Condition::switched(droppable.len() - 1, sides, Interval::ALL)
            });
        }
        let bounds = columns.iter().map(|column| Interval::new(column.lower, column.upper).map(Condition::always));
        let entries =
            rows.iter().enumerate().flat_map(|(i, row)| row.entries.iter().map(move |&(j, value)| (i, j, value)));
        let matrix = Matrix::from_triplets(rows.len(), columns.len(), entries)?;
        let system = System::new(matrix, bounds.collect::<Result<_, _>>()?, conditions, vec![1.0; droppable.len()])?;
        Ok((system, droppable, empty))
    }
}
