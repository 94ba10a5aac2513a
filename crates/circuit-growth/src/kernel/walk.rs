//! The depth-first walk below one node. It can pause at any node and go on from a description of its stack.

use super::counts::Counts;
use super::evaluate::{Child, Evaluator, Verdict};
use super::pattern::Pattern;
use crate::rank::{Rank, RankTest};

/// What a node with chosen columns turned out to be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Step<'a> {
    /// The bound closes it.
    Pruned,
    /// The chosen columns hold a circuit, so no larger circuit holds them all.
    Dependent,
    /// This row is open, so the circuit has another of its columns.
    OpenRow(u32),
    /// The chosen columns are independent on these rows, so the circuit has another column that meets one of them.
    IndependentRows(&'a [u32]),
}

/// Sets the size limit of a walk, and hears what it finds.
pub(crate) trait Listener {
    /// The most columns that a circuit may have, a target included. It may fall during a walk.
    fn limit(&self) -> usize;

    /// Makes the walk a heuristic: it drops the nodes that need more than this many further columns by the bound, and
    /// those that need any by their rank.
    fn width(&self) -> Option<usize> {
        None
    }

    /// Offers a circuit, without the target. Returning false denies that it is dependent.
    fn circuit(&mut self, columns: &[usize]) -> bool;

    /// Hears of each node, in preorder, with its children.
    fn step(&mut self, _step: Step, _children: &[Child]) {}
}

/// The children of one node on the stack. Child `current` is being searched, with the ones before it excluded.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Frame {
    pub(crate) children: Vec<u32>,
    pub(crate) current: usize,
}

/// A node, and the stack of the walk below it.
pub(crate) struct Walk<'a> {
    counts: Counts<'a>,
    evaluator: Evaluator,
    rank: Box<dyn RankTest + 'a>,
    /// The children of all frames, one list after another.
    children: Vec<u32>,
    /// For each frame, the positions in `children` of its first child and of its current one.
    frames: Vec<(usize, usize)>,
    rows: Vec<u32>,
    neighbours: Vec<u32>,
    /// The nodes evaluated so far.
    pub(crate) nodes: u64,
    /// How many of them needed a rank test.
    pub(crate) rank_tests: u64,
}

impl<'a> Walk<'a> {
    /// Nothing is chosen, and every column is free.
    pub(crate) fn new(pattern: &'a Pattern, rank: Box<dyn RankTest + 'a>) -> Self {
        let counts = Counts::new(pattern);
        let evaluator = Evaluator::new(&counts);
        let (children, frames, rows, neighbours) = Default::default();
        Self { counts, evaluator, rank, children, frames, rows, neighbours, nodes: 0, rank_tests: 0 }
    }

    /// Goes back to the state of [`Self::new`], but for the counters.
    pub(crate) fn reset(&mut self) {
        self.counts.reset();
        self.children.clear();
        self.frames.clear();
    }

    pub(crate) fn chosen(&self) -> &[u32] {
        self.counts.chosen()
    }

    pub(crate) fn is_free(&self, column: u32) -> bool {
        self.counts.is_free(column)
    }

    pub(crate) fn choose(&mut self, column: u32) {
        self.counts.choose(column);
    }

    /// Takes back the last choice. Its column stays excluded.
    pub(crate) fn take_back(&mut self) {
        self.counts.take_back();
    }

    pub(crate) fn exclude(&mut self, column: u32) {
        self.counts.exclude(column);
    }

    pub(crate) fn release(&mut self, column: u32) {
        self.counts.release(column);
    }

    /// Whether the limit may have pruned anything since the last call. If not, a larger limit finds nothing new.
    pub(crate) fn take_limited(&mut self) -> bool {
        std::mem::take(&mut self.evaluator.limited)
    }

    /// The stack of a paused walk.
    pub(crate) fn frames(&self) -> Vec<Frame> {
        let ends = self.frames.iter().skip(1).map(|frame| frame.0).chain([self.children.len()]);
        let frame = |(&(first, current), end): (&(usize, usize), usize)| Frame {
            children: self.children[first..end].to_vec(),
            current: current - first,
        };
        self.frames.iter().zip(ends).map(frame).collect()
    }

