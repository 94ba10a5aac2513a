//! When a solve ends, and why.

use std::fmt;
use std::time::{Duration, Instant};

/// How a solve ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Status {
    /// The values and duals are optimal. The objective may lie above a cutoff that was not noticed on the way.
    Optimal,
    /// No point satisfies the constraints. [`Lp::farkas_ray`](crate::Lp::farkas_ray) holds the proof.
    Infeasible,
    /// The values are feasible, and the objective falls without end along a ray from them.
    Unbounded,
    /// The duals prove, with the true costs, that no feasible point lies below the cutoff.
    Cutoff,
    /// The iteration limit was reached.
    IterationLimit,
    /// The time limit was reached, or the stop callback returned true.
    Stopped,
    /// No answer passed its recheck, or the data holds a NaN or an infinite cost or coefficient.
    Trouble,
}

/// Limits on one solve. There are none by default.
#[derive(Clone, Copy)]
pub struct Limits<'a> {
    pub(crate) iterations: u64,
    pub(crate) cutoff: f64,
    time: Option<Duration>,
    stop: Option<&'a dyn Fn() -> bool>,
}

impl<'a> Limits<'a> {
    /// No limits.
    pub fn new() -> Self {
        Self { iterations: u64::MAX, cutoff: f64::INFINITY, time: None, stop: None }
    }

    /// Ends the solve after this many iterations of its own.
    #[must_use]
    pub fn iterations(self, iterations: u64) -> Self {
        Self { iterations, ..self }
    }

    /// Lets the solve end once the objective is proven to be at least `cutoff`.
    #[must_use]
    pub fn cutoff(self, cutoff: f64) -> Self {
        Self { cutoff, ..self }
    }

    /// Ends the solve this long after it starts.
    #[must_use]
    pub fn time(self, time: Duration) -> Self {
        Self { time: Some(time), ..self }
    }

    /// Ends the solve once `stop` returns true. It is called in every iteration and inside factorisations.
    #[must_use]
    pub fn stop(self, stop: &'a dyn Fn() -> bool) -> Self {
        Self { stop: Some(stop), ..self }
    }

    /// Starts the clock.
    pub(crate) fn watch(&self) -> Watch<'a> {
        Watch { deadline: self.time.and_then(|time| Instant::now().checked_add(time)), stop: self.stop }
    }
}

impl Default for Limits<'_> {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for Limits<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Limits")
            .field("iterations", &self.iterations)
            .field("cutoff", &self.cutoff)
            .field("time", &self.time)
            .finish_non_exhaustive()
    }
}

/// A step that may end the solve early, with the status to report.
pub(crate) type Step<T = ()> = Result<T, Status>;

/// The deadline and the stop callback of a running solve.
#[derive(Clone, Copy, Default)]
pub(crate) struct Watch<'a> {
    deadline: Option<Instant>,
    stop: Option<&'a dyn Fn() -> bool>,
}

impl Watch<'_> {
    pub(crate) fn poll(&self) -> Step {
        let late = self.deadline.is_some_and(|deadline| Instant::now() >= deadline);
        if late || self.stop.is_some_and(|stop| stop()) { Err(Status::Stopped) } else { Ok(()) }
    }

    /// Adds `work` operations to `meter`, and polls when enough have gathered.
    #[inline]
    pub(crate) fn charge(&self, meter: &mut usize, work: usize) -> Step {
        *meter += work;
        if *meter < 100_000 {
            return Ok(());
        }
        *meter = 0;
        self.poll()
    }
}
