//! A study's report: one HTML page with no script and no outside resource.

use std::collections::BTreeMap;

use super::Summary;
use super::journal::{Effort, Record};
use super::summary::{NODE_SHIFT, ratio};
use crate::shell::{Chart, Failure, text};

/// Times under this are noise, and are raised to it in the plots.
const SHORTEST_SECONDS: f64 = 1e-3;

pub(crate) fn report(summary: &Summary) -> Result<String, Failure> {
    let (study, problems) = (&summary.plan.study, summary.complete_problems());
    let mut page = Page::new(&study.title);
    page.paragraph(&format!(
        "{} under {}, with a limit of {} s and {} for each run. A problem is one instance with one seed. \
         Made by ellzero {}.",
        text::count(summary.grid.len(), "problem"),
        text::count(summary.plan.settings.len(), "setting"),
        study.time_limit,
        text::count(study.threads, "thread"),
        env!("CARGO_PKG_VERSION"),
    ));
    if !summary.is_complete() {
        let state =
            format!("The comparison covers the {} run under every setting.", text::count(problems.len(), "problem"));
        page.alert("The study is not finished", &[state]);
    }
    let disagreements = summary.disagreements();
    page.alert("Settings disagree on an optimum", &disagreements);
    page.alert("Runs that gave no answer", &summary.failures());
    if disagreements.is_empty() {
        page.paragraph("No two settings disagree on an optimum.");
    }

    page.heading("Settings");
    page.paragraph(&format!(
        "Seconds and nodes are geometric means, shifted by {} s and {NODE_SHIFT} nodes. A run without a proof counts \
         with the whole time limit. Ratios are to the first setting.",
        study.time_shift
    ));
    page.table(&summary.overview());
    if !problems.is_empty() {
        add_plots(&mut page, summary, &problems)?;
        add_switch_effects(&mut page, summary, &problems);
        add_component_efforts(&mut page, summary, &problems);
    }
    add_runs(&mut page, summary);
    Ok(page.finish())
}

fn add_plots(page: &mut Page, summary: &Summary, problems: &[usize]) -> Result<(), Failure> {
    let seconds = |problem: usize, setting: usize| {
        let record = summary.grid[problem][setting].as_ref()?;
        record.is_solved().then(|| record.seconds.max(SHORTEST_SECONDS))
    };
    let settings = &summary.plan.settings;
    let slowdown = |problem: usize, setting: usize| {
        let best = (0..settings.len()).filter_map(|other| seconds(problem, other)).reduce(f64::min)?;
        Some(seconds(problem, setting)? / best)
    };
    let shown = most_telling_settings(summary, problems);
    let cumulative = |mut chart: Chart, measure: &dyn Fn(usize, usize) -> Option<f64>, step: f64, least_end: f64| {
        let values = |setting: usize| problems.iter().filter_map(move |&problem| measure(problem, setting));
        let all = || (0..settings.len()).flat_map(values);
        let (start, end) = (all().fold(least_end, f64::min), all().fold(least_end, f64::max));
        for &setting in &shown {
            let mut sorted: Vec<f64> = values(setting).collect();
            sorted.sort_by(f64::total_cmp);
            let rises = sorted.iter().enumerate().map(|(index, &value)| (value, step * (index + 1) as f64));
            let points = [(start, 0.0)].into_iter().chain(rises).chain([(1.1 * end, step * sorted.len() as f64)]);
            chart = chart.steps(&settings[setting].name, points);
        }
        chart.logarithmic().to_svg()
    };

    page.heading("Plots");
    if shown.len() < settings.len() {
        page.paragraph(&format!("They show the first setting and the {} that differ most from it.", shown.len() - 1));
    }
    let over_time = Chart::new("Solved over time", "seconds", "problems solved");
    page.html += &cumulative(over_time, &seconds, 1.0, summary.plan.study.time_limit)?;
    let profile = Chart::new("Performance profile", "time over that of the fastest setting", "share of problems");
    page.html += &cumulative(profile, &slowdown, 1.0 / problems.len() as f64, 2.0)?;
    Ok(())
}

/// The baseline, and the settings whose mean time is furthest from it, in the study's order.
fn most_telling_settings(summary: &Summary, problems: &[usize]) -> Vec<usize> {
    let logarithm = |setting: usize| summary.totals(setting, problems).seconds.max(SHORTEST_SECONDS).ln();
    let distance = |setting: usize| (logarithm(setting) - logarithm(0)).abs();
    let mut settings: Vec<usize> = (0..summary.plan.settings.len()).collect();
    settings[1..].sort_by(|&one, &other| distance(other).total_cmp(&distance(one)));
    settings.truncate(Chart::MOST_CURVES);
    settings.sort_unstable();
    settings
}

