//! What a regression returns.

use bnc_engine::Status;

use crate::fit::Fit;
use crate::preparation::Ingredients;
use crate::problem::Problem;

/// The result of [`Regression::solve`](crate::Regression::solve).
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Answer {
    /// How the search ended. For a path, optimal means optimal for every size.
    pub status: Status,
    /// The goal's objective for [`Answer::model`].
    pub objective: Option<f64>,
    /// The proven lower bound on the objective; `None` if the problem is infeasible.
    pub bound: Option<f64>,
    /// The best model found. For a path, that of the largest size.
    pub model: Option<Model>,
    /// For a path: each size limit that the required columns allow, with the best model within it.
    pub path: Vec<(usize, Model)>,
    /// The relative tolerance for dependent columns and equal residuals.
    pub tolerance: f64,
}

/// A fitted model. Its residuals are computed from the caller's data and the values given here.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Model {
    /// The columns with a nonzero coefficient, and those of a required unit that has none. Ascending.
    pub support: Vec<usize>,
    /// The coefficients, aligned with the support.
    pub values: Vec<f64>,
    /// The intercept, if one was asked for.
    pub intercept: Option<f64>,
    /// The total weight of the selected units: their number, without weights.
    pub size: f64,
    /// The residual sum of squares, `|Ax + intercept - b|^2`.
    pub rss: f64,
    /// `rss / 2 + ridge |x|^2`.
    pub loss: f64,
    rows: usize,
    is_exact_fit: bool,
}

impl Model {
    /// The fit of these units, measured on the caller's data.
    pub(crate) fn new(ingredients: &Ingredients, problem: &Problem, units: &[usize], fit: &Fit) -> Self {
        let value = |j: usize| fit.columns.binary_search(&j).map_or(0.0, |at| fit.values[at]);
        let (mut support, mut size) = (Vec::new(), 0.0);
        for &unit in units {
            let (columns, weight) = (problem.units.columns(unit), problem.units.weights[unit]);
            let before = support.len();
            support.extend(columns.iter().filter(|&&j| value(j) != 0.0));
            if support.len() == before && problem.units.required[unit] && weight > 0.0 {
                support.extend(columns);
            }
            size += if support.len() > before { weight } else { 0.0 };
        }
        support.sort_unstable();
        let values: Vec<f64> = support.iter().map(|&j| value(j) + 0.0).collect();
        let (intercept, rss) = residuals(ingredients, &support, &values);
        let loss = 0.5 * rss + problem.ridge * values.iter().map(|value| value * value).sum::<f64>();
        let (rows, is_exact_fit) = (ingredients.response.len(), rss.sqrt() <= problem.resolution);
        Self { support, values, intercept, size, rss, loss, rows, is_exact_fit }
    }

    /// Akaike's criterion, `n ln(rss / n) + 2 d` for n rows and d coefficients, the intercept included.
    /// `None` for an exact fit.
    pub fn aic(&self) -> Option<f64> {
        self.criterion(2.0)
    }

    /// Schwarz's criterion, `n ln(rss / n) + d ln n`. `None` for an exact fit.
    pub fn bic(&self) -> Option<f64> {
        self.criterion((self.rows as f64).ln())
    }

    fn criterion(&self, price: f64) -> Option<f64> {
        let (rows, coefficients) = (self.rows as f64, self.support.len() + usize::from(self.intercept.is_some()));
        (!self.is_exact_fit).then(|| rows * (self.rss / rows).ln() + price * coefficients as f64)
    }
}

/// The best intercept and the residual sum of squares. Nearly collinear columns have large coefficients that
/// cancel, so each residual carries the rounding of its products and sums in a second term.
fn residuals(ingredients: &Ingredients, support: &[usize], values: &[f64]) -> (Option<f64>, f64) {
    let mut residuals: Vec<(f64, f64)> = ingredients.response.iter().map(|&entry| (entry, 0.0)).collect();
    for (&j, &value) in support.iter().zip(values) {
        for (row, entry) in ingredients.matrix.column(j) {
            let (sum, error) = &mut residuals[row];
            let product = -value * entry;
            let next = *sum + product;
            let taken = next - *sum;
            *error += (*sum - (next - taken)) + (product - taken) + (-value).mul_add(entry, -product);
            *sum = next;
        }
    }
    let mut intercept = 0.0;
    for _ in 0..if ingredients.intercept { 2 } else { 0 } {
        intercept += residuals.iter().map(|(sum, error)| sum - intercept + error).sum::<f64>() / residuals.len() as f64;
    }
    let rss = residuals.iter().map(|(sum, error)| (sum - intercept + error).powi(2)).sum();
    (ingredients.intercept.then_some(intercept), rss)
}
