//! The permutations under which cyclic and quasi-cyclic codes are usually written down.

/// The cyclic and quasi-cyclic shifts of `columns` columns, as lists of images, the longest cycles first.
///
/// For each divisor z > 1 there are two: one turns each block of z consecutive columns by one place, and the other
/// turns all columns by `columns / z` places. They are candidates, for the caller to verify.
pub fn shifts(columns: usize) -> impl Iterator<Item = Vec<usize>> {
    (2..=columns).rev().filter(move |&order| columns.is_multiple_of(order)).flat_map(move |order| {
        let within_blocks = (0..columns).map(|j| j - j % order + (j + 1) % order).collect();
        let interleaved = (order < columns).then(|| (0..columns).map(|j| (j + columns / order) % columns).collect());
        std::iter::once(within_blocks).chain(interleaved)
    })
}
