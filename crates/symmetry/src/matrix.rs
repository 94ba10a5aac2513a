//! A matrix as symmetry sees it, and the test that every automorphism must pass.

use std::collections::HashSet;

/// The nonzeros of a row or a column, as (index, label) by ascending index.
pub(crate) type Line = Vec<(usize, u64)>;

/// A sparse matrix whose nonzeros are labels: equal entries have equal labels, and unequal ones different labels.
#[derive(Clone, Debug)]
pub struct LabelledMatrix {
    pub(crate) columns: Vec<Line>,
    /// The distinct rows. Repeating a row changes no dependency, so it must not hide a symmetry.
    pub(crate) rows: Vec<Line>,
    known_rows: HashSet<Line>,
}

impl LabelledMatrix {
    /// Takes each column's nonzeros as (row, label), with no row twice.
    pub fn new<C: IntoIterator<Item = (usize, u64)>>(columns: impl IntoIterator<Item = C>) -> Self {
        let mut rows: Vec<Line> = Vec::new();
        let mut width = 0;
        for column in columns {
            for (row, label) in column {
                if row >= rows.len() {
                    rows.resize(row + 1, Line::new());
                }
                rows[row].push((width, label));
            }
            width += 1;
        }
        let mut known_rows = HashSet::new();
        rows.retain(|row| !row.is_empty() && known_rows.insert(row.clone()));
        let mut columns = vec![Line::new(); width];
        for (row, entries) in rows.iter().enumerate() {
            entries.iter().for_each(|&(column, label)| columns[column].push((row, label)));
        }
        Self { columns, rows, known_rows }
    }

    /// Whether sending each column j to `image[j]` is a permutation that turns rows into rows.
    pub fn is_automorphism(&self, image: &[usize]) -> bool {
        let mut reached = vec![false; self.columns.len()];
        let mut is_new = |column: usize| reached.get_mut(column).is_some_and(|seen| !std::mem::replace(seen, true));
        if image.len() != self.columns.len() || !image.iter().all(|&column| is_new(column)) {
            return false;
        }
        let mut moved = Line::new();
        self.rows.iter().all(|row| {
            moved.clear();
            moved.extend(row.iter().map(|&(column, label)| (image[column], label)));
            moved.sort_unstable();
            self.known_rows.contains(&moved)
        })
    }

    pub(crate) fn nonzeros(&self) -> usize {
        self.rows.iter().map(Vec::len).sum()
    }
}
