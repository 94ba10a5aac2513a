//! The data, scaled so that no method depends on the units of a column or of `b`.

use matroid::{Float, Vectors};
use problem_data::{AsMatrix, Matrix};

use crate::algebra::{add_multiple, dot, length};
use crate::{Error, TOLERANCE, nonnegative};

/// Centring leaves only rounding errors of a column that loses all but this share of its length.
const CONSTANT: f64 = 1e-13;

#[derive(Clone, Debug)]
enum Column {
    Dense(Vec<f64>),
    Sparse(Vec<(usize, f64)>),
}

/// How a column of the input became one of length 1 or 0.
#[derive(Clone, Copy, Debug)]
struct Scaling {
    mean: f64,
    /// 1 for a zero column.
    length: f64,
}

/// A matrix `A`, a vector `b` and a ridge, prepared for the heuristics.
#[derive(Clone, Debug)]
pub struct System {
    columns: Vec<Column>,
    scalings: Vec<Scaling>,
    /// `b`, with length 1 or 0.
    pub(crate) target: Vec<f64>,
    target_scaling: Scaling,
    /// What the ridge adds to each diagonal entry of the scaled `A'A`.
    pub(crate) damping: Vec<f64>,
    ridge: f64,
}

/// A sparse `x`, in the units of the input.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Fit {
    /// The columns with a nonzero coefficient, ascending.
    pub support: Vec<usize>,
    /// Their coefficients.
    pub values: Vec<f64>,
    /// The constant term; 0 unless the system has an intercept.
    pub intercept: f64,
    /// `|Ax + intercept - b|`.
    pub residual: f64,
    /// Half the squared residual, plus the ridge times `|x|^2`.
    pub loss: f64,
    /// False if the method was stopped, or a convex solver ran out of iterations.
    pub is_finished: bool,
}

/// Centres the values if asked to, and brings them to length 1.
fn normalise(values: &mut [f64], centres: bool) -> Scaling {
    let (before, count) = (length(values), values.len() as f64);
    let mut mean = 0.0;
    // The second pass removes the rounding error of the first.
    for _ in 0..if centres { 2 } else { 0 } {
        let shift: f64 = values.iter().map(|value| value / count).sum();
        values.iter_mut().for_each(|value| *value -= shift);
        mean += shift;
    }
    let after = length(values);
    if after <= CONSTANT * before {
        values.fill(0.0);
        return Scaling { mean, length: 1.0 };
    }
    values.iter_mut().for_each(|value| *value /= after);
    Scaling { mean, length: after }
}

fn prepare(matrix: &Matrix, column: usize, centres: bool) -> (Column, Scaling) {
    let (rows, mut values): (Vec<usize>, Vec<f64>) = matrix.column(column).unzip();
    if !centres && 3 * rows.len() < matrix.rows() {
        let scaling = normalise(&mut values, false);
        return (Column::Sparse(rows.into_iter().zip(values).collect()), scaling);
    }
    let mut dense = vec![0.0; matrix.rows()];
    rows.into_iter().zip(values).for_each(|(row, value)| dense[row] = value);
    let scaling = normalise(&mut dense, centres);
    (Column::Dense(dense), scaling)
}

impl System {
    /// Prepares `Ax = b`. A sparse matrix stays sparse.
    pub fn new(a: &(impl AsMatrix + ?Sized), b: &(impl AsMatrix + ?Sized)) -> Result<Self, Error> {
        Self::prepared(&*a.as_matrix()?, &*b.as_matrix()?, false)
    }

    /// Prepares `Ax + c = b` with a constant `c` that is neither counted nor penalised.
    pub fn with_intercept(a: &(impl AsMatrix + ?Sized), b: &(impl AsMatrix + ?Sized)) -> Result<Self, Error> {
        Self::prepared(&*a.as_matrix()?, &*b.as_matrix()?, true)
    }

    fn prepared(a: &Matrix, b: &Matrix, centres: bool) -> Result<Self, Error> {
        if (b.rows(), b.columns()) != (a.rows(), 1) {
            let message = format!("b must be a column of {} entries, but is {} x {}", a.rows(), b.rows(), b.columns());
            return Err(problem_data::Error::Shape(message).into());
        }
        let (columns, scalings) = (0..a.columns()).map(|column| prepare(a, column, centres)).unzip();
        let mut target = b.to_dense();
        let target_scaling = normalise(&mut target, centres);
        Ok(Self { columns, scalings, target, target_scaling, damping: vec![0.0; a.columns()], ridge: 0.0 })
    }

    /// Adds `ridge |x|^2` to the loss, which turns the LASSO into the elastic net.
    pub fn ridge(self, ridge: f64) -> Result<Self, Error> {
        /// A column damped this much has no effect on the fit, and more would overflow.
        const LARGEST_DAMPING: f64 = 1e100;
        let ridge = nonnegative(ridge, "ridge")?;
        let damping = |scaling: &Scaling| (2.0 * ridge / scaling.length / scaling.length).min(LARGEST_DAMPING);
        Ok(Self { damping: self.scalings.iter().map(damping).collect(), ridge, ..self })
    }

