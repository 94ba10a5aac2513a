//! Readers and writers for matrices, tables and linear models.
//!
//! An [`Input`] is read as Matrix Market, alist, a shift table, delimited text, NumPy, MATLAB, Excel,
//! MPS or CPLEX LP, plain or gzipped. The content decides the format. Where it could mean two things,
//! the [`Error`] names the cause and the field of [`ReadOptions`] that settles it; what the reader
//! assumed or skipped comes back as notes.
//!
//! ```
//! use formats::{Input, ReadOptions};
//!
//! let input = Input::from_bytes("A.csv", "iron;zinc\n0,5;1/3\n2;-1\n");
//! let read = input.read_matrix(&ReadOptions::default())?;
//! assert_eq!(read.column_names.unwrap(), ["iron", "zinc"]);
//! assert_eq!(read.matrix.to_dense(), [0.5, 2.0, 1.0 / 3.0, -1.0]);
//! # Ok::<(), formats::Error>(())
//! ```

mod alist;
mod binary;
mod compression;
mod contents;
mod delimited;
mod detection;
mod error;
mod input;
mod limits;
mod matrix_market;
mod model;
mod options;
mod quasi_cyclic;
mod source;
mod system;
mod text;
mod writing;

pub use contents::{Cells, ModelFile, NamedMatrix, Table, TableColumn};
pub use error::Error;
pub use input::Input;
pub use options::{DecimalMark, Delimiter, Format, ReadOptions};
pub use system::read_system;
pub use writing::{encode_matrix, spreadsheet_text, write_atomically, write_matrix};