    /// Puts a frame of a paused walk back on the stack.
    pub(crate) fn enter(&mut self, frame: &Frame) {
        self.frames.push((self.children.len(), self.children.len() + frame.current));
        self.children.extend(&frame.children);
        frame.children[..frame.current].iter().for_each(|&column| self.counts.exclude(column));
        self.counts.choose(frame.children[frame.current]);
    }

    /// Searches on from the current node until `nodes` reaches `pause_at`, and returns whether the walk has ended. It
    /// ends at the node where it began.
    pub(crate) fn run(&mut self, listener: &mut impl Listener, pause_at: u64) -> bool {
        while self.nodes < pause_at {
            self.expand(listener);
            if let Some(first) = self.evaluator.children.first() {
                self.frames.push((self.children.len(), self.children.len()));
                self.children.extend(self.evaluator.children.iter().map(|child| child.column));
                self.counts.choose(first.column);
            } else if !self.advance() {
                return true;
            }
        }
        false
    }

    /// Moves to the next sibling, here or above, if there is one.
    #[inline]
    fn advance(&mut self) -> bool {
        while let Some((first, current)) = self.frames.last_mut() {
            self.counts.take_back();
            *current += 1;
            if let Some(&sibling) = self.children.get(*current) {
                self.counts.choose(sibling);
                return true;
            }
            self.children.drain(*first..).for_each(|column| self.counts.release(column));
            self.frames.pop();
        }
        false
    }

    /// Evaluates the current node. Each circuit within the limit that it does not offer holds one of the children.
    #[inline]
    pub(crate) fn expand(&mut self, listener: &mut impl Listener) -> &[Child] {
        self.nodes += 1;
        self.evaluator.children.clear();
        let width = listener.width();
        match listener.limit().checked_sub(self.counts.chosen().len()) {
            None => {
                self.evaluator.limited = true;
                listener.step(Step::Pruned, &[]);
            }
            Some(remaining) if self.counts.open_rows().is_empty() => {
                self.expand_by_rank(listener, if width.is_some() { 0 } else { remaining });
            }
            Some(remaining) => {
                match self.evaluator.evaluate(&mut self.counts, remaining.min(width.unwrap_or(remaining))) {
                    Verdict::Pruned => listener.step(Step::Pruned, &[]),
                    Verdict::Branch(row) => listener.step(Step::OpenRow(row), &self.evaluator.children),
                }
            }
        }
        &self.evaluator.children
    }

    /// Without an open row the pattern allows a circuit, and the values must decide.
    ///
    /// If the chosen columns are independent on some rows, a null vector that is nonzero on them needs another column
    /// to cancel them there.
    #[cold]
    fn expand_by_rank(&mut self, listener: &mut impl Listener, remaining: usize) {
        self.rank_tests += 1;
        let pattern = self.counts.pattern;
        let settled = match self.rank.test(self.counts.chosen(), &mut self.rows) {
            Rank::Independent => None,
            Rank::Solution(circuit) => Some(listener.circuit(&circuit)),
            Rank::Dependent => Some(true),
            Rank::IndependentSomewhere => Some(false),
        };
        if settled == Some(true) {
            return listener.step(Step::Dependent, &[]);
        }
        if settled == Some(false) {
            self.rows.clear();
            self.counts.chosen().iter().for_each(|&column| self.rows.extend(pattern.column(column)));
        }
        self.rows.sort_unstable();
        self.rows.dedup();
        self.neighbours.clear();
        if remaining > 0 {
            for &row in &self.rows {
                for &column in pattern.row(row) {
                    // Excluding a column marks it as listed.
                    if self.counts.is_free(column) {
                        self.counts.exclude(column);
                        self.neighbours.push(column);
                    }
                }
            }
            self.neighbours.iter().for_each(|&column| self.counts.release(column));
        }
        self.evaluator.filter(&mut self.counts, &self.neighbours, remaining);
        listener.step(Step::IndependentRows(&self.rows), &self.evaluator.children);
    }
}
