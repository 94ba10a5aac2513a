//! A study's runs as CSV.

use std::io::{self, Write};

use formats::spreadsheet_text;

use super::Summary;

/// Writes one row for each run made.
pub(crate) fn write_csv(summary: &Summary, output: &mut dyn Write) -> io::Result<()> {
    let mut table = csv::Writer::from_writer(output);
    table.write_record([
        "instance",
        "seed",
        "setting",
        "status",
        "objective",
        "bound",
        "nodes",
        "seconds",
        "message",
    ])?;
    let optional = |value: Option<f64>| value.map_or(String::new(), |value| value.to_string());
    for (index, problem) in summary.plan.problems.iter().enumerate() {
        for (setting, record) in summary.runs_of(index) {
            table.write_record([
                spreadsheet_text(&problem.instance).into_owned(),
                problem.seed.to_string(),
                spreadsheet_text(setting).into_owned(),
                record.status.clone(),
                optional(record.objective),
                optional(record.bound),
                record.nodes.to_string(),
                record.seconds.to_string(),
                spreadsheet_text(&record.message).into_owned(),
            ])?;
        }
    }
    table.flush()
}
