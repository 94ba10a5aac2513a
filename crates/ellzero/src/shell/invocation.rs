//! A solving command as it was called.

use std::any::TypeId;
use std::path::{Path, PathBuf};

use bnc_engine::{Component, Kind, Preset, Settings, builtin};
use clap::parser::ValueSource;
use clap::{Arg, ArgMatches, Args, Command};

use super::checkpoint::Identity;
use super::{Answer, CheckpointFile, Exit, Failure, Job, SolveOptions, console};
use crate::commands;

/// The one option outside [`SolveOptions`] that names a file to write. It does not shape the search.
const CERTIFICATE: &str = "certificate";

/// A command that solves a problem.
pub(crate) trait Solver {
    fn options(&self) -> &SolveOptions;

    /// The components that this command may use, besides the engine's own.
    fn components() -> Vec<Component>
    where
        Self: Sized;

    fn presets() -> Vec<Preset>
    where
        Self: Sized,
    {
        Vec::new()
    }

    /// Reads the input through `job`, and solves it on `job.run()`.
    fn solve(&self, job: &Job) -> Result<Answer, Failure>;
}

/// A parsed solving command.
pub(crate) struct Invocation {
    pub(crate) solver: Box<dyn Solver>,
    name: String,
    components: Vec<Component>,
    presets: Vec<Preset>,
    /// The command's own arguments that differ from their defaults.
    given: Vec<Given>,
}

struct Given {
    argument: Arg,
    /// The values of each time that it was given.
    occurrences: Vec<Vec<String>>,
}

impl Invocation {
    pub(crate) fn new<S: Solver + Args + 'static>(solver: S, name: &str, matches: &ArgMatches) -> Self {
        let (own, shared) = (S::augment_args(Command::new("")), SolveOptions::augment_args(Command::new("")));
        let given = own
            .get_arguments()
            .filter(|argument| shared.get_arguments().all(|other| other.get_id() != argument.get_id()))
            .filter_map(|argument| Given::find(argument, matches))
            .collect();
        Self {
            solver: Box::new(solver),
            name: name.to_owned(),
            components: S::components(),
            presets: S::presets(),
            given,
        }
    }

    /// Does all that the command line asks for.
    pub(crate) fn solve(&self) -> Result<Exit, Failure> {
        let (options, settings) = (self.solver.options(), self.prepare()?);
        let job = match self.checkpoint_file(&settings)? {
            Some((file, earlier)) => Job::saving(settings, file, earlier, options.saving.interval.duration()),
            None => Job::new(settings, None, |run| run),
        };
        job.complete(&*self.solver, &options.report)
    }

    /// Checks the files to be written, and gives the checked settings from the options and the settings file.
    pub(crate) fn prepare(&self) -> Result<Settings, Failure> {
        let options = self.solver.options();
        options.report.prepare()?;
        self.check_nothing_is_overwritten()?;
        let settings = options.limits.applied_to(options.search.to_settings(&self.presets)?);
        validate(&settings)?;
        let known = builtin::COMPONENTS.iter().chain(&self.components).map(|component| component.name);
        let known: Vec<&str> = known.chain(Kind::ALL.iter().map(|kind| kind.name())).collect();
        for name in options.search.switched_names().filter(|name| !known.contains(name)) {
            console::warn(format_args!("`{}` has no component `{name}`, so its switch changes nothing", self.name));
        }
        Ok(settings)
    }

    /// No file to be written may also be an input, or be written by two options.
    fn check_nothing_is_overwritten(&self) -> Result<(), Failure> {
        let files = |is_written: bool| {
            let given =
                self.given.iter().filter(move |given| given.names_file() && given.is_certificate() == is_written);
            given.flat_map(|given| given.occurrences.iter().flatten()).map(Path::new)
        };
        let options = self.solver.options();
        let checkpoint =
            options.saving.checkpoint.as_deref().or(options.saving.resume.as_ref().and_then(Option::as_deref));
        let location = |path: &Path| path.canonicalize().or_else(|_| std::path::absolute(path)).ok();
        let mut taken: Vec<_> = files(false).map(location).collect();
        for path in files(true).chain(options.report.files()).chain(checkpoint) {
            if taken.contains(&location(path)) {
                return Err(Failure::usage(format_args!(
                    "{} is named twice, and would be overwritten",
                    path.display()
                )));
            }
            taken.push(location(path));
        }
        Ok(())
    }

    /// Checks the preset, switches and keys on the command line, without reading any file.
    pub(crate) fn check_names(&self) -> Result<(), Failure> {
        let options = self.solver.options();
        validate(&options.limits.applied_to(options.search.applied_to(Settings::new(), &self.presets)?))
    }

    /// The file that `--checkpoint` and `--resume` ask for, and the state to go on from.
    pub(crate) fn checkpoint_file(&self, settings: &Settings) -> Result<Option<super::checkpoint::Opened>, Failure> {
        CheckpointFile::from_options(&self.solver.options().saving, self.identity(settings))
    }

    /// What must be the same for a checkpoint to be resumed, apart from the input files.
    pub(crate) fn identity(&self, settings: &Settings) -> Identity {
        let shaping = self.given.iter().filter(|given| !given.is_certificate());
        let words = shaping.flat_map(|given| given.words(given.names_file().then_some("FILE")));
        Identity::new(std::iter::once(self.name.clone()).chain(words).collect(), settings)
    }

    /// A command line for the same problem, without the options that all solving commands share.
    pub(crate) fn problem_words(&self) -> Result<Vec<String>, Failure> {
        if self.given.iter().any(Given::is_certificate) {
            return Err(Failure::usage("a certificate comes from one whole run, so a split search cannot write one"));
        }
        let words = |positional: bool| {
            let chosen = self.given.iter().filter(move |given| given.argument.is_positional() == positional);
            chosen.flat_map(|given| given.words(None))
        };
        Ok([self.name.clone()].into_iter().chain(words(false)).chain(["--".to_owned()]).chain(words(true)).collect())
    }
}