/// What switching each component changed. Problems on which it never ran would only add noise, and are left out.
fn add_switch_effects(page: &mut Page, summary: &Summary, problems: &[usize]) {
    let (mut effects, mut idle) = (Vec::new(), Vec::new());
    for (index, setting) in summary.plan.settings.iter().enumerate() {
        let Some(name) = setting.switched.as_ref().map(|entry| entry.component.name) else { continue };
        let took_part = |&problem: &usize| match [&summary.grid[problem][0], &summary.grid[problem][index]] {
            [Some(one), Some(other)] => {
                let changed_the_search = (one.is_solved() || other.is_solved()) && one.nodes != other.nodes;
                one.components.contains_key(name) || other.components.contains_key(name) || changed_the_search
            }
            _ => false,
        };
        let relevant: Vec<usize> = problems.iter().copied().filter(took_part).collect();
        if relevant.is_empty() {
            idle.push(name);
            continue;
        }
        let (switched, baseline) = (summary.totals(index, &relevant), summary.totals(0, &relevant));
        let cells = vec![
            setting.name.clone(),
            relevant.len().to_string(),
            format!("{:+}", switched.solved as i64 - baseline.solved as i64),
            ratio(switched.seconds, baseline.seconds),
            ratio(switched.nodes, baseline.nodes),
        ];
        effects.push((switched.seconds / baseline.seconds, cells));
    }
    if effects.is_empty() && idle.is_empty() {
        return;
    }
    effects.sort_by(|one, other| other.0.total_cmp(&one.0));
    page.heading("Effect of each component");
    page.paragraph(
        "Each row switches one component, on the problems where it took part. A component pays if the time ratio is \
         above 1 without it, or below 1 with it.",
    );
    let rows = effects.into_iter().map(|(_, cells)| cells);
    page.table(&with_header(&["Change", "Problems", "Solved", "Time ratio", "Node ratio"], rows));
    if !idle.is_empty() {
        page.paragraph(&format!("These took part in no problem: {}.", idle.join(", ")));
    }
}

fn add_component_efforts(page: &mut Page, summary: &Summary, problems: &[usize]) {
    page.heading("Work of each component");
    for (index, setting) in summary.plan.settings.iter().enumerate().filter(|(_, setting)| setting.switched.is_none()) {
        let records = summary.records(index, problems);
        let all_seconds: f64 = records.iter().map(|record| record.seconds).sum();
        let mut totals: BTreeMap<&str, Effort> = BTreeMap::new();
        for (name, effort) in records.iter().flat_map(|record| &record.components) {
            let total = totals.entry(name).or_default();
            total.calls += effort.calls;
            total.seconds += effort.seconds;
            effort.effect.iter().for_each(|(what, count)| *total.effect.entry(what.clone()).or_default() += count);
        }
        let mut totals: Vec<(&str, Effort)> = totals.into_iter().filter(|(_, total)| total.calls > 0).collect();
        totals.sort_by(|one, other| other.1.seconds.total_cmp(&one.1.seconds));
        let rows = totals.iter().map(|(name, total)| {
            let share = format!("{:.1}%", 100.0 * total.seconds / all_seconds);
            let seconds = format!("{:.3}", total.seconds);
            let effects = total.effect.iter().filter(|(_, count)| **count > 0);
            let effects: Vec<String> = effects.map(|(what, count)| format!("{what} {count}")).collect();
            vec![(*name).to_owned(), total.calls.to_string(), seconds, share, effects.join(", ")]
        });
        let header = ["Component", "Calls", "Seconds", "Share of the time", "Effect"];
        page.folded_table(&setting.name, index == 0, &with_header(&header, rows));
    }
}

fn add_runs(page: &mut Page, summary: &Summary) {
    page.heading("Runs");
    let optional = |value: Option<f64>| value.map_or("-".to_owned(), text::number);
    for (index, problem) in summary.plan.problems.iter().enumerate() {
        let row = |(name, record): (&str, &Record)| {
            let (objective, bound) = (optional(record.objective), optional(record.bound));
            let (nodes, seconds) = (record.nodes.to_string(), format!("{:.3}", record.seconds));
            vec![name.to_owned(), record.status.clone(), objective, bound, nodes, seconds]
        };
        let header = ["Setting", "Status", "Objective", "Bound", "Nodes", "Seconds"];
        page.folded_table(&problem.title(), false, &with_header(&header, summary.runs_of(index).map(row)));
    }
}

fn with_header(header: &[&str], rows: impl Iterator<Item = Vec<String>>) -> Vec<Vec<String>> {
    std::iter::once(header.iter().map(|&name| name.to_owned()).collect()).chain(rows).collect()
}

/// A page under construction. Its methods take plain text and escape it.
struct Page {
    html: String,
}

impl Page {
    fn new(title: &str) -> Self {
        let html = format!(
            "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
             <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
             {}\n<style>\n{}</style>\n</head>\n<body>\n{}\n",
            element("title", title),
            include_str!("report.css"),
            element("h1", title),
        );
        Self { html }
    }

    fn heading(&mut self, words: &str) {
        self.html += &(element("h2", words) + "\n");
    }

    fn paragraph(&mut self, words: &str) {
        self.html += &(element("p", words) + "\n");
    }

    /// Adds nothing if there are no items.
    fn alert(&mut self, title: &str, items: &[String]) {
        if !items.is_empty() {
            let list: String = items.iter().map(|item| element("li", item)).collect();
            self.html += &format!("<div class=\"alert\">{}<ul>{list}</ul></div>\n", element("strong", title));
        }
    }

    /// The first row is the header.
    fn table(&mut self, rows: &[Vec<String>]) {
        let line = |tag: &str, cells: &[String]| {
            format!("<tr>{}</tr>\n", cells.iter().map(|cell| element(tag, cell)).collect::<String>())
        };
        let Some((header, body)) = rows.split_first() else { return };
        let (header, body) = (line("th", header), body.iter().map(|cells| line("td", cells)).collect::<String>());
        self.html +=
            &format!("<div class=\"table\"><table><thead>{header}</thead><tbody>{body}</tbody></table></div>\n");
    }

    fn folded_table(&mut self, title: &str, open: bool, rows: &[Vec<String>]) {
        self.html += &format!("<details{}>{}", if open { " open" } else { "" }, element("summary", title));
        self.table(rows);
        self.html += "</details>\n";
    }

    fn finish(self) -> String {
        self.html + "</body>\n</html>\n"
    }
}

fn element(tag: &str, words: &str) -> String {
    let escaped = text::printable(words).replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
    format!("<{tag}>{escaped}</{tag}>")
}
