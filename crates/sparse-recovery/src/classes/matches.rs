//! The ways to meet an equation with class values alone, found by meeting in the middle.

use super::values::{ROUNDING, Values};

/// Beyond this many sums in one half, or this many matches, an equation is not worth its inequality.
const MOST_SUMS: usize = 4096;
const MOST_MATCHES: usize = 512;

/// The sums of one half of the terms. Sum number `code` takes from each term the digit of `code` in mixed radix:
/// 0 for the value zero, and otherwise a class.
fn sums(values: &Values, terms: &[(usize, f64)]) -> Option<Vec<f64>> {
    let mut sums = vec![0.0];
    for &(column, coefficient) in terms {
        let without = sums.len();
        if without * (values.of(column).len() + 1) > MOST_SUMS {
            return None;
        }
        for variable in values.of(column) {
            let class = values.class(variable);
            (0..without).for_each(|code| sums.push(sums[code] + coefficient * class.low.midpoint(class.high)));
        }
    }
    Some(sums)
}

fn decode(values: &Values, terms: &[(usize, f64)], mut code: usize, set: &mut Vec<usize>) {
    for &(column, _) in terms {
        let classes = values.of(column);
        let digit = code % (classes.len() + 1);
        code /= classes.len() + 1;
        set.extend((digit > 0).then(|| classes.start + digit - 1));
    }
}

/// Every set of classes, at most one for each column, whose values may give Σ coefficient · x = side within `slack`,
/// the smallest first. The sums are rounded, with a margin that can add sets but lose none.
pub(super) fn matches(values: &Values, terms: &[(usize, f64)], side: f64, slack: f64) -> Option<Vec<Vec<usize>>> {
    let mut margin = slack + ROUNDING * side.abs();
    let (mut halves, mut sizes) = ([Vec::new(), Vec::new()], [1.0, 1.0]);
    for &(column, coefficient) in terms.iter().filter(|(column, _)| !values.of(*column).is_empty()) {
        let classes = values.of(column).map(|variable| values.class(variable));
        let errors = classes.map(|class| class.high - class.low + ROUNDING * class.high.abs());
        let error = coefficient.abs() * errors.fold(0.0, f64::max);
        // Exact data may lie beyond the range of `f64`, where relative errors are no longer small.
        let mut ends = values.of(column).map(|variable| values.class(variable).high);
        if !(error.is_normal() && coefficient.is_normal() && ends.all(f64::is_normal)) {
            return None;
        }
        margin += error;
        let smaller = usize::from(sizes[1] < sizes[0]);
        sizes[smaller] *= (values.of(column).len() + 1) as f64;
        halves[smaller].push((column, coefficient));
    }
    let (left, right) = (sums(values, &halves[0])?, sums(values, &halves[1])?);
    if !(side.is_normal() && left.iter().chain(&right).all(|sum| sum.abs() < f64::MAX / 4.0)) {
        return None;
    }
    let mut right: Vec<(f64, usize)> = right.into_iter().zip(0..).collect();
    right.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));

    let mut sets = Vec::new();
    for (code, sum) in left.into_iter().enumerate() {
        let first = right.partition_point(|other| other.0 < side - sum - margin);
        for &(_, other_code) in right[first..].iter().take_while(|other| other.0 <= side - sum + margin) {
            if sets.len() == MOST_MATCHES {
                return None;
            }
            let mut set = Vec::new();
            decode(values, &halves[0], code, &mut set);
            decode(values, &halves[1], other_code, &mut set);
            sets.push(set);
        }
    }
    sets.sort_by_key(Vec::len);
    Some(sets)
}
