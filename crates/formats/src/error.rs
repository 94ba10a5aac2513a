//! Why a file is refused.

use std::fmt;

/// A file that cannot be read or written. The message names the file, the line where there is one,
/// the cause, and the command-line option that settles an ambiguity.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    file: String,
    fault: Fault,
}

impl Error {
    /// The file's name.
    pub fn file(&self) -> &str {
        &self.file
    }

    /// The line of a text file or the row of a worksheet, from 1.
    pub fn line(&self) -> Option<usize> {
        self.fault.line
    }

    /// What is wrong, without the file and line.
    pub fn cause(&self) -> &str {
        &self.fault.cause
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.fault.line {
            Some(line) => write!(formatter, "{}, line {line}: {}", self.file, self.fault.cause),
            None => write!(formatter, "{}: {}", self.file, self.fault.cause),
        }
    }
}

impl std::error::Error for Error {}

/// An error as a parser sees it, without the file's name.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Fault {
    pub(crate) line: Option<usize>,
    pub(crate) cause: String,
}

pub(crate) type Parsed<T> = Result<T, Fault>;

impl Fault {
    pub(crate) fn new(cause: impl Into<String>) -> Self {
        Self { line: None, cause: cause.into() }
    }

    pub(crate) fn at(line: usize, cause: impl Into<String>) -> Self {
        Self { line: Some(line), cause: cause.into() }
    }

    pub(crate) fn complex() -> Self {
        Self::new("the entries are complex; only real matrices are supported")
    }

    pub(crate) fn in_file(self, file: impl fmt::Display) -> Error {
        Error { file: file.to_string(), fault: self }
    }
}

impl From<problem_data::Error> for Fault {
    fn from(error: problem_data::Error) -> Self {
        Self::new(error.to_string())
    }
}

/// Text from a file, quoted for a message: short, and without control characters.
pub(crate) fn excerpt(text: &str) -> String {
    const LENGTH: usize = 40;
    let shown: String = text.chars().take(LENGTH).map(|c| if c.is_control() { ' ' } else { c }).collect();
    let ellipsis = if text.chars().nth(LENGTH).is_some() { "..." } else { "" };
    format!("\"{shown}{ellipsis}\"")
}
