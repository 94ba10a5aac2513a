//! Random orders of rows and columns, which hide a matrix's structure and keep its answers.

use problem_data::Matrix;
use rand::seq::SliceRandom;

use crate::Planted;
use crate::stream::Stream;

/// A matrix with its rows and columns in a random order.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Shuffle {
    /// The shuffled matrix.
    pub matrix: Matrix,
    /// The original index of each row.
    pub rows: Vec<usize>,
    /// The original index of each column.
    pub columns: Vec<usize>,
}

impl Shuffle {
    /// Shuffles a matrix.
    pub fn new(matrix: &Matrix, seed: u64) -> Self {
        let mut random = Stream::Shuffle.of(seed);
        let [rows, columns] = [matrix.rows(), matrix.columns()].map(|size| {
            let mut order: Vec<_> = (0..size).collect();
            order.shuffle(&mut random);
            order
        });
        Self { matrix: matrix.select_rows(&rows).select_columns(&columns), rows, columns }
    }

    /// Carries what was planted on the original matrix over to the shuffled one.
    ///
    /// # Panics
    /// If it was planted on a smaller matrix.
    pub fn follow(&self, planted: &Planted) -> Planted {
        Planted {
            solution: planted.solution.select_rows(&self.columns),
            right_hand_side: planted.right_hand_side.select_rows(&self.rows),
        }
    }
}
