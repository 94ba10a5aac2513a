//! Cutting a checkpoint into independent parts, and joining them again.

use std::hash::Hasher;

use crate::tree::checkpoint::{Part, Real, StoredSearch};
use crate::{Checkpoint, Error, StableHasher};

fn refuse<T>(message: impl Into<String>) -> Result<T, Error> {
    Err(Error::Checkpoint(message.into()))
}

/// Tells the splits of one search apart, by the nodes that were dealt out.
fn identify(search: &StoredSearch, count: usize) -> u64 {
    let mut hasher = StableHasher::default();
    hasher.write(format!("{count} {search:?}").as_bytes());
    hasher.finish()
}

impl Checkpoint {
    fn split_search(&self) -> Option<(usize, Part)> {
        self.searches.iter().enumerate().find_map(|(place, search)| Some((place, search.part?)))
    }

    /// This part's 0-based index and the number of parts, if it came from [`Checkpoint::split`].
    pub fn part(&self) -> Option<(usize, usize)> {
        self.split_search().map(|(_, part)| (part.index, part.count))
    }

    /// Deals the open nodes into `count` checkpoints, each to be resumed by itself.
    ///
    /// A part remembers the bound of the others, so its own answer is valid for the whole problem: it ends
    /// [unproven](crate::Status::Unproven) unless its solution meets that bound.
    pub fn split(&self, count: usize) -> Result<Vec<Checkpoint>, Error> {
        let Some((last, earlier)) = self.searches.split_last() else {
            return refuse("there is nothing to split: the search has not begun");
        };
        if count == 0 {
            return refuse("a split needs at least one part");
        }
        if self.part().is_some() {
            return refuse("this is already one part of a split; merge the parts, then split again");
        }
        let mut nodes = last.open.clone();
        nodes.sort_by(|a, b| a.depth.cmp(&b.depth).then(a.bound.0.total_cmp(&b.bound.0)));
        let split = identify(last, count);
        let part = |index| {
            let (own, others): (Vec<_>, Vec<_>) = nodes.iter().enumerate().partition(|(at, _)| at % count == index);
            let outside_bound = Real(others.iter().map(|(_, node)| node.bound.0).fold(f64::INFINITY, f64::min));
            let search = StoredSearch {
                open: own.into_iter().map(|(_, node)| node.clone()).collect(),
                part: Some(Part { split, index, count, outside_bound, nodes_before: self.nodes }),
                ..last.clone()
            };
            Checkpoint { nodes: self.nodes, searches: earlier.iter().cloned().chain([search]).collect() }
        };
        Ok((0..count).map(part).collect())
    }

    /// Joins all parts of one split, finished or not. Resuming the result gives the answer.
    ///
    /// It fails if a part is missing, is given twice, or comes from another split.
    pub fn merge(parts: &[Checkpoint]) -> Result<Checkpoint, Error> {
        let Some(marks) = parts.iter().map(Checkpoint::split_search).collect::<Option<Vec<_>>>() else {
            return refuse("one of the checkpoints is not a part of a split");
        };
        let Some(&(place, first)) = marks.first() else { return refuse("there are no parts to merge") };
        if marks.iter().any(|(at, part)| (*at, part.split, part.count) != (place, first.split, first.count)) {
            return refuse("the parts come from different splits");
        }
        let mut indices: Vec<usize> = marks.iter().map(|(_, part)| part.index).collect();
        indices.sort_unstable();
        if let Some(pair) = indices.windows(2).find(|pair| pair[0] == pair[1]) {
            return refuse(format!("part {} is given twice", pair[0] + 1));
        }
        let missing = (0..first.count).filter(|index| indices.binary_search(index).is_err());
        let missing: Vec<String> = missing.take(20).map(|index| (index + 1).to_string()).collect();
        if !missing.is_empty() {
            return refuse(format!("nothing is proven: part {} of {} is missing", missing.join(", "), first.count));
        }
        if parts.iter().any(|part| part.searches[place].abandoned) {
            return refuse("a part had to restart its search, so the parts no longer fit together");
        }

        let mut merged = parts[0].clone();
        merged.searches.truncate(place + 1);
        let whole = &mut merged.searches[place];
        whole.part = None;
        for part in &parts[1..] {
            let search = &part.searches[place];
            whole.absorb_nodes(search);
            whole.solutions.extend(search.solutions.iter().cloned());
            whole.closed_bound.0 = whole.closed_bound.0.min(search.closed_bound.0);
            whole.doubt_bound.0 = whole.doubt_bound.0.min(search.doubt_bound.0);
            whole.unbounded |= search.unbounded;
            merged.nodes = merged.nodes.saturating_add(part.nodes.saturating_sub(first.nodes_before));
        }
        Ok(merged)
    }
}
