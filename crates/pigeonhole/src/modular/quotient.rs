//! Elimination without division, and parallel vectors by their slopes.

use std::ops::ControlFlow;

use matroid::{Field, Prime, Stop, Stopped};

use super::{dot, product};
use crate::arithmetic::{Image, Quotient, Visit};
use crate::buckets::Buckets;

/// The products after which the caller's stop is polled.
const POLLED_PRODUCTS: usize = 1 << 10;

/// Columns modulo the eliminated ones.
#[derive(Clone, Debug)]
pub struct Residues {
    field: Prime,
    dimensions: usize,
    /// One vector after another.
    entries: Vec<u64>,
    forms: Forms,
    scratch: Vec<u64>,
}

/// A basis of the linear forms that vanish on a group. Each uses one coordinate of its own and the pivot coordinates.
#[derive(Clone, Debug, Default)]
struct Forms {
    /// The pivot coordinates, and after them the own coordinate of each form.
    coordinates: Vec<usize>,
    pivots: usize,
    /// For each place in `coordinates`, `width` words: the weight of the own coordinate, then those of the pivots.
    weights: Vec<u64>,
    width: usize,
    /// Room for one coordinate of a vector, then its pivot coordinates.
    gathered: Vec<u64>,
    values: Vec<u64>,
}

impl Forms {
    fn reset(&mut self, field: &Prime, dimensions: usize, group: usize) {
        (self.pivots, self.width) = (0, group.min(dimensions) + 1);
        self.coordinates.clear();
        self.coordinates.extend(0..dimensions);
        self.weights.resize(dimensions * self.width, 0);
        self.weights.iter_mut().step_by(self.width).for_each(|weight| *weight = field.one());
        self.gathered.resize(self.width, 0);
    }

    /// Appends the value of each form on a vector.
    #[inline(always)]
    fn evaluate(&mut self, field: &Prime, vector: &[u64], values: &mut Vec<u64>) {
        let (pivots, own) = self.coordinates.split_at(self.pivots);
        let gathered = &mut self.gathered[..=self.pivots];
        gathered[1..].iter_mut().zip(pivots).for_each(|(entry, &i)| *entry = vector[i]);
        for (place, &i) in (self.pivots..).zip(own) {
            gathered[0] = vector[i];
            values.push(dot(field, &self.weights[place * self.width..][..gathered.len()], gathered));
        }
    }

    /// Makes the forms vanish on a vector, at the cost of one of them. Returns false if they vanish already.
    fn annihilate(&mut self, field: &Prime, vector: &[u64]) -> bool {
        let mut values = std::mem::take(&mut self.values);
        values.clear();
        self.evaluate(field, vector, &mut values);
        let found = values.iter().position(|&value| value != 0);
        if let Some(offset) = found {
            let (place, width) = (self.pivots, self.width);
            if offset > 0 {
                values.swap(0, offset);
                self.coordinates.swap(place, place + offset);
                (0..width).for_each(|k| self.weights.swap(place * width + k, (place + offset) * width + k));
            }
            let (spent, others) = self.weights[place * width..].split_at_mut(width);
            for (k, value) in values[1..].iter().enumerate() {
                let (form, minus) = (&mut others[k * width..][..width], field.neg(value));
                form[0] = field.mul(&form[0], &values[0]);
                for k in 1..=place {
                    form[k] = field.reduce(product(form[k], values[0]) + product(spent[k], minus));
                }
                form[place + 1] = field.mul(&spent[0], &minus);
            }
            self.pivots += 1;
        }
        self.values = values;
        found.is_some()
    }

    /// Appends the values of two forms that have `PIVOTS` pivots, at most three. Nearly all work is of this kind.
    #[inline(always)]
    fn evaluate_two<const PIVOTS: usize>(&self, field: &Prime, vectors: &[u64], values: &mut Vec<u64>) {
        let coordinates = &self.coordinates[..PIVOTS + 2];
        let forms =
            [PIVOTS, PIVOTS + 1].map(|place| (coordinates[place], &self.weights[place * self.width..][..=PIVOTS]));
        for vector in vectors.chunks_exact(PIVOTS + 2) {
            values.extend(forms.map(|(own, weights)| {
                let on_pivots: u128 = (0..PIVOTS).map(|k| product(weights[k + 1], vector[coordinates[k]])).sum();
                field.reduce(product(weights[0], vector[own]) + on_pivots)
            }));
        }
    }
}

impl Quotient<Prime> for Residues {
    fn new(field: &Prime) -> Self {
        Self { field: *field, dimensions: 0, entries: Vec::new(), forms: Forms::default(), scratch: Vec::new() }
    }

