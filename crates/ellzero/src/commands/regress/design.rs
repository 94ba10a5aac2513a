//! From a table to the matrix and response of a regression.

use std::collections::BTreeSet;

use formats::{Cells, NamedMatrix, Table, TableColumn};
use problem_data::Matrix;

use crate::restrictions::{Columns, LEVEL_MARK};
use crate::shell::{Failure, text};

/// The most entries that the indicators of one text column may have.
const MOST_INDICATOR_ENTRIES: usize = 1 << 26;

#[derive(clap::Args)]
#[command(next_help_heading = "Table", about = None, long_about = None)]
pub(super) struct TableOptions {
    /// The table's column to predict, by name or number; all others are predictors
    #[arg(long, value_name = "NAME")]
    pub(super) target: Option<String>,
    /// Leave these columns of the table out altogether
    #[arg(long, value_name = "COLUMNS", value_delimiter = ',', conflicts_with = "response")]
    ignore: Vec<String>,
    /// Drop the rows that lack a value, rather than refuse the table
    #[arg(long, conflicts_with = "response")]
    drop_missing: bool,
    /// Select the indicators of each text column together, and count them as one
    #[arg(long, conflicts_with_all = ["response", "groups"])]
    pub(super) group_indicators: bool,
}

/// The data of a regression.
pub(super) struct Design {
    pub(super) matrix: Matrix,
    pub(super) response: Matrix,
    pub(super) names: Option<Vec<String>>,
    /// For each predictor, the table's column that it comes from.
    pub(super) sources: Vec<usize>,
    pub(super) dropped_rows: usize,
    pub(super) warnings: Vec<String>,
}

impl Design {
    pub(super) fn of_system(matrix: NamedMatrix, response: NamedMatrix) -> Self {
        let (names, matrix, response) = (matrix.column_names, matrix.matrix, response.matrix);
        Self { matrix, response, names, sources: Vec::new(), dropped_rows: 0, warnings: Vec::new() }
    }

    /// A text column gives an indicator for each of its levels. With an intercept, which stands for the
    /// first level in sorted order, that one is left out.
    pub(super) fn of_table(
        table: &Table,
        target: &str,
        options: &TableOptions,
        intercept: bool,
    ) -> Result<Self, Failure> {
        let headers: Vec<String> = table.columns.iter().map(|column| column.name.clone()).collect();
        let columns = Columns { count: headers.len(), names: Some(&headers) };
        let [target] = columns.find("--target", target)?[..] else {
            return Err(Failure::usage("--target must name one column"));
        };
        let ignored = columns.find_all("--ignore", &options.ignore).map_err(|failure| match table.row_names {
            Some(_) => Failure::usage(format!("{failure}\nthe first column names the rows, and is left out already")),
            None => failure,
        })?;
        let predictors: Vec<usize> = (0..headers.len()).filter(|j| *j != target && !ignored.contains(j)).collect();
        let used: Vec<&TableColumn> = predictors.iter().chain([&target]).map(|&j| &table.columns[j]).collect();
        let rows = complete_rows(&used, table.rows(), options.drop_missing)?;
        let response = match &table.columns[target].cells {
            Cells::Numbers(cells) => rows.iter().filter_map(|&row| cells[row]).collect(),
            Cells::Text(cells) => {
                let word = cells.iter().flatten().find(|cell| cell.parse::<f64>().is_err()).map_or("", String::as_str);
                return Err(Failure::usage(format!(
                    "the target {:?} must hold numbers, but it holds {word:?}",
                    headers[target]
                )));
            }
        };
        let (mut entries, mut names, mut sources, mut warnings) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        for source in predictors {
            let TableColumn { name, cells, .. } = &table.columns[source];
            match cells {
                Cells::Numbers(cells) => {
                    entries.extend(rows.iter().filter_map(|&row| cells[row]));
                    names.push(name.clone());
                }
                Cells::Text(cells) => {
                    let cells: Vec<&str> = rows.iter().filter_map(|&row| cells[row].as_deref()).collect();
                    for level in levels(name, &cells, &mut warnings)?.into_iter().skip(usize::from(intercept)) {
                        entries.extend(cells.iter().map(|&cell| f64::from(cell == level)));
                        names.push(format!("{name}{LEVEL_MARK}{level}"));
                    }
                }
            }
            sources.resize(names.len(), source);
        }
        if names.is_empty() {
            return Err(Failure::usage("the table has no predictor besides the target"));
        }
        let dropped_rows = table.rows() - rows.len();
        if dropped_rows > 0 {
            warnings.push(format!("dropped {dropped_rows} of {} for missing values", text::count(table.rows(), "row")));
        }
        Ok(Self {
            matrix: Matrix::from_column_major(rows.len(), names.len(), entries)?,
            response: Matrix::from_column_major(rows.len(), 1, response)?,
            names: Some(names),
            sources,
            dropped_rows,
            warnings,
        })
    }
}

fn is_missing(column: &TableColumn, row: usize) -> bool {
    match &column.cells {
        Cells::Numbers(cells) => cells[row].is_none(),
        Cells::Text(cells) => cells[row].is_none(),
    }
}

/// The rows with a value in every used column. Fails if there are others, unless they may be dropped.
fn complete_rows(used: &[&TableColumn], count: usize, may_drop: bool) -> Result<Vec<usize>, Failure> {
    let lacking = |row: usize| used.iter().find(|column| is_missing(column, row));
    let rows: Vec<usize> = (0..count).filter(|&row| lacking(row).is_none()).collect();
    let first = (0..count).find_map(|row| Some((row + 1, &lacking(row)?.name)));
    match first {
        Some((row, name)) if rows.is_empty() => Err(Failure::usage(format!(
            "every row has a missing value, such as {name:?} in data row {row}; --ignore leaves a column out"
        ))),
        Some((row, name)) if !may_drop => Err(Failure::usage(format!(
            "values are missing in {} of {}, first {name:?} in data row {row}; --drop-missing drops such rows",
            count - rows.len(),
            text::count(count, "row"),
        ))),
        _ => Ok(rows),
    }
}

/// The sorted levels of a text column, with a warning if it does not look like a category.
fn levels<'a>(name: &str, cells: &[&'a str], warnings: &mut Vec<String>) -> Result<BTreeSet<&'a str>, Failure> {
    let levels: BTreeSet<&str> = cells.iter().copied().collect();
    let count = levels.len();
    if count.saturating_mul(cells.len()) > MOST_INDICATOR_ENTRIES {
        return Err(Failure::usage(format!(
            "the text column {name:?} has {count} levels, too many; --ignore leaves it out"
        )));
    }
    let words: Vec<&&str> = cells.iter().filter(|cell| cell.parse::<f64>().is_err()).collect();
    if let Some(word) = words.first().filter(|_| 2 * words.len() < cells.len()) {
        warnings.push(format!("the column {name:?} is mostly numbers, but {word:?} makes it text with {count} levels"));
    } else if count > 10 && 2 * count > cells.len() {
        warnings.push(format!(
            "the text column {name:?} has {count} levels in {} rows; --ignore leaves it out",
            cells.len()
        ));
    }
    Ok(levels)
}
