//! Solutions that small pivots, noise or bucket edges could hide in floating point.

use rand::Rng;

use crate::matrices::*;
use crate::*;

fn uniform(seed: u64, rows: usize, columns: usize) -> Columns {
    let mut random = random(seed);
    from_fn(rows, columns, |_, _| random.random_range(-1.0..1.0))
}

/// Asserts that the planted support reaches the handler, which refuses everything else.
fn assert_found(columns: &Columns, tolerance: f64, support: Vec<usize>, label: u64) {
    let vectors = Vectors::float(&matrix(columns), Float::new(tolerance), NEVER).unwrap();
    let (run, target) = (Run::new(one_thread()), columns.len() - 1);
    let mut search = search_with(&run, target, |candidate| candidate == support);
    search.cutoff(support.len() as f64 + 1.0).add_subtree_solver(BLOCKS, Blocks::new(&vectors, Some(target)));
    assert_eq!(search.solve().unwrap().status, Status::Optimal, "seed {label}");
}

#[test]
fn coefficients_of_very_different_sizes() {
    let patterns = [[1.0, 1.0, 1.0, 1e-7, 1e-7], [1.0, 1e-2, 1e-4, 1e-6, 1e-8], [1.0, 1e-7, 1e-7, 1e-7, 1e-7]];
    for seed in 0..45 {
        let mut columns = uniform(seed, 12, 24);
        let support = plant(&mut random(seed), &mut columns, &patterns[seed as usize % 3]);
        assert_found(&columns, 1e-9, support, seed);
    }
}

#[test]
fn nearly_parallel_columns_make_small_pivots() {
    for seed in 0..48 {
        let mut columns = uniform(seed, 12, 20);
        let distance = [1e-3, 1e-5, 1e-7, 1e-8][seed as usize % 4];
        for j in 0..4 {
            columns[j] = columns[j].iter().zip(&columns[j + 4]).map(|(a, b)| b + distance * a).collect();
        }
        let support = plant(&mut random(seed), &mut columns, &[1.0, -2.0, 0.5, 1.0, 3.0]);
        assert_found(&columns, 1e-9, support, seed);
    }
}

/// At the larger tolerances the noise moves the keys of a pair by many buckets.
#[test]
fn noise_just_within_the_tolerance() {
    for seed in 0..240 {
        let tolerance = [1e-9, 1e-6, 1e-4, 1e-3][seed as usize % 4];
        let mut columns = uniform(seed, 12, 30);
        let support = plant(&mut random(seed), &mut columns, &[1.0, -0.3, 0.5, 1.0][..2 + seed as usize % 3]);
        let noise = uniform(seed + 1000, 12, 1).concat();
        columns[30].iter_mut().zip(noise).for_each(|(entry, noise)| *entry += tolerance * noise);
        assert_found(&columns, tolerance, support, seed);
    }
}

/// Cheap bounds on the radii would grow by many orders of magnitude over this many pivots.
#[test]
fn long_eliminations_keep_their_radii_tight() {
    let mut columns = uniform(0, 120, 123);
    let support = plant(&mut random(0), &mut columns, &[1.0; 40]);
    let vectors = float(&matrix(&columns));
    let run = Run::new(one_thread());
    let mut search = search_with(&run, 123, |candidate| {
        assert_eq!(candidate, support);
        true
    });
    search.add_subtree_solver(BLOCKS, Blocks::new(&vectors, Some(123)));
    assert_eq!(search.solve().unwrap().objective(), Some(40.0));
}
