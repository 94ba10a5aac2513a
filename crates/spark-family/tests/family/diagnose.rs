use bnc_engine::Status;
use matroid::Exact;
use spark_family::{Diagnose, Interval, SourceCondition};

use crate::*;

fn assert_value(found: Option<Interval>, expected: f64, label: &str) {
    let found = found.unwrap();
    assert!(
        found.is_tight() && (found.lower - expected).abs() <= 3e-6 * expected + 1e-9,
        "{label}: {found:?}, not {expected}"
    );
}

/// The null vectors of all circuits, with ℓ1 norm 1. They are the vertices of the unit ball of the nullspace.
fn vertices(a: &Matrix) -> Vec<Vec<(usize, f64)>> {
    let (rank, exact) = (ranks(a), Exact::new(a, NEVER).unwrap());
    let vertex = |set: Vec<usize>| {
        let vector = exact.null_vector(&set, NEVER).unwrap().filter(|vector| vector.len() == set.len())?;
        let norm: f64 = vector.iter().map(|term| term.1.to_f64().value().abs()).sum();
        Some(vector.iter().map(|(j, x)| (*j, x.to_f64().value() / norm)).collect())
    };
    subsets(a.columns()).filter(|set| rank(set) + 1 == set.len()).filter_map(vertex).collect()
}

fn nullspace_constant(vertices: &[Vec<(usize, f64)>], order: usize) -> f64 {
    let share = |vertex: &Vec<(usize, f64)>| {
        let mut magnitudes: Vec<f64> = vertex.iter().map(|term| term.1.abs()).collect();
        magnitudes.sort_by(|a, b| b.total_cmp(a));
        magnitudes.iter().take(order).sum()
    };
    vertices.iter().map(share).fold(0.0, f64::max)
}

/// The norm of a symmetric matrix is the limit of the 2ⁿ-th root of the Frobenius norm of its 2ⁿ-th power.
fn norm_by_squaring(mut matrix: Vec<Vec<f64>>) -> f64 {
    let mut logarithm = 0.0;
    for step in 0..30 {
        let norm = matrix.iter().flatten().map(|x| x * x).sum::<f64>().sqrt();
        if norm == 0.0 {
            return 0.0;
        }
        logarithm += norm.ln() / f64::from(1 << step);
        let dot = |a: &Vec<f64>, b: &Vec<f64>| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>() / (norm * norm);
        matrix = matrix.iter().map(|a| matrix.iter().map(|b| dot(a, b)).collect()).collect();
    }
    logarithm.exp()
}

fn isometry_constant(a: &Matrix, order: usize) -> f64 {
    let gram: Vec<_> = (0..a.columns()).map(|j| times(&a.transposed(), a.column(j))).collect();
    let part =
        |set: Vec<usize>| set.iter().map(|&i| set.iter().map(|&j| gram[i][j] - f64::from(i == j)).collect()).collect();
    subsets(a.columns()).filter(|set| set.len() == order).map(part).map(norm_by_squaring).fold(0.0, f64::max)
}

/// Columns of about unit length, with entries of two digits.
fn frame(seed: u64, rows: usize, columns: usize) -> Matrix {
    let entries = uniform(seed, rows, columns).to_dense();
    from_fn(rows, columns, |i, j| (entries[j * rows + i] * 170.0 / (rows as f64).sqrt()).round() / 100.0)
}

#[test]
fn constants_and_guarantees_agree_with_brute_force() {
    for seed in 0..60 {
        let a = if seed % 2 == 0 { small(seed) } else { frame(seed, 6 + seed as usize % 3, 10) };
        let (order, label) = ((1 + seed as usize / 2 % 4).min(a.columns()), format!("seed {seed}"));
        let found = Diagnose::new(&a).order(order).solve(&run()).unwrap();
        let vertices = vertices(&a);
        assert_eq!((found.status, found.rank), (Status::Optimal, Some(rank(&a))), "{label}");
        assert_value(found.nullspace_constant, nullspace_constant(&vertices, order), &label);
        assert_value(found.isometry_constant, isometry_constant(&a, order), &label);

        let spark = vertices.iter().map(Vec::len).min();
        assert_eq!((found.spark.objective, found.spark.bound), (spark, spark), "{label}");
        assert_eq!(found.unique_up_to, spark.map_or(a.columns(), |spark| (spark - 1) / 2), "{label}");
        let fails = (1..=a.columns()).find(|&order| nullspace_constant(&vertices, order) > 0.5 - 1e-12);
        assert_eq!(found.basis_pursuit_fails_at, fails, "{label}");
        assert_eq!(found.basis_pursuit_up_to, fails.map_or(a.columns(), |order| order - 1), "{label}");
    }
}

#[test]
fn bounds_hold_at_every_limit_and_close_on_resuming() {
    let a = frame(3, 9, 12);
    let (alpha, delta) = (nullspace_constant(&vertices(&a), 3), isometry_constant(&a, 3));
    let limited = |nodes| Run::new(Settings::new().threads(2).node_limit(nodes));
    let (mut run, mut stops) = (limited(1), 0);
    loop {
        let found = Diagnose::new(&a).order(3).solve(&run).unwrap();
        for (bounds, value) in [(found.nullspace_constant.unwrap(), alpha), (found.isometry_constant.unwrap(), delta)] {
            assert!(
                bounds.lower <= value * (1.0 + 2e-6) && value <= bounds.upper * (1.0 + 2e-6),
                "{bounds:?}, {value}"
            );
            assert!(bounds.is_tight() || found.status == Status::NodeLimit);
        }
        if found.status == Status::Optimal {
            break;
        }
        stops += 1;
        run = limited(15 * stops).resuming(run.checkpoint());
    }
    assert!(stops > 2);
}

