//! The stored state of a run.
//!
//! A solver may run several searches. On resuming it runs again from its start: a search that had ended returns its
//! stored result at once, and the one that was open goes on. So the sequence of searches must follow from the input,
//! the settings and the earlier searches' results alone.

use std::collections::HashMap;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::tree::frontier::Frontier;
use crate::tree::incumbent::Comparison;
use crate::tree::open_node::{OpenNode, Path};
use crate::{BoundChange, Error, Side, Solution};

/// A number stored by its bits, since text formats lose infinities.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(from = "u64", into = "u64")]
pub(crate) struct Real(pub(crate) f64);

impl From<u64> for Real {
    fn from(bits: u64) -> Self {
        Self(f64::from_bits(bits))
    }
}

impl From<Real> for u64 {
    fn from(real: Real) -> Self {
        real.0.to_bits()
    }
}

/// A variable, whether its upper bound is meant, and the bound.
type StoredChange = (usize, bool, Real);

/// What an ancestor of open nodes changed. Its parent comes earlier in the list.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct StoredPath {
    parent: Option<usize>,
    changes: Vec<StoredChange>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct StoredNode {
    parent: Option<usize>,
    changes: Vec<StoredChange>,
    task: Vec<u64>,
    owner: Option<u64>,
    pub(crate) bound: Real,
    estimate: Real,
    pub(crate) depth: u32,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct StoredSolution {
    objective: Real,
    nonzeros: Vec<(usize, Real)>,
}

/// Marks a search as one part of a split.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Part {
    /// Tells this split from others of the same search.
    pub(crate) split: u64,
    pub(crate) index: usize,
    pub(crate) count: usize,
    pub(crate) outside_bound: Real,
    pub(crate) nodes_before: u64,
}

/// The state of one search.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct StoredSearch {
    pub(crate) fingerprint: u64,
    pub(crate) paths: Vec<StoredPath>,
    pub(crate) open: Vec<StoredNode>,
    pub(crate) solutions: Vec<StoredSolution>,
    pub(crate) closed_bound: Real,
    pub(crate) doubt_bound: Real,
    pub(crate) unbounded: bool,
    pub(crate) abandoned: bool,
    pub(crate) part: Option<Part>,
}

fn store(changes: &[BoundChange]) -> Vec<StoredChange> {
    changes.iter().map(|each| (each.variable, each.side == Side::Upper, Real(each.value))).collect()
}

fn damaged() -> Error {
    Error::Checkpoint("the checkpoint is damaged: it refers to a variable or node that does not exist".into())
}

fn load(changes: &[StoredChange], variables: usize) -> Result<Box<[BoundChange]>, Error> {
    let change = |&(variable, is_upper, Real(value)): &StoredChange| {
        let side = if is_upper { Side::Upper } else { Side::Lower };
        (variable < variables && !value.is_nan()).then_some(BoundChange { variable, side, value }).ok_or_else(damaged)
    };
    changes.iter().map(change).collect()
}

impl StoredSearch {
    pub(crate) fn new(fingerprint: u64, open: &[(Arc<OpenNode>, f64)], solutions: &[Arc<Solution>]) -> Self {
        let (mut paths, mut places) = (Vec::new(), HashMap::new());
        let mut place = |path: Option<&Path>| {
            let ancestors = std::iter::successors(path, |path| path.parent.as_deref());
            let new: Vec<&Path> = ancestors.take_while(|path| !places.contains_key(&path.node)).collect();
            for path in new.into_iter().rev() {
                let parent = path.parent.as_ref().map(|parent| places[&parent.node]);
                places.insert(path.node, paths.len());
                paths.push(StoredPath { parent, changes: store(&path.changes) });
            }
            path.map(|path| places[&path.node])
        };
        let open = open.iter().map(|(node, bound)| StoredNode {
            parent: place(node.parent.as_deref()),
            changes: store(&node.changes),
            task: node.task.to_vec(),
            owner: node.owner,
            bound: Real(*bound),
            estimate: Real(node.estimate),
            depth: node.depth,
        });
        let open = open.collect();
        let solutions = solutions.iter().map(|solution| StoredSolution {
            objective: Real(solution.objective),
            nonzeros: solution.support().into_iter().map(|index| (index, Real(solution.values[index]))).collect(),
        });
        let none = Real(f64::INFINITY);
        Self {
            fingerprint,
            paths,
            open,
            solutions: solutions.collect(),
            closed_bound: none,
            doubt_bound: none,
            unbounded: false,
            abandoned: false,
            part: None,
        }
    }

