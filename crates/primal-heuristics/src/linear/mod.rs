//! Heuristics that need nothing but the model's rows and the LP's point.

mod diving;
mod rounding;
#[cfg(test)]
mod tests;

use bnc_engine::Model;

pub use diving::{DIVING, Diving};
pub use rounding::{ROUNDING, Rounding};

/// A variable's column of the model.
#[derive(Clone, Debug, Default)]
struct Column {
    entries: Vec<(usize, f64)>,
    /// The rows that a smaller value may violate, and those that a larger one may.
    down_locks: u32,
    up_locks: u32,
}

fn columns_of(model: &Model) -> Vec<Column> {
    let mut columns = vec![Column::default(); model.variables().len()];
    for (index, row) in model.rows().iter().enumerate() {
        for &(variable, coefficient) in row.entries() {
            let (below, above) =
                if coefficient > 0.0 { (row.lower(), row.upper()) } else { (row.upper(), row.lower()) };
            columns[variable].entries.push((index, coefficient));
            columns[variable].down_locks += u32::from(below.is_finite());
            columns[variable].up_locks += u32::from(above.is_finite());
        }
    }
    columns
}
