//! From presets, switches and a settings file to the engine's [`Settings`].
//!
//! Later wins: the file's preset, its `disable`, its `enable`, then `--preset`, then `--enable` and `--disable` in the
//! order given.

use std::path::{Path, PathBuf};

use bnc_engine::{Preset, Settings, nearest_name};
use clap::{Arg, ArgAction, ArgMatches, Command};
use serde::Deserialize;

use super::{Failure, text, versioned_toml};

const FILE_FORMAT: i64 = 1;

#[derive(clap::Args)]
#[command(next_help_heading = "Search")]
pub(super) struct SearchOptions {
    /// The seed of every random choice [default: 0]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    #[command(flatten)]
    switches: Switches,
    /// Start from a named group of switches; `ellzero components` lists them
    #[arg(long, value_name = "NAME")]
    preset: Option<String>,
    /// Tune a component, as in lp.row-age=20
    #[arg(long, value_name = "KEY=VALUE", value_parser = parse_assignment)]
    set: Vec<(String, f64)>,
    /// Read limits, switches and values from a file; options override it
    #[arg(long, value_name = "FILE.toml")]
    settings: Option<PathBuf>,
}

impl SearchOptions {
    pub(super) fn to_settings(&self, presets: &[Preset]) -> Result<Settings, Failure> {
        let from_file = self.settings.as_deref().map(|path| read_file(path, presets));
        self.applied_to(from_file.transpose()?.unwrap_or_default(), presets)
    }

    /// Leaves the settings file out.
    pub(super) fn applied_to(&self, mut settings: Settings, presets: &[Preset]) -> Result<Settings, Failure> {
        if let Some(name) = &self.preset {
            settings = settings.preset(find_preset(name, presets)?);
        }
        settings.seed = self.seed.unwrap_or(settings.seed);
        settings.switches.extend(self.switches.0.iter().cloned());
        settings.values.extend(self.set.iter().cloned());
        Ok(settings)
    }

    /// The components and kinds named on the command line.
    pub(super) fn switched_names(&self) -> impl Iterator<Item = &str> {
        self.switches.0.iter().map(|(name, _)| name.as_str())
    }
}

fn find_preset<'a>(name: &str, presets: &'a [Preset]) -> Result<&'a Preset, Failure> {
    presets.iter().find(|preset| preset.name == name).ok_or_else(|| {
        Failure::usage(match nearest_name(name, presets.iter().map(|preset| preset.name)) {
            Some(nearest) => format!("unknown preset `{name}`; did you mean `{nearest}`?"),
            None => format!("unknown preset `{name}`: this command has no presets"),
        })
    })
}

fn parse_assignment(text: &str) -> Result<(String, f64), String> {
    let (key, value) = text.split_once('=').ok_or("expected KEY=VALUE; `ellzero components` lists the keys")?;
    let number = match value.trim() {
        "true" | "on" | "yes" => 1.0,
        "false" | "off" | "no" => 0.0,
        other => other.parse().ok().filter(|number: &f64| number.is_finite()).ok_or("the value must be a number")?,
    };
    Ok((key.trim().to_owned(), number))
}

/// `--enable` and `--disable` in the order in which they were given, which a derived parser would lose.
struct Switches(Vec<(String, bool)>);

impl clap::Args for Switches {
    fn augment_args(command: Command) -> Command {
        let option = |name| Arg::new(name).long(name).value_name("NAME").value_delimiter(',').action(ArgAction::Append);
        command
            .arg(option("enable").help("Switch on a component, or a whole kind such as heuristics"))
            .arg(option("disable").help("Switch off a component or a whole kind"))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl clap::FromArgMatches for Switches {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let given = |(option, on): (&str, bool)| {
            let names = matches.get_many::<String>(option).into_iter().flatten().map(move |name| (name.clone(), on));
            matches.indices_of(option).into_iter().flatten().zip(names)
        };
        let mut switches: Vec<_> = [("enable", true), ("disable", false)].into_iter().flat_map(given).collect();
        switches.sort();
        Ok(Self(switches.into_iter().map(|(_, switch)| switch).collect()))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|later| self.0.extend(later.0))
    }
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct SettingsFile {
    #[serde(alias = "time-limit")]
    time_limit: Option<f64>,
    #[serde(alias = "node-limit")]
    node_limit: Option<u64>,
    gap: Option<f64>,
    #[serde(alias = "memory-limit")]
    memory_limit: Option<String>,
    threads: Option<usize>,
    seed: u64,
    preset: Option<String>,
    disable: Vec<String>,
    enable: Vec<String>,
    set: toml::Table,
}

fn read_file(path: &Path, presets: &[Preset]) -> Result<Settings, Failure> {
    let file: SettingsFile = versioned_toml::read(path, FILE_FORMAT)?;
    let refuse = |cause: String| Failure::usage(format_args!("{}: {cause}", path.display()));
    let mut settings = Settings::new().seed(file.seed);
    (settings.time_limit, settings.node_limit) = (file.time_limit, file.node_limit);
    (settings.gap, settings.threads) = (file.gap, file.threads);
    let memory_limit = file.memory_limit.as_deref().map(text::parse_size).transpose();
    settings.memory_limit = memory_limit.map_err(|cause| refuse(format!("memory_limit: {cause}")))?;
    if let Some(name) = &file.preset {
        settings = settings.preset(find_preset(name, presets).map_err(|failure| refuse(failure.to_string()))?);
    }
    settings = file.disable.into_iter().fold(settings, Settings::disable);
    settings = file.enable.into_iter().fold(settings, Settings::enable);
    add_values(settings, "", file.set).map_err(refuse)
}

/// TOML reads an unquoted `lp.row-age` as a table within a table, so nested keys are joined again.
fn add_values(settings: Settings, prefix: &str, table: toml::Table) -> Result<Settings, String> {
    table.into_iter().try_fold(settings, |settings, (key, value)| {
        let key = format!("{prefix}{key}");
        match value {
            toml::Value::Table(inner) => add_values(settings, &format!("{key}."), inner),
            toml::Value::Integer(number) => Ok(settings.set(key, number as f64)),
            toml::Value::Float(number) if number.is_finite() => Ok(settings.set(key, number)),
            toml::Value::Boolean(on) => Ok(settings.set(key, f64::from(u8::from(on)))),
            _ => Err(format!("`{key}` must be a number")),
        }
    })
}
