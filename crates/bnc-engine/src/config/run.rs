//! One solve from start to end: the clock, limits and totals that its presolve and all its searches share.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, OnceLock};
use std::time::{Duration, Instant};

use crate::tree::checkpoint::Journal;
use crate::{Checkpoint, Component, ComponentReport, Effect, Progress, Report, Settings, Status, lock};

/// Reading the resident size is a system call, so it is done at most this often.
const MEMORY_POLL_MICROSECONDS: u64 = 5000;

type Callback<T> = Box<dyn Fn(&T) + Send + Sync>;

/// One solve from start to end: the clock, limits and totals that its presolve and all its searches share.
pub struct Run {
    settings: Settings,
    start: Instant,
    stop_flag: Arc<AtomicBool>,
    stopped: OnceLock<Status>,
    next_memory_poll: AtomicU64,
    earlier_nodes: u64,
    components: Mutex<Vec<ComponentReport>>,
    pub(crate) nodes: AtomicU64,
    pub(crate) progress: Option<Callback<Progress>>,
    pub(crate) saver: Option<(Duration, Callback<Checkpoint>)>,
    pub(crate) last_saved: Mutex<Instant>,
    pub(crate) journal: Mutex<Journal>,
    pub(crate) open_node_target: Option<usize>,
}

impl Default for Run {
    fn default() -> Self {
        Self::new(Settings::new())
    }
}

impl Run {
    /// Starts the clock.
    pub fn new(settings: Settings) -> Self {
        Self {
            settings,
            start: Instant::now(),
            stop_flag: Arc::default(),
            stopped: OnceLock::new(),
            next_memory_poll: AtomicU64::new(0),
            earlier_nodes: 0,
            components: Mutex::default(),
            nodes: AtomicU64::new(0),
            progress: None,
            saver: None,
            last_saved: Mutex::new(Instant::now()),
            journal: Mutex::default(),
            open_node_target: None,
        }
    }

    /// Stops with [`Status::Interrupted`] once `flag` is set, from any thread.
    pub fn with_stop_flag(self, flag: Arc<AtomicBool>) -> Self {
        Self { stop_flag: flag, ..self }
    }

    /// Calls `callback` many times a second during a search, and at its end.
    pub fn with_progress(self, callback: impl Fn(&Progress) + Send + Sync + 'static) -> Self {
        Self { progress: Some(Box::new(callback)), ..self }
    }

    /// Calls `save` once every `interval`, while the workers go on. After the solve, save [`Run::checkpoint`].
    pub fn with_checkpoints(self, interval: Duration, save: impl Fn(&Checkpoint) + Send + Sync + 'static) -> Self {
        Self { saver: Some((interval, Box::new(save))), ..self }
    }

    /// Goes on from a checkpoint of the same solver, input, seed and components. Limits count afresh.
    pub fn resuming(self, checkpoint: Checkpoint) -> Self {
        Self { earlier_nodes: checkpoint.nodes(), journal: Mutex::new(Journal::resuming(checkpoint)), ..self }
    }

    /// Widens the tree, and stops with [`Status::NodeLimit`] once this many nodes are open: the step before
    /// [`Checkpoint::split`].
    pub fn until_open_nodes(self, count: usize) -> Self {
        Self { open_node_target: Some(count), ..self }
    }

    /// The settings.
    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    /// How many open nodes a [split](Run::until_open_nodes) is waiting for, if one is.
    pub fn open_nodes_wanted(&self) -> Option<usize> {
        self.open_node_target
    }

    /// The nodes of all searches so far, by which a heuristic can pace itself without a clock.
    pub fn nodes(&self) -> u64 {
        self.nodes.load(Relaxed)
    }

    /// Seconds since the start.
    pub fn seconds(&self) -> f64 {
        self.start.elapsed().as_secs_f64()
    }

    /// Why all work must end now: the stop flag, the time limit or the memory limit. It costs a clock reading,
    /// and once it gives a reason it always does.
    pub fn stop_reason(&self) -> Option<Status> {
        if let Some(&status) = self.stopped.get() {
            return Some(status);
        }
        let status = if self.stop_flag.load(Relaxed) {
            Status::Interrupted
        } else if self.settings.time_limit.is_some_and(|limit| self.seconds() >= limit) {
            Status::TimeLimit
        } else if self.settings.memory_limit.is_some_and(|limit| self.uses_more_memory_than(limit)) {
            Status::MemoryLimit
        } else {
            return None;
        };
        Some(*self.stopped.get_or_init(|| status))
    }

    /// Whether there is a [`Run::stop_reason`].
    pub fn should_stop(&self) -> bool {
        self.stop_reason().is_some()
    }

    /// Runs a step outside any search, such as presolve, and enters its time and effect in the report.
    pub fn measure<T>(&self, component: &Component, step: impl FnOnce(&mut Effect) -> T) -> T {
        let (start, mut effect) = (Instant::now(), Effect::default());
        let result = step(&mut effect);
        let seconds = start.elapsed().as_secs_f64();
        self.record(&ComponentReport { name: component.name, kind: component.kind, calls: 1, seconds, effect });
        result
    }

    /// The effort so far. A search's components appear once it has ended.
    pub fn report(&self) -> Report {
        let mut components = lock(&self.components).clone();
        components.sort_by_key(|each| (each.kind, each.name));
        Report { nodes: self.total_nodes(), seconds: self.seconds(), components }
    }

    /// The state of every search so far.
    pub fn checkpoint(&self) -> Checkpoint {
        lock(&self.journal).checkpoint(self.total_nodes())
    }

    pub(crate) fn total_nodes(&self) -> u64 {
        self.earlier_nodes.saturating_add(self.nodes.load(Relaxed))
    }

    pub(crate) fn record(&self, report: &ComponentReport) {
        let mut components = lock(&self.components);
        match components.iter_mut().find(|each| each.name == report.name) {
            Some(total) => {
                total.calls += report.calls;
                total.seconds += report.seconds;
                total.effect += report.effect;
            }
            None if report.calls > 0 => components.push(report.clone()),
            None => {}
        }
    }

    fn uses_more_memory_than(&self, limit: u64) -> bool {
        let now = self.start.elapsed().as_micros() as u64;
        if now < self.next_memory_poll.load(Relaxed) {
            return false;
        }
        self.next_memory_poll.store(now + MEMORY_POLL_MICROSECONDS, Relaxed);
        memory_stats::memory_stats().is_some_and(|usage| usage.physical_mem as u64 > limit)
    }
}