    pub(crate) fn rows(&self) -> usize {
        self.target.len()
    }

    pub(crate) fn columns(&self) -> usize {
        self.columns.len()
    }

    pub(crate) fn has_ridge(&self) -> bool {
        self.ridge > 0.0
    }

    /// The most columns that can each lower the loss.
    pub(crate) fn useful_columns(&self) -> usize {
        if self.has_ridge() { self.columns() } else { self.columns().min(self.rows()) }
    }

    /// The length of `b`, which is the unit of the scaled residual.
    pub(crate) fn unit(&self) -> f64 {
        self.target_scaling.length
    }

    pub(crate) fn column_length(&self, column: usize) -> f64 {
        self.scalings[column].length
    }

    pub(crate) fn dot(&self, column: usize, vector: &[f64]) -> f64 {
        match &self.columns[column] {
            Column::Dense(values) => dot(values, vector),
            Column::Sparse(entries) => entries.iter().map(|&(row, value)| value * vector[row]).sum(),
        }
    }

    pub(crate) fn add_column(&self, column: usize, factor: f64, vector: &mut [f64]) {
        match &self.columns[column] {
            _ if factor == 0.0 => {}
            Column::Dense(values) => add_multiple(factor, values, vector),
            Column::Sparse(entries) => entries.iter().for_each(|&(row, value)| vector[row] += factor * value),
        }
    }

    pub(crate) fn dense_column(&self, column: usize) -> Vec<f64> {
        let mut values = vec![0.0; self.rows()];
        self.add_column(column, 1.0, &mut values);
        values
    }

    /// `Ax`.
    pub(crate) fn times(&self, x: &[f64]) -> Vec<f64> {
        let mut product = vec![0.0; self.rows()];
        x.iter().enumerate().for_each(|(column, &value)| self.add_column(column, value, &mut product));
        product
    }

    /// `A'v`.
    pub(crate) fn correlations(&self, vector: &[f64]) -> Vec<f64> {
        (0..self.columns()).map(|column| self.dot(column, vector)).collect()
    }

    /// `b - Ax`.
    pub(crate) fn residual(&self, x: &[f64]) -> Vec<f64> {
        self.times(x).iter().zip(&self.target).map(|(product, target)| target - product).collect()
    }

    /// The negative gradient of the loss.
    pub(crate) fn descent(&self, x: &[f64]) -> Vec<f64> {
        let residual = self.residual(x);
        (0..self.columns()).map(|j| self.dot(j, &residual) - self.damping[j] * x[j]).collect()
    }

    fn damped_square(&self, image: &[f64], x: &[f64]) -> f64 {
        dot(image, image) + x.iter().zip(&self.damping).map(|(value, damping)| damping * value * value).sum::<f64>()
    }

    /// Twice the loss.
    pub(crate) fn squared_error(&self, x: &[f64]) -> f64 {
        self.damped_square(&self.residual(x), x)
    }

    /// The second derivative of the loss along a direction.
    pub(crate) fn curvature(&self, direction: &[f64]) -> f64 {
        self.damped_square(&self.times(direction), direction)
    }

    /// `(A, b)` with columns of length 1, the ridge as further rows.
    pub(crate) fn vectors(&self) -> Vectors<Float> {
        let extra_rows = if self.has_ridge() { self.columns() } else { 0 };
        let column = |j: usize| {
            let mut entries = match &self.columns[j] {
                Column::Dense(values) => values.iter().copied().enumerate().collect(),
                Column::Sparse(entries) => entries.clone(),
            };
            entries.extend(self.has_ridge().then(|| (self.rows() + j, self.damping[j].sqrt())));
            let length = (1.0 + self.damping[j]).sqrt();
            entries.into_iter().map(|(row, value)| (row, value / length)).collect()
        };
        let columns = (0..self.columns()).map(column).chain([self.target.iter().copied().enumerate().collect()]);
        Vectors::from_columns(Float::new(TOLERANCE), self.rows() + extra_rows, columns.collect())
    }

    /// A scaled `x` in the units of the input.
    pub(crate) fn fit(&self, x: &[f64], is_finished: bool) -> Result<Fit, Error> {
        let support: Vec<usize> = (0..x.len()).filter(|&j| x[j] != 0.0).collect();
        let values: Vec<f64> = support.iter().map(|&j| x[j] * self.unit() / self.scalings[j].length).collect();
        let explained: f64 = support.iter().zip(&values).map(|(&j, value)| self.scalings[j].mean * value).sum();
        let fit = Fit {
            intercept: self.target_scaling.mean - explained,
            residual: length(&self.residual(x)) * self.unit(),
            loss: self.squared_error(x) * self.unit() * self.unit() / 2.0,
            support,
            values,
            is_finished,
        };
        let is_finite = fit.values.iter().chain([&fit.intercept, &fit.loss]).all(|value| value.is_finite());
        if is_finite { Ok(fit) } else { Err(Error::Overflow) }
    }
}
