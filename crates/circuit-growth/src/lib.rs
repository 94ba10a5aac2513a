//! The smallest circuits of a sparse matrix, by growing them column by column.
//!
//! A row that the chosen columns meet exactly once needs another of its columns. [`CircuitGrowth`] branches on such
//! rows, bounds the columns still needed by weighting them, and deepens a size limit step by step. It works over any
//! field of [`matroid`], with or without a target column, starts from one column per orbit of the matrix's symmetry,
//! and can [write a proof](CircuitGrowth::certify). It runs as a subtree solver, so threads, limits, checkpoints and
//! splits come from the engine. [`NarrowGrowth`] and [`TernaryWords`] find incumbents for long searches.
//!
//! ```
//! use bnc_engine::{Model, Row, Run, Search};
//! use circuit_growth::{CIRCUIT_GROWTH, CircuitGrowth, Columns};
//! use matroid::{Exact, NEVER};
//! use problem_data::Matrix;
//!
//! let a = Matrix::from_rows(&[[1.0, 0.0, 0.0, 1.0, 1.0], [0.0, 1.0, 0.0, 1.0, 2.0], [0.0, 0.0, 1.0, 0.0, 3.0]])?;
//! let exact = Exact::new(&a, NEVER)?;
//! let mut model = Model::new();
//! let columns: Vec<_> = (0..5).map(|_| (model.add_binary(1.0), 1.0)).collect();
//! model.add_row(Row::at_least(columns, 1.0));
//!
//! let run = Run::default();
//! let mut search = Search::new(&run, model);
//! search.without_lp().add_subtree_solver(CIRCUIT_GROWTH, CircuitGrowth::new(Columns::exact(&exact, NEVER)?));
//! assert_eq!(search.solve()?.solutions[0].support(), [0, 1, 3]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod columns;
mod components;
mod deepening;
mod divide;
mod estimate;
mod growth;
mod kernel;
mod narrow;
mod proof;
mod rank;
mod region;
mod solver;
mod starts;
mod task;
mod ternary;

pub use columns::Columns;
pub use components::{CIRCUIT_GROWTH, NARROW_GROWTH, SYMMETRY, TERNARY_WORDS, components};
pub use growth::CircuitGrowth;
pub use narrow::NarrowGrowth;
pub use proof::ProofError;
pub use ternary::TernaryWords;
