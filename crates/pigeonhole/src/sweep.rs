//! The exact search: one tree for each size, from small to large.

use std::ops::{ControlFlow, Range};
use std::sync::Arc;

use matroid::{Stop, Stopped, Vectors};
use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;

use crate::arithmetic::{Factor, Image, Kernels};
use crate::host::Host;
use crate::lane::Lane;
use crate::plan::{Plan, least_spare, most_dimensions};
use crate::resolve::{Resolver, Sink};
use crate::walk::{Tree, Visitor, Walker};

/// The work of one call, after which threads and checkpoints see what is left.
pub(crate) const SLICE_TICKS: f64 = 2e7;

/// A lane is divided when one size would take it twice this many ticks.
pub(crate) const LANE_TICKS: f64 = 2e6;

/// A tree with fewer nodes says too little about how often hits occur.
const TELLING_NODES: u64 = 40;

/// The columns of one search and their random image.
#[derive(Debug)]
pub(crate) struct Space<F: Kernels> {
    /// The free columns in a fixed random order, then the forced ones. Shuffling spreads a matrix's structure evenly.
    pub(crate) columns: Vec<usize>,
    pub(crate) free: usize,
    /// The image of each of `columns`.
    pub(crate) image: Image<F>,
}

impl<F: Kernels> Space<F> {
    pub(crate) fn new(vectors: &Vectors<F>, free: &[usize], forced: &[usize], stop: Stop) -> Result<Self, Stopped> {
        let mut columns = shuffled(free);
        columns.extend(forced);
        let image = F::project(vectors, &columns, most_dimensions(free.len()) + forced.len(), stop)?;
        Ok(Self { columns, free: free.len(), image })
    }

    pub(crate) fn forced(&self) -> &[usize] {
        &self.columns[self.free..]
    }

    /// The coordinates that are left modulo the forced columns.
    pub(crate) fn rank(&self) -> usize {
        self.image.rank.saturating_sub(self.forced().len())
    }
}

/// The same random order in every process, whatever the run's seed.
fn shuffled(columns: &[usize]) -> Vec<usize> {
    let mut columns = columns.to_vec();
    columns.shuffle(&mut ChaCha8Rng::seed_from_u64(0));
    columns
}

/// The search for the circuits that hold all forced columns, and otherwise only free ones.
#[derive(Clone)]
pub(crate) struct Sweep<'a, F: Kernels> {
    space: Arc<Space<F>>,
    /// The identity on the columns of the space.
    order: Vec<usize>,
    rows: usize,
    /// The forced columns that count towards a solution's size.
    counted: usize,
    /// Sets of up to this many columns are dependent only if they are so in the field that the user asks about.
    faithful: usize,
    walker: Walker<F>,
    resolver: Resolver<F::Factor<'a>>,
}

impl<'a, F: Kernels> Sweep<'a, F> {
    pub(crate) fn new(vectors: &'a Vectors<F>, space: Space<F>, counted: usize, faithful: usize) -> Self {
        let (walker, resolver) = (Walker::new(vectors.field()), Resolver::new(vectors));
        let order = (0..space.columns.len()).collect();
        Self { space: Arc::new(space), order, rows: vectors.rows(), counted, faithful, walker, resolver }
    }

    pub(crate) fn whole(&self) -> Lane {
        Lane::whole(self.space.rank(), least_spare(F::EXACT))
    }

    /// The size of the solutions that a lane is looking for.
    pub(crate) fn bound(&self, lane: &Lane) -> usize {
        self.counted + lane.size
    }

    /// Works on a lane for about `budget` ticks, and returns what is left of it. Lanes that share a tree come back
    /// after each size, so that none runs ahead of the others.
    pub(crate) fn advance(&mut self, mut lane: Lane, mut budget: f64, host: &dyn Host) -> Vec<Lane> {
        let mut has_worked = false;
        while self.is_open(&lane, host) {
            if has_worked && (budget <= 0.0 || !lane.is_whole()) {
                return vec![lane];
            }
            let plan = self.plan(&lane, lane.spare);
            // Each lane descends from the root by itself, which must stay a small part of its work.
            let descent = (self.space.free * plan.dimensions * plan.dimensions) as f64;
            let lanes = lane.divide(plan.ticks * lane.share() / LANE_TICKS.max(4.0 * descent));
            if lanes.len() > 1 {
                return lanes;
            }
            let (flow, effort) = self.walk(&lane, plan, budget, host);
            if let ControlFlow::Break(position) = flow {
                return if self.is_open(&lane, host) { vec![Lane { position, ..lane }] } else { Vec::new() };
            }
            budget -= effort.walking + effort.resolving;
            lane = self.next_size(lane, effort);
            has_worked = true;
        }
        Vec::new()
    }

