//! What the reader is told rather than left to detect.

use std::path::Path;
use std::str::FromStr;

/// Settles what a file leaves open. The default detects everything from the content.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct ReadOptions {
    /// Transposes a matrix after reading it (`--transpose`).
    pub transpose: bool,
    /// The format of a text file (`--format`).
    pub format: Option<Format>,
    /// What separates the cells of delimited text (`--delimiter`).
    pub delimiter: Option<Delimiter>,
    /// The decimal mark of delimited text (`--decimal`).
    pub decimal: Option<DecimalMark>,
    /// Whether the first row holds column names (`--header`).
    pub header: Option<bool>,
    /// Whether the first column holds row names (`--row-names`).
    pub row_names: Option<bool>,
    /// How many lines above a table to ignore (`--skip-lines`).
    pub skip_lines: Option<usize>,
    /// The encoding of text without a byte-order mark, such as `windows-1251` (`--encoding`).
    pub encoding: Option<String>,
}

/// A file format.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// Matrix Market, `mtx`.
    MatrixMarket,
    /// MacKay's lists of the ones in a binary matrix, `alist`.
    Alist,
    /// The shift table of a quasi-cyclic code, `qc`.
    QuasiCyclic,
    /// Delimited text, `csv`; written with commas.
    Csv,
    /// Delimited text, `tsv`; written with tabs.
    Tsv,
    /// A NumPy array, `npy`.
    Npy,
    /// An archive of NumPy arrays or a SciPy sparse matrix, `npz`.
    Npz,
    /// MATLAB version 5 to 7, `mat`.
    Matlab,
    /// An Excel workbook, `xlsx`.
    Xlsx,
    /// A linear model in fixed or free MPS, `mps`.
    Mps,
    /// A linear model in CPLEX LP, `lp`.
    Lp,
}

const FORMATS: &[(&str, Format)] = &[
    ("mtx", Format::MatrixMarket),
    ("alist", Format::Alist),
    ("qc", Format::QuasiCyclic),
    ("csv", Format::Csv),
    ("tsv", Format::Tsv),
    ("npy", Format::Npy),
    ("npz", Format::Npz),
    ("mat", Format::Matlab),
    ("xlsx", Format::Xlsx),
    ("mps", Format::Mps),
    ("lp", Format::Lp),
];

impl Format {
    /// The format that a file's extension suggests, in any letter case and before any `.gz`.
    pub fn from_path(path: impl AsRef<Path>) -> Option<Self> {
        let name = path.as_ref().file_name()?.to_string_lossy().to_lowercase();
        name.strip_suffix(".gz").unwrap_or(&name).rsplit_once('.')?.1.parse().ok()
    }
}

/// What separates the cells of a line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Delimiter {
    /// `,`
    Comma,
    /// `;`
    Semicolon,
    /// One tab.
    Tab,
    /// Any run of spaces and tabs.
    Space,
    /// `|`
    Pipe,
}

/// What separates the whole part of a number from its fraction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DecimalMark {
    /// `1,234.5`
    Point,
    /// `1.234,5`
    Comma,
}

fn choose<T: Copy>(name: &str, choices: &[(&str, T)]) -> Result<T, String> {
    let found = choices.iter().find(|(known, _)| known.eq_ignore_ascii_case(name));
    found.map(|&(_, choice)| choice).ok_or_else(|| {
        let names: Vec<_> = choices.iter().map(|&(known, _)| known).collect();
        format!("expected one of {}", names.join(", "))
    })
}

impl FromStr for Format {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        choose(name, FORMATS)
    }
}

impl FromStr for Delimiter {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        use Delimiter::{Comma, Pipe, Semicolon, Space, Tab};
        match name {
            "," => Ok(Comma),
            ";" => Ok(Semicolon),
            "\t" | "\\t" => Ok(Tab),
            " " => Ok(Space),
            "|" => Ok(Pipe),
            _ => choose(
                name,
                &[("comma", Comma), ("semicolon", Semicolon), ("tab", Tab), ("space", Space), ("pipe", Pipe)],
            ),
        }
    }
}

impl FromStr for DecimalMark {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        match name {
            "." => Ok(Self::Point),
            "," => Ok(Self::Comma),
            _ => choose(name, &[("point", Self::Point), ("comma", Self::Comma)]),
        }
    }
}
