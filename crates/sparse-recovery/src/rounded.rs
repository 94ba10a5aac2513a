//! Noticing that the data were rounded after b = Ax was formed.
//!
//! Rounding takes b out of the span of the few columns that made it, so the true optimum of the file is dense and of
//! no use to anyone.

use bnc_engine::Run;
use matroid::{Float, Oracle, Vectors};
use primal_heuristics::{basis_pursuit, matching_pursuit};
use problem_data::Matrix;

/// Decimals shorter than this are taken as meant, and longer ones are within the default tolerance.
const ROUNDED_DIGITS: std::ops::RangeInclusive<u32> = 4..=12;
const LOOSEST_TOLERANCE: f64 = 1e-2;

/// A sparse x that meets Ax = b to the precision of the data, though not to that of the solve.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct RoundedFit {
    /// The significant digits of the data.
    pub digits: u32,
    /// The columns of that x.
    pub support: Vec<usize>,
    /// A [tolerance](crate::Recovery::tolerance) that accepts it.
    pub tolerance: f64,
}

/// Looks, by heuristics alone, for an x that fits to the precision of the data and is much sparser than the solution
/// that its columns lead to under `tolerance`, where `None` means exact arithmetic.
pub fn rounded_fit(a: &Matrix, b: &Matrix, tolerance: Option<f64>, run: &Run) -> Option<RoundedFit> {
    let digits =
        [a, b].map(Matrix::significant_digits).into_iter().filter(|each| ROUNDED_DIGITS.contains(each)).min()?;
    let (joined, stop) = (a.with_column(b).ok()?, || run.should_stop());
    let system = |tolerance| Vectors::float(&joined, Float::new(tolerance), &stop).ok();
    let (target, most) = (Some(a.columns()), a.rows() / 2);

    // Elimination magnifies the last digit's error, by a factor that depends on the columns.
    let powers = (1..=3).map(|spare| format!("1e{}", spare - digits as i32).parse().unwrap_or(1.0));
    let is_looser = |each: &f64| *each <= LOOSEST_TOLERANCE && tolerance.is_none_or(|given| *each > given);
    let systems: Vec<_> = powers.filter(is_looser).map(system).collect::<Option<_>>()?;
    let fit = |order: &[usize]| {
        let circuits = systems.iter().filter_map(|each| Some((each, each.circuit(order, target, &stop).ok()??)));
        circuits.filter(|(_, support)| support.len() <= most).min_by_key(|(_, support)| support.len())
    };
    let greedy = fit(&matching_pursuit(systems.first()?, most, &stop));
    let (loose, support) = greedy.or_else(|| fit(basis_pursuit(&systems[0], 1, &stop).last()?))?;

    let strict = system(tolerance.unwrap_or(1e-14))?;
    let order: Vec<usize> = support.iter().copied().chain((0..a.columns()).filter(|j| !support.contains(j))).collect();
    let completed = strict.circuit(&order, target, &stop).ok()?;
    let is_much_sparser = completed.is_none_or(|completed| 2 * completed.len() >= 3 * support.len() + 2);
    is_much_sparser.then(|| RoundedFit { digits, support, tolerance: loose.field().tolerance() })
}
