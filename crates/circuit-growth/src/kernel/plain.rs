//! A plain version of the bound and the look-ahead, on dense rows and with no state, to check the fast one by.

use rand::prelude::*;
use rand_chacha::ChaCha8Rng;

use super::counts::{Counts, UNIT};
use super::evaluate::{Evaluator, Verdict};
use super::pattern::Pattern;

struct Node<'a> {
    rows: &'a [Vec<bool>],
    binary: bool,
    chosen: Vec<usize>,
    free: Vec<usize>,
}

impl Node<'_> {
    fn open_rows(&self, more: &[usize]) -> Vec<usize> {
        let met = |row: usize| self.chosen.iter().chain(more).filter(|&&column| self.rows[row][column]).count();
        (0..self.rows.len()).filter(|&row| if self.binary { met(row) % 2 == 1 } else { met(row) == 1 }).collect()
    }

    fn free_in(&self, row: usize) -> impl Iterator<Item = usize> {
        self.free.iter().copied().filter(move |&column| self.rows[row][column])
    }

    fn weights(&self) -> Option<Vec<(usize, u32)>> {
        let open = self.open_rows(&[]);
        let count = |column: usize| open.iter().filter(|&&row| self.rows[row][column]).count() as u32;
        open.iter().map(|&row| Some((row, UNIT / self.free_in(row).map(count).max()?))).collect()
    }

    /// The bound on the columns still needed, in units, if `column` is one of them.
    fn bound_with(&self, column: usize) -> Option<u32> {
        let mut weights = self.weights()?;
        weights.retain(|&(row, _)| !self.rows[row][column]);
        for row in self.open_rows(&[column]).into_iter().filter(|&row| self.rows[row][column]) {
            let load =
                |other: usize| weights.iter().filter(|each| self.rows[each.0][other]).map(|each| each.1).sum::<u32>();
            // The fast version keeps the weights of the rows that the column closes, which can only weaken it.
            let closed = self.weights()?.into_iter().filter(|each| self.rows[each.0][column]);
            let kept =
                |other: usize| closed.clone().filter(|each| self.rows[each.0][other]).map(|each| each.1).sum::<u32>();
            let others = self.free_in(row).filter(|&other| other != column);
            let weight = others.map(|other| UNIT - load(other) - kept(other)).min()?;
            weights.push((row, weight));
        }
        Some(UNIT + weights.iter().map(|each| each.1).sum::<u32>())
    }

    /// The sets of at most `most` free columns that leave no row open.
    fn completions(&self, most: usize) -> Vec<Vec<usize>> {
        let members =
            |mask: u32| (0..self.free.len()).filter(|at| mask >> at & 1 == 1).map(|at| self.free[at]).collect();
        let masks = (0u32..1 << self.free.len()).filter(|mask| mask.count_ones() as usize <= most);
        masks.map(members).filter(|set: &Vec<usize>| self.open_rows(set).is_empty()).collect()
    }
}

/// Checks the verdict at a node against the plain version and against brute force. Returns how many columns it dropped.
fn check(node: &Node, counts: &mut Counts, evaluator: &mut Evaluator, remaining: usize) -> usize {
    let allowed = remaining as u32 * UNIT;
    let fits = node.weights().is_some_and(|weights| weights.iter().map(|each| each.1).sum::<u32>() <= allowed);
    let completions = node.completions(remaining);
    let Verdict::Branch(row) = evaluator.evaluate(counts, remaining) else {
        assert!(!fits && completions.is_empty());
        return 0;
    };
    assert!(fits && node.open_rows(&[]).contains(&(row as usize)));
    let (kept, dropped): (Vec<usize>, Vec<usize>) =
        node.free_in(row as usize).partition(|&column| node.bound_with(column).is_some_and(|bound| bound <= allowed));
    assert_eq!(evaluator.children.iter().map(|child| child.column as usize).collect::<Vec<_>>(), kept);
    assert!(completions.iter().flatten().all(|column| !dropped.contains(column)));
    dropped.len()
}

#[test]
fn the_fast_evaluation_agrees_with_the_plain_one_and_with_brute_force() {
    let mut random = ChaCha8Rng::seed_from_u64(1);
    let mut dropped = 0;
    for case in 0..400 {
        let (height, width, density) = (random.random_range(2..14), 12, random.random_range(0.15..0.8));
        let mut rows: Vec<Vec<bool>> =
            (0..height).map(|_| (0..width).map(|_| random.random_bool(density)).collect()).collect();
        if case % 3 == 0 {
            // Columns get records where no two share two rows: in a simple graph, and along one long row.
            let ends = rand::seq::index::sample(&mut random, 15, width).into_vec();
            let edges: Vec<_> = (0..6).flat_map(|a| (0..a).map(move |b| [a, b])).collect();
            rows = (0..6).map(|vertex| ends.iter().map(|&edge| edges[edge].contains(&vertex)).collect()).collect();
            if case % 9 < 5 {
                rows = vec![(0..width).map(|j| j < 10).collect()];
                rows.extend((0..10).map(|i| (0..width).map(|j| j == i || j == 10 + i % 2).collect::<Vec<_>>()));
            }
        }
        let height = rows.len();
        let columns: Vec<Vec<usize>> = (0..width).map(|j| (0..height).filter(|&i| rows[i][j]).collect()).collect();
        let mut node = Node { rows: &rows, binary: case % 2 == 0, chosen: Vec::new(), free: (0..width).collect() };
        let pattern = Pattern::new(height, &columns, node.binary);
        let mut counts = Counts::new(&pattern);
        let mut evaluator = Evaluator::new(&counts);
        for _ in 0..12 {
            let column = random.random_range(0..width);
            if let Ok(place) = node.free.binary_search(&column) {
                node.free.remove(place);
                if random.random_bool(0.7) {
                    node.chosen.push(column);
                    counts.choose(column as u32);
                } else {
                    counts.exclude(column as u32);
                }
            } else if let Some(last) = node.chosen.pop() {
                node.free.insert(node.free.partition_point(|&other| other < last), last);
                counts.take_back();
                counts.release(last as u32);
            }
            if !node.open_rows(&[]).is_empty() {
                dropped += check(&node, &mut counts, &mut evaluator, random.random_range(0..4));
            }
        }
    }
    assert!(dropped > 300, "{dropped}");
}
