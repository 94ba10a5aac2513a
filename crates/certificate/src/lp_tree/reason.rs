//! Reasons, and the rows that the checker derives from them.
//!
//! A certificate never states a row. It states why one holds, so a false row cannot be expressed.

use std::collections::{BTreeMap, HashSet};

use dashu::rational::RBig;

use super::model::{Model, Variable};
use crate::reader::Reader;
use crate::statement::Vector;
use crate::{Encoder, Rejection};

const COUPLING: u8 = 0;
const COVERING: u8 = 1;
const CLASSES: u8 = 2;
const CYCLE: u8 = 3;
const MISMATCH: u8 = 4;

/// A mismatch is refused if one half of its terms has more sums than this.
const MOST_SUMS: usize = 1 << 16;

/// Why a row holds for every solution of `Ax = b`, encoded as in the file.
///
/// All but [`coupling`](Self::coupling) start from the equation `(w'A)x = w'b`, for `weights` `w` on the rows of `A`.
/// Write it as `sum over K of a[j] x[j] = r` with all `a[j] != 0`. Below, `y[j]` is `Nonzero(j)`, and
/// `u[j] = y[j] - sum of Equals(j, v)` says that `x[j]` is not zero and has none of the declared values.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Reason(Encoder);

impl Reason {
    /// `u[j] >= 0`: an entry has at most one value, and none of these is 0.
    pub fn coupling(column: usize) -> Self {
        let mut encoder = Encoder::new();
        encoder.byte(COUPLING).index(column);
        Self(encoder)
    }

    /// `sum over K of y[j] >= 1`, if `r != 0`: some term must be nonzero.
    pub fn covering(weights: &[(usize, RBig)]) -> Self {
        Self::from_equation(COVERING, weights)
    }

    /// `sum over K of (y[j] + Equals(j, r / a[j])) >= 2`, if `r != 0`: there are two nonzero terms, or one that equals
    /// `r`. Where that `Equals` is not among the variables, `u[j]` stands in for it.
    pub fn classes(weights: &[(usize, RBig)]) -> Self {
        Self::from_equation(CLASSES, weights)
    }

    /// `sum over K without column of y[j] >= y[column]`, if `r = 0`: no term is the only nonzero one.
    pub fn cycle(weights: &[(usize, RBig)], column: usize) -> Self {
        let mut reason = Self::from_equation(CYCLE, weights);
        reason.0.index(column);
        reason
    }

    /// `sum over K of u[j] + sum of the marked variables of K >= 1`, if zeros and the values of the other `Equals`
    /// variables cannot meet the equation.
    pub fn mismatch(weights: &[(usize, RBig)], marked: &[usize]) -> Self {
        let mut reason = Self::from_equation(MISMATCH, weights);
        reason.0.indices(marked);
        reason
    }

    /// The encoding, to attach to a row and to hand to the [`TreeWriter`](super::TreeWriter) later.
    pub fn as_bytes(&self) -> &[u8] {
        self.0.as_bytes()
    }

    fn from_equation(kind: u8, weights: &[(usize, RBig)]) -> Self {
        let mut weights: Vector = weights.iter().filter(|(_, weight)| !weight.is_zero()).cloned().collect();
        weights.sort_by_key(|(row, _)| *row);
        let mut encoder = Encoder::new();
        encoder.byte(kind).vector(&weights);
        Self(encoder)
    }
}

/// `sum of coefficient * variable >= right_side`. A variable may have several terms.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Row {
    pub(super) terms: Vec<(usize, i8)>,
    pub(super) right_side: i64,
}

/// Reads a reason and derives its row, which a rejection calls `row`.
pub(super) fn derive(reader: &mut Reader<'_>, model: &Model, row: usize) -> Result<Row, Rejection> {
    let fault = |fault| Rejection::FalseRow { row, fault };
    let nonzero = |column: usize| model.nonzero[column].ok_or_else(|| fault("a column has no variable"));
    let kind = reader.index(usize::from(MISMATCH) + 1, "kind of reason")? as u8;
    if kind == COUPLING {
        let column = reader.index(model.nonzero.len(), "column")?;
        let mut terms = vec![(nonzero(column)?, 1)];
        terms.extend(model.equals[column].iter().map(|&variable| (variable, -1)));
        return Ok(Row { terms, right_side: 0 });
    }

    let (coefficients, right_side) = model.equation(&reader.vector(model.equations.len(), "weights")?);
    if right_side.is_zero() != (kind == CYCLE) {
        return Err(fault(if kind == CYCLE { "the right side is not zero" } else { "the right side is zero" }));
    }
    let chosen = if kind == CYCLE { Some(reader.index(model.nonzero.len(), "column")?) } else { None };
    if chosen.is_some_and(|column| !coefficients.contains_key(&column)) {
        return Err(fault("the column is not in the equation"));
    }

    let mut terms = Vec::new();
    for (&column, coefficient) in &coefficients {
        terms.push((nonzero(column)?, if chosen == Some(column) { -1 } else { 1 }));
        if kind != CLASSES {
            continue;
        }
        if let Some(variable) = model.find_equals(column, &(&right_side / coefficient)) {
            terms.push((variable, 1));
        } else {
            terms.push((nonzero(column)?, 1));
            terms.extend(model.equals[column].iter().map(|&variable| (variable, -1)));
        }
    }
    if kind == MISMATCH {
        let marked = reader.indices(model.variables.len(), "marked variable")?;
        let unmarked = |column: usize| model.equals[column].iter().copied().filter(|each| !marked.contains(each));
        rule_out_matches(model, &coefficients, &right_side, |column| unmarked(column).collect()).map_err(fault)?;
        terms.extend(coefficients.keys().flat_map(|&column| unmarked(column)).map(|variable| (variable, -1)));
    }
    Ok(Row { terms, right_side: i64::from(kind != CYCLE) + i64::from(kind == CLASSES) })
}

/// Checks that no choice of 0 or an allowed value for each column meets the equation. The columns are dealt into two
/// halves, and no sum of one half may complete a sum of the other.
fn rule_out_matches(
    model: &Model,
    coefficients: &BTreeMap<usize, RBig>,
    right_side: &RBig,
    allowed: impl Fn(usize) -> Vec<usize>,
) -> Result<(), &'static str> {
    let mut halves = [vec![RBig::ZERO], vec![RBig::ZERO]];
    for (&column, coefficient) in coefficients {
        let smaller = usize::from(halves[1].len() < halves[0].len());
        let (sums, variables) = (&mut halves[smaller], allowed(column));
        let without = sums.len();
        if without * (variables.len() + 1) > MOST_SUMS {
            return Err("it has too many sums to check");
        }
        for variable in variables {
            let Variable::Equals(_, value) = &model.variables[variable] else { continue };
            let term = coefficient * value;
            (0..without).for_each(|place| sums.push(&sums[place] + &term));
        }
    }
    let completing: HashSet<RBig> = halves[0].iter().map(|sum| right_side - sum).collect();
    if halves[1].iter().any(|sum| completing.contains(sum)) { Err("unmarked values meet the equation") } else { Ok(()) }
}
