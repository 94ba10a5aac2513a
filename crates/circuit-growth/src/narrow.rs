//! Circuit growth as a heuristic.
//!
//! Most of a search goes to sets with many open rows, which seldom close again. A small circuit can usually be grown,
//! from one of its columns, with few rows open at any time. So the heuristic allows large circuits but keeps only the
//! nodes whose bound asks for at most a few more columns, the *width*, and raises the width pass by pass.

use std::sync::{Arc, Mutex};

use bnc_engine::{Heuristic, HeuristicContext, Submission};
use matroid::Stopped;

use crate::CircuitGrowth;
use crate::components::NARROW_SHARE;
use crate::deepening::{Deepening, Sink};
use crate::estimate::node_work;
use crate::region::Region;
use crate::solver::WORK_PER_CALL;
use crate::task::Task;

/// A pass allows circuits of this many columns for each unit of its width.
const COLUMNS_PER_WIDTH: usize = 4;

/// The heuristic waits until it may do this much work, in the unit of [`node_work`], so short searches never meet it.
const LEAST_WORK: f64 = 1e6;

/// The work before a split. Its parts cannot share solutions, and each deepens until it reaches the best one it knows.
const WORK_BEFORE_SPLIT: f64 = 2e8;

/// A [`Heuristic`] that finds small circuits long before [`CircuitGrowth`] has deepened to their size.
///
/// It keeps to a share of the run's nodes. Clones share its progress.
#[derive(Clone, Debug)]
pub struct NarrowGrowth<'a> {
    growth: CircuitGrowth<'a>,
    progress: Arc<Mutex<Progress>>,
}

#[derive(Debug, Default)]
struct Progress {
    width: usize,
    paused: Option<Task>,
    nodes: u64,
}

impl<'a> NarrowGrowth<'a> {
    /// The heuristic for the problem of `growth`.
    pub fn new(growth: &CircuitGrowth<'a>) -> Self {
        Self { growth: growth.clone(), progress: Arc::default() }
    }

    fn work(&self, progress: &mut Progress, budget: u64, context: &mut HeuristicContext) -> Result<(), Stopped> {
        let growth = &self.growth;
        let symmetric = growth.uses_symmetry(context.run());
        let starts = growth.starts(symmetric, context.run())?;
        let mut deepening = Deepening { growth, starts, walk: growth.walk(), forbidden: &[], budget, parts: 1 };
        // A pass as wide as the largest size wanted would be the search itself.
        while context.largest_wanted().is_some_and(|largest| progress.width < largest.min(growth.pattern().columns())) {
            let mut task = progress.paused.take().unwrap_or_else(|| Task {
                level: COLUMNS_PER_WIDTH * (progress.width + 1),
                ..Task::new(symmetric, Region::whole(starts, growth.required([])))
            });
            if !deepening.run_pass(&mut task, Some(progress.width), context)? {
                progress.paused = Some(task);
                break;
            }
            progress.width += 1;
        }
        progress.nodes += budget;
        Ok(())
    }
}

impl Heuristic for NarrowGrowth<'_> {
    fn search(&mut self, context: &mut HeuristicContext) {
        // One thread at a time is enough.
        let Ok(mut progress) = self.progress.try_lock() else { return };
        let per_node = node_work(self.growth.pattern());
        let earned = context.parameter(&NARROW_SHARE) * context.run().nodes() as f64 - progress.nodes as f64;
        let work = match context.run().open_nodes_wanted() {
            Some(_) if progress.nodes == 0 => WORK_BEFORE_SPLIT,
            _ => (earned * per_node).min(WORK_PER_CALL),
        };
        if work >= LEAST_WORK && self.growth.fits(context) {
            // A stop leaves nothing to put right.
            _ = self.work(&mut progress, (work / per_node) as u64 + 1, context);
        }
    }
}

impl Sink for HeuristicContext<'_, '_> {
    fn largest_wanted(&self) -> Option<usize> {
        let below = self.incumbent().map_or(self.cutoff(), |best| best.objective.min(self.cutoff()));
        (below.ceil() as usize).checked_sub(1)
    }

    fn offer(&mut self, circuit: &[usize]) -> bool {
        self.submit_support(circuit) != Submission::Rejected
    }

    fn should_stop(&self) -> bool {
        (**self).should_stop()
    }
}