    /// Whether all that this state has given up is still unwanted. Without a solution, only the cutoff of the earlier
    /// run justified it, and a higher one wants it back.
    pub(crate) fn holds_for(&self, comparison: &Comparison) -> bool {
        !self.solutions.is_empty() || comparison.round(self.closed_bound.0) >= comparison.cutoff(&[])
    }

    /// The open nodes, and the first identifier that is still free.
    pub(crate) fn frontier(&self, variables: usize) -> Result<(Frontier, u64), Error> {
        let mut paths: Vec<Arc<Path>> = Vec::new();
        let find = |paths: &[Arc<Path>], place: Option<usize>| {
            place.map(|place| paths.get(place).cloned().ok_or_else(damaged)).transpose()
        };
        for (node, stored) in (0..).zip(&self.paths) {
            let parent = find(&paths, stored.parent)?;
            let level = parent.as_ref().map_or(0, |parent| parent.level + 1);
            paths.push(Arc::new(Path { parent, node, level, changes: load(&stored.changes, variables)? }));
        }
        let mut frontier = Frontier::new();
        for (id, stored) in (paths.len() as u64..).zip(&self.open) {
            let node = OpenNode {
                id,
                parent: find(&paths, stored.parent)?,
                changes: load(&stored.changes, variables)?,
                task: stored.task.as_slice().into(),
                owner: stored.owner,
                bound: stored.bound.0,
                estimate: stored.estimate.0,
                depth: stored.depth,
                ..OpenNode::default()
            };
            frontier.insert(Arc::new(node), stored.bound.0);
        }
        frontier.closed_bound = self.closed_bound.0;
        frontier.doubt_bound = self.doubt_bound.0;
        frontier.outside_bound = self.part.map_or(f64::INFINITY, |part| part.outside_bound.0);
        Ok((frontier, (paths.len() + self.open.len()) as u64))
    }

    pub(crate) fn solutions(&self, variables: usize) -> Result<Vec<Arc<Solution>>, Error> {
        let solution = |stored: &StoredSolution| {
            let mut values = vec![0.0; variables];
            for &(variable, Real(value)) in &stored.nonzeros {
                *values.get_mut(variable).ok_or_else(damaged)? = value;
            }
            Ok(Arc::new(Solution { objective: stored.objective.0, values }))
        };
        self.solutions.iter().map(solution).collect()
    }

    /// Adds the open nodes of another state of the same search.
    pub(crate) fn absorb_nodes(&mut self, other: &Self) {
        let known = self.paths.len();
        let moved = |parent: Option<usize>| parent.map(|place| place.saturating_add(known));
        self.paths.extend(other.paths.iter().map(|path| StoredPath { parent: moved(path.parent), ..path.clone() }));
        self.open.extend(other.open.iter().map(|node| StoredNode { parent: moved(node.parent), ..node.clone() }));
    }
}

/// The open nodes and best solutions of a run's searches, to be stored with serde and given to
/// [`Run::resuming`](crate::Run::resuming).
///
/// It recognises a search by its model, label and subtree solvers. It knows nothing of the data that plugins
/// borrow: whoever stores it must tie it to the input. A search that found nothing below its
/// [cutoff](crate::Search::cutoff) starts again under a higher one.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Checkpoint {
    pub(crate) nodes: u64,
    pub(crate) searches: Vec<StoredSearch>,
}

impl Checkpoint {
    /// The nodes searched so far.
    pub fn nodes(&self) -> u64 {
        self.nodes
    }

    /// The nodes still open.
    pub fn open_nodes(&self) -> usize {
        let goes_on = |search: &&StoredSearch| !search.abandoned && !search.unbounded;
        self.searches.iter().filter(goes_on).map(|search| search.open.len()).sum()
    }
}

/// A run's searches in order, and how many of them this process has begun.
#[derive(Default)]
pub(crate) struct Journal {
    searches: Vec<StoredSearch>,
    begun: usize,
}

impl Journal {
    pub(crate) fn resuming(checkpoint: Checkpoint) -> Self {
        Self { searches: checkpoint.searches, begun: 0 }
    }

    /// The next search's place, and its stored state if it has one.
    pub(crate) fn begin(&mut self) -> (usize, Option<StoredSearch>) {
        self.begun += 1;
        (self.begun - 1, self.searches.get(self.begun - 1).cloned())
    }

    pub(crate) fn update(&mut self, place: usize, search: StoredSearch) {
        if place < self.searches.len() {
            self.searches[place] = search;
        } else if place == self.searches.len() {
            self.searches.push(search);
        }
    }

    pub(crate) fn checkpoint(&self, nodes: u64) -> Checkpoint {
        Checkpoint { nodes, searches: self.searches.clone() }
    }
}
