//! Domain propagation for bnc-engine.
//!
//! [`LinearBounds`] propagates the rows of any model.
//!
//! [`MatroidRules`] propagates that a support is a circuit. It is enough to find a smallest one without any LP:
//!
//! ```
//! use bnc_engine::{Model, Row, Run, Search};
//! use matroid::{Girth, Independence};
//! use propagators::{MATROID_RULES, MatroidRules};
//!
//! let plane = Independence::new(5, |set: &[usize]| set.len() <= 2);
//! let mut model = Model::new();
//! let columns: Vec<_> = (0..5).map(|_| (model.add_binary(1.0), 1.0)).collect();
//! model.add_row(Row::at_least(columns, 3.0));
//! let run = Run::default();
//! let mut search = Search::new(&run, model);
//! search.without_lp().add_propagator(MATROID_RULES, MatroidRules::new(Girth::new(&plane, false)));
//! assert_eq!(search.solve()?.objective(), Some(3.0));
//! # Ok::<(), bnc_engine::Error>(())
//! ```

mod linear;
mod matroid_rules;

pub use linear::{LINEAR_BOUNDS, LinearBounds, TrialBounds};
pub use matroid_rules::{MATROID_RULES, MatroidRules};
