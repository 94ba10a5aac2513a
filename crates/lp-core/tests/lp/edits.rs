//! Warm starts: after any sequence of edits, limits and restored bases, the answer is that of a cold solve.

use std::cell::Cell;

use lp_core::{BasisStatus, Limits, Lp, Status};
use proptest::prelude::*;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::model::{Model, assert_close, bounds_around, random_row};
use crate::oracle::seeded;

fn edit(random: &mut ChaCha8Rng, model: &mut Model, point: &mut Vec<f64>, lp: &mut Lp) {
    let column = random.random_range(0..point.len());
    match random.random_range(0..9) {
        0..3 => {
            model.bounds[column] = bounds_around(random, point[column]);
            lp.set_bounds(column, model.bounds[column].0, model.bounds[column].1);
        }
        3 => {
            model.costs[column] = f64::from(random.random_range(-2..=2));
            lp.set_cost(column, model.costs[column]);
        }
        4 | 5 => {
            let row = random_row(random, point, 0.4);
            lp.add_row(&row.entries, row.bounds.0, row.bounds.1);
            model.rows.push(row);
        }
        6 => {
            let doomed: Vec<usize> = (0..model.rows.len()).filter(|_| random.random_bool(0.15)).collect();
            lp.remove_rows(&doomed);
            doomed.iter().rev().for_each(|&row| drop(model.rows.remove(row)));
        }
        7 if !model.rows.is_empty() => {
            let index = random.random_range(0..model.rows.len());
            let row = &mut model.rows[index];
            row.bounds = bounds_around(random, row.entries.iter().map(|entry| entry.1 * point[entry.0]).sum());
            lp.set_row_bounds(index, row.bounds.0, row.bounds.1);
        }
        _ => {
            point.push(0.0);
            model.costs.push(-1.0);
            model.bounds.push((0.0, 2.0));
            lp.add_column(-1.0, 0.0, 2.0);
        }
    }
}

fn assert_tableau_row(model: &Model, lp: &mut Lp, column: usize) {
    let multipliers = lp.tableau_row(column);
    assert_eq!(multipliers.is_some(), lp.column_status(column) == BasisStatus::Basic);
    let Some(multipliers) = multipliers else { return };
    let mut dense = vec![0.0; lp.rows()];
    multipliers.iter().for_each(|&(row, value)| dense[row] = -value);
    for (other, entry) in model.reduced_costs(0.0, &dense).into_iter().enumerate() {
        if lp.column_status(other) == BasisStatus::Basic {
            assert_close(entry, f64::from(other == column));
        }
    }
    (0..lp.rows())
        .filter(|&row| lp.row_status(row) == BasisStatus::Basic)
        .for_each(|row| assert_close(dense[row], 0.0));
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn warm_solves_equal_cold_solves(seed: u64) {
        let random = &mut ChaCha8Rng::seed_from_u64(seed);
        let (mut model, mut point) = Model::random(random, 24);
        let mut lp = model.to_lp();
        let mut bases = vec![lp.basis()];
        for _ in 0..30 {
            for _ in 0..random.random_range(1..4) {
                edit(random, &mut model, &mut point, &mut lp);
            }
            let polls = Cell::new(random.random_range(0..4));
            let stop = || polls.replace(polls.get() - 1) <= 0;
            match random.random_range(0..6) {
                0 => lp.set_basis(&bases[random.random_range(0..bases.len())]),
                1 => drop(lp.solve(&Limits::new().iterations(2))),
                2 => drop(lp.solve(&Limits::new().stop(&stop))),
                _ => {}
            }
            let status = lp.solve(&Limits::new());
            model.assert_proven(&lp, status);
            let mut cold = model.to_lp();
            prop_assert_eq!(cold.solve(&Limits::new()), status);
            assert_close(lp.objective(), cold.objective());
            assert_tableau_row(&model, &mut lp, random.random_range(0..point.len()));
            bases.push(lp.basis());
        }
    }
}

#[test]
fn strong_branching_returns_to_its_basis_and_cutoffs_are_proven() {
    let mut model = Model::covering(&mut ChaCha8Rng::seed_from_u64(3), 150, 120);
    let mut lp = model.to_lp();
    assert_eq!(lp.solve(&Limits::new()), Status::Optimal);
    let (root, basis, values) = (lp.objective(), lp.basis(), lp.values().to_vec());
    let mut cutoffs = 0;
    for column in (0..values.len()).filter(|&column| (0.01..0.99).contains(&values[column])).take(25) {
        model.bounds[column] = (1.0, 1.0);
        lp.set_bounds(column, 1.0, 1.0);
        let mut cold = model.to_lp();
        assert_eq!(cold.solve(&Limits::new()), Status::Optimal);

        let before = lp.iterations();
        lp.solve(&Limits::new().iterations(3));
        assert!(lp.iterations() <= before + 3);
        assert!((root - 1e-4..=cold.objective() + 1e-9).contains(&model.dual_bound(1.0, lp.duals())));

        lp.set_basis(&basis);
        let cutoff = 0.5 * (root + cold.objective());
        if lp.solve(&Limits::new().cutoff(cutoff)) == Status::Cutoff {
            cutoffs += 1;
            assert!(model.dual_bound(1.0, lp.duals()) >= cutoff && lp.objective() >= cutoff);
        }
        assert_eq!(lp.solve(&Limits::new().cutoff(cold.objective() + 1e-6)), Status::Optimal);
        assert_close(lp.objective(), cold.objective());

        model.bounds[column] = (0.0, 1.0);
        lp.set_bounds(column, 0.0, 1.0);
        lp.set_basis(&basis);
        assert_eq!(lp.solve(&Limits::new().iterations(0)), Status::Optimal);
        assert_close(lp.objective(), root);
    }
    assert!(cutoffs >= 15, "only {cutoffs} solves ended early");
}

#[test]
fn a_basis_finds_its_rows_after_others_come_and_go() {
    let model = Model::covering(&mut ChaCha8Rng::seed_from_u64(4), 60, 40);
    let mut lp = model.to_lp();
    assert_eq!(lp.solve(&Limits::new()), Status::Optimal);
    let basis = lp.basis();
    let slack: Vec<usize> = (0..lp.rows()).filter(|&row| lp.row_status(row) == BasisStatus::Basic).collect();
    let mut other = model.to_lp();
    other.remove_rows(&slack);
    other.add_row(&[(0, 1.0), (1, 1.0)], 0.0, 5.0);
    other.set_basis(&basis);
    assert_eq!(other.solve(&Limits::new().iterations(0)), Status::Optimal);
    assert_close(other.objective(), lp.objective());
}
