//! Writes the `growth` section of a certificate: the tree of one more pass, just below the optimum.
//!
//! The top of the tree is cut into parts as for the search. Threads write the parts, and they go out in their order.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::mpsc;

use bnc_engine::Run;
use certificate::{Encoder, Writer};
use matroid::Stopped;

use crate::CircuitGrowth;
use crate::divide::Divider;
use crate::estimate::{branch_work, node_work};
use crate::kernel::{Child, Listener, Step};
use crate::region::Region;
use crate::starts::Starts;

/// The work of one part, in the unit of [`node_work`]. Parts wait in memory, so they are kept small.
const WORK_PER_PART: f64 = 2e7;
const MOST_PARTS: f64 = 65536.0;
const WORK_BETWEEN_POLLS: f64 = 1e6;

/// Why no proof was written.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ProofError {
    /// A limit or the stop flag ended the pass.
    #[error("the proof was stopped before it was complete")]
    Stopped,
    /// The bound is false: these columns are a smaller solution.
    #[error("the bound to prove is false: there is a solution with {} columns", .0.len())]
    SmallerSolution(Vec<usize>),
    /// A column has more nonzeros than the search can count.
    #[error("the matrix is too large for circuit growth")]
    TooLarge,
}

impl From<Stopped> for ProofError {
    fn from(_: Stopped) -> Self {
        Self::Stopped
    }
}

/// Encodes the nodes that it hears of.
struct Recorder {
    limit: usize,
    bytes: Encoder,
    solution: Option<Vec<usize>>,
}

impl Recorder {
    fn new(limit: usize) -> Self {
        Self { limit, bytes: Encoder::new(), solution: None }
    }

    fn check(&mut self) -> Result<(), ProofError> {
        self.solution.take().map_or(Ok(()), |solution| Err(ProofError::SmallerSolution(solution)))
    }
}

impl Listener for Recorder {
    fn limit(&self) -> usize {
        self.limit
    }

    fn circuit(&mut self, columns: &[usize]) -> bool {
        self.solution = Some(columns.to_vec());
        true
    }

    fn step(&mut self, step: Step, children: &[Child]) {
        let bytes = &mut self.bytes;
        match step {
            Step::Pruned => bytes.index(0),
            Step::Dependent => bytes.index(1),
            Step::IndependentRows(rows) => {
                rows.iter().fold(bytes.index(2).index(rows.len()), |bytes, &row| bytes.index(row as usize))
            }
            Step::OpenRow(row) => bytes.index(3 + row as usize),
        };
        if !matches!(step, Step::Pruned | Step::Dependent) {
            children.iter().fold(bytes.index(children.len()), |bytes, child| bytes.index(child.column as usize));
        }
    }
}

impl CircuitGrowth<'_> {
    /// Writes the section that proves that no solution has fewer than `bound` columns, on the run's threads.
    ///
    /// The columns must be those of the certificate's input, from [`Columns::exact`](crate::Columns::exact) or
    /// [`Columns::binary`](crate::Columns::binary). If the writer fails, this returns early and
    /// [`Writer::finish`] has the error.
    pub fn certify(&self, bound: usize, writer: &mut Writer, run: &Run) -> Result<(), ProofError> {
        let Some(largest) = bound.checked_sub(1) else { return Ok(()) };
        if !self.pattern().fits() {
            return Err(ProofError::TooLarge);
        }
        let starts = self.starts(self.uses_symmetry(run), run)?;
        writer.section().index(self.step() - 1);
        if self.target.is_none() {
            writer.section().index(starts.group.generators().len());
            for generator in starts.group.generators() {
                writer.section().indices(generator);
            }
            writer.section().indices(&Vec::from_iter((0..starts.len()).map(|start| starts.column(start) as usize)));
        }

        let limit = self.limit_for(largest);
        let whole = Region::whole(starts, self.required([]));
        let walk = &mut self.walk();
        let work = branch_work(self.pattern(), starts, &whole, limit, walk, &|| run.should_stop())?;
        let part_work = WORK_PER_PART.max(work.iter().sum::<f64>() / MOST_PARTS);
        let sizes: Vec<f64> = work.iter().map(|work| work / part_work).collect();

        // Each part comes with the nodes of the top that precede it.
        let (mut parts, mut top) = (Vec::new(), Recorder::new(limit));
        let mut report = |top: &mut Recorder, region| parts.push((std::mem::take(&mut top.bytes), region));
        Divider { starts, walk, listener: &mut top, report: &mut report }.divide(&whole, &sizes);
        top.check()?;
        self.write_parts(&parts, starts, limit, writer, run)?;
        writer.section().raw(top.bytes.as_bytes());
        Ok(())
    }

    fn write_parts(
        &self,
        parts: &[(Encoder, Region)],
        starts: &Starts,
        limit: usize,
        writer: &mut Writer,
        run: &Run,
    ) -> Result<(), ProofError> {
        let (next_part, given_up) = (&AtomicUsize::new(0), &AtomicBool::new(false));
        let take_part = || {
            let place = next_part.fetch_add(1, Relaxed);
            let stop = || given_up.load(Relaxed) || run.should_stop();
            parts.get(place).map(|(_, region)| (place, self.record(region, starts, limit, &stop)))
        };
        std::thread::scope(|scope| {
            let (sender, receiver) = mpsc::channel();
            for _ in 1..run.settings().thread_count().min(parts.len()) {
                let sender = sender.clone();
                let help = move || std::iter::from_fn(take_part).all(|part| sender.send(part).is_ok());
                // This thread does the work of a helper that the system refuses.
                _ = std::thread::Builder::new().spawn_scoped(scope, help);
            }
            drop(sender);
            let mut ready = BTreeMap::new();
            let mut write_all = || {
                for (place, (before, _)) in parts.iter().enumerate() {
                    while !ready.contains_key(&place) {
                        let part = receiver.try_recv().ok().or_else(take_part).or_else(|| receiver.recv().ok());
                        let (place, bytes) = part.ok_or(ProofError::Stopped)?;
                        ready.insert(place, bytes?);
                    }
                    let bytes: Encoder = ready.remove(&place).unwrap_or_default();
                    writer.section().raw(before.as_bytes()).raw(bytes.as_bytes());
                    if writer.has_failed() {
                        break;
                    }
                }
                Ok(())
            };
            let result = write_all();
            given_up.store(true, Relaxed);
            next_part.store(parts.len(), Relaxed);
            result
        })
    }

    /// The trees of a region's branches.
    fn record(
        &self,
        region: &Region,
        starts: &Starts,
        limit: usize,
        stop: &dyn Fn() -> bool,
    ) -> Result<Encoder, ProofError> {
        let interval = (WORK_BETWEEN_POLLS / node_work(self.pattern())) as u64 + 1;
        let (walk, mut recorder) = (&mut self.walk(), Recorder::new(limit));
        let mut poll_at = 0;
        region.enter(starts, walk);
        for branch in 0..region.len() {
            walk.choose(region.column(starts, branch));
            while !walk.run(&mut recorder, poll_at) {
                recorder.check()?;
                Stopped::check(stop)?;
                poll_at = walk.nodes + interval;
            }
            walk.take_back();
            region.exclude(starts, branch..branch + 1, walk);
        }
        recorder.check().map(|()| recorder.bytes)
    }
}
