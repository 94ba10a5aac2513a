//! The calling thread's part in a search: it starts the workers, reports progress and saves checkpoints.

use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

use crossbeam::channel::{RecvTimeoutError, bounded};
use crossbeam::deque::Worker as Deque;

use crate::solve::shared::Shared;
use crate::solve::worker::Worker;
use crate::tree::checkpoint::{Part, Real, StoredSearch};
use crate::{Error, Plugins, Progress, lock};

const REPORT_EVERY: Duration = Duration::from_millis(20);
/// A search that ends sooner than this is not worth a second thread.
const SOLO_TIME: Duration = Duration::from_micros(500);
/// Subtree solvers recurse. Untouched stack costs address space only.
const STACK_BYTES: usize = 64 << 20;

/// Where a search is kept in its run's journal.
#[derive(Clone, Copy)]
pub(crate) struct Slot {
    pub(crate) place: usize,
    pub(crate) fingerprint: u64,
    pub(crate) part: Option<Part>,
}

pub(crate) fn run_workers(shared: &Shared, plugins: &Plugins, starts: &[Vec<f64>], slot: Option<Slot>) {
    let threads = if shared.auxiliary_nodes.is_some() { 1 } else { shared.settings.thread_count() };
    let deques: Vec<_> = (0..threads).map(|_| Deque::new_lifo()).collect();
    let stealers: Vec<_> = deques.iter().map(Deque::stealer).collect();
    let mut scoped = Plugins::new();
    scoped.extend(plugins);

    std::thread::scope(|scope| {
        // Nothing is sent: the channel closes when the last worker drops its sender.
        let (running, all_ended) = bounded::<()>(0);
        for (index, deque) in deques.into_iter().enumerate() {
            let (team, running, stealers) = (scoped.team(shared.settings), running.clone(), &stealers);
            let work = move || {
                Worker::new(shared, index, team, deque, stealers).work((index == 0).then_some(starts));
                drop(running);
            };
            if let Err(error) = std::thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, work) {
                shared.fail(Error::Thread(error.to_string()));
                break;
            }
            if index == 0 && threads > 1 {
                let frontier = lock(&shared.frontier);
                let waited = shared.work_changed.wait_timeout_while(frontier, SOLO_TIME, |each| each.len() > 0);
                if waited.is_ok_and(|(frontier, _)| frontier.len() == 0) {
                    break;
                }
            }
        }
        drop(running);
        let wait = shared.run.saver.as_ref().map_or(REPORT_EVERY, |saver| saver.0.min(REPORT_EVERY));
        while all_ended.recv_timeout(wait.max(Duration::from_millis(1))) == Err(RecvTimeoutError::Timeout) {
            report_progress(shared);
            save_if_due(shared, slot);
        }
    });
}

pub(crate) fn report_progress(shared: &Shared) {
    let Some(callback) = shared.run.progress.as_ref().filter(|_| shared.auxiliary_nodes.is_none()) else { return };
    let frontier = lock(&shared.frontier);
    let progress = Progress {
        seconds: shared.run.seconds(),
        nodes: shared.run.total_nodes(),
        open_nodes: frontier.len(),
        objective: shared.incumbent.best().map(|best| best.objective),
        bound: Some(shared.bound(&frontier)).filter(|bound| bound.is_finite()),
    };
    drop(frontier);
    callback(&progress);
}

pub(crate) fn save_if_due(shared: &Shared, slot: Option<Slot>) {
    let (Some((interval, save)), Some(slot)) = (&shared.run.saver, slot) else { return };
    if lock(&shared.run.last_saved).elapsed() >= *interval && shared.failure.get().is_none() {
        *lock(&shared.run.last_saved) = Instant::now();
        enter_in_journal(shared, slot);
        save(&shared.run.checkpoint());
    }
}

pub(crate) fn enter_in_journal(shared: &Shared, slot: Slot) {
    let frontier = lock(&shared.frontier);
    let (open, closed_bound, doubt_bound) = (frontier.nodes(), frontier.closed_bound, frontier.doubt_bound);
    drop(frontier);
    // The solutions are read after the nodes, so they include every one that a missing node was closed by.
    let search = StoredSearch {
        closed_bound: Real(closed_bound),
        doubt_bound: Real(doubt_bound),
        unbounded: shared.unbounded.load(Relaxed),
        abandoned: shared.abandoned.load(Relaxed),
        part: slot.part,
        ..StoredSearch::new(slot.fingerprint, &open, &shared.incumbent.all())
    };
    lock(&shared.run.journal).update(slot.place, search);
}
