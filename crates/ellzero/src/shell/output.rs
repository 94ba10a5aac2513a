//! The files that a solving command writes: `--output` and `--plot`.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use formats::spreadsheet_text;
use problem_data::Matrix;
use serde_json::{Value, json};

use super::answer::Support;
use super::{Answer, Failure, console};

/// A path whose extension says what to write.
#[derive(Clone)]
pub(super) struct OutputFile {
    pub(super) path: PathBuf,
    format: Format,
}

#[derive(Clone, Copy)]
enum Format {
    Json,
    Csv,
    Matrix,
}

impl OutputFile {
    pub(super) fn parse(path: PathBuf) -> Result<Self, String> {
        let format = match extension(&path).as_str() {
            "json" => Format::Json,
            "csv" => Format::Csv,
            "mtx" | "npy" => Format::Matrix,
            _ => return Err("the extension must be .json, .csv, .mtx or .npy".to_owned()),
        };
        Ok(Self { path, format })
    }

    pub(super) fn write(&self, answer: &Answer, json: &Value) -> Result<(), Failure> {
        let path = &self.path;
        let written = match (self.format, &answer.table, &answer.matrix, &answer.support) {
            (Format::Json, ..) => formats::write_atomically(path, |output| writeln!(output, "{json:#}")),
            (Format::Csv, Some(rows), ..) => formats::write_atomically(path, |output| write_csv(rows, output)),
            (_, _, Some(matrix), _) => formats::write_matrix(path, matrix),
            (Format::Csv, _, _, Some(support)) => {
                formats::write_atomically(path, |output| write_csv(&support_table(support), output))
            }
            (_, _, _, Some(support)) => formats::write_matrix(path, &solution_vector(support)?),
            (_, _, None, None) => {
                console::warn(format_args!("there is no solution, so {} is not written", path.display()));
                Ok(())
            }
        };
        written.map_err(Failure::internal)
    }
}

pub(super) fn parse_plot_path(path: PathBuf) -> Result<PathBuf, String> {
    if extension(&path) == "svg" { Ok(path) } else { Err("the extension must be .svg".to_owned()) }
}

fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_ascii_lowercase()
}

/// Fails if an atomic write to `path` cannot succeed, so that no long run ends with nowhere to write.
pub(crate) fn check_writable(path: &Path) -> Result<(), Failure> {
    if path.is_dir() {
        return Err(Failure::unwritable(path, io::ErrorKind::IsADirectory.into()));
    }
    // A device or a pipe is written directly, and a link leads to the file that is replaced.
    if path.exists() && !path.is_file() {
        return Ok(());
    }
    let target = path.canonicalize().unwrap_or_else(|_| path.to_owned());
    let folder = target.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    tempfile::tempfile_in(folder).map(drop).map_err(|error| Failure::unwritable(path, error))
}

/// The whole vector. A support without values gives its indicator vector.
fn solution_vector(support: &Support) -> Result<Matrix, Failure> {
    let value = |position: usize| support.values.get(position).copied().unwrap_or(1.0);
    let mut vector = vec![0.0; support.length];
    for (position, &index) in support.indices.iter().enumerate() {
        vector[index] = value(position);
    }
    Matrix::from_column_major(support.length, 1, vector).map_err(|error| {
        Failure::internal(format!("the solution does not fit floating point; write JSON or CSV: {error}"))
    })
}

fn support_table(support: &Support) -> Vec<Vec<Value>> {
    let parts: [(&str, Vec<Value>); 4] = [
        (support.noun, support.indices.iter().map(|index| json!(index + 1)).collect()),
        ("name", support.names.iter().map(|name| json!(name)).collect()),
        ("value", support.values.iter().map(|value| json!(value)).collect()),
        ("exact_value", support.exact_values.iter().map(|fraction| json!(fraction)).collect()),
    ];
    let present = || parts.iter().filter(|(title, cells)| *title == support.noun || !cells.is_empty());
    let row = |position: usize| present().map(|(_, cells)| cells.get(position).cloned().unwrap_or_default()).collect();
    let header = present().map(|(title, _)| json!(title)).collect();
    std::iter::once(header).chain(support.order().into_iter().map(row)).collect()
}

fn write_csv(rows: &[Vec<Value>], output: &mut dyn Write) -> io::Result<()> {
    let exact_column = rows.first().and_then(|header| header.iter().position(|title| title == "exact_value"));
    let cell = |(column, value): (usize, &Value)| match value {
        Value::Null => String::new(),
        Value::String(fraction) if Some(column) == exact_column => fraction.clone(),
        Value::String(words) => spreadsheet_text(words).into_owned(),
        other => other.to_string(),
    };
    let mut table = csv::WriterBuilder::new().flexible(true).from_writer(output);
    for row in rows {
        table.write_record(row.iter().enumerate().map(cell))?;
    }
    table.flush()
}
