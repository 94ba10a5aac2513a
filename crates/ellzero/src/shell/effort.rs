//! What a run cost, as the answer shows it.

use bnc_engine::{ComponentReport, Effect, Report};
use serde_json::{Map, Value, json};

use super::text;

pub(super) struct Effort {
    pub(super) nodes: u64,
    pub(super) seconds: f64,
    read_seconds: f64,
    components: Vec<ComponentReport>,
}

fn counts(effect: &Effect) -> [(&'static str, u64); 6] {
    let &Effect { cuts, fixings, prunings, solutions, branchings, steps, .. } = effect;
    [
        ("cuts", cuts),
        ("fixings", fixings),
        ("prunings", prunings),
        ("solutions", solutions),
        ("branchings", branchings),
        ("steps", steps),
    ]
}

impl Effort {
    pub(super) fn new(report: Report, read_seconds: f64) -> Self {
        Self { nodes: report.nodes, seconds: report.seconds, read_seconds, components: report.components }
    }

    pub(super) fn fields(&self) -> [(String, Value); 4] {
        let entry = |component: &ComponentReport| {
            let effect: Map<_, _> =
                counts(&component.effect).into_iter().map(|(key, count)| (key.into(), json!(count))).collect();
            let (kind, calls, seconds) = (component.kind.name(), component.calls, component.seconds);
            (component.name.to_owned(), json!({"kind": kind, "calls": calls, "seconds": seconds, "effect": effect}))
        };
        [
            ("nodes", json!(self.nodes)),
            ("seconds", json!(self.seconds)),
            ("read_seconds", json!(self.read_seconds)),
            ("components", Value::Object(self.components.iter().map(entry).collect())),
        ]
        .map(|(key, value)| (key.to_owned(), value))
    }

    /// One line for each component that ran.
    pub(super) fn table(&self) -> String {
        let titles = counts(&Effect::default()).map(|(title, _)| title);
        let header = ["component", "calls", "seconds"].into_iter().chain(titles).map(str::to_owned).collect();
        let row = |component: &ComponentReport| {
            let cells = [component.name.to_owned(), component.calls.to_string(), format!("{:.3}", component.seconds)];
            cells.into_iter().chain(counts(&component.effect).map(|(_, count)| count.to_string())).collect()
        };
        text::columns(&std::iter::once(header).chain(self.components.iter().map(row)).collect::<Vec<_>>())
    }
}
