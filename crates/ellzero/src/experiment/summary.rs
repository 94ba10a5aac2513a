//! What a study's runs add up to.

use super::journal::{FAILED, Record};
use super::plan::Plan;
use crate::shell::text;

pub(super) const NODE_SHIFT: f64 = 100.0;
/// The relative difference up to which two values agree: a little more than the gap at which a search ends.
const AGREEMENT: f64 = 3e-6;

/// The records of a study, by problem and then by setting. A run that has not been made is `None`.
pub(super) type Grid = Vec<Vec<Option<Record>>>;

/// A plan and the runs made of it.
pub(crate) struct Summary<'a> {
    pub(super) plan: &'a Plan,
    pub(super) grid: Grid,
}

/// One setting's totals over the problems on which every setting has run.
pub(super) struct Totals {
    pub(super) solved: usize,
    pub(super) seconds: f64,
    pub(super) nodes: f64,
}

impl Summary<'_> {
    /// The problems on which every setting has run. Only these are compared.
    pub(super) fn complete_problems(&self) -> Vec<usize> {
        (0..self.grid.len()).filter(|&problem| self.grid[problem].iter().all(Option::is_some)).collect()
    }

    pub(crate) fn is_complete(&self) -> bool {
        self.complete_problems().len() == self.grid.len()
    }

    pub(super) fn records(&self, setting: usize, problems: &[usize]) -> Vec<&Record> {
        problems.iter().filter_map(|&problem| self.grid[problem][setting].as_ref()).collect()
    }

    /// A run without a proof counts with the whole time limit.
    pub(super) fn totals(&self, setting: usize, problems: &[usize]) -> Totals {
        let records = self.records(setting, problems);
        let study = &self.plan.study;
        let charged = |record: &&Record| if record.is_solved() { record.seconds } else { study.time_limit };
        Totals {
            solved: records.iter().filter(|record| record.is_solved()).count(),
            seconds: shifted_geometric_mean(records.iter().map(charged), study.time_shift),
            nodes: shifted_geometric_mean(records.iter().map(|record| record.nodes as f64), NODE_SHIFT),
        }
    }

    /// The header and one row for each setting.
    pub(crate) fn overview(&self) -> Vec<Vec<String>> {
        let problems = self.complete_problems();
        let baseline = self.totals(0, &problems);
        let row = |(index, setting): (usize, &super::plan::Variant)| {
            let totals = self.totals(index, &problems);
            vec![
                text::printable(&setting.name),
                format!("{} of {}", totals.solved, problems.len()),
                text::significant(totals.seconds, 3),
                text::significant(totals.nodes.round(), 12),
                ratio(totals.seconds, baseline.seconds),
            ]
        };
        let header = ["Setting", "Solved", "Seconds", "Nodes", "Time ratio"].map(str::to_owned).to_vec();
        std::iter::once(header).chain(self.plan.settings.iter().enumerate().map(row)).collect()
    }

    /// One sentence for each run that contradicts an earlier setting's run on the same problem.
    pub(crate) fn disagreements(&self) -> Vec<String> {
        let mut found = Vec::new();
        for problem in 0..self.grid.len() {
            let runs: Vec<(&str, &Record)> = self.runs_of(problem).collect();
            for (position, (name, record)) in runs.iter().enumerate() {
                if let Some((other_name, other)) = runs[..position].iter().find(|run| contradict(run.1, record)) {
                    let (title, claim, other_claim) =
                        (self.plan.problems[problem].title(), claim(record), claim(other));
                    found.push(format!("{title}: '{name}' has {claim}, but '{other_name}' has {other_claim}"));
                }
            }
        }
        found
    }

    /// One sentence for each run that gave no answer.
    pub(crate) fn failures(&self) -> Vec<String> {
        let of_problem = |problem: usize| {
            let title = self.plan.problems[problem].title();
            let failed = self.runs_of(problem).filter(|(_, record)| record.status == FAILED);
            failed.map(move |(name, record)| format!("{title}, '{name}': {}", record.message))
        };
        (0..self.grid.len()).flat_map(of_problem).collect()
    }

    /// The runs made on one problem, by the name of their setting.
    pub(super) fn runs_of(&self, problem: usize) -> impl Iterator<Item = (&str, &Record)> {
        let runs = self.plan.settings.iter().zip(&self.grid[problem]);
        runs.filter(move |(setting, _)| setting.applies_to(&self.plan.problems[problem]))
            .filter_map(|(setting, record)| Some((setting.name.as_str(), record.as_ref()?)))
    }
}

pub(super) fn ratio(value: f64, base: f64) -> String {
    if base > 0.0 { format!("{:.2}", value / base) } else { "-".to_owned() }
}

/// The geometric mean of the values plus `shift`, less `shift`. The shift keeps tiny values from dominating.
fn shifted_geometric_mean(values: impl ExactSizeIterator<Item = f64>, shift: f64) -> f64 {
    let count = values.len().max(1) as f64;
    shift * (values.map(|value| (value / shift).ln_1p()).sum::<f64>() / count).exp_m1()
}

fn claim(record: &Record) -> String {
    let shown = |value: Option<f64>| value.map_or("none".to_owned(), text::number);
    match record.status.as_str() {
        "optimal" => format!("the optimum {}", shown(record.objective)),
        "infeasible" | "unbounded" => format!("the status {}", record.status),
        _ => format!("the bound {} and the value {}", shown(record.bound), shown(record.objective)),
    }
}

/// Whether two answers to one problem cannot both be true, in whichever sense it is optimised.
fn contradict(first: &Record, second: &Record) -> bool {
    let refutes = |one: &Record, other: &Record| match one.status.as_str() {
        "infeasible" => other.objective.is_some() || other.status == "unbounded",
        "unbounded" => other.status == "optimal",
        _ => false,
    };
    let interval = |record: &Record| {
        let objective = record.objective?;
        let bound = if record.status == "optimal" { objective } else { record.bound? };
        Some((objective.min(bound), objective.max(bound)))
    };
    let apart = interval(first).zip(interval(second)).is_some_and(|(one, other)| {
        let (low, high) = (one.0.max(other.0), one.1.min(other.1));
        low - high > AGREEMENT * low.abs().max(high.abs()) + 1e-9
    });
    apart || refutes(first, second) || refutes(second, first)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn record(status: &str, bound: Option<f64>, objective: Option<f64>) -> Record {
        Record { status: status.to_owned(), bound, objective, ..Record::default() }
    }

    #[test]
    fn the_shifted_mean_follows_its_definition() {
        let mean = shifted_geometric_mean([1.0, 7.0].into_iter(), 1.0);
        assert!((mean - 3.0).abs() < 1e-12, "sqrt(2 * 8) - 1 is 3, not {mean}");
    }

    #[test]
    fn an_optimum_must_fit_every_other_answer() {
        let optimum = record("optimal", Some(15.0), Some(15.0));
        let cases = [
            (record("optimal", Some(15.0), Some(15.000001)), false),
            (record("optimal", Some(16.0), Some(16.0)), true),
            (record("time_limit", Some(2.0), Some(82.0)), false),
            (record("time_limit", Some(2.0), Some(14.0)), true),
            (record("time_limit", Some(16.0), Some(82.0)), true),
            (record("infeasible", None, None), true),
            (record("unbounded", None, None), true),
            (Record::failed("crashed"), false),
        ];
        for (other, expected) in cases {
            assert_eq!((contradict(&optimum, &other), contradict(&other, &optimum)), (expected, expected), "{other:?}");
        }
    }
}
