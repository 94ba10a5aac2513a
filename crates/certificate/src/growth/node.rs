//! One node of a `growth` tree, and the counting bound on the columns that it still needs.
//!
//! A row is *open* if the chosen columns meet it once (over GF(2), an odd number of times), so that a circuit needs
//! another of its columns. Give the open rows weights such that the *load* of each free column, the total weight of its
//! rows, is at most [`UNIT`]. Then a circuit needs at least the sum of the weights, in units, in further columns.

use crate::statement::{Field, Statement};

/// The weight that stands for one column.
const UNIT: i64 = 840;

pub(super) struct Node {
    rows_of: Vec<Vec<usize>>,
    columns_of: Vec<Vec<usize>>,
    binary: bool,
    /// The most columns that a circuit below the bound has, the target included.
    largest: usize,
    chosen: Vec<usize>,
    free: Vec<bool>,
    /// How many chosen columns meet each row.
    met: Vec<usize>,
    /// The rows that have a weight, with that weight.
    weights: Vec<(usize, i64)>,
    loads: Vec<i64>,
}

impl Node {
    pub(super) fn new(statement: &Statement, largest: usize) -> Self {
        let rows_of: Vec<Vec<usize>> =
            statement.integers.iter().map(|column| column.iter().map(|entry| entry.0).collect()).collect();
        let mut columns_of = vec![Vec::new(); statement.rows];
        for (column, rows) in rows_of.iter().enumerate() {
            rows.iter().for_each(|&row| columns_of[row].push(column));
        }
        Self {
            binary: statement.field == Field::Binary,
            largest,
            chosen: Vec::new(),
            free: vec![true; rows_of.len()],
            met: vec![0; statement.rows],
            weights: Vec::new(),
            loads: vec![0; rows_of.len()],
            rows_of,
            columns_of,
        }
    }

    pub(super) fn chosen(&self) -> &[usize] {
        &self.chosen
    }

    pub(super) fn is_free(&self, column: usize) -> bool {
        self.free[column]
    }

    pub(super) fn set_free(&mut self, column: usize, free: bool) {
        self.free[column] = free;
    }

    pub(super) fn choose(&mut self, column: usize) {
        self.free[column] = false;
        self.chosen.push(column);
        self.rows_of[column].iter().for_each(|&row| self.met[row] += 1);
    }

    /// Takes back the last choice, without freeing its column.
    pub(super) fn take_back(&mut self) {
        if let Some(column) = self.chosen.pop() {
            self.rows_of[column].iter().for_each(|&row| self.met[row] -= 1);
        }
    }

    pub(super) fn is_open(&self, row: usize) -> bool {
        self.is_open_when_met(self.met[row])
    }

    fn is_open_when_met(&self, times: usize) -> bool {
        if self.binary { times % 2 == 1 } else { times == 1 }
    }

    /// Gives each open row the weight `UNIT / c`, where c is the most open rows that one of its free columns meets.
    /// Returns the *slack*, the columns still allowed less the weights, or `None` if no circuit fits.
    pub(super) fn weigh(&mut self) -> Option<i64> {
        let mut open: Vec<usize> = self.chosen.iter().flat_map(|&column| &self.rows_of[column]).copied().collect();
        open.retain(|&row| self.is_open(row));
        open.sort_unstable();
        open.dedup();

        // With weights of 1, the loads count open rows.
        self.keep_weights(0);
        open.iter().for_each(|&row| self.add_weight(row, 1));
        let weights: Option<Vec<i64>> = open.iter().map(|&row| Some(UNIT / self.largest_load(row)?)).collect();
        self.keep_weights(0);

        let mut slack = (self.largest as i64 - self.chosen.len() as i64) * UNIT;
        for (row, weight) in open.into_iter().zip(weights?) {
            self.add_weight(row, weight);
            slack -= weight;
        }
        (slack >= 0).then_some(slack)
    }

    /// A free column of these rows that is not among `children`, and that the weights do not rule out.
    pub(super) fn affordable_column(&mut self, rows: &[usize], children: &[usize]) -> Option<usize> {
        let slack = self.weigh()?;
        let mut columns: Vec<usize> = rows.iter().flat_map(|&row| &self.columns_of[row]).copied().collect();
        columns.retain(|column| self.free[*column] && !children.contains(column));
        columns.into_iter().find(|&column| self.is_affordable(column, slack))
    }

    /// Whether any slack is left after choosing a column. That takes one unit and frees the column's load. Then each
    /// row that it opens, in ascending order, takes the largest weight that its other free columns can bear.
    fn is_affordable(&mut self, column: usize, mut slack: i64) -> bool {
        slack -= UNIT - self.loads[column];
        let weighted = self.weights.len();
        self.free[column] = false;
        for position in 0..self.rows_of[column].len() {
            let row = self.rows_of[column][position];
            if slack >= 0 && self.is_open_when_met(self.met[row] + 1) {
                match self.largest_load(row) {
                    Some(load) => {
                        self.add_weight(row, UNIT - load);
                        slack -= UNIT - load;
                    }
                    None => slack = -1,
                }
            }
        }
        self.free[column] = true;
        self.keep_weights(weighted);
        slack >= 0
    }

    /// The largest load among the free columns of a row, if it has any.
    fn largest_load(&self, row: usize) -> Option<i64> {
        self.columns_of[row].iter().filter(|&&column| self.free[column]).map(|&column| self.loads[column]).max()
    }

    fn add_weight(&mut self, row: usize, weight: i64) {
        self.weights.push((row, weight));
        self.columns_of[row].iter().for_each(|&column| self.loads[column] += weight);
    }

    /// Removes all weights but the first `count`.
    fn keep_weights(&mut self, count: usize) {
        for (row, weight) in self.weights.drain(count..) {
            self.columns_of[row].iter().for_each(|&column| self.loads[column] -= weight);
        }
    }
}
