//! `ellzero maxfs`: the fewest constraints to drop from an infeasible system.

use std::path::PathBuf;

use bnc_engine::{Component, Status, nearest_name};
use max_feasible::MaxFeasible;
use problem_data::Matrix;
use serde_json::json;

use super::arithmetic::{ArithmeticOptions, TieOptions};
use super::constrained::tolerance_unless_exact;
use crate::shell::{Answer, Failure, InputOptions, Job, SolveOptions, Solver, text};

/// The plain answer shows a point with at most this many nonzeros.
const MOST_VALUES_SHOWN: usize = 30;

/// Find the fewest constraints to drop from an infeasible linear system, and a point that satisfies the rest
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  ellzero maxfs model.mps\n  ellzero maxfs model.lp --keep budget --output point.csv"
)]
pub(crate) struct Arguments {
    /// An MPS or LP file. Its bounds stay, and its objective is ignored
    model: PathBuf,
    /// Never drops these constraints: names, or numbers from 1
    #[arg(long, value_name = "ROWS", value_delimiter = ',')]
    keep: Vec<String>,
    /// Treat integer variables as continuous
    #[arg(long)]
    relax: bool,
    /// How to search
    #[arg(long, value_enum, default_value = "auto")]
    method: MethodName,
    #[command(flatten)]
    arithmetic: ArithmeticOptions,
    #[command(flatten)]
    ties: TieOptions,
    #[command(flatten)]
    input: InputOptions,
    #[command(flatten)]
    solve: SolveOptions,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum MethodName {
    /// Proves the optimum
    Auto,
    /// Chinneck's heuristic alone
    Chinneck,
}

impl Solver for Arguments {
    fn options(&self) -> &SolveOptions {
        &self.solve
    }

    fn components() -> Vec<Component> {
        max_feasible::components()
    }

    fn solve(&self, job: &Job) -> Result<Answer, Failure> {
        let model = job.model(&self.model, &self.input)?;
        if let Some(column) = model.columns.iter().find(|column| column.integer && !self.relax) {
            let name = text::printable(&column.name);
            return Err(Failure::usage(format!("{name} is an integer variable; --relax treats it as continuous")));
        }
        let rows: Vec<String> = model.rows.iter().map(|row| row.name.clone()).collect();
        let kept = self.keep.iter().map(|reference| find_row(&rows, reference)).collect::<Result<Vec<_>, _>>()?;
        let (tolerance, is_heuristic) =
            (tolerance_unless_exact(&self.arithmetic, || false)?, self.method == MethodName::Chinneck);
        let problem =
            MaxFeasible::new(&model).keep(kept).relax(self.relax).tolerance(tolerance).heuristic(is_heuristic);
        let found = problem.all(self.ties.most().map_or(1, |most| most.saturating_add(1))).solve(job.run())?;

        let number = |count: Option<usize>| count.map(|count| count as f64);
        let mut answer = Answer::new(found.status).objective(number(found.objective)).bound(number(found.bound));
        answer = answer.tolerance(tolerance).line(self.meaning(&found, rows.len()));
        if is_heuristic {
            answer = answer.heuristic();
        }
        if found.objective.is_some() {
            let columns: Vec<&str> = model.columns.iter().map(|column| &column.name[..]).collect();
            let violations: Vec<f64> =
                found.dropped.iter().map(|&row| violation(&model.rows[row], &found.point)).collect();
            answer = with_point(answer, &found, &columns)?.row_support(&found.dropped, rows.len());
            answer = answer.values(&violations).names(Some(&rows));
        }
        Ok(self.ties.list_supports(answer, &found.choices, found.status))
    }
}

impl Arguments {
    fn meaning(&self, found: &max_feasible::Answer, rows: usize) -> String {
        let all = text::count(rows, "constraint");
        match (found.status, found.objective) {
            (Status::Infeasible, _) if self.keep.is_empty() => "the bounds contradict each other".into(),
            (Status::Infeasible, _) => "the kept constraints and the bounds contradict each other".into(),
            (_, None) => "no feasible subsystem was found before the stop".into(),
            (_, Some(0)) => "the system is feasible: nothing needs to be dropped".into(),
            (Status::Optimal, Some(count)) => {
                format!("dropping {count} of {all} makes the system feasible, and no fewer do")
            }
            (_, Some(count)) => format!("dropping {count} of {all} makes the system feasible; fewer may do"),
        }
    }
}

fn find_row(names: &[String], reference: &str) -> Result<usize, Failure> {
    let numbered = || reference.parse::<usize>().ok()?.checked_sub(1).filter(|&row| row < names.len());
    names.iter().position(|name| name == reference).or_else(numbered).ok_or_else(|| {
        let nearest = nearest_name(reference, names.iter().map(String::as_str));
        let hint = nearest.map(|name| format!("; did you mean {name:?}?")).unwrap_or_default();
        Failure::usage(format!("--keep: there is no constraint {reference:?}{hint}"))
    })
}

/// How far the row lies above its upper side, or, as a negative number, below its lower side.
fn violation(row: &problem_data::Row, point: &[f64]) -> f64 {
    let activity: f64 = row.entries.iter().map(|&(column, value)| value * point[column]).sum();
    activity - activity.max(row.lower).min(row.upper)
}

fn with_point(answer: Answer, found: &max_feasible::Answer, names: &[&str]) -> Result<Answer, Failure> {
    let entries = || names.iter().zip(&found.point);
    let nonzeros = entries().filter(|(_, value)| **value != 0.0);
    let shown: Vec<_> = nonzeros.map(|(name, &value)| format!("{name} = {}", text::number(value))).collect();
    let mut answer = answer.line(match shown.len() {
        0 => "the origin satisfies the rest".to_owned(),
        count if count > MOST_VALUES_SHOWN => "--json and --output give a point that satisfies the rest".to_owned(),
        count if count < names.len() => format!("the rest hold at {}, and 0 elsewhere", shown.join(", ")),
        _ => format!("the rest hold at {}", shown.join(", ")),
    });
    if !found.dropped.is_empty() {
        answer = answer.line("the dropped constraints, and by how much that point misses each:");
    }
    if let Some(exact) = &found.exact_point {
        answer = answer.field("exact_point", exact.iter().map(ToString::to_string).collect::<Vec<_>>());
    }
    let table = entries().map(|(name, value)| vec![json!(name), json!(value)]);
    let table = std::iter::once(vec![json!("variable"), json!("value")]).chain(table).collect();
    let vector = Matrix::from_column_major(names.len(), 1, found.point.clone()).map_err(Failure::internal)?;
    Ok(answer.field("variables", names).field("point", &found.point[..]).table(table).matrix(vector))
}
