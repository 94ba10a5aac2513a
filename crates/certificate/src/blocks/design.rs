//! The content of the section.

use crate::Rejection;
use crate::reader::Reader;
use crate::statement::Statement;

/// The number of a step, counted from 1, or 0 for none.
pub(super) type Link = usize;

/// Takes the last `group` columns that are left, and says how to go on if a circuit meets or misses them.
#[derive(Clone, Copy)]
pub(super) struct Step {
    pub(super) group: usize,
    pub(super) met: Link,
    pub(super) missed: Link,
}

pub(super) struct Design {
    /// Every column, once.
    pub(super) order: Vec<usize>,
    /// How many random coordinates to work with. Too few only make the check slow.
    pub(super) dimensions: usize,
    steps: Vec<Step>,
}

impl Design {
    pub(super) fn read(statement: &Statement, reader: &mut Reader<'_>) -> Result<Self, Rejection> {
        let columns = statement.columns.len();
        let order = reader.indices(columns, "column of the order")?;
        let mut sorted = order.clone();
        sorted.sort_unstable();
        if !sorted.into_iter().eq(0..columns) {
            return Err(reader.malformed("order of the columns"));
        }
        let dimensions = reader.count(statement.rows, "number of coordinates")?;
        let mut steps = Vec::new();
        for _ in 0..reader.unsigned()? {
            let group = reader.count(columns, "group size")?;
            if group == 0 {
                return Err(reader.malformed("group size"));
            }
            let met = reader.count(steps.len(), "link to a step")?;
            steps.push(Step { group, met, missed: reader.count(steps.len(), "link to a step")? });
        }
        Ok(Self { order, dimensions, steps })
    }

    pub(super) fn root(&self) -> Link {
        self.steps.len()
    }

    pub(super) fn step(&self, link: Link) -> Option<Step> {
        link.checked_sub(1).map(|index| self.steps[index])
    }
}
