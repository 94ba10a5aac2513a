//! Gram-Schmidt on full-length columns, with the coefficients that give exact radii.

use matroid::{Float, Vectors};

use super::{MOST_DOUBT, dot, input_radius, rounding_level, subtract_multiple};
use crate::arithmetic::{Factor, Relation};

/// An orthonormal basis of independent columns.
#[derive(Clone, Debug)]
pub struct Orthogonal<'a> {
    vectors: &'a Vectors<Float>,
    /// Each column, with the doubt up to and including it.
    members: Vec<(usize, f64)>,
    /// The basis vectors, one after another.
    directions: Vec<f64>,
    /// Basis vector k as a combination of the first k + 1 members, one after another.
    combinations: Vec<f64>,
    residual: Vec<f64>,
    combination: Vec<f64>,
}

impl<'a> Orthogonal<'a> {
    pub(crate) fn new(vectors: &'a Vectors<Float>) -> Self {
        let (members, directions, combinations, combination) = Default::default();
        Self { vectors, members, directions, combinations, residual: vec![0.0; vectors.rows()], combination }
    }

    fn doubt(&self) -> f64 {
        self.members.last().map_or(0.0, |member| member.1)
    }

    /// Takes the basis out of the residual, and returns the length of what is left.
    fn orthogonalise(&mut self) -> f64 {
        let rows = self.residual.len();
        for k in 0..self.members.len() {
            let direction = &self.directions[k * rows..][..rows];
            let overlap = dot(&self.residual, direction);
            subtract_multiple(&mut self.residual, overlap, direction);
            subtract_multiple(&mut self.combination, overlap, &self.combinations[k * (k + 1) / 2..][..=k]);
        }
        dot(&self.residual, &self.residual).sqrt()
    }
}

impl Factor for Orthogonal<'_> {
    fn truncate(&mut self, count: usize) {
        self.members.truncate(count);
        self.directions.truncate(count * self.residual.len());
        self.combinations.truncate(count * (count + 1) / 2);
    }

    fn push(&mut self, column: usize, terms: &mut Vec<(usize, f64)>) -> Relation {
        self.residual.fill(0.0);
        self.vectors.column(column).iter().for_each(|&(i, value)| self.residual[i] = value);
        self.combination.clear();
        self.combination.resize(self.members.len(), 0.0);
        self.combination.push(1.0);
        let mut length = self.orthogonalise();
        // A second pass restores the orthogonality that heavy cancellation loses.
        if length < 0.1 {
            length = self.orthogonalise();
        }
        let tolerance = self.vectors.field().tolerance();
        let total: f64 = self.combination.iter().map(|x| x.abs()).sum();
        let doubt = self.doubt() + (input_radius(tolerance) * total / length).powi(2);
        if doubt <= MOST_DOUBT {
            self.members.push((column, doubt));
            self.directions.extend(self.residual.iter().map(|x| x / length));
            self.combinations.extend(self.combination.iter().map(|x| x / length));
            return Relation::Independent;
        }
        let rounding = rounding_level(tolerance);
        let significant = self.members.iter().zip(&self.combination).filter(|(_, x)| x.abs() > rounding);
        terms.extend(significant.map(|(member, x)| (member.0, x.abs() / total)));
        if length <= rounding { Relation::Dependent } else { Relation::Doubtful }
    }

    /// Two vectors that are null within the tolerance differ by a combination of the members that is null within
    /// twice the tolerance, and the doubt bounds the coefficients of that.
    fn certain_share(&self) -> f64 {
        let spread = self.doubt().sqrt();
        if spread < 0.1 { 4.0 * spread } else { 1.0 }
    }
}
