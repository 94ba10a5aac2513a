//! `ellzero components`

use std::fmt::Write;

use bnc_engine::{Kind, Parameter, Preset, nearest_name};
use serde_json::{Value, json};

use super::Entry;
use crate::shell::{Exit, Failure, console, text};

/// List the components that --enable, --disable and --set name, and the presets
#[derive(clap::Args)]
#[command(after_help = "Example:\n  ellzero components spark")]
pub(crate) struct Arguments {
    /// List only those of this command
    command: Option<String>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

impl Arguments {
    pub(crate) fn run(&self) -> Result<Exit, Failure> {
        let (mut entries, mut solvers) = (super::catalogue(), super::solvers());
        if let Some(command) = self.command.as_deref() {
            let nearest = nearest_name(command, solvers.iter().map(|solver| solver.name)).unwrap_or_default();
            if nearest != command {
                return Err(Failure::usage(format_args!(
                    "`{command}` is no solving command; did you mean `{nearest}`?"
                )));
            }
            entries.retain(|entry| entry.commands.contains(&command));
            solvers.retain(|solver| solver.name == command);
        }
        let mut presets: Vec<Preset> = solvers.into_iter().flat_map(|solver| solver.presets).collect();
        presets.sort_by_key(|preset| preset.name);
        presets.dedup_by_key(|preset| preset.name);
        console::print(&if self.json {
            format!("{}\n", to_json(&entries, &presets))
        } else {
            to_text(&entries, &presets)
        })?;
        Ok(Exit::Success)
    }
}

fn to_text(entries: &[Entry], presets: &[Preset]) -> String {
    let mut words = String::new();
    for kind in Kind::ALL {
        let mut rows = Vec::new();
        for Entry { component, .. } in entries.iter().filter(|entry| entry.component.kind == *kind) {
            let state = match (kind.is_optional(), component.on_by_default) {
                (false, _) => "always",
                (true, true) => "on",
                (true, false) => "off",
            };
            rows.push(vec![format!("  {}", component.name), state.to_owned(), component.description.to_owned()]);
            rows.extend(component.parameters.iter().map(|parameter| {
                vec![
                    format!("    {}", parameter.key),
                    text::number(parameter.default),
                    parameter.description.to_owned(),
                ]
            }));
        }
        if !rows.is_empty() {
            let _ = writeln!(words, "{}\n{}", kind.name(), text::columns(&rows));
        }
    }
    if !presets.is_empty() {
        let rows: Vec<_> =
            presets.iter().map(|each| vec![format!("  {}", each.name), each.description.to_owned()]).collect();
        let _ = writeln!(words, "presets\n{}", text::columns(&rows));
    }
    words + "Every component also has the keys NAME.priority and NAME.frequency; --json shows their defaults.\n"
}

fn to_json(entries: &[Entry], presets: &[Preset]) -> Value {
    let parameter = |parameter: &Parameter| {
        let Parameter { key, default, minimum, maximum, description, .. } = parameter;
        json!({"key": key, "default": default, "minimum": minimum, "maximum": maximum, "description": description})
    };
    let component = |Entry { component, commands }: &Entry| {
        json!({
            "name": component.name,
            "kind": component.kind.name(),
            "description": component.description,
            "optional": component.kind.is_optional(),
            "on_by_default": component.on_by_default,
            "priority": component.priority,
            "frequency": component.frequency,
            "parameters": component.parameters.iter().map(parameter).collect::<Value>(),
            "commands": commands,
        })
    };
    let preset = |Preset { name, description, disable, enable, .. }: &Preset| json!({"name": name, "description": description, "disable": disable, "enable": enable});
    json!({
        "components": entries.iter().map(component).collect::<Value>(),
        "presets": presets.iter().map(preset).collect::<Value>(),
        "format": 1,
    })
}
