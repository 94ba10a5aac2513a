//! Signals. SIGHUP is left alone, so that a run under `nohup` outlives its terminal.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock};
use std::time::{Duration, Instant};

use signal_hook::consts::signal;

use super::{Exit, console};

/// Tools such as `timeout` signal both the process and its group, which must count as one request.
const SAME_REQUEST: Duration = Duration::from_millis(500);

static REQUESTED: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);

/// Makes Ctrl-C and SIGTERM set the returned flag, so that the command can end in order. A second Ctrl-C ends the
/// process at once.
pub(crate) fn watch() -> Arc<AtomicBool> {
    let mut first: Option<Instant> = None;
    let on_ctrl_c = ctrlc::set_handler(move || {
        if first.get_or_insert_with(Instant::now).elapsed() > SAME_REQUEST {
            std::process::exit(Exit::Interrupted as i32);
        }
        REQUESTED.store(true, Ordering::Relaxed);
    });
    let on_termination = signal_hook::flag::register(signal::SIGTERM, REQUESTED.clone());
    if on_ctrl_c.is_err() || on_termination.is_err() {
        console::warn("signals cannot be caught, so Ctrl-C will end the run without an answer");
    }
    REQUESTED.clone()
}

/// Whether a signal has come.
pub(crate) fn requested() -> bool {
    REQUESTED.load(Ordering::Relaxed)
}

/// Makes a write beyond the limit on file size (`ulimit -f`) fail as on a full disk, instead of killing the process.
pub(crate) fn survive_size_limit() {
    // If this fails, such a write keeps its usual effect.
    #[cfg(unix)]
    let _ = signal_hook::flag::register(signal::SIGXFSZ, Arc::default());
}
