//! The methods that keep `size` columns and exchange them: CoSaMP, subspace pursuit and hard thresholding.

use crate::algebra::{Projection, add_multiple, dot, largest, restricted};
use crate::{Stop, System, TOLERANCE};

/// A round must lower twice the loss by this share to count as progress.
const PROGRESS: f64 = 1e-7;

fn least_squares(system: &System, columns: &[usize], stop: Stop) -> Vec<f64> {
    let projection = Projection::onto(system, columns, stop);
    projection.solution(projection.len())
}

/// Adds the `added` columns most like the residual, fits, and keeps the largest `size` coefficients.
fn exchange(system: &System, x: &[f64], size: usize, added: usize, stop: Stop) -> Vec<f64> {
    let mut columns = largest(x, size);
    columns.extend(largest(&system.descent(x), added).into_iter().filter(|&j| x[j] == 0.0));
    let wide = least_squares(system, &columns, stop);
    restricted(&wide, &largest(&wide, size))
}

/// Repeats a round from `x = 0`, and returns the best point once `patience` rounds in a row have made no progress.
fn iterate(
    system: &System,
    rounds: usize,
    patience: usize,
    stop: Stop,
    round: &dyn Fn(&[f64]) -> Vec<f64>,
) -> Vec<f64> {
    let mut x = vec![0.0; system.columns()];
    let (mut best, mut least, mut idle) = (x.clone(), f64::INFINITY, 0);
    for _ in 0..rounds {
        if stop() || idle == patience || least.sqrt() <= TOLERANCE {
            break;
        }
        x = round(&x);
        let error = system.squared_error(&x);
        idle = if error < (1.0 - PROGRESS) * least { 0 } else { idle + 1 };
        if error < least {
            (best, least) = (x.clone(), error);
        }
    }
    best
}

/// Needell and Tropp's CoSaMP: each round tries twice `size` new columns. Its loss can rise before it falls.
pub(crate) fn cosamp(system: &System, size: usize, stop: Stop) -> Vec<f64> {
    // A fit on as many columns as rows would be exact whichever they are, and so rank them at random.
    let added = (2 * size).min(system.rows().saturating_sub(size) * 3 / 4).max(1);
    iterate(system, 100, 5, stop, &|x| exchange(system, x, size, added, stop))
}

/// Dai and Milenkovic's subspace pursuit: each round tries `size` new columns, and fits again on those it keeps.
pub(crate) fn subspace_pursuit(system: &System, size: usize, stop: Stop) -> Vec<f64> {
    let round = |x: &[f64]| least_squares(system, &largest(&exchange(system, x, size, size, stop), size), stop);
    iterate(system, 100, 1, stop, &round)
}

/// Blumensath and Davies's normalised iterative hard thresholding: a gradient step that is exact on the support, halved
/// while a change of support could raise the loss.
pub(crate) fn hard_thresholding(system: &System, size: usize, stop: Stop) -> Vec<f64> {
    const HALVINGS: usize = 40;
    iterate(system, 500, 3, stop, &|x| {
        let descent = system.descent(x);
        let mut along = restricted(&descent, &largest(x, size));
        if dot(&along, &along).sqrt() <= TOLERANCE {
            along = restricted(&descent, &largest(&descent, size));
        }
        let mut step = dot(&along, &along) / system.curvature(&along).max(f64::MIN_POSITIVE);
        for _ in 0..HALVINGS {
            let mut moved = x.to_vec();
            add_multiple(step, &descent, &mut moved);
            let support = largest(&moved, size);
            let next = restricted(&moved, &support);
            let change: Vec<f64> = next.iter().zip(x).map(|(next, last)| next - last).collect();
            if support.iter().all(|&j| x[j] != 0.0) || step * system.curvature(&change) <= 0.99 * dot(&change, &change)
            {
                return next;
            }
            step /= 2.0;
        }
        x.to_vec()
    })
}
