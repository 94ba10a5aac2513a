//! The options that say how to read an ambiguous file.

use clap::builder::{BoolishValueParser, TypedValueParser};
use formats::{DecimalMark, Delimiter, Format, ReadOptions};

/// Each is needed only where the file leaves it open, and the error message then names it.
#[derive(Clone, Default, clap::Args)]
#[command(next_help_heading = "Input", about = None, long_about = None)]
pub(crate) struct InputOptions {
    /// Swap the rows and columns of the matrix
    #[arg(long)]
    transpose: bool,
    /// The format of the matrix or model [default: told from its content]
    #[arg(long, value_name = "NAME")]
    format: Option<Format>,
    /// What separates cells in a text file: comma, semicolon, tab, space or pipe
    #[arg(long, value_name = "NAME")]
    delimiter: Option<Delimiter>,
    /// The decimal mark of a text file: point or comma
    #[arg(long, value_name = "MARK")]
    decimal: Option<DecimalMark>,
    /// Whether a table's first row holds column names
    #[arg(long, value_name = "yes|no", value_parser = yes_or_no(), hide_possible_values = true)]
    header: Option<bool>,
    /// Whether a table's first column holds row names
    #[arg(long, value_name = "yes|no", value_parser = yes_or_no(), hide_possible_values = true)]
    row_names: Option<bool>,
    /// How many lines to skip at the top of a table
    #[arg(long, value_name = "N")]
    skip_lines: Option<usize>,
    /// The encoding of a text file, such as utf-8, utf-16le or windows-1252
    #[arg(long, value_name = "LABEL")]
    encoding: Option<String>,
}

fn yes_or_no() -> impl TypedValueParser<Value = bool> {
    BoolishValueParser::new()
}

impl InputOptions {
    pub(crate) fn read_options(&self) -> ReadOptions {
        let mut options = ReadOptions::default();
        options.transpose = self.transpose;
        options.format = self.format;
        options.delimiter = self.delimiter;
        options.decimal = self.decimal;
        options.header = self.header;
        options.row_names = self.row_names;
        options.skip_lines = self.skip_lines;
        options.encoding = self.encoding.clone();
        options
    }
}
