//! What a run has done so far.

use crate::Kind;

/// What a component achieved.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Effect {
    /// New cuts.
    pub cuts: u64,
    /// Tightened bounds, or columns removed in presolve.
    pub fixings: u64,
    /// Nodes closed.
    pub prunings: u64,
    /// Solutions that became the incumbent or tied with it.
    pub solutions: u64,
    /// Nodes divided.
    pub branchings: u64,
    /// Steps of its own: nodes of a subtree solver, simplex iterations of the LP.
    pub steps: u64,
}

impl std::ops::AddAssign for Effect {
    fn add_assign(&mut self, other: Self) {
        self.cuts += other.cuts;
        self.fixings += other.fixings;
        self.prunings += other.prunings;
        self.solutions += other.solutions;
        self.branchings += other.branchings;
        self.steps += other.steps;
    }
}

/// The calls, time and effect of one component, summed over threads and searches.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ComponentReport {
    /// The component's name.
    pub name: &'static str,
    /// Its kind.
    pub kind: Kind,
    /// How often it ran.
    pub calls: u64,
    /// How long it ran.
    pub seconds: f64,
    /// What it achieved.
    pub effect: Effect,
}

/// The effort of a run.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Report {
    /// Nodes, with those of subtree solvers and those before a resumed checkpoint.
    pub nodes: u64,
    /// Seconds since the run began.
    pub seconds: f64,
    /// The components that ran, by kind and name.
    pub components: Vec<ComponentReport>,
}

impl Report {
    /// The entry of the component with this name, if it ran.
    pub fn component(&self, name: &str) -> Option<&ComponentReport> {
        self.components.iter().find(|each| each.name == name)
    }
}

/// The state of the current search, for a progress display.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Progress {
    /// Seconds since the run began.
    pub seconds: f64,
    /// Nodes so far.
    pub nodes: u64,
    /// Nodes still open.
    pub open_nodes: usize,
    /// The incumbent's objective.
    pub objective: Option<f64>,
    /// The proven lower bound.
    pub bound: Option<f64>,
}

impl Progress {
    /// The distance between the bounds, relative to the objective.
    pub fn gap(&self) -> Option<f64> {
        Some(relative_gap(self.objective?, self.bound?))
    }
}

pub(crate) fn relative_gap(objective: f64, bound: f64) -> f64 {
    if bound >= objective { 0.0 } else { (objective - bound) / objective.abs() }
}
