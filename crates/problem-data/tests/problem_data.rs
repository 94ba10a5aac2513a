//! Numbers and matrices against plain rational arithmetic.

use dashu::integer::IBig;
use dashu::rational::RBig;
use problem_data::{AsMatrix, Column, Error, LinearModel, Matrix, Number, NumberError, Row, Triplets};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

fn number(text: &str) -> Number {
    text.parse().unwrap()
}

fn decimal(digits: &str, exponent: i32) -> RBig {
    let (mantissa, power) =
        (RBig::from(digits.parse::<IBig>().unwrap()), RBig::from(IBig::from(10).pow(exponent.unsigned_abs() as usize)));
    if exponent < 0 { mantissa / power } else { mantissa * power }
}

fn config(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

proptest! {
    #![proptest_config(config(20_000))]

    #[test]
    fn a_decimal_keeps_every_digit(
        digits in "-?([0-9]{1,24}|[1-9][0-9]{15,18}|9{13,16}[0-9]{1,5}|10{12,15}[0-9]{1,5})",
        places in 0usize..20,
        exponent in prop_oneof![Just(0), -30..30, -300..280],
    ) {
        let (whole, fraction) = digits.split_at(digits.len() - places.min(digits.trim_start_matches('-').len()));
        let text = if (places, exponent) == (0, 0) { digits.clone() } else { format!("{whole}.{fraction}e{exponent}") };
        let (read, expected) = (number(&text), decimal(&digits, exponent - fraction.len() as i32));
        prop_assert_eq!(read.to_f64(), text.parse::<f64>().unwrap());
        prop_assert_eq!(&read.to_rational(), &expected);
        prop_assert_eq!(&number(&read.to_string()).to_rational(), &expected);
        prop_assert_eq!((-read).to_rational(), -expected);
    }
}

proptest! {
    #![proptest_config(config(300))]

    #[test]
    fn rearranging_keeps_exact_entries(entries in prop::collection::vec((0usize..4, 0usize..5, 0usize..7), 0..25)) {
        let texts = ["0", "0.1", "-0.1", "1/3", "1.234567890123456789", "1000000000000000001", "2"];
        let mut expected = vec![vec![RBig::ZERO; 5]; 4];
        let mut triplets = Triplets::new(4, 5).unwrap();
        for (row, column, text) in entries {
            expected[row][column] += number(texts[text]).to_rational();
            triplets.push(row, column, number(texts[text])).unwrap();
        }
        let sparse = triplets.into_matrix().unwrap();
        let dense = Matrix::from_numbers(4, 5, (0..20).map(|at| sparse.entry(at % 4, at / 4)).collect()).unwrap();
        prop_assert_eq!(&sparse, &dense);
        for (matrix, other) in [(&sparse, &dense), (&dense, &sparse)] {
            prop_assert_eq!(matrix.nonzeros(), expected.iter().flatten().filter(|value| !value.is_zero()).count());
            prop_assert_eq!(matrix.to_dense(), other.to_dense());
            let (transposed, joined) = (matrix.transposed(), matrix.with_column(other).unwrap());
            let reversed = matrix.select_rows(&[3, 2, 1, 0]).select_columns(&[4, 3, 2, 1, 0]);
            for (row, column) in (0..20).map(|at| (at % 4, at / 4)) {
                let copies = [transposed.entry(column, row), joined.entry(row, column + 5), reversed.entry(3 - row, 4 - column)];
                prop_assert!(copies.iter().all(|copy| copy.to_rational() == expected[row][column]));
            }
        }
    }
}

#[test]
fn only_long_decimals_count_as_rounded() {
    for (text, digits) in [
        ("12", 0),
        ("1.000000000000000000e+00", 0),
        ("123456789012345678901234567890", 0),
        ("1/1048576", 0),
        ("0.00120", 2),
        ("1.5D+30", 2),
        ("0.123456789012", 12),
        ("0.1234567890123", 13),
        ("0.10000000000000001", 17),
        ("1.2345678901234567e20", 17),
        ("4e-324", 1),
    ] {
        let matrix = Matrix::from_numbers(1, 1, [number(text)].into_iter().collect()).unwrap();
        assert_eq!((matrix.significant_digits(), matrix.is_exact()), (digits, digits <= 12), "{text}");
    }
}

#[test]
fn unusable_numbers_have_their_cause() {
    use NumberError::*;
    let long = "1".repeat(Number::MAX_LENGTH + 1);
    for (texts, cause) in [
        (&["", ".", "-", "1e", "e5", "1.2.3", "1 2", "0x10", "1/", "1/2/3", "--1"][..], Malformed),
        (&["NaN", "-inf", "Infinity"], NotFinite),
        (&["1e999999999", "1e-999999999", "2e308", "1e300/1e-300"], OutOfRange),
        (&["1/0"], ZeroDenominator),
        (&[&long], TooLong),
    ] {
        texts.iter().for_each(|text| assert_eq!(text.parse::<Number>(), Err(cause), "{text}"));
    }
    assert_eq!(number("0e999999999"), Number::ZERO);
}

#[test]
fn other_libraries_convert_and_nan_is_located() {
    let expected = Matrix::from_rows(&[[0.0, 0.1, 0.0], [2.0, 0.0, 3.0]]).unwrap();
    let by_rows = sprs::CsMat::new((2, 3), vec![0, 1, 3], vec![1, 0, 2], vec![0.1, 2.0, 3.0]);
    let mut dense = faer::Mat::from_fn(2, 3, |row, column| expected.entry(row, column).to_f64());
    assert_eq!(*by_rows.as_matrix().unwrap(), expected);
    assert_eq!(*by_rows.to_csc().as_matrix().unwrap(), expected);
    assert_eq!(*dense.as_matrix().unwrap(), expected);
    assert_eq!(*[0.1, 0.0].as_matrix().unwrap(), expected.select_columns(&[1]));
    dense[(1, 2)] = f64::NAN;
    assert_eq!(dense.as_matrix(), Err(Error::Entry { row: 1, column: 2, cause: NumberError::NotFinite }));
}

#[test]
fn sizes_that_disagree_are_refused() {
    assert!(matches!(Matrix::from_rows(&[vec![1.0], vec![1.0, 2.0]]), Err(Error::Shape(_))));
    assert!(matches!(Matrix::from_column_major(2, 2, vec![1.0]), Err(Error::Shape(_))));
    assert!(matches!(Matrix::from_triplets(2, 2, [(2, 0, 1.0)]), Err(Error::Index { row: 2, .. })));
    let (short, long) = (Matrix::from_rows(&[[1.0]]).unwrap(), Matrix::from_rows(&[[1.0], [2.0]]).unwrap());
    assert!(matches!(short.with_column(&long), Err(Error::Shape(_))));
}

#[test]
fn a_row_merges_repeats_and_a_model_checks_its_indices() {
    let mut model = LinearModel::default();
    model.add_column(Column::new("x"));
    model.add_row(Row::new("r", [(1, 1.0), (0, 2.0), (1, -1.0), (0, 3.0)]));
    assert_eq!((&model.rows[0].entries[..], model.validate()), (&[(0, 5.0)][..], Ok(())));
    model.add_row(Row::new("s", [(1, 1.0)]));
    assert!(model.validate().unwrap_err().to_string().contains("row s"));
}
