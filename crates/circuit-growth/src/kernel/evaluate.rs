//! The bound at a node, the look-ahead on its columns, and the choice of a row to branch on.
//!
//! **Bound.** Give each open row the weight 1/c, where c is the most open rows that one of its free columns meets. No
//! free column then has a load above 1. The columns still to come meet every open row, so the weights sum to at most
//! their number. What is left of the columns allowed is the *slack*.
//!
//! **Look-ahead.** Choosing column j uses up one column and removes only its load from that sum, so it costs its
//! *room*, 1 − load. It also opens rows. Each of them can take as its weight the least room among its other free
//! columns, which keeps all loads at most 1. If these costs together exceed the slack, no circuit within the limit
//! holds j. This decides most children without visiting them.

use super::counts::{Counts, UNIT};
use super::neighbours::records_for;

/// Costs from here up mean that a row has no free column left.
const IMPOSSIBLE: u64 = 1 << 30;

/// A number of columns so large that only rows without a free column prune.
pub(crate) const UNLIMITED: usize = u32::MAX as usize;

/// The weight 1/c for small c, which spares a division.
const WEIGHTS: [u32; 9] = [0, UNIT, UNIT / 2, UNIT / 3, UNIT / 4, UNIT / 5, UNIT / 6, UNIT / 7, UNIT / 8];

/// Predicted subtree sizes, by eighths of a column of cost. They halve with each column.
const SHARES: [u32; 128] = {
    let mut shares = [1 << 16; 128];
    let mut eighths = 1;
    while eighths < shares.len() {
        shares[eighths] = shares[eighths - 1] * 234 / 256 + 1;
        eighths += 1;
    }
    shares
};

/// A column that passed the look-ahead.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Child {
    pub(crate) column: u32,
    /// The predicted size of its subtree, relative to its siblings.
    pub(crate) share: u32,
}

/// What the open rows say about a node.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Verdict {
    /// The weights exceed the columns allowed, or an open row has no free column.
    Pruned,
    /// Every circuit within the limit holds one of the children, which lie in this row. There may be none.
    Branch(u32),
}

/// Buffers for evaluating nodes.
#[derive(Clone, Debug, Default)]
pub(super) struct Evaluator {
    /// The children of the node evaluated last.
    pub(super) children: Vec<Child>,
    /// Whether the limit may have pruned something since this was last cleared.
    pub(super) limited: bool,
    trial: Vec<Child>,
    rows: Vec<(u32, u32)>,
    affordable: Vec<u32>,
    opened: Vec<(u32, u32)>,
}

impl Evaluator {
    pub(super) fn new(counts: &Counts) -> Self {
        Self { affordable: vec![0; counts.pattern.columns()], ..Self::default() }
    }

    /// Evaluates a node that has open rows and may take `remaining` more columns.
    #[inline]
    pub(super) fn evaluate(&mut self, counts: &mut Counts, remaining: usize) -> Verdict {
        self.rows.clear();
        let mut needed = 0;
        for &row in counts.open_rows() {
            let Some(most) = counts.most_open_rows(row) else { return Verdict::Pruned };
            let weight = WEIGHTS.get(most as usize).copied().unwrap_or_else(|| UNIT / most);
            needed += u64::from(weight);
            self.rows.push((row, weight));
        }
        let Some(slack) = (remaining as u64 * u64::from(UNIT)).checked_sub(needed) else {
            self.limited = true;
            return Verdict::Pruned;
        };
        let slack = self.note_slack(counts, slack);
        self.rows.iter().for_each(|&(row, weight)| counts.set_weight(row, weight));

        // The newest rows are the likeliest to have no child at all.
        let (mut best_row, mut best_size) = (0, u64::MAX);
        for position in (0..self.rows.len()).rev() {
            let row = self.rows[position].0;
            if let Some(size) = self.try_columns(counts, counts.pattern.row(row), slack, best_size) {
                (best_row, best_size) = (row, size);
                if size == 0 {
                    break;
                }
            }
        }
        Verdict::Branch(best_row)
    }

