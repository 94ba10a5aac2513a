//! The cuts that are not in the LP: their duplicates are refused, the best are selected, and the unused age out.

use std::collections::HashSet;
use std::hash::Hasher;
use std::sync::Arc;

use crate::tree::domain::Domain;
use crate::{Row, StableHasher};

/// A cut this near to the round's best in efficacy may be half parallel to one already taken.
const GOOD_SHARE: f64 = 0.9;
const GOOD_PARALLELISM: f64 = 0.5;

pub(crate) struct Cut {
    pub(crate) id: u64,
    pub(crate) row: Row,
    /// The level and identifier of the node below which it holds.
    pub(crate) scope: Option<(usize, u64)>,
    norm: f64,
    hash: u64,
}

impl Cut {
    pub(crate) fn new(id: u64, row: Row, scope: Option<(usize, u64)>) -> Self {
        let norm = row.entries().iter().map(|(_, value)| value * value).sum::<f64>().sqrt().max(1e-9);
        // Positive multiples of a row hash alike, up to single precision.
        let mut hasher = StableHasher::default();
        let sides = [(0, row.lower()), (scope.map_or(0, |(_, node)| node as usize + 1), row.upper())];
        for &(index, value) in row.entries().iter().chain(&sides) {
            hasher.write_u64((index as u64) << 32 | u64::from(((value / norm) as f32).to_bits()));
        }
        Self { id, row, scope, norm, hash: hasher.finish() }
    }

    pub(crate) fn holds_in(&self, domain: &Domain) -> bool {
        self.scope.is_none_or(|(level, node)| domain.descends_from(level, node))
    }
}

/// How the cuts of one round are chosen.
#[derive(Clone, Copy)]
pub(crate) struct Selection {
    pub(crate) most: usize,
    pub(crate) efficacy: f64,
    pub(crate) orthogonality: f64,
    pub(crate) pool_age: u32,
}

pub(crate) struct Waiting {
    pub(crate) cut: Arc<Cut>,
    /// Whether it has never been in an LP.
    pub(crate) is_new: bool,
    age: u32,
}

#[derive(Default)]
pub(crate) struct CutPool {
    waiting: Vec<Waiting>,
    /// The hashes of the cuts that wait here or are in the LP.
    known: HashSet<u64>,
    scattered: Vec<f64>,
}

impl CutPool {
    /// Takes a cut unless it is known.
    pub(crate) fn add(&mut self, cut: Arc<Cut>) -> bool {
        let is_unknown = self.known.insert(cut.hash);
        if is_unknown {
            self.waiting.push(Waiting { cut, is_new: true, age: 0 });
        }
        is_unknown
    }

    pub(crate) fn note_in_lp(&mut self, cut: &Cut) {
        self.known.insert(cut.hash);
    }

    /// Takes back a cut that left the LP.
    pub(crate) fn take_back(&mut self, cut: Arc<Cut>) {
        self.waiting.push(Waiting { cut, is_new: false, age: 0 });
    }

    /// Gives out the most violated cuts that are not too parallel to each other, and ages the rest.
    pub(crate) fn select(&mut self, point: &[f64], domain: &Domain, selection: Selection) -> Vec<Waiting> {
        let mut violated = Vec::new();
        for (place, waiting) in self.waiting.iter_mut().enumerate() {
            let cut = &waiting.cut;
            let efficacy = if cut.holds_in(domain) { cut.row.violation(point) / cut.norm } else { 0.0 };
            waiting.age += 1;
            if efficacy >= selection.efficacy {
                waiting.age = 0;
                violated.push((efficacy, place));
            }
        }
        violated.sort_by(|a, b| b.0.total_cmp(&a.0));

        self.scattered.resize(point.len(), 0.0);
        let mut chosen: Vec<usize> = Vec::new();
        for &(efficacy, place) in &violated {
            if chosen.len() >= selection.most {
                break;
            }
            let cut = &self.waiting[place].cut;
            let floor = if efficacy >= GOOD_SHARE * violated[0].0 { GOOD_PARALLELISM } else { 0.0 };
            let allowed = (1.0 - selection.orthogonality).max(floor) * cut.norm;
            cut.row.entries().iter().for_each(|&(variable, value)| self.scattered[variable] = value);
            let mut others = chosen.iter().map(|&other| &self.waiting[other].cut);
            if selection.orthogonality == 0.0
                || others.all(|other| other.row.activity(&self.scattered).abs() <= allowed * other.norm)
            {
                chosen.push(place);
            }
            cut.row.entries().iter().for_each(|&(variable, _)| self.scattered[variable] = 0.0);
        }

        chosen.sort_unstable();
        let taken = chosen.iter().rev().map(|&place| self.waiting.swap_remove(place)).collect();
        self.waiting.retain(|waiting| waiting.age <= selection.pool_age || !self.known.remove(&waiting.cut.hash));
        taken
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Model;

    const SELECTION: Selection = Selection { most: 10, efficacy: 1e-4, orthogonality: 0.9, pool_age: 2 };

    fn cut(id: u64, entries: &[(usize, f64)], side: f64) -> Arc<Cut> {
        Arc::new(Cut::new(id, Row::at_least(entries.iter().copied(), side), None))
    }

    fn select(pool: &mut CutPool, point: &[f64]) -> Vec<u64> {
        let selected = pool.select(point, &Domain::new(&Model::new()), SELECTION);
        let mut ids: Vec<u64> = selected.iter().map(|each| each.cut.id).collect();
        ids.sort_unstable();
        ids
    }

    #[test]
    fn a_multiple_of_a_cut_is_a_duplicate() {
        let mut pool = CutPool::default();
        assert!(pool.add(cut(0, &[(0, 1.0), (1, 2.0)], 1.0)));
        assert!(!pool.add(cut(1, &[(1, 4.0), (0, 2.0)], 2.0)));
        assert!(pool.add(cut(2, &[(0, 1.0), (1, 2.0)], 2.0)));
    }

    #[test]
    fn parallel_cuts_wait_for_a_later_round() {
        let mut pool = CutPool::default();
        pool.add(cut(0, &[(0, 1.0), (1, 1.0)], 1.0));
        pool.add(cut(1, &[(0, 1.0), (1, 1.1)], 2.0));
        pool.add(cut(2, &[(2, 1.0)], 0.1));
        assert_eq!(select(&mut pool, &[0.0; 3]), [1, 2]);
        assert_eq!(select(&mut pool, &[0.0; 3]), [0]);
    }

    #[test]
    fn an_unused_cut_ages_out_and_may_come_again() {
        let mut pool = CutPool::default();
        pool.add(cut(0, &[(0, 1.0)], 1.0));
        (0..3).for_each(|_| assert!(select(&mut pool, &[1.0]).is_empty()));
        assert!(select(&mut pool, &[0.0]).is_empty());
        assert!(pool.add(cut(1, &[(0, 1.0)], 1.0)));
    }
}
