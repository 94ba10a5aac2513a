//! The mixed-integer rounding of one equation, which both Gomory and aggregation cuts end in.
//!
//! Every quantity is first measured from a bound, so that it is nonnegative. For integers `z ≥ 0` and continuous
//! `t ≥ 0` with `Σ aⱼzⱼ + Σ gₖtₖ ≤ b`, and `f` the fraction of `b`,
//!
//! `Σ (⌊aⱼ⌋ + max(0, frac(aⱼ) − f) / (1 − f)) zⱼ + Σ min(0, gₖ) tₖ / (1 − f) ≤ ⌊b⌋`.
//!
//! It holds on both sides of the split `Σ a'ⱼzⱼ ≤ ⌊b⌋` or `≥ ⌊b⌋ + 1`, where `a'ⱼ` is `aⱼ` rounded down if its fraction
//! is at most `f` and up otherwise. Dividing the row first, or measuring from other bounds, gives other valid cuts.

use bnc_engine::Row;

use super::relaxation::{Relaxation, Sum, VariableBound};

/// A fraction nearer than this to an integer would magnify rounding errors.
const LEAST_FRACTION: f64 = 0.01;

/// Beyond this size of the numbers behind the divided side, its fraction is not trusted.
const LARGEST_MAGNITUDE: f64 = 1e8;

const MOST_DIVISORS: usize = 8;
const MOST_COMPLEMENTS: usize = 20;
const INTERIOR: f64 = 1e-6;

/// `coefficient * distance`, where `distance = direction * (quantity - origin)` is nonnegative.
#[derive(Clone, Copy)]
struct Term {
    quantity: usize,
    coefficient: f64,
    direction: f64,
    /// The origin is this, plus a multiple of an integer variable if it is a variable bound.
    origin: f64,
    moving_origin: Option<VariableBound>,
    /// The distance in the LP's point.
    distance: f64,
    integer: bool,
}

/// The inequality `Σ terms ≤ side`, with the work space for rounding it.
#[derive(Clone, Default)]
pub(super) struct Rounder {
    terms: Vec<Term>,
    side: f64,
    magnitude: f64,
    sum: Sum,
}

impl Term {
    fn rounded(&self, divisor: f64, fraction: f64) -> f64 {
        let value = self.coefficient / divisor;
        if self.integer {
            value.floor() + (value - value.floor() - fraction).max(0.0) / (1.0 - fraction)
        } else {
            value.min(0.0) / (1.0 - fraction)
        }
    }
}

impl Rounder {
    /// Takes `sign * equation ≤ 0`, with each quantity measured from its nearest bound. Fails if one has none.
    pub(super) fn load(&mut self, relaxation: &Relaxation, equation: &Sum, sign: f64) -> Option<()> {
        self.terms.clear();
        (self.side, self.magnitude) = (0.0, 0.0);
        // Variable bounds add to the coefficients of integer variables, which therefore come last.
        let mut integers = std::mem::take(&mut self.sum);
        integers.reset(relaxation.quantities.len());
        let result = (|| {
            for (index, value) in equation.entries() {
                if relaxation.quantities[index].integer {
                    integers.add(index, sign * value);
                } else if let Some(bound) = self.measure(relaxation, index, sign * value)? {
                    integers.add(bound.variable, sign * value * bound.slope);
                }
            }
            integers.entries().try_for_each(|(index, value)| self.measure(relaxation, index, value).map(drop))
        })();
        self.sum = integers;
        result
    }

    /// Adds the term of one quantity, and returns the variable bound that it is measured from, if it is.
    fn measure(&mut self, relaxation: &Relaxation, index: usize, value: f64) -> Option<Option<VariableBound>> {
        let quantity = &relaxation.quantities[index];
        let nearest = |simple: f64, moving: Option<VariableBound>| {
            let distance = (quantity.value - simple).abs();
            match moving.filter(|bound| bound.distance <= distance + INTERIOR && quantity.lower < quantity.upper) {
                Some(bound) => (bound.distance, bound.constant, Some(bound)),
                None => (distance, simple, None),
            }
        };
        let below = nearest(quantity.lower, quantity.variable_bounds[0]);
        let above = nearest(quantity.upper, quantity.variable_bounds[1]);
        // At a tie, the bound that makes the coefficient positive lets a continuous term drop out of the cut.
        let is_tie = (below.0 - above.0).abs() <= INTERIOR;
        let from_below = if is_tie { value > 0.0 } else { below.0 < above.0 };
        let ((distance, origin, moving_origin), direction) = if from_below { (below, 1.0) } else { (above, -1.0) };
        if !origin.is_finite() {
            return None;
        }
        self.side -= value * origin;
        self.magnitude += (value * origin).abs();
        if quantity.lower < quantity.upper {
            let (coefficient, integer) = (value * direction, quantity.integer);
            self.terms.push(Term { quantity: index, coefficient, direction, origin, moving_origin, distance, integer });
        }
        Some(moving_origin)
    }

