//! Right-hand sides with a known sparse solution.

use problem_data::{Matrix, Number, NumberError};
use rand::Rng;
use rand_distr::StandardNormal;

use crate::error::{Error, require};
use crate::stream::{Stream, subset};

/// How the nonzeros of a planted solution are drawn.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Values {
    /// Standard normal.
    #[default]
    Gaussian,
    /// Uniform on -3, -2, -1, 1, 2, 3. Equal values and cancellations are then common.
    Integer,
}

/// Draws a sparse x and computes b = Ax.
///
/// The planted x bounds the optimum from above; a sparser solution can exist.
#[derive(Clone, Debug)]
pub struct Planting {
    nonzeros: usize,
    values: Values,
    noise: f64,
    seed: u64,
}

/// A planted solution and its right-hand side, each as one column.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Planted {
    /// x.
    pub solution: Matrix,
    /// b. Without noise it is Ax in exact arithmetic, with every digit.
    pub right_hand_side: Matrix,
}

impl Planting {
    /// Plants this many Gaussian nonzeros, without noise, from seed 0.
    pub fn new(nonzeros: usize) -> Self {
        Self { nonzeros, values: Values::Gaussian, noise: 0.0, seed: 0 }
    }

    /// Sets how the nonzeros are drawn. The support does not depend on it.
    pub fn values(self, values: Values) -> Self {
        Self { values, ..self }
    }

    /// Adds Gaussian noise of this standard deviation to each entry of b.
    pub fn noise(self, noise: f64) -> Self {
        Self { noise, ..self }
    }

    /// Sets the seed.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Draws x for this matrix.
    pub fn plant(&self, matrix: &Matrix) -> Result<Planted, Error> {
        let (nonzeros, rows, columns) = (self.nonzeros, matrix.rows(), matrix.columns());
        require(nonzeros <= columns, || format!("{nonzeros} nonzeros cannot be planted in {columns} columns"))?;
        require(self.noise >= 0.0 && self.noise.is_finite(), || "the noise must be finite and not negative".into())?;

        let mut random = Stream::Solution.of(self.seed);
        let support = subset(&mut random, columns, nonzeros);
        let mut draw = || match self.values {
            Values::Gaussian => random.sample(StandardNormal),
            Values::Integer => [-3.0, -2.0, -1.0, 1.0, 2.0, 3.0][random.random_range(0..6u32) as usize],
        };
        let solution = Matrix::from_triplets(columns, 1, support.into_iter().map(|column| (column, 0, draw())))?;

        let mut sums = vec![Number::ZERO; rows];
        for (column, value) in solution.column_numbers(0) {
            for (row, entry) in matrix.column_numbers(column) {
                let sum = entry.checked_mul(&value).and_then(|product| sums[row].checked_add(&product));
                sums[row] = sum.map_err(|cause: NumberError| problem_data::Error::Entry { row, column: 0, cause })?;
            }
        }
        let right_hand_side = if self.noise == 0.0 {
            Matrix::from_numbers(rows, 1, sums.into_iter().collect())?
        } else {
            let mut random = Stream::Noise.of(self.seed);
            let noisy = |sum: &Number| sum.to_f64() + self.noise * random.sample::<f64, _>(StandardNormal);
            Matrix::from_column_major(rows, 1, sums.iter().map(noisy).collect())?
        };
        Ok(Planted { solution, right_hand_side })
    }
}
