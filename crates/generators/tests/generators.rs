//! The generated matrices against their known properties.

use generators::*;
use problem_data::{Matrix, Number};

fn column_masks(matrix: &Matrix) -> Vec<u128> {
    (0..matrix.columns()).map(|column| matrix.column(column).map(|(row, _)| 1 << row).sum()).collect()
}

fn binary_rank(matrix: &Matrix) -> usize {
    let mut basis: Vec<u128> = Vec::new();
    for column in column_masks(matrix) {
        let reduced = basis.iter().fold(column, |column, vector| column.min(column ^ vector));
        basis.extend((reduced != 0).then_some(reduced));
    }
    basis.len()
}

fn minimum_distance(matrix: &Matrix) -> u32 {
    let masks = column_masks(matrix);
    let syndrome = |word: u32| (0..masks.len()).filter(|&j| word >> j & 1 == 1).fold(0, |sum, j| sum ^ masks[j]);
    (1..1u32 << masks.len()).filter(|&word| syndrome(word) == 0).map(u32::count_ones).min().unwrap()
}

fn has_four_cycle(matrix: &Matrix) -> bool {
    let masks = column_masks(matrix);
    (0..masks.len()).any(|j| (0..j).any(|other| (masks[j] & masks[other]).count_ones() > 1))
}

fn assert_solves(matrix: &Matrix, planted: &Planted) {
    for row in 0..matrix.rows() {
        let terms = planted.solution.exact_column(0).into_iter().map(|(j, x)| matrix.entry(row, j).to_rational() * x);
        let sum = terms.fold(Number::ZERO.to_rational(), |sum, term| sum + term);
        assert_eq!(sum, planted.right_hand_side.entry(row, 0).to_rational());
    }
}

#[test]
fn the_rate_half_code_scales_the_shifts() {
    for (block, first_row) in [(96, [190, 265, 823, 947, 1159, 1248]), (16, [31, 44, 137, 157, 193, 208])] {
        let code = rate_half_code(block).unwrap();
        assert_eq!((code.rows(), code.columns(), code.nonzeros()), (12 * block, 24 * block, 76 * block));
        assert_eq!(code.transposed().column(0).map(|(column, _)| column).collect::<Vec<_>>(), first_row);
    }
}

#[test]
fn tanner_and_array_codes_have_their_dimensions_and_no_four_cycles() {
    for (code, dimension) in
        [(tanner_code(), 64), (array_code(7, 4, 7).unwrap(), 24), (array_code(11, 4, 11).unwrap(), 80)]
    {
        assert_eq!(code.columns() - binary_rank(&code), dimension);
        assert!(!has_four_cycle(&code));
    }
}

#[test]
fn bch_codes_have_their_dimensions_and_distances() {
    for (length, distance, dimension) in [(7, 3, 4), (15, 5, 7), (15, 7, 5), (63, 7, 45), (63, 11, 36), (127, 21, 64)] {
        let (code, extended) = (bch_code(length, distance).unwrap(), extended_bch_code(length, distance).unwrap());
        assert_eq!((code.rows(), binary_rank(&code)), (length - dimension, length - dimension));
        assert_eq!(extended.columns() - binary_rank(&extended), dimension);
        if length <= 15 {
            assert_eq!((minimum_distance(&code), minimum_distance(&extended)), (distance as u32, distance as u32 + 1));
        }
    }
}

#[test]
fn dct_and_hadamard_rows_are_orthogonal() {
    for (matrix, squared_length) in [(partial_dct(9, 15, 3).unwrap(), 1.0), (identity_and_hadamard(8).unwrap(), 9.0)] {
        let rows = matrix.transposed().to_dense();
        for (i, first) in rows.chunks(matrix.columns()).enumerate() {
            for (j, second) in rows.chunks(matrix.columns()).enumerate() {
                let product: f64 = first.iter().zip(second).map(|(a, b)| a * b).sum();
                assert!((product - if i == j { squared_length } else { 0.0 }).abs() < 1e-14);
            }
        }
    }
    assert_eq!(partial_dct(3, 3, 0).unwrap().entry(1, 1), Number::ZERO);
}

#[test]
fn random_entries_follow_the_seed_and_have_unit_variance() {
    for draw in [gaussian, bernoulli] {
        assert_eq!(draw(5, 7, 1), draw(5, 7, 1));
        assert_ne!(draw(5, 7, 1), draw(5, 7, 2));
        let values = draw(100, 100, 1).unwrap().to_dense();
        assert!(values.iter().sum::<f64>().abs() < 400.0);
        assert!((values.iter().map(|value| value * value).sum::<f64>() - 1e4).abs() < 600.0);
    }
}

#[test]
fn planted_solutions_solve_exactly_before_and_after_a_shuffle() {
    for matrix in [rate_half_code(2).unwrap(), gaussian(8, 20, 1).unwrap()] {
        for values in [Values::Gaussian, Values::Integer] {
            let planted = Planting::new(6).values(values).seed(5).plant(&matrix).unwrap();
            assert_eq!(planted.solution.nonzeros(), 6);
            assert_eq!(planted.right_hand_side.is_exact(), values == Values::Integer && matrix.is_exact());
            assert_solves(&matrix, &planted);
            let shuffle = Shuffle::new(&matrix, 5);
            assert_ne!(shuffle.matrix, matrix);
            assert_solves(&shuffle.matrix, &shuffle.follow(&planted));
        }
    }
}

#[test]
fn noise_has_its_deviation_and_leaves_the_solution() {
    let matrix = gaussian(2000, 4, 1).unwrap();
    let [clean, noisy] = [0.0, 0.5].map(|noise| Planting::new(2).noise(noise).plant(&matrix).unwrap());
    assert_eq!(clean.solution, noisy.solution);
    let differences = clean.right_hand_side.to_dense().into_iter().zip(noisy.right_hand_side.to_dense());
    let variance = differences.map(|(a, b)| (a - b).powi(2)).sum::<f64>() / 2000.0;
    assert!((variance - 0.25).abs() < 0.03);
}

#[test]
fn bad_parameters_are_explained() {
    let plant = |planting: Planting| planting.plant(&tanner_code()).map(|planted| planted.solution);
    for (result, cause) in [
        (rate_half_code(0), "at least 1"),
        (rate_half_code(usize::MAX), "limit"),
        (gaussian(1 << 30, 1 << 30, 0), "limit"),
        (array_code(9, 3, 9), "prime"),
        (array_code(5, 6, 5), "at most 5"),
        (bch_code(64, 5), "2^m - 1"),
        (bch_code(15, 16), "designed distance"),
        (partial_dct(5, 4, 0), "5 rows"),
        (identity_and_hadamard(12), "power of two"),
        (plant(Planting::new(156)), "155 columns"),
        (plant(Planting::new(1).noise(f64::NAN)), "noise"),
    ] {
        assert!(result.unwrap_err().to_string().contains(cause), "{cause}");
    }
}
