//! The methods that sharpen a smooth measure of sparsity step by step: IRLS and smoothed l0.
//!
//! `slack` is the weight of that measure against the squared residual. Near zero it enforces `Ax = b`.

use crate::algebra::{Tikhonov, distance, largest_magnitude, length};
use crate::{Stop, System};

/// Chartrand and Yin's iteratively reweighted least squares for the measure `sum log(x_j^2 + e^2)`. Each round
/// minimises `sum x_j^2 / (x_j'^2 + e^2)` for the last point `x'`, and `e` shrinks whenever `x` has settled.
pub(crate) fn irls(system: &System, slack: f64, stop: Stop) -> Option<Vec<f64>> {
    const ROUNDS: usize = 200;
    const SHARPEST: f64 = 1e-4;
    let (mut x, mut smoothing) = (vec![0.0; system.columns()], 1.0f64);
    for _ in 0..ROUNDS {
        let weight = |j: usize| slack / (x[j] * x[j] + smoothing * smoothing) + system.damping[j];
        let next = Tikhonov::new(system, (0..x.len()).map(weight).collect(), stop)?.fit(system.target.clone());
        if distance(&next, &x) <= smoothing / 30.0 * length(&next).max(smoothing) {
            smoothing /= 3.0;
        }
        x = next;
        if smoothing < SHARPEST {
            break;
        }
    }
    Some(x)
}

/// The smoothed l0 method of Mohimani, Babaie-Zadeh and Jutten, for the measure `sum 1 - exp(-x_j^2 / 2 s^2)`. For each
/// width `s` it takes a few gradient steps, each followed by a projection back to `Ax = b`.
pub(crate) fn smoothed_l0(system: &System, slack: f64, stop: Stop) -> Option<Vec<f64>> {
    const WIDTHS: usize = 60;
    const NARROWING: f64 = 0.85;
    const STEPS: usize = 4;
    const STEP_LENGTH: f64 = 2.0;
    let solver = Tikhonov::new(system, system.damping.iter().map(|damping| slack + damping).collect(), stop)?;
    let mut x = solver.fit(system.target.clone());
    let mut width = 2.0 * largest_magnitude(&x);
    for _ in 0..if width > 0.0 { WIDTHS } else { 0 } {
        for _ in 0..STEPS {
            if stop() {
                return None;
            }
            x.iter_mut().for_each(|value| *value -= STEP_LENGTH * *value * (-(*value / width).powi(2) / 2.0).exp());
            x = solver.project(x);
        }
        width *= NARROWING;
    }
    Some(x)
}
