//! Colour refinement on the bipartite graph of rows and columns.
//!
//! In each round a row takes a hash of the colours and labels of its columns, and then a column takes a hash of its own
//! colour and those of its rows. No hash depends on the order of rows or columns, so an automorphism that maps one
//! colouring to another also maps their refinements. A collision can only merge cells, which wastes time and no more.

use crate::LabelledMatrix;
use crate::matrix::Line;

/// A colour for each column. The columns of one colour are a *cell*.
pub(crate) type Colouring = Vec<u64>;

/// A hash of the multiset of colours after each round. Colourings that an automorphism exchanges have the same trace.
pub(crate) type Trace = Vec<u64>;

/// Why a refinement was given up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Halt {
    OutOfBudget,
    Stopped,
}

/// Refines colourings of one matrix, and counts the entries it visits against a budget.
pub(crate) struct Refiner<'a> {
    matrix: &'a LabelledMatrix,
    row_colours: Vec<u64>,
    round_cost: u64,
    budget: u64,
    stop: &'a dyn Fn() -> bool,
}

impl<'a> Refiner<'a> {
    pub(crate) fn new(matrix: &'a LabelledMatrix, budget: u64, stop: &'a dyn Fn() -> bool) -> Self {
        let round_cost = (2 * matrix.nonzeros() + matrix.columns.len()) as u64;
        Self { matrix, row_colours: vec![0; matrix.rows.len()], round_cost, budget, stop }
    }

    /// Pays for work as large as `rounds` rounds.
    pub(crate) fn spend(&mut self, rounds: u64) -> Result<(), Halt> {
        if (self.stop)() {
            return Err(Halt::Stopped);
        }
        self.budget = self.budget.checked_sub(rounds * self.round_cost).ok_or(Halt::OutOfBudget)?;
        Ok(())
    }

    /// Refines until a round splits no cell.
    pub(crate) fn refine(&mut self, colouring: &mut Colouring) -> Result<Trace, Halt> {
        let mut trace = Trace::new();
        let mut cells = count_cells(colouring);
        while cells < colouring.len() {
            // Counting the cells costs about as much as a round.
            self.spend(2)?;
            trace.push(self.round(colouring));
            let before = std::mem::replace(&mut cells, count_cells(colouring));
            if cells <= before {
                break;
            }
        }
        Ok(trace)
    }

    /// Refines for as many rounds as `trace` has, and says whether they give the same trace.
    pub(crate) fn follow(&mut self, colouring: &mut Colouring, trace: &Trace) -> Result<bool, Halt> {
        for &expected in trace {
            self.spend(1)?;
            if self.round(colouring) != expected {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn round(&mut self, colouring: &mut Colouring) -> u64 {
        for (colour, row) in self.row_colours.iter_mut().zip(&self.matrix.rows) {
            *colour = mix(gather(row, colouring));
        }
        let mut total = 0u64;
        for (colour, column) in colouring.iter_mut().zip(&self.matrix.columns) {
            *colour = mix(colour.rotate_left(17) ^ gather(column, &self.row_colours));
            total = total.wrapping_add(*colour);
        }
        total
    }
}

/// A copy of `colouring` in which `column` has a colour of its own.
pub(crate) fn individualise(colouring: &Colouring, column: usize) -> Colouring {
    let mut copy = colouring.clone();
    copy[column] = mix(!copy[column]);
    copy
}

/// The columns by ascending colour.
pub(crate) fn by_colour(colouring: &Colouring) -> Vec<usize> {
    let mut columns: Vec<usize> = (0..colouring.len()).collect();
    columns.sort_unstable_by_key(|&column| (colouring[column], column));
    columns
}

/// The first column of a smallest cell with more than one.
pub(crate) fn column_to_individualise(colouring: &Colouring) -> Option<usize> {
    let columns = by_colour(colouring);
    let cells = columns.chunk_by(|&a, &b| colouring[a] == colouring[b]);
    cells.filter(|cell| cell.len() > 1).min_by_key(|cell| cell.len()).map(|cell| cell[0])
}

fn count_cells(colouring: &Colouring) -> usize {
    let mut colours = colouring.clone();
    colours.sort_unstable();
    colours.dedup();
    colours.len()
}

/// A hash of the multiset of (label, colour) along a row or a column.
fn gather(line: &Line, colours: &[u64]) -> u64 {
    line.iter().fold(0, |sum, &(index, label)| sum.wrapping_add(mix(colours[index].wrapping_add(label))))
}

/// A bijection of 64-bit words that spreads each bit over all others.
pub(crate) fn mix(value: u64) -> u64 {
    let value = (value ^ (value >> 31) ^ 0x2545_f491_4f6c_dd1d).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    value ^ (value >> 29)
}
