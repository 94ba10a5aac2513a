//! A part of the search tree, described so that any thread or process can find it again.

use std::ops::Range;

use crate::kernel::{Child, Walk};
use crate::starts::Starts;

/// Consecutive children of one node. Each of these *branches* excludes the ones before it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Region {
    /// The orbits of this many starts are excluded.
    pub(crate) earlier_starts: usize,
    pub(crate) chosen: Vec<u32>,
    pub(crate) excluded: Vec<u32>,
    pub(crate) branches: Branches,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Branches {
    /// This many starts, after the earlier ones.
    Starts(usize),
    Columns(Vec<u32>),
}

impl Region {
    /// All circuits that hold the `required` columns.
    pub(crate) fn whole(starts: &Starts, mut required: Vec<u32>) -> Self {
        let branches = required.pop().map_or(Branches::Starts(starts.len()), |last| Branches::Columns(vec![last]));
        Self { earlier_starts: 0, chosen: required, excluded: Vec::new(), branches }
    }

    pub(crate) fn len(&self) -> usize {
        match &self.branches {
            Branches::Starts(count) => *count,
            Branches::Columns(columns) => columns.len(),
        }
    }

    /// The column that a branch chooses.
    pub(crate) fn column(&self, starts: &Starts, branch: usize) -> u32 {
        match &self.branches {
            Branches::Starts(_) => starts.column(self.earlier_starts + branch),
            Branches::Columns(columns) => columns[branch],
        }
    }

    /// Takes a walk to the node above the branches.
    pub(crate) fn enter(&self, starts: &Starts, walk: &mut Walk) {
        walk.reset();
        starts.exclude(0..self.earlier_starts, walk);
        self.excluded.iter().for_each(|&column| walk.exclude(column));
        self.chosen.iter().for_each(|&column| walk.choose(column));
    }

    /// Excludes what these branches cover.
    pub(crate) fn exclude(&self, starts: &Starts, branches: Range<usize>, walk: &mut Walk) {
        match &self.branches {
            Branches::Starts(_) => {
                starts.exclude(self.earlier_starts + branches.start..self.earlier_starts + branches.end, walk);
            }
            Branches::Columns(columns) => columns[branches].iter().for_each(|&column| walk.exclude(column)),
        }
    }

    /// The region of some of the branches.
    pub(crate) fn slice(&self, branches: Range<usize>) -> Self {
        let (mut earlier_starts, mut excluded) = (self.earlier_starts, self.excluded.clone());
        let branches = match &self.branches {
            Branches::Starts(_) => {
                earlier_starts += branches.start;
                Branches::Starts(branches.len())
            }
            Branches::Columns(columns) => {
                excluded.extend(&columns[..branches.start]);
                Branches::Columns(columns[branches].to_vec())
            }
        };
        Self { earlier_starts, chosen: self.chosen.clone(), excluded, branches }
    }

    /// The region of the children of a branch.
    pub(crate) fn below(&self, starts: &Starts, branch: usize, children: &[Child]) -> Self {
        let mut region = self.slice(branch..branch + 1);
        region.chosen.push(self.column(starts, branch));
        region.branches = Branches::Columns(children.iter().map(|child| child.column).collect());
        region
    }
}
