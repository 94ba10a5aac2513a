//! The options of every solving command.

use std::path::{Path, PathBuf};
use std::time::Duration;

use bnc_engine::Settings;
use clap::builder::{PathBufValueParser, TypedValueParser};

use super::output::{OutputFile, parse_plot_path};
use super::settings::SearchOptions;
use super::{Failure, check_writable, console, text};

#[derive(clap::Args)]
#[command(about = None, long_about = None)]
pub(crate) struct SolveOptions {
    #[command(flatten)]
    pub(crate) report: ReportOptions,
    #[command(flatten)]
    pub(super) limits: LimitOptions,
    #[command(flatten)]
    pub(super) search: SearchOptions,
    #[command(flatten)]
    pub(super) saving: CheckpointOptions,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Output")]
pub(crate) struct ReportOptions {
    /// Print the answer as one JSON object
    #[arg(long)]
    pub(crate) json: bool,
    /// Also write the answer to a .json, .csv, .mtx or .npy file
    #[arg(long, short, value_name = "FILE", value_parser = PathBufValueParser::new().try_map(OutputFile::parse))]
    pub(super) output: Option<OutputFile>,
    /// Draw both bounds over time
    #[arg(long, value_name = "FILE.svg", value_parser = PathBufValueParser::new().try_map(parse_plot_path))]
    pub(super) plot: Option<PathBuf>,
    #[command(flatten)]
    verbosity: Verbosity,
}

impl ReportOptions {
    /// Sets up standard error, and checks that the files can be written.
    pub(crate) fn prepare(&self) -> Result<(), Failure> {
        self.verbosity.apply();
        self.files().try_for_each(check_writable)
    }

    /// The files to be written.
    pub(crate) fn files(&self) -> impl Iterator<Item = &Path> {
        self.output.iter().map(|file| &file.path).chain(&self.plot).map(PathBuf::as_path)
    }
}

#[derive(clap::Args)]
#[command(next_help_heading = "Output")]
pub(crate) struct Verbosity {
    /// Show no progress and no notes
    #[arg(long, short, conflicts_with = "verbose")]
    quiet: bool,
    /// Log progress and each component's statistics; repeat it for the search's own trace
    #[arg(long, short, action = clap::ArgAction::Count)]
    verbose: u8,
}

impl Verbosity {
    pub(crate) fn apply(&self) {
        console::set_quiet(self.quiet);
        console::trace(self.verbose);
    }
}

#[derive(clap::Args)]
#[command(next_help_heading = "Limits")]
pub(crate) struct LimitOptions {
    /// Stop after this many seconds, reading included
    #[arg(long, value_name = "SECONDS", value_parser = text::parse_nonnegative, allow_negative_numbers = true)]
    time_limit: Option<f64>,
    /// Stop after about this many nodes
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    node_limit: Option<u64>,
    /// Stop once the relative gap between the bounds is at most this; 0.05 is 5%
    #[arg(long, value_name = "G", value_parser = text::parse_nonnegative, allow_negative_numbers = true)]
    gap: Option<f64>,
    /// Stop once the process holds this much memory, such as 500M or 2G
    #[arg(long, value_name = "SIZE", value_parser = text::parse_size)]
    memory_limit: Option<u64>,
    /// The number of worker threads [default: one per core]
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    threads: Option<usize>,
}

impl LimitOptions {
    /// The settings with every limit that was given here.
    pub(crate) fn applied_to(&self, mut settings: Settings) -> Settings {
        settings.time_limit = self.time_limit.or(settings.time_limit);
        settings.node_limit = self.node_limit.or(settings.node_limit);
        settings.gap = self.gap.or(settings.gap);
        settings.memory_limit = self.memory_limit.or(settings.memory_limit);
        settings.threads = self.threads.or(settings.threads);
        settings
    }
}

#[derive(clap::Args)]
#[command(next_help_heading = "Checkpoints")]
pub(super) struct CheckpointOptions {
    /// Save the search to this file, at intervals and when it stops
    #[arg(long, value_name = "FILE")]
    pub(super) checkpoint: Option<PathBuf>,
    /// Go on from FILE and keep saving to it; without FILE, from the --checkpoint file if that exists
    #[arg(long, value_name = "FILE")]
    pub(super) resume: Option<Option<PathBuf>>,
    #[command(flatten)]
    pub(super) interval: IntervalOption,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Checkpoints")]
pub(crate) struct IntervalOption {
    /// The time between saves
    #[arg(long, value_name = "SECONDS", default_value = "60", value_parser = text::parse_positive)]
    checkpoint_interval: f64,
}

impl IntervalOption {
    pub(crate) fn duration(&self) -> Duration {
        Duration::try_from_secs_f64(self.checkpoint_interval).unwrap_or(Duration::MAX)
    }
}
