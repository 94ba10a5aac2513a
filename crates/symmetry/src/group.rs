//! A permutation group, given by generators.

use std::collections::{HashSet, VecDeque};

use crate::orbits::Orbits;

/// A group of verified automorphisms.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Group {
    columns: usize,
    pub(crate) generators: Vec<Vec<usize>>,
}

impl Group {
    /// The group that moves none of `columns` columns.
    pub fn trivial(columns: usize) -> Self {
        Self { columns, generators: Vec::new() }
    }

    /// The group of permutations that the caller has verified in some other way. Those that join no orbits are left
    /// out, so it may be a subgroup with the same orbits.
    ///
    /// # Panics
    /// If a permutation has an image out of range.
    pub fn generated_by(columns: usize, mut permutations: Vec<Vec<usize>>) -> Self {
        let mut orbits = Orbits::new(columns);
        permutations.retain(|image| orbits.join(image));
        Self { columns, generators: permutations }
    }

    /// Permutations that generate the group, each as the list of the columns' images.
    pub fn generators(&self) -> &[Vec<usize>] {
        &self.generators
    }

    /// The classes of columns that the group exchanges, each ascending, in the order of their least members.
    pub fn orbits(&self) -> Vec<Vec<usize>> {
        let mut orbits = Orbits::new(self.columns);
        for generator in &self.generators {
            orbits.join(generator);
        }
        let mut classes = vec![Vec::new(); self.columns];
        (0..self.columns).for_each(|column| classes[orbits.least(column)].push(column));
        classes.retain(|class| !class.is_empty());
        classes
    }

    /// The distinct images of a set of columns, each ascending, starting with the set itself. They are computed on
    /// demand, since there may be very many.
    ///
    /// # Panics
    /// If a column is out of range.
    pub fn images(&self, set: &[usize]) -> Images<'_> {
        let mut set = set.to_vec();
        set.sort_unstable();
        Images { group: self, seen: HashSet::from([set.clone()]), waiting: VecDeque::from([set]) }
    }
}

/// The iterator of [`Group::images`].
#[derive(Clone, Debug)]
pub struct Images<'a> {
    group: &'a Group,
    seen: HashSet<Vec<usize>>,
    waiting: VecDeque<Vec<usize>>,
}

impl Iterator for Images<'_> {
    type Item = Vec<usize>;

    fn next(&mut self) -> Option<Vec<usize>> {
        let set = self.waiting.pop_front()?;
        for generator in &self.group.generators {
            let mut image: Vec<usize> = set.iter().map(|&column| generator[column]).collect();
            image.sort_unstable();
            if self.seen.insert(image.clone()) {
                self.waiting.push_back(image);
            }
        }
        Some(set)
    }
}