    /// The plan that the search would reach for one size, learnt from the sizes that take a moment.
    pub(crate) fn calibrated_plan(&mut self, size: usize, host: &dyn Host) -> Plan {
        let mut lane = self.whole();
        while lane.size < size && self.plan(&lane, lane.spare).ticks < 2.0 * LANE_TICKS && !host.should_stop() {
            let (_, effort) = self.walk(&lane, self.plan(&lane, lane.spare), SLICE_TICKS, host);
            lane = self.next_size(lane, effort);
        }
        self.plan(&Lane { size, ..lane }, lane.spare)
    }

    /// Moves on to the next size. Only a lane that is alone may change its plans.
    fn next_size(&self, lane: Lane, effort: Effort) -> Lane {
        let lane = Lane { size: lane.size + 1, position: lane.first, ..lane };
        Lane { spare: lane.spare + usize::from(lane.is_whole() && self.wants_more_spare(&lane, effort)), ..lane }
    }

    /// No circuit has more columns than one beyond the rows.
    fn is_open(&self, lane: &Lane, host: &dyn Host) -> bool {
        let possible = lane.size <= self.space.free && lane.size + self.space.forced().len() <= self.rows + 1;
        (possible || lane.size == 0) && host.admits(self.bound(lane))
    }

    fn plan(&self, lane: &Lane, spare: usize) -> Plan {
        Plan::cheapest(self.space.free, lane.rank, lane.size, spare, F::EXACT)
    }

    /// In a structured matrix, large sets are often dependent by accident. Smaller groups avoid that, and pay if the
    /// larger tree costs clearly less than the hits do.
    fn wants_more_spare(&self, lane: &Lane, effort: Effort) -> bool {
        let growth = self.plan(lane, lane.spare + 1).ticks / self.plan(lane, lane.spare).ticks;
        let has_room = lane.spare + lane.size < lane.rank && lane.spare < usize::from(u8::MAX);
        has_room && effort.nodes >= TELLING_NODES && growth * effort.walking < effort.resolving
    }

    fn walk(&mut self, lane: &Lane, plan: Plan, budget: f64, host: &dyn Host) -> (ControlFlow<u64>, Effort) {
        let (block, size) = (self.space.forced().len(), lane.size);
        let tree = Tree { order: &self.order, block, dimensions: plan.dimensions, spare: plan.spare, size };
        let reporter = Reporter { host, bound: self.counted + size, effort: Effort::default() };
        let strict = block + size <= self.faithful;
        let mut level = Level { space: &self.space, resolver: &mut self.resolver, size, strict, budget, reporter };
        let flow =
            self.walker.walk(&self.space.image, tree, lane.position..lane.end, &mut level, &|| host.should_stop());
        (flow, level.reporter.effort)
    }
}

#[derive(Clone, Copy, Debug, Default)]
struct Effort {
    walking: f64,
    resolving: f64,
    nodes: u64,
}

/// The walk of one size.
struct Level<'a, F: Kernels, T> {
    space: &'a Space<F>,
    resolver: &'a mut Resolver<T>,
    size: usize,
    /// Whether a dependency that leaves out a forced column can be ignored. If not, it may be the trace of a rational
    /// circuit with a coefficient that the prime divides, and the host must see it.
    strict: bool,
    budget: f64,
    reporter: Reporter<'a>,
}

impl<F: Kernels, T: Factor> Visitor for Level<'_, F, T> {
    fn hit(&mut self, groups: &[Range<usize>]) -> ControlFlow<()> {
        if self.size == 0 {
            return self.reporter.candidate(self.space.forced());
        }
        let groups = groups.iter().map(|group| &self.space.columns[group.clone()]);
        self.resolver.resolve((self.space.forced(), self.strict), groups, self.size, &mut self.reporter)
    }

    fn progress(&mut self, ticks: f64, nodes: u64, can_pause: bool) -> ControlFlow<()> {
        let effort = &mut self.reporter.effort;
        effort.walking += ticks;
        effort.nodes += nodes;
        self.reporter.host.count(nodes);
        if can_pause && effort.walking + effort.resolving >= self.budget {
            return ControlFlow::Break(());
        }
        self.reporter.poll()
    }
}

struct Reporter<'a> {
    host: &'a dyn Host,
    bound: usize,
    effort: Effort,
}

impl Reporter<'_> {
    fn poll(&self) -> ControlFlow<()> {
        if self.host.should_stop() || !self.host.admits(self.bound) {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    }
}

impl Sink for Reporter<'_> {
    fn candidate(&mut self, columns: &[usize]) -> ControlFlow<()> {
        self.host.submit(columns);
        self.poll()
    }

    fn spend(&mut self, ticks: f64) -> ControlFlow<()> {
        self.effort.resolving += ticks;
        self.poll()
    }
}
