//! Vectors, and a matrix together with its right-hand side.

use crate::error::Fault;
use crate::{Error, Input, NamedMatrix, ReadOptions};

impl Input {
    /// Reads a row or a column, and returns it as a column. `transpose` and `format` are ignored, so
    /// that one set of options serves a matrix and its vectors.
    pub fn read_vector(&self, options: &ReadOptions) -> Result<NamedMatrix, Error> {
        let named = self.read_matrix(&ReadOptions { transpose: false, format: None, ..options.clone() })?;
        match (named.matrix.rows(), named.matrix.columns()) {
            (_, 1) => Ok(named),
            (1, _) => Ok(named.transposed()),
            (rows, columns) => {
                let hint = match columns {
                    2 => {
                        "; pass --row-names yes if the first column numbers the rows, \
                          or --decimal comma if the commas are decimal marks"
                    }
                    _ => "",
                };
                let cause = format!("a row or a column is needed, but this is a {rows} x {columns} matrix{hint}");
                Err(Fault::new(cause).in_file(self.label()))
            }
        }
    }
}

/// Reads `A` and `b` of a system `Ax = b`, and checks that their sizes agree.
///
/// `transpose` and `format` apply to `A` only. The other options apply to `b` too, unless it has the
/// right length only without them. A decimal mark that `A` shows also settles that of `b`.
pub fn read_system(a: &Input, b: &Input, options: &ReadOptions) -> Result<(NamedMatrix, NamedMatrix), Error> {
    let matrix = a.read_matrix(options)?;
    let (rows, columns) = (matrix.matrix.rows(), matrix.matrix.columns());
    let fits = |vector: &NamedMatrix| vector.matrix.rows() == rows;
    let vector = match b.read_vector(options) {
        Ok(vector) if fits(&vector) => vector,
        first => {
            let like_matrix = ReadOptions { decimal: options.decimal.or(matrix.decimal), ..options.clone() };
            let unforced =
                ReadOptions { decimal: like_matrix.decimal, encoding: options.encoding.clone(), ..Default::default() };
            let others = [like_matrix, unforced];
            let mut readings = others.iter().filter(|&other| other != options).flat_map(|other| b.read_vector(other));
            match first {
                Ok(vector) => readings.find(fits).unwrap_or(vector),
                Err(error) => readings.next().ok_or(error)?,
            }
        }
    };
    let length = vector.matrix.rows();
    if length == rows {
        return Ok((matrix, vector));
    }
    let hint = if length == columns && options.transpose {
        "; they fit without --transpose"
    } else if length == columns {
        "; they fit with --transpose"
    } else if length.abs_diff(rows) == 1 {
        "; if a first line is mistaken for a header or for data, pass --header yes or --header no"
    } else {
        ""
    };
    let cause =
        format!("the vector has {length} entries, but {} has {rows} rows and {columns} columns{hint}", a.label());
    Err(Fault::new(cause).in_file(b.label()))
}
