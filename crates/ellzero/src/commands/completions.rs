//! `ellzero completions`

use clap::CommandFactory;
use clap_complete::Shell;

use crate::shell::{Exit, Failure, console};

/// Print a completion script for a shell
#[derive(clap::Args)]
#[command(after_help = "Example:\n  ellzero completions bash > ~/.local/share/bash-completion/completions/ellzero")]
pub(crate) struct Arguments {
    /// The shell
    shell: Shell,
}

impl Arguments {
    pub(crate) fn run(&self) -> Result<Exit, Failure> {
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut super::CommandLine::command(), "ellzero", &mut script);
        console::print(&String::from_utf8_lossy(&script))?;
        Ok(Exit::Success)
    }
}