    /// The divided side's whole part and fraction, if they are safe to round with.
    fn split_side(&self, divisor: f64) -> Option<(f64, f64)> {
        let side = self.side / divisor;
        let fraction = side - side.floor();
        let is_safe = self.magnitude <= LARGEST_MAGNITUDE * divisor;
        (is_safe && (LEAST_FRACTION..=1.0 - LEAST_FRACTION).contains(&fraction)).then_some((side.floor(), fraction))
    }

    /// The distance by which the rounded inequality cuts off the point, in the space of the terms.
    fn efficacy(&self, divisor: f64) -> f64 {
        let Some((side, fraction)) = self.split_side(divisor) else { return 0.0 };
        let (mut violation, mut squares) = (-side, 1e-12);
        for term in &self.terms {
            let coefficient = term.rounded(divisor, fraction);
            violation += coefficient * term.distance;
            squares += coefficient * coefficient;
        }
        violation / squares.sqrt()
    }

    /// Measures an integer term from its other bound.
    fn complement(&mut self, place: usize, range: f64) {
        let term = &mut self.terms[place];
        self.side -= term.coefficient * range;
        self.magnitude += (term.coefficient * range).abs();
        term.origin += term.direction * range;
        (term.coefficient, term.direction, term.distance) = (-term.coefficient, -term.direction, range - term.distance);
    }

    /// Marchand and Wolsey's search for a violated rounding: divide by the coefficient of an integer that lies between
    /// its bounds, then by halves of the best, then complement such integers one by one.
    pub(super) fn find_divisor(&mut self, relaxation: &Relaxation) -> Option<f64> {
        let is_interior = |&place: &usize| self.terms[place].integer && self.terms[place].distance > INTERIOR;
        let interior: Vec<usize> = (0..self.terms.len()).filter(is_interior).take(MOST_COMPLEMENTS).collect();
        let mut divisors: Vec<f64> = Vec::new();
        for size in interior.iter().map(|&place| self.terms[place].coefficient.abs()) {
            if divisors.len() < MOST_DIVISORS && !divisors.contains(&size) {
                divisors.push(size);
            }
        }
        let best_of = |divisors: &[f64]| {
            divisors.iter().map(|&divisor| (self.efficacy(divisor), divisor)).max_by(|a, b| a.0.total_cmp(&b.0))
        };
        let (_, first) = best_of(&divisors)?;
        let (mut efficacy, divisor) = best_of(&[first / 8.0, first / 4.0, first / 2.0, first])?;
        for place in interior {
            let quantity = &relaxation.quantities[self.terms[place].quantity];
            let (range, before) = (quantity.upper - quantity.lower, (self.terms[place], self.side, self.magnitude));
            if range.is_finite() {
                self.complement(place, range);
                match self.efficacy(divisor) {
                    better if better > efficacy => efficacy = better,
                    _ => (self.terms[place], self.side, self.magnitude) = before,
                }
            }
        }
        (efficacy > INTERIOR).then_some(divisor)
    }

    /// The rounding of the inequality divided by `divisor`, written in the model's variables.
    pub(super) fn cut(&mut self, relaxation: &Relaxation, divisor: f64) -> Option<Row> {
        let (mut side, fraction) = self.split_side(divisor)?;
        let mut magnitude = self.magnitude / divisor;
        self.sum.reset(relaxation.quantities.len());
        for term in &self.terms {
            let weight = term.rounded(divisor, fraction) * term.direction;
            if weight == 0.0 {
                continue;
            }
            side += weight * term.origin;
            magnitude += (weight * term.origin).abs();
            if let Some(bound) = term.moving_origin {
                self.sum.add(bound.variable, -weight * bound.slope);
            }
            match term.quantity.checked_sub(relaxation.variables) {
                None => self.sum.add(term.quantity, weight),
                Some(row) => {
                    relaxation.rows[row]
                        .entries()
                        .iter()
                        .for_each(|&(index, value)| self.sum.add(index, weight * value));
                }
            }
        }
        relaxation.finish(&self.sum, side, magnitude)
    }
}
