use std::cell::Cell;

use dashu::integer::IBig;
use dashu::rational::RBig;
use matroid::{Echelon, Exact, NEVER, Oracle, Prime, Stopped, Vectors};
use problem_data::{Matrix, Numbers};
use rand::Rng;

use crate::{all_columns, seeded, small_matrix};

fn assert_matches_fractions(matrix: &Matrix, prime: Prime) {
    let order = all_columns(matrix);
    let exact = Exact::new(matrix, NEVER).unwrap().with_prime(prime);
    let plain = Vectors::rational(matrix, NEVER).unwrap();
    assert_eq!(exact.tableau(&order, NEVER), plain.tableau(&order, NEVER));

    let tableau = exact.exact_tableau(&order, NEVER).unwrap();
    assert_eq!(tableau.basis, exact.basis(&order, NEVER).unwrap());
    let mut echelon = Echelon::new(&plain);
    assert!(tableau.basis.iter().all(|&j| echelon.push(j)));
    for (column, terms) in &tableau.expansions {
        assert_eq!(echelon.express(*column).as_ref(), Some(terms));
        assert_eq!(exact.solve(&order[..*column], *column, NEVER).unwrap().as_ref(), Some(terms));
    }

    let null_vector = exact.null_vector(&order, NEVER).unwrap();
    assert_eq!(null_vector.is_some(), !tableau.expansions.is_empty());
    let mut product = vec![RBig::ZERO; matrix.rows()];
    for (j, x) in null_vector.unwrap_or_default() {
        matrix.exact_column(j).into_iter().for_each(|(i, a)| product[i] += a * &x);
    }
    assert!(product.iter().all(RBig::is_zero));

    let rows = exact.independent_rows(&order, NEVER).unwrap();
    assert_eq!(rows.len(), tableau.basis.len());
    assert_eq!(exact.select(&rows, &order, NEVER).unwrap().tableau(&order, NEVER), plain.tableau(&order, NEVER));
}

#[test]
fn no_answer_depends_on_the_prime() {
    let mut random = seeded(3);
    for _ in 0..300 {
        let matrix = small_matrix(&mut random);
        for prime in [Prime::new(3).unwrap(), Prime::new(5).unwrap(), Prime::first()] {
            assert_matches_fractions(&matrix, prime);
        }
    }
}

#[test]
fn decimals_of_any_length_keep_their_values() {
    let mut random = seeded(10);
    for _ in 0..300 {
        let (digits, spread) = (random.random_range(1..20), random.random_range(1..25));
        let mut numbers = Numbers::default();
        for _ in 0..12 {
            let (mantissa, exponent) = (random.random_range(0..10u64.pow(digits)), random.random_range(-spread..2));
            numbers.push(format!("{mantissa}e{exponent}").parse().unwrap());
        }
        assert_matches_fractions(&Matrix::from_numbers(3, 4, numbers).unwrap(), Prime::first());
    }
}

/// A product of random factors with `rank` inner columns, and entries of about 2 · `bits` bits.
fn low_rank(seed: u64, rows: usize, columns: usize, rank: usize, bits: usize) -> Matrix {
    let mut random = seeded(seed);
    let mut factor = |length: usize| -> Vec<Vec<IBig>> {
        let mut entry = || IBig::from(random.random::<i128>()) >> (127 - bits);
        (0..length).map(|_| (0..rank).map(|_| entry()).collect()).collect()
    };
    let (left, right) = (factor(rows), factor(columns));
    let entry = |i: usize, j: usize| left[i].iter().zip(&right[j]).map(|(a, b)| a * b).sum::<IBig>();
    let entries = (0..rows * columns).map(|k| (k % rows, k / rows, RBig::from(entry(k % rows, k / rows))));
    Matrix::from_exact_triplets(rows, columns, entries).unwrap()
}

#[test]
fn long_entries_lift_to_the_same_fractions() {
    for bits in [5, 20, 27, 28, 29, 30, 31, 32, 100] {
        assert_matches_fractions(&low_rank(bits as u64, 8, 9, 6, bits), Prime::first());
    }
}

#[test]
fn a_minor_equal_to_the_prime_is_not_zero() {
    let prime = IBig::from(Prime::first().modulus());
    for minor in [prime.clone(), prime.pow(3), &prime * Prime::first().next().modulus()] {
        let entries = [(0, 0, IBig::ONE), (1, 0, IBig::ONE), (0, 1, IBig::ONE), (1, 1, minor + 1)];
        let matrix = Matrix::from_exact_triplets(2, 2, entries.map(|(i, j, value)| (i, j, value.into()))).unwrap();
        let exact = Exact::new(&matrix, NEVER).unwrap();
        assert_eq!(exact.modulo(Prime::first(), NEVER).unwrap().rank(&[0, 1], NEVER), Ok(1));
        assert_eq!(exact.rank(&[0, 1], NEVER), Ok(2));
        assert!(exact.hadamard_bits(2) > 62.0);
    }
}

#[test]
fn an_exact_solve_obeys_a_stop_at_any_poll() {
    let matrix = low_rank(4, 6, 7, 6, 60);
    let exact = Exact::new(&matrix, NEVER).unwrap();
    let polls = Cell::new(0);
    let solve_until = |limit: usize| {
        polls.set(0);
        exact.null_vector(&all_columns(&matrix), &|| polls.replace(polls.get() + 1) >= limit)
    };
    assert_eq!(solve_until(usize::MAX).unwrap().unwrap().len(), 7);
    for limit in (0..polls.get()).step_by(17) {
        assert_eq!(solve_until(limit), Err(Stopped));
        assert_eq!(polls.get(), limit + 1);
    }
}
