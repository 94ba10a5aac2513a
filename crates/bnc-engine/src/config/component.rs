//! The description of a component: the one definition that feeds switches, help, statistics and random tests.

/// What a component does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Kind {
    /// Reduces or analyses a problem before the search. Solvers run these themselves.
    Presolver,
    /// See [`ConstraintHandler`](crate::ConstraintHandler). Cannot be switched off.
    ConstraintHandler,
    /// See [`Relaxation`](crate::Relaxation). Cannot be switched off.
    Relaxation,
    /// See [`Separator`](crate::Separator).
    Separator,
    /// See [`Propagator`](crate::Propagator).
    Propagator,
    /// See [`Heuristic`](crate::Heuristic).
    Heuristic,
    /// See [`BranchingRule`](crate::BranchingRule).
    BranchingRule,
    /// See [`NodeSelector`](crate::NodeSelector).
    NodeSelector,
    /// See [`SubtreeSolver`](crate::SubtreeSolver).
    SubtreeSolver,
    /// See [`Observer`](crate::Observer).
    Observer,
}

impl Kind {
    /// Every kind.
    pub const ALL: &'static [Kind] = &[
        Self::Presolver,
        Self::ConstraintHandler,
        Self::Relaxation,
        Self::Separator,
        Self::Propagator,
        Self::Heuristic,
        Self::BranchingRule,
        Self::NodeSelector,
        Self::SubtreeSolver,
        Self::Observer,
    ];

    /// The name that switches all components of this kind.
    pub fn name(self) -> &'static str {
        match self {
            Self::Presolver => "presolvers",
            Self::ConstraintHandler => "constraint-handlers",
            Self::Relaxation => "relaxations",
            Self::Separator => "separators",
            Self::Propagator => "propagators",
            Self::Heuristic => "heuristics",
            Self::BranchingRule => "branching-rules",
            Self::NodeSelector => "node-selectors",
            Self::SubtreeSolver => "subtree-solvers",
            Self::Observer => "observers",
        }
    }

    /// Whether a search stays correct without components of this kind.
    pub fn is_optional(self) -> bool {
        !matches!(self, Self::ConstraintHandler | Self::Relaxation)
    }
}

/// A number that tunes a component.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Parameter {
    /// The key in settings: the component's name, a dot and a word.
    pub key: &'static str,
    /// The value when none is set.
    pub default: f64,
    /// The least value allowed.
    pub minimum: f64,
    /// The greatest value allowed.
    pub maximum: f64,
    /// One line for the help.
    pub description: &'static str,
}

impl Parameter {
    /// A parameter that takes any value from zero up.
    pub const fn new(key: &'static str, default: f64, description: &'static str) -> Self {
        Self { key, default, minimum: 0.0, maximum: f64::INFINITY, description }
    }

    /// Limits the values allowed.
    pub const fn range(self, minimum: f64, maximum: f64) -> Self {
        Self { minimum, maximum, ..self }
    }
}

/// The name, kind and schedule of a plugin.
///
/// Besides its own parameters, every component has the keys `NAME.priority` and `NAME.frequency`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Component {
    /// The name in switches and statistics.
    pub name: &'static str,
    /// What it does.
    pub kind: Kind,
    /// One line for the help.
    pub description: &'static str,
    /// Within a kind, higher priorities run first.
    pub priority: i32,
    /// It runs at depths that are multiples of this; zero means at the root only.
    pub frequency: u32,
    /// Whether it runs when no switch names it.
    pub on_by_default: bool,
    /// Whether a heuristic runs before the node's relaxation and subtree solvers, without a point.
    pub before_relaxation: bool,
    /// The numbers that tune it.
    pub parameters: &'static [Parameter],
}

impl Component {
    /// A component that is on, runs at every node and has priority zero.
    pub const fn new(name: &'static str, kind: Kind, description: &'static str) -> Self {
        Self {
            name,
            kind,
            description,
            priority: 0,
            frequency: 1,
            on_by_default: true,
            before_relaxation: false,
            parameters: &[],
        }
    }

    /// Sets the priority.
    pub const fn priority(self, priority: i32) -> Self {
        Self { priority, ..self }
    }

    /// Sets the frequency; zero means at the root only.
    pub const fn frequency(self, frequency: u32) -> Self {
        Self { frequency, ..self }
    }

    /// Sets whether it runs when no switch names it.
    pub const fn on_by_default(self, on_by_default: bool) -> Self {
        Self { on_by_default, ..self }
    }

    /// Runs a heuristic before the relaxation.
    pub const fn before_relaxation(self) -> Self {
        Self { before_relaxation: true, ..self }
    }

    /// Declares the parameters.
    pub const fn parameters(self, parameters: &'static [Parameter]) -> Self {
        Self { parameters, ..self }
    }

    pub(crate) fn is_due(&self, depth: u32) -> bool {
        depth.is_multiple_of(self.frequency)
    }
}

/// A named group of switches.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Preset {
    /// The name after `--preset`.
    pub name: &'static str,
    /// One line for the help.
    pub description: &'static str,
    /// Components or kinds switched off, first.
    pub disable: &'static [&'static str],
    /// Components or kinds switched on, afterwards.
    pub enable: &'static [&'static str],
}

impl Preset {
    /// A preset that switches off `disable`, then switches on `enable`.
    pub const fn new(
        name: &'static str,
        description: &'static str,
        disable: &'static [&'static str],
        enable: &'static [&'static str],
    ) -> Self {
        Self { name, description, disable, enable }
    }
}
