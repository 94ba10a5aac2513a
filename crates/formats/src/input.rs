//! A file's bytes, and the ways to read them.

use std::borrow::Cow;
use std::io;
use std::path::{Path, PathBuf};

use crate::compression::{Wrapping, inflate};
use crate::error::{Fault, Parsed, excerpt};
use crate::source::Source;
use crate::{Error, Format, ModelFile, NamedMatrix, ReadOptions, Table};
use crate::{alist, binary, delimited, detection, limits, matrix_market, model, quasi_cyclic, text};

/// The bytes of a file, with its name and the variable or worksheet chosen in it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Input {
    name: String,
    source: Source,
    variable: Option<String>,
}

/// A file decoded as far as matrices and tables share the way.
pub(crate) enum Decoded<'a> {
    Matrix(problem_data::Matrix),
    Delimited(Cow<'a, str>),
    /// A worksheet, as comma-separated text with a line for each row.
    Worksheet(String),
}

impl Input {
    /// Opens `FILE`, or standard input for `-`. `FILE:NAME` chooses a variable or a worksheet, unless
    /// a file has that whole name. A large file is read only when its content is asked for.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        let (path, variable) = split_variable(path.as_ref());
        let is_standard_input = path == Path::new("-");
        let name = if is_standard_input { "standard input".into() } else { path.display().to_string() };
        let source = if is_standard_input { Source::standard_input() } else { Source::file(&path) };
        Ok(Self { source: source.map_err(|error| unreadable(&name, &error))?, name, variable })
    }

    /// Takes bytes from elsewhere. The name appears in messages, and its extension breaks ties
    /// between formats.
    pub fn from_bytes(name: impl Into<String>, bytes: impl Into<Vec<u8>>) -> Self {
        Self { name: name.into(), source: Source::Loaded(bytes.into()), variable: None }
    }

    /// Chooses a variable of a `.mat` or `.npz` file, or a worksheet.
    pub fn with_variable(self, variable: Option<String>) -> Self {
        Self { variable, ..self }
    }

    /// The file's name, without the variable.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The bytes as stored, compressed or not. Every later reading is of these bytes, whatever becomes of the file.
    pub fn bytes(&self) -> Result<&[u8], Error> {
        self.source.bytes().map_err(|error| unreadable(&self.name, &error))
    }

    /// The chosen variable or worksheet.
    pub fn variable(&self) -> Option<&str> {
        self.variable.as_deref()
    }

    /// Reads a matrix in any format.
    pub fn read_matrix(&self, options: &ReadOptions) -> Result<NamedMatrix, Error> {
        let mut notes = Vec::new();
        let named = self.with_decoded(options, &mut notes, |decoded| match decoded {
            Decoded::Matrix(matrix) => Ok(matrix.into()),
            Decoded::Worksheet(text) => {
                let named = delimited::read_matrix(&text, &delimited::worksheet_options(options))?;
                Ok(NamedMatrix { decimal: None, ..named })
            }
            Decoded::Delimited(text) => {
                delimited::read_matrix(&text, options).map_err(|fault| unless_model(&text, fault))
            }
        })?;
        let named = NamedMatrix { notes: self.labelled(notes, named.notes), ..named };
        Ok(if options.transpose { named.transposed() } else { named })
    }

    /// Reads a table, whose columns may hold text or lack values. Formats without names give columns
    /// named `1`, `2` and so on.
    pub fn read_table(&self, options: &ReadOptions) -> Result<Table, Error> {
        let from_matrix = |named: NamedMatrix| {
            limits::check_implied_entries(named.matrix.nonzeros().abs_diff(cell_count(&named)) as u128)?;
            Ok(Table::from(named))
        };
        if options.transpose {
            return from_matrix(self.read_matrix(options)?).map_err(|fault: Fault| fault.in_file(self.label()));
        }
        let mut notes = Vec::new();
        let table = self.with_decoded(options, &mut notes, |decoded| match decoded {
            Decoded::Matrix(matrix) => from_matrix(matrix.into()),
            Decoded::Worksheet(text) => delimited::read_table(&text, &delimited::worksheet_options(options)),
            Decoded::Delimited(text) => {
                delimited::read_table(&text, options).map_err(|fault| unless_model(&text, fault))
            }
        })?;
        Ok(Table { notes: self.labelled(notes, table.notes), ..table })
    }

    /// Reads a linear model from MPS or CPLEX LP.
    pub fn read_model(&self, options: &ReadOptions) -> Result<ModelFile, Error> {
        let mut notes = Vec::new();
        let file = self.with_bytes(|bytes| {
            let no_model =
                || Fault::new("this is not a linear model: MPS begins with NAME, LP with Minimize or Maximize");
            if detection::binary_format(bytes)?.is_some() {
                return Err(no_model());
            }
            self.refuse_variable()?;
            let text = text::decode(bytes, options.encoding.as_deref(), &mut notes)?;
            match options.format.or_else(|| detection::model_format(&text)).or(Format::from_path(&self.name)) {
                Some(Format::Mps) => model::read_mps(&text),
                Some(Format::Lp) => model::read_lp(&text),
                _ => Err(no_model()),
            }
        })?;
        Ok(ModelFile { notes: self.labelled(notes, file.notes), ..file })
    }

    /// Reads text for another parser, such as that of TOML. It is UTF-8, UTF-16 or UTF-32, with any
    /// line ends; a legacy code page is refused, as no option could name it.
    pub fn read_text(&self) -> Result<String, Error> {
        self.with_bytes(|bytes| {
            self.refuse_variable()?;
            let mut guesses = Vec::new();
            let text = text::decode(bytes, None, &mut guesses)?;
            if guesses.is_empty() {
                return Ok(text.into_owned());
            }
            let valid = bytes.utf8_chunks().next().map_or("", |chunk| chunk.valid());
            Err(Fault::at(valid.matches('\n').count() + 1, "the text is not UTF-8; save the file as UTF-8"))
        })
    }

    /// The name with the variable, for messages.
    pub(crate) fn label(&self) -> String {
        self.variable.as_ref().map_or_else(|| self.name.clone(), |variable| format!("{}:{variable}", self.name))
    }

    fn labelled(&self, first: Vec<String>, second: Vec<String>) -> Vec<String> {
        first.into_iter().chain(second).map(|note| format!("{}: {note}", self.label())).collect()
    }

    /// Runs a reader on the decoded file, and names the file in its error.
    fn with_decoded<T>(
        &self,
        options: &ReadOptions,
        notes: &mut Vec<String>,
        read: impl FnOnce(Decoded) -> Parsed<T>,
    ) -> Result<T, Error> {
        if let Some(matrix) = self.stream(options, notes) {
            return read(Decoded::Matrix(matrix)).map_err(|fault| fault.in_file(self.label()));
        }
        let stored_bytes = self.bytes()?.len();
        self.with_bytes(|bytes| read(self.decode(bytes, stored_bytes, options, notes)?))
    }

    /// The matrix of a large and plain Matrix Market file, whose text is then never held whole.
    fn stream(&self, options: &ReadOptions, notes: &mut Vec<String>) -> Option<problem_data::Matrix> {
        let may_be_plain = matches!(options.format, None | Some(Format::MatrixMarket)) && options.encoding.is_none();
        let (file, length) = self.source.unloaded().filter(|_| may_be_plain && self.variable.is_none())?;
        matrix_market::stream(file, length as usize, matrix_market::CHUNK_BYTES, notes)
    }

    /// Runs a reader on the uncompressed bytes, and names the file in its error.
    fn with_bytes<T>(&self, read: impl FnOnce(&[u8]) -> Parsed<T>) -> Result<T, Error> {
        let result = match self.bytes()? {
            stored @ [0x1f, 0x8b, ..] => inflate(stored, Wrapping::Gzip).and_then(|bytes| read(&bytes)),
            stored => read(stored),
        };
        result.map_err(|fault| fault.in_file(self.label()))
    }

    fn refuse_variable(&self) -> Parsed<()> {
        self.variable().map_or(Ok(()), |name| {
            Err(Fault::new(format!(
                "{} cannot be chosen: only .mat, .npz and .xlsx files have named parts",
                excerpt(name)
            )))
        })
    }

    fn decode<'a>(
        &self,
        bytes: &'a [u8],
        stored_bytes: usize,
        options: &ReadOptions,
        notes: &mut Vec<String>,
    ) -> Parsed<Decoded<'a>> {
        if let Some(format) = detection::binary_format(bytes)? {
            if format == Format::Npy {
                self.refuse_variable()?;
            }
            return binary::read(bytes, stored_bytes, self.variable(), format, options, notes);
        }
        let extension = Format::from_path(&self.name);
        let text = text::decode(bytes, options.encoding.as_deref(), notes).map_err(|fault| match extension {
            Some(Format::Matlab) if bytes.contains(&0) => {
                Fault::new("this is a MATLAB v4 or a damaged file; resave with save('A.mat', 'A', '-v7')")
            }
            _ => fault,
        })?;
        self.refuse_variable()?;
        let matrix = match options.format.map_or_else(|| detection::matrix_format(&text, extension), Ok)? {
            Format::MatrixMarket => matrix_market::read(&text, notes)?,
            Format::Alist => alist::read(&text)?,
            Format::QuasiCyclic => quasi_cyclic::read(&text, notes)?,
            Format::Csv | Format::Tsv => return Ok(Decoded::Delimited(text)),
            Format::Mps | Format::Lp => {
                return Err(Fault::new("--format names a linear model, but a matrix is needed"));
            }
            _ => return Err(Fault::new("--format names a binary format, but the file is text")),
        };
        Ok(Decoded::Matrix(matrix))
    }
}

