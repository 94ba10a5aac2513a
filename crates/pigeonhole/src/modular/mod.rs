//! The kernels modulo a prime.

mod projection;
mod quotient;

use matroid::{Echelon, Prime};

pub(crate) use projection::project;
pub use quotient::Residues;

use crate::arithmetic::{Factor, Relation};

impl Factor for Echelon<'_, Prime> {
    fn truncate(&mut self, count: usize) {
        Echelon::truncate(self, count);
    }

    fn push(&mut self, column: usize, terms: &mut Vec<(usize, f64)>) -> Relation {
        if Echelon::push(self, column) {
            return Relation::Independent;
        }
        terms.extend(self.express(column).into_iter().flatten().map(|(member, _)| (member, 1.0)));
        Relation::Dependent
    }

    fn certain_share(&self) -> f64 {
        0.0
    }
}

/// Σ a_k b_k, with one reduction for four products.
#[inline(always)]
fn dot(field: &Prime, a: &[u64], b: &[u64]) -> u64 {
    let reduced = |(a, b): (&[u64], &[u64])| field.reduce(a.iter().zip(b).map(|(&a, &b)| product(a, b)).sum());
    a.chunks(4).zip(b.chunks(4)).map(reduced).fold(0, |sum, term| matroid::Field::add(field, &sum, &term))
}

/// A product that still awaits its Montgomery reduction.
#[inline(always)]
fn product(a: u64, b: u64) -> u128 {
    u128::from(a) * u128::from(b)
}
