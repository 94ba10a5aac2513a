//! Reasons, and the rows that the checker derives from them.
//!
//! A certificate never states a row. It states why one holds, so a false row cannot be expressed.

use dashu::rational::RBig;

use super::model::{Model, Variable};
use crate::reader::Reader;
use crate::statement::Vector;
use crate::{Encoder, Rejection};

const COUPLING: u8 = 0;
const COVERING: u8 = 1;
const CLASSES: u8 = 2;
const CYCLE: u8 = 3;

/// Why a row holds for every solution of `Ax = b`, encoded as in the file.
///
/// All but [`coupling`](Self::coupling) start from the equation `(w'A)x = w'b`, for `weights` `w` on the rows of `A`.
/// `given` lists `Equals` variables on distinct columns, and is often empty. If they are all true, their values can be
/// substituted, which leaves an equation `sum over K of a[j] x[j] = r` with all `a[j] != 0`. Below, `y[j]` is
/// `Nonzero(j)`, and `g = sum of given - |given| + 1`, which is 1 if all given are true and at most 0 otherwise.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Reason(Encoder);

impl Reason {
    /// `y[j] - sum of Equals(j, v) >= 0`: an entry has at most one value, and none of these is 0.
    pub fn coupling(column: usize) -> Self {
        let mut encoder = Encoder::new();
        encoder.byte(COUPLING).index(column);
        Self(encoder)
    }

    /// `sum over K of y[j] >= g`, if `r != 0`: some term must be nonzero.
    pub fn covering(weights: &[(usize, RBig)], given: &[usize]) -> Self {
        Self::from_equation(COVERING, weights, given)
    }

    /// `sum over K of (y[j] + Equals(j, r / a[j])) >= 2g`, if `r != 0`: there are two nonzero terms, or one that equals
    /// `r`. Where that `Equals` is not among the variables, `y[j]` stands in for it.
    pub fn classes(weights: &[(usize, RBig)], given: &[usize]) -> Self {
        Self::from_equation(CLASSES, weights, given)
    }

    /// `sum over K without column of y[j] - y[column] >= g - 1`, if `r = 0`: no term is the only nonzero one.
    pub fn cycle(weights: &[(usize, RBig)], given: &[usize], column: usize) -> Self {
        let mut reason = Self::from_equation(CYCLE, weights, given);
        reason.0.index(column);
        reason
    }

    /// The encoding, to attach to a row and to hand to the [`TreeWriter`](super::TreeWriter) later.
    pub fn as_bytes(&self) -> &[u8] {
        self.0.as_bytes()
    }

    fn from_equation(kind: u8, weights: &[(usize, RBig)], given: &[usize]) -> Self {
        let mut weights: Vector = weights.iter().filter(|(_, weight)| !weight.is_zero()).cloned().collect();
        weights.sort_by_key(|(row, _)| *row);
        let mut encoder = Encoder::new();
        encoder.byte(kind).vector(&weights).indices(given);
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
    let kind = reader.index(usize::from(CYCLE) + 1, "kind of reason")? as u8;
    if kind == COUPLING {
        let column = reader.index(model.nonzero.len(), "column")?;
        let mut terms = vec![(nonzero(column)?, 1)];
        terms.extend(model.equals[column].iter().map(|&variable| (variable, -1)));
        return Ok(Row { terms, right_side: 0 });
    }

    let (mut coefficients, mut residual) = model.equation(&reader.vector(model.equations.len(), "weights")?);
    let given = reader.indices(model.variables.len(), "given variable")?;
    for &variable in &given {
        let Variable::Equals(column, value) = &model.variables[variable] else {
            return Err(fault("a given variable has no value"));
        };
        // A column is substituted once; any further given on it only weakens the row.
        residual -= coefficients.remove(column).unwrap_or_default() * value;
    }
    if residual.is_zero() != (kind == CYCLE) {
        return Err(fault(if kind == CYCLE { "the right side is not zero" } else { "the right side is zero" }));
    }

    let mut terms = Vec::new();
    let chosen = if kind == CYCLE { Some(reader.index(model.nonzero.len(), "column")?) } else { None };
    if chosen.is_some_and(|column| !coefficients.contains_key(&column)) {
        return Err(fault("the column is not in the equation"));
    }
    for (&column, coefficient) in &coefficients {
        terms.push((nonzero(column)?, if chosen == Some(column) { -1 } else { 1 }));
        if kind == CLASSES {
            terms.push((model.find_equals(column, &(&residual / coefficient)).unwrap_or(nonzero(column)?), 1));
        }
    }
    let scale: i8 = if kind == CLASSES { 2 } else { 1 };
    terms.extend(given.iter().map(|&variable| (variable, -scale)));
    let right_side = i64::from(scale) * (1 - given.len() as i64) - i64::from(kind == CYCLE);
    Ok(Row { terms, right_side })
}
