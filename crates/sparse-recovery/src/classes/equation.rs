//! One consequence (wᵀA)x = wᵀb of the system, and the inequalities that it gives.
//!
//! The variables y, s and u are those of [`values`](super::values). Each inequality is written as `≥`, with the
//! coefficients that the certificate checker derives from its reason.

use std::sync::OnceLock;

use bnc_engine::Row;
use certificate::lp_tree::Reason;
use matroid::{Sparse, Vectors};

use super::matches::matches;
use super::values::{Class, Numbers, StandIn, Values, is_nonzero};
use dashu::rational::RBig;

struct Term {
    column: usize,
    coefficient: f64,
    /// Whether the coefficient is clearly not zero.
    is_firm: bool,
    /// For the value with which this term alone meets the equation.
    stand_in: StandIn,
}

#[derive(Clone, Copy, PartialEq)]
enum Side {
    Zero,
    Nonzero(f64),
    /// Too near the tolerance to conclude anything from.
    Unclear,
}

pub(super) struct Equation {
    terms: Vec<Term>,
    side: Side,
    slack: f64,
    /// w, if the rows are to carry reasons.
    weights: Option<Sparse<RBig>>,
    /// The sets of classes whose values meet the equation, unless there are too many.
    matches: OnceLock<Option<Vec<Vec<usize>>>>,
}

/// A point of the relaxation, with u worked out.
pub(super) struct Point<'a> {
    values: &'a [f64],
    unvalued: Vec<f64>,
}

impl<'a> Point<'a> {
    pub(super) fn new(classes: &Values, values: &'a [f64]) -> Self {
        let unvalued = (0..classes.columns()).map(|j| values[j] - values[classes.of(j)].iter().sum::<f64>());
        Self { values, unvalued: unvalued.collect() }
    }
}

impl Equation {
    /// The combination of the rows of (A, b) with these weights.
    pub(super) fn new<F: Numbers>(
        vectors: &Vectors<F>,
        values: &Values,
        weights: &[(usize, F::Element)],
        with_reasons: bool,
    ) -> Self {
        let field = vectors.field();
        let mut entries: Sparse<F::Element> = Vec::new();
        for (row, weight) in weights {
            entries.extend(vectors.row(*row).iter().map(|(column, entry)| (*column, field.mul(weight, entry))));
        }
        entries.sort_by_key(|(column, _)| *column);
        entries.dedup_by(|later, kept| {
            let is_same = later.0 == kept.0;
            if is_same {
                kept.1 = field.add(&kept.1, &later.1);
            }
            is_same
        });
        entries.retain(|(_, entry)| !field.is_noise(entry));
        let right = entries.pop_if(|(column, _)| *column == values.columns()).map_or(field.zero(), |entry| entry.1);

        let size: f64 = weights.iter().map(|(_, weight)| F::approximate(weight).abs()).sum();
        let slack = if F::EXACT { 0.0 } else { field.slack() * size };
        let side = match (field.is_zero(&right), is_nonzero(field, &right, slack)) {
            (true, _) => Side::Zero,
            (_, true) => Side::Nonzero(F::approximate(&right)),
            _ => Side::Unclear,
        };
        let term = |(column, entry): &(usize, F::Element)| Term {
            column: *column,
            coefficient: F::approximate(entry),
            is_firm: !field.is_zero(entry),
            stand_in: match side {
                Side::Nonzero(_) => values.stand_in(*column, &Class::solving(field, entry, &right, slack)),
                _ => StandIn { classes: 0..0, unvalued: true },
            },
        };
        let exact = || weights.iter().map(|(row, weight)| Some((*row, F::exact(weight)?.clone()))).collect();
        let weights = if with_reasons { exact() } else { None };
        Self { terms: entries.iter().map(term).collect(), side, slack, weights, matches: OnceLock::new() }
    }

    pub(super) fn len(&self) -> usize {
        self.terms.len()
    }

    pub(super) fn has_nonzero_side(&self) -> bool {
        matches!(self.side, Side::Nonzero(_))
    }