    fn load(&mut self, image: &Image<Prime>, order: &[usize], dimensions: usize) {
        self.dimensions = dimensions;
        self.entries.clear();
        for (position, &column) in order.iter().enumerate() {
            self.entries.extend(image.column(column, dimensions));
            self.entries.resize((position + 1) * dimensions, 0);
        }
    }

    fn eliminate(&self, kept: usize, group: usize, child: &mut Self, stop: Stop) -> Result<bool, Stopped> {
        let (field, forms) = (&self.field, &mut child.forms);
        let poll = || if group * self.dimensions > POLLED_PRODUCTS { Stopped::check(stop) } else { Ok(()) };
        forms.reset(field, self.dimensions, group);
        for j in kept..kept + group {
            poll()?;
            forms.annihilate(field, self.vector(j));
        }
        child.dimensions = self.dimensions - forms.pivots;
        child.entries.clear();
        let vectors = &self.entries[..kept * self.dimensions];
        match (child.dimensions, forms.pivots) {
            (2, 1) => forms.evaluate_two::<1>(field, vectors, &mut child.entries),
            (2, 2) => forms.evaluate_two::<2>(field, vectors, &mut child.entries),
            (2, 3) => forms.evaluate_two::<3>(field, vectors, &mut child.entries),
            _ => (0..kept)
                .try_for_each(|j| poll().map(|()| forms.evaluate(field, self.vector(j), &mut child.entries)))?,
        }
        Ok(forms.pivots < group)
    }

    fn scan(&mut self, count: usize, pairs: bool, buckets: &mut Buckets, visit: Visit) -> ControlFlow<()> {
        // A zero second coordinate has no slope. In a random image it nearly always belongs to a zero vector.
        let has_slope = |j: usize| self.dimensions >= 2 && self.vector(j)[1] != 0;
        let mut sloped = 0;
        for j in 0..count {
            if has_slope(j) {
                sloped += 1;
                continue;
            }
            if self.is_zero(j) {
                visit(&[j])?;
            }
            if pairs {
                (0..j).filter(|&i| !has_slope(i)).try_for_each(|i| self.visit_if_parallel(i, j, visit))?;
            }
        }
        if pairs && sloped > 1 { self.hash_slopes(count, buckets, visit) } else { ControlFlow::Continue(()) }
    }
}

impl Residues {
    #[inline(always)]
    fn vector(&self, j: usize) -> &[u64] {
        &self.entries[j * self.dimensions..][..self.dimensions]
    }

    fn is_zero(&self, j: usize) -> bool {
        self.vector(j).iter().all(|&x| x == 0)
    }

    #[inline(never)]
    fn visit_if_parallel(&self, i: usize, j: usize, visit: Visit) -> ControlFlow<()> {
        let both = || self.vector(i).iter().zip(self.vector(j));
        let parallel = match both().find(|&(&a, &b)| a != 0 || b != 0) {
            Some((x, y)) => *x != 0 && *y != 0 && both().all(|(a, b)| self.field.mul(a, y) == self.field.mul(b, x)),
            None => true,
        };
        if parallel { visit(&[i, j]) } else { ControlFlow::Continue(()) }
    }

    /// The slopes x / y of all vectors, times the product of their nonzero y, which needs no inversion: it is x times
    /// the product of the other y.
    fn scaled_slopes(&mut self, count: usize) {
        let (field, vectors) = (&self.field, self.entries[..count * self.dimensions].chunks_exact(self.dimensions));
        let times = |product: u64, y: u64| if y == 0 { product } else { field.mul(&product, &y) };
        let (mut before, mut after) = (field.one(), field.one());
        self.scratch.clear();
        for vector in vectors.clone() {
            self.scratch.push(field.mul(&vector[0], &before));
            before = times(before, vector[1]);
        }
        for (slope, vector) in self.scratch.iter_mut().zip(vectors).rev() {
            *slope = field.mul(slope, &after);
            after = times(after, vector[1]);
        }
    }

    fn hash_slopes(&mut self, count: usize, buckets: &mut Buckets, visit: Visit) -> ControlFlow<()> {
        self.scaled_slopes(count);
        let mask = buckets.reset(count) - 1;
        for (j, &slope) in self.scratch.iter().enumerate().filter(|&(j, _)| self.vector(j)[1] != 0) {
            buckets.insert(slope as usize & mask, j, |i| match self.scratch[i] == slope {
                true => self.visit_if_parallel(i, j, visit),
                false => ControlFlow::Continue(()),
            })?;
        }
        ControlFlow::Continue(())
    }
}
