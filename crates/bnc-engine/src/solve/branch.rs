//! Dividing a node on one integer variable.

use crate::relaxation::linear::Linear;
use crate::solve::steps::{End, Step};
use crate::tree::open_node::Origin;
use crate::{Child, Direction, FEASIBILITY_TOLERANCE, Node, Reason};

impl Node<'_> {
    fn can_divide(&self, variable: usize) -> bool {
        self.model().variables().get(variable).is_some_and(|each| each.integer) && !self.is_fixed(variable)
    }

    /// Makes the children `x ≤ v` and `x ≥ v + 1`, neither of them empty. The upper one is searched first unless the
    /// point is near the lower: fixing a variable to 1 tends to imply more than fixing it to 0.
    pub(crate) fn divide_on(&mut self, variable: usize) -> End {
        if !self.can_divide(variable) {
            return self.reject_plugin(format!("variable {variable} is not an unfixed integer variable"));
        }
        let value = self.point[variable];
        let split = value.max(self.lower()[variable]).min(self.upper()[variable] - 1.0).floor();
        let mut directions = [Direction::Up, Direction::Down];
        if value - split < 0.2 {
            directions.reverse();
        }
        let mut end = self.divide(&directions.map(|direction| Child::new().with(direction.change(variable, split))));
        if let End::Divided(children) = &mut end
            && self.has_point
            && value.floor() == split
        {
            let gain = |index: usize, direction| self.pseudocosts.gain(index, direction, self.point[index]);
            let others = self.fractional_variables().filter(|&index| index != variable);
            let rest: f64 = others.map(|index| gain(index, Direction::Down).min(gain(index, Direction::Up))).sum();
            for (child, direction) in children.iter_mut().zip(directions) {
                child.estimate = child.bound + rest + gain(variable, direction);
                child.origin = Some(Origin { variable, direction, value, parent_objective: self.relaxed_value });
            }
        }
        end
    }

    /// Closes a node whose variables are all fixed, after its one point has been accepted or refused.
    pub(crate) fn close_single_point(&mut self) -> Step {
        if (0..self.point.len()).all(|index| self.is_fixed(index)) {
            Err(self.prune(Reason::Given(&[])))
        } else {
            Ok(())
        }
    }

    /// Closes a node whose optimum has been accepted, once the variables that tell ties apart are all fixed: any
    /// other solution in it is no better and counts as the same.
    pub(crate) fn close_known_tie(&mut self) -> Step {
        let telling = self.shared.incumbent.comparison.telling_variables.min(self.point.len());
        let objective = self.model().objective(&self.point);
        let is_optimum = self.bound() >= objective - FEASIBILITY_TOLERANCE * objective.abs().max(1.0);
        if self.keeps_ties() && is_optimum && (0..telling).all(|index| self.is_fixed(index)) {
            return Err(self.prune(Reason::Given(&[])));
        }
        Ok(())
    }

    /// A fixed variable that stays basic may be off by the LP's tolerance, and a large coefficient turns that into a
    /// violated row. From the slack basis it never becomes basic. So an open node with no integer left to divide gets
    /// a fresh LP before it is given up. Returns whether it did.
    pub(crate) fn restart_lp_at_leaf(&mut self) -> bool {
        let is_leaf = !(0..self.point.len()).any(|index| self.can_divide(index));
        self.lp.as_mut().filter(|_| is_leaf).map(Linear::restart).is_some()
    }

    /// The last resort, which keeps the search complete whatever is switched off: the most fractional variable, then
    /// one that the point uses, then any. With none left the node cannot be settled, and the answer will say so.
    pub(crate) fn divide_on_any(&mut self) -> End {
        let merit = |index: usize| {
            let value = if self.has_point { self.point[index] } else { 0.0 };
            ((value - value.round()).abs(), self.model().branching_priority(index), value != 0.0)
        };
        let unfixed = (0..self.point.len()).rev().filter(|&index| self.can_divide(index));
        match unfixed.max_by(|&a, &b| merit(a).partial_cmp(&merit(b)).unwrap_or(std::cmp::Ordering::Equal)) {
            Some(variable) => self.divide_on(variable),
            None => self.prune(Reason::Doubt),
        }
    }
}
