//! Enumerates the sums of a fixed number of rows of a systematic generator matrix.
//!
//! The sets of rows are numbered in lexicographic order, so any range of numbers is a piece of work. The sums of the
//! last few rows of a set, its *tail*, come from a table. The tails that can follow the other rows are a suffix of
//! that table, so the inner loop is a long scan of consecutive words. At a small radius, an index replaces the scan.

use std::ops::Range;
use std::sync::OnceLock;

use crate::bits::{self, BitMatrix};
use crate::neighbours::Neighbours;

/// The radii below this may have an index, which serves in place of scans of at least this length.
const INDEXED_RADII: usize = 5;
const LONG_SCAN: usize = 512;

/// The number of ways to choose `chosen` of `all`, or `u128::MAX` if that is near overflow.
pub(crate) fn binomial(all: usize, chosen: usize) -> u128 {
    let Some(others) = all.checked_sub(chosen) else { return 0 };
    let mut factors = 0..chosen.min(others) as u128;
    factors.try_fold(1u128, |count, k| Some(count.checked_mul(all as u128 - k)? / (k + 1))).unwrap_or(u128::MAX)
}

/// Moves an ascending set below `end` to the next one, and returns the first position that changed.
#[inline(always)]
fn advance(set: &mut [usize], end: usize) -> Option<usize> {
    let changed = (0..set.len()).rfind(|&position| set[position] + set.len() - position < end)?;
    set[changed] += 1;
    for position in changed + 1..set.len() {
        set[position] = set[position - 1] + 1;
    }
    Some(changed)
}

/// The sums of all sets of `size` rows, in lexicographic order.
#[derive(Debug)]
pub(crate) struct Tails {
    size: usize,
    /// The first word of each sum. It alone rules out nearly all sums, so it is kept apart.
    firsts: Vec<u64>,
    rests: Vec<u64>,
    members: Vec<u32>,
    /// For each row, the first set that has no earlier row.
    starts: Vec<usize>,
    /// For each radius, an index of `firsts` if it pays.
    neighbours: [OnceLock<Option<Neighbours>>; INDEXED_RADII],
}

impl Tails {
    /// `size` is at least 1 and at most the number of rows.
    pub(crate) fn new(parity: &BitMatrix, size: usize) -> Self {
        let rows = parity.rows();
        let starts = (0..=rows).map(|row| (binomial(rows, size) - binomial(rows - row, size)) as usize).collect();
        let (firsts, rests, members, neighbours) = Default::default();
        let mut tails = Self { size, firsts, rests, members, starts, neighbours };
        let (mut set, mut sum) = (Vec::from_iter(0..size), vec![0; parity.width()]);
        loop {
            sum.fill(0);
            set.iter().for_each(|&row| bits::add(&mut sum, parity.row(row)));
            tails.firsts.push(sum[0]);
            tails.rests.extend(&sum[1..]);
            tails.members.extend(set.iter().map(|&row| row as u32));
            if advance(&mut set, rows).is_none() {
                return tails;
            }
        }
    }

    /// Enumerates the sums of `level` rows with these numbers, and passes to `found` the rows of each whose parity part
    /// has at most `radius` ones. `found` returns the radius to go on with, or `None` to end.
    pub(crate) fn search(
        &self,
        parity: &BitMatrix,
        level: usize,
        numbers: Range<u128>,
        radius: usize,
        found: &mut dyn FnMut(&[usize]) -> Option<usize>,
    ) {
        if numbers.is_empty() {
            return;
        }
        let (mut head, mut skipped) = self.head_of(parity.rows(), level, numbers.start);
        let (mut left, mut radius, width) = (numbers.end - numbers.start, Some(radius), parity.width());
        // The sums of the first 0, 1, 2, ... rows of the head.
        let mut sums = vec![0; (head.len() + 1) * width];
        let mut changed = 0;
        bits::dispatch(
            #[inline(always)]
            || {
                while let Some(limit) = radius {
                    for position in changed..head.len() {
                        let (before, after) = sums[position * width..].split_at_mut(width);
                        let terms = before.iter().zip(parity.row(head[position]));
                        after.iter_mut().zip(terms).for_each(|(sum, (earlier, row))| *sum = earlier ^ row);
                    }
                    let sum = &sums[head.len() * width..];
                    let first = self.starts[head.last().map_or(0, |row| row + 1)] + std::mem::take(&mut skipped);
                    let count = left.min((self.firsts.len() - first) as u128) as usize;
                    self.for_each_near(
                        first..first + count,
                        sum[0],
                        limit,
                        #[inline(always)]
                        |tail| {
                            if radius.is_some_and(|radius| self.distance(tail, sum) <= radius) {
                                radius = found(&self.rows(&head, tail));
                            }
                        },
                    );
                    left -= count as u128;
                    match advance(&mut head, parity.rows() - self.size) {
                        Some(position) if left > 0 => changed = position,
                        _ => return,
                    }
                }
            },
        );
    }

