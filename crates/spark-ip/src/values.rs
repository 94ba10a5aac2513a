//! From a support to its numbers, rechecked against the input.

use std::time::{Duration, Instant};

use bnc_engine::{Run, Status};
use dashu::base::Abs;
use dashu::rational::RBig;
use matroid::{Echelon, Exact, Float, Sparse, Stop, Stopped, Vectors};
use problem_data::Matrix;

use crate::{Answer, Columns};

/// How long exact values may still take after a stop.
const EXACT_GRACE: Duration = Duration::from_millis(20);

/// How long floating-point values may still take after a stop.
const FLOAT_GRACE: Duration = Duration::from_millis(120);

/// A floating-point answer whose equilibrated residual exceeds this many tolerances is not called optimal.
const RESIDUAL_ALLOWANCE: f64 = 100.0;

/// Fills in the values, and in floating point the recheck. A support that a limit left larger than its circuit shrinks.
pub(crate) fn complete(answer: &mut Answer, columns: &Columns, input: &Matrix, has_target: bool, run: &Run) {
    let target = has_target.then(|| input.columns() - 1);
    match columns {
        Columns::Exact(exact) if answer.objective.is_some() => {
            if let Ok(Some(vector)) = exact_vector(exact, &answer.support, target, &with_grace(run, EXACT_GRACE)) {
                set_vector(answer, vector.iter().map(|(j, value)| (*j, value.to_f64().value())).collect());
                answer.exact_values = Some(vector.into_iter().map(|term| term.1).collect());
            } else if let Ok(Some(values)) =
                approximate_values(input, &answer.support, target, &with_grace(run, FLOAT_GRACE))
            {
                answer.values = values;
            }
        }
        Columns::Float(vectors) => {
            if answer.objective.is_some() {
                recheck(answer, vectors, input, target, &with_grace(run, FLOAT_GRACE));
            }
            answer.closest_call = vectors.field().closest_call();
        }
        _ => {}
    }
}

fn with_grace(run: &Run, grace: Duration) -> impl Fn() -> bool {
    let stopped_at = std::cell::OnceCell::new();
    move || run.should_stop() && stopped_at.get_or_init(Instant::now).elapsed() > grace
}

fn set_vector(answer: &mut Answer, vector: Sparse<f64>) {
    let (support, values): (Vec<usize>, _) = vector.into_iter().unzip();
    if support.len() < answer.support.len() {
        // Only rounding can shrink a support that was proven smallest.
        if answer.bound.is_some_and(|bound| support.len() < bound) {
            (answer.status, answer.bound, answer.has_all_supports) =
                (Status::Unproven, Some(support.len().min(1)), false);
        }
        answer.set_supports(vec![support]);
    }
    answer.values = values;
}

fn exact_vector(
    exact: &Exact,
    support: &[usize],
    target: Option<usize>,
    stop: Stop,
) -> Result<Option<Sparse<RBig>>, Stopped> {
    if let Some(target) = target {
        return exact.solve(support, target, stop);
    }
    let Some(mut vector) = exact.null_vector(support, stop)? else { return Ok(None) };
    let mut largest = RBig::ZERO;
    for (_, value) in &vector {
        Stopped::check(stop)?;
        if value.clone().abs() > largest.clone().abs() {
            largest = value.clone();
        }
    }
    for (_, value) in &mut vector {
        Stopped::check(stop)?;
        *value /= &largest;
    }
    Ok(Some(vector))
}

/// Floating-point values on a support that is known to be a circuit.
fn approximate_values(
    input: &Matrix,
    support: &[usize],
    target: Option<usize>,
    stop: Stop,
) -> Result<Option<Vec<f64>>, Stopped> {
    let elements: Vec<usize> = support.iter().copied().chain(target).collect();
    let vectors = Vectors::float(&input.select_columns(&elements), Float::default(), stop)?;
    let (local, target): (Vec<usize>, _) = ((0..support.len()).collect(), target.map(|_| support.len()));
    let vector = scaled_vector(&vectors, &local, target, stop)?.filter(|vector| vector.len() == support.len());
    Ok(vector.map(|vector| unscale(vector, &vectors, target).into_iter().map(|term| term.1).collect()))
}

/// The first null vector to close in the support, or the combination that gives the target, for the scaled columns.
pub(crate) fn scaled_vector(
    vectors: &Vectors<Float>,
    support: &[usize],
    target: Option<usize>,
    stop: Stop,
) -> Result<Option<Sparse<f64>>, Stopped> {
    let mut echelon = Echelon::new(vectors);
    for &column in support {
        Stopped::check(stop)?;
        if !echelon.push(column) && target.is_none() {
            return Ok(echelon.express(column).map(|terms| terms.into_iter().chain([(column, -1.0)]).collect()));
        }
    }
    Ok(target.and_then(|target| echelon.express(target)))
}

/// The entry of largest magnitude, the first among equals.
pub(crate) fn largest_entry(vector: &[(usize, f64)]) -> (usize, f64) {
    vector
        .iter()
        .fold((0, 0.0), |best, &term| if term.1.abs() > f64::abs(best.1) * (1.0 + 1e-12) { term } else { best })
}

fn unscale(mut vector: Sparse<f64>, vectors: &Vectors<Float>, target: Option<usize>) -> Sparse<f64> {
    vector.iter_mut().for_each(|(j, value)| *value *= vectors.column_scale(*j));
    let divisor = target.map_or_else(|| largest_entry(&vector).1, |target| vectors.column_scale(target));
    vector.iter_mut().for_each(|(_, value)| *value /= divisor);
    vector
}

/// Multiplies the values out with the input's own entries, which no elimination has touched.
fn recheck(answer: &mut Answer, vectors: &Vectors<Float>, input: &Matrix, target: Option<usize>, stop: Stop) {
    let vector = match scaled_vector(vectors, &answer.support, target, stop) {
        Ok(Some(vector)) => unscale(vector, vectors, target),
        Ok(None) => return doubt(answer),
        Err(Stopped) => return,
    };
    let (mut residual, mut magnitudes, mut size) = (vec![0.0; input.rows()], vec![0.0; input.rows()], 0.0f64);
    for (j, value) in vector.iter().copied().chain(target.map(|target| (target, -1.0))) {
        for (i, entry) in input.column(j) {
            residual[i] += entry * value;
            magnitudes[i] += if target.is_none_or(|target| target == j) { (entry * value).abs() } else { 0.0 };
        }
        size = size.max((value / vectors.column_scale(j)).abs());
    }
    let length = |vector: &[f64]| vector.iter().fold(0.0, |length: f64, value| length.hypot(*value));
    answer.residual = Some(length(&residual) / length(&magnitudes).max(f64::MIN_POSITIVE));

    let allowed = RESIDUAL_ALLOWANCE * size * vectors.field().tolerance().max(f64::EPSILON);
    let is_small = |(i, value): (usize, &f64)| (value * vectors.row_scale(i)).abs() <= allowed;
    if !(residual.iter().enumerate().all(is_small) && size.is_finite()) {
        doubt(answer);
    }
    set_vector(answer, vector);
}

fn doubt(answer: &mut Answer) {
    if answer.status == Status::Optimal {
        (answer.status, answer.has_all_supports) = (Status::Unproven, false);
    }
}
