//! Limits, switches and parameter values.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::{Component, Error, Kind, Parameter, Preset, builtin};

const MOST_THREADS: usize = 4096;

/// Limits, switches and parameter values: plain data, given to a [`Run`](crate::Run).
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Settings {
    /// Seconds from the start of the run.
    pub time_limit: Option<f64>,
    /// Nodes over all searches of the run, those of subtree solvers included.
    pub node_limit: Option<u64>,
    /// The relative gap at which to stop. Without one, a continuous objective is closed to 1e-6.
    pub gap: Option<f64>,
    /// Bytes of resident memory of the whole process.
    pub memory_limit: Option<u64>,
    /// Worker threads; without a value, one per core.
    pub threads: Option<usize>,
    /// The seed of every random choice.
    pub seed: u64,
    /// Components or kinds, each switched on or off. A later switch overrides an earlier one.
    pub switches: Vec<(String, bool)>,
    /// Parameter values by key.
    pub values: BTreeMap<String, f64>,
}

impl Settings {
    /// No limits, all cores, default components.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the time limit in seconds.
    pub fn time_limit(self, seconds: f64) -> Self {
        Self { time_limit: Some(seconds), ..self }
    }

    /// Sets the node limit.
    pub fn node_limit(self, nodes: u64) -> Self {
        Self { node_limit: Some(nodes), ..self }
    }

    /// Sets the relative gap at which to stop.
    pub fn gap(self, gap: f64) -> Self {
        Self { gap: Some(gap), ..self }
    }

    /// Sets the memory limit in bytes.
    pub fn memory_limit(self, bytes: u64) -> Self {
        Self { memory_limit: Some(bytes), ..self }
    }

    /// Sets the number of worker threads.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads: Some(threads), ..self }
    }

    /// Sets the seed.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Switches on a component or a whole kind.
    pub fn enable(mut self, name: impl Into<String>) -> Self {
        self.switches.push((name.into(), true));
        self
    }

    /// Switches off a component or a whole kind.
    pub fn disable(mut self, name: impl Into<String>) -> Self {
        self.switches.push((name.into(), false));
        self
    }

    /// Applies a preset's switches.
    pub fn preset(mut self, preset: &Preset) -> Self {
        self.switches.extend(preset.disable.iter().map(|name| (name.to_string(), false)));
        self.switches.extend(preset.enable.iter().map(|name| (name.to_string(), true)));
        self
    }

    /// Sets a parameter.
    pub fn set(mut self, key: impl Into<String>, value: f64) -> Self {
        self.values.insert(key.into(), value);
        self
    }

    /// What the last switch that names this component, or its kind, says.
    pub fn switch(&self, component: &Component) -> Option<bool> {
        let names = |name: &str| name == component.name || name == component.kind.name();
        self.switches.iter().rev().find(|(name, _)| names(name)).map(|&(_, on)| on)
    }

    /// Whether the component runs.
    pub fn is_enabled(&self, component: &Component) -> bool {
        !component.kind.is_optional() || self.switch(component).unwrap_or(component.on_by_default)
    }

    /// The parameter's value, within its range.
    pub fn value(&self, parameter: &Parameter) -> f64 {
        let given = self.values.get(parameter.key).filter(|value| !value.is_nan());
        given.map_or(parameter.default, |value| value.clamp(parameter.minimum, parameter.maximum))
    }

    /// The number of worker threads.
    pub fn thread_count(&self) -> usize {
        self.threads.unwrap_or_else(|| std::thread::available_parallelism().map_or(1, usize::from))
    }

    /// Checks the limits, and every switch and key against `components` and the engine's own.
    ///
    /// A search checks the limits only, since it cannot know the components of other searches in the run.
    pub fn validate(&self, components: &[Component]) -> Result<(), Error> {
        self.validate_limits()?;
        let components: Vec<&Component> = builtin::COMPONENTS.iter().chain(components).collect();
        for (name, on) in &self.switches {
            let kinds = Kind::ALL.iter().map(|kind| (kind.name(), *kind));
            let known: Vec<_> = components.iter().map(|each| (each.name, each.kind)).chain(kinds).collect();
            match known.iter().find(|(each, _)| each == name) {
                None => return Err(unknown("component", name, known.iter().map(|(each, _)| *each))),
                Some((_, kind)) if !on && !kind.is_optional() => {
                    return Err(Error::Settings(format!("`{name}` cannot be switched off: the answer depends on it")));
                }
                Some(_) => {}
            }
        }
        let mut ranges = BTreeMap::new();
        for component in components {
            ranges.insert(format!("{}.priority", component.name), (-1e9, 1e9));
            ranges.insert(format!("{}.frequency", component.name), (0.0, 1e9));
            ranges.extend(component.parameters.iter().map(|each| (each.key.into(), (each.minimum, each.maximum))));
        }
        for (key, value) in &self.values {
            let known = ranges.keys().map(String::as_str);
            let &(minimum, maximum) = ranges.get(key).ok_or_else(|| unknown("setting", key, known))?;
            if !(minimum..=maximum).contains(value) {
                return Err(Error::Settings(format!("`{key}` must be from {minimum} to {maximum}, not {value}")));
            }
        }
        Ok(())
    }

    pub(crate) fn validate_limits(&self) -> Result<(), Error> {
        for (name, value) in [("time limit", self.time_limit), ("gap", self.gap)] {
            if let Some(value) = value.filter(|value| value.is_nan() || *value < 0.0) {
                return Err(Error::Settings(format!("the {name} must be zero or more, not {value}")));
            }
        }
        match self.threads {
            Some(threads) if !(1..=MOST_THREADS).contains(&threads) => {
                Err(Error::Settings(format!("the number of threads must be from 1 to {MOST_THREADS}, not {threads}")))
            }
            _ => Ok(()),
        }
    }

    /// The component with the priority and frequency that these settings give it.
    pub(crate) fn schedule(&self, mut component: Component) -> Component {
        let value = |suffix: &str| self.values.get(&format!("{}.{suffix}", component.name)).copied();
        let (priority, frequency) = (value("priority"), value("frequency"));
        component.priority = priority.map_or(component.priority, |value| value as i32);
        component.frequency = frequency.map_or(component.frequency, |value| value as u32);
        component
    }
}

