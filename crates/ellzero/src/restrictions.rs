//! The options that restrict a solution, shared by `recover` and `regress`.

use std::path::Path;

use bnc_engine::nearest_name;
use formats::{Input, ReadOptions};
use problem_data::Restrictions;

use crate::shell::{Failure, Job};

/// Stands between a text column's name and its level in the name of an indicator.
pub(crate) const LEVEL_MARK: char = '=';

#[derive(clap::Args)]
#[command(next_help_heading = "Restrictions", about = None, long_about = None)]
pub(crate) struct RestrictionOptions {
    /// Require x >= 0
    #[arg(long)]
    nonnegative: bool,
    /// Lower bounds on x: one number for all columns, a list (0,-1,-inf), COLUMN=NUMBER pairs, or a file
    #[arg(long, value_name = "VALUES", allow_hyphen_values = true)]
    lower: Option<String>,
    /// Upper bounds on x, written like --lower
    #[arg(long, value_name = "VALUES", allow_hyphen_values = true)]
    upper: Option<String>,
    /// Select these columns, which count towards the size: numbers from 1, ranges or names (2,5-7,age)
    #[arg(long, value_name = "COLUMNS", value_delimiter = ',')]
    force_in: Vec<String>,
    /// Hold these columns at zero
    #[arg(long, value_name = "COLUMNS", value_delimiter = ',')]
    force_out: Vec<String>,
    /// What each column, or each group, adds to the size; written like --lower [default: 1]
    #[arg(long, value_name = "VALUES", allow_hyphen_values = true)]
    weights: Option<String>,
    /// A label for each column, as a list (1,1,2) or a file; columns with one label are selected together
    #[arg(long, value_name = "LABELS")]
    groups: Option<String>,
}

/// The columns that options refer to.
#[derive(Clone, Copy)]
pub(crate) struct Columns<'a> {
    pub(crate) count: usize,
    pub(crate) names: Option<&'a [String]>,
}

impl RestrictionOptions {
    /// Whether none of the options is given.
    pub(crate) fn is_empty(&self) -> bool {
        let values = [&self.lower, &self.upper, &self.weights, &self.groups];
        !self.nonnegative
            && self.force_in.is_empty()
            && self.force_out.is_empty()
            && values.iter().all(|each| each.is_none())
    }

    /// Reads the files that the options name, and checks the result against the columns.
    pub(crate) fn read(&self, job: &Job, count: usize, names: Option<&[String]>) -> Result<Restrictions, Failure> {
        let columns = Columns { count, names };
        self.read_apart(job, columns, columns)
    }

    /// The same where bounds hold for one vector, and the other options for the vector whose nonzeros are counted.
    pub(crate) fn read_apart(&self, job: &Job, bounded: Columns, columns: Columns) -> Result<Restrictions, Failure> {
        let count = columns.count;
        let mut restrictions = Restrictions::new()
            .nonnegative(self.nonnegative)
            .force_in(columns.find_all("--force-in", &self.force_in)?)
            .force_out(columns.find_all("--force-out", &self.force_out)?);
        if let Some(text) = &self.lower {
            restrictions = restrictions.lower(values(job, "--lower", text, bounded, f64::NEG_INFINITY)?);
        }
        if let Some(text) = &self.upper {
            restrictions = restrictions.upper(values(job, "--upper", text, bounded, f64::INFINITY)?);
        }
        if let Some(text) = &self.weights {
            if self.groups.is_some() && text.contains('=') {
                return Err(Failure::usage("with --groups, --weights takes a weight for every group or every column"));
            }
            restrictions = restrictions.weights(values(job, "--weights", text, columns, 1.0)?);
        }
        if let Some(text) = &self.groups {
            let is_list = text.contains(',') || text.parse::<f64>().is_ok();
            let labels = if is_list {
                text.split(',').map(|label| label.trim().to_owned()).collect()
            } else {
                words(job, text)?
            };
            let header = usize::from(!is_list && labels.len() == count + 1 && labels[0].parse::<f64>().is_err());
            restrictions = restrictions.groups(numbered(&labels[header..]));
        }
        if bounded.count == count {
            restrictions.resolve(count)?;
        }
        Ok(restrictions)
    }
}

