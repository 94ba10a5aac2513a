//! The constraint handler and separators of the value-class search. [`equation`](super::equation) has their reasons.

use bnc_engine::{
    Component, ConstraintHandler, Enforcement, EnforcementContext, Kind, Parameter, Run, Separation, SeparationContext,
    Separator,
};

use super::equation::{Equation, Point};
use super::system::System;
use super::values::Numbers;

const VIOLATION: Parameter =
    Parameter::new("value-classes.violation", 0.05, "Least violation of a cut, as a share of its side")
        .range(1e-6, 1.0);

pub(crate) const VALUE_CLASSES: Component = Component::new(
    "value-classes",
    Kind::Presolver,
    "Recovery with a sparse matrix: a variable for each value b_i / a_ij",
)
.parameters(&[VIOLATION]);
pub(super) const SPANS_TARGET: Component =
    Component::new("spans-target", Kind::ConstraintHandler, "Cuts off a support that misses b, by sparse covectors");
pub(super) const ROW_CYCLES: Component =
    Component::new("row-cycles", Kind::Separator, "A row with b_i = 0 is not met exactly once").priority(40);
pub(super) const ROW_MISMATCHES: Component = Component::new(
    "row-mismatches",
    Kind::Separator,
    "A row's class values must add up to b_i, or one column is unvalued",
)
.priority(30);
pub(super) const ROW_PAIRS: Component = Component::new(
    "row-pairs",
    Kind::Separator,
    "Class, cycle and mismatch cuts from two rows without a shared column",
)
.priority(20);
pub(super) const SPARSE_COVECTORS: Component =
    Component::new("sparse-covectors", Kind::Separator, "Class and mismatch cuts that avoid the LP's heaviest columns")
        .priority(10);
pub(super) const CLASS_BRANCHING: Component =
    Component::new("class-branching", Kind::BranchingRule, "Lets the search branch on values as well as on columns")
        .on_by_default(false);

/// Covectors taken from one elimination.
const MOST_COVECTORS: usize = 20;

pub(super) struct Plugin<'a, F: Numbers> {
    pub(super) system: &'a System<'a, F>,
    pub(super) run: &'a Run,
    pub(super) family: Family,
}

impl<F: Numbers> Clone for Plugin<'_, F> {
    fn clone(&self) -> Self {
        Self { ..*self }
    }
}

/// Which cuts a separator looks for.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Family {
    RowCycles,
    RowMismatches,
    RowPairs,
    SparseCovectors,
}

impl<F: Numbers> Plugin<'_, F> {
    fn heavy_columns<'p>(&self, point: &'p [f64]) -> impl Iterator<Item = usize> + 'p {
        (0..self.system.values.columns()).filter(|&column| point[column] > 0.5)
    }

    fn separating(&self, point: &[f64]) -> Vec<Equation> {
        let stop = || self.run.should_stop();
        let span = self.system.span(self.heavy_columns(point), &stop);
        span.map_or(Vec::new(), |mut span| self.system.separating(&mut span, MOST_COVECTORS, &stop))
    }
}

impl<F: Numbers> ConstraintHandler for Plugin<'_, F> {
    fn check(&mut self, values: &[f64]) -> bool {
        let span = self.system.span(self.heavy_columns(values), &|| self.run.should_stop());
        span.is_some_and(|mut span| span.spans(self.system.values.columns()))
    }

    fn enforce(&mut self, context: &mut EnforcementContext) -> Enforcement {
        let (values, point) = (&self.system.values, context.point().to_vec());
        // The node's one support has just been refused.
        if (0..values.columns()).all(|column| context.is_fixed(column)) {
            return Enforcement::Prune;
        }
        for equation in self.separating(&point).iter().filter(|equation| equation.has_nonzero_side()) {
            context.add_cut(equation.class_row(values));
        }
        Enforcement::Continue
    }
}

impl<F: Numbers> Separator for Plugin<'_, F> {
    fn separate(&mut self, context: &mut SeparationContext) -> Separation {
        let (values, margin) = (&self.system.values, context.parameter(&VIOLATION));
        let found;
        let equations = match self.family {
            Family::RowCycles | Family::RowMismatches => &self.system.rows,
            Family::RowPairs => self.system.pairs(&|| self.run.should_stop()),
            Family::SparseCovectors => {
                found = self.separating(context.point());
                &found
            }
        };
        let point = Point::new(values, context.point());
        let mut cuts = Vec::new();
        for equations in equations.chunks(8).take_while(|_| !self.run.should_stop()) {
            for equation in equations {
                if self.family != Family::RowMismatches {
                    cuts.extend(
                        equation.cycle_cut(&point, margin).or_else(|| equation.class_cut(values, &point, margin)),
                    );
                }
                if self.family != Family::RowCycles {
                    cuts.extend(equation.mismatch_cut(values, &point, margin));
                }
            }
        }
        cuts.into_iter().for_each(|cut| _ = context.add_cut(cut));
        Separation::Continue
    }
}
