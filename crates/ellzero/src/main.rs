//! The `ellzero` command.

mod commands;
mod experiment;
mod restrictions;
mod shell;

use std::panic;

use shell::{Exit, Failure, console};

fn main() {
    shell::record_panics();
    shell::interrupt::survive_size_limit();
    let ended = panic::catch_unwind(commands::run).unwrap_or_else(|_| Err(Failure::panicked()));
    console::clear_live_line();
    let exit = ended.unwrap_or_else(|failure| {
        console::error(&failure);
        failure.exit()
    });
    if exit != Exit::Success {
        std::process::exit(exit as i32);
    }
}
