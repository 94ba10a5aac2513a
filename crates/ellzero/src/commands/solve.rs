//! `ellzero solve`: a linear or mixed-integer program from a file.

use std::collections::HashMap;
use std::path::PathBuf;

use bnc_engine::{Component, FEASIBILITY_TOLERANCE, Status, nearest_name};
use mip_solver::{LinearModel, Mip, Sense};

use crate::shell::{Answer, Failure, InputOptions, Job, SolveOptions, Solver, text};

/// Solve a linear or mixed-integer program
#[derive(clap::Args)]
#[command(after_help = "Example:\n  ellzero solve model.mps --time-limit 60\n  \
    ellzero solve portfolio.lp --at-most-nonzero 2:bonds,gold,shares")]
pub(crate) struct Arguments {
    /// The model: an MPS file, fixed or free, or an LP file
    model: PathBuf,

    /// Ignore integrality, and solve the linear relaxation
    #[arg(long)]
    relax: bool,

    /// Allow at most K nonzeros among the named columns, or among all; a name ending in * is a prefix. Repeatable
    #[arg(long, value_name = "K[:NAME,...]", value_parser = parse_cardinality)]
    at_most_nonzero: Vec<Cardinality>,

    #[command(flatten)]
    input: InputOptions,

    #[command(flatten)]
    solve: SolveOptions,
}

#[derive(Clone)]
struct Cardinality {
    limit: usize,
    patterns: Vec<String>,
}

fn parse_cardinality(words: &str) -> Result<Cardinality, String> {
    let (limit, names) = words.split_once(':').unwrap_or((words, "*"));
    let limit = limit.trim().parse().map_err(|_| format!("`{limit}` is not a number of columns"))?;
    Ok(Cardinality { limit, patterns: names.split(',').map(|name| name.trim().to_owned()).collect() })
}

impl Cardinality {
    fn columns(&self, names: &[String]) -> Result<Vec<usize>, Failure> {
        let by_name: HashMap<&str, usize> = names.iter().map(String::as_str).zip(0..).collect();
        let mut columns = Vec::new();
        for pattern in &self.patterns {
            let before = columns.len();
            if let Some(&column) = by_name.get(pattern.as_str()) {
                columns.push(column);
            } else if let Some(prefix) = pattern.strip_suffix('*') {
                columns.extend((0..names.len()).filter(|&column| names[column].starts_with(prefix)));
            }
            if columns.len() == before {
                let nearest = nearest_name(pattern, names.iter().map(String::as_str));
                let hint = nearest.map(|name| format!("; did you mean `{name}`?")).unwrap_or_default();
                return Err(Failure::usage(format!("--at-most-nonzero: no column matches `{pattern}`{hint}")));
            }
        }
        Ok(columns)
    }
}

impl Solver for Arguments {
    fn options(&self) -> &SolveOptions {
        &self.solve
    }

    fn components() -> Vec<Component> {
        mip_solver::components()
    }

    fn solve(&self, job: &Job) -> Result<Answer, Failure> {
        let mut model = job.model(&self.model, &self.input)?;
        if self.relax {
            model.columns.iter_mut().for_each(|column| column.integer = false);
        }
        if model.sense == Sense::Maximize {
            job.rescale_progress(-1.0, 0.0);
        }
        let names: Vec<String> = model.columns.iter().map(|column| column.name.clone()).collect();
        let mut mip = Mip::new(&model);
        for cardinality in &self.at_most_nonzero {
            mip = mip.at_most_nonzero(cardinality.columns(&names)?, cardinality.limit);
        }
        let found = mip.solve(job.run())?;

        let support: Vec<usize> = (0..found.values.len()).filter(|&column| found.values[column] != 0.0).collect();
        let values: Vec<f64> = support.iter().map(|&column| found.values[column]).collect();
        let mut answer = Answer::new(found.status)
            .objective(found.objective)
            .bound(found.bound)
            .tolerance(FEASIBILITY_TOLERANCE)
            .line(meaning(&model, &found))
            .field("sense", if model.sense == Sense::Maximize { "maximize" } else { "minimize" });
        if found.objective.is_some() || !found.values.is_empty() {
            answer = answer.support(&support, names.len()).values(&values).names(Some(&names));
        }
        let vectors =
            [("duals", found.duals), ("reduced_costs", found.reduced_costs), ("farkas_ray", found.farkas_ray)];
        let present = vectors.into_iter().filter(|(_, vector)| !vector.is_empty());
        Ok(present.fold(answer, |answer, (key, vector)| answer.field(key, vector)))
    }
}

fn meaning(model: &LinearModel, found: &mip_solver::Answer) -> String {
    let (optimum, motion) = if model.sense == Sense::Maximize { ("maximum", "rises") } else { ("minimum", "falls") };
    match (found.status, found.objective.map(text::number)) {
        (Status::Optimal, Some(objective)) => format!("{optimum} {objective}"),
        (Status::Infeasible, _) => "no point satisfies all the constraints".to_owned(),
        (Status::Unbounded, _) => format!("there is no {optimum}: the objective {motion} without end from this point"),
        (_, Some(objective)) => format!("objective {objective}, not proven to be the {optimum}"),
        (_, None) => "no solution was found, and none was ruled out".to_owned(),
    }
}
