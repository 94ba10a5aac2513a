//! Scaling by powers of two.
//!
//! The column scales come from a few alternating passes that bring the mean binary exponent of every row and column
//! to zero. A mean is used, and not the extremes, so that one stray tiny entry does not tilt its column. Each row is
//! then divided by its largest entry, which can also be done for a row that arrives later.

use crate::limits::{Step, Watch};
use crate::problem::Problem;

const PASSES: usize = 4;
const LARGEST_COLUMN_EXPONENT: f64 = 30.0;

/// The binary exponent of a nonzero number, rounded down.
#[inline]
fn exponent(value: f64) -> i32 {
    ((value.to_bits() >> 52) & 0x7ff) as i32 - 1023
}

/// The largest power of two that is at most the positive `value`, kept far from overflow.
pub(crate) fn power_of_two_below(value: f64) -> f64 {
    2.0_f64.powi(exponent(value).clamp(-400, 400))
}

impl Problem {
    /// Scales a row so that its largest entry is near 1.
    pub(crate) fn equilibrate_row(&mut self, row: usize) {
        let logical = self.columns() + row;
        let values = self.by_row.get_mut(row).1;
        let largest = values.iter().fold(0.0, |largest, value| value.abs().max(largest));
        if largest == 0.0 || (0.5..4.0).contains(&largest) {
            return;
        }
        let divisor = power_of_two_below(largest);
        let factor = divisor.recip();
        values.iter_mut().for_each(|value| *value *= factor);
        self.scale[logical] *= divisor;
    }

    /// Chooses the scales anew if the matrix has doubled since the last time. Returns whether they changed.
    pub(crate) fn rescale(&mut self, watch: &Watch) -> Step<bool> {
        if self.by_row.storage() <= 2 * self.scaled_nonzeros {
            return Ok(false);
        }
        let exponents = self.column_exponents(watch)?;
        self.scaled_nonzeros = self.by_row.storage();
        if exponents.iter().all(|exponent| exponent.abs() < 1.5) {
            return Ok(false);
        }
        let limit = |exponent: f64| exponent.round().clamp(-LARGEST_COLUMN_EXPONENT, LARGEST_COLUMN_EXPONENT);
        let factors: Vec<f64> = exponents.iter().map(|&exponent| 2.0_f64.powi(-limit(exponent) as i32)).collect();
        for (scale, factor) in self.scale.iter_mut().zip(&factors) {
            *scale *= factor;
        }
        for row in 0..self.rows() {
            let (columns, values) = self.by_row.get_mut(row);
            for (&column, value) in columns.iter().zip(values) {
                *value *= factors[column as usize];
            }
            self.equilibrate_row(row);
        }
        self.forget_columns();
        Ok(true)
    }

    /// The mean exponent of each column, once every row's own mean is taken out.
    fn column_exponents(&self, watch: &Watch) -> Step<Vec<f64>> {
        let mut means = vec![0.0; self.columns()];
        let mut totals = vec![(0.0, 0.0); self.columns()];
        let mut meter = 0;
        for _ in 0..PASSES {
            totals.fill((0.0, 0.0));
            for row in 0..self.rows() {
                let length = self.by_row.length(row);
                watch.charge(&mut meter, length)?;
                let entries = || self.by_row.entries(row).map(|(column, value)| (column, f64::from(exponent(value))));
                let mean = entries().map(|(column, size)| size - means[column]).sum::<f64>() / length as f64;
                for (column, size) in entries() {
                    totals[column].0 += size - mean;
                    totals[column].1 += 1.0;
                }
            }
            let mut change: f64 = 0.0;
            for (mean, &(sum, count)) in means.iter_mut().zip(&totals).filter(|(_, total)| total.1 > 0.0) {
                change = change.max((sum / count - *mean).abs());
                *mean = sum / count;
            }
            if change < 0.5 {
                break;
            }
        }
        Ok(means)
    }
}