impl Columns<'_> {
    pub(crate) fn find_all(self, option: &str, references: &[String]) -> Result<Vec<usize>, Failure> {
        let found: Result<Vec<_>, _> = references.iter().map(|reference| self.find(option, reference)).collect();
        Ok(found?.concat())
    }

    /// The columns meant by a name, the name of a text column, a number from 1 or a range; tried in that order.
    pub(crate) fn find(self, option: &str, reference: &str) -> Result<Vec<usize>, Failure> {
        let (reference, names) = (reference.trim(), self.names.unwrap_or_default());
        let matching = |test: &dyn Fn(&str) -> bool| (0..names.len()).filter(|&j| test(&names[j])).collect::<Vec<_>>();
        let named = matching(&|name| name == reference);
        if named.len() > 1 {
            return Err(Failure::usage(format!(
                "{option}: {} columns are named {reference:?}; use a number",
                named.len()
            )));
        }
        let indicators =
            matching(&|name| name.strip_prefix(reference).is_some_and(|rest| rest.starts_with(LEVEL_MARK)));
        if let Some(found) = [named, indicators].into_iter().find(|found| !found.is_empty()) {
            return Ok(found);
        }
        let (first, last) = reference.split_once('-').unwrap_or((reference, reference));
        let problem = match (first.parse::<usize>(), last.parse::<usize>()) {
            (Ok(first), Ok(last)) if 1 <= first && first <= last && last <= self.count => {
                return Ok((first - 1..last).collect());
            }
            (Ok(_), Ok(_)) => format!("the columns are numbered 1 to {}", self.count),
            _ if names.is_empty() => "the columns have no names; give numbers from 1".to_owned(),
            _ => match nearest_name(reference, names.iter().map(String::as_str)) {
                Some(name) => format!("did you mean {name:?}?"),
                None => "no name is like it".to_owned(),
            },
        };
        Err(Failure::usage(format!("{option}: there is no column {reference:?}: {problem}")))
    }
}

/// A list of numbers, `COLUMN=NUMBER` pairs with `default` for the other columns, or a file of numbers.
fn values(job: &Job, option: &str, text: &str, columns: Columns, default: f64) -> Result<Vec<f64>, Failure> {
    let number = |word: &str| {
        let value = word.trim().parse::<f64>().ok().filter(|value| !value.is_nan());
        value.ok_or_else(|| Failure::usage(format!("{option}: {word:?} is not a number")))
    };
    let ends_in_number = |item: &str| item.rsplit('=').next().is_some_and(|word| word.trim().parse::<f64>().is_ok());
    if !text.split(',').any(ends_in_number) {
        let words = words(job, text)?;
        let header = usize::from(words.len() > 1 && words[0].parse::<f64>().is_err());
        return words[header..].iter().map(|word| number(word)).collect();
    }
    if !text.contains('=') {
        return text.split(',').map(number).collect();
    }
    let mut values = vec![default; columns.count];
    for pair in text.split(',') {
        let lacking = || Failure::usage(format!("{option}: {pair:?} is not of the form COLUMN=NUMBER"));
        let (reference, value) = pair.rsplit_once('=').ok_or_else(lacking)?;
        let value = number(value)?;
        columns.find(option, reference)?.into_iter().for_each(|j| values[j] = value);
    }
    Ok(values)
}

/// The entries of a vector in any format, or else of plain text, which may hold labels and `inf`.
fn words(job: &Job, path: &str) -> Result<Vec<String>, Failure> {
    job.read(Path::new(path), |input: &Input| match input.read_vector(&ReadOptions::default()) {
        Ok(read) => Ok(read.matrix.to_dense().iter().map(f64::to_string).collect()),
        Err(error) => {
            let text = std::str::from_utf8(input.bytes()?).map_err(|_| error)?.trim_start_matches('\u{feff}').trim();
            // One entry to a line may hold blanks; a single line is cut at them too.
            let is_one_line = !text.contains('\n');
            let entries = text.split(|mark: char| "\n,;\t".contains(mark) || (is_one_line && mark == ' '));
            Ok(entries.map(|word| word.trim().to_owned()).filter(|word| !word.is_empty()).collect())
        }
    })
}

/// Numbers the groups: ascending if the labels are numbers, and otherwise in order of appearance.
fn numbered(labels: &[String]) -> Vec<usize> {
    if let Ok(values) = labels.iter().map(|label| label.parse::<f64>()).collect::<Result<Vec<_>, _>>() {
        let mut sorted = values.clone();
        sorted.sort_by(f64::total_cmp);
        return values.iter().map(|value| sorted.partition_point(|other| other < value)).collect();
    }
    let mut first = std::collections::HashMap::new();
    labels.iter().enumerate().map(|(j, label)| *first.entry(label).or_insert(j)).collect()
}
