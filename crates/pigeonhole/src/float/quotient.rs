//! Elimination by Householder reflections, four columns at a time.

use std::ops::ControlFlow;

use matroid::{Float, Stop, Stopped};
use pulp::{Arch, Simd, WithSimd};

use super::{MOST_DOUBT, input_radius, rounding_level};
use crate::arithmetic::{Image, Quotient, Visit};
use crate::buckets::Buckets;

pub(super) const LANES: usize = 4;

/// One row of four neighbouring columns.
#[derive(Clone, Copy, Debug, Default)]
#[repr(align(32))]
pub(super) struct Lanes(pub(super) [f64; LANES]);

impl Lanes {
    #[inline(always)]
    pub(super) fn from_fn(lane: impl FnMut(usize) -> f64) -> Self {
        Self(std::array::from_fn(lane))
    }

    #[inline(always)]
    fn plus(self, factor: f64, other: Self) -> Self {
        Self::from_fn(|lane| self.0[lane] + factor * other.0[lane])
    }

    #[inline(always)]
    pub(super) fn plus_magnitude(self, other: Self) -> Self {
        Self::from_fn(|lane| self.0[lane] + other.0[lane].abs())
    }
}

/// Radii are bounded cheaply while that is expected to leave them below this share of the vectors' lengths.
const HARMLESS_RADIUS: f64 = 1e-4;

/// The entries of one reflection from which the caller's stop is polled.
const POLLED_ENTRIES: usize = 1 << 14;

/// Columns modulo the eliminated ones, each with a bound on its radius.
///
/// The cheap bound ρ' = ρ + |f| ρ_pivot grows exponentially over many pivots, though the radius does not. Where that
/// would matter, the coefficient of each pivot is *tracked* in a row of its own, and only summed at the end.
#[derive(Clone, Debug)]
pub struct Residuals {
    pub(super) arch: Arch,
    radius: f64,
    pub(super) rounding: f64,
    pub(super) shape: Shape,
    /// For each four columns: the coordinates, the radius without the tracked rows, and the tracked rows.
    pub(super) rows: Vec<Lanes>,
    scratch: Vec<Lanes>,
    pivot: Vec<f64>,
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Shape {
    pub(super) dimensions: usize,
    tracked: usize,
    doubt: f64,
}

impl Shape {
    #[inline(always)]
    pub(super) fn height(self) -> usize {
        self.dimensions + 1 + self.tracked
    }

    /// Whether a doubtful pivot has voided the radii, so that everything is suspect.
    #[inline(always)]
    pub(super) fn is_blind(self) -> bool {
        self.doubt > MOST_DOUBT
    }
}

impl Quotient<Float> for Residuals {
    fn new(field: &Float) -> Self {
        Self {
            arch: Arch::new(),
            radius: input_radius(field.tolerance()),
            rounding: rounding_level(field.tolerance()),
            shape: Shape::default(),
            rows: Vec::new(),
            scratch: Vec::new(),
            pivot: Vec::new(),
        }
    }

    fn load(&mut self, image: &Image<Float>, order: &[usize], dimensions: usize) {
        self.shape = Shape { dimensions, ..Shape::default() };
        let height = self.shape.height();
        self.rows.clear();
        self.rows.resize(order.len().div_ceil(LANES) * height, Lanes::default());
        for (position, &column) in order.iter().enumerate() {
            let (chunk, lane) = (&mut self.rows[position / LANES * height..][..height], position % LANES);
            chunk.iter_mut().zip(image.column(column, dimensions)).for_each(|(row, value)| row.0[lane] = *value);
            chunk[dimensions].0[lane] = self.radius;
        }
    }

    #[inline]
    fn eliminate(&self, kept: usize, group: usize, child: &mut Self, stop: Stop) -> Result<bool, Stopped> {
        self.arch.dispatch(Elimination { parent: self, kept, group, child, stop })
    }

    #[inline]
    fn scan(&mut self, count: usize, pairs: bool, buckets: &mut Buckets, visit: Visit) -> ControlFlow<()> {
        super::scan::scan(self, count, pairs, buckets, visit)
    }
}

/// [`Quotient::eliminate`], compiled once for each instruction set.
struct Elimination<'a> {
    parent: &'a Residuals,
    kept: usize,
    group: usize,
    child: &'a mut Residuals,
    stop: Stop<'a>,
}