fn unreadable(name: &str, error: &io::Error) -> Error {
    Fault::new(format!("cannot be read: {error}")).in_file(name.to_owned())
}

fn cell_count(named: &NamedMatrix) -> usize {
    let is_stored = named.matrix.as_dense().is_some();
    if is_stored { named.matrix.nonzeros() } else { named.matrix.rows().saturating_mul(named.matrix.columns()) }
}

/// Replaces the complaint about a table if the text is really a linear model.
fn unless_model(text: &str, fault: Fault) -> Fault {
    let is_model = match detection::model_format(text) {
        Some(Format::Mps) => model::read_mps(text).is_ok(),
        Some(_) => model::read_lp(text).is_ok(),
        None => false,
    };
    if is_model { Fault::new("this is a linear model, but a matrix is needed") } else { fault }
}

fn split_variable(path: &Path) -> (PathBuf, Option<String>) {
    let parts = path.to_str().filter(|_| !path.exists()).and_then(|text| text.rsplit_once(':'));
    match parts {
        // One letter before the colon is a drive, and a slash after it continues a path.
        Some((file, variable)) if (file.len() > 1 || Path::new(file).exists() || file == "-") && is_name(variable) => {
            (file.into(), Some(variable.into()))
        }
        _ => (path.into(), None),
    }
}

fn is_name(text: &str) -> bool {
    !text.is_empty() && !text.contains(['/', '\\'])
}
