//! What an open node of the engine stands for, and its encoding as words.

use crate::kernel::Frame;
use crate::region::{Branches, Region};
use crate::starts::Starts;

/// A region, and how far its iterative deepening has come. A *pass* searches the whole region with one size limit.
/// Sizes do not count a target.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Task {
    /// Whether the starts are orbits, or single columns.
    pub(crate) symmetric: bool,
    /// Whether the region is one of many parts, or still the whole search.
    pub(crate) is_part: bool,
    pub(crate) region: Region,
    /// Every smaller circuit in the region has been offered.
    pub(crate) proven: usize,
    /// The size limit of the current pass.
    pub(crate) level: usize,
    /// The nodes of the pass before it.
    pub(crate) earlier_nodes: u64,
    pub(crate) pass: Pass,
}

/// Where a pass stands. The default is its beginning.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Pass {
    pub(crate) branch: usize,
    /// The stack below that branch.
    pub(crate) frames: Vec<Frame>,
    pub(crate) nodes: u64,
    /// Whether the limit may have pruned anything so far.
    pub(crate) limited: bool,
}

impl Task {
    /// A whole search, before its first pass.
    pub(crate) fn new(symmetric: bool, region: Region) -> Self {
        Self { symmetric, is_part: false, region, proven: 0, level: 0, earlier_nodes: 0, pass: Pass::default() }
    }

    /// Whether encoded words are those of a symmetric task.
    pub(crate) fn is_symmetric(words: &[u64]) -> bool {
        words.first() == Some(&1)
    }

    pub(crate) fn encode(&self, starts: &Starts) -> Vec<u64> {
        let Self { region, pass, .. } = self;
        let mut words = vec![u64::from(self.symmetric), starts.fingerprint, u64::from(self.is_part)];
        words.extend([self.proven as u64, self.level as u64, self.earlier_nodes]);
        words.extend([pass.branch as u64, pass.nodes, u64::from(pass.limited), region.earlier_starts as u64]);
        let (start_count, columns) = match &region.branches {
            Branches::Starts(count) => (*count, &[][..]),
            Branches::Columns(columns) => (0, &columns[..]),
        };
        words.push(start_count as u64);
        let list = |words: &mut Vec<u64>, columns: &[u32]| {
            words.push(columns.len() as u64);
            words.extend(columns.iter().map(|&column| u64::from(column)));
        };
        for columns in [columns, &region.chosen, &region.excluded] {
            list(&mut words, columns);
        }
        for frame in &pass.frames {
            words.push(frame.current as u64);
            list(&mut words, &frame.children);
        }
        words
    }

    /// The inverse of [`Self::encode`], or `None` if the words are not a task for these starts and columns.
    pub(crate) fn decode(words: &[u64], starts: &Starts, columns: usize) -> Option<Self> {
        let (head, rest) = words.split_first_chunk()?;
        let [_, fingerprint, is_part, proven, level, earlier_nodes, branch, nodes, limited, earlier, count] = *head;
        let below = |word: u64, end: usize| usize::try_from(word).ok().filter(|&value| value < end);
        let list = |rest: &mut std::slice::Iter<u64>| -> Option<Vec<u32>> {
            (0..*rest.next()?).map(|_| Some(below(*rest.next()?, columns)? as u32)).collect()
        };
        let rest = &mut rest.iter();
        let (branches, chosen, excluded) = (list(rest)?, list(rest)?, list(rest)?);
        let earlier_starts = below(earlier, starts.len() + 1)?;
        let branches = match below(count, starts.len() - earlier_starts + 1)? {
            0 => Branches::Columns(branches),
            count => Branches::Starts(count),
        };
        let region = Region { earlier_starts, chosen, excluded, branches };
        let mut frames = Vec::new();
        while let Some(&current) = rest.next() {
            let children = list(rest)?;
            frames.push(Frame { current: below(current, children.len())?, children });
        }
        (fingerprint == starts.fingerprint).then_some(Self {
            symmetric: Self::is_symmetric(words),
            is_part: is_part == 1,
            proven: below(proven, 2 * columns + 4)?,
            level: below(level, 2 * columns + 4)?,
            earlier_nodes,
            pass: Pass { branch: below(branch, region.len())?, frames, nodes, limited: limited == 1 },
            region,
        })
    }
}
