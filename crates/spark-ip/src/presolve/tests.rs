use matroid::{Exact, Float, Girth, NEVER, Vectors};
use problem_data::Matrix;

use super::{Presolved, matrix};
use crate::Columns;

fn presolved(rows: &[impl AsRef<[f64]>], has_target: bool, keep_ties: bool) -> Presolved {
    let columns = Columns::Exact(Exact::new(&Matrix::from_rows(rows).unwrap(), NEVER).unwrap());
    matrix(&columns, Girth::new(columns.oracle(), has_target), keep_ties, &[], NEVER).unwrap()
}

fn block_columns(presolved: &Presolved) -> Vec<Vec<usize>> {
    presolved.blocks.iter().map(|block| block.columns.clone()).collect()
}

#[test]
fn zero_and_parallel_columns_settle_the_spark() {
    assert_eq!(block_columns(&presolved(&[[1.0, 0.0, 2.0], [1.0, 0.0, 2.0]], false, false)), [[1]]);
    let parallel = presolved(&[[1.0, 5.0, -0.5, 0.0], [2.0, 1.0, -1.0, 1.0]], false, false);
    assert_eq!((block_columns(&parallel), parallel.blocks[0].lower_bound), (vec![vec![0, 2]], 2));
}

#[test]
fn coloops_go_and_blocks_show_through_row_operations() {
    let blocks = [
        [1.0, 0.0, 1.0, 0.0, 0.0, 0.0, 0.0],
        [0.0, 1.0, 1.0, 0.0, 0.0, 0.0, 0.0],
        [0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0],
        [0.0, 0.0, 0.0, 0.0, 1.0, 0.0, 3.0],
        [0.0, 0.0, 0.0, 0.0, 0.0, 1.0, 2.0],
    ];
    let mixed =
        blocks.map(|row| (0..7).map(|j| row[j] + blocks.iter().map(|other| other[j]).sum::<f64>()).collect::<Vec<_>>());
    let mut columns = block_columns(&presolved(&mixed, false, false));
    columns.sort();
    assert_eq!(columns, [[0, 1, 2], [4, 5, 6]]);
}

#[test]
fn a_target_keeps_only_what_can_span_it() {
    let rows = [
        [1.0, 0.0, 1.0, 2.0, 0.0, 0.0, 0.0, 3.0],
        [0.0, 1.0, 1.0, 2.0, 0.0, 0.0, 0.0, 5.0],
        [0.0, 0.0, 0.0, 0.0, 4.0, 0.0, 0.0, 1.0],
        [0.0, 0.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0],
    ];
    let single = presolved(&rows, true, false);
    assert_eq!(
        (block_columns(&single), &single.forced, &single.blocks[0].rows),
        (vec![vec![0, 1, 2]], &vec![4], &vec![0, 1])
    );
    assert_eq!(block_columns(&presolved(&rows, true, true)), [[0, 1, 2, 3]]);
    assert!(presolved(&[[1.0, 2.0, 1.0], [2.0, 4.0, 0.0]], true, false).infeasible);
}

/// Column 2 is within the tolerance of the span of columns 0 and 1, and eliminating column 3 doubles its residual.
/// Column 4 is in that span exactly.
#[test]
fn a_borderline_column_hides_no_circuit() {
    let small = 0.8 * Float::DEFAULT_TOLERANCE;
    let entries = vec![
        vec![(0, 1.0)],
        vec![(1, 1.0)],
        vec![(0, 0.6), (1, 0.8), (2, small), (3, -small)],
        vec![(2, 0.7), (3, 0.7)],
        vec![(0, 0.8), (1, 0.6)],
    ];
    let columns = Columns::Float(Vectors::from_columns(Float::default(), 4, entries));
    let presolved = matrix(&columns, Girth::new(columns.oracle(), false), false, &[], NEVER).unwrap();
    assert_eq!(block_columns(&presolved), [[0, 1, 2, 3, 4]]);
    assert_eq!(presolved.blocks[0].start, [0, 1, 2]);
}
