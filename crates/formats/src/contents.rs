//! What the readers return.

use problem_data::{LinearModel, Matrix};

use crate::DecimalMark;

/// A matrix with the names that its file gave it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct NamedMatrix {
    /// The entries.
    pub matrix: Matrix,
    /// One name for each column.
    pub column_names: Option<Vec<String>>,
    /// One name for each row.
    pub row_names: Option<Vec<String>>,
    /// What the reader assumed or skipped, for the user to see.
    pub notes: Vec<String>,
    /// The decimal mark that the file showed, which settles it for an accompanying vector.
    pub(crate) decimal: Option<DecimalMark>,
}

impl From<Matrix> for NamedMatrix {
    fn from(matrix: Matrix) -> Self {
        Self { matrix, column_names: None, row_names: None, notes: Vec::new(), decimal: None }
    }
}

impl NamedMatrix {
    pub(crate) fn transposed(self) -> Self {
        Self { matrix: self.matrix.transposed(), column_names: self.row_names, row_names: self.column_names, ..self }
    }
}

/// Named columns of equal length that may hold text or lack values.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Table {
    /// The columns, without that of the row names.
    pub columns: Vec<TableColumn>,
    /// One name for each row.
    pub row_names: Option<Vec<String>>,
    /// What the reader assumed or skipped, for the user to see.
    pub notes: Vec<String>,
}

impl Table {
    /// The number of rows, without the header.
    pub fn rows(&self) -> usize {
        self.columns.first().map_or(0, |column| match &column.cells {
            Cells::Numbers(cells) => cells.len(),
            Cells::Text(cells) => cells.len(),
        })
    }
}

impl From<NamedMatrix> for Table {
    fn from(named: NamedMatrix) -> Self {
        let NamedMatrix { matrix, column_names, row_names, notes, .. } = named;
        let column = |index: usize| {
            let mut cells = vec![Some(0.0); matrix.rows()];
            matrix.column(index).for_each(|(row, value)| cells[row] = Some(value));
            let name = column_names.as_ref().map_or_else(|| (index + 1).to_string(), |names| names[index].clone());
            TableColumn { name, cells: Cells::Numbers(cells) }
        };
        Self { columns: (0..matrix.columns()).map(column).collect(), row_names, notes }
    }
}

/// One column of a [`Table`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct TableColumn {
    /// The name in the header; without one, the column's number from 1.
    pub name: String,
    /// The values.
    pub cells: Cells,
}

/// The values of a column, with `None` where one is missing.
#[derive(Clone, Debug, PartialEq)]
pub enum Cells {
    /// Finite numbers.
    Numbers(Vec<Option<f64>>),
    /// Categories.
    Text(Vec<Option<String>>),
}

/// A linear model as read from a file.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ModelFile {
    /// The model.
    pub model: LinearModel,
    /// The conventions that the reader applied, for the user to see.
    pub notes: Vec<String>,
}
