//! A branch-and-cut engine. It owns the nodes, queue, cut pool, limits, threads and statistics; plugins supply what
//! is particular to a problem.
//!
//! A [`Run`] holds the [`Settings`] and the clock. A [`Search`] minimises a [`Model`] with its [`Plugins`]. This one
//! chooses the cheapest vertices that touch every edge of a pentagon, adding an edge's row only when it is violated:
//!
//! ```
//! use bnc_engine::{Component, ConstraintHandler, Enforcement, EnforcementContext, Kind, Model, Row, Run, Search};
//!
//! #[derive(Clone)]
//! struct Edges<'a>(&'a [(usize, usize)]);
//!
//! impl ConstraintHandler for Edges<'_> {
//!     fn check(&mut self, values: &[f64]) -> bool {
//!         self.0.iter().all(|&(u, v)| values[u] + values[v] >= 1.0)
//!     }
//!
//!     fn enforce(&mut self, context: &mut EnforcementContext) -> Enforcement {
//!         for &(u, v) in self.0 {
//!             context.add_cut(Row::at_least([(u, 1.0), (v, 1.0)], 1.0));
//!         }
//!         Enforcement::Continue
//!     }
//! }
//!
//! let edges = [(0, 1), (1, 2), (2, 3), (3, 4), (4, 0)];
//! let mut model = Model::new();
//! for _ in 0..5 {
//!     model.add_binary(1.0);
//! }
//! let run = Run::default();
//! let mut search = Search::new(&run, model);
//! search.add_constraint_handler(Component::new("edges", Kind::ConstraintHandler, "Covers edges"), Edges(&edges));
//! let outcome = search.solve()?;
//! assert_eq!((outcome.status, outcome.objective()), (bnc_engine::Status::Optimal, Some(3.0)));
//! # Ok::<(), bnc_engine::Error>(())
//! ```

mod config;
mod hash;
mod model;
mod plugin;
mod relaxation;
mod solve;
mod status;
mod tree;

use std::sync::{Mutex, MutexGuard};

pub use config::builtin;
pub use config::component::{Component, Kind, Parameter, Preset};
pub use config::report::{ComponentReport, Effect, Progress, Report};
pub use config::run::Run;
pub use config::settings::{Settings, nearest_name};
use hash::StableHasher;
pub use model::{FEASIBILITY_TOLERANCE, Model, Row, Variable};
pub use plugin::context::{
    BranchingContext, EnforcementContext, HeuristicContext, PropagationContext, RelaxationContext, SeparationContext,
    SubtreeContext,
};
pub use plugin::dive::Dive;
pub use plugin::event::{Event, Reason};
pub use plugin::registry::Plugins;
pub use plugin::traits::{
    Branching, BranchingRule, Candidate, ConstraintHandler, Enforcement, Heuristic, NodeSelector, Observer,
    Propagation, Propagator, Relaxation, Relaxed, Separation, Separator, Subtree, SubtreeSolver,
};
pub use solve::node::Node;
pub use solve::outcome::Outcome;
pub use solve::search::Search;
pub use status::{Error, Status};
pub use tree::checkpoint::Checkpoint;
pub use tree::domain::{BoundChange, Side};
pub use tree::incumbent::{Solution, Submission};
pub use tree::open_node::Child;
pub use tree::pseudocosts::Direction;

/// A plugin's panic poisons a lock, but the search then fails as a whole, so the data is only read to wind down.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(|poisoned| poisoned.into_inner())
}