    /// Makes children of those of `columns` that pass the look-ahead, at a node without open rows.
    pub(super) fn filter(&mut self, counts: &mut Counts, columns: &[u32], remaining: usize) {
        let slack = self.note_slack(counts, remaining as u64 * u64::from(UNIT));
        self.try_columns(counts, columns, slack, u64::MAX);
    }

    /// Records whether the slack is small enough to fail a column, and caps it below the impossible costs.
    #[inline]
    fn note_slack(&mut self, counts: &Counts, slack: u64) -> u64 {
        self.limited |= slack < (counts.pattern.largest_degree() as u64 + 1) * u64::from(UNIT);
        slack.min(IMPOSSIBLE - 1)
    }

    /// Makes children of the columns that pass the look-ahead and returns the sum of their shares, unless that would
    /// reach `to_beat`.
    #[inline]
    fn try_columns(&mut self, counts: &mut Counts, columns: &[u32], slack: u64, to_beat: u64) -> Option<u64> {
        let mut affordable = 0;
        for &column in columns {
            self.affordable[affordable] = column;
            affordable += usize::from(u64::from(counts.room(column)) <= slack);
        }
        self.trial.clear();
        let mut size = 0;
        for position in 0..affordable {
            let column = self.affordable[position];
            let (cost, opened) = self.look_ahead(counts, column, slack);
            if cost <= slack {
                // An opened row that costs nothing yet still has to be closed: count half a column for it.
                let eighths = cost as usize / (UNIT as usize / 8) + 4 * opened;
                let share = SHARES[eighths.min(SHARES.len() - 1)];
                size += u64::from(share);
                if size >= to_beat {
                    return None;
                }
                self.trial.push(Child { column, share });
            }
        }
        std::mem::swap(&mut self.trial, &mut self.children);
        Some(size)
    }

    /// What choosing a free column costs, or some part of it that exceeds the slack, and how many rows it opens.
    #[inline(always)]
    fn look_ahead(&mut self, counts: &mut Counts, column: u32, slack: u64) -> (u64, usize) {
        let pattern = counts.pattern;
        let mut records = pattern.neighbours.of(column);
        if records.is_empty() {
            return self.look_ahead_in_turn(counts, column, slack);
        }
        let (mut cost, mut opened) = (u64::from(counts.room(column)), 0);
        if pattern.neighbours.has_short_rows {
            // Reading a short row costs less than a wrong guess on whether it is needed.
            for record in records {
                let opens = counts.would_open(u32::from(record.row));
                opened += usize::from(opens);
                cost += u64::from(opens) * u64::from(counts.least_room_in(record));
            }
            return (cost, opened);
        }
        while let Some(row) = records.first().filter(|_| cost <= slack).map(|record| u32::from(record.row)) {
            let of_row;
            (of_row, records) = records.split_at(records_for(pattern.row_length(row)));
            if counts.would_open(row) {
                opened += 1;
                cost +=
                    u64::from(of_row.iter().fold(u32::MAX, |least, record| least.min(counts.least_room_in(record))));
            }
        }
        (cost, opened)
    }

    /// The look-ahead for any column. Its rows may share other columns, so each row's weight takes room from the next.
    #[inline(never)]
    fn look_ahead_in_turn(&mut self, counts: &mut Counts, column: u32, slack: u64) -> (u64, usize) {
        let (mut cost, mut opened) = (u64::from(counts.room(column)), 0);
        let rows = counts.pattern.column(column);
        counts.exclude(column);
        for (position, &row) in rows.iter().enumerate() {
            if counts.would_open(row) {
                let weight = counts.least_room(row);
                (cost, opened) = (cost + u64::from(weight), opened + 1);
                if cost > slack {
                    break;
                }
                if weight > 0 && position + 1 < rows.len() {
                    counts.add_to_row(row, i64::from(weight));
                    self.opened.push((row, weight));
                }
            }
        }
        self.opened.drain(..).for_each(|(row, weight)| counts.add_to_row(row, -i64::from(weight)));
        counts.release(column);
        (cost, opened)
    }
}
