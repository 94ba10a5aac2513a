use matroid::{Exact, NEVER};
use spark_ip::{Columns, Presolved, presolve};

use crate::instances::matrix;

fn presolved(rows: &[impl AsRef<[f64]>], has_target: bool, keep_ties: bool) -> Presolved {
    presolve(&Columns::Exact(Exact::new(&matrix(rows), NEVER).unwrap()), has_target, keep_ties, NEVER).unwrap()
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
