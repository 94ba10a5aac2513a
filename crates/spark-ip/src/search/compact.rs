//! The compact model: Ax = 0, −y + 2z ≤ x ≤ y, Σz = 1, with z binary.
//!
//! Any circuit has a null vector whose largest entry is +1, so no big-M is needed. The rows only tighten the
//! relaxation: the constraint handler still decides on y alone, and the LP's tolerances cannot admit a false circuit.

use bnc_engine::{Model, Row};
use matroid::{Echelon, Float, Stop, Stopped, Vectors};

use crate::values::{largest_entry, scaled_vector};

/// A generous bound on the rounding error in one entry of an equilibrated column.
const ENTRY_ERROR: f64 = 1e-12;

/// Adds x and z to a model that has y. `tolerance` is the residual up to which columns count as dependent.
pub(super) fn extend(model: &mut Model, vectors: &Vectors<Float>, tolerance: f64, stop: Stop) -> Result<(), Stopped> {
    let n = vectors.columns();
    let x: Vec<usize> = (0..n).map(|_| model.add_continuous(0.0, -1.0, 1.0)).collect();
    let z: Vec<usize> = (0..n).map(|_| model.add_binary(0.0)).collect();

    // Leaving rows out only relaxes the model, so floating point may decide which are dependent.
    let mut echelon = Echelon::new(vectors);
    for j in 0..n {
        Stopped::check(stop)?;
        echelon.push(j);
    }
    let slack = tolerance + ENTRY_ERROR * n as f64;
    for i in echelon.pivot_rows() {
        Stopped::check(stop)?;
        model.add_implied_row(Row::between(-slack, vectors.row(i).iter().map(|&(j, value)| (x[j], value)), slack));
    }
    for y in 0..n {
        model.add_implied_row(Row::at_most([(x[y], 1.0), (y, -1.0)], 0.0));
        model.add_implied_row(Row::at_least([(x[y], 1.0), (y, 1.0), (z[y], -2.0)], 0.0));
    }
    model.add_implied_row(Row::equal(z.iter().map(|&z| (z, 1.0)), 1.0));
    Ok(())
}

/// Fills in the x and z of a circuit.
pub(super) fn complete(
    point: &mut [f64],
    vectors: &Vectors<Float>,
    circuit: &[usize],
    stop: Stop,
) -> Result<(), Stopped> {
    let n = vectors.columns();
    if let Some(vector) = scaled_vector(vectors, circuit, None, stop)? {
        let (column, largest) = largest_entry(&vector);
        vector.iter().for_each(|&(j, value)| point[n + j] = (value / largest).clamp(-1.0, 1.0));
        point[2 * n + column] = 1.0;
    }
    Ok(())
}