/// Names are checked against every command's components, so that one settings file can serve several commands.
fn validate(settings: &Settings) -> Result<(), Failure> {
    let components: Vec<Component> = commands::catalogue().into_iter().map(|entry| entry.component).collect();
    Ok(settings.validate(&components)?)
}

impl Given {
    fn find(argument: &Arg, matches: &ArgMatches) -> Option<Self> {
        let id = argument.get_id().as_str();
        let values = matches.get_raw(id).filter(|_| matches.value_source(id) == Some(ValueSource::CommandLine))?;
        if values.eq(argument.get_default_values().iter().map(|value| value.as_os_str())) {
            return None;
        }
        let occurrences = matches.get_raw_occurrences(id)?;
        let occurrences = occurrences.map(|values| values.map(|value| value.to_string_lossy().into_owned()).collect());
        Some(Self { argument: argument.clone(), occurrences: occurrences.collect() })
    }

    fn is_certificate(&self) -> bool {
        self.argument.get_long() == Some(CERTIFICATE)
    }

    fn names_file(&self) -> bool {
        self.argument.get_value_parser().type_id() == TypeId::of::<PathBuf>()
    }

    /// The argument as it would be typed, with `placeholder` in place of its values if there is one.
    fn words(&self, placeholder: Option<&str>) -> Vec<String> {
        let argument = &self.argument;
        let long = argument.get_long().map(|name| format!("--{name}"));
        let option = long.or_else(|| argument.get_short().map(|letter| format!("-{letter}")));
        let typed = |values: &Vec<String>| {
            let mut values: Vec<String> = values.iter().map(|value| placeholder.unwrap_or(value).to_owned()).collect();
            if let Some(delimiter) = argument.get_value_delimiter() {
                values = vec![values.join(&delimiter.to_string())];
            }
            match (option.clone(), &values[..]) {
                (None, _) => values,
                (Some(option), _) if !argument.get_action().takes_values() => vec![option],
                (Some(option), [value]) => vec![format!("{option}={value}")],
                (Some(option), _) => std::iter::once(option).chain(values).collect(),
            }
        };
        self.occurrences.iter().flat_map(typed).collect()
    }
}
