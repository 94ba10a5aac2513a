//! Giving up on a long computation.

/// A callback that returns true once the caller wants a computation to end. It is polled about once per column.
pub type Stop<'a> = &'a dyn Fn() -> bool;

/// The [`Stop`] that lets every computation finish.
pub const NEVER: Stop<'static> = &|| false;

/// The [`Stop`] callback ended the computation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the computation was stopped")]
pub struct Stopped;

impl Stopped {
    /// Polls the callback, for use with `?`.
    pub fn check(stop: Stop) -> Result<(), Stopped> {
        if stop() { Err(Stopped) } else { Ok(()) }
    }
}
