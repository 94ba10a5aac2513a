//! Where a matrix has its nonzeros, laid out for the search.

use super::neighbours::Neighbours;

/// Rows are stored in chunks of this many columns, so that the loops over them have a fixed length.
pub(super) const CHUNK: usize = 8;

/// The nonzero pattern of a matrix, by column and by row.
#[derive(Clone, Debug)]
pub(crate) struct Pattern {
    column_starts: Vec<usize>,
    column_rows: Vec<u32>,
    /// Where each row begins in `chunks`.
    row_starts: Vec<usize>,
    /// The last chunk of a row is filled up with the spare columns `columns..columns + CHUNK`, which are never free.
    chunks: Vec<[u32; CHUNK]>,
    row_lengths: Vec<usize>,
    pub(super) neighbours: Neighbours,
    largest_degree: usize,
    binary: bool,
}

impl Pattern {
    /// The most rows that a column may meet. It keeps a column's load within its half of a word.
    const MOST_ROWS_MET: usize = 1 << 20;

    /// Takes the rows of each column, ascending. `binary` says that the field is GF(2).
    pub(crate) fn new(rows: usize, columns: &[Vec<usize>], binary: bool) -> Self {
        let mut by_row = vec![Vec::new(); rows];
        let (mut column_starts, mut column_rows) = (vec![0], Vec::new());
        for (column, met) in columns.iter().enumerate() {
            met.iter().for_each(|&row| by_row[row].push(column as u32));
            column_rows.extend(met.iter().map(|&row| row as u32));
            column_starts.push(column_rows.len());
        }
        let (mut row_starts, mut chunks) = (vec![0], Vec::new());
        for row in &by_row {
            let filled = |part: &[u32]| {
                std::array::from_fn(|slot| part.get(slot).copied().unwrap_or((columns.len() + slot) as u32))
            };
            chunks.extend(row.chunks(CHUNK).map(filled));
            row_starts.push(chunks.len());
        }
        Self {
            column_starts,
            column_rows,
            row_starts,
            chunks,
            row_lengths: by_row.iter().map(Vec::len).collect(),
            neighbours: Neighbours::new(columns, &by_row),
            largest_degree: columns.iter().map(Vec::len).max().unwrap_or(0),
            binary,
        }
    }

    /// Whether the indices and counts of this matrix fit the kernel's words. If not, it must not be searched.
    pub(crate) fn fits(&self) -> bool {
        self.largest_degree <= Self::MOST_ROWS_MET && self.rows().max(self.columns() + CHUNK) <= u32::MAX as usize
    }

    pub(crate) fn rows(&self) -> usize {
        self.row_lengths.len()
    }

    pub(crate) fn columns(&self) -> usize {
        self.column_starts.len() - 1
    }

    pub(crate) fn nonzeros(&self) -> usize {
        self.column_rows.len()
    }

    pub(crate) fn is_binary(&self) -> bool {
        self.binary
    }

    /// The most rows that one column meets.
    pub(super) fn largest_degree(&self) -> usize {
        self.largest_degree
    }

    #[inline]
    pub(crate) fn column(&self, column: u32) -> &[u32] {
        &self.column_rows[self.column_starts[column as usize]..self.column_starts[column as usize + 1]]
    }

    #[inline]
    pub(crate) fn row(&self, row: u32) -> &[u32] {
        &self.chunks(row).as_flattened()[..self.row_lengths[row as usize]]
    }

    #[inline]
    pub(super) fn chunks(&self, row: u32) -> &[[u32; CHUNK]] {
        &self.chunks[self.row_starts[row as usize]..self.row_starts[row as usize + 1]]
    }

    #[inline]
    pub(super) fn row_length(&self, row: u32) -> usize {
        self.row_lengths[row as usize]
    }
}
