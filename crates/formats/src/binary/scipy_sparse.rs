//! The sparse matrices that `scipy.sparse.save_npz` writes.
//!
//! The arrays `format`, `shape` and `data` are always there. The others tell where each element of
//! `data` stands, in a way that depends on the format.

use problem_data::Matrix;

use super::archive::Archive;
use super::elements::compressed;
use super::npy::Array;
use crate::error::{Fault, Parsed, excerpt};

/// Each entry's position among the elements of `data`, its row and its column.
type Entries<'a> = &'a mut dyn Iterator<Item = (usize, usize, usize)>;

pub(super) fn is_in(archive: &Archive) -> bool {
    let has = |name: &str| archive.find(&format!("{name}.npy")).is_some();
    has("shape") && has("data") && ["indptr", "row", "coords", "offsets"].into_iter().any(has)
}

fn damaged(cause: &str) -> Fault {
    Fault::new(format!("the sparse matrix is damaged: {cause}"))
}

fn member(archive: &mut Archive, name: &str) -> Parsed<Vec<u8>> {
    let index = archive.find(&format!("{name}.npy"));
    archive.extract(index.ok_or_else(|| {
        Fault::new(format!("the sparse matrix lacks its array `{name}`; save it with scipy.sparse.save_npz"))
    })?)
}

fn counts(archive: &mut Archive, name: &str) -> Parsed<Vec<usize>> {
    Array::parse(&member(archive, name)?)?.all_elements()?.counts()
}

pub(super) fn read(archive: &mut Archive) -> Parsed<Matrix> {
    // Bytes or UTF-32, by SciPy's version.
    let format: String =
        Array::parse(&member(archive, "format")?)?.data.iter().filter(|&&byte| byte != 0).map(|&b| b as char).collect();
    let (shape, is_vector) = match counts(archive, "shape")?[..] {
        [length] => ((1, length), true),
        [rows, columns] => ((rows, columns), false),
        ref sizes => return Err(Fault::new(format!("the array has {} dimensions, but a matrix has 2", sizes.len()))),
    };
    let data = member(archive, "data")?;
    let sparse = Sparse { data: Array::parse(&data)?, shape };
    let matrix = match (format.as_str(), &sparse.data.shape[..]) {
        ("csr", [_]) => sparse.read_compressed(archive, true),
        ("csc", [_]) => sparse.read_compressed(archive, false),
        ("coo", &[count]) => sparse.read_coordinates(archive, count),
        ("bsr", &[_, height, width]) => sparse.read_blocks(archive, height, width),
        ("dia", &[count, length]) => sparse.read_diagonals(archive, count, length),
        ("csr" | "csc" | "coo" | "bsr" | "dia", _) => Err(damaged("its values have the wrong number of dimensions")),
        _ => Err(Fault::new(format!("the sparse format {} is not supported; save A.tocsr()", excerpt(&format)))),
    }?;
    Ok(if is_vector { matrix.transposed() } else { matrix })
}

struct Sparse<'a> {
    data: Array<'a>,
    shape: (usize, usize),
}

impl Sparse<'_> {
    fn assemble(&self, entries: Entries) -> Parsed<Matrix> {
        let values = self.data.all_elements()?;
        if self.data.kind() != Some('b') {
            return values.to_sparse(self.shape, entries);
        }
        // Repeated numbers add up, but true and true make true.
        let mut entries: Vec<_> = entries.filter(|&(position, ..)| values.bytes.get(position) != Some(&0)).collect();
        entries.sort_unstable_by_key(|&(position, row, column)| (column, row, std::cmp::Reverse(position)));
        entries.dedup_by_key(|&mut (_, row, column)| (row, column));
        values.to_sparse(self.shape, &mut entries.into_iter())
    }

    fn read_compressed(&self, archive: &mut Archive, by_rows: bool) -> Parsed<Matrix> {
        let (starts, indices) = (counts(archive, "indptr")?, counts(archive, "indices")?);
        let entries = compressed(&starts, &indices, if by_rows { self.shape.0 } else { self.shape.1 })?;
        self.assemble(
            &mut entries.map(|(at, outer, inner)| if by_rows { (at, outer, inner) } else { (at, inner, outer) }),
        )
    }

    fn read_coordinates(&self, archive: &mut Archive, count: usize) -> Parsed<Matrix> {
        let (rows, columns) = if archive.find("coords.npy").is_some() {
            let bytes = member(archive, "coords")?;
            let array = Array::parse(&bytes)?;
            let all = array.all_elements()?.counts()?;
            let axis = |axis: usize| (0..count).map(|entry| all[array.position([axis, entry])]).collect();
            match array.shape[..] {
                [1, length] if length == count && self.shape.0 == 1 => (vec![0; count], axis(0)),
                [2, length] if length == count => (axis(0), axis(1)),
                _ => return Err(damaged("its indices do not match its values")),
            }
        } else {
            (counts(archive, "row")?, counts(archive, "col")?)
        };
        if rows.len() != count || columns.len() != count {
            return Err(damaged("its indices do not match its values"));
        }
        self.assemble(&mut (0..count).map(|position| (position, rows[position], columns[position])))
    }

    /// Compressed rows whose entries are dense blocks.
    fn read_blocks(&self, archive: &mut Archive, height: usize, width: usize) -> Parsed<Matrix> {
        let (rows, columns) = self.shape;
        if rows.checked_rem(height) != Some(0) || columns.checked_rem(width) != Some(0) {
            return Err(damaged("its blocks do not tile it"));
        }
        let (starts, indices) = (counts(archive, "indptr")?, counts(archive, "indices")?);
        if indices.len() > self.data.shape[0] || indices.iter().any(|&index| index >= columns / width) {
            return Err(damaged("the index of a block is out of range"));
        }
        self.assemble(&mut compressed(&starts, &indices, rows / height)?.flat_map(|(block, row, column)| {
            let cells = (0..height).flat_map(move |i| (0..width).map(move |j| (i, j)));
            cells.map(move |(i, j)| (self.data.position([block, i, j]), row * height + i, column * width + j))
        }))
    }

    /// `data[k, j]` stands in column `j` and row `j - offsets[k]`; what falls outside is padding.
    fn read_diagonals(&self, archive: &mut Archive, count: usize, length: usize) -> Parsed<Matrix> {
        let offsets: Vec<_> = Array::parse(&member(archive, "offsets")?)?.all_elements()?.integers()?.collect();
        if offsets.len() != count {
            return Err(damaged("its offsets do not match its diagonals"));
        }
        let (rows, columns) = self.shape;
        self.assemble(&mut offsets.iter().enumerate().flat_map(|(diagonal, offset)| {
            (0..length.min(columns)).filter_map(move |column| {
                let row = usize::try_from(column as i128 - offset).ok().filter(|&row| row < rows)?;
                Some((self.data.position([diagonal, column]), row, column))
            })
        }))
    }
}