/// The candidate that is most like `name`, for messages about a misspelt name.
pub fn nearest_name<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let likeness = |candidate: &str| strsim::jaro_winkler(&name.to_lowercase(), candidate);
    candidates.into_iter().max_by(|a, b| likeness(a).total_cmp(&likeness(b)))
}

fn unknown<'a>(what: &str, name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Error {
    let hint = nearest_name(name, candidates).map(|nearest| format!("; did you mean `{nearest}`?"));
    Error::Settings(format!("unknown {what} `{name}`{}", hint.unwrap_or_default()))
}

#[cfg(test)]
mod tests {
    use super::*;

    const ROUNDING: Component = Component::new("rounding", Kind::Heuristic, "");

    fn complaint(settings: Settings) -> String {
        settings.validate(&[ROUNDING]).unwrap_err().to_string()
    }

    #[test]
    fn the_last_switch_wins() {
        assert!(!Settings::new().enable("rounding").disable("heuristics").is_enabled(&ROUNDING));
        assert!(Settings::new().disable("heuristics").enable("rounding").is_enabled(&ROUNDING));
    }

    #[test]
    fn mistakes_are_named() {
        assert_eq!(
            complaint(Settings::new().enable("roundng")),
            "unknown component `roundng`; did you mean `rounding`?"
        );
        assert!(complaint(Settings::new().set("lp.rowage", 1.0)).ends_with("`lp.row-age`?"));
        assert!(complaint(Settings::new().set("lp.orthogonality", 2.0)).contains("from 0 to 1"));
        assert!(complaint(Settings::new().disable("lp")).contains("cannot be switched off"));
        assert!(complaint(Settings::new().time_limit(f64::NAN)).contains("time limit"));
        assert!(complaint(Settings::new().threads(0)).contains("threads"));
    }
}
