use formats::{Input, ReadOptions, read_system};

use crate::{assert_fails, input, matrix, options};

const A: &str = "1,2,3\n4,5,6\n";

fn right_hand_side(a: &str, b: &str, options: &ReadOptions) -> Result<Vec<f64>, formats::Error> {
    read_system(&input(a), &input(b), options).map(|(_, b)| b.matrix.to_dense())
}

#[test]
fn b_may_be_a_row_or_a_column() {
    for b in
        ["7\n8.5\n", "7,8.5\n", "7 8.5", "total cost\n7\n8.5\n", ",0\n0,7\n1,8.5\n", "7;\n8,5;\n", "\"7\"\n\"8,5\"\n"]
    {
        assert_eq!(right_hand_side(A, b, &ReadOptions::default()), Ok(vec![7.0, 8.5]), "{b}");
    }
}

#[test]
fn a_column_of_decimal_commas_needs_the_matrix_or_an_option_to_say_so() {
    for b in ["7,25\n8,5\n", "y\n7,25\n8,5\n"] {
        assert_fails(right_hand_side(A, b, &ReadOptions::default()), "--decimal comma");
        assert_eq!(right_hand_side("1;2\n3;4\n", b, &ReadOptions::default()), Ok(vec![7.25, 8.5]));
        let comma = options(|options| options.decimal = Some(formats::DecimalMark::Comma));
        assert_eq!(right_hand_side("1 2\n3 4\n", b, &comma), Ok(vec![7.25, 8.5]));
    }
}

#[test]
fn a_header_option_meant_for_the_matrix_does_not_cut_b() {
    let header = options(|options| options.header = Some(true));
    assert_eq!(right_hand_side("9,9\n1,2\n3,4\n", "7\n8\n", &header), Ok(vec![7.0, 8.0]));
}

#[test]
fn a_mismatch_says_what_would_mend_it() {
    let transpose = options(|options| options.transpose = true);
    assert_fails(right_hand_side(A, "1\n2\n3\n", &ReadOptions::default()), "3 entries...2 rows...with --transpose");
    assert_fails(right_hand_side(A, "1\n2\n", &transpose), "without --transpose");
    assert_eq!(right_hand_side(A, "1\n2\n3\n", &transpose), Ok(vec![1.0, 2.0, 3.0]));
    assert_fails(right_hand_side(A, A, &ReadOptions::default()), "a row or a column...2 x 3");
}

#[test]
fn a_colon_chooses_a_variable_unless_the_file_has_that_name() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name);
    std::fs::write(path("A.csv"), "1\n").unwrap();
    assert_eq!(Input::open(path("A.csv:x")).unwrap().variable(), Some("x"));
    assert_fails(Input::open(path("A.csv:x")).unwrap().read_matrix(&ReadOptions::default()), "named parts");
    assert_fails(Input::open(path("B.csv")), "B.csv...cannot be read");
    if cfg!(unix) {
        std::fs::write(path("A.csv:x"), "2\n").unwrap();
        let read = Input::open(path("A.csv:x")).unwrap().read_matrix(&ReadOptions::default());
        assert_eq!(read.unwrap().matrix, matrix(&[[2.0]]));
    }
}
