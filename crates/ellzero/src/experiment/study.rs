//! The study file.

use std::collections::HashSet;
use std::path::Path;

use serde::Deserialize;

use crate::shell::{Failure, versioned_toml};

const FORMAT: i64 = 1;

/// Instances, settings, seeds and limits, as the user wrote them.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Study {
    #[serde(default)]
    pub(super) title: String,
    #[serde(default = "one_seed")]
    pub(super) seeds: Vec<u64>,
    pub(crate) time_limit: f64,
    pub(super) node_limit: Option<u64>,
    pub(super) memory_limit: Option<String>,
    #[serde(default = "one_thread")]
    pub(super) threads: usize,
    #[serde(default = "one_second")]
    pub(super) time_shift: f64,
    #[serde(default)]
    pub(super) leave_one_out: bool,
    pub(super) instances: Vec<Instance>,
    /// The first is the baseline.
    #[serde(default = "default_setting")]
    pub(super) settings: Vec<Setting>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Instance {
    pub(super) name: String,
    /// Arguments of `ellzero generate`, run once for each seed.
    #[serde(default)]
    pub(super) generate: Vec<String>,
    pub(super) command: Vec<String>,
}

#[derive(Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Setting {
    pub(super) name: String,
    #[serde(default)]
    pub(super) arguments: Vec<String>,
}

fn one_seed() -> Vec<u64> {
    vec![1]
}

fn one_thread() -> usize {
    1
}

fn one_second() -> f64 {
    1.0
}

fn default_setting() -> Vec<Setting> {
    vec![Setting { name: "default".to_owned(), arguments: Vec::new() }]
}

impl Study {
    pub(crate) fn read(path: &Path) -> Result<Self, Failure> {
        let mut study: Self = versioned_toml::read(path, FORMAT)?;
        study.validate().map_err(|cause| Failure::usage(format!("{}: {cause}", path.display())))?;
        if study.title.is_empty() {
            study.title = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        }
        Ok(study)
    }

    fn validate(&self) -> Result<(), String> {
        for (key, value) in [("time_limit", self.time_limit), ("time_shift", self.time_shift)] {
            if !(value > 0.0 && value.is_finite()) {
                return Err(format!("{key} must be a positive number of seconds"));
            }
        }
        distinct("seeds", self.seeds.iter().map(u64::to_string))?;
        distinct("instances", self.instances.iter().map(|instance| instance.name.clone()))?;
        distinct("settings", self.settings.iter().map(|setting| setting.name.clone()))?;
        match self.instances.iter().find(|instance| instance.command.is_empty()) {
            Some(instance) => Err(format!("the instance '{}' has an empty command", instance.name)),
            None => Ok(()),
        }
    }
}

/// Checks that a list is not empty and holds no name twice.
pub(super) fn distinct(list: &str, names: impl Iterator<Item = String>) -> Result<(), String> {
    let mut seen = HashSet::new();
    for name in names {
        if let Some(repeated) = seen.replace(name) {
            return Err(format!("'{repeated}' stands twice among the {list}"));
        }
    }
    if seen.is_empty() { Err(format!("the list of {list} is empty")) } else { Ok(()) }
}
