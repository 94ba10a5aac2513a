//! Studies: every instance under every setting and seed, with a report on the results.
//!
//! Each run is a process of its own, so that its limits and its memory are its own and a crash costs one run.

mod html;
mod journal;
mod plan;
mod runner;
mod study;
mod summary;
mod table;

pub(crate) use html::report;
pub(crate) use journal::Journal;
pub(crate) use plan::Plan;
pub(crate) use runner::run_all;
pub(crate) use study::Study;
pub(crate) use summary::Summary;
pub(crate) use table::write_csv;
