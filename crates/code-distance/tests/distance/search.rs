//! Distances and counts of words.

use bnc_engine::{Checkpoint, Run, Status};
use code_distance::{Distance, Error, Method};
use problem_data::Matrix;
use rand::prelude::*;
use rand_chacha::ChaCha8Rng;

use crate::support::*;

#[test]
fn both_methods_list_the_words_that_brute_force_does() {
    let mut random = ChaCha8Rng::seed_from_u64(1);
    for case in 0..400 {
        let ((rows, length), is_generator) = (small_rows(&mut random), case % 2 == 0);
        let (matrix, expected) = (matrix(&rows, length), brute_force(&rows, length, is_generator));
        let switches = ["heuristics", "symmetry"].into_iter().filter(|_| random.random_bool(0.4));
        let run = Run::new(switches.fold(one_thread(), |settings, name| settings.disable(name)));
        for method in METHODS {
            let solver = distance(&matrix, is_generator).method(method);
            let answer = solver.solve(&run).unwrap();
            let least = expected.first().map(Vec::len);
            assert_eq!((answer.distance, answer.bound), (least, least), "{rows:?} {length} {is_generator} {method:?}");
            assert_eq!(answer.status, if least.is_some() { Status::Optimal } else { Status::Infeasible });
            let answer = solver.all(10_000).solve(&run).unwrap();
            assert_eq!((answer.words, answer.has_all_words), (expected.clone(), true), "{rows:?} {length} {method:?}");
        }
    }
}

#[test]
fn long_codes_of_low_rate_agree_with_brute_force() {
    let mut random = ChaCha8Rng::seed_from_u64(2);
    for _ in 0..12 {
        let length = random.random_range(30..=64);
        let rows: Vec<u64> = (0..13).map(|_| random.random::<u64>() >> (64 - length)).collect();
        let answer = Distance::generator(&matrix(&rows, length)).all(1000).solve(&run()).unwrap();
        assert_eq!(answer.words, brute_force(&rows, length, true));
    }
}

#[test]
fn the_golay_codes_have_their_known_numbers_of_words() {
    for (extended, weight, count) in [(false, 7, 253), (true, 8, 759)] {
        let generator = cyclic(GOLAY, 23, extended);
        for method in METHODS {
            let answer = Distance::generator(&generator).method(method).all(count).solve(&run()).unwrap();
            assert_eq!((answer.distance, answer.dimension), (Some(weight), Some(12)));
            assert_eq!((answer.words.len(), answer.has_all_words), (count, true));
        }
        let cut_off = Distance::generator(&generator).all(count - 1).solve(&run()).unwrap();
        assert_eq!((cut_off.words.len(), cut_off.has_all_words), (count - 1, false));
    }
}

#[test]
fn cyclic_structure_saves_enumeration() {
    let generator = cyclic(BCH_63_36, 63, false);
    let sums = |settings| {
        let run = Run::new(settings);
        let answer = Distance::generator(&generator).solve(&run).unwrap();
        assert_eq!((answer.distance, answer.method), (Some(11), Some(Method::BrouwerZimmermann)));
        run.nodes()
    };
    assert!(10 * sums(one_thread()) < sums(one_thread().disable("symmetry")));
}

#[test]
fn a_sparse_code_goes_to_circuit_growth() {
    let shifts = [[1, 2, 4, 8, 16], [5, 10, 20, 9, 18], [25, 19, 7, 14, 28]];
    let ones = |j: usize| (0..3).map(move |block| (31 * block + (j + shifts[block][j / 31]) % 31, j, 1.0));
    let tanner = Matrix::from_triplets(93, 155, (0..155).flat_map(ones)).unwrap();
    let answer = Distance::parity_check(&tanner).solve(&Run::new(one_thread().node_limit(20_000))).unwrap();
    assert_eq!((answer.status, answer.method, answer.dimension), (Status::NodeLimit, Some(Method::Growth), Some(64)));
    assert!(answer.bound.is_some_and(|bound| (12..20).contains(&bound) && bound % 2 == 0), "{:?}", answer.bound);
    assert!(answer.distance >= Some(20));
}

#[test]
fn steps_threads_and_splits_count_the_same_words() {
    let generator = cyclic(BCH_63_36, 63, false);
    let solver = Distance::generator(&generator).all(100_000);
    let expected = solver.solve(&run()).unwrap().words;
    let plain = || one_thread().disable("symmetry");

    let mut run = Run::new(one_thread().node_limit(300_007));
    while solver.solve(&run).unwrap().status == Status::NodeLimit {
        run = Run::new(run.settings().clone()).resuming(run.checkpoint());
    }
    assert!(solver.solve(&Run::new(one_thread()).resuming(run.checkpoint())).unwrap().words == expected);

    let run = Run::new(plain()).until_open_nodes(8);
    assert_eq!(solver.solve(&run).unwrap().status, Status::NodeLimit);
    let solve_part = |part| {
        let run = Run::new(plain().threads(2)).resuming(part);
        assert!(!solver.solve(&run).unwrap().has_all_words);
        run.checkpoint()
    };
    let parts: Vec<Checkpoint> = run.checkpoint().split(2).unwrap().into_iter().map(solve_part).collect();
    let merged = solver.solve(&Run::new(plain()).resuming(Checkpoint::merge(&parts).unwrap())).unwrap();
    assert!(merged.has_all_words && merged.words == expected);
}

#[test]
fn a_stop_before_the_search_is_no_proof() {
    let answer = Distance::generator(&cyclic(GOLAY, 23, false)).solve(&Run::new(one_thread().time_limit(0.0))).unwrap();
    assert_eq!((answer.status, answer.bound, answer.distance), (Status::TimeLimit, Some(1), None));
}

#[test]
fn bad_requests_are_errors() {
    let fraction = Matrix::from_rows(&[[1.0, 0.5]]).unwrap();
    assert!(
        matches!(Distance::parity_check(&fraction).solve(&run()), Err(Error::NotBinary(entry)) if entry.column == 1)
    );
    let no_method = Run::new(one_thread().disable("subtree-solvers"));
    assert!(matches!(Distance::generator(&cyclic(GOLAY, 23, false)).solve(&no_method), Err(Error::NoMethod(_))));
    let folder = tempfile::tempdir().unwrap();
    let error = Distance::generator(&cyclic(GOLAY, 23, false)).certificate(folder.path()).solve(&run()).unwrap_err();
    assert!(matches!(error, Error::Write(_)) && error.is_bad_input());
}
