//! For each column, the other columns of its rows, stored together so that its look-ahead reads one short list.

/// The columns in one record.
pub(super) const SLOTS: usize = 7;

/// A column whose rows hold more entries than this gets no records.
const MOST_NEIGHBOURS: usize = 256;

/// Some of the other columns of one row. Unused slots hold a spare column, which is never free.
#[derive(Clone, Copy, Debug)]
pub(super) struct Record {
    pub(super) row: u16,
    pub(super) columns: [u16; SLOTS],
}

/// The records of the columns whose rows share no other column, so that the weights of these rows are independent.
#[derive(Clone, Debug)]
pub(super) struct Neighbours {
    starts: Vec<usize>,
    records: Vec<Record>,
    /// Whether every row fits into one record.
    pub(super) has_short_rows: bool,
}

impl Neighbours {
    pub(super) fn new(columns: &[Vec<usize>], by_row: &[Vec<u32>]) -> Self {
        let has_small_indices = columns.len().max(by_row.len()) <= usize::from(u16::MAX);
        let (mut starts, mut records) = (vec![0], Vec::new());
        let mut last_seen_from = vec![usize::MAX; columns.len()];
        for (column, rows) in columns.iter().enumerate() {
            let others_in =
                |row: usize| by_row[row].iter().map(|&other| other as usize).filter(|&other| other != column);
            let is_new = |other: usize| std::mem::replace(&mut last_seen_from[other], column) != column;
            if has_small_indices
                && rows.iter().map(|&row| by_row[row].len()).sum::<usize>() <= MOST_NEIGHBOURS
                && rows.iter().flat_map(|&row| others_in(row)).all(is_new)
            {
                for &row in rows {
                    let mut others = others_in(row);
                    for _ in 0..records_for(by_row[row].len()) {
                        let slots = std::array::from_fn(|_| others.next().unwrap_or(columns.len()) as u16);
                        records.push(Record { row: row as u16, columns: slots });
                    }
                }
            }
            starts.push(records.len());
        }
        Self { starts, records, has_short_rows: by_row.iter().all(|row| row.len() <= SLOTS + 1) }
    }

    /// The records of a column, row after row, or none.
    #[inline]
    pub(super) fn of(&self, column: u32) -> &[Record] {
        &self.records[self.starts[column as usize]..self.starts[column as usize + 1]]
    }
}

/// The number of records for a row of this length.
#[inline]
pub(super) fn records_for(row_length: usize) -> usize {
    row_length.saturating_sub(2) / SLOTS + 1
}
