//! `ellzero merge`

use std::path::{Path, PathBuf};
use std::sync::Arc;

use bnc_engine::{Checkpoint, Status};
use formats::Input;

use crate::shell::{
    CheckpointFile, Exit, Failure, IntervalOption, Job, LimitOptions, Part, ReportOptions, Store, console,
};

/// Combine the parts of a split search into its answer
///
/// Every part must be there. If one is unfinished, the answer has the best solution and a valid bound, and its status
/// is `unproven`.
#[derive(clap::Args)]
#[command(after_help = "Example:\n  ellzero merge parts --json")]
pub(crate) struct Arguments {
    /// The part files, or the folder that holds them
    #[arg(required = true, value_name = "PART")]
    parts: Vec<PathBuf>,
    /// Search what the parts left open
    #[arg(long)]
    finish: bool,
    #[command(flatten)]
    report: ReportOptions,
    #[command(flatten)]
    limits: LimitOptions,
    /// Save the merged search, to be resumed or split again by the original command
    #[arg(long, value_name = "FILE", help_heading = "Checkpoints")]
    checkpoint: Option<PathBuf>,
    #[command(flatten)]
    interval: IntervalOption,
}

/// Reads input from the parts, and saves to an ordinary checkpoint.
struct Merged {
    part: Part,
    checkpoint: Option<CheckpointFile>,
}

impl Store for Merged {
    fn open(&self, path: &Path) -> Result<Input, Failure> {
        let input = self.part.open(path)?;
        match &self.checkpoint {
            Some(file) => file.admit(input),
            None => Ok(input),
        }
    }

    fn save(&self, checkpoint: &Checkpoint) -> Result<(), Failure> {
        self.checkpoint.as_ref().map_or(Ok(()), |file| file.save(checkpoint))
    }
}

impl Arguments {
    pub(crate) fn run(&self) -> Result<Exit, Failure> {
        self.report.prepare()?;
        let (part, states) = self.read_parts()?;
        let merged = Checkpoint::merge(&states)?;
        let mut settings = self.limits.applied_to(part.identity().settings());
        let leaves_open = merged.open_nodes() > 0 && !self.finish;
        if leaves_open {
            let mut unfinished: Vec<_> =
                states.iter().filter(|state| state.open_nodes() > 0).flat_map(Checkpoint::part).collect();
            unfinished.sort_unstable();
            let numbers: Vec<String> = unfinished.iter().map(|(index, _)| (index + 1).to_string()).collect();
            console::warn(format_args!("unfinished parts: {}; solve them, or add --finish", numbers.join(", ")));
            settings.node_limit = Some(0);
        }

        let invocation = part.invocation()?;
        let checkpoint = self.checkpoint.as_ref().map(|path| CheckpointFile::create(path, part.identity().clone()));
        let store = Arc::new(Merged { checkpoint: checkpoint.transpose()?, part });
        let job = Job::saving(settings, store, Some(merged), self.interval.duration());
        let mut answer = job.solve(&*invocation.solver)?;
        if leaves_open && answer.status() == Status::NodeLimit {
            answer = answer.with_status(Status::Unproven);
        }
        job.report(answer, &self.report, job.save())
    }

    fn read_parts(&self) -> Result<(Part, Vec<Checkpoint>), Failure> {
        let mut paths = Vec::new();
        for path in &self.parts {
            paths.extend(if path.is_dir() { parts_in(path)? } else { vec![path.clone()] });
        }
        let (first, others) = paths.split_first().ok_or_else(|| Failure::usage("there are no .part files to merge"))?;
        let (part, state) = Part::read(first)?;
        let mut states = vec![state];
        for path in others {
            let (other, state) = Part::read(path)?;
            if other != part {
                let (path, first) = (path.display(), first.display());
                return Err(Failure::usage(format_args!(
                    "{path} and {first} come from different problems or settings"
                )));
            }
            states.push(state);
        }
        Ok((part, states))
    }
}

pub(super) fn parts_in(folder: &Path) -> Result<Vec<PathBuf>, Failure> {
    let paths: Result<Vec<PathBuf>, _> =
        folder.read_dir().and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
    let mut paths = paths.map_err(|error| Failure::usage(format_args!("{}: {error}", folder.display())))?;
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "part"));
    paths.sort();
    Ok(paths)
}
