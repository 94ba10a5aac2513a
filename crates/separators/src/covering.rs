//! Covering inequalities: a solution reaches outside every set that holds none.

use bnc_engine::{Component, Kind, Row, Separation, SeparationContext, Separator};
use matroid::{Girth, Stop, Stopped};

use crate::scope::Scope;

/// Covering inequalities that hold in the whole tree.
pub const COVERING: Component =
    Component::new("covering", Kind::Separator, "A circuit has a column outside every basis").priority(20);

/// Covering inequalities on the columns that a node still allows.
pub const LOCAL_COVERING: Component =
    Component::new("local-covering", Kind::Separator, "Covering cuts without the columns fixed to 0")
        .priority(10)
        .on_by_default(false);

/// Separates Σ_{j∈K} y_j ≥ 1, where the columns outside K hold no solution.
///
/// Without a target K is the complement of a basis, which holds no circuit. With one, K is the complement of a
/// hyperplane that misses the target. The greedy basis of largest weight under y gives the most violated inequality
/// among complements of bases; with a target, the columns that it spans without the target are dropped from K too.
#[derive(Clone, Debug)]
pub struct Covering<'a> {
    girth: Girth<'a>,
    scope: Scope,
    rows: Vec<Vec<usize>>,
}

impl<'a> Covering<'a> {
    /// The separator for [`COVERING`].
    pub fn global(girth: Girth<'a>) -> Self {
        let mut rows = girth.target().map(|_| girth.oracle().known_covectors()).unwrap_or_default();
        rows.retain(|row| girth.target().is_some_and(|target| row.contains(&target)));
        rows.iter_mut().for_each(|row| row.retain(|&j| j < girth.columns()));
        Self { girth, scope: Scope::Global, rows }
    }

    /// The separator for [`LOCAL_COVERING`]. No solution of a node has a column that is fixed to 0, so its cuts are
    /// those of the matroid without such columns.
    pub fn local(girth: Girth<'a>) -> Self {
        Self { girth, scope: Scope::Local, rows: Vec::new() }
    }

    /// The inequality of the greedy basis for this order of columns, valid for the solutions among them. It cuts off
    /// any start of the order that holds no solution. There is none if the target is zero.
    pub fn cut(girth: Girth, order: &[usize], stop: Stop) -> Result<Option<Row>, Stopped> {
        let mut span = girth.oracle().span();
        if let Some(target) = girth.target()
            && !span.insert(target, stop)?
        {
            return Ok(None);
        }
        let mut outside = Vec::new();
        for &column in order {
            let is_outside = match girth.target() {
                None => !span.insert(column, stop)?,
                Some(target) => match span.expansion(column, stop)? {
                    Some(members) => members.contains(&target),
                    None => !span.insert(column, stop)?,
                },
            };
            outside.extend(is_outside.then_some(column));
        }
        Ok(Some(inequality(&outside)))
    }
}

fn inequality(columns: &[usize]) -> Row {
    Row::at_least(columns.iter().map(|&j| (j, 1.0)), 1.0)
}

impl Separator for Covering<'_> {
    fn separate(&mut self, context: &mut SeparationContext) -> Separation {
        // A row in which the target is not zero needs one of its columns.
        for row in &self.rows {
            self.scope.offer(context, inequality(row));
        }
        if let Some(order) = self.scope.order(self.girth, context)
            && let Ok(Some(cut)) = Self::cut(self.girth, &order, &|| context.should_stop())
        {
            if cut.entries().is_empty() {
                return Separation::Prune;
            }
            self.scope.offer(context, cut);
        }
        Separation::Continue
    }
}
