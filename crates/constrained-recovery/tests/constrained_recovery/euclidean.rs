//! The Euclidean norm: piecewise constant signals, against dynamic programming.

use bnc_engine::Status;
use constrained_recovery::{ConstrainedRecovery, Norm};
use problem_data::{Matrix, Restrictions};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::{column, run};

const LENGTH: usize = 10;

/// For each number of jumps, the least error of a piecewise constant fit whose levels are at least `floor`.
fn least_errors(signal: &[f64], floor: f64) -> Vec<f64> {
    let squares = |piece: &[f64]| {
        let level = (piece.iter().sum::<f64>() / piece.len() as f64).max(floor);
        piece.iter().map(|value| (value - level).powi(2)).sum::<f64>()
    };
    let mut best: Vec<f64> = (0..=LENGTH).map(|end| if end == 0 { 0.0 } else { squares(&signal[..end]) }).collect();
    let mut errors = Vec::new();
    for _ in 0..LENGTH {
        errors.push(best[LENGTH].sqrt());
        let extended =
            |end: usize| (0..end).map(|cut| best[cut] + squares(&signal[cut..end])).fold(best[end], f64::min);
        best = (0..=LENGTH).map(extended).collect();
    }
    errors
}

#[test]
fn the_fewest_jumps_within_a_euclidean_error() {
    let identity = Matrix::from_triplets(LENGTH, LENGTH, (0..LENGTH).map(|i| (i, i, 1.0))).unwrap();
    let steps = (1..LENGTH).flat_map(|i| [(i - 1, i - 1, -1.0), (i - 1, i, 1.0)]);
    let differences = Matrix::from_triplets(LENGTH - 1, LENGTH, steps).unwrap();
    for seed in 0..60 {
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        let signal: Vec<f64> = (0..LENGTH).map(|i| (i / 4 % 2) as f64 + random.random_range(-0.6..0.6)).collect();
        let (b, delta, nonnegative) = (column(&signal), random.random_range(0.3..2.0), seed % 2 == 0);
        let problem = ConstrainedRecovery::new(&identity, &b).within(Norm::Two, delta).analysis(&differences);
        let answer = problem.restrictions(Restrictions::new().nonnegative(nonnegative)).solve(&run()).unwrap();

        let errors = least_errors(&signal, if nonnegative { 0.0 } else { f64::NEG_INFINITY });
        let jumps = errors.iter().position(|&error| error <= delta);
        assert_eq!(answer.status, if jumps.is_some() { Status::Optimal } else { Status::Infeasible }, "{seed}");
        assert_eq!(answer.objective, jumps.map(|jumps| jumps as f64), "{seed}");
        assert!(jumps.is_none_or(|jumps| (errors[jumps] - 1e-6..=delta).contains(&answer.residual.unwrap())));
    }
}

#[test]
fn an_error_that_is_met_exactly_counts() {
    let (a, b) = (column(&[1.0, 0.0, 0.0]), column(&[2.0, 3.0, 4.0]));
    let solve = |delta| ConstrainedRecovery::new(&a, &b).within(Norm::Two, delta).solve(&run()).unwrap();
    assert_eq!([5.0, 4.9999].map(|delta| solve(delta).status), [Status::Optimal, Status::Infeasible]);
    assert!((solve(5.3).x[0] - 2.0).abs() < 1e-6);
}