/// The bound 1 + 1/μ² would claim a spark of 17 here.
#[test]
fn identity_beside_hadamard() {
    let sign = |i: usize, j: usize| 1.0 - 2.0 * f64::from((i & j).count_ones() % 2);
    let a = from_fn(16, 32, |i, j| if j < 16 { f64::from(i == j) } else { sign(i, j - 16) });
    let found = Diagnose::new(&a).normalise(true).order(2).solve(&run()).unwrap();
    assert_value(Some(found.coherence), 0.25, "coherence");
    assert_value(found.isometry_constant, 0.25, "isometry");
    assert_eq!((found.spark.bound, found.unique_up_to), (Some(8), 3));
    assert_eq!((found.basis_pursuit_up_to, found.basis_pursuit_fails_at), (3, Some(4)));

    let stopped = Diagnose::new(&a).solve(&Run::new(Settings::new().threads(1).node_limit(1))).unwrap();
    assert_eq!(stopped.status, Status::NodeLimit);
    assert!((5..=8).contains(&stopped.spark.bound.unwrap()));
}

/// x is the only solution of least norm if every circuit through it raises the norm, in both directions.
#[test]
fn the_source_condition_agrees_with_the_circuits() {
    let mut verdicts = [0; 4];
    for seed in 0..150 {
        let a = small(seed);
        let signs = uniform(seed, a.columns(), 1).to_dense();
        let x: Vec<f64> = signs.iter().map(|&x| if x.abs() > 0.7 { x } else { 0.0 }).collect();
        let support: Vec<usize> = (0..x.len()).filter(|&j| x[j] != 0.0).collect();
        let rise = |vertex: &Vec<(usize, f64)>| {
            let inside: f64 =
                vertex.iter().filter(|term| x[term.0] != 0.0).map(|term| x[term.0].signum() * term.1).sum();
            vertex.iter().filter(|term| x[term.0] == 0.0).map(|term| term.1.abs()).sum::<f64>() - inside.abs()
        };
        let least = vertices(&a).iter().map(rise).fold(1.0, f64::min);
        let found = Diagnose::new(&a).solution(&x).solve(&run()).unwrap().source_condition.unwrap();
        let verdict = match found {
            SourceCondition::DependentSupport => (0, ranks(&a)(&support) < support.len()),
            SourceCondition::Holds(most) => (1, least > 1e-9 && most < 1.0),
            SourceCondition::Fails(most) => (2, least < -1e-9 && most > 1.0),
            _ => (3, found == SourceCondition::Tied && least.abs() < 1e-9),
        };
        assert!(verdict.1, "seed {seed}: {found:?}, but the least rise is {least}");
        verdicts[verdict.0] += 1;
    }
    assert!(verdicts.iter().all(|&count| count > 0), "{verdicts:?}");
}

#[test]
fn claims_hold_on_columns_of_very_different_lengths() {
    let mut proven = 0;
    for seed in 0..90 {
        let (plain, scales) = (small(seed), [[1.0, 1e8, 1.0], [1e-8, 1.0, 1e8]][seed as usize % 2]);
        let entries = plain.to_dense();
        let a = from_fn(plain.rows(), plain.columns(), |i, j| entries[j * plain.rows() + i] * scales[j % 3]);
        let (found, vertices) = (Diagnose::new(&a).order(1).solve(&run()).unwrap(), vertices(&a));
        let (bounds, value) = (found.nullspace_constant.unwrap(), nullspace_constant(&vertices, 1));
        assert!(bounds.lower <= value + 2e-6 && value <= bounds.upper + 2e-6, "seed {seed}: {bounds:?}, {value}");
        assert!(nullspace_constant(&vertices, found.basis_pursuit_up_to) < 0.5, "seed {seed}");
        proven += usize::from(found.status == Status::Optimal);
    }
    assert!(proven >= 85, "{proven}");
}

#[test]
fn independent_columns_meet_the_source_condition_at_any_scale() {
    let a = Matrix::from_rows(&[[4e-8, -8e4], [6e-8, 9e4], [-9e-8, -7e4]]).unwrap();
    let found = Diagnose::new(&a).solution(&[-1.0, 1.0]).solve(&run()).unwrap();
    assert_eq!((found.status, found.source_condition), (Status::Optimal, Some(SourceCondition::Holds(0.0))));
}

#[test]
fn bad_options_are_refused_and_huge_entries_are_not() {
    let a = frame(0, 3, 5);
    let refusal = |diagnose: Diagnose| diagnose.solve(&run()).unwrap_err().to_string();
    assert!(refusal(Diagnose::new(&a).order(6)).contains("between 1 and the 5 columns"));
    assert!(refusal(Diagnose::new(&a).solution(&[1.0, 2.0])).contains("5 entries"));
    let huge = Matrix::from_rows(&[[1e200, 0.0, 1e200], [0.0, 1e200, 1e200]]).unwrap();
    let found = Diagnose::new(&huge).order(1).solve(&run()).unwrap();
    assert_value(found.nullspace_constant, 1.0 / 3.0, "huge");
    assert_eq!((found.status, found.spark.objective), (Status::Unproven, Some(3)));
}
