//! Errors and exit statuses.

use std::fmt::{self, Display};
use std::path::Path;
use std::sync::OnceLock;
use std::{io, panic};

use bnc_engine::Status;

static FIRST_PANIC: OnceLock<String> = OnceLock::new();

/// The exit status of the process.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Exit {
    /// A proven answer, or a heuristic that was asked for.
    Success = 0,
    /// A rejected certificate or an internal failure.
    Failure = 1,
    /// Bad usage or input.
    Usage = 2,
    /// Stopped short of a proof.
    Stopped = 3,
    /// Stopped by Ctrl-C.
    Interrupted = 130,
}

/// Why a command has no answer.
#[derive(Debug, thiserror::Error)]
pub(crate) enum Failure {
    #[error("{0}")]
    Usage(String),
    #[error("{0}")]
    Internal(String),
    /// A limit or Ctrl-C came before anything was known. A solving command then prints an empty answer.
    #[error("stopped early: {0}")]
    Stopped(Status),
}

impl Failure {
    /// The user can mend it: exit status 2.
    pub(crate) fn usage(message: impl Display) -> Self {
        Self::Usage(message.to_string())
    }

    /// The program or the system failed: exit status 1.
    pub(crate) fn internal(message: impl Display) -> Self {
        Self::Internal(message.to_string())
    }

    pub(crate) fn unwritable(path: &Path, error: io::Error) -> Self {
        Self::usage(format_args!("cannot write {}: {error}", path.display()))
    }

    pub(crate) fn panicked() -> Self {
        let cause = FIRST_PANIC.get().map_or("a panic", String::as_str);
        Self::internal(format_args!("ellzero has a bug, and gives no answer: {cause}"))
    }

    pub(crate) fn exit(&self) -> Exit {
        match self {
            Self::Usage(_) => Exit::Usage,
            Self::Internal(_) => Exit::Failure,
            Self::Stopped(Status::Interrupted) => Exit::Interrupted,
            Self::Stopped(_) => Exit::Stopped,
        }
    }
}

impl From<formats::Error> for Failure {
    fn from(error: formats::Error) -> Self {
        Self::usage(error)
    }
}

impl From<problem_data::Error> for Failure {
    fn from(error: problem_data::Error) -> Self {
        Self::usage(error)
    }
}

impl From<bnc_engine::Error> for Failure {
    fn from(error: bnc_engine::Error) -> Self {
        if error.is_bad_input() { Self::usage(error) } else { Self::internal(error) }
    }
}

/// Keeps a panic's message for [`Failure::panicked`], and prints it at once only if a backtrace is asked for.
pub(crate) fn record_panics() {
    let print = panic::take_hook();
    panic::set_hook(Box::new(move |panic| {
        let place = fmt::from_fn(|words| panic.location().map_or(Ok(()), |place| write!(words, " ({place})")));
        FIRST_PANIC.get_or_init(|| format!("{}{place}", panic.payload_as_str().unwrap_or("a panic")));
        if std::env::var_os("RUST_BACKTRACE").is_some_and(|wish| wish != "0") {
            print(panic);
        }
    }));
}