    fn row(&self, entries: Vec<(usize, f64)>, side: f64, reason: impl FnOnce(&[(usize, RBig)]) -> Reason) -> Row {
        let row = Row::at_least(entries, side);
        match &self.weights {
            Some(weights) => row.because(reason(weights).as_bytes().to_vec()),
            None => row,
        }
    }

    /// With a nonzero right side, either two terms are nonzero, or one is and has the value that meets the equation:
    /// Σ (y_j + that value's stand-in) ≥ 2.
    pub(super) fn class_row(&self, values: &Values) -> Row {
        let mut entries = Vec::new();
        for Term { column, stand_in, .. } in &self.terms {
            entries.push((*column, if stand_in.unvalued { 2.0 } else { 1.0 }));
            entries.extend(stand_in.classes.clone().map(|variable| (variable, 1.0)));
            entries.extend(values.of(*column).filter(|_| stand_in.unvalued).map(|variable| (variable, -1.0)));
        }
        self.row(entries, 2.0, Reason::classes)
    }

    /// The [class row](Self::class_row), if the point misses it by more than `margin`.
    pub(super) fn class_cut(&self, values: &Values, point: &Point, margin: f64) -> Option<Row> {
        let share = |Term { column, stand_in, .. }: &Term| {
            let unvalued = if stand_in.unvalued { point.unvalued[*column] } else { 0.0 };
            point.values[*column] + point.values[stand_in.classes.clone()].iter().sum::<f64>() + unvalued
        };
        let is_violated = self.has_nonzero_side() && self.terms.iter().map(share).sum::<f64>() < 2.0 - 2.0 * margin;
        is_violated.then(|| self.class_row(values))
    }

    /// With a zero right side, no term is the only nonzero one: y_j ≤ Σ of the other y.
    pub(super) fn cycle_cut(&self, point: &Point, margin: f64) -> Option<Row> {
        if self.side != Side::Zero {
            return None;
        }
        let share = |term: &Term| point.values[term.column];
        let alone = self.terms.iter().filter(|term| term.is_firm).max_by(|a, b| share(a).total_cmp(&share(b)))?;
        let is_violated = self.terms.iter().map(share).sum::<f64>() < 2.0 * share(alone) - margin;
        is_violated.then(|| {
            let entries =
                self.terms.iter().map(|term| (term.column, if term.column == alone.column { -1.0 } else { 1.0 }));
            self.row(entries.collect(), 0.0, |weights| Reason::cycle(weights, alone.column))
        })
    }

    /// With a nonzero right side, either some term is unvalued, or the chosen classes' values meet the equation. Mark
    /// one class in each set that does: then Σ u_j + Σ of the marked s ≥ 1. Such sets are few, since they are
    /// coincidences, and the class that the point uses least is marked.
    pub(super) fn mismatch_cut(&self, values: &Values, point: &Point, margin: f64) -> Option<Row> {
        let Side::Nonzero(side) = self.side else { return None };
        let mut activity: f64 = self.terms.iter().map(|term| point.unvalued[term.column]).sum();
        let alone =
            self.terms.iter().filter(|term| !term.stand_in.unvalued).flat_map(|term| term.stand_in.classes.clone());
        if activity + alone.map(|variable| point.values[variable]).sum::<f64>() >= 1.0 - margin {
            return None;
        }
        let terms = || self.terms.iter().map(|term| (term.column, term.coefficient)).collect::<Vec<_>>();
        let mut marked: Vec<usize> = Vec::new();
        for set in self.matches.get_or_init(|| matches(values, &terms(), side, self.slack)).as_ref()? {
            if !set.iter().any(|variable| marked.contains(variable)) {
                let least = *set.iter().min_by(|&&a, &&b| point.values[a].total_cmp(&point.values[b]))?;
                marked.push(least);
                activity += point.values[least];
                if activity >= 1.0 - margin {
                    return None;
                }
            }
        }
        marked.sort_unstable();
        let mut entries = Vec::new();
        for term in &self.terms {
            entries.push((term.column, 1.0));
            entries.extend(values.of(term.column).filter(|each| !marked.contains(each)).map(|each| (each, -1.0)));
        }
        Some(self.row(entries, 1.0, |weights| Reason::mismatch(weights, &marked)))
    }
}
