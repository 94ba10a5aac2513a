//! What all commands share: options, input, answers, progress, stopping and checkpoints.
//!
//! A solving command implements [`Solver`]. [`Invocation::solve`] does everything before and after its `solve`.

mod answer;
mod chart;
mod checkpoint;
pub(crate) mod console;
mod effort;
mod envelope;
mod failure;
mod input;
pub(crate) mod interrupt;
mod invocation;
mod job;
mod options;
mod output;
mod part;
mod progress;
mod settings;
pub(crate) mod text;
pub(crate) mod versioned_toml;

pub(crate) use answer::Answer;
pub(crate) use chart::Chart;
pub(crate) use checkpoint::{CheckpointFile, Store};
pub(crate) use failure::{Exit, Failure, record_panics};
pub(crate) use input::InputOptions;
pub(crate) use invocation::{Invocation, Solver};
pub(crate) use job::Job;
pub(crate) use options::{IntervalOption, LimitOptions, ReportOptions, SolveOptions, Verbosity};
pub(crate) use output::check_writable;
pub(crate) use part::Part;
