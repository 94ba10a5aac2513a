//! Both bounds over time: the live line, the log of `--verbose`, and the plot.

use std::io::IsTerminal;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use bnc_engine::Progress;

use super::{Answer, Chart, console, text};

const REDRAW_EVERY: Duration = Duration::from_millis(100);
const REDRAWS_PER_LOG_LINE: u64 = 10;
/// Beyond this many points, every second one is dropped, so that memory stays flat on a long run.
const MOST_POINTS: usize = 4096;

#[derive(Clone, Copy)]
struct Point {
    seconds: f64,
    objective: Option<f64>,
    bound: Option<f64>,
}

struct State {
    nodes: u64,
    open_nodes: usize,
    history: Vec<Point>,
    factor: f64,
    offset: f64,
}

/// Collects the engine's progress reports.
pub(super) struct Tracker {
    start: Instant,
    state: Mutex<State>,
}

impl Tracker {
    pub(super) fn new(start: Instant) -> Self {
        Self {
            start,
            state: Mutex::new(State { nodes: 0, open_nodes: 0, history: Vec::new(), factor: 1.0, offset: 0.0 }),
        }
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn rescale(&self, factor: f64, offset: f64) {
        let mut state = self.state();
        (state.factor, state.offset) = (factor, offset);
    }

    pub(super) fn record(&self, progress: &Progress) {
        let mut state = self.state();
        (state.nodes, state.open_nodes) = (progress.nodes, progress.open_nodes);
        let [objective, bound] =
            [progress.objective, progress.bound].map(|value| value.map(|value| state.factor * value + state.offset));
        if state.history.last().is_none_or(|last| (last.objective, last.bound) != (objective, bound)) {
            if state.history.len() == MOST_POINTS {
                state.history = state.history.iter().copied().step_by(2).collect();
            }
            state.history.push(Point { seconds: progress.seconds, objective, bound });
        }
    }

    /// Shows progress for as long as `work` runs, also in phases that report none.
    pub(super) fn show_during<T>(&self, work: impl FnOnce() -> T) -> T {
        if !std::io::stderr().is_terminal() && !tracing::enabled!(tracing::Level::INFO) {
            return work();
        }
        // Nothing is sent: the channel closes when `work` returns or unwinds.
        let (working, ended) = mpsc::channel::<()>();
        thread::scope(|scope| {
            scope.spawn(move || {
                for redraw in (1..).take_while(|_| ended.recv_timeout(REDRAW_EVERY) == Err(RecvTimeoutError::Timeout)) {
                    let line = self.line();
                    console::show_live_line(&line);
                    if redraw % REDRAWS_PER_LOG_LINE == 0 {
                        tracing::info!("{line}");
                    }
                }
                console::clear_live_line();
            });
            let _working = working;
            work()
        })
    }

    fn line(&self) -> String {
        let state = self.state();
        let (objective, bound) = state.history.last().map_or((None, None), |point| (point.objective, point.bound));
        let shown = |value: Option<f64>| value.map_or("-".to_owned(), |value| text::significant(value, 7));
        let gap = objective.zip(bound).map(|(objective, bound)| (objective - bound).abs() / objective.abs());
        let gap = gap.filter(|gap| gap.is_finite()).map_or("-".to_owned(), |gap| format!("{:.2}%", 100.0 * gap));
        format!(
            "{:.1} s  nodes {} ({} open)  bound {}  best {}  gap {gap}",
            self.start.elapsed().as_secs_f64(),
            state.nodes,
            state.open_nodes,
            shown(bound),
            shown(objective),
        )
    }

    /// Both bounds from the start to the answer.
    pub(super) fn chart(&self, answer: &Answer, seconds: f64) -> Chart {
        let mut points = self.state().history.clone();
        points.push(Point { seconds, objective: answer.objective, bound: answer.bound });
        let curve = |value: fn(&Point) -> Option<f64>| {
            points.iter().filter_map(move |point| Some((point.seconds, value(point)?)))
        };
        Chart::new("Bounds over time", "seconds", "objective")
            .starting_at_zero()
            .steps("best solution", curve(|point| point.objective))
            .steps("proven bound", curve(|point| point.bound))
    }
}
