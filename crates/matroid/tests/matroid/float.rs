use matroid::{Echelon, Exact, Float, NEVER, Oracle, Vectors};
use problem_data::Matrix;
use rand::Rng;

use crate::{all_columns, seeded, small_rows};

fn equilibrated<R: AsRef<[f64]>>(rows: &[R]) -> Vectors<Float> {
    Vectors::float(&Matrix::from_rows(rows).unwrap(), Float::default(), NEVER).unwrap()
}

#[test]
fn rescaling_rows_and_columns_changes_nothing() {
    let mut random = seeded(5);
    for _ in 0..300 {
        let rows = small_rows(&mut random);
        let mut scales = |count| (0..count).map(|_| 10f64.powf(random.random_range(-80.0..80.0))).collect::<Vec<_>>();
        let (left, right) = (scales(rows.len()), scales(rows[0].len()));
        let scale_row = |(row, r): (&Vec<f64>, &f64)| row.iter().zip(&right).map(|(a, c)| a * r * c).collect();
        let scaled_rows: Vec<Vec<f64>> = rows.iter().zip(&left).map(scale_row).collect();
        let (plain, scaled) = (equilibrated(&rows), equilibrated(&scaled_rows));

        let matrix = Matrix::from_rows(&rows).unwrap();
        let order = all_columns(&matrix);
        assert_eq!(scaled.tableau(&order, NEVER), Exact::new(&matrix, NEVER).unwrap().tableau(&order, NEVER));
        assert_eq!(scaled.field().closest_call(), None);
        for j in order {
            for (&(i, a), &(_, b)) in plain.column(j).iter().zip(scaled.column(j)) {
                assert!((a - b).abs() < 1e-2, "{a} and {b}");
                assert!((scaled_rows[i][j] * scaled.row_scale(i) * scaled.column_scale(j) - b).abs() < 1e-12);
            }
        }
    }
}

#[test]
fn a_rounded_zero_stays_negligible() {
    let vectors =
        equilibrated(&[[1.0, 6e-17, 2.0, 1.0], [1.0, 1.0, 0.0, -1.0], [0.5, 1.0, 0.0, 3.0], [2.0, 1.0, 0.0, 1.0]]);
    assert!(vectors.column(1).iter().all(|&(i, value)| i != 0 || value.abs() < 1e-12));
}

#[test]
fn a_decision_near_the_tolerance_is_recorded() {
    for (gap, rank, close) in [(1e-4, 2, false), (2e-8, 2, true), (2e-10, 1, true), (1e-14, 1, false)] {
        let vectors = equilibrated(&[[1.0, 1.0], [1.0, 1.0 + gap]]);
        assert_eq!(vectors.rank(&[0, 1], NEVER), Ok(rank));
        assert_eq!(vectors.field().closest_call().is_some(), close, "{gap}");
    }
}

#[test]
fn separating_weights_vanish_on_the_members_only() {
    let mut random = seeded(6);
    for _ in 0..200 {
        let vectors = equilibrated(&small_rows(&mut random));
        let mut echelon = Echelon::new(&vectors);
        for j in 0..vectors.columns() {
            if let Some(weights) = echelon.separating_weights(j) {
                assert_eq!(vectors.combine_rows(&weights)[0].0, j);
                assert!(echelon.push(j));
            }
        }
    }
}
