//! The optimum by trying everything. It shares no code with the solver.

use problem_data::ResolvedRestrictions;
use sparse_regression::Goal;

use crate::instance::{Instance, combine, dot};

/// The size and the loss of every candidate: each column at zero, at one of its bounds, or fitted freely.
/// Some optimum is among them, with independent free columns.
pub(crate) struct BruteForce {
    candidates: Vec<(f64, f64)>,
}

struct Enumeration<'a> {
    /// With their ridge rows, and with the intercept projected out.
    columns: Vec<Vec<f64>>,
    restrictions: &'a ResolvedRestrictions,
    /// The orthonormal basis of the free columns; for each, its column and its coordinates in the basis.
    basis: Vec<Vec<f64>>,
    free: Vec<(usize, Vec<f64>)>,
    used: Vec<usize>,
    most: usize,
    candidates: Vec<(f64, f64)>,
}

impl BruteForce {
    pub(crate) fn new(instance: &Instance) -> Self {
        Self::up_to(instance, usize::MAX)
    }

    /// Only the candidates with at most `most` nonzeros.
    pub(crate) fn up_to(instance: &Instance, most: usize) -> Self {
        let count = instance.columns.len();
        let extend = |vector: &[f64], own: usize| {
            let mean = if instance.intercept { vector.iter().sum::<f64>() / vector.len() as f64 } else { 0.0 };
            let ridge = (0..count).map(|row| if row == own { (2.0 * instance.ridge).sqrt() } else { 0.0 });
            vector.iter().map(|entry| entry - mean).chain(ridge).collect::<Vec<f64>>()
        };
        let mut enumeration = Enumeration {
            columns: (0..count).map(|j| extend(&instance.columns[j], j)).collect(),
            restrictions: &instance.restrictions.resolve(count).unwrap(),
            basis: Vec::new(),
            free: Vec::new(),
            used: Vec::new(),
            most,
            candidates: Vec::new(),
        };
        enumeration.visit(0, &extend(&instance.response, count));
        Self { candidates: enumeration.candidates }
    }

    /// `None` if the problem is infeasible.
    pub(crate) fn optimum(&self, goal: Goal) -> Option<f64> {
        let objective = |&(size, loss): &(f64, f64)| match goal {
            Goal::Size(limit) => (size <= limit + 1e-9).then_some(loss),
            Goal::Path(limit) => (size <= limit as f64 + 1e-9).then_some(loss),
            Goal::Penalty(price) => Some(loss + price * size),
            Goal::Within(delta) => ((2.0 * loss).sqrt() <= delta + 1e-11).then_some(size),
            _ => unreachable!(),
        };
        self.candidates.iter().filter_map(objective).min_by(f64::total_cmp)
    }
}

impl Enumeration<'_> {
    fn visit(&mut self, j: usize, target: &[f64]) {
        if j == self.columns.len() {
            return self.finish(target);
        }
        let (lower, upper) = (self.restrictions.lower[j], self.restrictions.upper[j]);
        if lower <= 0.0 && 0.0 <= upper {
            self.visit(j + 1, target);
        }
        if self.used.len() == self.most {
            return;
        }
        self.used.push(j);
        for bound in [lower, upper].into_iter().filter(|bound| bound.is_finite() && *bound != 0.0) {
            self.visit(j + 1, &combine(target, -bound, &self.columns[j]));
        }
        let (mut coordinates, rest) = self.project(&self.columns[j]);
        let length = dot(&rest, &rest).sqrt();
        if lower < upper && length > 1e-9 {
            coordinates.push(length);
            self.basis.push(rest.iter().map(|entry| entry / length).collect());
            self.free.push((j, coordinates));
            self.visit(j + 1, target);
            self.basis.pop();
            self.free.pop();
        }
        self.used.pop();
    }

    /// Gram-Schmidt, twice: the coordinates in the basis, and what is left.
    fn project(&self, vector: &[f64]) -> (Vec<f64>, Vec<f64>) {
        let (mut coordinates, mut rest) = (vec![0.0; self.basis.len()], vector.to_vec());
        for index in (0..self.basis.len()).chain(0..self.basis.len()) {
            let overlap = dot(&rest, &self.basis[index]);
            coordinates[index] += overlap;
            rest.iter_mut().zip(&self.basis[index]).for_each(|(entry, direction)| *entry -= overlap * direction);
        }
        (coordinates, rest)
    }

    fn finish(&mut self, target: &[f64]) {
        let (mut coordinates, rest) = self.project(target);
        for (index, (j, own)) in self.free.iter().enumerate().rev() {
            let value = coordinates[index] / own[index];
            if value < self.restrictions.lower[*j] || value > self.restrictions.upper[*j] {
                return;
            }
            (0..index).for_each(|earlier| coordinates[earlier] -= value * own[earlier]);
        }
        let units = self.restrictions.units.iter();
        let selected = units.filter(|unit| unit.required || unit.columns.iter().any(|j| self.used.contains(j)));
        self.candidates.push((selected.map(|unit| unit.weight).sum(), 0.5 * dot(&rest, &rest)));
    }
}
