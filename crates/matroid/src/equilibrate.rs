//! Row and column scales that do not depend on the units of the data.
//!
//! The aim is the scaled matrix whose nonzeros have mean square 1 in every row and column. It minimises the strictly
//! convex Σ (a² − ln a²) over the nonzeros, so it exists for every pattern and is the same however the input was
//! scaled. A stray entry such as 6e-17 for cos(π/2) enters that sum by its logarithm only, and so stays negligible.
//!
//! Alternating row and column sweeps converge to it, but slowly from a badly scaled start. They start from the
//! least-squares fit of the logarithms (Curtis-Reid scaling), which is itself independent of the input's scaling.

use crate::{Sparse, Stop, Stopped};

const MAX_GRADIENT_STEPS: usize = 2000;
const MAX_SWEEPS: usize = 400;
/// Sweeps end when no row changes by more than this fraction.
const SWEEP_ACCURACY: f64 = 1e-3;
/// Keeps a scale and its inverse finite.
const MAX_LOGARITHM: f64 = 700.0;

/// The factors that were applied to each row and column.
pub(crate) struct Scales {
    pub(crate) rows: Vec<f64>,
    pub(crate) columns: Vec<f64>,
}

/// Equilibrates the columns in place, and leaves each nonzero one with Euclidean length 1.
pub(crate) fn equilibrate(rows: usize, columns: &mut [Sparse<f64>], stop: Stop) -> Result<Scales, Stopped> {
    let mut counts = vec![0.0; rows];
    columns.iter().flatten().for_each(|&(i, _)| counts[i] += 1.0);
    let factor = |logarithm: &f64| logarithm.clamp(-MAX_LOGARITHM, MAX_LOGARITHM).exp();
    let mut step: Vec<f64> = fit_logarithms(&counts, columns, stop)?.iter().map(factor).collect();
    let mut scales = Scales { rows: vec![1.0; rows], columns: vec![1.0; columns.len()] };

    for (column, scale) in columns.iter_mut().zip(&mut scales.columns) {
        *scale = divide_by_largest(column, &step);
    }
    for _ in 0..MAX_SWEEPS {
        Stopped::check(stop)?;
        scales.rows.iter_mut().zip(&step).for_each(|(scale, step)| *scale *= step);
        let mut squares = vec![0.0; rows];
        for (column, scale) in columns.iter_mut().zip(&mut scales.columns) {
            column.iter_mut().for_each(|(i, value)| *value *= step[*i]);
            *scale *= normalize(column);
            column.iter().for_each(|&(i, value)| squares[i] += value * value * column.len() as f64);
        }
        for i in 0..rows {
            step[i] = if squares[i].is_normal() { (counts[i] / squares[i]).sqrt() } else { 1.0 };
        }
        if step.iter().all(|step| (step - 1.0).abs() < SWEEP_ACCURACY) {
            break;
        }
    }
    Ok(scales)
}

/// Scales a column so that its largest entry will be about 1 once the row factors are applied, and no square
/// overflows. Returns the factor.
fn divide_by_largest(column: &mut Sparse<f64>, row_factors: &[f64]) -> f64 {
    let largest = column.iter().map(|&(i, value)| value.abs() * row_factors[i]).fold(0.0, f64::max);
    let factor = if column.is_empty() { 1.0 } else { 1.0 / largest.clamp(f64::MIN_POSITIVE, 1.0 / f64::MIN_POSITIVE) };
    column.iter_mut().for_each(|(_, value)| *value *= factor);
    factor
}

/// Scales a column to length 1 and returns the factor.
fn normalize(column: &mut Sparse<f64>) -> f64 {
    let square: f64 = column.iter().map(|(_, value)| value * value).sum();
    let factor = if square.is_normal() { 1.0 / square.sqrt() } else { 1.0 };
    column.iter_mut().for_each(|(_, value)| *value *= factor);
    factor
}

/// The r of the r, c that minimise Σ (ln|a_ij| + r_i + c_j)², by conjugate gradients with c eliminated.
fn fit_logarithms(counts: &[f64], columns: &[Sparse<f64>], stop: Stop) -> Result<Vec<f64>, Stopped> {
    let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
    let precondition = |v: &[f64]| v.iter().zip(counts).map(|(v, count)| v / count.max(1.0)).collect::<Vec<_>>();

    let mut solution = vec![0.0; counts.len()];
    let mut residual = centred_row_sums(counts.len(), columns, |_, value| -value.abs().ln(), stop)?;
    let mut direction = precondition(&residual);
    let mut size = dot(&residual, &direction);
    for _ in 0..MAX_GRADIENT_STEPS {
        if size < 1e-8 {
            break;
        }
        let product = centred_row_sums(counts.len(), columns, |i, _| direction[i], stop)?;
        let length = size / dot(&direction, &product);
        for i in 0..counts.len() {
            solution[i] += length * direction[i];
            residual[i] -= length * product[i];
        }
        let preconditioned = precondition(&residual);
        let previous = std::mem::replace(&mut size, dot(&residual, &preconditioned));
        direction.iter_mut().zip(preconditioned).for_each(|(d, z)| *d = z + size / previous * *d);
    }
    Ok(solution)
}

/// Sums `term(row, value)` over the nonzeros of each row, after subtracting each column's mean term.
fn centred_row_sums(
    rows: usize,
    columns: &[Sparse<f64>],
    term: impl Fn(usize, f64) -> f64,
    stop: Stop,
) -> Result<Vec<f64>, Stopped> {
    let mut sums = vec![0.0; rows];
    let mut terms = Vec::new();
    for batch in columns.chunks(64) {
        Stopped::check(stop)?;
        for column in batch {
            terms.clear();
            terms.extend(column.iter().map(|&(i, value)| term(i, value)));
            let mean = terms.iter().sum::<f64>() / terms.len() as f64;
            column.iter().zip(&terms).for_each(|(&(i, _), term)| sums[i] += term - mean);
        }
    }
    Ok(sums)
}
