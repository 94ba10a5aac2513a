//! The `blocks` section of a certificate: the tree of groups, with equal subtrees written once.

use std::collections::HashMap;

use certificate::Writer;
use matroid::{Prime, Stop, Stopped, Vectors};

use crate::host::Host;
use crate::plan::{HASHED, group_size};
use crate::sweep::{Space, Sweep};

/// Writes the section of [`Method::Blocks`](certificate::Method::Blocks) that rules out solutions below `optimum`.
///
/// The vectors are those of the certificate's input, and a target is the last of them. The section only tells the
/// checker how to search, so writing it takes no search, and a false `optimum` shows only when it is checked.
pub fn certify(
    vectors: &Vectors<Prime>,
    target: Option<usize>,
    optimum: usize,
    writer: &mut Writer,
    stop: Stop,
) -> Result<(), Stopped> {
    let free: Vec<usize> = (0..target.unwrap_or(vectors.columns())).collect();
    let space = Space::new(vectors, &free, target.as_slice(), stop)?;
    let (order, size) = (space.columns[..space.free].to_vec(), optimum.saturating_sub(1));
    let plan = Sweep::new(vectors, space, 0, usize::MAX).calibrated_plan(size, &Idle(stop));
    let mut design = Design { steps: Vec::new(), known: HashMap::new(), stop };
    design.link(free.len(), plan.dimensions.saturating_sub(plan.spare), size)?;

    let dimensions = (plan.dimensions + usize::from(target.is_some())).min(vectors.rows());
    writer.section().indices(&order).index(dimensions).index(design.steps.len());
    for [group, met, missed] in design.steps {
        writer.section().index(group).index(met).index(missed);
    }
    Ok(())
}

struct Design<'a> {
    /// The group size and the two links of each step.
    steps: Vec<[usize; 3]>,
    /// The link for so many columns, usable coordinates and circuit members.
    known: HashMap<(usize, usize, usize), usize>,
    stop: Stop<'a>,
}

impl Design<'_> {
    /// Adds the steps of a subtree, and returns the number of its first, counted from 1. A leaf needs none.
    fn link(&mut self, mut columns: usize, usable: usize, size: usize) -> Result<usize, Stopped> {
        let mut chain = Vec::new();
        while size > HASHED && columns > 0 && !self.known.contains_key(&(columns, usable, size)) {
            Stopped::check(self.stop)?;
            let group = group_size(columns, usable, size);
            chain.push((columns, group, self.link(columns - group, usable.saturating_sub(group), size - 1)?));
            columns -= group;
        }
        let mut missed = self.known.get(&(columns, usable, size)).copied().unwrap_or(0);
        for (columns, group, met) in chain.into_iter().rev() {
            self.steps.push([group, met, missed]);
            missed = self.steps.len();
            self.known.insert((columns, usable, size), missed);
        }
        Ok(missed)
    }
}

/// A host that wants no solutions, for a search that is only measured.
struct Idle<'a>(Stop<'a>);

impl Host for Idle<'_> {
    fn submit(&self, _: &[usize]) {}

    fn admits(&self, _: usize) -> bool {
        true
    }

    fn should_stop(&self) -> bool {
        self.0()
    }
}
