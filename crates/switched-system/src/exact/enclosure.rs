//! Proves in floating point that an exact ray lies close to a computed one.
//!
//! The computed multipliers `y` leave a small residual in the columns where they should cancel. If a square part `S` of
//! those columns is nonsingular, changing `y` on its rows by at most `‖S⁻¹‖` times the residual cancels them exactly. And if
//! `‖I − XS‖ < 1/2` for any matrix `X`, then `S` is nonsingular and `‖S⁻¹‖ < 2‖X‖`. Every sum carries a bound on its rounding
//! error, which also covers the rounding of the data. For dense systems this is far cheaper than rational arithmetic.

use crate::ray::Ray;
use crate::scaled::Scaled;

/// Beyond this order, sparse rational elimination is the cheaper way.
const LARGEST_ORDER: usize = 200;

/// A share `u < 1` such that some exact ray has the same pattern, and each slope within `u` of its size. `None` proves
/// nothing.
pub(super) fn uncertainty(scaled: &Scaled, ray: &Ray) -> Option<f64> {
    let (of_columns, of_rows) = ray.slopes.split_at(ray.slopes.partition_point(|term| term.0 < scaled.columns));
    let rounding = (of_rows.len() + 4) as f64 * f64::EPSILON;
    let entries = |entry: usize| scaled.rows[entry - scaled.columns].iter().copied();

    // By column: `y'a`, the sum of `|y a|`, and the sum of `|a|`.
    let mut sums = vec![[0.0; 3]; scaled.columns];
    for &(entry, y) in of_rows {
        for (column, a) in entries(entry) {
            let [sum, size, length] = sums[column];
            sums[column] = [sum + y * a, size + (y * a).abs(), length + a.abs()];
        }
    }
    let has_slope = |column: usize| of_columns.binary_search_by_key(&column, |term| term.0).is_ok();
    let cancelled: Vec<usize> =
        (0..scaled.columns).filter(|&column| sums[column][2] > 0.0 && !has_slope(column)).collect();
    if cancelled.len() > LARGEST_ORDER.min(of_rows.len()) {
        return None;
    }
    let mut equations = vec![vec![0.0; of_rows.len()]; cancelled.len()];
    for (place, &(entry, _)) in of_rows.iter().enumerate() {
        for (column, a) in entries(entry) {
            _ = cancelled.binary_search(&column).map(|equation| equations[equation][place] = a);
        }
    }

    let residual = |&column: &usize| sums[column][0].abs() + rounding * sums[column][1] + f64::MIN_POSITIVE;
    let change = inverse_norm(&equations, rounding)? * largest(cancelled.iter().map(residual))?;
    let of_column =
        |&(column, slope): &(usize, f64)| (change * sums[column][2] + rounding * sums[column][1]) / slope.abs();
    let shares = of_columns.iter().map(of_column).chain(of_rows.iter().map(|(_, y)| change / y.abs()));
    // The factor covers the rounding of these bounds themselves.
    Some(2.0 * largest(shares)?).filter(|share| *share < 1e-3)
}

/// The largest of some numbers, or 0, unless one is not finite.
fn largest(mut values: impl Iterator<Item = f64>) -> Option<f64> {
    values.try_fold(0.0, |largest, value| value.is_finite().then(|| value.max(largest)))
}

/// An upper bound on the row-sum norm of the inverse of some square part of `equations` that has all their rows.
fn inverse_norm(equations: &[Vec<f64>], rounding: f64) -> Option<f64> {
    let (order, width) = (equations.len(), equations.first().map_or(0, Vec::len));
    // Gauss-Jordan elimination, with the identity alongside.
    let unit = |row: usize| (0..order).map(move |column| f64::from(column == row));
    let mut work: Vec<Vec<f64>> =
        (0..order).map(|row| equations[row].iter().copied().chain(unit(row)).collect()).collect();
    let mut pivots = Vec::with_capacity(order);
    for row in 0..order {
        let mut pivot_row = std::mem::take(&mut work[row]);
        let pivot = (0..width).max_by(|&a, &b| pivot_row[a].abs().total_cmp(&pivot_row[b].abs()))?;
        let factor = pivot_row[pivot].recip();
        pivot_row.iter_mut().for_each(|entry| *entry *= factor);
        for other in work.iter_mut().filter(|other| !other.is_empty()) {
            let factor = other[pivot];
            other.iter_mut().zip(&pivot_row).for_each(|(entry, term)| *entry -= factor * term);
        }
        work[row] = pivot_row;
        pivots.push(pivot);
    }

    let square: Vec<Vec<f64>> = equations.iter().map(|row| pivots.iter().map(|&pivot| row[pivot]).collect()).collect();
    let row_sum = |row: &[f64]| row.iter().map(|entry| entry.abs()).sum::<f64>();
    let norm = largest(work.iter().map(|row| row_sum(&row[width..])))?;
    let defect = |row: usize| {
        let mut rest: Vec<f64> = unit(row).collect();
        for (factor, terms) in work[row][width..].iter().zip(&square) {
            rest.iter_mut().zip(terms).for_each(|(entry, term)| *entry -= factor * term);
        }
        row_sum(&rest)
    };
    let noise = rounding * (1.0 + norm * largest(square.iter().map(|row| row_sum(row)))?);
    (largest((0..order).map(defect))? + noise < 0.4).then_some(2.0 * norm)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bounds_the_inverse_or_declines() {
        let norm = inverse_norm(&[vec![2.0, 0.0, 1.0], vec![0.0, 0.25, 0.0]], 1e-15);
        assert_eq!(norm, Some(8.0));
        assert_eq!(inverse_norm(&[vec![1.0, 2.0, 3.0], vec![2.0, 4.0, 6.0]], 1e-15), None);
        // Singular as decimals, though not as floats.
        assert_eq!(inverse_norm(&[vec![0.1, 0.3], vec![0.7, 2.1]], 1e-15), None);
    }
}
