//! `ellzero experiment`

use std::num::NonZeroUsize;
use std::path::PathBuf;

use crate::experiment::{self, Journal, Plan, Study};
use crate::shell::{Exit, Failure, console, interrupt, text};

/// Run a study: instances x settings x seeds, with a CSV table and an HTML report
///
/// An interrupted study goes on where it stopped when the command is repeated. The exit status is 1 if two settings
/// disagree on an optimum or a run fails.
#[derive(clap::Args)]
#[command(after_help = "Example:\n  ellzero experiment studies/survey.toml --time-limit 60")]
pub(crate) struct Arguments {
    /// The study file
    #[arg(value_name = "STUDY.toml")]
    study: PathBuf,
    /// The folder for results.csv, report.html and the journal [default: STUDY-results]
    #[arg(long, short, value_name = "DIR")]
    output: Option<PathBuf>,
    /// The limit of each run, in place of the study's
    #[arg(long, value_name = "SECONDS", value_parser = text::parse_positive)]
    time_limit: Option<f64>,
    /// How many runs go on at once; more than one makes the times less even
    #[arg(long, value_name = "N", default_value = "1")]
    jobs: NonZeroUsize,
    /// Forget the runs made earlier in the output folder
    #[arg(long)]
    fresh: bool,
    /// Show no progress
    #[arg(long, short)]
    quiet: bool,
}

impl Arguments {
    pub(crate) fn run(&self) -> Result<Exit, Failure> {
        console::set_quiet(self.quiet);
        let mut study = Study::read(&self.study)?;
        study.time_limit = self.time_limit.unwrap_or(study.time_limit);
        let folder = self.output.clone().unwrap_or_else(|| {
            PathBuf::from(format!("{}-results", self.study.file_stem().unwrap_or_default().to_string_lossy()))
        });
        std::fs::create_dir_all(&folder).map_err(|error| Failure::unwritable(&folder, error))?;
        let mut journal = Journal::open(&folder)?;
        let plan = Plan::new(study, &self.study, &folder)?;
        if self.fresh {
            journal.clear()?;
        }

        interrupt::watch();
        let summary = experiment::run_all(&plan, journal, self.jobs.get())?;

        let (table, report) = (folder.join("results.csv"), folder.join("report.html"));
        let page = experiment::report(&summary)?;
        formats::write_atomically(&table, |output| experiment::write_csv(&summary, output))?;
        formats::write_atomically(&report, |output| output.write_all(page.as_bytes()))?;

        let (disagreements, failures) = (summary.disagreements(), summary.failures());
        let mut words = text::columns(&summary.overview());
        words.extend(disagreements.iter().map(|one| format!("DISAGREEMENT on {}\n", text::printable(one))));
        words.extend(failures.iter().map(|one| format!("FAILED: {}\n", text::printable(one))));
        console::print(&format!("{words}runs: {}\nreport: {}\n", table.display(), report.display()))?;
        Ok(if !summary.is_complete() {
            console::warn("the study is not finished; repeat the command, without --fresh, to go on");
            Exit::Interrupted
        } else if disagreements.is_empty() && failures.is_empty() {
            Exit::Success
        } else {
            Exit::Failure
        })
    }
}
