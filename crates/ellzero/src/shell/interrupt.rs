//! Ctrl-C and termination signals.

use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use super::{Exit, console};

/// Tools such as `timeout` signal both the process and its group, which must count as one request.
const SAME_REQUEST: Duration = Duration::from_millis(500);

static REQUESTED: AtomicBool = AtomicBool::new(false);

/// Makes the first signal call `stop`, so that the command can end in order. A later one ends the process at once.
pub(crate) fn on_signal(stop: impl Fn() + Send + 'static) {
    let mut first: Option<Instant> = None;
    let installed = ctrlc::set_handler(move || {
        if first.get_or_insert_with(Instant::now).elapsed() > SAME_REQUEST {
            std::process::exit(Exit::Interrupted as i32);
        }
        REQUESTED.store(true, Ordering::Relaxed);
        stop();
    });
    if let Err(error) = installed {
        console::warn(format_args!("Ctrl-C will end the run without an answer: {error}"));
    }
}

/// Whether a signal has come.
pub(crate) fn requested() -> bool {
    REQUESTED.load(Ordering::Relaxed)
}
