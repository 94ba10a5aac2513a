//! Standard output and standard error. Nothing here panics on a closed pipe, as `println!` would.

use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::sync::LazyLock;
use std::sync::atomic::{AtomicBool, Ordering};

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

use super::Failure;

static QUIET: AtomicBool = AtomicBool::new(false);

/// The line at the foot of a terminal that shows how a run is going.
static LIVE_LINE: LazyLock<ProgressBar> = LazyLock::new(|| {
    let style = ProgressStyle::with_template("{wide_msg}").unwrap_or_else(|_| ProgressStyle::default_spinner());
    ProgressBar::with_draw_target(None, ProgressDrawTarget::hidden()).with_style(style)
});

/// Quiet runs show no progress and no notes. They still show warnings.
pub(crate) fn set_quiet(quiet: bool) {
    QUIET.store(quiet, Ordering::Relaxed);
}

fn is_quiet() -> bool {
    QUIET.load(Ordering::Relaxed)
}

/// Writes to standard output. A reader that has gone away, as `head` does, is no error.
pub(crate) fn print(text: &str) -> Result<(), Failure> {
    let mut output = io::stdout().lock();
    match output.write_all(text.as_bytes()).and_then(|()| output.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Failure::internal(format!("cannot write to standard output: {error}")))
        }
        _ => Ok(()),
    }
}

pub(crate) fn error(message: impl Display) {
    write_error(format!("error: {message}\n").as_bytes());
}

/// Something that bears on whether the answer can be trusted.
pub(crate) fn warn(message: impl Display) {
    write_error(format!("warning: {message}\n").as_bytes());
}

/// Something worth knowing, which `--quiet` hides.
pub(crate) fn note(message: impl Display) {
    if !is_quiet() {
        write_error(format!("note: {message}\n").as_bytes());
    }
}

/// Shows a step of a long task: as the live line on a terminal, and as a line of its own in a log.
pub(crate) fn progress(line: &str) {
    if io::stderr().is_terminal() {
        show_live_line(line);
    } else if !is_quiet() {
        write_error(format!("{line}\n").as_bytes());
    }
}

/// Shows nothing unless standard error is a terminal.
pub(crate) fn show_live_line(line: &str) {
    if !is_quiet() && io::stderr().is_terminal() {
        if LIVE_LINE.is_hidden() {
            LIVE_LINE.set_draw_target(ProgressDrawTarget::stderr());
        }
        LIVE_LINE.set_message(line.to_owned());
    }
}

pub(crate) fn clear_live_line() {
    LIVE_LINE.finish_and_clear();
    LIVE_LINE.set_draw_target(ProgressDrawTarget::hidden());
}

fn write_error(bytes: &[u8]) {
    // There is nowhere left to report that standard error cannot be written.
    let _ = LIVE_LINE.suspend(|| io::stderr().write_all(bytes));
}

/// Sends the libraries' tracing events to standard error: warnings always, and more with each `--verbose`.
pub(crate) fn trace(verbosity: u8) {
    use tracing::Level;
    let level = [Level::WARN, Level::INFO, Level::DEBUG].get(usize::from(verbosity)).copied().unwrap_or(Level::TRACE);
    let subscriber = tracing_subscriber::fmt().with_max_level(level).with_writer(|| Log).with_target(verbosity > 1);
    let timer = tracing_subscriber::fmt::time::uptime();
    // This fails only if a subscriber is there already.
    let _ = tracing::subscriber::set_global_default(subscriber.with_timer(timer).finish());
}

struct Log;

impl Write for Log {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        write_error(bytes);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
