//! The reader of NumPy's `.npz`: a zip archive of `.npy` files.

use problem_data::Matrix;

use super::archive::Archive;
use super::npy::Array;
use super::{Part, choose, scipy_sparse};
use crate::error::{Fault, Parsed, excerpt};

/// Holds the longest header of version 1, which NumPy only leaves for records.
const HEADER_BYTES: u64 = (1 << 16) + 10;

pub(super) fn read(archive: &mut Archive, wanted: Option<&str>, notes: &mut Vec<String>) -> Parsed<Matrix> {
    if wanted.is_none() && scipy_sparse::is_in(archive) {
        return scipy_sparse::read(archive);
    }
    let (mut parts, mut members) = (Vec::new(), Vec::new());
    for member in 0..archive.names.len() {
        let Some(name) = archive.names[member].strip_suffix(".npy").map(str::to_owned) else { continue };
        let header = archive.beginning(member, HEADER_BYTES)?;
        let array = Array::parse(&header)?;
        // `savez` pickles a sparse matrix, so the array beside it need not be the one that is meant.
        if wanted.is_none() && array.kind() == Some('O') {
            return Err(Fault::new(format!(
                "{} holds pickled Python objects; save a sparse matrix with scipy.sparse.save_npz, \
                 or choose another array with FILE:NAME",
                excerpt(&name)
            )));
        }
        let is_numeric = matches!(array.kind(), Some('f' | 'i' | 'u' | 'b' | 'c'));
        parts.push(Part { name, shape: array.matrix_shape().ok().filter(|_| is_numeric) });
        members.push(member);
    }
    let bytes = archive.extract(members[choose(&parts, wanted, notes)?])?;
    Array::parse(&bytes)?.to_matrix()
}
