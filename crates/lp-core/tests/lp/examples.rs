//! Single programs with known answers: the awkward, the degenerate and the dense.

use std::time::Duration;

use lp_core::{Limits, Lp, Status};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::model::{INFINITY, Model, Row, assert_close};

fn model(costs: &[f64], bounds: &[(f64, f64)], rows: &[(&[f64], f64, f64)]) -> Model {
    let row = |&(values, lower, upper): &(&[f64], f64, f64)| Row {
        entries: values.iter().copied().enumerate().collect(),
        bounds: (lower, upper),
    };
    Model { costs: costs.to_vec(), bounds: bounds.to_vec(), rows: rows.iter().map(row).collect() }
}

fn optimum(model: &Model) -> f64 {
    let mut lp = model.to_lp();
    assert_eq!(lp.solve(&Limits::new()), Status::Optimal);
    model.assert_proven(&lp, Status::Optimal);
    lp.objective()
}

#[test]
fn the_empty_program_is_optimal() {
    assert_eq!(optimum(&Model::default()), 0.0);
}

#[test]
fn beales_example_does_not_cycle() {
    let rows: [(&[f64], _, _); 3] = [
        (&[0.25, -60.0, -0.04, 9.0], -INFINITY, 0.0),
        (&[0.5, -90.0, -0.02, 3.0], -INFINITY, 0.0),
        (&[0.0, 0.0, 1.0, 0.0], -INFINITY, 1.0),
    ];
    assert_close(optimum(&model(&[-0.75, 150.0, -0.02, 6.0], &[(0.0, INFINITY); 4], &rows)), -0.05);
}

#[test]
fn a_tiny_cost_over_a_huge_range_counts() {
    assert_close(optimum(&model(&[1.0, -1e-9], &[(0.0, 1.0), (0.0, 1e12)], &[])), -1000.0);
}

#[test]
fn a_tiny_coefficient_is_neither_infeasible_nor_unbounded() {
    let bounds = [(0.0, 1.0), (0.0, INFINITY)];
    assert_close(optimum(&model(&[0.0, 1.0], &bounds, &[(&[1.0, 1e-12], 2.0, INFINITY)])), 1e12);
    assert_close(optimum(&model(&[0.0, -1.0], &bounds, &[(&[1.0, 1e-12], -INFINITY, 2.0)])), -2e12);
}

#[test]
fn a_big_coefficient_does_not_hide_a_violation() {
    let rows: [(&[f64], _, _); 1] = [(&[1.0, -1e7], -INFINITY, 0.0)];
    assert_close(optimum(&model(&[-1.0, 3.0], &[(0.0, 10.0), (0.0, 0.0)], &rows)), 0.0);
    assert_close(optimum(&model(&[-1.0, 3.0], &[(0.0, 10.0), (0.0, 1.0)], &rows)), -10.0 + 3e-6);
}

#[test]
fn repeated_entries_are_summed() {
    let mut lp = Lp::new();
    lp.add_column(1.0, 0.0, INFINITY);
    lp.add_row(&[(0, 1.0), (0, 3.0)], 2.0, INFINITY);
    assert_eq!(lp.solve(&Limits::new()), Status::Optimal);
    assert_eq!(lp.values(), [0.5]);
}

#[test]
fn bad_data_is_a_status_and_can_be_mended() {
    let mut lp = Lp::new();
    lp.add_column(f64::NAN, 1.0, 0.0);
    assert_eq!(lp.solve(&Limits::new()), Status::Trouble);
    lp.set_cost(0, 1.0);
    assert_eq!(lp.solve(&Limits::new()), Status::Infeasible);
    lp.set_bounds(0, 1.0, 2.0);
    lp.add_row(&[(0, INFINITY)], 0.0, 1.0);
    assert_eq!(lp.solve(&Limits::new()), Status::Trouble);
    lp.remove_rows(&[0]);
    assert_eq!((lp.solve(&Limits::new()), lp.objective()), (Status::Optimal, 1.0));
}

#[test]
fn dense_basis_pursuit_recovers_a_planted_vector_after_a_stop() {
    let random = &mut ChaCha8Rng::seed_from_u64(5);
    let (rows, columns, planted) = (80, 200, 12);
    let mut pursuit = Model { costs: vec![1.0; 2 * columns], bounds: vec![(0.0, INFINITY); 2 * columns], rows: vec![] };
    for _ in 0..rows {
        let values: Vec<f64> = (0..columns).map(|_| random.random_range(-1.0..1.0)).collect();
        let side = values[..planted].iter().sum();
        let entries = values.iter().copied().chain(values.iter().map(|value| -value)).enumerate().collect();
        pursuit.rows.push(Row { entries, bounds: (side, side) });
    }
    let mut lp = pursuit.to_lp();
    assert_eq!(lp.solve(&Limits::new().time(Duration::ZERO)), Status::Stopped);
    assert_eq!(lp.solve(&Limits::new()), Status::Optimal);
    pursuit.assert_proven(&lp, Status::Optimal);
    lp.values().iter().enumerate().for_each(|(column, &value)| assert_close(value, f64::from(column < planted)));
}

#[test]
fn a_large_degenerate_cover_is_solved() {
    assert!(optimum(&Model::covering(&mut ChaCha8Rng::seed_from_u64(6), 400, 700)) > 0.0);
}
