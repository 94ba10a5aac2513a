//! Iterative deepening of one task, within a budget of nodes.
//!
//! The whole search deepens as one task while its passes are small. Then it is cut, once, into parts that each deepen
//! by themselves. A part that runs out of budget is handed back as one task with its stack, so the number of open
//! nodes never grows after the cut.

use matroid::Stopped;

use crate::CircuitGrowth;
use crate::divide::Divider;
use crate::estimate::{branch_work, node_work};
use crate::kernel::{Listener, UNLIMITED, Walk};
use crate::starts::Starts;
use crate::task::Task;

/// The whole search is cut when its next pass is expected to take this many nodes, besides a few for each branch.
const NODES_WORTH_CUTTING: u64 = 8192;

/// The parts are sized for a pass this many levels deeper, since the last passes take nearly all the time.
const LEVELS_AHEAD: usize = 3;

/// The work between two looks at the cutoff and the stop flag, in the unit of [`node_work`].
const WORK_BETWEEN_POLLS: f64 = 3e5;

/// Where circuits go, and what is still wanted.
pub(crate) trait Sink {
    /// The size of the largest circuit that is still wanted, if any is.
    fn largest_wanted(&self) -> Option<usize>;

    /// Offers a circuit. Returning false denies that it is dependent.
    fn offer(&mut self, circuit: &[usize]) -> bool;

    fn should_stop(&self) -> bool;
}

/// Keeps a walk's limit at the level of its pass, or lower once smaller circuits are known.
struct Capped<'a> {
    sink: &'a mut dyn Sink,
    growth: &'a CircuitGrowth<'a>,
    level: usize,
    limit: usize,
    width: Option<usize>,
}

impl Capped<'_> {
    fn refresh(&mut self) {
        self.limit = self.sink.largest_wanted().map_or(0, |largest| self.growth.limit_for(largest.min(self.level)));
    }
}

impl Listener for Capped<'_> {
    #[inline]
    fn limit(&self) -> usize {
        self.limit
    }

    #[inline]
    fn width(&self) -> Option<usize> {
        self.width
    }

    fn circuit(&mut self, columns: &[usize]) -> bool {
        let is_dependent = self.sink.offer(columns);
        self.refresh();
        is_dependent
    }
}

/// One call's work on a task.
pub(crate) struct Deepening<'a> {
    pub(crate) growth: &'a CircuitGrowth<'a>,
    pub(crate) starts: &'a Starts,
    pub(crate) walk: Walk<'a>,
    /// Columns that the engine has fixed to 0.
    pub(crate) forbidden: &'a [u32],
    /// The nodes after which the call ends.
    pub(crate) budget: u64,
    /// Into about how many parts the whole search is cut.
    pub(crate) parts: usize,
}

