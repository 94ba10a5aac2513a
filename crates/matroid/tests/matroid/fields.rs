use dashu::integer::IBig;
use matroid::{Field, NEVER, Oracle, Prime, Stopped, Vectors};
use problem_data::Matrix;
use rand::Rng;

use crate::seeded;

#[test]
fn prime_arithmetic_matches_wide_integers() {
    let mut random = seeded(1);
    for prime in [Prime::first(), Prime::first().next(), Prime::new(3).unwrap(), Prime::new((1 << 61) - 1).unwrap()] {
        let modulus = i128::from(prime.modulus());
        let plain = |value: i128| value.rem_euclid(modulus) as u64;
        for a in [0, 1, -1, i64::MIN, i64::MAX].into_iter().chain(seeded(2).random_iter().take(500)) {
            let b: i64 = random.random();
            let (x, y) = (prime.element(a), prime.element(b));
            let (a, b) = (i128::from(a), i128::from(b));
            assert_eq!(prime.residue(prime.add(&x, &y)), plain(a + b));
            assert_eq!(prime.residue(prime.sub(&x, &y)), plain(a - b));
            assert_eq!(prime.residue(prime.mul(&x, &y)), plain(a * b));
            assert_eq!(prime.big_element(&IBig::from(a * b)), prime.mul(&x, &y));
            assert!(x == 0 || prime.mul(&x, &prime.inverse(&x)) == prime.one());
        }
    }
}

#[test]
fn only_odd_primes_make_a_field() {
    for n in 0..2000u64 {
        assert_eq!(Prime::new(n).is_some(), n > 2 && (2..n).all(|d| n % d != 0), "{n}");
    }
    // A strong pseudoprime to every prime base up to 31.
    assert_eq!(Prime::new(3_825_123_056_546_413_051), None);
    assert_eq!(Prime::new(Prime::first().modulus()), Some(Prime::first()));
    assert_eq!(Prime::new(23).unwrap().next().modulus(), 29);
}

#[test]
fn binary_vectors_take_integers_modulo_two() {
    let triangle = Matrix::from_rows(&[[1.0, 0.0, -3.0], [1.0, 1.0, 2.0], [0.0, 1.0, 1.0]]).unwrap();
    assert_eq!(Vectors::binary(&triangle, &|| true).err(), Some(Stopped));
    assert_eq!(
        Vectors::binary(&triangle, NEVER).unwrap().unwrap().circuit(&[0, 1, 2], None, NEVER),
        Ok(Some(vec![0, 1, 2]))
    );
    let error = Vectors::binary(&Matrix::from_rows(&[[1.0, 0.5]]).unwrap(), NEVER).unwrap().unwrap_err();
    assert_eq!((error.row, error.column), (0, 1));
}
