//! `ellzero split`

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use bnc_engine::{Checkpoint, Status};
use formats::Input;

use crate::shell::{CheckpointFile, Exit, Failure, Job, Part, Store, check_writable, console, text};

/// Cut a search into self-contained parts, for any job runner to solve
///
/// The search runs on one thread until enough nodes are open, and these are dealt out. Solve each part with
/// `ellzero solve-part`, then combine them with `ellzero merge`.
#[derive(clap::Args)]
#[command(after_help = "Example:\n  ellzero split --parts 64 --into parts spark A.alist\n  \
    parallel ellzero solve-part --threads 1 ::: parts/*.part\n  ellzero merge parts")]
pub(crate) struct Arguments {
    /// The number of parts
    #[arg(long, short = 'n', value_name = "N", value_parser = clap::value_parser!(u32).range(1..=100_000))]
    parts: u32,
    /// The folder for the files 1.part to N.part
    #[arg(long, value_name = "DIR", default_value = "parts")]
    into: PathBuf,
    /// The open nodes to gather for each part; more make the parts more even
    #[arg(long, value_name = "N", default_value = "32", value_parser = clap::value_parser!(u32).range(1..))]
    nodes_per_part: u32,
    /// A solving command with its arguments; with --resume FILE, that checkpoint is split
    #[arg(required = true, trailing_var_arg = true, value_name = "COMMAND")]
    command: Vec<OsString>,
}

/// Copies each input file into the parts as the solver reads it.
struct Collector {
    part: Mutex<Part>,
    checkpoint: Option<Arc<CheckpointFile>>,
}

impl Store for Collector {
    fn open(&self, path: &Path) -> Result<Input, Failure> {
        let input = self.checkpoint.as_ref().map_or_else(|| Ok(Input::open(path)?), |file| file.open(path))?;
        self.part.lock().unwrap_or_else(PoisonError::into_inner).add_file(path, &input)?;
        Ok(input)
    }

    fn save(&self, checkpoint: &Checkpoint) -> Result<(), Failure> {
        self.checkpoint.as_ref().map_or(Ok(()), |file| file.save(checkpoint))
    }
}

impl Arguments {
    pub(crate) fn run(&self) -> Result<Exit, Failure> {
        let invocation = super::parse_solver(self.command.iter().cloned())?;
        let report = &invocation.solver.options().report;
        // One thread, so that the same command gives the same parts again if one is lost.
        let settings = invocation.prepare()?.threads(1);
        let part = Mutex::new(Part::new(&invocation, &settings)?);
        let (checkpoint, earlier) = invocation.checkpoint_file(&settings)?.unzip();
        self.prepare_folder()?;

        let collector = Arc::new(Collector { part, checkpoint });
        let (count, earlier) = (self.parts as usize, earlier.flatten().unwrap_or_default());
        let width = count.saturating_mul(self.nodes_per_part as usize);
        let job = Job::new(settings, Some(collector.clone()), |run| run.resuming(earlier).until_open_nodes(width));
        let answer = job.solve(&*invocation.solver)?;
        let whole = job.run().checkpoint();
        let parts = match whole.split(count) {
            Ok(parts) if answer.status() != Status::Interrupted => parts,
            _ => {
                console::warn("no parts are written, as the run ended without a search to split");
                return job.report(answer, report, job.save());
            }
        };
        let part = collector.part.lock().unwrap_or_else(PoisonError::into_inner);
        for (index, checkpoint) in parts.iter().enumerate() {
            part.write(&self.path(index), checkpoint)?;
        }
        if whole.open_nodes() == 0 {
            console::note("no search was open when the run ended, so the parts hold no open node");
        }
        for path in report.files() {
            console::warn(format_args!("{} is not written: give that option to `ellzero merge`", path.display()));
        }
        job.save()?;
        let (open, folder) = (whole.open_nodes(), self.into.display());
        console::print(&if report.json {
            let files: Vec<String> = (0..count).map(|index| self.path(index).display().to_string()).collect();
            format!("{}\n", serde_json::json!({"parts": files, "open_nodes": open, "format": 1}))
        } else {
            format!("{} with {} in {folder}\n", text::count(count, "part"), text::count(open, "open node"))
        })?;
        Ok(Exit::Success)
    }

    fn path(&self, index: usize) -> PathBuf {
        self.into.join(format!("{}.part", index + 1))
    }

    fn prepare_folder(&self) -> Result<(), Failure> {
        std::fs::create_dir_all(&self.into).map_err(|error| Failure::unwritable(&self.into, error))?;
        match super::merge::parts_in(&self.into)?.first() {
            Some(part) => Err(Failure::usage(format_args!(
                "{} exists and may hold finished work: delete the old parts, or name another folder with --into",
                part.display()
            ))),
            None => check_writable(&self.path(0)),
        }
    }
}
