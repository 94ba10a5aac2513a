//! Random information sets: a fast way to find a small circuit, which proves nothing.
//!
//! A trial eliminates a random block of columns, and searches the rest for a few that are dependent modulo the block.
//! It finds every circuit that has no more than those few outside the block.

use std::ops::{ControlFlow, Range};
use std::sync::Arc;

use matroid::{Echelon, Vectors};
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;

use crate::arithmetic::Kernels;
use crate::host::Host;
use crate::plan::{HASHED, elimination_ticks, least_spare, ticks};
use crate::sweep::Space;
use crate::walk::{END, Tree, Visitor, Walker};

/// The most ticks that a trial spends outside its block.
const MOST_SEARCH_TICKS: f64 = 5e6;

/// A trial ends after this many hits: a degenerate matrix has hits without end, and fresh blocks serve better.
const MOST_HITS: usize = 8;

/// How a trial divides its work.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Trial {
    /// The free columns that are eliminated.
    block: usize,
    /// The circuit members that may lie outside the block.
    outside: usize,
    pub(crate) ticks: f64,
}

impl Trial {
    /// The trial with the best chance per tick of finding a given circuit of `size` columns.
    pub(crate) fn best(columns: usize, rank: usize, size: usize, exact: bool) -> Self {
        let spare = least_spare(exact);
        let trial = |outside: usize, group: usize| {
            let block = rank.saturating_sub(spare + HASHED + (outside - HASHED) * group).min(columns);
            let search = ticks(columns - block, rank - block, outside, spare, exact);
            let elimination =
                (columns * rank) as f64 + elimination_ticks(columns as f64, rank as f64, block as f64, exact);
            (search <= MOST_SEARCH_TICKS || outside == HASHED).then_some(Self {
                block,
                outside,
                ticks: elimination + search,
            })
        };
        let merit = |trial: &Self| trial.chance(columns, size) / trial.ticks;
        let shapes =
            (HASHED..=size.clamp(HASHED, 8)).flat_map(|outside| [1, 2, 3, 4, 6, 9].map(|group| (outside, group)));
        let best =
            shapes.filter_map(|(outside, group)| trial(outside, group)).max_by(|a, b| merit(a).total_cmp(&merit(b)));
        best.expect("a trial with two columns outside is always allowed")
    }

    /// The hypergeometric chance that a set of `size` columns has few enough outside the block.
    pub(crate) fn chance(&self, columns: usize, size: usize) -> f64 {
        let size = size.min(columns);
        let exactly = |outside: usize| {
            let inside = (0..size - outside).map(|k| self.block.saturating_sub(k) as f64 / (columns - k) as f64);
            let others = (0..outside).map(|k| {
                let orders = (size - k) as f64 / (k + 1) as f64;
                orders * (columns - self.block).saturating_sub(k) as f64 / (columns - size + outside - k) as f64
            });
            inside.chain(others).product::<f64>()
        };
        (0..=self.outside.min(size)).map(exactly).sum()
    }
}

/// Runs trials on one matrix.
#[derive(Clone)]
pub(crate) struct Sampler<'a, F: Kernels> {
    pub(crate) space: Arc<Space<F>>,
    order: Vec<usize>,
    walker: Walker<F>,
    echelon: Echelon<'a, F>,
    rows: usize,
}

impl<'a, F: Kernels> Sampler<'a, F> {
    /// The only forced column of the space, if it has one, is the target.
    pub(crate) fn new(vectors: &'a Vectors<F>, space: Space<F>) -> Self {
        let (walker, echelon) = (Walker::new(vectors.field()), Echelon::new(vectors));
        let order = (0..space.columns.len()).collect();
        Self { space: Arc::new(space), order, walker, echelon, rows: vectors.rows() }
    }

    /// Runs one trial, and returns the ticks that it took.
    pub(crate) fn run(&mut self, trial: Trial, random: &mut ChaCha8Rng, host: &dyn Host) -> f64 {
        let (space, order) = (&*self.space, &mut self.order);
        order[..space.free].shuffle(random);
        let (block, dimensions) = (space.forced().len() + trial.block, space.rank() - trial.block);
        let tree = Tree { order, block, dimensions, spare: least_spare(F::EXACT), size: trial.outside };
        let block = space.free - trial.block..space.free;
        let (echelon, rows) = (&mut self.echelon, self.rows);
        let mut finder = Finder { space, order, block, echelon, rows, host, hits: 0, ticks: 0.0 };
        // A trial that ends early is simply a shorter one.
        let _ = self.walker.walk(&space.image, tree, 0..END, &mut finder, &|| host.should_stop());
        finder.ticks
    }
}

/// Turns the hits of a trial into circuits.
struct Finder<'a, 'v, F: Kernels> {
    space: &'a Space<F>,
    order: &'a [usize],
    block: Range<usize>,
    echelon: &'a mut Echelon<'v, F>,
    rows: usize,
    host: &'a dyn Host,
    hits: usize,
    ticks: f64,
}

impl<F: Kernels> Finder<'_, '_, F> {
    fn submit_circuit(&mut self, column: usize) {
        let forced = self.space.forced().len();
        if let Some(circuit) = self.echelon.circuit(column).filter(|circuit| self.host.admits(circuit.len() - forced)) {
            self.host.submit(&circuit);
        }
    }
}

impl<F: Kernels> Visitor for Finder<'_, '_, F> {
    fn hit(&mut self, groups: &[Range<usize>]) -> ControlFlow<()> {
        let target = self.space.forced().first().copied();
        self.echelon.truncate(0);
        for position in self.block.clone().chain(groups.iter().cloned().flatten()) {
            if self.host.should_stop() {
                return ControlFlow::Break(());
            }
            let column = self.space.columns[self.order[position]];
            self.ticks += (100 + self.echelon.rank() * self.rows) as f64;
            if !self.echelon.push(column) && target.is_none() {
                self.submit_circuit(column);
            }
        }
        if let Some(target) = target {
            self.submit_circuit(target);
        }
        self.hits += 1;
        if self.hits < MOST_HITS { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    }

    fn progress(&mut self, ticks: f64, _: u64, _: bool) -> ControlFlow<()> {
        self.ticks += ticks;
        if self.host.should_stop() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }
}
