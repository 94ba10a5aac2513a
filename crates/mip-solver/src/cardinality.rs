//! Constraints that at most `k` of some variables are nonzero, enforced by branching on the support.
//!
//! Each member `x` gets a 0/1 *indicator* `z`, which a node fixes to say that `x` is zero or that it counts. No big-M
//! row ties the two, so a member may be unbounded, and "zero" means exactly zero. Setting `z = 1` exactly where
//! `x ≠ 0` extends every solution, so all that holds for those points is valid: `Σz ≤ k`, and `l·z ≤ x ≤ u·z` where
//! the model itself gives moderate bounds `l` and `u`.

use bnc_engine::{
    Child, Component, ConstraintHandler, Enforcement, EnforcementContext, Kind, Model, Node, Propagation,
    PropagationContext, Propagator, Row,
};

pub(crate) const CARDINALITY: Component =
    Component::new("cardinality", Kind::ConstraintHandler, "Limits the number of nonzeros by branching on supports");

pub(crate) const CARDINALITY_BOUNDS: Component =
    Component::new("cardinality-bounds", Kind::Propagator, "Fixes the rest to zero once a support is full");

/// A larger bound would add little to the LP but rounding errors.
const LARGEST_LINK: f64 = 1e5;

/// At most `limit` of the distinct `members` are nonzero.
#[derive(Clone, Debug)]
pub(crate) struct Cardinality {
    pub(crate) members: Vec<usize>,
    pub(crate) limit: usize,
}

impl Cardinality {
    pub(crate) fn can_bind(&self) -> bool {
        self.members.len() > self.limit
    }

    fn holds_at(&self, values: &[f64]) -> bool {
        self.members.iter().filter(|&&member| values[member] != 0.0).count() <= self.limit
    }
}

/// The cardinality constraints of one search.
#[derive(Clone)]
pub(crate) struct Supports<'a> {
    constraints: &'a [Cardinality],
    /// By variable of the problem. A 0/1 variable is its own indicator, and so, unused, is one in no constraint.
    indicators: Vec<usize>,
}

impl<'a> Supports<'a> {
    /// Appends the indicators and their rows to `model`.
    pub(crate) fn new(constraints: &'a [Cardinality], model: &mut Model) -> Self {
        let mut indicators: Vec<usize> = (0..model.variables().len()).collect();
        for constraint in constraints {
            for &member in &constraint.members {
                let variable = model.variables()[member];
                let is_binary = variable.integer && variable.lower >= 0.0 && variable.upper <= 1.0;
                if is_binary || indicators[member] != member {
                    continue;
                }
                let indicator = model.add_binary(0.0);
                indicators[member] = indicator;
                for (sign, bound) in [(1.0, variable.upper), (-1.0, -variable.lower)] {
                    if bound > 0.0 && bound <= LARGEST_LINK {
                        model.add_implied_row(Row::at_most([(member, sign), (indicator, -bound)], 0.0));
                    }
                }
            }
            let count = constraint.members.iter().map(|&member| (indicators[member], 1.0));
            model.add_implied_row(Row::at_most(count, constraint.limit as f64));
        }
        Self { constraints, indicators }
    }

    /// The problem's `values`, followed by those of the indicators.
    pub(crate) fn extend(&self, values: &[f64]) -> Vec<f64> {
        let mut extended = values.to_vec();
        for (member, &indicator) in self.indicators.iter().enumerate().filter(|(member, each)| member != *each) {
            extended.resize(extended.len().max(indicator + 1), 0.0);
            extended[indicator] = f64::from(values[member] != 0.0);
        }
        extended
    }
}

/// It has no tolerance: the engine stops a fixing at a bound that is near, which would leave the member nonzero.
fn may_be_zero(node: &Node, member: usize) -> bool {
    node.lower()[member] <= 0.0 && node.upper()[member] >= 0.0
}

impl ConstraintHandler for Supports<'_> {
    fn check(&mut self, values: &[f64]) -> bool {
        self.constraints.iter().all(|constraint| constraint.holds_at(values))
    }

    /// Divides on the largest nonzero that does not count yet: either it counts, or it is zero. If all the nonzeros
    /// count already, the node has more of them than the limit.
    fn enforce(&mut self, context: &mut EnforcementContext) -> Enforcement {
        let point = context.point();
        let Some(violated) = self.constraints.iter().find(|constraint| !constraint.holds_at(point)) else {
            return Enforcement::Continue;
        };
        let is_uncounted = |&member: &usize| point[member] != 0.0 && context.lower()[self.indicators[member]] < 1.0;
        let uncounted = violated.members.iter().copied().filter(is_uncounted);
        let Some(member) = uncounted.max_by(|&a, &b| point[a].abs().total_cmp(&point[b].abs())) else {
            return Enforcement::Prune;
        };
        let indicator = self.indicators[member];
        let zero = may_be_zero(context, member).then(|| Child::new().fix(indicator, 0.0).fix(member, 0.0));
        Enforcement::Branch([Child::new().fix(indicator, 1.0)].into_iter().chain(zero).collect())
    }
}

impl Propagator for Supports<'_> {
    /// A member whose bounds exclude zero counts. One whose indicator is zero is zero, and so are all the uncounted
    /// once the limit is reached.
    fn propagate(&mut self, context: &mut PropagationContext) -> Propagation {
        for Cardinality { members, limit } in self.constraints {
            let mut counted = 0;
            for &member in members {
                if !may_be_zero(context, member) {
                    context.fix(self.indicators[member], 1.0);
                }
                counted += usize::from(context.lower()[self.indicators[member]] >= 1.0);
            }
            if counted > *limit {
                return Propagation::Prune;
            }
            for &member in members {
                let indicator = self.indicators[member];
                if context.lower()[indicator] < 1.0 && (counted == *limit || context.upper()[indicator] < 1.0) {
                    context.fix(indicator, 0.0);
                    context.fix(member, 0.0);
                }
            }
        }
        Propagation::Continue
    }
}
