//! Feasibility in rational arithmetic, by the textbook simplex method with Bland's rule.
//!
//! It is slow and always right. It starts from the basis at which the floating-point solver ended, so it seldom has to
//! pivot beyond that.

use std::collections::BTreeMap;

use dashu::rational::RBig;
use lp_core::BasisStatus;
use matroid::{Stop, Stopped};

use super::Sparse;
use crate::system::Interval;

pub(super) enum Outcome {
    /// `x`, dense.
    Point(Vec<RBig>),
    /// A Farkas ray, by row.
    Ray(Sparse),
}

/// Each basic entry of `z = (x, Ax)` as a combination of the nonbasic ones.
struct Tableau(BTreeMap<usize, BTreeMap<usize, RBig>>);

/// Decides whether some `z = (x, Ax)` lies in the `intervals`, none of which is empty. `start` has a status for each.
pub(super) fn solve(
    rows: &[Sparse],
    intervals: &[Interval],
    start: &[BasisStatus],
    stop: Stop,
) -> Result<Outcome, Stopped> {
    let columns = intervals.len() - rows.len();
    let mut tableau = Tableau(BTreeMap::new());
    for (entry, row) in (columns..).zip(rows).filter(|(entry, _)| intervals[*entry] != Interval::ALL) {
        Stopped::check(stop)?;
        tableau
            .0
            .insert(entry, row.iter().filter(|(column, _)| intervals[*column] != Interval::ZERO).cloned().collect());
    }
    for column in (0..columns).filter(|&column| start[column] == BasisStatus::Basic) {
        let can_leave =
            tableau.0.iter().filter(|(entry, row)| start[**entry] != BasisStatus::Basic && row.contains_key(&column));
        if let Some((&leaving, _)) = can_leave.min_by_key(|(_, row)| row.len()) {
            tableau.pivot(leaving, column, stop)?;
        }
    }
    let mut values: Vec<RBig> =
        intervals.iter().zip(start).map(|(interval, &status)| resting_value(interval, status)).collect();

    loop {
        for (&basic, row) in &tableau.0 {
            Stopped::check(stop)?;
            values[basic] =
                row.iter().fold(RBig::ZERO, |sum, (entry, coefficient)| sum + coefficient * &values[*entry]);
        }
        let Some((&leaving, row)) = tableau.0.iter().find(|(basic, _)| !intervals[**basic].contains(&values[**basic]))
        else {
            values.truncate(columns);
            return Ok(Outcome::Point(values));
        };
        let must_rise = intervals[leaving].lower.as_ref().is_some_and(|lower| values[leaving] < *lower);
        let can_help = |(entry, coefficient): &(&usize, &RBig)| {
            let Interval { lower, upper } = &intervals[**entry];
            let limit = if (**coefficient > RBig::ZERO) == must_rise { upper } else { lower };
            limit.as_ref() != Some(&values[**entry])
        };
        let Some((&entering, _)) = row.iter().find(can_help) else {
            // The row says `z[leaving] - sum of coefficient * z = 0`, and every term is at its most helpful end.
            let terms = row.iter().map(|(entry, coefficient)| (*entry, -coefficient)).chain([(leaving, RBig::ONE)]);
            let of_rows = terms.filter(|(entry, _)| *entry >= columns);
            return Ok(Outcome::Ray(
                of_rows.map(|(entry, g)| (entry - columns, if must_rise { g } else { -g })).collect(),
            ));
        };
        let status = if must_rise { BasisStatus::AtLower } else { BasisStatus::AtUpper };
        values[leaving] = resting_value(&intervals[leaving], status);
        tableau.pivot(leaving, entering, stop)?;
    }
}

/// The end that the status names, or else the value nearest to zero.
fn resting_value(interval: &Interval, status: BasisStatus) -> RBig {
    match (status, &interval.lower, &interval.upper) {
        (BasisStatus::AtLower, Some(end), _) | (BasisStatus::AtUpper, _, Some(end)) => end.clone(),
        (_, Some(lower), _) if *lower > RBig::ZERO => lower.clone(),
        (_, _, Some(upper)) if *upper < RBig::ZERO => upper.clone(),
        _ => RBig::ZERO,
    }
}

impl Tableau {
    /// `leaving` must be basic, with `entering` in its row.
    fn pivot(&mut self, leaving: usize, entering: usize, stop: Stop) -> Result<(), Stopped> {
        let mut pivot_row = self.0.remove(&leaving).expect("the leaving entry is basic");
        let inverse = RBig::ONE / pivot_row.remove(&entering).expect("the pivot is not zero");
        pivot_row.values_mut().for_each(|coefficient| *coefficient *= -&inverse);
        pivot_row.insert(leaving, inverse);
        for row in self.0.values_mut() {
            let Some(factor) = row.remove(&entering) else { continue };
            Stopped::check(stop)?;
            for (entry, coefficient) in &pivot_row {
                *row.entry(*entry).or_default() += &factor * coefficient;
            }
            row.retain(|_, coefficient| !coefficient.is_zero());
        }
        self.0.insert(entering, pivot_row);
        Ok(())
    }
}
