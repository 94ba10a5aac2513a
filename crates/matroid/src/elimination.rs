//! Left-looking sparse LU factorisation, one vector at a time.
//!
//! Member k is stored as a_k = d_k l_k + Σ_{h<k} u_hk l_h, where l_k is 1 in its pivot row and 0 in all earlier pivot
//! rows. Adding a member only appends, so removing the last one is a truncation, and neither allocates once the
//! buffers have grown.

use crate::{Field, Sparse};

#[derive(Clone, Debug)]
struct Pivot<E> {
    row: usize,
    /// 1 / d_k.
    inverse: E,
    lower_start: usize,
    lower_end: usize,
    upper_start: usize,
    upper_end: usize,
}

/// The factors, and the last vector reduced against them.
#[derive(Clone, Debug)]
pub(crate) struct Elimination<F: Field> {
    field: F,
    pivots: Vec<Pivot<F::Element>>,
    /// The l_k without their pivot entries.
    lower: Sparse<F::Element>,
    upper: Sparse<F::Element>,
    /// What is left of the last reduced vector, and how much of each l_k was taken from it.
    residual: Vec<F::Element>,
    multipliers: Sparse<F::Element>,
    coefficients: Vec<F::Element>,
}

impl<F: Field> Elimination<F> {
    pub(crate) fn new(field: F, rows: usize) -> Self {
        Self {
            residual: vec![field.zero(); rows],
            field,
            pivots: Vec::new(),
            lower: Vec::new(),
            upper: Vec::new(),
            multipliers: Vec::new(),
            coefficients: Vec::new(),
        }
    }

    pub(crate) fn field(&self) -> &F {
        &self.field
    }

    pub(crate) fn is_full(&self) -> bool {
        self.pivots.len() == self.residual.len()
    }

    pub(crate) fn pivot_rows(&self) -> Vec<usize> {
        self.pivots.iter().map(|pivot| pivot.row).collect()
    }

    pub(crate) fn residual(&self) -> &[F::Element] {
        &self.residual
    }

    pub(crate) fn truncate(&mut self, rank: usize) {
        if let Some(first) = self.pivots.get(rank) {
            self.lower.truncate(first.lower_start);
            self.upper.truncate(first.upper_start);
            self.pivots.truncate(rank);
        }
    }

    /// Subtracts from a vector the combination of members that clears all pivot rows.
    pub(crate) fn reduce(&mut self, vector: impl IntoIterator<Item = (usize, F::Element)>) {
        let (field, residual) = (self.field.clone(), self.residual.as_mut_slice());
        residual.fill(field.zero());
        vector.into_iter().for_each(|(i, value)| residual[i] = value);
        self.multipliers.clear();
        for (k, pivot) in self.pivots.iter().enumerate() {
            let multiplier = std::mem::replace(&mut residual[pivot.row], field.zero());
            if !field.is_noise(&multiplier) {
                for (i, value) in &self.lower[pivot.lower_start..pivot.lower_end] {
                    residual[*i] = field.sub_mul(&residual[*i], &multiplier, value);
                }
                self.multipliers.push((k, multiplier));
            }
        }
    }

    /// The row to pivot the residual on, or `None` if it is zero. Floating point takes the largest entry for
    /// stability; exact fields take the shortest row of the matrix, for little fill.
    pub(crate) fn pivot_row(&self, row_lengths: &[usize]) -> Option<usize> {
        let nonzeros = self.residual.iter().enumerate().filter(|(_, value)| !self.field.is_noise(value));
        let (row, value) = if F::EXACT {
            nonzeros.min_by_key(|(i, _)| row_lengths[*i])?
        } else {
            nonzeros.max_by(|a, b| self.field.magnitude(a.1).total_cmp(&self.field.magnitude(b.1)))?
        };
        (!self.field.decide_zero(value)).then_some(row)
    }

    /// Makes the last reduced vector a member, unless it lies in the span. Says whether it did.
    pub(crate) fn append(&mut self, row_lengths: &[usize]) -> bool {
        let Some(row) = self.pivot_row(row_lengths) else { return false };
        let inverse = self.field.inverse(&self.residual[row]);
        let (lower_start, upper_start) = (self.lower.len(), self.upper.len());
        let rest = self.residual.iter().enumerate().filter(|&(i, value)| !self.field.is_noise(value) && i != row);
        self.lower.extend(rest.map(|(i, value)| (i, self.field.mul(value, &inverse))));
        self.upper.append(&mut self.multipliers);
        let (lower_end, upper_end) = (self.lower.len(), self.upper.len());
        self.pivots.push(Pivot { row, inverse, lower_start, lower_end, upper_start, upper_end });
        true
    }

    /// The coefficient of each member in the combination that the last reduction subtracted.
    pub(crate) fn back_substitute(&mut self) -> &[F::Element] {
        let field = self.field.clone();
        self.coefficients.clear();
        self.coefficients.resize(self.pivots.len(), field.zero());
        let coefficients = self.coefficients.as_mut_slice();
        self.multipliers.iter().for_each(|(k, multiplier)| coefficients[*k] = multiplier.clone());
        for (k, pivot) in self.pivots.iter().enumerate().rev() {
            if !field.is_noise(&coefficients[k]) {
                let coefficient = field.mul(&coefficients[k], &pivot.inverse);
                for (h, value) in &self.upper[pivot.upper_start..pivot.upper_end] {
                    coefficients[*h] = field.sub_mul(&coefficients[*h], &coefficient, value);
                }
                coefficients[k] = coefficient;
            }
        }
        coefficients
    }

    /// The row weights w, orthogonal to every member, for which wᵀv is the entry in `row` of v's residual.
    pub(crate) fn residual_weights(&self, row: usize) -> Sparse<F::Element> {
        let field = &self.field;
        let mut weights = vec![field.zero(); self.residual.len()];
        weights[row] = field.one();
        for pivot in self.pivots.iter().rev() {
            let entries = self.lower[pivot.lower_start..pivot.lower_end].iter();
            weights[pivot.row] = entries.fold(field.zero(), |sum, (i, value)| field.sub_mul(&sum, &weights[*i], value));
        }
        weights.into_iter().enumerate().filter(|(_, weight)| !field.is_noise(weight)).collect()
    }
}