impl WithSimd for Elimination<'_> {
    type Output = Result<bool, Stopped>;

    #[inline(always)]
    fn with_simd<S: Simd>(self, _: S) -> Self::Output {
        let Self { parent, kept, group, child, stop } = self;
        let mut shape = parent.shape;
        let (mut suspect, mut reflected) = (false, false);
        for column in (kept..kept + group).rev() {
            if column * shape.dimensions > POLLED_ENTRIES {
                Stopped::check(stop)?;
            }
            let source = if reflected { &child.rows } else { &parent.rows };
            let room = column.div_ceil(LANES) * shape.height();
            if child.scratch.len() < room {
                child.scratch.resize(room, Lanes::default());
            }
            if child.pivot.len() < shape.height() {
                child.pivot.resize(shape.height(), 0.0);
            }
            let step = Step { source, target: &mut child.scratch, pivot: &mut child.pivot, column };
            // Nearly all pivots have few coordinates left, and a known number of them unrolls every loop.
            let after = match (shape.dimensions, shape.tracked) {
                (4, 0) => step.take(Shape { dimensions: 4, tracked: 0, ..shape }, parent.rounding),
                (5, 0) => step.take(Shape { dimensions: 5, tracked: 0, ..shape }, parent.rounding),
                (6, 0) => step.take(Shape { dimensions: 6, tracked: 0, ..shape }, parent.rounding),
                (7, 0) => step.take(Shape { dimensions: 7, tracked: 0, ..shape }, parent.rounding),
                (8, 0) => step.take(Shape { dimensions: 8, tracked: 0, ..shape }, parent.rounding),
                _ => step.take(shape, parent.rounding),
            };
            if let Some(after) = after {
                std::mem::swap(&mut child.rows, &mut child.scratch);
                (shape, reflected) = (after, true);
            }
            suspect |= after.is_none();
        }
        if !reflected {
            child.rows.clear();
            child.rows.extend_from_slice(&parent.rows[..kept.div_ceil(LANES) * shape.height()]);
        }
        child.shape = shape;
        Ok(suspect || shape.is_blind())
    }
}

/// The elimination of one column from those before it.
struct Step<'a> {
    source: &'a [Lanes],
    target: &'a mut [Lanes],
    pivot: &'a mut [f64],
    column: usize,
}

impl Step<'_> {
    /// Reflects the pivot onto the last coordinate and drops that. Does nothing if the pivot is zero.
    #[inline(always)]
    fn take(self, shape: Shape, rounding: f64) -> Option<Shape> {
        let (dimensions, height) = (shape.dimensions, shape.height());
        let pivot = &mut self.pivot[..height];
        let chunk = &self.source[self.column / LANES * height..][..height];
        pivot.iter_mut().zip(chunk).for_each(|(entry, row)| *entry = row.0[self.column % LANES]);
        let (vector, radii) = pivot.split_at(dimensions);
        let square: f64 = vector.iter().map(|x| x * x).sum();
        if square <= rounding * rounding {
            return None;
        }
        let radius: f64 = radii.iter().map(|x| x.abs()).sum();
        let (inverse_square, last) = (1.0 / square, dimensions - 1);
        let length = square.sqrt().copysign(vector[last]);
        let scale = -1.0 / (square + length * vector[last]);
        let doubt = radius * radius * inverse_square;
        let track = doubt * squared_growth(dimensions) > HARMLESS_RADIUS * HARMLESS_RADIUS;
        let tracked = if track { shape.tracked + 1 } else { 0 };
        let after = Shape { dimensions: last, tracked, doubt: shape.doubt + doubt };

        for chunk in 0..self.column.div_ceil(LANES) {
            let (old, old_radii) = self.source[chunk * height..][..height].split_at(dimensions);
            let (new, new_radii) = self.target[chunk * after.height()..][..after.height()].split_at_mut(last);
            let overlap = old.iter().zip(vector).fold(Lanes::default(), |sum, (row, &x)| sum.plus(x, *row));
            let reflection = Lanes::default().plus(scale, overlap.plus(length, old[last]));
            for ((new, old), &x) in new.iter_mut().zip(old).zip(vector) {
                *new = old.plus(x, reflection);
            }
            let factor = Lanes::from_fn(|lane| -inverse_square * overlap.0[lane]);
            let from_pivot = Lanes::from_fn(|lane| radii[0] * factor.0[lane]);
            let coefficients = old_radii[1..].iter().zip(&radii[1..]).map(|(row, &x)| row.plus(x, factor));
            if track {
                (new_radii[0], new_radii[1]) = (old_radii[0], from_pivot);
                new_radii[2..].iter_mut().zip(coefficients).for_each(|(new, row)| *new = row);
            } else {
                new_radii[0] = coefficients.fold(old_radii[0].plus_magnitude(from_pivot), Lanes::plus_magnitude);
            }
        }
        Some(after)
    }
}

/// About the square of the factor by which cheap bounds grow against the lengths, as `dimensions` are eliminated.
#[inline(always)]
fn squared_growth(dimensions: usize) -> f64 {
    let cubed = (dimensions as f64 / 3.0).powi(3);
    cubed * cubed
}
