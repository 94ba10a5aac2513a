//! A code in the two forms that the methods need, and the test that every word must pass.

use bnc_engine::ConstraintHandler;
use matroid::{Binary, Stop, Stopped, Vectors};

use crate::bits::BitMatrix;
use crate::systematic::Systematic;

/// Parity checks whose elimination could take more operations on words than this stay sparse.
const MOST_ELIMINATION_WORK: f64 = 2e10;

pub(crate) struct Code {
    /// The user's parity checks, or those of the systematic form.
    pub(crate) checks: Vectors<Binary>,
    /// Missing only for very large parity-check matrices, which are left to circuit growth.
    pub(crate) form: Option<Systematic>,
    /// A number that divides every weight.
    pub(crate) divisor: usize,
}

impl Code {
    pub(crate) fn from_checks(checks: Vectors<Binary>, stop: Stop) -> Result<Self, Stopped> {
        let (rows, length) = (checks.rows() as f64, checks.columns() as f64);
        let is_small = rows.min(length) * rows * length / 64.0 <= MOST_ELIMINATION_WORK;
        let form = is_small.then(|| row_space(&checks, stop)?.dual(stop)).transpose()?;
        Ok(Self { checks, divisor: form.as_ref().map_or(1, Systematic::divisor), form })
    }

    pub(crate) fn from_generator(generator: &Vectors<Binary>, stop: Stop) -> Result<Self, Stopped> {
        let form = row_space(generator, stop)?;
        let column = |j| Stopped::check(stop).map(|()| form.checks_of(j).into_iter().map(|row| (row, true)).collect());
        let columns = (0..form.length()).map(column).collect::<Result<_, _>>()?;
        let checks = Vectors::from_columns(Binary, form.length() - form.dimension(), columns);
        Ok(Self { checks, divisor: form.divisor(), form: Some(form) })
    }

    pub(crate) fn length(&self) -> usize {
        self.checks.columns()
    }
}

fn row_space(matrix: &Vectors<Binary>, stop: Stop) -> Result<Systematic, Stopped> {
    let mut bits = BitMatrix::zeros(matrix.rows(), matrix.columns());
    for column in 0..matrix.columns() {
        Stopped::check(stop)?;
        matrix.column(column).iter().for_each(|&(row, _)| bits.flip(row, column));
    }
    Systematic::spanned_by(bits, matrix.columns(), stop)
}

impl ConstraintHandler for &Code {
    /// Accepts the nonzero words.
    fn check(&mut self, values: &[f64]) -> bool {
        let mut syndrome = vec![false; self.checks.rows()];
        for column in (0..values.len()).filter(|&column| values[column] > 0.5) {
            self.checks.column(column).iter().for_each(|&(row, _)| syndrome[row] ^= true);
        }
        values.iter().any(|&value| value > 0.5) && !syndrome.contains(&true)
    }
}
