//! Random combinations of the rows.

use matroid::{Echelon, Field, Prime, Stop, Stopped, Vectors};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::product;
use crate::arithmetic::Image;

/// Takes `most` random combinations of the rows, and keeps a basis of them.
pub(crate) fn project(
    vectors: &Vectors<Prime>,
    columns: &[usize],
    most: usize,
    stop: Stop,
) -> Result<Image<Prime>, Stopped> {
    let field = *vectors.field();
    let count = most.min(vectors.rows()).min(columns.len());
    let mut random = ChaCha8Rng::seed_from_u64(0);
    let weights: Vec<u64> = (0..vectors.rows() * count).map(|_| random.random_range(0..field.modulus())).collect();
    let mut combined = Vec::with_capacity(columns.len());
    for &j in columns {
        Stopped::check(stop)?;
        let mut sums = vec![0; count];
        for entries in vectors.column(j).chunks(4) {
            let entry = |k: usize| entries.get(k).map_or((0, 0), |&(i, value)| (i * count, value));
            let terms: [_; 4] = std::array::from_fn(entry).map(|(start, value)| (&weights[start..][..count], value));
            for (k, sum) in sums.iter_mut().enumerate() {
                *sum = field.add(sum, &field.reduce(terms.iter().map(|(row, value)| product(row[k], *value)).sum()));
            }
        }
        combined.push(sums);
    }
    let sparse = combined.iter().map(|column| column.iter().copied().enumerate().collect()).collect();
    let image = Vectors::from_columns(field, count, sparse);
    let mut echelon = Echelon::new(&image);
    for j in 0..columns.len() {
        Stopped::check(stop)?;
        echelon.push(j);
    }
    let rows = echelon.pivot_rows();
    let entries = combined.iter().flat_map(|column| rows.iter().map(|&i| column[i])).collect();
    Ok(Image { rank: rows.len(), entries })
}