impl Deepening<'_> {
    /// Works on a task, and returns the tasks that cover what is left of it.
    pub(crate) fn work(&mut self, mut task: Task, sink: &mut dyn Sink) -> Result<Vec<Task>, Stopped> {
        loop {
            if self.largest_size(sink).is_none_or(|largest| largest < task.proven) {
                return Ok(Vec::new());
            }
            if !self.run_pass(&mut task, None, sink)? {
                return Ok(vec![task]);
            }
            let pass = std::mem::take(&mut task.pass);
            let earlier_nodes = std::mem::replace(&mut task.earlier_nodes, pass.nodes).max(1);
            // A pass that the limit never cut short has seen every circuit of the region.
            let Some(largest) = self.largest_size(sink).filter(|&largest| pass.limited && largest > task.level) else {
                return Ok(Vec::new());
            };
            let next_size = self.growth.possible_size(task.level + 1);
            task.proven = task.proven.max(next_size);
            task.level = self.next_level(next_size, largest, pass.nodes as f64 / earlier_nodes as f64);
            if task.is_part {
                return Ok(vec![task]);
            }
            let expected = pass.nodes.saturating_mul(pass.nodes / earlier_nodes.max(task.region.len() as u64) + 1);
            if expected >= NODES_WORTH_CUTTING + 4 * task.region.len() as u64 {
                return self.cut(task, sink);
            }
        }
    }

    /// The largest size that is wanted, and that a circuit can have.
    fn largest_size(&self, sink: &dyn Sink) -> Option<usize> {
        let pattern = self.growth.pattern();
        let largest = sink.largest_wanted()?.min(pattern.columns()).min(pattern.rows() + 1);
        Some(largest - largest % self.growth.step())
    }

    /// The next pass usually looks one size further. It looks two if that is the last, which saves a pass, and several
    /// where long, thin trees barely grow with the limit.
    fn next_level(&self, next_size: usize, largest: usize, growth_of_passes: f64) -> usize {
        if largest == next_size + 1 {
            largest
        } else if next_size >= 32 && growth_of_passes < 1.25 {
            self.growth.possible_size(next_size + next_size / 16).min(largest)
        } else {
            next_size
        }
    }

    /// Goes on with the current pass, and returns whether it has ended. With a [width](Listener::width) it proves
    /// nothing.
    pub(crate) fn run_pass(
        &mut self,
        task: &mut Task,
        width: Option<usize>,
        sink: &mut dyn Sink,
    ) -> Result<bool, Stopped> {
        let (starts, walk, region, pass) = (self.starts, &mut self.walk, &task.region, &mut task.pass);
        let interval = (WORK_BETWEEN_POLLS / node_work(self.growth.pattern())) as u64 + 1;
        let mut listener = Capped { sink, growth: self.growth, level: task.level, limit: 0, width };
        region.enter(starts, walk);
        region.exclude(starts, 0..pass.branch, walk);
        self.forbidden.iter().for_each(|&column| walk.exclude(column));
        walk.take_limited();

        let (first_node, mut poll_at) = (walk.nodes, walk.nodes);
        'branches: while pass.branch < region.len() {
            let column = region.column(starts, pass.branch);
            if walk.is_free(column) {
                walk.choose(column);
                pass.frames.drain(..).for_each(|frame| walk.enter(&frame));
                while !walk.run(&mut listener, poll_at) {
                    Stopped::check(&|| listener.sink.should_stop())?;
                    listener.refresh();
                    if walk.nodes >= self.budget {
                        pass.frames = walk.frames();
                        break 'branches;
                    }
                    poll_at = (walk.nodes + interval).min(self.budget);
                }
                walk.take_back();
            }
            pass.frames.clear();
            region.exclude(starts, pass.branch..pass.branch + 1, walk);
            pass.branch += 1;
        }
        pass.nodes = pass.nodes.saturating_add(walk.nodes - first_node);
        pass.limited |= walk.take_limited();
        Ok(pass.branch == region.len())
    }

    /// Cuts the whole search into parts. The cut uses no size limit, so it holds for all later passes.
    fn cut(&mut self, task: Task, sink: &mut dyn Sink) -> Result<Vec<Task>, Stopped> {
        let level = self.largest_size(sink).unwrap_or(0).min(task.level + LEVELS_AHEAD);
        let (pattern, limit) = (self.growth.pattern(), self.growth.limit_for(level));
        let work = branch_work(pattern, self.starts, &task.region, limit, &mut self.walk, &|| sink.should_stop())?;
        let total: f64 = work.iter().sum();
        let sizes: Vec<f64> = work.iter().map(|work| work / total * self.parts as f64).collect();

        let mut parts = Vec::new();
        let (symmetric, proven, level) = (task.symmetric, task.proven, task.level.max(task.proven));
        let mut report = |_: &mut Uncapped, region| {
            parts.push(Task { is_part: true, proven, level, ..Task::new(symmetric, region) });
        };
        let listener = &mut Uncapped(sink);
        Divider { starts: self.starts, walk: &mut self.walk, listener, report: &mut report }
            .divide(&task.region, &sizes);
        Ok(parts)
    }
}

struct Uncapped<'a>(&'a mut dyn Sink);

impl Listener for Uncapped<'_> {
    fn limit(&self) -> usize {
        UNLIMITED
    }

    fn circuit(&mut self, columns: &[usize]) -> bool {
        self.0.offer(columns)
    }
}
