//! The state of a node, kept up to date as columns are chosen and taken back.
//!
//! Each column has one word, its *cell*. The upper half counts the open rows that it meets, and the lower half is its
//! *load*: the sum of their weights. The top bit of each half is set while the column is free. So one addition opens a
//! row for a column, and a plain maximum over a row finds the largest count or load among its free columns.

use super::neighbours::Record;
use super::pattern::{CHUNK, Pattern};

/// The weight that stands for one column. It is divisible by 1 to 8.
pub(super) const UNIT: u32 = 840;

const FREE_HALF: u32 = 1 << 31;
const FREE: u64 = (FREE_HALF as u64) << 32 | FREE_HALF as u64;
const ONE_ROW: u64 = 1 << 32;

/// The chosen and free columns of a node, with its open rows.
#[derive(Clone, Debug)]
pub(super) struct Counts<'a> {
    pub(super) pattern: &'a Pattern,
    /// Their number is a power of two, so that masking an index replaces checking it in the inner loops.
    cells: Vec<u64>,
    /// How many chosen columns meet each row.
    met: Vec<u32>,
    /// Masks `met` so that 1 means open, and 0 that one more column would open the row.
    parity: u32,
    /// What each row adds to the loads while it is open. It is brought up to date only when a bound is taken.
    weights: Vec<u32>,
    chosen: Vec<u32>,
    /// The open rows after each choice, oldest first, one list after another.
    open: Vec<u32>,
    /// Where each list in `open` ends, after two zeros for the empty list.
    open_ends: Vec<usize>,
}

impl<'a> Counts<'a> {
    /// Every column is free.
    pub(super) fn new(pattern: &'a Pattern) -> Self {
        let mut cells = vec![FREE; pattern.columns()];
        cells.resize((pattern.columns() + CHUNK).next_power_of_two(), 0);
        Self {
            pattern,
            cells,
            met: vec![0; pattern.rows()],
            parity: if pattern.is_binary() { 1 } else { u32::MAX },
            weights: vec![UNIT; pattern.rows()],
            chosen: Vec::new(),
            open: Vec::new(),
            open_ends: vec![0, 0],
        }
    }

    /// Makes every column free again.
    pub(super) fn reset(&mut self) {
        while !self.chosen.is_empty() {
            self.take_back();
        }
        self.cells[..self.pattern.columns()].fill(FREE);
    }

    #[inline]
    pub(super) fn chosen(&self) -> &[u32] {
        &self.chosen
    }

    #[inline]
    pub(super) fn open_rows(&self) -> &[u32] {
        &self.open[self.open_ends[self.chosen.len()]..self.open_ends[self.chosen.len() + 1]]
    }

    /// Whether one more column in this row would open it.
    #[inline]
    pub(super) fn would_open(&self, row: u32) -> bool {
        self.met[row as usize] & self.parity == 0
    }

    #[inline]
    pub(super) fn is_free(&self, column: u32) -> bool {
        self.cells[column as usize] & FREE != 0
    }

    #[inline]
    pub(super) fn exclude(&mut self, column: u32) {
        self.cells[column as usize] &= !FREE;
    }

    #[inline]
    pub(super) fn release(&mut self, column: u32) {
        self.cells[column as usize] |= FREE;
    }

    #[inline]
    pub(super) fn choose(&mut self, column: u32) {
        let rows = self.pattern.column(column);
        self.exclude(column);
        for &row in rows {
            let before = self.met[row as usize];
            self.set_met(row, before, before + 1);
        }
        let (first, last) = (self.open_ends[self.chosen.len()], self.open_ends[self.chosen.len() + 1]);
        let room = 2 * last - first + rows.len();
        if self.open.len() < room {
            self.open.resize(room, 0);
        }
        // Every row is written and only the open ones are kept, which spares the processor a guess for each.
        let (earlier, list) = self.open.split_at_mut(last);
        let mut length = 0;
        let mut keep_if_open = |&row: &u32| {
            list[length] = row;
            length += usize::from(self.met[row as usize] & self.parity == 1);
        };
        earlier[first..].iter().for_each(&mut keep_if_open);
        rows.iter().for_each(keep_if_open);
        self.open_ends.push(last + length);
        self.chosen.push(column);
    }

    /// Takes back the last choice. Its column stays excluded.
    #[inline]
    pub(super) fn take_back(&mut self) {
        let Some(column) = self.chosen.pop() else { return };
        self.open_ends.pop();
        for &row in self.pattern.column(column) {
            let before = self.met[row as usize];
            self.set_met(row, before, before - 1);
        }
    }

    #[inline(always)]
    fn set_met(&mut self, row: u32, before: u32, after: u32) {
        self.met[row as usize] = after;
        let change = i64::from(after & self.parity == 1) - i64::from(before & self.parity == 1);
        if change != 0 {
            self.add_to_row(row, change * (ONE_ROW + u64::from(self.weights[row as usize])) as i64);
        }
    }

    /// Sets the weight of an open row.
    #[inline]
    pub(super) fn set_weight(&mut self, row: u32, weight: u32) {
        let before = std::mem::replace(&mut self.weights[row as usize], weight);
        if before != weight {
            self.add_to_row(row, i64::from(weight) - i64::from(before));
        }
    }

    /// Adds to the cells of all columns of a row. A small amount changes only the loads.
    #[inline(always)]
    pub(super) fn add_to_row(&mut self, row: u32, amount: i64) {
        let mask = self.cells.len() - 1;
        let cells = &mut self.cells[..=mask];
        for chunk in self.pattern.chunks(row) {
            for &column in chunk {
                let cell = &mut cells[column as usize & mask];
                *cell = cell.wrapping_add_signed(amount);
            }
        }
    }

    /// The most open rows that a free column of this row meets, or `None` if it has no free column.
    #[inline]
    pub(super) fn most_open_rows(&self, row: u32) -> Option<u32> {
        self.largest_in_row(row, |cell| (cell >> 32) as u32).checked_sub(FREE_HALF)
    }

    /// One unit less the load of a column. It is at least 2^30 if the column is not free.
    #[inline]
    pub(super) fn room(&self, column: u32) -> u32 {
        FREE_HALF + UNIT - self.cells[column as usize] as u32
    }

    /// The least [room](Self::room) among the columns of a row.
    #[inline]
    pub(super) fn least_room(&self, row: u32) -> u32 {
        FREE_HALF + UNIT - self.largest_in_row(row, |cell| cell as u32)
    }

    /// The least [room](Self::room) among the columns of a record.
    #[inline(always)]
    pub(super) fn least_room_in(&self, record: &Record) -> u32 {
        let mask = self.cells.len() - 1;
        let cells = &self.cells[..=mask];
        let [a, b, c, d, e, f, g] = record.columns.map(|column| cells[usize::from(column) & mask] as u32);
        FREE_HALF + UNIT - a.max(b).max(c.max(d)).max(e.max(f).max(g))
    }

    #[inline(always)]
    fn largest_in_row(&self, row: u32, half: impl Fn(u64) -> u32) -> u32 {
        let mask = self.cells.len() - 1;
        let cells = &self.cells[..=mask];
        let mut largest = 0;
        for chunk in self.pattern.chunks(row) {
            let [a, b, c, d, e, f, g, h] = chunk.map(|column| half(cells[column as usize & mask]));
            largest = largest.max(a.max(b).max(c.max(d)).max(e.max(f).max(g.max(h))));
        }
        largest
    }
}
