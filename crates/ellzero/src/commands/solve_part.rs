//! `ellzero solve-part`

use std::path::PathBuf;
use std::sync::Arc;

use bnc_engine::Status;

use crate::shell::{self, Exit, Failure, IntervalOption, Job, LimitOptions, Part, Verbosity, console, text};

/// Solve one part of a split search, saving its progress in the part's own file
///
/// A part that is stopped or killed goes on from its last save when the command is repeated. The exit status is 0 once
/// the part is finished. Only `ellzero merge` gives the answer.
#[derive(clap::Args)]
#[command(after_help = "Example:\n  ellzero solve-part parts/7.part --threads 1")]
pub(crate) struct Arguments {
    /// A file written by `ellzero split`
    part: PathBuf,
    #[command(flatten)]
    verbosity: Verbosity,
    #[command(flatten)]
    limits: LimitOptions,
    #[command(flatten)]
    interval: IntervalOption,
}

impl Arguments {
    pub(crate) fn run(&self) -> Result<Exit, Failure> {
        self.verbosity.apply();
        let (part, mut state) = Part::read(&self.part)?;
        let (index, count) = state.part().ok_or_else(|| Failure::usage("this file holds no part of a split"))?;
        let mut exit = Exit::Success;
        if state.open_nodes() > 0 {
            shell::check_writable(&self.part)?;
            let (invocation, settings) = (part.invocation()?, self.limits.applied_to(part.identity().settings()));
            let job = Job::saving(
                settings,
                Arc::new(part.stored_at(self.part.clone())),
                Some(state),
                self.interval.duration(),
            );
            let interrupted = job.solve(&*invocation.solver)?.status() == Status::Interrupted;
            job.save()?;
            state = job.run().checkpoint();
            if state.open_nodes() > 0 {
                exit = if interrupted { Exit::Interrupted } else { Exit::Stopped };
            }
        }
        let outcome = match state.open_nodes() {
            0 => "finished".to_owned(),
            open => format!("stopped with {}; repeat the command to go on", text::count(open, "open node")),
        };
        console::print(&format!("part {} of {count}: {outcome}\n", index + 1))?;
        Ok(exit)
    }
}
