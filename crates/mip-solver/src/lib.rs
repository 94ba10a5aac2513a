//! A general solver for linear and mixed-integer programs, from which a dedicated solver can start.
//!
//! Build a [`LinearModel`], or read one with the `formats` crate, and hand it to [`Mip`]. Cardinality constraints and
//! your own [plugins](Mip::plugins) can be added; presolve keeps the columns, so plugins see the model's indices.
//!
//! ```
//! use bnc_engine::{Run, Status};
//! use mip_solver::{Column, LinearModel, Mip, Row, Sense};
//!
//! let mut model = LinearModel::new(Sense::Maximize);
//! let tables = model.add_column(Column::new("tables").cost(5.0).integer());
//! let chairs = model.add_column(Column::new("chairs").cost(4.0).integer());
//! model.add_row(Row::new("wood", [(tables, 6.0), (chairs, 4.0)]).at_most(25.0));
//! model.add_row(Row::new("hours", [(tables, 1.0), (chairs, 2.0)]).at_most(8.0));
//!
//! let answer = Mip::new(&model).solve(&Run::default())?;
//! assert_eq!((answer.status, answer.objective), (Status::Optimal, Some(22.0)));
//!
//! let one_product = Mip::new(&model).at_most_nonzero([tables, chairs], 1).solve(&Run::default())?;
//! assert_eq!(one_product.values, [4.0, 0.0]);
//! # Ok::<(), bnc_engine::Error>(())
//! ```

mod answer;
mod cardinality;
mod continuous;
mod given_rows;
mod mip;
mod presolve;
mod problem;
mod search;

use bnc_engine::Component;

pub use answer::Answer;
pub use mip::Mip;
pub use problem_data::{Column, LinearModel, Row, Sense};

/// The components that [`Mip`] registers, besides the engine's own.
pub fn components() -> Vec<Component> {
    vec![
        presolve::ROW_PRESOLVE,
        presolve::DUAL_FIXING,
        presolve::PROBING,
        given_rows::GIVEN_ROWS,
        cardinality::CARDINALITY,
        cardinality::CARDINALITY_BOUNDS,
        propagators::LINEAR_BOUNDS,
        separators::KNAPSACK_COVER,
        separators::MIXED_INTEGER_ROUNDING,
        separators::GOMORY,
        primal_heuristics::ROUNDING,
        primal_heuristics::DIVING,
    ]
}
