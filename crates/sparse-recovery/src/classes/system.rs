//! The system Ax = b with its value classes: the model of the search, and the equations that cuts come from.

use std::sync::OnceLock;

use bnc_engine::{Model, Row};
use certificate::lp_tree::{Reason, Variable};
use matroid::{Echelon, Sparse, Stop, Stopped, Vectors};

use super::equation::Equation;
use super::values::{Numbers, Values};

/// Pairs of rows are formed until they hold this many terms, which takes a few hundredths of a second.
const MOST_PAIR_TERMS: usize = 200_000;

pub(super) struct System<'a, F: Numbers> {
    /// (A, b).
    pub(super) vectors: &'a Vectors<F>,
    pub(super) values: Values,
    pub(super) rows: Vec<Equation>,
    pairs: OnceLock<Vec<Equation>>,
    with_reasons: bool,
}

impl<'a, F: Numbers> System<'a, F> {
    pub(super) fn new(vectors: &'a Vectors<F>, with_reasons: bool, stop: Stop) -> Result<Self, Stopped> {
        let values = Values::new(vectors, stop)?;
        let row = |row| Equation::new(vectors, &values, &[(row, vectors.field().one())], with_reasons);
        let rows = (0..vectors.rows()).map(|each| if stop() { Err(Stopped) } else { Ok(row(each)) });
        let rows = rows.collect::<Result<_, _>>()?;
        Ok(Self { vectors, values, rows, pairs: OnceLock::new(), with_reasons })
    }

    /// The variables, with Σ s ≤ y for each column, as x_j has one value, and the class row of each row. Only y decides
    /// what is a solution, so all rows are implied ones.
    pub(super) fn model(&self, branches_on_classes: bool) -> Model {
        let mut model = Model::new();
        (0..self.values.columns()).for_each(|_| _ = model.add_binary(1.0));
        for _ in self.values.columns()..self.values.variables() {
            _ = if branches_on_classes { model.add_binary(0.0) } else { model.add_continuous(0.0, 0.0, 1.0) };
        }
        for column in (0..self.values.columns()).filter(|&column| !self.values.of(column).is_empty()) {
            let row = Row::at_least(self.values.of(column).map(|class| (class, -1.0)).chain([(column, 1.0)]), 0.0);
            let reason = if self.with_reasons { Reason::coupling(column).as_bytes().to_vec() } else { Vec::new() };
            model.add_implied_row(row.because(reason));
        }
        for equation in self.rows.iter().filter(|equation| equation.has_nonzero_side()) {
            model.add_implied_row(equation.class_row(&self.values));
        }
        model
    }

    /// What each variable means to the certificate checker, in exact arithmetic.
    pub(super) fn meanings(&self) -> Vec<Variable> {
        let columns = 0..self.values.columns();
        let classes = columns.clone().flat_map(|column| self.values.of(column).map(move |class| (column, class)));
        let equals =
            classes.filter_map(|(j, class)| Some(Variable::Equals(j, self.values.class(class).exact.clone()?)));
        columns.map(Variable::Nonzero).chain(equals).collect()
    }

    /// The equation with these weights. In floating point the largest is scaled to 1, which keeps the tolerance apt.
    fn equation(&self, mut weights: Sparse<F::Element>) -> Equation {
        let field = self.vectors.field();
        let largest =
            weights.iter().map(|(_, weight)| weight).max_by(|a, b| field.magnitude(a).total_cmp(&field.magnitude(b)));
        if let Some(factor) = largest.filter(|_| !F::EXACT).map(|largest| field.inverse(largest)) {
            weights.iter_mut().for_each(|(_, weight)| *weight = field.mul(weight, &factor));
        }
        Equation::new(self.vectors, &self.values, &weights, self.with_reasons)
    }

    /// For two rows that share a column, the combination without it. A column can then no longer serve both rows by
    /// taking a different value in each. The columns with the fewest rows come first.
    pub(super) fn pairs(&self, stop: Stop) -> &[Equation] {
        self.pairs.get_or_init(|| {
            let mut columns: Vec<usize> = (0..self.values.columns()).collect();
            columns.sort_by_key(|&column| self.vectors.column(column).len());
            let (mut pairs, mut terms) = (Vec::new(), 0);
            for entries in columns.into_iter().map(|column| self.vectors.column(column)) {
                for (place, (row, entry)) in entries.iter().enumerate() {
                    for (other_row, other_entry) in &entries[..place] {
                        if terms > MOST_PAIR_TERMS || stop() {
                            return pairs;
                        }
                        let weights = vec![(*other_row, entry.clone()), (*row, self.vectors.field().neg(other_entry))];
                        pairs.push(self.equation(weights));
                        terms += self.rows[*row].len() + self.rows[*other_row].len();
                    }
                }
            }
            pairs
        })
    }

    /// The span of these columns, or `None` if `stop` came first.
    pub(super) fn span(&self, columns: impl Iterator<Item = usize>, stop: Stop) -> Option<Echelon<'a, F>> {
        let mut echelon = Echelon::new(self.vectors);
        for column in columns {
            if stop() {
                return None;
            }
            echelon.push(column);
        }
        Some(echelon)
    }

    /// Up to `most` equations with a nonzero right side in which no column of the span appears, the shortest first.
    /// There is one for each row where b's residual is not zero. Pivots on short rows keep them sparse.
    pub(super) fn separating(&self, span: &mut Echelon<'a, F>, most: usize, stop: Stop) -> Vec<Equation> {
        let field = self.vectors.field();
        let residual = span.residual(self.values.columns());
        let rows: Vec<usize> = (0..residual.len()).filter(|&row| !field.is_zero(&residual[row])).collect();
        let mut weights: Vec<_> =
            rows.into_iter().take_while(|_| !stop()).map(|row| span.orthogonal_weights(row)).collect();
        weights.sort_by_key(Vec::len);
        weights.into_iter().take(most).take_while(|_| !stop()).map(|weights| self.equation(weights)).collect()
    }
}
