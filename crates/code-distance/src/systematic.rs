//! A code in systematic form: each word is fixed by its bits on an *information set*.

use matroid::{Stop, Stopped};

use crate::bits::{self, BitMatrix};

/// A generator matrix (I | P) up to the order of columns, of which only P is stored.
#[derive(Clone, Debug)]
pub(crate) struct Systematic {
    /// For each row, its column in the information set.
    information: Vec<usize>,
    /// The other columns, in the order of P.
    checks: Vec<usize>,
    parity: BitMatrix,
    places: Vec<Place>,
}

#[derive(Clone, Copy, Debug)]
enum Place {
    Information(usize),
    Check(usize),
}

impl Systematic {
    /// The code that the rows of `matrix` span. They may be dependent.
    pub(crate) fn spanned_by(mut matrix: BitMatrix, length: usize, stop: Stop) -> Result<Self, Stopped> {
        let pivots = matrix.reduce(stop)?;
        let information: Vec<usize> = pivots.iter().map(|pivot| pivot.1).collect();
        let mut form = Self::without_parity(complement(&information, length), information);
        for (row, &(source, _)) in pivots.iter().enumerate() {
            Stopped::check(stop)?;
            for column in bits::ones(matrix.row(source)) {
                if let Place::Check(check) = form.places[column] {
                    form.parity.flip(row, check);
                }
            }
        }
        Ok(form)
    }

    /// The dual code, (Pᵀ | I).
    pub(crate) fn dual(&self, stop: Stop) -> Result<Self, Stopped> {
        let mut dual = Self::without_parity(self.information.clone(), self.checks.clone());
        for row in 0..self.dimension() {
            Stopped::check(stop)?;
            bits::ones(self.parity.row(row)).for_each(|check| dual.parity.flip(check, row));
        }
        Ok(dual)
    }

    fn without_parity(checks: Vec<usize>, information: Vec<usize>) -> Self {
        let mut places = vec![Place::Check(0); information.len() + checks.len()];
        information.iter().enumerate().for_each(|(row, &column)| places[column] = Place::Information(row));
        checks.iter().enumerate().for_each(|(check, &column)| places[column] = Place::Check(check));
        Self { parity: BitMatrix::zeros(information.len(), checks.len()), information, checks, places }
    }

    pub(crate) fn length(&self) -> usize {
        self.places.len()
    }

    pub(crate) fn dimension(&self) -> usize {
        self.information.len()
    }

    pub(crate) fn information(&self) -> &[usize] {
        &self.information
    }

    pub(crate) fn parity(&self) -> &BitMatrix {
        &self.parity
    }

    /// The checks that a column is in, for the parity-check matrix (Pᵀ | I).
    pub(crate) fn checks_of(&self, column: usize) -> Vec<usize> {
        match self.places[column] {
            Place::Information(row) => bits::ones(self.parity.row(row)).collect(),
            Place::Check(check) => vec![check],
        }
    }

    /// The support, ascending, of the sum of some rows.
    pub(crate) fn word(&self, rows: &[usize]) -> Vec<usize> {
        let mut sum = vec![0; self.parity.width()];
        rows.iter().for_each(|&row| bits::add(&mut sum, self.parity.row(row)));
        let checks = bits::ones(&sum).map(|check| self.checks[check]);
        let mut support: Vec<usize> = rows.iter().map(|&row| self.information[row]).chain(checks).collect();
        support.sort_unstable();
        support
    }

    /// Whether these distinct columns are the support of a word.
    pub(crate) fn contains(&self, support: impl IntoIterator<Item = usize>) -> bool {
        let mut syndrome = vec![0; self.parity.width()];
        for column in support {
            match self.places[column] {
                Place::Information(row) => bits::add(&mut syndrome, self.parity.row(row)),
                Place::Check(check) => syndrome[check / 64] ^= 1 << (check % 64),
            }
        }
        syndrome.iter().all(|&word| word == 0)
    }

    /// Exchanges a row's information column for a check column in which the row has a 1.
    pub(crate) fn exchange(&mut self, row: usize, check: usize) {
        // The column that leaves the information set takes the place of the other, and has the same ones.
        self.parity.flip(row, check);
        self.parity.add_to_rows_with(row, check);
        self.parity.flip(row, check);
        std::mem::swap(&mut self.information[row], &mut self.checks[check]);
        self.places.swap(self.information[row], self.checks[check]);
    }

    /// Brings as many of these columns as possible into the information set, the earlier ones first, and returns them.
    pub(crate) fn prefer(&mut self, columns: &[usize], stop: Stop) -> Result<Vec<usize>, Stopped> {
        let mut is_settled = vec![false; self.dimension()];
        let mut taken = Vec::new();
        for &column in columns {
            if taken.len() == self.dimension() {
                break;
            }
            Stopped::check(stop)?;
            let row = match self.places[column] {
                Place::Information(row) => row,
                Place::Check(check) => {
                    let is_usable = |&row: &usize| !is_settled[row] && self.parity.get(row, check);
                    let Some(row) = (0..self.dimension()).find(is_usable) else { continue };
                    self.exchange(row, check);
                    row
                }
            };
            is_settled[row] = true;
            taken.push(column);
        }
        Ok(taken)
    }

    /// The largest of 1, 2 and 4 that divides every weight.
    ///
    /// The weight of a + b is that of a, plus that of b, less twice their overlap. So even rows give even words. If
    /// the weights of all rows and of all sums of two are multiples of 4, all overlaps are even, and so is any sum's.
    pub(crate) fn divisor(&self) -> usize {
        let rows = || (0..self.dimension()).map(|row| self.parity.row(row));
        let all_rows_divide_by = |divisor| rows().all(|row| (1 + bits::weight(row)).is_multiple_of(divisor));
        let pairs_fit = |(count, row)| rows().take(count).all(|other| bits::distance(row, other) % 4 == 2);
        if all_rows_divide_by(4) && rows().enumerate().all(pairs_fit) {
            4
        } else {
            1 + usize::from(all_rows_divide_by(2))
        }
    }

    /// Whether a permutation of the columns maps the code to itself.
    pub(crate) fn is_kept_by(&self, image: &[usize], stop: Stop) -> Result<bool, Stopped> {
        for row in 0..self.dimension() {
            Stopped::check(stop)?;
            let checks = bits::ones(self.parity.row(row)).map(|check| self.checks[check]);
            if !self.contains(checks.chain([self.information[row]]).map(|column| image[column])) {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

/// The columns below `length` that are not listed.
pub(crate) fn complement(columns: &[usize], length: usize) -> Vec<usize> {
    let mut is_listed = vec![false; length];
    columns.iter().for_each(|&column| is_listed[column] = true);
    (0..length).filter(|&column| !is_listed[column]).collect()
}
