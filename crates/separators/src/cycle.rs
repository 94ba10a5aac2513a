//! Generalized cycle inequalities: no circuit meets the support of a covector in exactly one element.

use bnc_engine::{Component, Kind, Row, Separation, SeparationContext, Separator};
use matroid::Girth;

use crate::scope::Scope;

/// Generalized cycle inequalities that hold in the whole tree.
pub const CYCLE: Component =
    Component::new("cycle", Kind::Separator, "A circuit never meets a covector in exactly one column").priority(15);

/// Generalized cycle inequalities on the columns that a node still allows.
pub const LOCAL_CYCLE: Component =
    Component::new("local-cycle", Kind::Separator, "Cycle cuts without the columns fixed to 0")
        .priority(5)
        .on_by_default(false);

/// Separates y_j ≤ Σ_{i∈K∖j} y_i for the support K of a covector that misses the target, and j ∈ K.
///
/// A null vector x is orthogonal to every covector, and one nonzero product cannot sum to zero. So the cuts hold for
/// all circuits, and thus for all optimal solutions. The covectors are the matrix's rows and those of the tableau whose
/// basis has the largest weight under y: each of these has one heavy column and otherwise only light ones.
#[derive(Clone, Debug)]
pub struct Cycle<'a> {
    girth: Girth<'a>,
    scope: Scope,
    rows: Vec<Vec<usize>>,
}

impl<'a> Cycle<'a> {
    /// The separator for [`CYCLE`].
    pub fn global(girth: Girth<'a>) -> Self {
        Self { girth, scope: Scope::Global, rows: girth.oracle().known_covectors() }
    }

    /// The separator for [`LOCAL_CYCLE`]. No solution of a node has a column that is fixed to 0, so its cuts are those
    /// of the matroid without such columns.
    pub fn local(girth: Girth<'a>) -> Self {
        Self { scope: Scope::Local, ..Self::global(girth) }
    }

    /// Only a covector's heaviest column can outweigh all the others.
    fn separate_covector(&self, context: &mut SeparationContext, covector: &[usize]) {
        if self.girth.target().is_some_and(|target| covector.contains(&target)) {
            return;
        }
        let point = context.point();
        let Some(&heaviest) = covector.iter().max_by(|&&a, &&b| point[a].total_cmp(&point[b])) else { return };
        if 2.0 * point[heaviest] > covector.iter().map(|&j| point[j]).sum() {
            let entries = covector.iter().map(|&j| (j, if j == heaviest { -1.0 } else { 1.0 }));
            self.scope.offer(context, Row::at_least(entries, 0.0));
        }
    }
}

impl Separator for Cycle<'_> {
    fn separate(&mut self, context: &mut SeparationContext) -> Separation {
        let Some(order) = self.scope.order(self.girth, context) else { return Separation::Continue };
        let Ok(tableau) = self.girth.oracle().tableau(&self.girth.target_first(order), &|| context.should_stop())
        else {
            return Separation::Continue;
        };
        for covector in self.rows.iter().chain(&tableau.covectors()) {
            if context.should_stop() {
                break;
            }
            self.separate_covector(context, covector);
        }
        Separation::Continue
    }
}