    /// Visits at least the tails in `range` whose first word lies within `radius` of `centre`, once each.
    #[inline(always)]
    fn for_each_near(&self, range: Range<usize>, centre: u64, radius: usize, mut visit: impl FnMut(usize)) {
        let build = || Some(Neighbours::new(&self.firsts, radius)).filter(Neighbours::pays);
        let slot = self.neighbours.get(radius).filter(|_| range.len() >= LONG_SCAN);
        match slot.and_then(|slot| slot.get_or_init(build).as_ref()) {
            Some(neighbours) => neighbours.for_each_candidate(&self.firsts, range, centre, visit),
            None => bits::for_each_near(
                &self.firsts[range.clone()],
                centre,
                radius,
                #[inline(always)]
                |offset| visit(range.start + offset),
            ),
        }
    }

    /// The head of the set with this number, and how many sets with that head come before it.
    fn head_of(&self, rows: usize, level: usize, mut number: u128) -> (Vec<usize>, usize) {
        let (mut head, mut row) = (Vec::new(), 0);
        while head.len() + self.size < level {
            match number.checked_sub(binomial(rows - row - 1, level - head.len() - 1)) {
                Some(rest) => number = rest,
                None => head.push(row),
            }
            row += 1;
        }
        (head, number as usize)
    }

    #[inline(always)]
    fn distance(&self, tail: usize, sum: &[u64]) -> usize {
        let rest = &self.rests[tail * (sum.len() - 1)..];
        (self.firsts[tail] ^ sum[0]).count_ones() as usize + bits::distance(rest, &sum[1..])
    }

    #[cold]
    fn rows(&self, head: &[usize], tail: usize) -> Vec<usize> {
        let members = self.members[tail * self.size..][..self.size].iter();
        head.iter().copied().chain(members.map(|&row| row as usize)).collect()
    }
}

#[cfg(test)]
mod tests {
    use rand::prelude::*;
    use rand_chacha::ChaCha8Rng;

    use super::*;

    #[test]
    fn any_range_gives_the_light_sums_that_a_plain_list_has_there() {
        let mut random = ChaCha8Rng::seed_from_u64(1);
        for _ in 0..300 {
            let (rows, columns) = (random.random_range(1..13), random.random_range(0..150));
            let mut parity = BitMatrix::zeros(rows, columns);
            (0..rows * columns).filter(|_| random.random_bool(0.2)).for_each(|at| parity.flip(at % rows, at / rows));
            let level = random.random_range(1..=rows);
            let members = |mask: u32| (0..rows).filter(|row| mask >> row & 1 == 1).collect::<Vec<_>>();
            let mut sets: Vec<_> = (0..1 << rows).map(members).filter(|set| set.len() == level).collect();
            sets.sort();
            assert_eq!(binomial(rows, level), sets.len() as u128);

            let first = random.random_range(0..sets.len());
            let (end, radius) = (random.random_range(first..=sets.len()), random.random_range(0..=columns / 2));
            let is_odd = |set: &[usize], column| set.iter().filter(|&&row| parity.get(row, column)).count() % 2 == 1;
            let is_light = |set: &&Vec<usize>| (0..columns).filter(|&column| is_odd(set, column)).count() <= radius;
            let expected: Vec<_> = sets[first..end].iter().filter(is_light).cloned().collect();

            let mut found = Vec::new();
            let tails = Tails::new(&parity, random.random_range(1..=level));
            tails.search(&parity, level, first as u128..end as u128, radius, &mut |rows| {
                found.push(rows.to_vec());
                Some(radius)
            });
            assert_eq!(found, expected);
        }
    }

    #[test]
    fn an_index_gives_the_light_sums_that_a_plain_list_has() {
        let mut random = ChaCha8Rng::seed_from_u64(2);
        for (columns, radius) in [(10, 0), (14, 1), (21, 2)] {
            let (rows, level) = (50, 4);
            let mut parity = BitMatrix::zeros(rows, columns);
            (0..rows * columns).filter(|_| random.random()).for_each(|at| parity.flip(at % rows, at / rows));
            let numbers = 1000..binomial(rows, level) - 1000;
            let (mut set, mut expected) = (Vec::from_iter(0..level), Vec::new());
            for number in 0..numbers.end {
                let weight = set.iter().fold(0, |sum, &row| sum ^ parity.row(row)[0]).count_ones() as usize;
                if numbers.contains(&number) && weight <= radius {
                    expected.push(set.clone());
                }
                advance(&mut set, rows);
            }

            let (tails, mut found) = (Tails::new(&parity, 3), Vec::new());
            tails.search(&parity, level, numbers, radius, &mut |rows| {
                found.push(rows.to_vec());
                Some(radius)
            });
            found.sort();
            assert!(matches!(tails.neighbours[radius].get(), Some(Some(_))) && !expected.is_empty());
            assert_eq!(found, expected);
        }
    }

    #[test]
    fn a_binomial_beyond_the_integers_saturates() {
        assert_eq!(binomial(64, 10), 151_473_214_816);
        assert_eq!(binomial(2000, 1000), u128::MAX);
    }
}
