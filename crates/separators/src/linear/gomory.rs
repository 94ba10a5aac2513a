//! Gomory's mixed-integer cuts.

use bnc_engine::{Component, Kind, Parameter, Separation, SeparationContext, Separator};

use super::relaxation::{Relaxation, Sum};
use super::rounding::Rounder;

const TABLEAU_ROWS: Parameter = Parameter::new("gomory.rows", 100.0, "Most tableau rows tried in one round");
const DENSITY: Parameter =
    Parameter::new("gomory.density", 0.1, "Share of the variables that a cut may hold, beyond the first 100");

/// The component of [`Gomory`].
pub const GOMORY: Component = Component::new("gomory", Kind::Separator, "Gomory mixed-integer cuts from tableau rows")
    .priority(-20)
    .frequency(0)
    .parameters(&[TABLEAU_ROWS, DENSITY]);

/// Multipliers this far below the largest are left out. Any multipliers give a valid equation.
const SMALLEST_SHARE: f64 = 1e-10;

/// Cuts by the mixed-integer rounding of the tableau row of a fractional integer variable.
///
/// The tableau only supplies multipliers. The equation is summed again from the rows, so an inaccurate basis can
/// weaken a cut but cannot make it invalid.
#[derive(Clone, Default)]
pub struct Gomory {
    equation: Sum,
    rounder: Rounder,
}

impl Gomory {
    /// A separator for any model.
    pub fn new() -> Self {
        Self::default()
    }
}

impl Separator for Gomory {
    fn separate(&mut self, context: &mut SeparationContext) -> Separation {
        let distance = |variable: usize| (context.point()[variable] - context.point()[variable].round()).abs();
        let mut candidates: Vec<usize> = context.fractional_variables().collect();
        candidates.sort_by(|&a, &b| distance(b).total_cmp(&distance(a)));
        candidates.truncate(context.parameter(&TABLEAU_ROWS) as usize);
        let tableau: Vec<_> = candidates.into_iter().filter_map(|variable| context.tableau_row(variable)).collect();

        let relaxation = Relaxation::new(context, usize::MAX);
        let longest = 100.0 + context.parameter(&DENSITY) * relaxation.variables as f64;
        let mut cuts = Vec::new();
        for multipliers in tableau.iter().take_while(|_| !context.should_stop()) {
            let largest = multipliers.iter().fold(0.0, |largest, entry| entry.1.abs().max(largest));
            self.equation.reset(relaxation.quantities.len());
            for &(row, multiplier) in multipliers.iter().filter(|entry| entry.1.abs() > SMALLEST_SHARE * largest) {
                relaxation.add_equation(row, multiplier, &mut self.equation);
            }
            if self.rounder.load(&relaxation, &self.equation, 1.0).is_some() {
                cuts.extend(self.rounder.cut(&relaxation, 1.0).filter(|cut| cut.entries().len() as f64 <= longest));
            }
        }
        cuts.into_iter().for_each(|cut| _ = context.add_local_cut(cut));
        Separation::Continue
    }
}
